//! JavaScript strings and regular expressions, which the fetch core uses without copying them.
//!
//! On Hermes, copying a string into linear memory is very slow. So strings stay in JavaScript, and checks on
//! them are regular expressions that the engine runs.

use std::cell::OnceCell;
use std::ffi::CStr;

use crate::{Array, Handle, Value, sys, wasm_bindgen};

/// Makes a `Text` from an ASCII literal. The string is created once, at first use.
#[macro_export]
macro_rules! text {
    ($source:expr) => {
        $crate::literal!($source).text()
    };
}

/// Makes a `Pattern` from a literal and optional flags. It is compiled once, at first use.
#[macro_export]
macro_rules! pattern {
    ($source:expr) => {
        $crate::pattern!($source, "")
    };
    ($source:expr, $flags:literal) => {
        $crate::literal!(concat!($flags, "/", $source)).pattern()
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! literal {
    ($source:expr) => {{
        static LITERAL: $crate::text::Literal<{ $source.len() + 1 }> = $crate::text::Literal::new($source);
        &LITERAL
    }};
}

handles! {
    /// A primitive string.
    pub struct Text;
    pub struct Pattern;
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(method, getter)]
    pub fn length(this: &Text) -> u32;
    /// The code unit at `index`, or 0 past the end.
    #[wasm_bindgen(method, js_name = charCodeAt)]
    pub fn code(this: &Text, index: u32) -> u32;
    #[wasm_bindgen(method)]
    pub fn slice(this: &Text, start: u32, end: u32) -> Text;
    #[wasm_bindgen(method, js_name = slice)]
    pub fn after(this: &Text, start: u32) -> Text;
    #[wasm_bindgen(method, js_name = toLowerCase)]
    pub fn lower(this: &Text) -> Text;
    #[wasm_bindgen(method, js_name = toUpperCase)]
    pub fn upper(this: &Text) -> Text;
    #[wasm_bindgen(method)]
    pub fn trim(this: &Text) -> Text;
    #[wasm_bindgen(method, js_name = concat)]
    pub fn plus(this: &Text, other: Text) -> Text;
    #[wasm_bindgen(method, js_name = endsWith)]
    pub fn ends_with(this: &Text, end: Text) -> bool;
    #[wasm_bindgen(method, js_name = indexOf)]
    fn index_of(this: &Text, needle: Text, from: u32) -> i32;
    /// `$` is special in `replacement`, so it must not come from outside.
    #[wasm_bindgen(method)]
    pub fn replace(this: &Text, pattern: Pattern, replacement: Text) -> Text;
    #[wasm_bindgen(method)]
    pub fn split(this: &Text, separator: Value) -> Array;

    #[wasm_bindgen(constructor, js_class = RegExp)]
    fn new(source: Text, flags: Text) -> Pattern;
    /// Do not call this on a pattern with the `g` flag, which remembers its last position.
    #[wasm_bindgen(method)]
    pub fn test(this: &Pattern, text: Text) -> bool;
}

impl Text {
    /// A string with one character for each byte.
    pub fn from_latin1(bytes: &[u8]) -> Text {
        sys::from_byte_view(bytes)
    }

    /// The low byte of each character.
    pub fn to_latin1(self) -> Vec<u8> {
        sys::to_codes(self).to_vec()
    }

    pub fn number(number: f64) -> Text {
        sys::number_to_text(number)
    }

    pub fn find(self, needle: Text, from: u32) -> Option<u32> {
        self.index_of(needle, from).try_into().ok()
    }

    pub fn is_empty(self) -> bool {
        self.length() == 0
    }

    /// Parses a string of decimal digits, such as a `Content-Length`.
    pub fn to_count(self) -> Option<f64> {
        pattern!(r"^\d+$").test(self).then(|| sys::to_number(self))
    }
}

/// A static that is initialised once. Any handle in it must come from `keep`.
pub struct Once<T>(OnceCell<T>);

// SAFETY: the module is built without atomics, so there is only one thread.
unsafe impl<T> Sync for Once<T> {}

impl<T> Once<T> {
    pub const fn empty() -> Self {
        Self(OnceCell::new())
    }

    pub fn get(&self) -> Option<&T> {
        self.0.get()
    }

    pub fn get_or_init(&self, make: impl FnOnce() -> T) -> &T {
        self.0.get_or_init(make)
    }
}

/// A string constant, and the handle that it gets at first use. It ends with a zero byte so that each of the
/// hundreds of uses passes only a pointer, and no length.
#[repr(C)]
pub struct Literal<const N: usize> {
    handle: Once<Value>,
    bytes: [u8; N],
}

impl<const N: usize> Literal<N> {
    pub const fn new(source: &str) -> Self {
        let mut bytes = [0; N];
        bytes.split_at_mut(source.len()).0.copy_from_slice(source.as_bytes());
        assert!(bytes[N - 1] == 0 && source.is_ascii());
        Self { handle: Once::empty(), bytes }
    }

    #[inline(always)]
    pub fn text(&'static self) -> Text {
        // SAFETY: the pointer is to a whole `Literal`.
        unsafe { resolve((&raw const *self).cast(), false) }.cast()
    }

    #[inline(always)]
    pub fn pattern(&'static self) -> Pattern {
        // SAFETY: as above.
        unsafe { resolve((&raw const *self).cast(), true) }.cast()
    }
}

#[inline(never)]
unsafe fn resolve(literal: *const Literal<0>, is_pattern: bool) -> Value {
    // SAFETY: `repr(C)` puts the fields at the same offsets for every `N`, and `new` wrote the zero.
    let (handle, bytes) = unsafe { (&(*literal).handle, &raw const (*literal).bytes) };
    *handle.get_or_init(|| {
        // SAFETY: as above.
        let source = Text::from_latin1(unsafe { CStr::from_ptr(bytes.cast()) }.to_bytes());
        match source.find(Text::from_latin1(b"/"), 0) {
            Some(slash) if is_pattern => {
                Pattern::new(source.after(slash + 1), source.slice(0, slash)).erase()
            }
            _ => source.erase(),
        }
        .keep()
    })
}

//! The `Value` handle, and the macro that declares typed handles. A handle is valid until the current call
//! into the module returns.

use std::mem::{ManuallyDrop, transmute};
use std::num::NonZeroU32;

use wasm_bindgen::JsValue;
use wasm_bindgen::convert::{FromWasmAbi, IntoWasmAbi};

/// A JavaScript value whose type the core knows. Implemented by `handles!` alone.
pub trait Handle: Copy {
    fn wrap(value: Value) -> Self;
    fn erase(self) -> Value;

    /// Changes the handle's type without a check. The caller must know that the value has that type.
    #[inline(always)]
    fn cast<T: Handle>(self) -> T {
        T::wrap(self.erase())
    }

    /// A handle that lasts as long as the module. There is room for about a thousand.
    fn keep(self) -> Self {
        crate::sys::keep(self.erase()).cast()
    }
}

/// Makes a handle cross the boundary as wasm-bindgen's own do.
#[doc(hidden)]
#[macro_export]
macro_rules! handle_abi {
    ($name:ident) => {
        const _: () = {
            use wasm_bindgen::convert::*;
            use $crate::{Handle, Value};

            impl wasm_bindgen::describe::WasmDescribe for $name {
                fn describe() {
                    wasm_bindgen::JsValue::describe()
                }
            }
            impl IntoWasmAbi for $name {
                type Abi = u32;
                fn into_abi(self) -> u32 {
                    self.erase().pass()
                }
            }
            impl IntoWasmAbi for &$name {
                type Abi = u32;
                fn into_abi(self) -> u32 {
                    self.erase().index()
                }
            }
            impl FromWasmAbi for $name {
                type Abi = u32;
                unsafe fn from_abi(index: u32) -> Self {
                    // SAFETY: the glue hands out no index 0, which it uses for `None`.
                    Self::wrap(unsafe { Value::from_index(index) })
                }
            }
            impl OptionFromWasmAbi for $name {
                fn is_none(index: &u32) -> bool {
                    *index == 0
                }
            }
            impl OptionIntoWasmAbi for $name {
                fn none() -> u32 {
                    0
                }
            }
        };
    };
}

/// Declares handle types.
#[macro_export]
macro_rules! handles {
    ($($(#[$doc:meta])* $vis:vis struct $name:ident;)+) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq)]
        #[repr(transparent)]
        $vis struct $name($crate::Value);

        impl $crate::Handle for $name {
            fn wrap(value: $crate::Value) -> Self {
                Self(value)
            }
            fn erase(self) -> $crate::Value {
                self.0
            }
        }
        impl std::ops::Deref for $name {
            type Target = $crate::Value;
            fn deref(&self) -> &Self::Target {
                &self.0
            }
        }
        impl From<$name> for $crate::Value {
            fn from(handle: $name) -> Self {
                handle.0
            }
        }
        $crate::handle_abi!($name);
    )+};
}

/// Any JavaScript value.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Value(NonZeroU32);
handle_abi!(Value);

impl Handle for Value {
    fn wrap(value: Value) -> Self {
        value
    }
    fn erase(self) -> Value {
        self
    }
}

// SAFETY: a `JsValue` is a transparent index, and those of the constants are not 0.
pub const UNDEFINED: Value = unsafe { transmute(JsValue::UNDEFINED) };
// SAFETY: as above.
pub const NULL: Value = unsafe { transmute(JsValue::NULL) };

#[macro_export]
macro_rules! predicates {
    ($($name:ident),+) => {
        $(pub fn $name(self) -> bool { self.borrowed().$name() })+
    };
}

impl Value {
    pub fn index(self) -> u32 {
        self.0.get()
    }

    /// The index to pass to an import. wasm-bindgen-test runs unedited glue, in which an import frees its
    /// arguments, so there it is the index of a copy.
    pub fn pass(self) -> u32 {
        if cfg!(feature = "plain-glue") { JsValue::clone(&self.borrowed()).into_abi() } else { self.index() }
    }

    /// # Safety
    /// `index` is not 0.
    pub unsafe fn from_index(index: u32) -> Value {
        // SAFETY: the caller has promised it.
        Value(unsafe { NonZeroU32::new_unchecked(index) })
    }

    fn borrowed(self) -> ManuallyDrop<JsValue> {
        // SAFETY: it is never dropped, so the slot stays the scope's.
        ManuallyDrop::new(unsafe { JsValue::from_abi(self.index()) })
    }

    predicates!(is_undefined, is_null, is_null_or_undefined, is_string, is_function, is_truthy, is_falsy);

    pub fn as_bool(self) -> Option<bool> {
        self.borrowed().as_bool()
    }
}

impl PartialEq for Value {
    /// JavaScript's `===`.
    fn eq(&self, other: &Value) -> bool {
        crate::sys::same(*self, *other)
    }
}

// For the value that an import threw, and the one that an export throws.
impl From<JsValue> for Value {
    fn from(value: JsValue) -> Value {
        // SAFETY: no `JsValue` has the index 0.
        unsafe { Value::from_index(value.into_abi()) }
    }
}

impl From<Value> for JsValue {
    fn from(value: Value) -> JsValue {
        ManuallyDrop::into_inner(value.borrowed())
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Value {
        JsValue::from_f64(number).into()
    }
}

impl From<bool> for Value {
    fn from(flag: bool) -> Value {
        JsValue::from_bool(flag).into()
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(option: Option<T>) -> Value {
        option.map_or(UNDEFINED, Into::into)
    }
}

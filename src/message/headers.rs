//! Validates the headers that the app supplies, and writes them to a `HeaderList`
//! (<https://fetch.spec.whatwg.org/#headers-class>). Called by `api` and by body extraction.

use rill_handles::*;

use crate::platform::{NATIVE, Platform};

use super::guard::Guard;
use super::header_list::{Header, HeaderList, is_token};

record! {
    pub struct ConvertedHeaders {
        pub pairs: Array,
        pub own: Option<HeaderList>,
    }
}

#[wasm_bindgen]
extern "C" {
    /// A `HeadersInit` as an array of string pairs, or as the list of one of our own `Headers`.
    #[wasm_bindgen(method, catch, js_name = convertHeaders)]
    pub fn convert_headers(this: &Platform, init: Value) -> Js<ConvertedHeaders>;
}

/// Checks a name, and returns it in lower case.
pub fn key_of(name: Text) -> Js<Text> {
    if is_token(name) {
        Ok(name.lower())
    } else {
        Err(type_error_with("\"%\" is not a valid header name", name))
    }
}

/// <https://fetch.spec.whatwg.org/#concept-header-value-normalize>, and the check after it.
fn normalize(name: Text, value: Text) -> Js<Text> {
    let is_space = |index| matches!(value.code(index), 0x09 | 0x0A | 0x0D | 0x20);
    let (mut start, mut end) = (0, value.length());
    while start < end && is_space(start) {
        start += 1;
    }
    while start < end && is_space(end - 1) {
        end -= 1;
    }
    let value = value.slice(start, end);
    // React Native decodes response headers as UTF-8, so allow any character, or copying them would throw.
    let valid = if NATIVE { pattern!(r"^[^\0\r\n]*$") } else { pattern!(r"^[^\0\r\n\u0100-\uffff]*$") };
    if valid.test(value) {
        return Ok(value);
    }
    // The value may be a secret, so the message leaves it out.
    Err(type_error_with(
        match NATIVE {
            true => "The value of header \"%\" has CR, LF or NUL. Encode it",
            false => "The value of header \"%\" has CR, LF, NUL or a character above U+00FF. Encode it",
        },
        name,
    ))
}

/// <https://fetch.spec.whatwg.org/#concept-headers-fill>, for a list that is empty.
pub fn fill(list: HeaderList, init: ConvertedHeaders) -> Js {
    match init.own().get() {
        Some(own) => refill(list, own),
        None => append_all(list, init.pairs().get()),
    }
}

/// Copies the headers that the guard allows. They are not validated again, so an unusual header from a server
/// cannot make a copy fail.
pub fn refill(list: HeaderList, source: HeaderList) -> Js {
    let guard = list.guard().get();
    list.take_contents_of(source);
    if guard != Guard::None {
        for header in items::<Header>(source.pairs()) {
            let key = header.name().get().lower();
            if !guard.allows(key, header.value().get())? {
                list.delete(key);
            }
        }
    }
    Ok(())
}

fn append_all(list: HeaderList, pairs: Array) -> Js {
    items::<Header>(pairs).try_for_each(|header| append(list, header.name().get(), header.value().get()))
}

/// <https://fetch.spec.whatwg.org/#concept-headers-append>
pub fn append(list: HeaderList, name: Text, value: Text) -> Js {
    let (key, value, guard) = (key_of(name)?, normalize(name, value)?, list.guard().get());
    let earlier = if guard == Guard::RequestNoCors { list.get(key) } else { None };
    let combined = earlier.map(|earlier| earlier.plus(text!(", ")).plus(value));
    if guard.allows(key, combined.unwrap_or(value))? {
        list.append(name, value);
    }
    Ok(())
}

pub fn set(list: HeaderList, name: Text, value: Text) -> Js {
    let (key, value) = (key_of(name)?, normalize(name, value)?);
    if list.guard().get().allows(key, value)? {
        list.set(name, value);
    }
    Ok(())
}

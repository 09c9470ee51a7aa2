//! The methods of `Headers` (<https://fetch.spec.whatwg.org/#headers-class>). Called by
//! `js/classes/headers.ts`.

use rill_handles::*;

use crate::message::guard::Guard;
use crate::message::header_list::HeaderList;
use crate::message::headers::{self, fill, key_of};
use crate::platform::platform;

#[wasm_bindgen(js_name = newHeaders)]
pub fn new_headers(init: Value) -> Js<HeaderList> {
    let list = HeaderList::new(Guard::None);
    if !init.is_undefined() {
        fill(list, platform().convert_headers(init)?)?;
    }
    Ok(list)
}

#[wasm_bindgen(js_name = appendHeader)]
pub fn append(list: HeaderList, name: Text, value: Text) -> Js {
    headers::append(list, name, value)
}

#[wasm_bindgen(js_name = setHeader)]
pub fn set(list: HeaderList, name: Text, value: Text) -> Js {
    headers::set(list, name, value)
}

/// A forbidden header is never in the list, so the guard is consulted only to reject an immutable list.
#[wasm_bindgen(js_name = deleteHeader)]
pub fn delete(list: HeaderList, name: Text) -> Js {
    let key = key_of(name)?;
    list.guard().get().allows(key, text!(""))?;
    list.delete(key);
    Ok(())
}

#[wasm_bindgen(js_name = getHeader)]
pub fn get(list: HeaderList, name: Text) -> Js<Option<Text>> {
    Ok(list.get(key_of(name)?))
}

#[wasm_bindgen(js_name = getSetCookie)]
pub fn get_set_cookie(list: HeaderList) -> Array {
    list.set_cookies()
}

/// The pairs to iterate over. The array is shared until the list changes.
#[wasm_bindgen(js_name = sortedHeaders)]
pub fn sorted(list: HeaderList) -> Array {
    list.sort_and_combine()
}

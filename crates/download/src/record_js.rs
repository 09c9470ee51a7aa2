//! Converts a record to and from a plain JavaScript object, for `store` and `task`.
//!
//! serde writes it. It is read through getters, because serde's `Deserialize` would bring in number
//! formatting for its error messages, which is about 25 KB gzipped.

use js_sys::Array;
use rill_http::validator::Validators;
use wasm_bindgen::prelude::*;

use super::record::{Record, Remote};

#[wasm_bindgen]
extern "C" {
    /// A record or its `remote`. Any member may be missing or have the wrong type.
    type Unchecked;
    #[wasm_bindgen(method, getter)]
    fn version(this: &Unchecked) -> JsValue;
    #[wasm_bindgen(method, getter)]
    fn name(this: &Unchecked) -> JsValue;
    #[wasm_bindgen(method, getter)]
    fn url(this: &Unchecked) -> JsValue;
    #[wasm_bindgen(method, getter)]
    fn headers(this: &Unchecked) -> JsValue;
    #[wasm_bindgen(method, getter)]
    fn size(this: &Unchecked) -> JsValue;
    #[wasm_bindgen(method, getter)]
    fn sha256(this: &Unchecked) -> JsValue;
    #[wasm_bindgen(method, getter, js_name = segmentSize)]
    fn segment_size(this: &Unchecked) -> JsValue;
    #[wasm_bindgen(method, getter)]
    fn remote(this: &Unchecked) -> JsValue;
    #[wasm_bindgen(method, getter)]
    fn verified(this: &Unchecked) -> JsValue;
    #[wasm_bindgen(method, getter)]
    fn total(this: &Unchecked) -> JsValue;
    #[wasm_bindgen(method, getter)]
    fn etag(this: &Unchecked) -> JsValue;
    #[wasm_bindgen(method, getter, js_name = lastModified)]
    fn last_modified(this: &Unchecked) -> JsValue;
    #[wasm_bindgen(method, getter)]
    fn date(this: &Unchecked) -> JsValue;
}

fn as_object(value: &JsValue) -> Option<&Unchecked> {
    value.is_object().then(|| value.unchecked_ref())
}

fn as_array(value: &JsValue) -> Option<&Array> {
    Array::is_array(value).then(|| value.unchecked_ref())
}

/// The value, if it is a number that can count bytes.
pub fn as_count(value: &JsValue) -> Option<f64> {
    value.as_f64().filter(|count| *count >= 0.0)
}

fn as_text(value: JsValue) -> Option<String> {
    value.as_string()
}

/// The format's version, which is the one member that every format has.
pub fn version_of(value: &JsValue) -> Option<f64> {
    as_count(&as_object(value)?.version())
}

/// `None` if a required member is damaged. A damaged optional member counts as unknown.
pub fn read(value: &JsValue) -> Option<Record> {
    let (record, mut found) = (as_object(value)?, Record::default());
    found.version = version_of(value)?;
    found.name = as_text(record.name())?;
    found.url = as_text(record.url())?;
    found.headers = read_headers(&record.headers())?;
    found.size = as_count(&record.size());
    found.sha256 = as_text(record.sha256());
    found.segment_size = as_count(&record.segment_size()).filter(|size| *size >= 1.0)?;
    found.remote = read_remote(as_object(&record.remote())?);
    found.verified = record.verified().as_bool()?;
    Some(found)
}

fn read_remote(remote: &Unchecked) -> Remote {
    let validators = Validators {
        etag: as_text(remote.etag()),
        last_modified: as_text(remote.last_modified()),
        date: as_text(remote.date()),
    };
    Remote { total: as_count(&remote.total()), validators }
}

/// Reads an array of `[name, value]` pairs.
pub fn read_headers(pairs: &JsValue) -> Option<Vec<(String, String)>> {
    let mut headers = Vec::new();
    for pair in as_array(pairs)?.iter() {
        let pair = as_array(&pair)?;
        headers.push((as_text(pair.get(0))?, as_text(pair.get(1))?));
    }
    Some(headers)
}

pub fn write(record: &Record) -> JsValue {
    serde_wasm_bindgen::to_value(record).unwrap_or_default()
}

pub fn write_headers(headers: &Vec<(String, String)>) -> JsValue {
    serde_wasm_bindgen::to_value(headers).unwrap_or_default()
}

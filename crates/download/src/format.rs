//! A `Record` as the object that JSON is made of. By hand, since serde would add over 17 KB gzipped.

use js_sys::{Array, Object};
use wasm_bindgen::prelude::*;

use super::failure::with;
use super::record::{Record, Remote};
use super::sys::member;

pub fn pairs_to_js(pairs: &[(String, String)]) -> Array {
    pairs.iter().map(|(name, value)| Array::of2(&name.into(), &value.into())).collect()
}

pub fn pairs_from_js(pairs: &JsValue) -> Option<Vec<(String, String)>> {
    let pair = |pair: JsValue| Some((text(&pair, "0")?, text(&pair, "1")?));
    pairs.dyn_ref::<Array>()?.iter().map(pair).collect()
}

fn object(members: &[(&str, JsValue)]) -> JsValue {
    members.iter().fold(Object::new().into(), |object, (name, value)| with(object, name, value))
}

fn get(object: &JsValue, name: &str) -> Option<JsValue> {
    member(object, name).ok()?
}

fn text(object: &JsValue, name: &str) -> Option<String> {
    get(object, name)?.as_string()
}

fn count(object: &JsValue, name: &str) -> Option<f64> {
    get(object, name)?.as_f64().filter(|number| *number >= 0.0)
}

pub fn to_js(record: &Record) -> JsValue {
    let Remote { total, etag, last_modified } = &record.remote;
    let remote = [
        ("total", (*total).into()),
        ("etag", etag.as_deref().into()),
        ("lastModified", last_modified.as_deref().into()),
    ];
    object(&[
        ("version", record.version.into()),
        ("name", record.name.as_str().into()),
        ("url", record.url.as_str().into()),
        ("headers", pairs_to_js(&record.headers).into()),
        ("size", record.size.into()),
        ("sha256", record.sha256.as_deref().into()),
        ("segmentSize", record.segment_size.into()),
        ("remote", object(&remote)),
        ("verified", record.verified.into()),
    ])
}

pub fn from_js(value: &JsValue) -> Option<Record> {
    let remote = get(value, "remote")?;
    Some(Record {
        version: count(value, "version")?,
        name: text(value, "name")?,
        url: text(value, "url")?,
        headers: pairs_from_js(&get(value, "headers")?)?,
        size: count(value, "size"),
        sha256: text(value, "sha256"),
        segment_size: count(value, "segmentSize").filter(|size| *size >= 1.0)?,
        remote: Remote {
            total: count(&remote, "total"),
            etag: text(&remote, "etag"),
            last_modified: text(&remote, "lastModified"),
        },
        verified: get(value, "verified")?.as_bool()?,
    })
}

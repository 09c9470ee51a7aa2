//! The options of a downloader and of a download, checked.

use js_sys::{JsString, RegExp};
use rill_retry::Budget;
use rill_retry::options::{budget, read, retries, retry_delay, whole_number};
use serde::de::Error;
use serde::{Deserialize, Deserializer};
use wasm_bindgen::prelude::*;

use super::failure::type_error;
use super::name;
use super::sys::{Queue, member};

/// The numbers among the options of `createDownloader`.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Settings {
    #[serde(deserialize_with = "concurrency")]
    concurrency: Option<f64>,
    #[serde(deserialize_with = "retries")]
    retries: Option<f64>,
    #[serde(deserialize_with = "retry_delay")]
    retry_delay: Option<f64>,
}

impl Settings {
    pub fn of(queue: &Queue) -> Result<Settings, JsValue> {
        read(&queue.settings())
    }

    pub fn concurrency(&self) -> usize {
        self.concurrency.unwrap_or(2.0) as usize
    }

    pub fn budget(&self, offset: f64) -> Budget {
        budget(self.retries, self.retry_delay, offset)
    }
}

/// The options of `add` that are plain data.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct DownloadOptions {
    #[serde(deserialize_with = "size")]
    pub size: Option<f64>,
    #[serde(deserialize_with = "sha256")]
    pub sha256: Option<String>,
    #[serde(deserialize_with = "segment_size")]
    pub segment_size: Option<f64>,
}

impl DownloadOptions {
    pub fn among(options: &JsValue) -> Result<DownloadOptions, JsValue> {
        read(options)
    }
}

fn concurrency<'de, D: Deserializer<'de>>(value: D) -> Result<Option<f64>, D::Error> {
    whole_number(value, "concurrency", 1)
}

fn size<'de, D: Deserializer<'de>>(value: D) -> Result<Option<f64>, D::Error> {
    whole_number(value, "size", 0)
}

fn segment_size<'de, D: Deserializer<'de>>(value: D) -> Result<Option<f64>, D::Error> {
    whole_number(value, "segmentSize", 1)
}

fn sha256<'de, D: Deserializer<'de>>(value: D) -> Result<Option<String>, D::Error> {
    let is_hash = |hash: &str| hash.len() == 64 && hash.bytes().all(|byte| byte.is_ascii_hexdigit());
    match Option::<String>::deserialize(value) {
        Ok(hash) if hash.as_deref().is_none_or(is_hash) => Ok(hash.map(|hash| hash.to_ascii_lowercase())),
        _ => Err(Error::custom("sha256 must be 64 hexadecimal digits")),
    }
}

#[wasm_bindgen(js_name = checkName)]
pub fn check_name(value: &JsValue) -> Result<String, JsValue> {
    if !value.is_string()
        || value.unchecked_ref::<JsString>().search(&RegExp::new(r"[\ud800-\udfff]", "u")) >= 0
    {
        return Err(type_error(&[
            "A download needs a name that is well-formed text, such as { name: \"talk.mp4\" }",
        ]));
    }
    let name = value.as_string().unwrap_or_default();
    refuse_name(&name, name::problem(&name))?;
    Ok(name)
}

/// What only a new download is held to, since one that is stored must still open.
pub fn check_new_name(queue: &Queue, name: &str) -> Result<(), JsValue> {
    refuse_name(name, name::windows_problem(name).filter(|_| queue.extras().on_windows().is_truthy()))
}

fn refuse_name(name: &str, fault: Option<&str>) -> Result<(), JsValue> {
    fault.map_or(Ok(()), |fault| Err(type_error(&["\"", name, "\" cannot name a download: ", fault])))
}

pub fn url(queue: &Queue, url: &JsValue) -> Result<String, JsValue> {
    let url = String::from(queue.resolve_url(url)?);
    if !RegExp::new("^https?://[^/?#@]+([/?#]|$)", "i").test(&url) {
        return Err(type_error(&[
            "A download needs an http or https URL with no user name or password in it",
        ]));
    }
    Ok(url)
}

pub fn headers(queue: &Queue, options: &JsValue) -> Result<Option<JsValue>, JsValue> {
    member(options, "headers")?.map(|headers| queue.convert_headers(&headers)).transpose()
}

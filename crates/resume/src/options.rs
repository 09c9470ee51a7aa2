//! The options of `createResumableFetch`, checked, and what the first request was.

use rill_retry::Budget;
use rill_retry::options::{budget, read, retries, retry_delay};
use serde::de::Error;
use serde::{Deserialize, Deserializer};
use wasm_bindgen::prelude::*;

use super::sys::Call;

/// An upload up to this size is out at once, so the wait that follows it is the server's silence.
const SMALL_UPLOAD: f64 = 16.0 * 1024.0;

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Settings {
    #[serde(deserialize_with = "retries")]
    retries: Option<f64>,
    #[serde(deserialize_with = "retry_delay")]
    retry_delay: Option<f64>,
    #[serde(deserialize_with = "stall_timeout")]
    stall_timeout: Option<f64>,
    /// The `fetch` is this package's, which minds `stallTimeout` itself and sees more signs of life.
    has_own_fetch: bool,
    pub has_reconnect: bool,
    pub has_is_last: bool,
    pub on_react_native: bool,
}

fn stall_timeout<'de, D: Deserializer<'de>>(value: D) -> Result<Option<f64>, D::Error> {
    match Option::<f64>::deserialize(value) {
        Ok(limit) if limit.is_none_or(|limit| limit >= 1.0) => Ok(limit.filter(|limit| limit.is_finite())),
        _ => Err(Error::custom("stallTimeout must be a number of milliseconds, 1 or more")),
    }
}

#[wasm_bindgen(js_name = checkSettings)]
pub fn check_settings(settings: &JsValue) -> Result<(), JsValue> {
    read::<Settings>(settings).map(drop)
}

impl Settings {
    pub fn budget(&self) -> Budget {
        budget(self.retries, self.retry_delay, 0.0)
    }

    /// The silence that this module has to watch for itself.
    pub fn stall_limit(&self) -> Option<f64> {
        self.stall_timeout.filter(|_| !self.has_own_fetch)
    }

    /// The same before the headers, where an upload that is going out would look silent.
    pub fn stall_limit_after(&self, upload_size: f64) -> Option<f64> {
        self.stall_limit().filter(|_| upload_size <= SMALL_UPLOAD)
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct First {
    pub url: String,
    pub method: String,
    /// With names in lower case.
    pub headers: Vec<(String, String)>,
    /// Infinite where it is unknown.
    pub upload_size: f64,
}

pub fn of(call: &Call) -> Result<(Settings, First), JsValue> {
    Ok((read(&call.settings())?, read(&call.description())?))
}

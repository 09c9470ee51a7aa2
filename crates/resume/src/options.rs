//! Reads and checks the options of `createResumableFetch`, as they apply to one request.

use js_sys::TypeError;
use rill_retry::whole_number;
use wasm_bindgen::prelude::*;

use super::sys::RawOptions;

/// With the default delay, these take just over two minutes even if the jitter shortens every wait.
const DEFAULT_RETRIES: f64 = 13.0;
const DEFAULT_RETRY_DELAY_MS: f64 = 500.0;

/// An upload of up to this size is sent at once, so the silence after it is the server's.
pub const SMALL_UPLOAD: f64 = 16.0 * 1024.0;

pub struct Options {
    pub retries: u32,
    pub retry_delay: f64,
    pub stall_timeout: Option<f64>,
    /// The part of `stall_timeout` that this module enforces on a connection. This package's own `fetch`
    /// enforces it by itself, and sees more kinds of activity.
    pub connection_timeout: Option<f64>,
    pub has_reconnect: bool,
    pub has_is_last: bool,
    pub has_on_end: bool,
    pub on_react_native: bool,
    pub is_get: bool,
    pub is_idempotent: bool,
    pub has_small_upload: bool,
}

impl Options {
    pub fn read(raw: &RawOptions) -> Result<Options, JsValue> {
        let given = raw.stall_timeout();
        let stall_timeout = given.as_f64().filter(|limit| *limit >= 1.0);
        if stall_timeout.is_none() && !given.is_null_or_undefined() {
            return Err(TypeError::new("stallTimeout must be a number of milliseconds, 1 or more").into());
        }
        let stall_timeout = stall_timeout.filter(|limit| limit.is_finite());
        Ok(Options {
            retries: whole_number(&raw.retries(), "retries", 0)?.unwrap_or(DEFAULT_RETRIES) as u32,
            retry_delay: whole_number(&raw.retry_delay(), "retryDelay", 0)?.unwrap_or(DEFAULT_RETRY_DELAY_MS),
            stall_timeout,
            connection_timeout: stall_timeout.filter(|_| !raw.has_own_fetch()),
            has_reconnect: raw.has_reconnect(),
            has_is_last: raw.has_is_last(),
            has_on_end: raw.has_on_end(),
            on_react_native: raw.on_react_native(),
            is_get: raw.is_get(),
            is_idempotent: raw.is_idempotent(),
            has_small_upload: raw.upload_size() <= SMALL_UPLOAD,
        })
    }

    /// The timeout for a response's headers. There is none during a large upload, which would look silent.
    pub fn headers_timeout(&self, has_small_upload: bool) -> Option<f64> {
        self.connection_timeout.filter(|_| has_small_upload)
    }
}

/// Throws a `TypeError` that names the first option which is not valid.
#[wasm_bindgen(js_name = checkOptions)]
pub fn check_options(raw: &RawOptions) -> Result<(), JsValue> {
    Options::read(raw).map(drop)
}

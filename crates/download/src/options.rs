//! Checks the options of `createDownloader`, `add` and `resume`. Each error is a `TypeError` that names
//! the option.

use js_sys::RegExp;
use rill_retry::{Budget, whole_number};
use wasm_bindgen::prelude::*;

use super::failure::type_error;
use super::name;
use super::sys::{Options, Queue, member};

pub const DEFAULT_SEGMENT_SIZE: f64 = 4.0 * 1024.0 * 1024.0;
/// Larger than any file, and still within the 15 digits that a range may have.
pub const LARGEST_SEGMENT: f64 = 9e14;
const DEFAULT_CONCURRENCY: f64 = 2.0;
const DEFAULT_RETRIES: f64 = 5.0;
const DEFAULT_RETRY_DELAY_MS: f64 = 500.0;

/// The numeric options of `createDownloader`.
#[derive(Default)]
pub struct Settings {
    concurrency: Option<f64>,
    retries: Option<f64>,
    retry_delay: Option<f64>,
}

impl Settings {
    pub fn of(queue: &Queue) -> Result<Settings, JsValue> {
        let settings = queue.settings();
        Ok(Settings {
            concurrency: whole_number(&settings.concurrency(), "concurrency", 1)?,
            retries: whole_number(&settings.retries(), "retries", 0)?,
            retry_delay: whole_number(&settings.retry_delay(), "retryDelay", 0)?,
        })
    }

    pub fn concurrency(&self) -> usize {
        self.concurrency.unwrap_or(DEFAULT_CONCURRENCY) as usize
    }

    /// The retries of a download that has stored `offset` bytes.
    pub fn budget(&self, offset: f64) -> Budget {
        let retries = self.retries.unwrap_or(DEFAULT_RETRIES) as u32;
        Budget::new(retries, self.retry_delay.unwrap_or(DEFAULT_RETRY_DELAY_MS), offset)
    }
}

/// The options of `add` that describe the file.
pub struct DownloadOptions {
    pub size: Option<f64>,
    pub sha256: Option<String>,
    pub segment_size: Option<f64>,
}

impl DownloadOptions {
    pub fn read(options: &Options) -> Result<DownloadOptions, JsValue> {
        let segment_size = whole_number(&options.segment_size(), "segmentSize", 1)?;
        Ok(DownloadOptions {
            size: whole_number(&options.size(), "size", 0)?,
            sha256: sha256(&options.sha256())?,
            // The record is JSON, which has no Infinity.
            segment_size: segment_size.map(|size| size.min(LARGEST_SEGMENT)),
        })
    }
}

fn sha256(value: &JsValue) -> Result<Option<String>, JsValue> {
    match value.as_string() {
        Some(mut hash) if hash.len() == 64 && hash.bytes().all(|byte| byte.is_ascii_hexdigit()) => {
            hash.make_ascii_lowercase();
            Ok(Some(hash))
        }
        _ if value.is_null_or_undefined() => Ok(None),
        _ => Err(type_error(&["sha256 must be 64 hexadecimal digits"])),
    }
}

/// Returns the name, or throws if it cannot be a file in a storage. The storages call this too.
#[wasm_bindgen(js_name = checkName)]
pub fn check_name(value: &JsValue) -> Result<String, JsValue> {
    // A lone surrogate does not survive the conversion to UTF-8, so the comparison fails.
    let Some(name) = value.as_string().filter(|name| value == name) else {
        return Err(type_error(&[
            "A download needs a name that is well-formed text, such as { name: \"talk.mp4\" }",
        ]));
    };
    refuse_name(&name, name::problem(&name))?;
    Ok(name)
}

/// The rules of Windows apply only to new downloads, because one that is already stored must still open.
pub fn check_new_name(queue: &Queue, name: &str) -> Result<(), JsValue> {
    refuse_name(name, name::windows_problem(name).filter(|_| queue.extras().on_windows().is_truthy()))
}

fn refuse_name(name: &str, problem: Option<&str>) -> Result<(), JsValue> {
    problem.map_or(Ok(()), |problem| Err(type_error(&["\"", name, "\" cannot name a download: ", problem])))
}

/// The URL, made absolute as `fetch` would.
pub fn url(queue: &Queue, url: &JsValue) -> Result<String, JsValue> {
    let url = String::from(queue.resolve_url(url)?);
    if !RegExp::new("^https?://[^/?#@]+([/?#]|$)", "i").test(&url) {
        return Err(type_error(&[
            "A download needs an http or https URL with no user name or password in it",
        ]));
    }
    Ok(url)
}

/// The option `headers` as `[name, value]` pairs, if it is given.
pub fn headers(queue: &Queue, options: &JsValue) -> Result<Option<JsValue>, JsValue> {
    member(options, "headers")?.map(|headers| queue.convert_headers(&headers)).transpose()
}

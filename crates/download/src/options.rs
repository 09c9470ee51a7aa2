//! The options of a downloader and of a download, checked.

use js_sys::{Array, JsString, RegExp};
use wasm_bindgen::prelude::*;

use super::failure::type_error;
use super::name;
use super::retry::Budget;
use super::sys::{self, Queue, member};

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
    refuse_name(&name, name::fault(&name))?;
    Ok(name)
}

/// What only a new download is held to, since one that is stored must still open.
pub fn check_new_name(queue: &Queue, name: &str) -> Result<(), JsValue> {
    refuse_name(name, name::windows_fault(name).filter(|_| queue.extras().on_windows().is_truthy()))
}

fn refuse_name(name: &str, fault: Option<&str>) -> Result<(), JsValue> {
    fault.map_or(Ok(()), |fault| Err(type_error(&["\"", name, "\" cannot name a download: ", fault])))
}

/// An optional whole number of at least `least`.
pub fn count(value: Option<JsValue>, name: &str, least: u8) -> Result<Option<f64>, JsValue> {
    let Some(value) = value.filter(|value| !value.is_undefined()) else { return Ok(None) };
    match value.as_f64().filter(|number| *number >= least.into() && number.floor() == *number) {
        None => Err(type_error(&[name, " must be a whole number, ", &sys::spell(least.into()), " or more"])),
        number => Ok(number),
    }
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

pub fn headers(queue: &Queue, options: &JsValue) -> Result<Option<Array>, JsValue> {
    member(options, "headers")?.map(|headers| queue.convert_headers(&headers)).transpose()
}

pub fn sha256(options: &JsValue) -> Result<Option<String>, JsValue> {
    let Some(value) = member(options, "sha256")? else { return Ok(None) };
    let hash = value.as_string().unwrap_or_default().to_ascii_lowercase();
    if hash.len() != 64 || !hash.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        return Err(type_error(&["sha256 must be 64 hexadecimal digits"]));
    }
    Ok(Some(hash))
}

pub fn concurrency(queue: &Queue) -> Result<f64, JsValue> {
    Ok(count(Some(queue.concurrency()), "concurrency", 1)?.unwrap_or(2.0))
}

pub fn budget(queue: &Queue, offset: f64) -> Result<Budget, JsValue> {
    let retries = count(Some(queue.retries()), "retries", 0)?.unwrap_or(5.0);
    let delay = count(Some(queue.retry_delay()), "retryDelay", 0)?.unwrap_or(500.0);
    Ok(Budget::new(retries as u32, delay, offset))
}

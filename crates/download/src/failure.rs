//! Why a download stopped, as an `Error` with a `code` that apps can switch on.

use futures::future::Aborted;
use js_sys::{Error, JsString, Reflect, TypeError};
use wasm_bindgen::prelude::*;

use super::sys;

pub enum Failure {
    /// Worth another try, perhaps after so many milliseconds.
    Retryable(JsValue, Option<f64>),
    /// Over until the app resumes. What is stored stays.
    Final(JsValue),
    /// What is stored is worthless.
    Corrupt(JsValue),
}

pub type Outcome<T = ()> = Result<T, Failure>;

pub fn with(error: JsValue, name: &str, value: &JsValue) -> JsValue {
    Reflect::set(&error, &name.into(), value).ok();
    error
}

pub fn error(code: &str, message: &[&str]) -> JsValue {
    with(Error::new(&message.concat()).into(), "code", &code.into())
}

pub fn type_error(message: &[&str]) -> JsValue {
    TypeError::new(&message.concat()).into()
}

fn caused(code: &str, prefix: &str, cause: &JsValue) -> JsValue {
    let message = JsString::from(prefix).concat(&sys::describe(cause));
    with(with(error(code, &[]), "message", &message), "cause", cause)
}

pub fn network(cause: JsValue) -> Failure {
    Failure::Retryable(caused("network", "The download lost its connection: ", &cause), None)
}

pub fn storage(cause: JsValue) -> Failure {
    Failure::Final(caused("storage", "The storage failed, and the download can be resumed: ", &cause))
}

pub fn http(status: u16) -> JsValue {
    let error = error("http", &["The server answered with status ", &status.to_string()]);
    with(error, "status", &status.into())
}

/// Whether the error is the server's own answer.
pub fn has_status(error: &JsValue) -> bool {
    sys::member(error, "status").is_ok_and(|status| status.is_some())
}

pub fn invalid(reason: &str) -> Failure {
    Failure::Final(error("range", &["The server's reply cannot be used: ", reason]))
}

pub fn wrong_size(size: f64, expected: f64) -> Failure {
    Failure::Corrupt(error(
        "size",
        &[
            "The file's size is ",
            &sys::number_to_string(size),
            " bytes, not ",
            &sys::number_to_string(expected),
        ],
    ))
}

pub fn conflict(name: &str, reason: &str) -> JsValue {
    error("conflict", &["\"", name, "\" ", reason])
}

/// The task was paused or cancelled, so nobody is told of this one.
impl From<Aborted> for Failure {
    fn from(_: Aborted) -> Failure {
        Failure::Final(JsValue::UNDEFINED)
    }
}

impl Failure {
    pub fn into_error(self) -> JsValue {
        let (Failure::Retryable(error, _) | Failure::Final(error) | Failure::Corrupt(error)) = self;
        error
    }
}

//! The errors that an app sees: each is an `Error` with a `code`. Every layer above makes them here.

use futures::future::Aborted;
use js_sys::{Error, JsString, Reflect, TypeError};
use wasm_bindgen::prelude::*;

use super::sys;

/// An error, and what it means for the task.
pub enum Failure {
    /// Another try may succeed.
    Retryable(JsValue),
    /// The task fails, and keeps its bytes for `resume()`.
    Final(JsValue),
    /// The task fails, and its bytes are deleted because they are wrong.
    Corrupt(JsValue),
}

pub type Outcome<T = ()> = Result<T, Failure>;

impl Failure {
    pub fn into_error(self) -> JsValue {
        let (Failure::Retryable(error) | Failure::Final(error) | Failure::Corrupt(error)) = self;
        error
    }
}

/// The task was paused or cancelled, so the app never sees this failure.
impl From<Aborted> for Failure {
    fn from(_: Aborted) -> Failure {
        Failure::Final(JsValue::UNDEFINED)
    }
}

fn with_property(error: JsValue, name: &str, value: &JsValue) -> JsValue {
    Reflect::set(&error, &name.into(), value).ok();
    error
}

/// `message` is in parts, since `format!` would add much code to the module.
pub fn error(code: &str, message: &[&str]) -> JsValue {
    with_property(Error::new(&message.concat()).into(), "code", &code.into())
}

pub fn type_error(message: &[&str]) -> JsValue {
    TypeError::new(&message.concat()).into()
}

fn with_cause(code: &str, prefix: &str, cause: &JsValue) -> JsValue {
    let message = JsString::from(prefix).concat(&sys::describe(cause));
    with_property(with_property(error(code, &[]), "message", &message), "cause", cause)
}

pub fn network(cause: JsValue) -> Failure {
    Failure::Retryable(with_cause("network", "The download lost its connection: ", &cause))
}

/// Whether the fetch core has found that an older Expo misplaced a chunk of the body. What was read before
/// this error has a gap.
pub fn is_out_of_order(error: &JsValue) -> bool {
    sys::describe(error).includes("out of order", 0)
}

pub fn ended_early() -> Failure {
    network(Error::new("the reply ended early").into())
}

pub fn storage(cause: JsValue) -> Failure {
    Failure::Final(with_cause("storage", "The storage failed, and the download can be resumed: ", &cause))
}

/// A method of the storage gave something other than what `DownloadStorage` describes.
pub fn bad_result(method: &str, expected: &str) -> Failure {
    storage(type_error(&[method, " must give ", expected]))
}

/// `advice` is added to the message.
pub fn http(status: u16, advice: &str) -> JsValue {
    let message = ["The server answered with status ", &sys::number_to_string(status.into()), advice];
    with_property(error("http", &message), "status", &status.into())
}

/// Whether the error comes from `http`, which means that the server was reached.
pub fn has_status(error: &JsValue) -> bool {
    sys::has_member(error, "status")
}

pub fn invalid(reason: &str) -> Failure {
    Failure::Final(error("range", &["The server's reply cannot be used: ", reason]))
}

pub fn wrong_size(size: f64, expected: f64) -> Failure {
    let (size, expected) = (sys::number_to_string(size), sys::number_to_string(expected));
    Failure::Corrupt(error("size", &["The file's size is ", &size, " bytes, not ", &expected]))
}

pub fn conflict(name: &str, reason: &str) -> JsValue {
    error("conflict", &["\"", name, "\" ", reason])
}

pub fn cancelled() -> JsValue {
    with_property(error("cancelled", &["The download was cancelled"]), "name", &"AbortError".into())
}

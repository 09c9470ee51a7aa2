//! Why a stream or a try to go on has failed. Whatever reaches the app is a `TypeError`.

use js_sys::{JsString, Reflect, TypeError};
use rill_http::event_filter::Fault;
use wasm_bindgen::prelude::*;

use super::sys;

const CANNOT: &str = "Network request failed: the stream cannot go on, because ";

pub enum Failure {
    /// The connection was lost, or never made.
    Lost(JsValue),
    /// The server says to come back later, perhaps after so many milliseconds.
    Busy(u16, Option<f64>),
    Final(JsValue),
}

pub type Outcome<T = ()> = Result<T, Failure>;

fn with(error: JsValue, name: &str, value: &JsValue) -> JsValue {
    Reflect::set(&error, &name.into(), value).ok();
    error
}

pub fn network(reason: &[&str]) -> JsValue {
    TypeError::new(&["Network request failed: ", &reason.concat()].concat()).into()
}

pub fn cannot(reason: &[&str]) -> JsValue {
    TypeError::new(&[CANNOT, &reason.concat()].concat()).into()
}

/// `error`, with the message of `cause` at the end of its own.
pub fn caused(error: JsValue, cause: &JsValue) -> JsValue {
    let message = JsString::concat(&sys::describe(&error), &sys::describe(cause));
    with(with(error, "message", &message), "cause", cause)
}

/// A `fetch` of the app's may fail with anything.
pub fn lost(cause: JsValue) -> JsValue {
    if cause.is_instance_of::<TypeError>() { cause } else { caused(network(&[]), &cause) }
}

pub fn status(status: u16) -> JsValue {
    let meaning = if status == 204 { ", so it has no more of it" } else { "" };
    let error = cannot(&["the server answered the reconnect with status ", &status.to_string(), meaning]);
    with(error, "status", &status.into())
}

impl Failure {
    /// The error for this failure when it is the last.
    pub fn into_last(self) -> JsValue {
        match self {
            Failure::Lost(cause) => caused(cannot(&["its retries are used up. The last failure: "]), &cause),
            Failure::Busy(code, _) => status(code),
            Failure::Final(error) => error,
        }
    }
}

pub fn fault(fault: Fault) -> JsValue {
    cannot(&[match fault {
        Fault::TooLarge => "one of its events is larger than 32 MiB",
        Fault::Differs => "the replay is not the same answer",
        Fault::StartedOver => "the server ignored Last-Event-ID and started over",
    }])
}

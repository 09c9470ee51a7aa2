//! Why an attempt to reconnect has failed, and the `TypeError` that the app gets for it.
//!
//! Programs match the parts of these messages that `docs/resume.md` lists.

use js_sys::{JsString, Reflect, TypeError};
use rill_http::body_span::{Mismatch, decimal};
use rill_http::event_filter::Fault;
use wasm_bindgen::prelude::*;

use super::sys;

pub enum Failure {
    /// The connection was lost or never made.
    Lost(JsValue),
    /// The app's `reconnect` threw or stalled. It may need the network itself, so this is retried too.
    NoAnswer(JsValue),
    /// A status that says to try again later, perhaps after so many milliseconds.
    Busy(u16, Option<f64>),
    /// A 401 or 403, which new credentials may fix.
    Unauthorized(u16),
    /// Trying again would not help.
    Final(JsValue),
    /// No request can resume the stream.
    NoPlan,
}

impl Failure {
    /// The error that the app's callbacks are given for this failure.
    pub fn error(&self) -> JsValue {
        match self {
            Failure::Lost(cause) | Failure::NoAnswer(cause) => as_type_error(cause.clone()),
            Failure::Busy(code, _) | Failure::Unauthorized(code) => status(*code),
            Failure::Final(error) => error.clone(),
            Failure::NoPlan => JsValue::UNDEFINED,
        }
    }

    /// The error that ends the stream, when no attempt follows this failure.
    pub fn into_last_error(self) -> JsValue {
        match self {
            Failure::Lost(cause) | Failure::NoAnswer(cause) => {
                with_cause(cannot_resume(&["its retries are used up. The last failure: "]), &cause)
            }
            other => other.error(),
        }
    }
}

fn with(error: JsValue, name: &str, value: &JsValue) -> JsValue {
    Reflect::set(&error, &name.into(), value).ok();
    error
}

pub fn network(reason: &[&str]) -> JsValue {
    TypeError::new(&["Network request failed: ", &reason.concat()].concat()).into()
}

pub fn cannot_resume(reason: &[&str]) -> JsValue {
    network(&["the stream cannot go on, because ", &reason.concat()])
}

/// Sets the `cause` of `error`, and appends the cause's message to its own.
pub fn with_cause(error: JsValue, cause: &JsValue) -> JsValue {
    let message = JsString::concat(&sys::describe(&error), &sys::describe(cause));
    with(with(error, "message", &message), "cause", cause)
}

/// The `fetch` option and `reconnect` may fail with any value.
pub fn as_type_error(cause: JsValue) -> JsValue {
    if cause.is_instance_of::<TypeError>() { cause } else { with_cause(network(&[]), &cause) }
}

pub fn stalled() -> JsValue {
    network(&["nothing arrived within the stallTimeout"])
}

/// Whether an error is from `stallTimeout`, be it this module's or that of this package's `fetch`.
pub fn is_stall(error: &JsValue) -> bool {
    sys::describe(error).includes("stallTimeout", 0)
}

pub fn network_changed() -> JsValue {
    network(&["nothing arrived after the network changed or the app returned"])
}

pub fn closed_before(what: &str) -> JsValue {
    network(&["the connection closed before ", what])
}

pub fn status(status: u16) -> JsValue {
    let meaning = if status == 204 { ", so it has no more of the stream" } else { "" };
    let error = cannot_resume(&["the server answered with status ", &decimal(status.into()), meaning]);
    with(error, "status", &status.into())
}

pub fn fault(fault: Fault) -> JsValue {
    cannot_resume(&[match fault {
        Fault::TooLarge => "one of its events is larger than 32 MiB",
        Fault::Differs => "the replay is not the same answer",
        Fault::StartedOver => "the server ignored Last-Event-ID and started over",
    }])
}

pub fn mismatch(mismatch: Mismatch) -> JsValue {
    match mismatch {
        Mismatch::Changed => cannot_resume(&["the file has changed on the server"]),
        Mismatch::Unusable(why) => cannot_resume(&["the reply to its Range cannot be used: ", why]),
    }
}

//! Why an attempt to reconnect has failed, and the `TypeError` that the app gets for it.
//!
//! Programs match the parts of these messages that `docs/resume.md` lists.

use js_sys::{JsString, Reflect, TypeError};
use rill_http::body_span::{Mismatch, decimal};
use rill_http::event_filter::Fault;
use wasm_bindgen::prelude::*;

use super::sys;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// The connection was lost or never made.
    Lost,
    /// The app's `reconnect` threw or stalled. It may need the network itself, so this is retried too.
    NoAnswer,
    /// A status that says to try again later.
    Busy,
    /// A 401 or 403, which new credentials may fix.
    Unauthorized,
    /// Trying again would not help.
    Final,
    /// No request can resume the stream.
    NoPlan,
}

impl Kind {
    pub fn with(self, error: JsValue) -> Failure {
        Failure { kind: self, error }
    }

    /// Whether no response arrived.
    pub fn is_network(self) -> bool {
        matches!(self, Kind::Lost | Kind::NoAnswer)
    }
}

pub struct Failure {
    pub kind: Kind,
    pub error: JsValue,
}

impl Failure {
    /// The error that ends the stream, when no attempt follows this failure.
    pub fn into_last_error(self) -> JsValue {
        if !self.kind.is_network() {
            return self.error;
        }
        with_cause(cannot_resume(&["its retries are used up. The last failure: "]), &self.error)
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

/// Whether an error says that what was read before it has a gap, as older Expo releases can cause.
pub fn is_gap(error: &JsValue) -> bool {
    sys::describe(error).includes("out of order", 0)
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

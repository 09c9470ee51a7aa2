//! The ways to reach the network. Each turns its host's events into calls on a `Transfer`.

mod host;
mod react_native;
mod xhr;

use crate::api::header_list::HeaderList;
use crate::api::init::Init;
use crate::js::*;
use crate::transfer::Transfer;

pub trait Transport {
    /// Starts the request, and keeps its state in `transfer.link()`.
    fn send(&self, transfer: Transfer, outgoing: Outgoing) -> Js;

    /// Lets go of the request, and stops it unless it has `finished`. Called once.
    fn close(&self, link: Value, finished: bool);

    /// Whether it stops reading when `transfer.wants_more()` is false.
    fn has_backpressure(&self) -> bool {
        false
    }

    /// A reader wants more.
    fn resume(&self, _transfer: Transfer) {}
}

tags! {
    pub enum Kind {
        Host,
        ReactNative,
        Xhr,
    }
}

impl Kind {
    pub fn transport(self) -> &'static dyn Transport {
        match self {
            Kind::Host => &host::Host,
            Kind::ReactNative => &react_native::ReactNative,
            Kind::Xhr => &xhr::Xhr,
        }
    }
}

record! {
    /// A request as it goes out.
    pub struct Outgoing {
        pub method: Text,
        pub url: Text,
        pub headers: HeaderList,
        pub init: Init,
        pub payload: Option<Value>,
        pub streams_text: bool,
        pub host_options: Option<Array>,
        pub host_input: Option<Value>,
    }
}

impl Outgoing {
    pub fn new(method: Text, url: Text, headers: HeaderList, init: Init) -> Self {
        let outgoing = Self::blank();
        outgoing.method().set(method);
        outgoing.url().set(url);
        outgoing.headers().set(headers);
        outgoing.init().set(init);
        outgoing
    }
}

/// Whether an `Accept` or `Content-Type` names events, NDJSON, JSON Lines or JSON sequences.
pub fn has_streaming_type(value: Text) -> bool {
    pattern!(r"text/event-stream|[/+-](nd-?json|jsonl|json-?lines|json-seq|stream\+json)\b", "i").test(value)
}

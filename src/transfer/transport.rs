//! The trait that each transport implements, and the request that it is given. `Transfer` calls the trait.

use rill_handles::*;

use crate::body::buffer::BodyBuffer;
use crate::message::header_list::HeaderList;
use crate::message::init::{Init, is};

use super::Transfer;

/// A thin pointer to a transport, which fits in one field of a record.
pub type TransportRef = &'static &'static dyn Transport;

pub trait Transport {
    /// Fails if the request has an option that this transport cannot honour.
    fn check(&self, _outgoing: Outgoing) -> Js {
        Ok(())
    }

    /// Whether the host implements `cache`, `mode` and `redirect` itself, and reports redirects.
    fn follows_standard(&self) -> bool {
        false
    }

    /// Prepares the request body, by calling `transfer.send_whole` or `transfer.send_payload`.
    fn send_body(&self, transfer: Transfer, buffer: BodyBuffer) -> Js;

    /// Starts the request, and keeps its state in `transfer.connection()`.
    fn send(&self, transfer: Transfer, outgoing: Outgoing) -> Js;

    /// Releases the request, and aborts it unless it has `finished`. Called once.
    fn close(&self, connection: Value, finished: bool);

    /// Whether it stops reading when `transfer.wants_more()` is false.
    fn has_backpressure(&self) -> bool {
        false
    }

    /// Called when a reader wants more data.
    fn resume(&self, _transfer: Transfer) {}
}

record! {
    /// The request as the transport should send it.
    pub struct Outgoing {
        pub method: Text,
        pub url: Text,
        pub headers: HeaderList,
        pub init: Init,
        pub payload: Option<Value>,
        /// The payload is a blob that was made for this request, and is closed with it.
        pub owns_payload: bool,
        /// On React Native: receive the response as text, which is the only way that it streams.
        pub streams_text: bool,
        /// The app set `textStreaming`, so `streams_text` is not a guess.
        pub is_app_choice: bool,
        /// The request only reads a file for another request, so monitoring tools should not see it.
        pub is_internal: bool,
        pub stall_timeout: Option<f64>,
        pub host_fetch: Option<Function>,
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

    /// Fails if the request has an option that no transport on React Native can honour.
    pub fn check_native_options(self) -> Js {
        self.unsupported_option().map_or(Ok(()), |option| {
            Err(type_error_with("React Native's networking cannot honour the % option. Drop it", option))
        })
    }

    /// The name of an option that is set, and that only a standard `fetch` can honour.
    pub fn unsupported_option(self) -> Option<Text> {
        let init = self.init().get();
        if init.integrity().get().is_some_and(|value| !value.is_empty()) {
            return Some(text!("integrity"));
        }
        is(init.cache(), text!("only-if-cached")).then(|| text!("cache"))
    }
}

//! What a transport is given, and what it must do.

use rill_handles::*;

use crate::body::buffer::BodyBuffer;
use crate::message::header_list::HeaderList;
use crate::message::init::{Init, is};

use super::Transfer;

/// A transport as a record holds it, in one address.
pub type TransportRef = &'static &'static dyn Transport;

pub trait Transport {
    /// Fails for an option whose guarantee this transport cannot keep.
    fn check(&self, _outgoing: Outgoing) -> Js {
        Ok(())
    }

    /// Whether its host carries out `cache`, `mode` and `redirect`, and tells of a redirect.
    fn follows_standard(&self) -> bool {
        false
    }

    /// Gets the request's body ready, with `transfer.send_whole` or `transfer.send_payload`.
    fn send_body(&self, transfer: Transfer, buffer: BodyBuffer) -> Js;

    /// Starts the request, and keeps its state in `transfer.connection()`.
    fn send(&self, transfer: Transfer, outgoing: Outgoing) -> Js;

    /// Lets go of the request, and stops it unless it has `finished`. Called once.
    fn close(&self, connection: Value, finished: bool);

    /// Whether it stops reading when `transfer.wants_more()` is false.
    fn has_backpressure(&self) -> bool {
        false
    }

    /// A reader wants more.
    fn resume(&self, _transfer: Transfer) {}
}

record! {
    /// A request as it goes out.
    pub struct Outgoing {
        pub method: Text,
        pub url: Text,
        pub headers: HeaderList,
        pub init: Init,
        pub payload: Option<Value>,
        /// The payload is a blob that was made for this request, and is closed with it.
        pub owns_payload: bool,
        /// On React Native: the reply should come as text, which is the only way it comes in pieces.
        pub streams_text: bool,
        /// The app itself has said whether it should.
        pub is_app_choice: bool,
        /// It reads a file for a request of the app's, so no monitoring tool should see it.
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

    /// Fails for an option that nothing on React Native can keep.
    pub fn check_native_options(self) -> Js {
        self.unsupported_option().map_or(Ok(()), |option| {
            Err(type_error_with("React Native's networking cannot honour the % option. Drop it", option))
        })
    }

    /// The name of an option that only a host's standard `fetch` can keep.
    pub fn unsupported_option(self) -> Option<Text> {
        let init = self.init().get();
        if init.integrity().get().is_some_and(|value| !value.is_empty()) {
            return Some(text!("integrity"));
        }
        is(init.cache(), text!("only-if-cached")).then(|| text!("cache"))
    }
}

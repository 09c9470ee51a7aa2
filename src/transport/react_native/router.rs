//! Finds the request that a native event belongs to, for `events.rs`. React Native sends every request's
//! events to every listener, so all requests share one set of listeners.

use rill_handles::text::Once;
use rill_handles::{self as js, *};

use crate::body::blob;
use crate::platform::{self, react_native};
use crate::transfer::Transfer;

use super::sys::{Networking, Routes};
use super::text::TextReader;

/// How long to keep watching for an aborted request's events. iOS sends no final event after an abort.
const LINGER_MS: f64 = 60_000.0;

record! {
    /// This transport's state for one request.
    pub struct Connection {
        pub transfer: Transfer,
        /// The native request id. Android gives it synchronously, and iOS later.
        id: Option<f64>,
        pub is_sent: bool,
        /// Set once the headers have arrived, if the response is received as text.
        pub reader: Option<TextReader>,
        pub has_data: bool,
        /// The last progress event of the response counted 0 bytes.
        pub is_empty: bool,
        /// Android may be counting compressed bytes.
        pub count_is_rough: bool,
        /// The payload, if it is a blob that was made for this request and must be closed with it.
        pub made_blob: Option<Value>,
    }
}

record! {
    /// The ids of aborted requests, whose blobs may still arrive and must be freed. Every `LINGER_MS`,
    /// `recent` replaces `older`.
    struct Abandoned {
        recent: Array,
        older: Array,
        turned_at: f64,
    }
}

pub struct EventRouter {
    pub native: platform::ReactNative,
    pub android: bool,
    pub apple: bool,
    pub networking: Networking,
    pub routes: Routes,
    abandoned: Abandoned,
}

static ROUTER: Once<EventRouter> = Once::empty();

impl EventRouter {
    /// Returns the router. The first call creates it, and calls `listen` to add the listeners.
    pub fn open(listen: fn(Networking) -> Js) -> Js<&'static EventRouter> {
        if let Some(router) = ROUTER.get() {
            return Ok(router);
        }
        let (native, abandoned) = (react_native().ok_or(UNDEFINED)?, Abandoned::blank());
        let networking: Networking = native.networking()?.cast();
        listen(networking)?;
        abandoned.recent().set(Array::empty());
        abandoned.older().set(Array::empty());
        Ok(ROUTER.get_or_init(|| EventRouter {
            native,
            android: native.android(),
            apple: native.apple(),
            networking: networking.keep(),
            routes: Routes::new().keep(),
            abandoned: abandoned.keep(),
        }))
    }

    #[inline(always)]
    pub fn get() -> Option<&'static EventRouter> {
        ROUTER.get()
    }

    pub fn binary_type(&self, is_for_upload: bool) -> Text {
        if is_for_upload || self.native.has_blobs() { text!("blob") } else { text!("base64") }
    }

    fn abandon(&self, id: f64) {
        let abandoned = self.abandoned;
        if (now() - abandoned.turned_at().get()).abs() > LINGER_MS {
            abandoned.older().set(abandoned.recent().get());
            abandoned.recent().set(Array::empty());
            abandoned.turned_at().set(now());
        }
        abandoned.recent().get().push(id.into());
        js::sys::call_method(self.networking, text!("abortRequest"), id).ok();
    }

    pub fn was_abandoned(&self, id: f64) -> bool {
        let has = |ids: Array| ids.index_of(id.into()) >= 0;
        has(self.abandoned.recent().get()) || has(self.abandoned.older().get())
    }
}

impl Connection {
    pub fn new(transfer: Transfer) -> Self {
        let connection = Self::blank();
        connection.transfer().set(transfer);
        connection
    }

    pub fn identify(self, id: Value) {
        let (Some(router), None) = (ROUTER.get(), self.id().get()) else { return };
        let id = js::sys::number_or_nan(id);
        self.id().put(Some(id));
        router.routes.set(id, self);
        // On iOS the request may have been aborted before its id was known.
        if self.transfer().get().is_closed() {
            self.close(false);
        }
    }

    fn has_id(self) -> bool {
        self.id().get().is_some()
    }

    pub fn close(self, finished: bool) {
        if let (Some(router), Some(id)) = (ROUTER.get(), self.id().get()) {
            router.routes.delete(id);
            router.networking.forget(id);
            if !finished {
                router.abandon(id);
            }
        }
        // Until iOS has given the id it may not have read the payload, and freeing it would crash the app.
        if (self.has_id() || !self.is_sent().get())
            && let Some(made) = self.made_blob().take()
        {
            blob::close(made);
        }
    }
}

//! Which request an event is for. Every request's events go to every listener, so there is one set for all.

use rill_handles::text::Once;
use rill_handles::{self as js, *};

use crate::body::blob;
use crate::platform::{self, react_native};
use crate::transfer::Transfer;

use super::connections::{self, HostConnections};
use super::sys::{ConnectionsByHost, Networking, Routes};
use super::text::TextReader;

/// How long after an abort its events are looked for. iOS sends no last one.
const LINGER_MS: f64 = 60_000.0;

record! {
    pub struct Connection {
        pub transfer: Transfer,
        /// Android gives it at once, iOS later.
        id: Option<f64>,
        pub is_sent: bool,
        /// Where the reply comes as text, from its head on.
        pub reader: Option<TextReader>,
        pub has_data: bool,
        /// The reply's last count was 0.
        pub is_empty: bool,
        /// Android may be counting compressed bytes.
        pub count_is_rough: bool,
        /// The payload, where it was made for this request.
        pub made_blob: Option<Value>,
        /// In a development build on Android.
        pub host_connections: Option<HostConnections>,
        pub has_place: bool,
        pub timer: Option<Value>,
    }
}

record! {
    /// The ids of aborted requests, whose blobs may still be on their way. They age out in two steps.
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
    pub connections_by_host: ConnectionsByHost,
    abandoned: Abandoned,
}

static ROUTER: Once<EventRouter> = Once::empty();

impl EventRouter {
    /// Made at first use, when `listen` adds the listeners.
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
            connections_by_host: ConnectionsByHost::new().keep(),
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
        // On iOS an abort can come before the id that is needed to pass it on.
        if self.transfer().get().is_closed() {
            self.close(false);
        }
    }

    fn has_id(self) -> bool {
        self.id().get().is_some()
    }

    pub fn close(self, finished: bool) {
        if let Some(router) = ROUTER.get() {
            connections::leave(router, self);
        }
        if let (Some(router), Some(id)) = (ROUTER.get(), self.id().get()) {
            router.routes.delete(id);
            router.networking.forget(id);
            if !finished {
                router.abandon(id);
            }
        }
        // Until iOS has given the id it may not have read the payload, and would crash without it.
        if (self.has_id() || !self.is_sent().get())
            && let Some(made) = self.made_blob().take()
        {
            blob::close(made);
        }
    }
}

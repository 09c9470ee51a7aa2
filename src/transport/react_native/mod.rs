//! The transport on React Native's `Networking` module, which delivers either chunks of text or the whole
//! body as a native blob. This file sends requests, and `events.rs` receives their responses.

mod bom;
mod charset;
mod events;
mod router;
mod sys;
mod text;
mod upload;

use rill_handles::{self as js, *};

use crate::body::buffer::BodyBuffer;
use crate::message::init::is;
use crate::message::url;
use crate::platform::react_native;
use crate::transfer::{Outgoing, Transfer, Transport, network_error};

use router::{Connection, EventRouter};

pub struct ReactNative;

impl Transport for ReactNative {
    fn check(&self, outgoing: Outgoing) -> Js {
        outgoing.check_native_options()?;
        upload::check_headers(outgoing)
    }

    fn send_body(&self, transfer: Transfer, buffer: BodyBuffer) -> Js {
        upload::send_body(transfer, buffer)
    }

    fn send(&self, transfer: Transfer, outgoing: Outgoing) -> Js {
        if outgoing.url().get().is_empty() {
            return Err(type_error("The URL is empty"));
        }
        let connection = Connection::new(transfer);
        connection.made_blob().put(outgoing.payload().get().filter(|_| outgoing.owns_payload().get()));
        transfer.connection().set(connection.into());
        let Some((made, native)) = connection.made_blob().get().zip(react_native()) else {
            return start(connection);
        };
        let on_stored = listener(connection, |connection, _| {
            let transfer = connection.transfer().get();
            if !transfer.is_closed() {
                transfer.fail_on_error(start(connection));
            }
        });
        js::sys::after(native.when_stored(Array::of1(made))?, on_stored, listener(transfer, Transfer::fail));
        Ok(())
    }

    fn close(&self, connection: Value, finished: bool) {
        connection.cast::<Connection>().close(finished);
    }
}

/// Android treats a URL as a file unless it starts with exactly `http:` or `https:`.
fn with_plain_scheme(address: Text) -> Text {
    if pattern!("^https?:").test(address) || !url::is_http(address) {
        return address;
    }
    let address = address.trim();
    address.slice(0, 5).lower().plus(address.after(5))
}

fn start(connection: Connection) -> Js {
    let (router, transfer) = (EventRouter::open(events::listen)?, connection.transfer().get());
    let (outgoing, native) = (transfer.outgoing().get(), router.native);
    // Keep a reference to the payload, because collecting a blob frees its native bytes.
    let (headers, payload) = (outgoing.headers().get(), outgoing.payload().get());
    if let Some(payload) = payload {
        upload::set_default_type(native, headers, payload)?;
    }
    let streams_text = outgoing.streams_text().get();
    connection.is_sent().set(true);
    let sent = router.networking.send_request(
        // The built-in fetch and iOS upper-case every method, so existing apps write `patch`.
        outgoing.method().get().upper(),
        // Older iOS would truncate the URL at a NUL.
        with_plain_scheme(outgoing.url().get()).replace(pattern!(r"\0", "g"), text!("%00")),
        Object::from_entries(headers.pairs()),
        payload.unwrap_or(NULL),
        if streams_text { text!("text") } else { router.binary_type(outgoing.is_internal().get()) },
        // Always ask Android for progress: only its count tells an empty gzip body from a lost connection.
        streams_text || router.android || transfer.is_observed(),
        listener(connection, Connection::identify),
        !is(outgoing.init().get().credentials(), text!("omit")),
        outgoing.is_internal().get(),
    );
    sent.map_err(|error| network_error(js::sys::describe(error)))
}

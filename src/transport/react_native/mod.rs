//! React Native's `Networking`, which gives pieces of text, or the whole body as a native blob.

mod files;
mod sys;
mod text;

use rill_handles::text::Once;
use rill_handles::{self as js, *};

use crate::body::blob;
use crate::body::inbox::{Inbox, Kind};
use crate::message::header_list::HeaderList;
use crate::message::init::is;
use crate::platform::{self, react_native};
use crate::transfer::{Head, Outgoing, Transfer, Transport, connection_lost, network_error};

use sys::{Event, Networking, ProgressEvent, ResponseEvent, Routes};
use text::TextReader;

record! {
    pub struct Link {
        transfer: Transfer,
        /// Android gives it at once, iOS later.
        id: Option<f64>,
        reader: Option<TextReader>,
        has_data: bool,
        /// Set where this is no request of the app's, but a look at one of its files.
        probes: Option<Text>,
        timer: Option<Value>,
    }
}

/// Every request's events go to every listener, so there is one set of listeners for all.
struct Hub {
    native: platform::ReactNative,
    networking: Networking,
    routes: Routes,
}

static HUB: Once<Hub> = Once::empty();

fn hub() -> Js<&'static Hub> {
    if let Some(hub) = HUB.get() {
        return Ok(hub);
    }
    let native = react_native().ok_or(UNDEFINED)?;
    let networking = native.networking()?;
    let on = |name: Text, handle| {
        js::sys::call_method2(networking, text!("addListener"), name, listener(UNDEFINED, handle))
    };
    on(text!("didSendNetworkData"), |_, event| route(event, sent))?;
    on(text!("didReceiveNetworkResponse"), |_, event| route(event, responded))?;
    on(text!("didReceiveNetworkIncrementalData"), |_, event| route(event, received_text))?;
    on(text!("didReceiveNetworkDataProgress"), |_, event| route(event, progressed))?;
    on(text!("didReceiveNetworkData"), |_, event| route(event, received_whole))?;
    on(text!("didCompleteNetworkResponse"), |_, event| route(event, completed))?;
    Ok(HUB.get_or_init(|| Hub { native, networking: networking.keep().cast(), routes: Routes::new().keep() }))
}

fn route(event: Value, handle: fn(&Hub, Transfer, Link, Event) -> Js) {
    let event: Event = event.cast();
    let Some(hub) = HUB.get() else { return };
    let Some(link) = hub.routes.get(event.id().get()) else { return };
    let transfer = link.transfer().get();
    transfer.attempt(handle(hub, transfer, link, event));
}

pub struct ReactNative;

impl Transport for ReactNative {
    fn check(&self, outgoing: Outgoing) -> Js {
        outgoing.option_for_fetch_alone().map_or(Ok(()), |option| {
            Err(type_error_with("React Native's networking cannot honour the % option. Drop it", option))
        })
    }

    fn send_body(&self, transfer: Transfer, inbox: Inbox) -> Js {
        if let Some(boundary) = inbox.boundary().get() {
            mend_form_type(transfer.outgoing().get().headers().get(), boundary);
        }
        match inbox.native().get() {
            Some(native) => transfer.send_payload(native, None),
            None => transfer.send_whole(inbox, true),
        }
    }

    fn send(&self, transfer: Transfer, outgoing: Outgoing) -> Js {
        let (hub, link, url) = (hub()?, Link::new(transfer), outgoing.url().get());
        if url.is_empty() {
            return Err(type_error("The URL is empty"));
        }
        // The payload stays in the record, since a blob that is collected takes its native bytes with it.
        let (headers, payload) = (outgoing.headers().get(), outgoing.payload().get());
        if let Some(payload) = payload {
            // Android refuses a body with no type. iOS takes a file's from the file.
            if !hub.native.ios() || Kind::of(payload) != Kind::Blob {
                headers.offer(text!("Content-Type"), text!("application/octet-stream"));
            }
            if hub.native.ios() {
                files::watch(link, payload)?;
            }
        }
        let streams_text = outgoing.streams_text().get();
        if streams_text {
            link.reader().set(TextReader::new(hub.native.ios()));
        }
        transfer.link().set(link.into());
        let sent = hub.networking.send_request(
            // iOS and the built-in fetch do this, so apps write `patch`.
            outgoing.method().get().upper(),
            text!("fetch"),
            url,
            Object::from_entries(headers.pairs()),
            payload.unwrap_or(NULL),
            if streams_text { text!("text") } else { hub.binary_type() },
            streams_text || transfer.reports_download(),
            0,
            listener(link, Link::identify),
            !is(outgoing.init().get().credentials(), text!("omit")),
        );
        sent.map_err(|error| network_error(js::sys::describe(error)))
    }

    fn close(&self, link: Value, finished: bool) {
        let link: Link = link.cast();
        if let Some(timer) = link.timer().take() {
            js::sys::clear_timeout(timer);
        }
        if let (Some(hub), Some(id)) = (HUB.get(), link.id().get()) {
            hub.routes.delete(id);
            if !finished {
                js::sys::call_method(hub.networking, text!("abortRequest"), id).ok();
            }
        }
    }
}

/// React Native apps often set `Content-Type: multipart/form-data` by hand, because the native side
/// adds the boundary. `boundary` is empty where it still will.
fn mend_form_type(headers: HeaderList, boundary: Text) {
    let given = headers.get(text!("content-type")).filter(|given| pattern!("^multipart/", "i").test(*given));
    let base = given
        .unwrap_or(text!("multipart/form-data"))
        .replace(pattern!(r";\s*boundary=[^;]*", "gi"), text!(""));
    let value = if boundary.is_empty() { base } else { base.plus(text!("; boundary=")).plus(boundary) };
    headers.set(text!("Content-Type"), value);
}

impl Hub {
    fn binary_type(&self) -> Text {
        if self.native.has_blobs() { text!("blob") } else { text!("base64") }
    }
}

impl Link {
    fn new(transfer: Transfer) -> Self {
        let link = Self::blank();
        link.transfer().set(transfer);
        link
    }

    fn identify(self, id: Value) {
        let (Some(hub), None) = (HUB.get(), self.id().get()) else { return };
        let id = js::sys::number_or_nan(id);
        self.id().put(Some(id));
        if let Some(timer) = self.timer().take() {
            js::sys::clear_timeout(timer);
        }
        hub.routes.set(id, self);
        // On iOS an abort can come before the id that is needed to pass it on.
        if self.transfer().get().is_closed() {
            ReactNative.close(self.into(), false);
        }
    }
}

fn sent(_: &Hub, transfer: Transfer, _: Link, event: Event) -> Js {
    let event: ProgressEvent = event.cast();
    transfer.uploaded(event.loaded().get(), Some(event.total().get()).filter(|total| *total > 0.0));
    Ok(())
}

fn progressed(_: &Hub, transfer: Transfer, _: Link, event: Event) -> Js {
    transfer.downloaded(event.cast::<ProgressEvent>().loaded().get());
    Ok(())
}

fn responded(_: &Hub, transfer: Transfer, link: Link, event: Event) -> Js {
    if transfer.has_head() || link.probes().get().is_some() {
        return Ok(());
    }
    let event: ResponseEvent = event.cast();
    let head = Head::new(
        event.status().get(),
        HeaderList::from_native(event.headers().get().unwrap_or_else(Object::empty)),
    );
    head.url().put(event.url().get());
    if let Some(reader) = link.reader().get() {
        reader.prepare(head);
    }
    transfer.head(head);
    Ok(())
}

fn received_text(_: &Hub, transfer: Transfer, link: Link, event: Event) -> Js {
    match (link.reader().get(), event.value().get()) {
        (Some(reader), Some(text)) => reader.read(transfer, text.cast(), event.count().get()),
        _ => Ok(()),
    }
}

fn received_whole(hub: &Hub, transfer: Transfer, link: Link, event: Event) -> Js {
    let Some(data) = event.value().get().filter(|_| !link.has_data().get()) else { return Ok(()) };
    link.has_data().set(true);
    if let Some(reader) = link.reader().get() {
        // Network inspectors hand over streamed text in one piece.
        return if data.is_string() && data.is_truthy() {
            reader.read(transfer, data.cast(), 0.0)
        } else {
            Ok(())
        };
    }
    let piece = hub.native.adopt(data)?;
    match Kind::of(piece) {
        _ if link.probes().get().is_some() => blob::close(piece),
        Kind::Blob => transfer.piece(Kind::Blob, piece, blob::size_of(piece)?),
        _ => transfer.piece(Kind::Bytes, piece, piece.cast::<Uint8Array>().length().into()),
    }
    Ok(())
}

fn completed(hub: &Hub, transfer: Transfer, link: Link, event: Event) -> Js {
    // Android marks a time-out in the third place, where its message may be absent.
    let timed_out = || (event.count().get() == 1.0).then(|| text!("the request timed out"));
    let failure = event.value().get().filter(|message| message.is_truthy()).map(js::sys::describe);
    let failure = failure.or_else(timed_out);
    if let Some(uri) = link.probes().get() {
        hub.routes.delete(event.id().get());
        return failure.map_or(Ok(()), |_| Err(type_error_with("The file to upload cannot be read: %", uri)));
    }
    if let Some(message) = failure {
        return Err(network_error(message));
    }
    match link.reader().get() {
        Some(reader) => reader.check_end(transfer)?,
        // OkHttp's error for a cut between chunks has no message, so Android reports it just as it
        // does success. But success always comes with data, even for an empty body.
        None if !hub.native.ios() && !link.has_data().get() && transfer.expects_body() => {
            return Err(connection_lost());
        }
        None => {}
    }
    transfer.end();
    Ok(())
}

//! Turns the events of React Native's `Networking` into calls on a `Transfer`. `EventRouter` calls `listen`
//! once.

use rill_handles::{self as js, *};

use crate::body::blob;
use crate::body::buffer::Kind;
use crate::message::guard::Guard;
use crate::message::header_list::HeaderList;
use crate::message::media_type::has_streaming_type;
use crate::message::url;
use crate::platform::Warning;
use crate::transfer::{ResponseInfo, Transfer, connection_lost, network_error};

use super::router::{Connection, EventRouter};
use super::sys::{Event, Networking, ProgressEvent, ResponseEvent};
use super::text::TextReader;

pub fn listen(networking: Networking) -> Js {
    let on = |name: Text, handle| {
        js::sys::call_method2(networking, text!("addListener"), name, listener(UNDEFINED, handle)).map(drop)
    };
    on(text!("didSendNetworkData"), |_, event| _ = route(event, sent))?;
    on(text!("didReceiveNetworkResponse"), |_, event| _ = route(event, responded))?;
    on(text!("didReceiveNetworkIncrementalData"), |_, event| _ = route(event, received_text))?;
    on(text!("didReceiveNetworkDataProgress"), |_, event| _ = route(event, progressed))?;
    on(text!("didReceiveNetworkData"), |_, event| {
        if !route(event, received_whole) {
            release_if_abandoned(event.cast());
        }
    })?;
    on(text!("didCompleteNetworkResponse"), |_, event| _ = route(event, completed))
}

/// Calls `handle` and returns true if the event belongs to one of our open requests.
fn route(event: Value, handle: fn(&EventRouter, Transfer, Connection, Event) -> Js) -> bool {
    let event: Event = event.cast();
    let Some(router) = EventRouter::get() else { return false };
    let Some(connection) = router.routes.get(event.id().get()) else { return false };
    let transfer = connection.transfer().get();
    transfer.fail_on_error(handle(router, transfer, connection, event));
    true
}

fn release_if_abandoned(event: Event) {
    if let Some(router) = EventRouter::get().filter(|router| router.was_abandoned(event.id().get()))
        && let Some(Ok(chunk)) = event.value().get().map(|data| router.native.adopt(data))
    {
        blob::close(chunk);
    }
}

fn sent(router: &EventRouter, transfer: Transfer, _: Connection, event: Event) -> Js {
    transfer.note_activity();
    if transfer.reports_upload() {
        let event: ProgressEvent = event.cast();
        let times = if router.native.counts_uploads_twice() { 2.0 } else { 1.0 };
        let total = Some(event.total().get()).filter(|total| *total > 0.0);
        transfer.uploaded((event.loaded().get() / times).floor(), total);
    }
    Ok(())
}

fn progressed(_: &EventRouter, transfer: Transfer, connection: Connection, event: Event) -> Js {
    transfer.note_activity();
    let loaded = event.cast::<ProgressEvent>().loaded().get();
    if loaded == 0.0 && transfer.has_headers() {
        connection.is_empty().set(true);
    }
    if !transfer.reports_download() {
        return Ok(());
    }
    // A count of compressed bytes can slightly exceed the body's size, which progress must never do.
    transfer.downloaded(if connection.count_is_rough().get() {
        (loaded * 0.98 - 64.0).floor()
    } else {
        loaded
    });
    Ok(())
}

fn is_local(transfer: Transfer) -> bool {
    !url::is_http(transfer.outgoing().get().url().get())
}

fn responded(router: &EventRouter, transfer: Transfer, connection: Connection, event: Event) -> Js {
    // Android gives the type of a local file only with its data.
    if transfer.has_headers() || (router.android && is_local(transfer)) {
        return Ok(());
    }
    let event: ResponseEvent = event.cast();
    let headers = HeaderList::from_native(event.headers().get().unwrap_or_else(Object::empty), true);
    let (info, outgoing) = (ResponseInfo::new(event.status().get(), headers), transfer.outgoing().get());
    info.url().put(event.url().get());
    // Android has no event for the end of an upload. It reads the response only after sending everything,
    // unless the server cut the upload short.
    if router.android && info.status().get() != 413.0 {
        transfer.finish_upload();
    }
    if outgoing.streams_text().get() {
        let reader = TextReader::new(
            transfer,
            info,
            router.android,
            router.networking.follow(event.cast::<Event>().id().get()),
        );
        connection.reader().set(reader);
        transfer.receive_headers(info);
        return reader.check_start(transfer);
    }
    // Android counts bytes before it decompresses them, and then removes `Content-Encoding` and
    // `Content-Length`.
    connection.count_is_rough().set(router.android && transfer.reports_download() && info.length().is_none());
    if router.native.is_development() && !outgoing.is_app_choice().get() && is_meant_to_stream(headers) {
        router.native.warn_once(Warning::NotStreamed, url::without_query(outgoing.url().get()));
    }
    transfer.receive_headers(info);
    Ok(())
}

fn is_meant_to_stream(headers: HeaderList) -> bool {
    let kind = headers.get(text!("content-type"));
    kind.is_some_and(|kind| has_streaming_type(kind) || pattern!("^multipart/mixed", "i").test(kind))
}

/// Supplies the headers for a local URL, for which Windows, and Android before React Native 0.80, send no
/// event.
fn synthesize_headers(transfer: Transfer, kind: Text) {
    let headers = HeaderList::new(Guard::Immutable);
    if !kind.is_empty() {
        headers.append_received(text!("Content-Type"), kind);
    }
    transfer.receive_headers(ResponseInfo::new(200.0, headers));
}

fn received_text(router: &EventRouter, transfer: Transfer, connection: Connection, event: Event) -> Js {
    match (connection.reader().get(), event.value().get()) {
        // Only iOS counts bytes here. Android's count does not advance.
        (Some(reader), Some(text)) => {
            reader.read(transfer, text.cast(), router.apple.then(|| event.count().get()))
        }
        (None, Some(text)) => {
            transfer.receive_chunk(Kind::Text, text, 0.0);
            Ok(())
        }
        _ => Ok(()),
    }
}

fn received_whole(router: &EventRouter, transfer: Transfer, connection: Connection, event: Event) -> Js {
    let Some(data) = event.value().get() else { return Ok(()) };
    let is_repeat = connection.has_data().get();
    connection.has_data().set(true);
    if transfer.outgoing().get().streams_text().get() {
        // With a network inspector attached, streamed text arrives in this event, all at once.
        let reader = connection.reader().get().filter(|_| !is_repeat && data.is_string() && data.is_truthy());
        return reader.map_or(Ok(()), |reader| reader.read(transfer, data.cast(), None));
    }
    let chunk = router.native.adopt(data)?;
    if !router.apple && !transfer.has_headers() && is_local(transfer) {
        synthesize_headers(transfer, blob::type_of(chunk)?);
    }
    // When no response arrived, iOS sends an empty blob before the error.
    if is_repeat || !transfer.has_headers() {
        blob::close(chunk);
        return Ok(());
    }
    match Kind::of(chunk) {
        Kind::Blob => transfer.receive_chunk(Kind::Blob, chunk, blob::size_of(chunk)?),
        _ => transfer.receive_chunk(Kind::Bytes, chunk, chunk.cast::<Uint8Array>().length().into()),
    }
    Ok(())
}

fn completed(router: &EventRouter, transfer: Transfer, connection: Connection, event: Event) -> Js {
    // Android flags a timeout in the event's third item, and may give no message for it.
    let timed_out = || (event.count().get() == 1.0).then(|| text!("the request timed out"));
    let failure = event.value().get().filter(|message| message.is_truthy()).map(js::sys::describe);
    let failure = failure.or_else(timed_out);
    if let Some(message) = failure {
        return Err(network_error(message));
    }
    match connection.reader().get() {
        Some(reader) => reader.check_end(transfer, router.apple)?,
        // When the connection is lost between two chunks, OkHttp's error has no message, so Android's event
        // looks like success. A real success is preceded by data or, for an empty gzip body, by a progress
        // count of 0.
        None if router.android
            && !connection.has_data().get()
            && !connection.is_empty().get()
            && transfer.expects_body() =>
        {
            return Err(connection_lost());
        }
        None => {}
    }
    transfer.end();
    Ok(())
}

//! The `xhr` transport, which streams a body by reading `responseText` as it grows. `api/choice.rs` picks it where the
//! browser's `fetch` cannot stream or cannot report upload progress.
//!
//! The response is decoded with a single-byte charset (`charset.rs`), so the text maps back to the bytes (`text.rs`). A
//! byte-order mark (BOM) overrides that charset, and most of this folder deals with the consequences.

mod charset;
mod decoding_hints;
mod options;
mod refetch;
mod sys;
mod text;
mod throttle;

use rill_handles::{self as js, *};

use crate::body::buffer::{BodyBuffer, Kind};
use crate::message::guard::Guard;
use crate::message::header_list::{Header, HeaderList};
use crate::message::init::is;
use crate::message::url;
use crate::transfer::{Outgoing, ResponseInfo, Transfer, Transport, connection_lost, network_error};

use charset::Charset;
use decoding_hints::DecodingHints;
use sys::{ProgressEvent, Request};
use text::{Ending, TextReader};
use throttle::ReadThrottle;

record! {
    struct Connection {
        request: Request,
        /// `None` before the headers arrive, and when the body is taken as one `ArrayBuffer`.
        reader: Option<TextReader>,
        throttle: ReadThrottle,
        /// The byte count of the latest progress event.
        loaded: f64,
    }
}

pub struct Xhr;

impl Transport for Xhr {
    fn check(&self, outgoing: Outgoing) -> Js {
        options::check(outgoing)
    }

    fn send_body(&self, transfer: Transfer, buffer: BodyBuffer) -> Js {
        // Send bytes, because XMLHttpRequest rewrites the `charset` in the `Content-Type` of a string body.
        transfer.send_whole(buffer, false)
    }

    fn send(&self, transfer: Transfer, outgoing: Outgoing) -> Js {
        let connection = Connection::blank();
        connection
            .throttle()
            .set(ReadThrottle::new(listener(transfer, |transfer, _| step(transfer, read_uncounted))));
        let request = connection.open(transfer, outgoing)?;
        js::sys::call_method(
            request,
            text!("overrideMimeType"),
            Charset::for_engine(request.is_firefox()).mime_type(),
        )?;
        let on = |name, handle| js::sys::put(request, name, listener(transfer, handle));
        on(text!("onreadystatechange"), |transfer, _| step(transfer, state_changed));
        on(text!("onprogress"), |transfer, event| with_count(transfer, event, progressed));
        on(text!("onload"), |transfer, event| with_count(transfer, event, loaded));
        // An upload listener forces a CORS preflight, so a cross-origin request gets one only for `onUploadProgress`.
        let may_stall = outgoing.stall_timeout().get().is_some();
        if transfer.reports_upload() || (may_stall && !url::is_cross_origin(outgoing.url().get())) {
            let report = listener(transfer, |transfer, event| {
                transfer.uploaded(event.cast::<ProgressEvent>().loaded(), None);
            });
            js::sys::put(request.upload(), text!("onprogress"), report);
        }
        transfer.connection().set(connection.into());
        js::sys::call_method(request, text!("send"), outgoing.payload().take()).map(drop)
    }

    fn close(&self, connection: Value, finished: bool) {
        let connection: Connection = connection.cast();
        let request = connection.request().get();
        connection.throttle().get().stop();
        for name in
            items(text!("onreadystatechange onprogress onload onerror onabort").split(text!(" ").into()))
        {
            js::sys::put(request, name, NULL);
        }
        if !finished {
            js::sys::call_method0(request, text!("abort")).ok();
        }
    }
}

impl Connection {
    fn open(self, transfer: Transfer, outgoing: Outgoing) -> Js<Request> {
        let request = Request::new()?;
        js::sys::call_method2(request, text!("open"), outgoing.method().get(), outgoing.url().get())
            .map_err(|error| network_error(js::sys::describe(error)))?;
        for header in items::<Header>(outgoing.headers().get().pairs()) {
            js::sys::call_method2(
                request,
                text!("setRequestHeader"),
                header.name().get(),
                header.value().get(),
            )?;
        }
        let include = is(outgoing.init().get().credentials(), text!("include"));
        js::sys::put(request, text!("withCredentials"), include);
        // The browser aborts the request by itself when the user leaves or stops the page.
        let on_error = listener(transfer, |transfer, _| {
            transfer.fail(match transfer.has_headers() {
                true => connection_lost(),
                false => network_error(text!("the connection failed, or CORS blocked the response")),
            });
        });
        js::sys::put(request, text!("onerror"), on_error);
        js::sys::put(request, text!("onabort"), on_error);
        self.request().set(request);
        Ok(request)
    }

    fn text(self) -> Js<Text> {
        js::sys::get(self.request().get(), text!("responseText")).map(Handle::cast)
    }

    fn bytes(self) -> Js<Uint8Array> {
        let buffer = js::sys::member(self.request().get(), text!("response"))?;
        Ok(Uint8Array::view(
            buffer.ok_or_else(|| network_error(text!("the response does not fit in memory")))?.into(),
        ))
    }
}

type Step = fn(Transfer, Connection) -> Js;

/// Runs an event handler unless the transfer has closed, and fails the transfer if the handler fails.
fn step(transfer: Transfer, run: Step) {
    if let Some(connection) = transfer.connection().get() {
        transfer.fail_on_error(run(transfer, connection.cast()));
    }
}

/// The same as `step`, after recording the event's byte count.
fn with_count(transfer: Transfer, event: Value, run: Step) {
    transfer.note_activity();
    if let Some(connection) = transfer.connection().get() {
        connection.cast::<Connection>().loaded().set(event.cast::<ProgressEvent>().loaded());
    }
    step(transfer, run);
}

fn state_changed(transfer: Transfer, connection: Connection) -> Js {
    match connection.request().get().ready_state() {
        sys::HEADERS_RECEIVED => receive_headers(transfer, connection),
        // WebKit fires this at once, but `progress` only every 50 ms.
        sys::LOADING if connection.reader().get().is_some_and(|reader| reader.can_read_without_count()) => {
            read_uncounted(transfer, connection)
        }
        _ => Ok(()),
    }
}

fn receive_headers(transfer: Transfer, connection: Connection) -> Js {
    if transfer.has_headers() {
        return Ok(());
    }
    let (request, headers) = (connection.request().get(), HeaderList::new(Guard::Immutable));
    for line in items::<Text>(request.all_headers().split(text!("\r\n").into())) {
        if let Some(colon) = line.find(text!(":"), 0) {
            headers.append_received(line.slice(0, colon), line.after(colon + 2));
        }
    }
    // A `file:` URL has the status 0.
    let info = ResponseInfo::new(if request.status() == 0.0 { 200.0 } else { request.status() }, headers);
    info.status_text().put(request.status_text());
    info.url().put(request.response_url());
    if request.response_url().is_some_and(url::is_cross_origin) {
        info.kind().set(text!("cors"));
    }
    // This is the last moment at which the response type can change.
    let hints = DecodingHints::of(info, request.is_firefox(), refetch::is_allowed(transfer));
    match hints.uses_array_buffer() {
        true => js::sys::put(request, text!("responseType"), text!("arraybuffer")),
        false => connection.reader().set(TextReader::new(hints)),
    }
    transfer.receive_headers(info);
    Ok(())
}

fn progressed(transfer: Transfer, connection: Connection) -> Js {
    let loaded = connection.loaded().get();
    match connection.reader().get() {
        Some(reader) if connection.throttle().get().is_due(loaded, reader.needs_next_count()) => {
            read_text(transfer, connection, loaded)?;
            if !reader.counts_decoded_bytes() {
                return Ok(());
            }
        }
        _ => {}
    }
    transfer.downloaded(loaded);
    Ok(())
}

/// Reads the text outside a progress event, when there is no byte count that matches it.
fn read_uncounted(transfer: Transfer, connection: Connection) -> Js {
    read_text(transfer, connection, f64::NAN)
}

fn read_text(transfer: Transfer, connection: Connection, loaded: f64) -> Js {
    let Some(reader) = connection.reader().get() else { return Ok(()) };
    connection.throttle().get().record_read(connection.loaded().get());
    reader.read(transfer, connection.text()?, loaded, false).map(drop)
}

fn loaded(transfer: Transfer, connection: Connection) -> Js {
    connection.throttle().get().stop();
    let Some(reader) = connection.reader().take() else {
        let bytes = connection.bytes()?;
        transfer.receive_chunk(Kind::Bytes, bytes.into(), bytes.length().into());
        transfer.end();
        return Ok(());
    };
    let text = connection.text()?;
    match reader.read(transfer, text, connection.loaded().get(), true)? {
        Ending::Exact => transfer.end(),
        _ if transfer.is_closed() => {}
        _ if refetch::is_allowed(transfer) => {
            return refetch::send(transfer, connection, text, reader.bytes_delivered());
        }
        Ending::Likely => {
            reader.deliver_raw(transfer, text)?;
            transfer.end();
        }
        Ending::Unknown => return Err(text::bom_error()),
    }
    Ok(())
}

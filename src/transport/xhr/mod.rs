//! `XMLHttpRequest`, whose text grows with each progress event.

mod charset;
mod decoding_hints;
mod options;
mod pace;
mod repeat;
mod sys;
mod text;

use rill_handles::{self as js, *};

use crate::body::buffer::{BodyBuffer, Kind};
use crate::message::guard::Guard;
use crate::message::header_list::{Header, HeaderList};
use crate::message::init::is;
use crate::message::url;
use crate::transfer::{Outgoing, ResponseInfo, Transfer, Transport, connection_lost, network_error};

use charset::Charset;
use decoding_hints::DecodingHints;
use pace::Pace;
use sys::{ProgressEvent, Request};
use text::{Ending, TextReader};

record! {
    struct Link {
        request: Request,
        /// Absent before the head, and where the body is taken whole as an `ArrayBuffer`.
        reader: Option<TextReader>,
        pace: Pace,
        loaded: f64,
    }
}

pub struct Xhr;

impl Transport for Xhr {
    fn check(&self, outgoing: Outgoing) -> Js {
        options::check(outgoing)
    }

    fn send_body(&self, transfer: Transfer, buffer: BodyBuffer) -> Js {
        // XMLHttpRequest rewrites the charset in the type of a string.
        transfer.send_whole(buffer, false)
    }

    fn send(&self, transfer: Transfer, outgoing: Outgoing) -> Js {
        let link = Link::blank();
        link.pace().set(Pace::new(listener(transfer, |transfer, _| step(transfer, read_uncounted))));
        let request = link.open(transfer, outgoing)?;
        js::sys::call_method(
            request,
            text!("overrideMimeType"),
            Charset::for_engine(request.is_firefox()).mime_type(),
        )?;
        let on = |name, handle| js::sys::put(request, name, listener(transfer, handle));
        on(text!("onreadystatechange"), |transfer, _| step(transfer, state_changed));
        on(text!("onprogress"), |transfer, event| with_count(transfer, event, progressed));
        on(text!("onload"), |transfer, event| with_count(transfer, event, loaded));
        // A listener here forces a CORS preflight, so across origins there is none unless the app asked.
        let may_stall = outgoing.stall_timeout().get().is_some();
        if transfer.reports_upload() || (may_stall && !url::is_cross_origin(outgoing.url().get())) {
            let report = listener(transfer, |transfer, event| {
                transfer.uploaded(event.cast::<ProgressEvent>().loaded(), None);
            });
            js::sys::put(request.upload(), text!("onprogress"), report);
        }
        transfer.connection().set(link.into());
        js::sys::call_method(request, text!("send"), outgoing.payload().take()).map(drop)
    }

    fn close(&self, link: Value, finished: bool) {
        let link: Link = link.cast();
        let request = link.request().get();
        link.pace().get().stop();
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

impl Link {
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
        // The browser aborts by itself when the page is left or stopped.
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

type Step = fn(Transfer, Link) -> Js;

fn step(transfer: Transfer, run: Step) {
    if let Some(link) = transfer.connection().get() {
        transfer.fail_on_error(run(transfer, link.cast()));
    }
}

fn with_count(transfer: Transfer, event: Value, run: Step) {
    transfer.note_activity();
    if let Some(link) = transfer.connection().get() {
        link.cast::<Link>().loaded().set(event.cast::<ProgressEvent>().loaded());
    }
    step(transfer, run);
}

fn state_changed(transfer: Transfer, link: Link) -> Js {
    match link.request().get().ready_state() {
        sys::HEADERS_RECEIVED => receive_head(transfer, link),
        // WebKit fires this at once, but `progress` only every 50 ms.
        sys::LOADING if link.reader().get().is_some_and(|reader| reader.is_cheap_and_countless()) => {
            read_uncounted(transfer, link)
        }
        _ => Ok(()),
    }
}

fn receive_head(transfer: Transfer, link: Link) -> Js {
    if transfer.has_headers() {
        return Ok(());
    }
    let (request, headers) = (link.request().get(), HeaderList::new(Guard::Immutable));
    for line in items::<Text>(request.all_headers().split(text!("\r\n").into())) {
        if let Some(colon) = line.find(text!(":"), 0) {
            headers.append_received(line.slice(0, colon), line.after(colon + 2));
        }
    }
    // A `file:` URL has the status 0.
    let head = ResponseInfo::new(if request.status() == 0.0 { 200.0 } else { request.status() }, headers);
    head.status_text().put(request.status_text());
    head.url().put(request.response_url());
    if request.response_url().is_some_and(url::is_cross_origin) {
        head.kind().set(text!("cors"));
    }
    // This is the last moment at which the response type can change.
    let hints = DecodingHints::of(head, request.is_firefox(), repeat::is_allowed(transfer));
    match hints.takes_whole() {
        true => js::sys::put(request, text!("responseType"), text!("arraybuffer")),
        false => link.reader().set(TextReader::new(hints)),
    }
    transfer.receive_headers(head);
    Ok(())
}

fn progressed(transfer: Transfer, link: Link) -> Js {
    let loaded = link.loaded().get();
    match link.reader().get() {
        Some(reader) if link.pace().get().is_due(loaded, reader.needs_next_count()) => {
            read_text(transfer, link, loaded)?;
            if !reader.counts_decoded_bytes() {
                return Ok(());
            }
        }
        _ => {}
    }
    transfer.downloaded(loaded);
    Ok(())
}

fn read_uncounted(transfer: Transfer, link: Link) -> Js {
    read_text(transfer, link, f64::NAN)
}

fn read_text(transfer: Transfer, link: Link, loaded: f64) -> Js {
    let Some(reader) = link.reader().get() else { return Ok(()) };
    link.pace().get().mark_read(link.loaded().get());
    reader.read(transfer, link.text()?, loaded, false).map(drop)
}

fn loaded(transfer: Transfer, link: Link) -> Js {
    link.pace().get().stop();
    let Some(reader) = link.reader().take() else {
        let bytes = link.bytes()?;
        transfer.receive_chunk(Kind::Bytes, bytes.into(), bytes.length().into());
        transfer.end();
        return Ok(());
    };
    let text = link.text()?;
    match reader.read(transfer, text, link.loaded().get(), true)? {
        Ending::Exact => transfer.end(),
        _ if transfer.is_closed() => {}
        _ if repeat::is_allowed(transfer) => {
            return repeat::send(transfer, link, text, reader.bytes_passed());
        }
        Ending::Likely => {
            reader.pass_raw(transfer, text)?;
            transfer.end();
        }
        Ending::Unknown => return Err(text::mark_error()),
    }
    Ok(())
}

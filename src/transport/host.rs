//! The host's own `fetch`, read only as fast as the app reads.

use rill_handles::*;

use crate::body::inbox::{Inbox, Kind};
use crate::body::stream;
use crate::message::guard::Guard;
use crate::message::header_list::{Header, HeaderList};
use crate::platform::{is_browser, platform};
use crate::transfer::{Head, Outgoing, Transfer, Transport, network_error};

handles! {
    struct ReadResult;
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(method, getter)]
    fn value(this: &ReadResult) -> Option<Uint8Array>;
}

record! {
    struct Link {
        controller: AbortController,
        reader: Option<Value>,
        on_read: Function,
        on_error: Function,
        busy: bool,
    }
}

pub struct Host;

impl Transport for Host {
    fn follows_standard(&self) -> bool {
        true
    }

    fn send_body(&self, transfer: Transfer, inbox: Inbox) -> Js {
        // Browsers stream an upload only over HTTP/2, if at all, so there it is gathered first.
        if !is_browser() && inbox.streamed().get() {
            return transfer.send_payload(stream::open(inbox)?, None);
        }
        transfer.send_whole(inbox, true)
    }

    fn send(&self, transfer: Transfer, outgoing: Outgoing) -> Js {
        let (link, controller) = (Link::blank(), AbortController::new()?);
        let init: Value = Object::empty().into();
        for options in items::<Value>(outgoing.host_options().get().unwrap_or_else(Array::empty)) {
            sys::assign(init, options)?;
        }
        outgoing.init().get().write_to(init);
        if crate::message::init::is(outgoing.init().get().mode(), text!("navigate")) {
            sys::put(init, text!("mode"), text!("same-origin"));
        }
        sys::put(init, text!("method"), outgoing.method().get());
        sys::put(init, text!("headers"), outgoing.headers().get().pairs());
        sys::put(init, text!("body"), outgoing.payload().take().map(resendable).transpose()?);
        sys::put(init, text!("signal"), controller.signal());
        link.controller().set(controller);
        link.on_read().set(listener(transfer, |transfer, result| transfer.attempt(accept(transfer, result))));
        link.on_error().set(listener(transfer, fail));
        transfer.link().set(link.into());
        // Our hold on the host's body keeps the host from closing the connection of a dropped response.
        sys::abort_when_collected(transfer.into(), controller);
        let input = outgoing.host_input().get().unwrap_or_else(|| outgoing.url().get().into());
        let response = sys::call2(platform().host_fetch(), input, init)?;
        let on_response =
            listener(transfer, |transfer, response| transfer.attempt(respond(transfer, response)));
        sys::after(response, on_response, link.on_error().get());
        Ok(())
    }

    fn close(&self, link: Value, finished: bool) {
        let link: Link = link.cast();
        if finished {
            return;
        }
        // Firefox keeps the connection of a locked body open on an abort alone.
        if let Some(Ok(cancelled)) =
            link.reader().get().map(|reader| sys::call_method0(reader, text!("cancel")))
        {
            sys::ignore(cancelled);
        }
        link.controller().get().abort(UNDEFINED);
    }

    fn has_backpressure(&self) -> bool {
        true
    }

    fn resume(&self, transfer: Transfer) {
        let Some(link) = link_of(transfer).filter(|link| !link.busy().get() && transfer.wants_more()) else {
            return;
        };
        link.busy().set(true);
        match sys::call_method0(link.reader().get(), text!("read")) {
            Ok(read) => sys::after(read, link.on_read().get(), link.on_error().get()),
            Err(error) => fail(transfer, error),
        }
    }
}

/// Node 20 cannot send bytes a second time after a 307, but it can a blob.
fn resendable(payload: Value) -> Js<Value> {
    if is_browser() || !sys::is_bytes(payload) {
        return Ok(payload);
    }
    platform().new_blob(Array::of1(payload), text!(""), None)
}

fn link_of(transfer: Transfer) -> Option<Link> {
    transfer.link().get().map(Handle::cast)
}

/// The host's own `TypeError` goes through as it is, since libraries know its messages.
fn fail(transfer: Transfer, cause: Value) {
    transfer.fail(match sys::get(cause, text!("name")) {
        Ok(name) if name == text!("TypeError").into() => cause,
        _ => error::annotated(network_error(sys::describe(cause)), text!("cause"), cause),
    });
}

fn respond(transfer: Transfer, response: Value) -> Js {
    let Some(link) = link_of(transfer) else { return Ok(()) };
    let text = |name| sys::member(response, name).map(|value| value.map(|value| value.cast::<Text>()));
    let headers = HeaderList::new(Guard::Immutable);
    let received = platform().convert_headers(sys::get(response, text!("headers"))?)?;
    for header in items::<Header>(received.pairs().get()) {
        headers.append_received(header.name().get(), header.value().get());
    }
    let head = Head::new(sys::number_or_nan(sys::get(response, text!("status"))?), headers);
    head.status_text().put(text(text!("statusText"))?);
    head.url().put(text(text!("url"))?);
    head.kind().put(text(text!("type"))?);
    head.redirected().set(sys::get(response, text!("redirected"))?.is_truthy());
    let body = sys::member(response, text!("body"))?;
    link.reader().put(body.map(|body| sys::call_method0(body, text!("getReader"))).transpose()?);
    transfer.head(head);
    if body.is_some() {
        Host.resume(transfer)
    } else {
        transfer.end()
    }
    Ok(())
}

fn accept(transfer: Transfer, result: Value) -> Js {
    let Some(link) = link_of(transfer) else { return Ok(()) };
    let Some(mut chunk) = result.cast::<ReadResult>().value() else {
        transfer.end();
        return Ok(());
    };
    let size = chunk.length();
    // A view on a larger buffer may share it with other data, which our stream would detach.
    if f64::from(size) != sys::number_or_nan(sys::get(chunk.buffer(), text!("byteLength"))?) {
        chunk = sys::copy_bytes(chunk.into())?;
    }
    transfer.piece(Kind::Bytes, chunk.into(), size.into());
    link.busy().set(false);
    Host.resume(transfer);
    Ok(())
}

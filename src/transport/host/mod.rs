//! The transport that calls the host's own `fetch`, and reads its response only as fast as the app does.
//!
//! On React Native that is Expo's `fetch`, which has no backpressure and implements only some of the options.

mod expo;
mod request;
mod response;

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use rill_handles::*;

use crate::body::buffer::stream;
use crate::body::buffer::{BodyBuffer, Kind};
use crate::platform::{NATIVE, is_browser, react_native};
use crate::transfer::{Outgoing, Transfer, Transport, network_error};

handles! {
    struct ReadResult;
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(method, getter, catch)]
    fn value(this: &ReadResult) -> Js<Option<Uint8Array>>;
}

record! {
    struct Connection {
        controller: AbortController,
        reader: Option<Value>,
        on_read: Function,
        on_error: Function,
        busy: bool,
        expo: Option<expo::BodyReader>,
    }
}

static IS_CALLING: AtomicBool = AtomicBool::new(false);

/// Whether we are inside our own call to a host's `fetch`. If so, that `fetch` has called back into ours.
pub fn is_calling() -> bool {
    IS_CALLING.load(Relaxed)
}

pub struct Host;

impl Transport for Host {
    fn check(&self, outgoing: Outgoing) -> Js {
        if NATIVE { outgoing.check_native_options() } else { Ok(()) }
    }

    fn follows_standard(&self) -> bool {
        !NATIVE
    }

    fn send_body(&self, transfer: Transfer, buffer: BodyBuffer) -> Js {
        // Browsers stream an upload only over HTTP/2, if at all, so there it is gathered first.
        if !NATIVE && !is_browser() && buffer.streamed().get() {
            return transfer.send_payload(stream::open(buffer)?, None);
        }
        // Under a test runner nothing can open a `{ uri }`, so the mock gets it as it is.
        match react_native().filter(|native| !native.has_networking()).and_then(|_| buffer.native().get()) {
            Some(native) => transfer.send_payload(native, None),
            None => transfer.send_whole(buffer, true),
        }
    }

    fn send(&self, transfer: Transfer, outgoing: Outgoing) -> Js {
        let (connection, controller) = (Connection::blank(), AbortController::new()?);
        let init = request::init_of(outgoing, controller.signal())?;
        connection.controller().set(controller);
        connection
            .on_read()
            .set(listener(transfer, |transfer, result| transfer.fail_on_error(accept(transfer, result))));
        connection.on_error().set(listener(transfer, fail));
        transfer.connection().set(connection.into());
        // We hold a reader on the host's body, so the host cannot close the connection of an abandoned
        // response itself.
        if !NATIVE {
            sys::abort_when_collected(transfer.into(), controller);
        }
        let input = outgoing.host_input().get().unwrap_or_else(|| outgoing.url().get().into());
        let was_calling = IS_CALLING.load(Relaxed);
        IS_CALLING.store(true, Relaxed);
        let response = sys::call2(outgoing.host_fetch().get(), input, init);
        IS_CALLING.store(was_calling, Relaxed);
        let on_response =
            listener(transfer, |transfer, response| transfer.fail_on_error(respond(transfer, response)));
        sys::after(response?, on_response, connection.on_error().get());
        Ok(())
    }

    fn close(&self, connection: Value, finished: bool) {
        let connection: Connection = connection.cast();
        if NATIVE && let Some(expo_body) = connection.expo().get() {
            expo_body.close();
        }
        if finished {
            return;
        }
        // Do both: to close the connection, Firefox needs the cancel and Expo needs the abort.
        if let Some(Ok(cancelled)) =
            connection.reader().get().map(|reader| sys::call_method0(reader, text!("cancel")))
        {
            sys::ignore(cancelled);
        }
        connection.controller().get().abort(UNDEFINED);
    }

    fn has_backpressure(&self) -> bool {
        !NATIVE
    }

    fn resume(&self, transfer: Transfer) {
        let wanted = NATIVE || transfer.wants_more();
        let Some(connection) =
            connection_of(transfer).filter(|connection| wanted && !connection.busy().get())
        else {
            return;
        };
        let Some(reader) = connection.reader().get() else { return };
        connection.busy().set(true);
        match sys::call_method0(reader, text!("read")) {
            Ok(read) => sys::after(read, connection.on_read().get(), connection.on_error().get()),
            Err(error) => fail(transfer, error),
        }
    }
}

fn connection_of(transfer: Transfer) -> Option<Connection> {
    transfer.connection().get().map(Handle::cast)
}

/// The host's own `TypeError` is passed on unchanged, because libraries match on its messages.
fn fail(transfer: Transfer, cause: Value) {
    transfer.fail(match sys::get(cause, text!("name")) {
        Ok(name) if name == text!("TypeError").into() => cause,
        _ => error::annotated(network_error(sys::describe(cause)), text!("cause"), cause),
    });
}

fn respond(transfer: Transfer, response: Value) -> Js {
    let Some(connection) = connection_of(transfer) else { return Ok(()) };
    let info = response::info_of(response)?;
    if let Some(native) = react_native()
        && let Some(body) = native.expo_body_of(response)?
    {
        let expo_body = expo::BodyReader::new(transfer, body, connection.on_error().get());
        connection.expo().set(expo_body);
        return expo_body.begin(info, native.android());
    }
    let body = sys::get(response, text!("body"))?;
    if body.is_undefined() {
        // A mock or a polyfill, whose responses do not stream.
        let on_bytes = listener(transfer, |transfer, array_buffer| {
            transfer
                .fail_on_error(Uint8Array::try_view(array_buffer).and_then(|bytes| pass(transfer, bytes)));
            transfer.end();
        });
        sys::after(sys::call_method0(response, text!("arrayBuffer"))?, on_bytes, connection.on_error().get());
        transfer.receive_headers(info);
    } else if body.is_null() {
        transfer.receive_headers(info);
        transfer.end();
    } else {
        connection.reader().set(sys::call_method0(body, text!("getReader"))?);
        transfer.receive_headers(info);
        Host.resume(transfer);
    }
    Ok(())
}

fn accept(transfer: Transfer, result: Value) -> Js {
    let Some(connection) = connection_of(transfer) else { return Ok(()) };
    match result.cast::<ReadResult>().value()? {
        Some(chunk) if !sys::is_bytes(chunk.into()) => {
            return Err(type_error("The response of hostFetch must give Uint8Array chunks"));
        }
        Some(chunk) => pass(transfer, chunk)?,
        None => transfer.end(),
    }
    connection.busy().set(false);
    Host.resume(transfer);
    Ok(())
}

fn pass(transfer: Transfer, mut chunk: Uint8Array) -> Js {
    let size = chunk.length();
    // A view on a larger buffer may share it with other data, which our stream would detach.
    if f64::from(size) != sys::number_or_nan(sys::get(chunk.buffer(), text!("byteLength"))?) {
        chunk = sys::copy_bytes(chunk.into())?;
    }
    transfer.receive_chunk(Kind::Bytes, chunk.into(), size.into());
    Ok(())
}

//! The `ReadableStream` over a `BodyBuffer`. `Body` opens it when the app first touches `.body`.
//!
//! Its high-water mark is zero, so a call of `pull` means that a read is pending. Everything that is queued
//! by then is delivered as one chunk.

use rill_handles::*;

use crate::platform::platform;
use crate::platform::utf8;

use super::{BodyBuffer, Kind, Reader, State};
use crate::body::blob;

/// How much of a blob is read for one chunk.
const SLICE: f64 = 256.0 * 1024.0;

handles! {
    pub struct Controller;
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(method, catch)]
    fn enqueue(this: &Controller, chunk: Value) -> Js<()>;
}

pub fn open(buffer: BodyBuffer) -> Js<Value> {
    let start = listener(buffer, |buffer, controller| buffer.controller().set(controller.cast()));
    let cancel = listener(buffer, |buffer, reason| {
        buffer.controller().put(None);
        buffer.abort(reason);
    });
    let stream = platform().new_stream(start, listener(buffer, pull), cancel)?;
    buffer.wake();
    Ok(stream)
}

/// Disconnects a buffer from its stream, which must be unread.
pub fn detach(buffer: BodyBuffer) -> BodyBuffer {
    buffer.controller().put(None);
    buffer
}

fn pull(buffer: BodyBuffer, _: Value) {
    if buffer.reader().get() != Reader::Idle {
        return;
    }
    buffer.reader().set(Reader::Waiting);
    if buffer.state().get() != State::Open || buffer.chunks().get().length() > 0 {
        buffer.wake();
    }
    buffer.demand();
}

pub(super) fn enqueue(buffer: BodyBuffer, kind: Kind, chunk: Value) {
    // Set this first, because the stream may call `pull` again from inside `enqueue`.
    buffer.reader().set(Reader::Idle);
    let Some(controller) = buffer.controller().get() else { return };
    let outcome = match kind {
        Kind::Text => controller.enqueue(utf8::encode(chunk.cast()).into()),
        _ => controller.enqueue(chunk),
    };
    if let Err(error) = outcome {
        buffer.abort(error);
    }
}

/// Answers a pending read, and ends the stream once the buffer is empty and nothing more will come.
pub(super) fn deliver(buffer: BodyBuffer) {
    let Some(controller) = buffer.controller().get() else { return };
    if buffer.reader().get() == Reader::Waiting
        && let Err(error) = next_chunk(buffer)
    {
        buffer.controller().put(None);
        buffer.abort(error);
        sys::call_method(controller, text!("error"), error).ok();
        return;
    }
    let state = buffer.state().get();
    if state == State::Open || buffer.chunks().get().length() > 0 || buffer.controller().take().is_none() {
        return;
    }
    // These calls throw only if the stream has already failed, and then its reader has the error.
    if state == State::Failed {
        sys::call_method(controller, text!("error"), buffer.error().get()).ok();
    } else if sys::call_method0(controller, text!("close")).is_ok()
        && let Ok(Some(request)) = sys::member(controller, text!("byobRequest"))
    {
        sys::call_method(request, text!("respond"), 0.0).ok();
    }
}

fn next_chunk(buffer: BodyBuffer) -> Js {
    let chunks = buffer.chunks().get();
    if chunks.length() == 0 {
        return Ok(());
    }
    if !buffer.has_blob().get() {
        let bytes = buffer.to_bytes(buffer.drain())?;
        enqueue(buffer, Kind::Bytes, bytes.into());
        return Ok(());
    }
    let first = chunks.get(0);
    match Kind::of(first) {
        Kind::Blob => read_slice(buffer, first)?,
        kind => enqueue(buffer, kind, chunks.shift()),
    }
    Ok(())
}

fn read_slice(buffer: BodyBuffer, blob: Value) -> Js {
    let start = buffer.offset().get();
    let end = blob::size_of(blob)?.min(start + SLICE);
    let slice = platform().slice_blob(blob, start, end, text!(""))?;
    let context = Array::of2(buffer, slice);
    let fulfilled = listener(context, |context, array_buffer| {
        let buffer = slice_read(context);
        if let Err(error) = Uint8Array::try_view(array_buffer).and_then(|bytes| take_slice(buffer, bytes)) {
            buffer.abort(error);
        }
    });
    let rejected = listener(context, |context, error| slice_read(context).abort(error));
    sys::after(platform().read_blob(slice, false)?, fulfilled, rejected);
    buffer.reader().set(Reader::Slicing);
    Ok(())
}

fn slice_read(context: Array) -> BodyBuffer {
    blob::close(context.get(1));
    item(context, 0)
}

fn take_slice(buffer: BodyBuffer, bytes: Uint8Array) -> Js {
    let chunks = buffer.chunks().get();
    if chunks.length() == 0 {
        return Ok(());
    }
    buffer.signal().get().map_or(Ok(()), |signal| signal.check())?;
    if bytes.length() == 0 {
        return Err(type_error("The blob gave fewer bytes than its size"));
    }
    if buffer.offset().add(bytes.length().into()) >= blob::size_of(chunks.get(0))? {
        buffer.offset().set(0.0);
        buffer.release(Array::of1(chunks.shift()));
    }
    enqueue(buffer, Kind::Bytes, bytes.into());
    buffer.wake();
    Ok(())
}

//! The `ReadableStream` over an inbox.
//!
//! Its high-water mark is zero, so `pull` means that a read is pending. Whatever has queued up by
//! then goes out as one chunk.

use rill_handles::*;

use crate::platform::platform;
use crate::platform::utf8;

use super::{Inbox, Kind, Reader, State};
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

pub fn open(inbox: Inbox) -> Js<Value> {
    let start = listener(inbox, |inbox, controller| inbox.controller().set(controller.cast()));
    let cancel = listener(inbox, |inbox, reason| {
        inbox.controller().put(None);
        inbox.abort(reason);
    });
    let stream = platform().new_stream(start, listener(inbox, pull), cancel)?;
    inbox.wake();
    Ok(stream)
}

/// Parts an inbox from its stream, which nobody has read.
pub fn detach(inbox: Inbox) -> Inbox {
    inbox.controller().put(None);
    inbox
}

fn pull(inbox: Inbox, _: Value) {
    if inbox.reader().get() != Reader::Idle {
        return;
    }
    inbox.reader().set(Reader::Waiting);
    if inbox.state().get() != State::Open || inbox.pieces().get().length() > 0 {
        inbox.wake();
    }
    inbox.demand();
}

pub(super) fn enqueue(inbox: Inbox, kind: Kind, piece: Value) {
    // First, because the stream may pull again from inside `enqueue`.
    inbox.reader().set(Reader::Idle);
    let Some(controller) = inbox.controller().get() else { return };
    let outcome = match kind {
        Kind::Text => controller.enqueue(utf8::encode(piece.cast()).into()),
        _ => controller.enqueue(piece),
    };
    if let Err(error) = outcome {
        inbox.abort(error);
    }
}

/// Answers a pending read, and ends the stream once the inbox is empty and nothing more will come.
pub(super) fn deliver(inbox: Inbox) {
    let Some(controller) = inbox.controller().get() else { return };
    if inbox.reader().get() == Reader::Waiting
        && let Err(error) = next_chunk(inbox)
    {
        inbox.controller().put(None);
        inbox.abort(error);
        sys::call_method(controller, text!("error"), error).ok();
        return;
    }
    let state = inbox.state().get();
    if state == State::Open || inbox.pieces().get().length() > 0 || inbox.controller().take().is_none() {
        return;
    }
    // Either call throws only where the stream has already failed, and its reader knows.
    if state == State::Failed {
        sys::call_method(controller, text!("error"), inbox.error().get()).ok();
    } else if sys::call_method0(controller, text!("close")).is_ok()
        && let Ok(Some(request)) = sys::member(controller, text!("byobRequest"))
    {
        sys::call_method(request, text!("respond"), 0.0).ok();
    }
}

fn next_chunk(inbox: Inbox) -> Js {
    let pieces = inbox.pieces().get();
    if pieces.length() == 0 {
        return Ok(());
    }
    if !inbox.has_blob().get() {
        let bytes = inbox.to_bytes(inbox.drain())?;
        enqueue(inbox, Kind::Bytes, bytes.into());
        return Ok(());
    }
    let first = pieces.get(0);
    match Kind::of(first) {
        Kind::Blob => read_slice(inbox, first)?,
        kind => enqueue(inbox, kind, pieces.shift()),
    }
    Ok(())
}

fn read_slice(inbox: Inbox, blob: Value) -> Js {
    let start = inbox.offset().get();
    let end = blob::size_of(blob)?.min(start + SLICE);
    let slice = platform().slice_blob(blob, start, end, text!(""))?;
    let context = Array::of2(inbox, slice);
    let fulfilled = listener(context, |context, buffer| {
        let inbox = slice_read(context);
        if let Err(error) = take_slice(inbox, Uint8Array::view(buffer)) {
            inbox.abort(error);
        }
    });
    let rejected = listener(context, |context, error| slice_read(context).abort(error));
    sys::after(platform().read_blob(slice, false)?, fulfilled, rejected);
    inbox.reader().set(Reader::Slicing);
    Ok(())
}

fn slice_read(context: Array) -> Inbox {
    blob::close(context.get(1));
    item(context, 0)
}

fn take_slice(inbox: Inbox, bytes: Uint8Array) -> Js {
    let pieces = inbox.pieces().get();
    if pieces.length() == 0 {
        return Ok(());
    }
    inbox.signal().get().map_or(Ok(()), |signal| signal.check())?;
    if bytes.length() == 0 {
        return Err(type_error("The blob gave fewer bytes than its size"));
    }
    if inbox.offset().add(bytes.length().into()) >= blob::size_of(pieces.get(0))? {
        inbox.offset().set(0.0);
        inbox.release(Array::of1(pieces.shift()));
    }
    enqueue(inbox, Kind::Bytes, bytes.into());
    inbox.wake();
    Ok(())
}

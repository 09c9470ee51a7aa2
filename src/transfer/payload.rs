//! Converts a request body to a form that its transport can send, avoiding a copy where possible. Transports
//! call this from `send_body`.

use rill_handles::*;

use crate::body::blob;
use crate::body::buffer::whole::{self, Format};
use crate::body::buffer::{BodyBuffer, Kind, State};
use crate::platform::{NATIVE, platform, utf8};

use super::Transfer;
use super::progress::Progress;

impl Transfer {
    /// Sends the body as bytes or a blob, once all of it is there. With `takes_text`, also as a string.
    pub fn send_whole(self, buffer: BodyBuffer, takes_text: bool) -> Js {
        self.send_gathered(buffer, takes_text, Format::Bytes)
    }

    /// Like `send_whole`. If the body has to be read first, it is read as `format`.
    pub fn send_gathered(self, buffer: BodyBuffer, takes_text: bool, format: Format) -> Js {
        let typed = self.outgoing().get().headers().get().has(text!("content-type"));
        if let Some(payload) = ready_payload(buffer, typed, typed && takes_text)? {
            return self.send_payload(payload, Some(Kind::of(payload)));
        }
        let fulfilled = listener(self, |transfer, payload| {
            transfer.outgoing().get().owns_payload().set(blob::is_native(payload));
            transfer.fail_on_error(transfer.send_payload(payload, Some(Kind::of(payload))));
        });
        let rejected = listener(self, |transfer, cause| {
            let error = type_error_with("The request body could not be read: %", sys::describe(cause));
            transfer.fail(error::annotated(error, text!("cause"), cause));
        });
        sys::after(whole::read(buffer, format, None).into(), fulfilled, rejected);
        Ok(())
    }

    /// Starts the request with `payload` as its body. `kind` is `None` if the payload's size cannot be known
    /// here.
    pub fn send_payload(self, payload: Value, kind: Option<Kind>) -> Js {
        if self.is_closed() {
            blob::close(payload);
            return Ok(());
        }
        let outgoing = self.outgoing().get();
        let init = outgoing.init().get();
        if let Some(callback) = init.on_upload_progress().get() {
            let progress = Progress::new(callback, init);
            progress.total().put(match kind {
                Some(Kind::Text) => Some(utf8::byte_length(payload.cast())),
                Some(Kind::Bytes) => Some(payload.cast::<Uint8Array>().length().into()),
                Some(Kind::Blob) => Some(blob::size_of(payload)?),
                None => None,
            });
            self.upload_progress().set(progress);
        }
        outgoing.payload().set(payload);
        self.send()
    }
}

/// The body as a string, bytes or a blob, if it is available without waiting. If the request has no
/// `Content-Type` (`typed` is false), the form is one for which no host adds its own.
fn ready_payload(buffer: BodyBuffer, typed: bool, as_text: bool) -> Js<Option<Value>> {
    let chunks = buffer.chunks().get();
    if buffer.state().get() != State::Complete {
        return Ok(None);
    }
    if !buffer.has_blob().get() {
        return Ok(Some(match buffer.single_chunk() {
            Some(chunk) if as_text && chunk.is_string() => chunk,
            None if as_text && chunks.length() == 0 => text!("").into(),
            _ => buffer.to_bytes(chunks)?.into(),
        }));
    }
    // React Native's blobs cannot be joined before they are stored.
    if NATIVE {
        return Ok(None);
    }
    Ok(match buffer.single_chunk() {
        Some(whole) if typed => Some(whole),
        Some(whole) => Some(blob::retype(whole, text!(""))?),
        None => platform().new_blob(chunks, text!(""), None).ok(),
    })
}

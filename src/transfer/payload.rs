//! Gets a request body into a form that its transport can send, without a copy where there is one.

use crate::api::header_list::HeaderList;
use crate::api::platform::{is_browser, platform, react_native};
use crate::api::utf8;
use crate::body::inbox::{self, Inbox, State};
use crate::body::whole::{self, Format};
use crate::body::{blob, stream};
use crate::js::*;
use crate::transport::Kind;

use super::Transfer;
use super::progress::Progress;

pub fn send_body(transfer: Transfer, inbox: Inbox) -> Js {
    let (kind, headers) = (transfer.kind().get(), transfer.outgoing().get().headers().get());
    if kind == Kind::ReactNative
        && let Some(boundary) = inbox.boundary().get()
    {
        mend_form_type(headers, boundary);
    }
    // Browsers stream an upload only over HTTP/2, if at all, so there it is gathered first.
    if kind == Kind::Host && !is_browser() && inbox.streamed().get() {
        return send(transfer, stream::open(inbox)?, None);
    }
    if let Some(native) = inbox.native().get() {
        return send(transfer, native, None);
    }
    let typed = headers.has(text!("content-type"));
    // XMLHttpRequest rewrites the charset in the type of a string.
    if let Some(payload) = ready_payload(inbox, typed, typed && kind != Kind::Xhr)? {
        return send(transfer, payload, Some(inbox::Kind::of(payload)));
    }
    let fulfilled = listener(transfer, |transfer, bytes| {
        transfer.attempt(send(transfer, bytes, Some(inbox::Kind::Bytes)))
    });
    let rejected = listener(transfer, |transfer, cause| {
        let error = type_error_with("The request body could not be read: %", sys::describe(cause));
        transfer.fail(error::annotated(error, text!("cause"), cause));
    });
    sys::after(whole::read(inbox, Format::Bytes, None).into(), fulfilled, rejected);
    Ok(())
}

/// A string, bytes or a blob. Without a `Content-Type`, it is one for which no host invents any.
fn ready_payload(inbox: Inbox, typed: bool, as_text: bool) -> Js<Option<Value>> {
    let pieces = inbox.pieces().get();
    if inbox.state().get() != State::Complete {
        return Ok(None);
    }
    if !inbox.has_blob().get() {
        return Ok(Some(match inbox.single_piece() {
            Some(piece) if as_text && piece.is_string() => piece,
            None if as_text && pieces.length() == 0 => text!("").into(),
            _ => inbox.to_bytes(pieces)?.into(),
        }));
    }
    let whole = match inbox.single_piece() {
        Some(whole) if typed => Some(whole),
        Some(whole) => Some(blob::retype(whole, text!(""))?),
        None => platform().new_blob(pieces, text!(""), None).ok(),
    };
    Ok(whole.filter(|whole| react_native().is_none_or(|native| native.is_native_blob(*whole))))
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

/// `kind` is absent where the payload's size cannot be known here.
fn send(transfer: Transfer, payload: Value, kind: Option<inbox::Kind>) -> Js {
    if transfer.is_closed() {
        return Ok(());
    }
    let outgoing = transfer.outgoing().get();
    let init = outgoing.init().get();
    if let Some(callback) = init.on_upload_progress().get() {
        let progress = Progress::new(callback, init);
        progress.total().put(match kind {
            Some(inbox::Kind::Text) => Some(utf8::byte_length(payload.cast())),
            Some(inbox::Kind::Bytes) => Some(payload.cast::<Uint8Array>().length().into()),
            Some(inbox::Kind::Blob) => Some(blob::size_of(payload)?),
            None => None,
        });
        transfer.upload_progress().set(progress);
    }
    // Node 20 cannot send bytes a second time after a 307, but it can a blob.
    let as_blob = kind == Some(inbox::Kind::Bytes) && transfer.kind().get() == Kind::Host && !is_browser();
    outgoing.payload().set(if as_blob {
        platform().new_blob(Array::of1(payload), text!(""), None)?
    } else {
        payload
    });
    transfer.send()
}

//! What each platform needs of a request's headers and body.

use rill_handles::*;

use crate::body::blob;
use crate::body::inbox::{Inbox, Kind};
use crate::message::header_list::HeaderList;
use crate::platform::{ReactNative, react_native};
use crate::transfer::{Outgoing, Transfer};

use super::charset::Charset;

/// Android sends a header as UTF-8. Apple's networking takes only Latin-1, and mangles the rest.
pub fn check_headers(outgoing: Outgoing) -> Js {
    let apple = react_native().is_some_and(|native| native.apple());
    match apple.then(|| outgoing.headers().get().name_where(pattern!(r"[\u0100-\uffff]"))).flatten() {
        Some(name) => {
            Err(type_error_with("The value of header \"%\" has a character above U+00FF. Encode it", name))
        }
        None => Ok(()),
    }
}

pub fn send_body(transfer: Transfer, inbox: Inbox) -> Js {
    if let Some(native) = inbox.native().get() {
        return transfer.send_payload(native, None);
    }
    let send = listener(Array::of2(transfer, inbox), |context, _| {
        let transfer: Transfer = item(context, 0);
        if !transfer.is_closed() {
            let takes_text = keeps_text(transfer.outgoing().get().headers().get());
            transfer.attempt(transfer.send_whole(item(context, 1), takes_text));
        }
    });
    once_stored(transfer, inbox.pieces().get(), send)
}

/// Android encodes a string by the charset of its type, unless it is told to compress it.
fn keeps_text(headers: HeaderList) -> bool {
    headers.has(text!("content-encoding"))
        || headers.get(text!("content-type")).is_none_or(|kind| Charset::on_android(kind) == Charset::Utf8)
}

/// Calls `next` once the native blobs among `pieces` can be used.
///
/// Apple's store takes a new blob in a later step of its own. Used before that, the blob is left out
/// of another, or crashes a request.
pub fn once_stored(transfer: Transfer, pieces: Array, next: Function) -> Js {
    match react_native().filter(|native| native.apple() && items(pieces).any(blob::is_native)) {
        Some(native) => sys::after(native.when_stored(pieces)?, next, listener(transfer, Transfer::fail)),
        None => sys::invoke(next, UNDEFINED),
    }
    Ok(())
}

/// Android refuses a body with no type. iOS takes a file's from the file.
pub fn offer_type(native: ReactNative, headers: HeaderList, payload: Value) {
    if !native.apple() || Kind::of(payload) != Kind::Blob {
        headers.offer(text!("Content-Type"), text!("application/octet-stream"));
    }
}

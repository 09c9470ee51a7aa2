//! What each platform needs of a request's headers and body.

use rill_handles::*;

use crate::body::blob;
use crate::body::buffer::whole::Format;
use crate::body::buffer::{BodyBuffer, Kind};
use crate::body::outgoing::form_write;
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

/// Android sends a file from the disk. iOS would read it into memory first, and then never answer where it
/// cannot, or crash on an odd one. So there it is opened as a blob, which tells both its faults and its type.
pub fn send_body(transfer: Transfer, buffer: BodyBuffer) -> Js {
    let (native, headers) = (react_native().ok_or(UNDEFINED)?, transfer.outgoing().get().headers().get());
    if let Some(payload) = buffer.native().get().filter(|_| !native.apple()) {
        if buffer.boundary().get().is_some() {
            form_write::mend_type(headers, text!(""));
        }
        buffer.abort(UNDEFINED);
        return transfer.send_payload(payload, None);
    }
    let text = buffer.single_chunk().filter(|piece| piece.is_string());
    let takes_text = if native.apple() {
        text.is_none_or(|text| native.crosses_whole(text.cast()))
    } else {
        keeps_text(headers)
    };
    transfer.send_gathered(buffer, takes_text, Format::Upload)
}

/// Android encodes a string by the charset of its type, unless it is told to compress it.
fn keeps_text(headers: HeaderList) -> bool {
    headers.has(text!("content-encoding"))
        || headers.get(text!("content-type")).is_none_or(|kind| Charset::on_android(kind) == Charset::Utf8)
}

/// Android refuses a body with no type, and iOS would call it a form. The blob of a file has the file's.
pub fn offer_type(native: ReactNative, headers: HeaderList, payload: Value) -> Js {
    let is_blob = native.apple() && Kind::of(payload) == Kind::Blob;
    let own = if is_blob { blob::type_of(payload)? } else { text!("") };
    headers.set_default(text!("Content-Type"), form_write::printable_type(own));
    Ok(())
}

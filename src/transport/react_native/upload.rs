//! Adapts a request's headers and body to what Android and iOS accept. The `react-native` transport calls this before
//! it sends.

use rill_handles::*;

use crate::body::blob;
use crate::body::buffer::whole::Format;
use crate::body::buffer::{BodyBuffer, Kind};
use crate::body::outgoing::form_write;
use crate::message::header_list::HeaderList;
use crate::platform::{ReactNative, react_native};
use crate::transfer::{Outgoing, Transfer};

use super::charset::Charset;

/// Rejects header values outside Latin-1 on Apple's platforms, which would corrupt them. Android sends them as UTF-8.
pub fn check_headers(outgoing: Outgoing) -> Js {
    let apple = react_native().is_some_and(|native| native.apple());
    match apple.then(|| outgoing.headers().get().name_where(pattern!(r"[\u0100-\uffff]"))).flatten() {
        Some(name) => {
            Err(type_error_with("The value of header \"%\" has a character above U+00FF. Encode it", name))
        }
        None => Ok(()),
    }
}

/// Android is given a file's `uri`, and sends it from the disk. iOS never answers if it cannot read such a file, and
/// crashes on some. So there the file is first opened as a blob, which reports any error and gives the file's type.
pub fn send_body(transfer: Transfer, buffer: BodyBuffer) -> Js {
    let (native, headers) = (react_native().ok_or(UNDEFINED)?, transfer.outgoing().get().headers().get());
    if let Some(payload) = buffer.native().get().filter(|_| !native.apple()) {
        if buffer.boundary().get().is_some() {
            form_write::fix_content_type(headers, text!(""));
        }
        buffer.abort(UNDEFINED);
        return transfer.send_payload(payload, None);
    }
    let text = buffer.single_chunk().filter(|chunk| chunk.is_string());
    let takes_text = if native.apple() {
        text.is_none_or(|text| native.crosses_whole(text.cast()))
    } else {
        keeps_text(headers)
    };
    transfer.send_gathered(buffer, takes_text, Format::Upload)
}

/// Whether Android would send a string body as UTF-8. It uses the charset in `Content-Type`, unless it compresses.
fn keeps_text(headers: HeaderList) -> bool {
    headers.has(text!("content-encoding"))
        || headers.get(text!("content-type")).is_none_or(|kind| Charset::on_android(kind) == Charset::Utf8)
}

/// Sets `Content-Type` if it is missing: Android refuses a body without one, and iOS would label it as a form. On iOS,
/// a blob that was opened from a file supplies the file's type.
pub fn set_default_type(native: ReactNative, headers: HeaderList, payload: Value) -> Js {
    let is_blob = native.apple() && Kind::of(payload) == Kind::Blob;
    let own = if is_blob { blob::type_of(payload)? } else { text!("") };
    headers.set_default(text!("Content-Type"), form_write::printable_type(own));
    Ok(())
}

//! Sends a GET a second time, for an `ArrayBuffer`, when a BOM has made the bytes impossible to recover from the text.
//! The `xhr` transport calls this once the first response has ended.

use rill_handles::*;

use crate::body::buffer::Kind;
use crate::transfer::Transfer;

use super::Connection;
use super::text::bom_error;

record! {
    /// The first response, which the second must match.
    struct FirstResponse {
        transfer: Transfer,
        status: f64,
        text: Text,
        /// How many of its bytes the app has already been given.
        delivered: f64,
    }
}

handles! {
    struct TextDecoder;
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(constructor, catch)]
    fn new(label: Text) -> Js<TextDecoder>;
}

pub fn is_allowed(transfer: Transfer) -> bool {
    transfer.outgoing().get().method().get() == text!("GET")
}

pub(super) fn send(transfer: Transfer, connection: Connection, text: Text, delivered: f64) -> Js {
    let first = FirstResponse::blank();
    first.transfer().set(transfer);
    first.status().set(connection.request().get().status());
    first.text().set(text);
    first.delivered().set(delivered);
    let request = connection.open(transfer, transfer.outgoing().get())?;
    sys::put(request, text!("responseType"), text!("arraybuffer"));
    let on_load = listener(first, |first, _| {
        let transfer = first.transfer().get();
        if let Some(connection) = transfer.connection().get() {
            transfer.fail_on_error(receive(transfer, connection.cast(), first));
        }
    });
    sys::put(request, text!("onload"), on_load);
    sys::put(request, text!("onprogress"), listener(transfer, |transfer, _| transfer.note_activity()));
    sys::call_method0(request, text!("send")).map(drop)
}

fn receive(transfer: Transfer, connection: Connection, first: FirstResponse) -> Js {
    let bytes = connection.bytes()?;
    if first.status().get() != connection.request().get().status() || !first.matches(bytes)? {
        return Err(bom_error());
    }
    let rest = sys::copy_bytes(bytes.subarray(first.delivered().get() as u32, bytes.length()).into())?;
    transfer.receive_chunk(Kind::Bytes, rest.into(), rest.length().into());
    transfer.end();
    Ok(())
}

impl FirstResponse {
    /// Whether the browser would have decoded `bytes` to the first response's text, and they start with the bytes that
    /// were already delivered.
    fn matches(self, bytes: Uint8Array) -> Js<bool> {
        let text = self.text().get();
        let label = match bytes.subarray(0, 3).to_vec()[..] {
            [0xEF, 0xBB, 0xBF] => text!("utf-8"),
            // Bytes are delivered early only after a UTF-8 BOM, so the second response must have one too. That text had
            // no U+FFFD, so equal text means equal bytes.
            _ if self.delivered().get() > 0.0 => return Ok(false),
            [0xFF, 0xFE, ..] => text!("utf-16le"),
            [0xFE, 0xFF, ..] => text!("utf-16be"),
            [] | [_] | [_, _] if text.is_empty() => return Ok(true),
            _ => text!("x-user-defined"),
        };
        let decoded = sys::call_method(TextDecoder::new(label)?, text!("decode"), bytes)?;
        // Browsers differ on whether an unfinished last character becomes U+FFFD.
        let trimmed = |text: Text| text.replace(pattern!(r"\ufffd{1,2}$"), text!(""));
        Ok(trimmed(decoded.cast()) == trimmed(text))
    }
}

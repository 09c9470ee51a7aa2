//! Asks again, for an `ArrayBuffer`, where a byte-order mark left the text without the bytes.

use rill_handles::*;

use crate::body::buffer::Kind;
use crate::transfer::Transfer;

use super::Link;
use super::text::mark_error;

record! {
    /// The first reply, which the second must agree with.
    struct First {
        transfer: Transfer,
        status: f64,
        text: Text,
        /// How many of its bytes have gone out.
        passed: f64,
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

pub(super) fn send(transfer: Transfer, link: Link, text: Text, passed: f64) -> Js {
    let first = First::blank();
    first.transfer().set(transfer);
    first.status().set(link.request().get().status());
    first.text().set(text);
    first.passed().set(passed);
    let request = link.open(transfer, transfer.outgoing().get())?;
    sys::put(request, text!("responseType"), text!("arraybuffer"));
    let on_load = listener(first, |first, _| {
        let transfer = first.transfer().get();
        if let Some(link) = transfer.connection().get() {
            transfer.fail_on_error(receive(transfer, link.cast(), first));
        }
    });
    sys::put(request, text!("onload"), on_load);
    sys::put(request, text!("onprogress"), listener(transfer, |transfer, _| transfer.note_activity()));
    sys::call_method0(request, text!("send")).map(drop)
}

fn receive(transfer: Transfer, link: Link, first: First) -> Js {
    let bytes = link.bytes()?;
    if first.status().get() != link.request().get().status() || !first.came_from(bytes)? {
        return Err(mark_error());
    }
    let rest = sys::copy_bytes(bytes.subarray(first.passed().get() as u32, bytes.length()).into())?;
    transfer.receive_chunk(Kind::Bytes, rest.into(), rest.length().into());
    transfer.end();
    Ok(())
}

impl First {
    /// Whether the browser would have made this text of `bytes`, and they begin with all that went out.
    fn came_from(self, bytes: Uint8Array) -> Js<bool> {
        let text = self.text().get();
        let label = match bytes.subarray(0, 3).to_vec()[..] {
            [0xEF, 0xBB, 0xBF] => text!("utf-8"),
            // What went out is that mark and a start of the text with no U+FFFD, which has one spelling in UTF-8.
            _ if self.passed().get() > 0.0 => return Ok(false),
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

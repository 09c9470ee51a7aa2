//! The transport for `data:` URLs on React Native, whose Android networking cannot fetch them. `api/choice.rs` picks
//! it. It follows <https://fetch.spec.whatwg.org/#data-url-processor>.

use rill_handles::*;
use rill_http::mime::Mime;

use crate::body::buffer::{BodyBuffer, Kind};
use crate::message::guard::Guard;
use crate::message::header_list::HeaderList;
use crate::message::media_type::{has_binary_type, has_opaque_type};
use crate::message::url;
use crate::platform::{react_native, utf8};
use crate::transfer::{Outgoing, ResponseInfo, Transfer, Transport, network_error};

pub struct DataUrl;

impl Transport for DataUrl {
    fn check(&self, outgoing: Outgoing) -> Js {
        outgoing.check_native_options()
    }

    fn send_body(&self, transfer: Transfer, _: BodyBuffer) -> Js {
        self.send(transfer, transfer.outgoing().get())
    }

    fn send(&self, transfer: Transfer, outgoing: Outgoing) -> Js {
        let decoded = decode(outgoing.url().get());
        let (kind, bytes) = decoded.ok_or_else(|| network_error(text!("the data: URL is not valid")))?;
        let headers = HeaderList::new(Guard::Immutable);
        headers.append(text!("Content-Type"), kind);
        let info = ResponseInfo::new(200.0, headers);
        info.status_text().set(text!("OK"));
        transfer.receive_headers(info);
        transfer.receive_chunk(Kind::Bytes, bytes.into(), bytes.length().into());
        transfer.end();
        Ok(())
    }

    fn close(&self, _: Value, _: bool) {}
}

/// Whether the URL holds a binary file in strict base64. iOS decodes those correctly, straight into a native blob.
pub fn is_plain_file(address: Text) -> bool {
    let Some(comma) = address.find(text!(","), 0) else { return false };
    let (label, body) = (address.slice(5, comma), address.after(comma + 1));
    pattern!("^data:[^,]*;base64,").test(address)
        && (has_binary_type(label) || has_opaque_type(label))
        && body.length().is_multiple_of(4)
        && !pattern!(r"[^A-Za-z\d+/=]").test(body)
}

fn without(text: Text, pattern: Pattern) -> Text {
    text.replace(pattern, text!(""))
}

/// Returns the media type and the body, or `None` if the URL is not valid.
fn decode(address: Text) -> Option<(Text, Uint8Array)> {
    let input = without(url::without_fragment(address.trim()).after(5), pattern!(r"[\t\n\r]", "g"));
    let comma = input.find(text!(","), 0)?;
    let (label, mut body) = (input.slice(0, comma).trim(), utf8::binary(input.after(comma + 1)));
    if body.find(text!("%"), 0).is_some() {
        // JavaScript's `unescape` does percent-decoding, except that it also decodes `%uXXXX`, so escape those first.
        body = utf8::unescape(body.replace(pattern!("%u", "g"), text!("%25u")));
    }
    let kind = without(label, pattern!("; *base64$", "i"));
    let bytes = if kind == label { sys::to_codes(body) } else { forgiving_base64(body)? };
    let kind = match Mime::parse(&kind.replace(pattern!("^;"), text!("text/plain;")).to_latin1()) {
        Some(mime) => Text::from_latin1(mime.serialized()),
        None => text!("text/plain;charset=US-ASCII"),
    };
    Some((kind, bytes))
}

/// <https://infra.spec.whatwg.org/#forgiving-base64-decode>
fn forgiving_base64(text: Text) -> Option<Uint8Array> {
    let mut text = without(text, pattern!(r"[\t\n\f\r ]", "g"));
    if text.length().is_multiple_of(4) {
        text = without(text, pattern!("==?$"));
    }
    let spare = text.length() % 4;
    if spare == 1 || pattern!(r"[^A-Za-z\d+/]").test(text) {
        return None;
    }
    react_native()?.decode_base64(text.plus(text!("==").slice(0, (4 - spare) % 4))).ok()
}

//! `TextEncoder` and `TextDecoder` for hosts that lack them: <https://encoding.spec.whatwg.org/#api>.
//! Departs from the standard by knowing UTF-8 alone, as the other encodings' tables are large.

use rill_handles::*;

use crate::platform::utf8;

#[wasm_bindgen(js_name = encodeText)]
pub fn encode_text(text: Text) -> Uint8Array {
    utf8::encode(text)
}

/// The whole characters of `text` that fit into `room` bytes, and how many code units they are.
#[wasm_bindgen(js_name = encodePrefix)]
pub fn encode_prefix(text: Text, room: u32) -> Js<Array> {
    let bytes = utf8::encode(text.slice(0, room.saturating_add(1))).subarray(0, room);
    let bytes = bytes.subarray(0, bytes.length() - utf8::unfinished_tail(bytes));
    Ok(Array::of2(bytes, f64::from(utf8::decode(bytes)?.length())))
}

record! {
    pub struct Decoder {
        fatal: bool,
        ignore_mark: bool,
        past_start: bool,
        held: Option<Uint8Array>,
    }
}

#[wasm_bindgen(js_name = newDecoder)]
pub fn new_decoder(label: Text, fatal: bool, ignore_mark: bool) -> Js<Decoder> {
    if !pattern!(r"^\s*(utf-?8|unicode-1-1-utf-8|unicode(11|20)utf8|x-unicode20utf8)\s*$", "i").test(label) {
        return Err(range_error("This TextDecoder knows only UTF-8. For %, install a full polyfill", label));
    }
    let decoder = Decoder::blank();
    decoder.fatal().set(fatal);
    decoder.ignore_mark().set(ignore_mark);
    Ok(decoder)
}

#[wasm_bindgen(js_name = decodeBytes)]
pub fn decode_bytes(decoder: Decoder, input: Uint8Array, stream: bool) -> Js<Text> {
    let bytes = match decoder.held().take() {
        Some(held) => sys::concat_bytes(Array::of2(held, input))?,
        None => input,
    };
    let length = bytes.length();
    let end = if stream { length - utf8::unfinished_tail(bytes) } else { length };
    if end < length {
        decoder.held().set(sys::copy_bytes(bytes.subarray(end, length).into())?);
    }
    let past_start = decoder.past_start().get();
    decoder.past_start().set(stream && (past_start || end > 0));
    let bytes = bytes.subarray(0, end);
    let text = match decoder.fatal().get() {
        true => utf8::decode_exactly(bytes)?.ok_or_else(|| type_error("The data is not valid UTF-8"))?,
        false => utf8::decode(bytes)?,
    };
    Ok(if past_start || decoder.ignore_mark().get() { text } else { utf8::without_mark(text) })
}

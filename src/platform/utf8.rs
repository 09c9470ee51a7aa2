//! Converts between strings and UTF-8 for the other layers, using the host's `TextEncoder` and `TextDecoder`.
//!
//! Older Hermes has neither. There `encodeURIComponent` and its relatives do the work, because they are
//! native code and far faster than a loop over characters.

use rill_handles::*;

use super::{host, platform};

handles! {
    struct Codec;
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(method)]
    fn encode(this: &Codec, text: Text) -> Uint8Array;
    #[wasm_bindgen(method, catch)]
    fn decode(this: &Codec, bytes: Uint8Array) -> Js<Text>;

    fn escape(text: Text) -> Text;
    pub fn unescape(text: Text) -> Text;
    /// The text must be well formed.
    #[wasm_bindgen(js_name = encodeURIComponent)]
    pub fn encode_uri_component(text: Text) -> Text;
    #[wasm_bindgen(catch, js_name = decodeURIComponent)]
    fn decode_uri_component(text: Text) -> Js<Text>;
}

/// How many bytes are decoded at a time without a `TextDecoder`. Escaping triples their size.
const WINDOW: u32 = 16 * 1024;

pub fn is_ascii(text: Text) -> bool {
    // Anchored, so that Hermes does not begin a match at every position.
    pattern!(r"^[\0-\x7f]*$").test(text)
}

/// <https://webidl.spec.whatwg.org/#idl-USVString>
pub fn well_formed(text: Text) -> Text {
    if !pattern!(r"[\ud800-\udfff]").test(text) {
        return text;
    }
    // With the `u` flag a pair is one character, so only lone surrogates match.
    text.replace(pattern!(r"[\ud800-\udfff]", "gu"), sys::from_unit_view(&[0xFFFD]))
}

/// Encodes `text` as UTF-8, and returns a string with one character for each byte.
pub fn binary(text: Text) -> Text {
    if is_ascii(text) { text } else { unescape(encode_uri_component(well_formed(text))) }
}

pub fn encode(text: Text) -> Uint8Array {
    match host().encoder {
        Some(encoder) => encoder.cast::<Codec>().encode(text),
        None => sys::to_codes(binary(text)),
    }
}

/// Returns a chunk equal to `text`, and its size in bytes. If measuring had to encode the text, the chunk is
/// those bytes, so that it is not encoded twice.
pub fn measure(text: Text) -> (Value, f64) {
    if host().encoder.is_none() {
        return (text.into(), binary(text).length().into());
    }
    let bytes = encode(text);
    (bytes.into(), bytes.length().into())
}

pub fn byte_length(text: Text) -> f64 {
    measure(text).1
}

/// Decodes UTF-8, replacing invalid bytes with U+FFFD. A byte-order mark is kept.
pub fn decode(bytes: Uint8Array) -> Js<Text> {
    if let Some(decoder) = platform().decoder() {
        return decoder.cast::<Codec>().decode(bytes);
    }
    let (texts, length, mut start) = (Array::empty(), bytes.length(), 0);
    while start < length {
        let mut end = length.min(start.saturating_add(WINDOW));
        if end < length {
            end -= unfinished_tail(bytes.subarray(start, end));
        }
        texts.push(decode_window(bytes.subarray(start, end))?.into());
        start = end;
    }
    sys::join(texts, text!(""))
}

fn decode_window(bytes: Uint8Array) -> Js<Text> {
    let binary = sys::from_codes(bytes)?;
    if is_ascii(binary) {
        return Ok(binary);
    }
    decode_uri_component(escape(binary)).or_else(|_| {
        let mut units = Vec::new();
        for chunk in bytes.to_vec().utf8_chunks() {
            let replacement = (!chunk.invalid().is_empty()).then_some(0xFFFD);
            chunk.valid().encode_utf16().chain(replacement).for_each(|unit| units.push(unit));
        }
        Ok(sys::from_unit_view(&units))
    })
}

pub fn decode_slice(bytes: &[u8]) -> Js<Text> {
    decode(Uint8Array::from_slice(bytes))
}

/// Decodes UTF-8, or returns `None` if the text would not encode back to the same bytes.
pub fn decode_exactly(bytes: Uint8Array) -> Js<Option<Text>> {
    let text = decode(bytes)?;
    let exact = !pattern!(r"\ufffd").test(text) || binary(text) == sys::from_codes(bytes)?;
    Ok(exact.then_some(text))
}

/// The length of the incomplete character at the end of `bytes`, or 0 if there is none.
pub fn unfinished_tail(bytes: Uint8Array) -> u32 {
    let length = bytes.length();
    for held in 1..=length.min(3) {
        let needed = match bytes.at(length - held) {
            0x80..=0xBF => continue,
            0xC2..=0xDF => 2,
            0xE0..=0xEF => 3,
            0xF0..=0xF4 => 4,
            _ => 0,
        };
        return if held < needed { held } else { 0 };
    }
    0
}

pub fn without_bom(text: Text) -> Text {
    if text.code(0) == 0xFEFF { text.after(1) } else { text }
}

//! The logic of `TextEncoder` and `TextDecoder`, for hosts that lack them: <https://encoding.spec.whatwg.org/#api>. The
//! classes in `js/classes/codec.ts` call these exports.
//!
//! Unlike the standard, it supports only UTF-8, UTF-16 and windows-1252, because the other encodings need large tables.

use rill_handles::record::Tag;
use rill_handles::*;
use rill_http::charset::WINDOWS_1252;

use crate::platform::utf8;

#[wasm_bindgen(js_name = encodeText)]
pub fn encode_text(text: Text) -> Uint8Array {
    utf8::encode(text)
}

/// For `encodeInto`: returns the bytes of the whole characters that fit into `room`, and their length in code units.
#[wasm_bindgen(js_name = encodePrefix)]
pub fn encode_prefix(text: Text, room: u32) -> Js<Array> {
    let bytes = utf8::encode(text.slice(0, room.saturating_add(1))).subarray(0, room);
    let bytes = bytes.subarray(0, bytes.length() - utf8::unfinished_tail(bytes));
    Ok(Array::of2(bytes, f64::from(utf8::decode(bytes)?.length())))
}

handles! {
    struct Uint16Array;
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(constructor)]
    fn new(buffer: Value) -> Uint16Array;
    #[wasm_bindgen(method)]
    fn reverse(this: &Uint16Array) -> Uint16Array;
}

tags! {
    enum Encoding {
        Utf8,
        Utf16Le,
        Utf16Be,
        Windows1252,
    }
}

impl Encoding {
    /// <https://encoding.spec.whatwg.org/#concept-encoding-get>
    fn of(label: Text) -> Option<Self> {
        let label = label.replace(pattern!(r"^[\t\n\f\r ]+|[\t\n\f\r ]+$", "g"), text!(""));
        if pattern!("^(utf-?8|unicode-1-1-utf-8|unicode(11|20)utf8|x-unicode20utf8)$", "i").test(label) {
            Some(Self::Utf8)
        } else if pattern!("^(utf-16(le)?|(cs)?unicode|unicodefeff|(iso-10646-)?ucs-2)$", "i").test(label) {
            Some(Self::Utf16Le)
        } else if pattern!("^(utf-16be|unicodefffe)$", "i").test(label) {
            Some(Self::Utf16Be)
        } else {
            let labels = pattern!(
                "^((us-)?ascii|ansi_x3\\.4-1968|(windows-|(x-)?cp)1252|(cp|ibm)819|l1|(csiso)?latin1|\
                iso-ir-100|iso[-_]?8859-1|iso88591|iso_8859-1:1987)$",
                "i"
            );
            labels.test(label).then_some(Self::Windows1252)
        }
    }

    fn name(self) -> Text {
        match self {
            Self::Utf8 => text!("utf-8"),
            Self::Utf16Le => text!("utf-16le"),
            Self::Utf16Be => text!("utf-16be"),
            Self::Windows1252 => text!("windows-1252"),
        }
    }

    /// How many bytes at the end belong to an incomplete character.
    fn unfinished_tail(self, bytes: Uint8Array) -> u32 {
        let length = bytes.length();
        match self {
            Self::Windows1252 => 0,
            Self::Utf8 => utf8::unfinished_tail(bytes),
            _ => {
                let odd = length % 2;
                let high_byte = odd + if self == Self::Utf16Be { 2 } else { 1 };
                let ends_in_lead = length > 1 && bytes.at(length - high_byte) & 0xFC == 0xD8;
                odd + if ends_in_lead { 2 } else { 0 }
            }
        }
    }

    /// Returns `None` if `fatal` is set and the bytes are not valid.
    fn decode(self, bytes: Uint8Array, fatal: bool) -> Js<Option<Text>> {
        match self {
            Self::Utf8 if fatal => utf8::decode_exactly(bytes),
            Self::Utf8 => utf8::decode(bytes).map(Some),
            Self::Windows1252 => decode_windows_1252(bytes).map(Some),
            _ => {
                let units = utf16_units(bytes, self == Self::Utf16Be)?;
                let text = utf8::well_formed(units);
                Ok((!fatal || text == units).then_some(text))
            }
        }
    }
}

fn decode_windows_1252(bytes: Uint8Array) -> Js<Text> {
    let mut text = sys::from_codes(bytes)?;
    if pattern!(r"[\x80-\x9f]").test(text) {
        for (byte, unit) in (0x80..).zip(&WINDOWS_1252) {
            let parts = text.split(Text::from_latin1(&[byte]).into());
            text = sys::join(parts, sys::from_unit_view(&[*unit]))?;
        }
    }
    Ok(text)
}

/// Reads the code units without validating them. An odd last byte becomes a lone surrogate, so it counts as invalid.
fn utf16_units(bytes: Uint8Array, big_endian: bool) -> Js<Text> {
    let copy = sys::copy_bytes(bytes.subarray(0, bytes.length() & !1).into())?;
    let units = Uint16Array::new(copy.buffer());
    // Every host is little-endian. Reversing the bytes and then the units swaps each pair, with no loop.
    if big_endian {
        copy.cast::<Uint16Array>().reverse();
        units.reverse();
    }
    let text = sys::from_codes(units.cast())?;
    let needs_lead = bytes.length() % 2 == 1 && text.code(text.length().wrapping_sub(1)) & 0xFC00 != 0xD800;
    Ok(if needs_lead { text.plus(sys::from_unit_view(&[0xD800])) } else { text })
}

record! {
    pub struct Decoder {
        encoding: Tag<Encoding>,
        fatal: bool,
        ignore_bom: bool,
        past_start: bool,
        /// The start of a character that the next call will complete.
        held: Option<Uint8Array>,
    }
}

/// Returns the decoder's state and the name of its encoding.
#[wasm_bindgen(js_name = newDecoder)]
pub fn new_decoder(label: Text, fatal: bool, ignore_bom: bool) -> Js<Array> {
    let unknown =
        "This TextDecoder knows only UTF-8, UTF-16 and windows-1252. For %, install a full polyfill";
    let encoding = Encoding::of(label).ok_or_else(|| range_error(unknown, label))?;
    let decoder = Decoder::blank();
    decoder.encoding().set(encoding);
    decoder.fatal().set(fatal);
    decoder.ignore_bom().set(ignore_bom);
    Ok(Array::of2(decoder, encoding.name()))
}

#[wasm_bindgen(js_name = decodeBytes)]
pub fn decode_bytes(decoder: Decoder, input: Uint8Array, stream: bool) -> Js<Text> {
    let bytes = match decoder.held().take() {
        Some(held) => sys::concat_bytes(Array::of2(held, input))?,
        None => input,
    };
    let (encoding, length) = (decoder.encoding().get(), bytes.length());
    let end = if stream { length - encoding.unfinished_tail(bytes) } else { length };
    if end < length {
        decoder.held().set(sys::copy_bytes(bytes.subarray(end, length).into())?);
    }
    let past_start = decoder.past_start().get();
    decoder.past_start().set(stream && (past_start || end > 0));
    let text = encoding.decode(bytes.subarray(0, end), decoder.fatal().get())?;
    let text = text.ok_or_else(|| type_error_with("The data is not valid %", encoding.name().upper()))?;
    Ok(if past_start || decoder.ignore_bom().get() { text } else { utf8::without_bom(text) })
}

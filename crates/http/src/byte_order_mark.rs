//! Works out how XMLHttpRequest decoded a body. The `xhr` transport uses this to recover the bytes from the text.
//!
//! The transport asks for a charset with one character for each byte. But if the body starts with a byte-order mark
//! (BOM), the browser drops the BOM and decodes UTF-8 or UTF-16 instead, without saying so. The only evidence is the
//! length of the text compared with the count of bytes. A decoding is accepted only when every other one is ruled out,
//! since more than one can match.

/// Measurements of all the text so far, and the browser's count of the bytes that it came from.
#[derive(Clone, Copy, Debug)]
pub struct Evidence {
    /// The length of the text in UTF-16 code units.
    pub units: f64,
    pub utf8_length: f64,
    /// The single-byte charset can produce every character of the text.
    pub could_be_raw: bool,
    /// The text has U+FFFD, which may stand for one, two or three bytes.
    pub has_replacement: bool,
    /// The `loaded` of the progress event.
    pub loaded: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Decoding {
    /// One character for each byte.
    Raw,
    /// UTF-8, after a BOM of three bytes.
    Utf8,
    /// There is too little evidence, or it is UTF-16, whose byte order cannot be seen in the text.
    Unknown,
}

pub const UTF8_BOM: [u8; 3] = [0xEF, 0xBB, 0xBF];

/// The most bytes of an incomplete character that a decoder holds back. Some browsers drop them at the end of the body,
/// so the same allowance applies there.
const MAX_HELD_BYTES: f64 = 3.0;

pub fn infer(evidence: Evidence) -> Decoding {
    let Evidence { units, utf8_length, could_be_raw, has_replacement, loaded } = evidence;
    if units == 0.0 {
        // Browsers hold back bytes that may be the start of a BOM, and Firefox does not release them at the end.
        return Decoding::Unknown;
    }
    let fits = |least: f64, most: f64| (least..=most + MAX_HELD_BYTES).contains(&loaded);
    let utf8 = fits(3.0 + if has_replacement { units } else { utf8_length }, 3.0 + utf8_length);
    let utf16 = fits(2.0 * units + if has_replacement { 1.0 } else { 2.0 }, 2.0 * units + 2.0);
    match (utf8, utf16) {
        (true, false) => Decoding::Utf8,
        (false, false) if could_be_raw => Decoding::Raw,
        _ => Decoding::Unknown,
    }
}

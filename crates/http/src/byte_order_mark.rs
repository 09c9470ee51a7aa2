//! Works out how XMLHttpRequest decoded a body.
//!
//! The charset that we ask for gives one character for each byte, unless the body starts with a byte-order
//! mark. Then the browser drops the mark and decodes UTF-8 or UTF-16, and does not say so. What is
//! left to go by is the text against the count of bytes. That a reading fits proves nothing: every
//! other one must be ruled out.

/// All the text so far, and the bytes that the browser says it came from.
#[derive(Clone, Copy, Debug)]
pub struct Evidence {
    pub units: f64,
    pub utf8_length: f64,
    /// Every character is one that the charset can give.
    pub could_be_raw: bool,
    /// The text has U+FFFD, which may stand for one, two or three bytes.
    pub has_replacement: bool,
    pub loaded: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Decoding {
    /// One character for each byte.
    Raw,
    /// UTF-8, after a mark of three bytes.
    Utf8,
    /// Too little to tell, or UTF-16, whose byte order the text does not show.
    Unknown,
}

pub const UTF8_MARK: [u8; 3] = [0xEF, 0xBB, 0xBF];

/// A decoder holds back so many bytes of a character that is not yet whole. At the end of the body some
/// browsers drop them, so the end is no better evidence than the middle.
const MOST_HELD: f64 = 3.0;

pub fn infer(evidence: Evidence) -> Decoding {
    let Evidence { units, utf8_length, could_be_raw, has_replacement, loaded } = evidence;
    if units == 0.0 {
        // Browsers hold back bytes that may begin a mark, and Firefox never gives them up.
        return Decoding::Unknown;
    }
    let fits = |least: f64, most: f64| (least..=most + MOST_HELD).contains(&loaded);
    let utf8 = fits(3.0 + if has_replacement { units } else { utf8_length }, 3.0 + utf8_length);
    let utf16 = fits(2.0 * units + if has_replacement { 1.0 } else { 2.0 }, 2.0 * units + 2.0);
    match (utf8, utf16) {
        (true, false) => Decoding::Utf8,
        (false, false) if could_be_raw => Decoding::Raw,
        _ => Decoding::Unknown,
    }
}

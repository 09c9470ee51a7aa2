//! Works out how XMLHttpRequest decoded a body.
//!
//! The charset that we ask for gives one character for each byte, unless the body starts with a byte-order
//! mark. Then the browser drops the mark and decodes UTF-8 or UTF-16, and does not say so. What is
//! left to go by is the text against the count of bytes.

/// All the text so far, and the bytes that the browser says it came from.
#[derive(Clone, Copy, Debug)]
pub struct Evidence {
    pub units: f64,
    pub utf8_length: f64,
    /// Every character is one that the charset can give.
    pub could_be_raw: bool,
    pub loaded: f64,
    pub complete: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Decoding {
    /// One character for each byte.
    Raw,
    /// UTF-8, after a mark of three bytes.
    Utf8,
    /// Invalid UTF-8 after a mark, which the browser replaced.
    Damaged,
    /// Too little to tell, or UTF-16, whose byte order the text does not show.
    Unknown,
}

pub const UTF8_MARK: [u8; 3] = [0xEF, 0xBB, 0xBF];

pub fn infer(evidence: Evidence) -> Decoding {
    let Evidence { units, utf8_length, could_be_raw, loaded, complete } = evidence;
    if units == 0.0 && !(complete && loaded == 0.0) {
        // Browsers hold back bytes that may begin a mark, and Firefox never gives them up.
        return Decoding::Unknown;
    }
    // A decoder holds back up to three bytes of a character that is not yet whole.
    let fits = |length: f64, held: f64| (length..=length + held).contains(&loaded);
    let utf8 = fits(3.0 + utf8_length, if complete { 0.0 } else { 3.0 });
    let utf16 = fits(2.0 + 2.0 * units, if complete { 0.0 } else { 3.0 });
    match (utf8, utf16) {
        (true, false) => Decoding::Utf8,
        (_, true) => Decoding::Unknown,
        _ if could_be_raw => Decoding::Raw,
        _ if complete => Decoding::Damaged,
        _ => Decoding::Unknown,
    }
}

//! The single-byte charsets that the `xhr` transport forces on a response, so that `responseText` has one character for
//! each byte. `text.rs` uses this to turn the text back into bytes.

use rill_handles::text::Once;
use rill_handles::*;
use rill_http::charset::WINDOWS_1252;

use crate::platform::utf8;

tags! {
    pub enum Charset {
        /// With this charset, Chromium stores ASCII text in one byte per character and decodes it a third faster.
        Windows1252,
        /// Maps bytes from 0x80 to U+F780 and up, which real text does not contain. The text alone therefore reveals
        /// when a BOM has overridden the charset. Firefox needs that, since its byte counts are not always usable.
        UserDefined,
    }
}

/// Maps each UTF-16 code unit that windows-1252 can produce back to its byte.
fn windows_1252_table() -> Uint8Array {
    static TABLE: Once<Uint8Array> = Once::empty();
    *TABLE.get_or_init(|| {
        let mut table: Vec<u8> = (0..=0x2122).map(|code| code as u8).collect();
        for (byte, code) in (0x80..).zip(WINDOWS_1252) {
            table[usize::from(code)] = byte;
        }
        Uint8Array::from_slice(&table).keep()
    })
}

impl Charset {
    pub fn for_engine(firefox: bool) -> Charset {
        if firefox { Charset::UserDefined } else { Charset::Windows1252 }
    }

    pub fn mime_type(self) -> Text {
        match self {
            Charset::Windows1252 => text!("text/plain; charset=windows-1252"),
            Charset::UserDefined => text!("text/plain; charset=x-user-defined"),
        }
    }

    /// False if `text` has a character that this charset never produces.
    pub fn can_produce(self, text: Text) -> bool {
        match self {
            Charset::Windows1252 => !pattern!(r"[\u0300-\u2012\u2123-\uffff]").test(text),
            Charset::UserDefined => !pattern!(r"[\x80-\uf77f\uf800-\uffff]").test(text),
        }
    }

    pub fn to_bytes(self, text: Text) -> Uint8Array {
        // `TextEncoder` is faster, but gives the right bytes only for ASCII. Try it if the text starts with ASCII.
        if utf8::is_ascii(text.slice(0, 256)) {
            let bytes = utf8::encode(text);
            if bytes.length() == text.length() {
                return bytes;
            }
        }
        match self {
            Charset::Windows1252 => sys::map_codes(text, windows_1252_table()),
            Charset::UserDefined => sys::to_codes(text),
        }
    }
}

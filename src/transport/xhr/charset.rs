//! The charsets that make `responseText` one character for each byte.

use rill_handles::text::Once;
use rill_handles::*;
use rill_http::charset::WINDOWS_1252;

use crate::platform::utf8;

tags! {
    pub enum Charset {
        /// Chromium keeps ASCII in one byte a character with this, and decodes it a third faster.
        Windows1252,
        /// 0x80 and up are U+F780 and up, which real text lacks. So it shows a byte-order mark even
        /// where the count of bytes does not, as in Firefox.
        UserDefined,
    }
}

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

    /// False where `text` cannot have come from this charset.
    pub fn could_give(self, text: Text) -> bool {
        match self {
            Charset::Windows1252 => !pattern!(r"[\u0300-\u2012\u2123-\uffff]").test(text),
            Charset::UserDefined => !pattern!(r"[\x80-\uf77f\uf800-\uffff]").test(text),
        }
    }

    pub fn to_bytes(self, text: Text) -> Uint8Array {
        // `TextEncoder` is right for ASCII alone. The first characters show whether it is worth a try.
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

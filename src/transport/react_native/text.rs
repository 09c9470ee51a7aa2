//! From text that the native side decoded back to bytes. `rill_http::text_loss` has the background.

use rill_handles::record::Tag;
use rill_handles::*;
use rill_http::text_loss::{Piece, shows_loss};

use crate::body::inbox::Kind;
use crate::platform::utf8;
use crate::transfer::{Head, Transfer};

tags! {
    enum Charset {
        Utf8,
        Latin1,
        /// The text goes on as UTF-8, and no count says anything about it.
        Other,
    }
}

record! {
    pub struct TextReader {
        charset: Tag<Charset>,
        /// Whether the platform counts bytes. Android's count does not advance.
        counts: bool,
        empty_pieces: f64,
    }
}

fn not_text() -> Value {
    type_error(
        "The reply was not text in its charset, so React Native lost bytes of it. \
         Turn streaming off for this request with reactNative: { textStreaming: false }",
    )
}

impl TextReader {
    pub fn new(counts: bool) -> Self {
        let reader = Self::blank();
        reader.counts().set(counts);
        reader
    }

    pub fn prepare(self, head: Head) {
        let Some(kind) = head.headers().get().get(text!("content-type")) else { return };
        if pattern!(r#";\s*charset="?(iso[-_]?8859[-_]1|latin-?1|l1)\b"#, "i").test(kind) {
            self.charset().set(Charset::Latin1);
        } else if pattern!(r#";\s*charset="?(?!utf-?8\b|(us-)?ascii\b)\w"#, "i").test(kind) {
            self.charset().set(Charset::Other);
            head.transcoded().set(true);
        }
    }

    /// Passes on a piece. `count` is the platform's count of bytes so far.
    pub fn read(self, transfer: Transfer, text: Text, count: f64) -> Js {
        let (charset, units) = (self.charset().get(), text.length());
        let size = if charset == Charset::Latin1 { units.into() } else { utf8::byte_length(text) };
        if charset != Charset::Other {
            let empty_before = self.empty_pieces().get();
            let uncounted = if self.counts().get() { count - transfer.received().get() - size } else { 0.0 };
            // The usual piece, with nothing amiss, needs no closer look.
            if units == 0 || empty_before > 0.0 || uncounted > 0.0 {
                let starts_with_ascii =
                    (units > 0).then(|| charset == Charset::Latin1 || text.code(0) < 0x80);
                if shows_loss(Piece { starts_with_ascii, empty_before, uncounted }) {
                    return Err(not_text());
                }
                self.empty_pieces().set(if units == 0 { empty_before + 1.0 } else { 0.0 });
            }
        }
        match charset {
            Charset::Latin1 if pattern!(r"[\u0100-\uffff]").test(text) => return Err(not_text()),
            Charset::Latin1 => transfer.piece(Kind::Bytes, sys::to_codes(text).into(), size),
            _ => transfer.piece(Kind::Text, text.into(), size),
        }
        Ok(())
    }

    /// The native side saw the whole body, so what is missing now is what its decoder dropped.
    pub fn check_end(self, transfer: Transfer) -> Js {
        if transfer.is_short() || self.empty_pieces().get() > 0.0 { Err(not_text()) } else { Ok(()) }
    }
}

//! From `responseText` back to the bytes that were sent. `rill_http::byte_order_mark` has the background.

use rill_handles::record::Tag;
use rill_handles::*;
use rill_http::byte_order_mark::{Decoding, Evidence, UTF8_MARK, infer};

use crate::body::inbox::Kind;
use crate::message::init::is;
use crate::message::media_type::has_streaming_type;
use crate::platform::utf8;
use crate::transfer::{Head, Transfer, network_error};

use super::charset::Charset;
use super::pace::SMALL;

tags! {
    enum Mode {
        Undecided,
        Raw,
        Utf8,
        /// Only the bytes themselves can tell. Nothing more goes out.
        Doubtful,
    }
}

tags! {
    /// What the `loaded` of an event counts. Firefox counts bytes before it inflates them.
    enum Count {
        Decoded,
        Compressed,
        /// Firefox, where CORS hides `Content-Encoding`.
        Either,
    }
}

/// What the whole text has turned out to be.
pub enum Ending {
    /// Every byte has gone out.
    Exact,
    /// Probably one character for each byte, though the count would fit a mark.
    Likely,
    Unknown,
}

record! {
    pub struct TextReader {
        mode: Tag<Mode>,
        count: Tag<Count>,
        charset: Tag<Charset>,
        /// The reply may never end, so it must not be held back until it does.
        endless: bool,
        /// The code units that have gone out.
        offset: f64,
        /// Their length in bytes, with the mark.
        passed: f64,
    }
}

pub fn mark_error() -> Value {
    type_error(
        "The response starts with a byte-order mark, which made XMLHttpRequest lose bytes. \
         Use transport: \"host\", or send it without the mark",
    )
}

impl TextReader {
    /// `None` where text would be the wrong way to get this body, and it is better taken whole.
    pub fn for_response(head: Head, firefox: bool) -> Option<Self> {
        let headers = head.headers().get();
        let kind = headers.get(text!("content-type")).unwrap_or_else(|| text!(""));
        let length = headers.get(text!("content-length")).and_then(|length| length.to_count());
        let count = match firefox {
            true if head.is_encoded() => Count::Compressed,
            true if is(head.kind(), text!("cors")) => Count::Either,
            _ => Count::Decoded,
        };
        let is_file = length.is_some() || pattern!("csv|tab-separated|xml", "i").test(kind);
        let too_short_to_tell = length.is_some_and(|length| length <= 4.0);
        let hides_mark = count == Count::Compressed && is_file;
        // In a Firefox worker the request runs on another thread, which has already settled on text.
        let can_switch = !firefox || sys::global(text!("document")).is_some();
        if can_switch && (too_short_to_tell || hides_mark || pattern!(r#"charset="?utf-16"#, "i").test(kind))
        {
            return None;
        }
        let reader = Self::blank();
        reader.count().set(count);
        reader.charset().set(Charset::for_engine(firefox));
        if hides_mark {
            reader.mode().set(Mode::Doubtful);
        }
        reader.endless().set(has_streaming_type(kind));
        Some(reader)
    }

    pub fn counts_decoded_bytes(self) -> bool {
        self.count().get() == Count::Decoded
    }

    /// Whether the text can be read now, with no count of bytes to go with it.
    pub fn is_cheap_and_countless(self) -> bool {
        self.mode().get() == Mode::Raw && self.offset().get() < SMALL
    }

    /// Passes on what is new in `text`.
    pub fn read(self, transfer: Transfer, text: Text, loaded: f64, complete: bool) -> Js<Ending> {
        if f64::from(text.length()) < self.offset().get() || (text.is_empty() && loaded > SMALL) {
            return Err(network_error(text!("the response is too large for XMLHttpRequest")));
        }
        if self.mode().get() == Mode::Undecided {
            self.decide(transfer, text, loaded, complete)?;
        }
        match self.mode().get() {
            Mode::Raw => self.pass_raw(transfer, text)?,
            Mode::Utf8 => self.pass_utf8(transfer, text, loaded)?,
            Mode::Undecided | Mode::Doubtful => {}
        }
        let counted = self.counts_decoded_bytes() || self.mode().get() == Mode::Utf8;
        Ok(match self.mode().get() {
            Mode::Raw | Mode::Utf8 if complete && counted && self.passed().get() < loaded => {
                return Err(mark_error());
            }
            Mode::Raw | Mode::Utf8 => Ending::Exact,
            _ if complete && !counted && !text.is_empty() && self.charset().get().could_give(text) => {
                Ending::Likely
            }
            _ => Ending::Unknown,
        })
    }

    fn decide(self, transfer: Transfer, text: Text, loaded: f64, complete: bool) -> Js {
        let (units, count) = (f64::from(text.length()), self.count().get());
        // No mark leaves as many characters as bytes, which settles nearly every response.
        if count != Count::Compressed && units == loaded && (units > 0.0 || complete) {
            self.mode().set(Mode::Raw);
            return Ok(());
        }
        let could_be_raw = self.charset().get().could_give(text);
        let trusts_text = count == Count::Compressed || (count == Count::Either && self.endless().get());
        if trusts_text && could_be_raw && (units > 0.0 || complete) {
            self.mode().set(Mode::Raw);
            return Ok(());
        }
        match infer(Evidence { units, utf8_length: utf8::byte_length(text), could_be_raw, loaded, complete })
        {
            Decoding::Raw => self.mode().set(Mode::Raw),
            // A count of compressed bytes can fit by chance.
            Decoding::Utf8 if count == Count::Decoded || (count == Count::Either && !could_be_raw) => {
                self.mode().set(Mode::Utf8);
                self.pass(transfer, 0, Uint8Array::from_slice(&UTF8_MARK[..]));
            }
            Decoding::Damaged if count == Count::Decoded => return Err(mark_error()),
            _ => {}
        }
        Ok(())
    }

    pub fn pass_raw(self, transfer: Transfer, text: Text) -> Js {
        let fresh = text.after(self.offset().get() as u32);
        // With a count to go by, a mark cannot have been missed, and the text need not be searched.
        if !self.counts_decoded_bytes() && !self.charset().get().could_give(fresh) {
            return Err(mark_error());
        }
        self.pass(transfer, fresh.length(), self.charset().get().to_bytes(fresh));
        Ok(())
    }

    fn pass_utf8(self, transfer: Transfer, text: Text, loaded: f64) -> Js {
        let fresh = text.after(self.offset().get() as u32);
        let bytes = utf8::encode(fresh);
        if pattern!(r"\ufffd").test(fresh) {
            // U+FFFD has three bytes. It stands for fewer, for itself, or for a broken emoji.
            if self.passed().get() + f64::from(bytes.length()) > loaded {
                return Err(mark_error());
            }
            if !self.endless().get() {
                self.mode().set(Mode::Doubtful);
                return Ok(());
            }
        }
        self.pass(transfer, fresh.length(), bytes);
        Ok(())
    }

    fn pass(self, transfer: Transfer, units: u32, bytes: Uint8Array) {
        let size = bytes.length().into();
        self.offset().add(units.into());
        self.passed().add(size);
        transfer.piece(Kind::Bytes, bytes.into(), size);
    }
}

handles! {
    struct TextDecoder;
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(constructor, catch)]
    fn new(label: Text) -> Js<TextDecoder>;
}

/// Whether the browser would have made `text` of `bytes`: a repeated request got the same body.
pub fn is_source_of(bytes: Uint8Array, text: Text) -> Js<bool> {
    let label = match bytes.subarray(0, 3).to_vec()[..] {
        [0xFF, 0xFE, ..] => text!("utf-16le"),
        [0xFE, 0xFF, ..] => text!("utf-16be"),
        [0xEF, 0xBB, 0xBF] => text!("utf-8"),
        [] | [_] | [_, _] if text.is_empty() => return Ok(true),
        _ => text!("x-user-defined"),
    };
    let decoded = sys::call_method(TextDecoder::new(label)?, text!("decode"), bytes)?;
    // Browsers differ on whether an unfinished last character becomes U+FFFD.
    let trimmed = |text: Text| text.replace(pattern!(r"\ufffd{1,2}$"), text!(""));
    Ok(trimmed(decoded.cast()) == trimmed(text))
}

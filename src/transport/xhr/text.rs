//! From `responseText` back to the bytes that were sent. `rill_http::byte_order_mark` has the background.

use rill_handles::record::Tag;
use rill_handles::*;
use rill_http::byte_order_mark::{Decoding, Evidence, UTF8_MARK, infer};

use crate::body::buffer::Kind;
use crate::platform::utf8;
use crate::transfer::{Transfer, network_error};

use super::charset::Charset;
use super::decoding_hints::{Count, DecodingHints};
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

/// What the whole text has turned out to be.
pub enum Ending {
    /// Every byte has gone out.
    Exact,
    /// Probably one character for each byte, though nothing rules out a mark.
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
        /// WebKit looks for a mark at the start of each packet until one has three bytes. After a
        /// shorter first one, text is raw only as far as a count vouches for it.
        needs_counts: bool,
        /// In a Firefox worker the text can be ahead of the count that comes with it, by any amount. Only
        /// the last count can tell how a marked body was decoded.
        count_lags: bool,
        /// A count has been more than the characters, which no lag explains.
        is_marked: bool,
        /// The code units that have gone out.
        offset: f64,
        /// Their length in bytes, with the mark.
        passed: f64,
    }
}

pub fn mark_error() -> Value {
    type_error(
        "The response has a byte-order mark, which made XMLHttpRequest lose bytes. \
         Use transport: \"host\", or send it without the mark",
    )
}

fn has_replacement(text: Text) -> bool {
    pattern!(r"\ufffd").test(text)
}

impl TextReader {
    pub fn new(hints: DecodingHints) -> Self {
        let reader = Self::blank();
        reader.count().set(hints.count);
        reader.charset().set(Charset::for_engine(hints.firefox));
        reader.endless().set(hints.endless);
        reader.count_lags().set(hints.is_firefox_worker() && hints.count != Count::Compressed);
        if hints.count == Count::Compressed && hints.is_file {
            reader.mode().set(Mode::Doubtful);
        }
        reader
    }

    /// How many bytes have gone out. With any, they are a UTF-8 mark and then text with no U+FFFD, or raw.
    pub fn bytes_passed(self) -> f64 {
        self.passed().get()
    }

    pub fn counts_decoded_bytes(self) -> bool {
        self.count().get() == Count::Decoded
    }

    /// Whether the text can be read now, with no count of bytes to go with it.
    pub fn is_cheap_and_countless(self) -> bool {
        self.mode().get() == Mode::Raw && self.offset().get() < SMALL && !self.needs_counts().get()
    }

    /// Whether nothing can go out until the text has been read with a later count.
    pub fn needs_next_count(self) -> bool {
        self.mode().get() == Mode::Undecided && self.count_lags().get() && !self.is_marked().get()
    }

    /// Passes on what is new in `text`. `loaded` is NaN where the text may have grown since the last count.
    pub fn read(self, transfer: Transfer, text: Text, loaded: f64, complete: bool) -> Js<Ending> {
        if f64::from(text.length()) < self.offset().get() || (text.is_empty() && loaded > SMALL) {
            return Err(network_error(text!("the response is too large for XMLHttpRequest")));
        }
        if self.mode().get() == Mode::Undecided && !loaded.is_nan() {
            self.decide(transfer, text, loaded, complete);
        }
        let loaded = if self.count_lags().get() && !complete { f64::NAN } else { loaded };
        match self.mode().get() {
            Mode::Raw if self.needs_counts().get() && f64::from(text.length()) < loaded => {
                return Err(mark_error());
            }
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
            // A count that may be of compressed bytes is no evidence of a mark.
            _ if complete && !counted && self.charset().get().could_give(text) => Ending::Likely,
            _ => Ending::Unknown,
        })
    }

    fn decide(self, transfer: Transfer, text: Text, loaded: f64, complete: bool) {
        let reading = self.judge(text, loaded, complete);
        if reading == Mode::Utf8 && self.count_lags().get() && !complete {
            return;
        }
        self.mode().set(reading);
        if reading == Mode::Utf8 {
            self.pass(transfer, 0, Uint8Array::from_slice(&UTF8_MARK[..]));
        }
    }

    fn judge(self, text: Text, loaded: f64, complete: bool) -> Mode {
        let (units, count, endless) = (f64::from(text.length()), self.count().get(), self.endless().get());
        if count == Count::Decoded && self.count_lags().get() && !complete {
            let is_marked = self.is_marked().get() || (units > 0.0 && loaded > units);
            self.is_marked().set(is_marked);
            if is_marked || loaded != units || !self.charset().get().could_give(text) {
                return Mode::Undecided;
            }
        }
        // No mark leaves as many characters as bytes, which settles nearly every response.
        let is_even = count != Count::Compressed && units == loaded;
        // With no count to go by, a stream could never begin unless its text were believed.
        let trusts_text = count == Count::Compressed || (count == Count::Either && endless);
        let could_be_raw = (is_even && count == Count::Decoded) || self.charset().get().could_give(text);
        if (is_even || trusts_text) && could_be_raw && (units > 0.0 || complete) {
            self.needs_counts().set(count == Count::Decoded && loaded < 3.0);
            return Mode::Raw;
        }
        let (utf8_length, has_replacement) = (utf8::byte_length(text), has_replacement(text));
        match infer(Evidence { units, utf8_length, could_be_raw, has_replacement, loaded }) {
            Decoding::Raw => Mode::Raw,
            // A count of compressed bytes can fit by chance, which only a stream has to risk.
            Decoding::Utf8 if count == Count::Decoded || (count == Count::Either && endless) => Mode::Utf8,
            _ => Mode::Undecided,
        }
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
        if has_replacement(fresh) {
            // U+FFFD has three bytes. It stands for fewer, for itself, or for a broken emoji, and only a
            // repeat can tell the last two apart.
            if self.endless().get() || self.passed().get() + f64::from(bytes.length()) > loaded {
                return Err(mark_error());
            }
            self.mode().set(Mode::Doubtful);
            return Ok(());
        }
        self.pass(transfer, fresh.length(), bytes);
        Ok(())
    }

    fn pass(self, transfer: Transfer, units: u32, bytes: Uint8Array) {
        let size = bytes.length().into();
        self.offset().add(units.into());
        self.passed().add(size);
        transfer.receive_chunk(Kind::Bytes, bytes.into(), size);
    }
}

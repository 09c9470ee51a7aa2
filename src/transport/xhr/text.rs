//! Turns `responseText` back into the bytes that the server sent. The `xhr` transport calls this as the text grows.
//!
//! Nothing is delivered until it is known how the browser decoded the body. `rill_http::byte_order_mark` explains how
//! the length of the text and the count of bytes show that.

use rill_handles::record::Tag;
use rill_handles::*;
use rill_http::byte_order_mark::{Decoding, Evidence, UTF8_BOM, infer};

use crate::body::buffer::Kind;
use crate::platform::utf8;
use crate::transfer::{Transfer, network_error};

use super::charset::Charset;
use super::decoding_hints::{Count, DecodingHints};
use super::throttle::CHEAP_READ_SIZE;

tags! {
    /// How the browser decoded the body.
    enum Mode {
        Undecided,
        /// With the single-byte charset that was asked for.
        Raw,
        /// As UTF-8, after dropping a BOM.
        Utf8,
        /// The text cannot show the bytes. Nothing more is delivered until `refetch.rs` has fetched them.
        NeedsRefetch,
    }
}

/// The outcome of reading the complete text.
pub enum Ending {
    /// Every byte has been delivered.
    Exact,
    /// There is probably one character for each byte, but a BOM cannot be ruled out.
    Likely,
    Unknown,
}

record! {
    pub struct TextReader {
        mode: Tag<Mode>,
        count: Tag<Count>,
        charset: Tag<Charset>,
        /// The response may never end, so its bytes must not be held back until it does.
        endless: bool,
        /// WebKit looks for a BOM at the start of every packet until it has seen one of at least three bytes. So after
        /// a shorter first packet, each read must be checked against a byte count.
        needs_counts: bool,
        /// In a Firefox worker, the text can be any amount ahead of the event's byte count. Only the final count can
        /// then show how a body with a BOM was decoded.
        count_lags: bool,
        /// A byte count has exceeded the number of characters. A lagging count cannot do that, so there was a BOM.
        has_bom: bool,
        /// How many UTF-16 code units of the text have been delivered.
        offset: f64,
        /// How many bytes have been delivered, including the BOM.
        delivered: f64,
    }
}

pub fn bom_error() -> Value {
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
            reader.mode().set(Mode::NeedsRefetch);
        }
        reader
    }

    /// How many bytes have been delivered. They are either raw bytes, or a UTF-8 BOM and text with no U+FFFD.
    pub fn bytes_delivered(self) -> f64 {
        self.delivered().get()
    }

    pub fn counts_decoded_bytes(self) -> bool {
        self.count().get() == Count::Decoded
    }

    /// Whether reading the text is still cheap, and is safe without a matching byte count.
    pub fn can_read_without_count(self) -> bool {
        self.mode().get() == Mode::Raw && self.offset().get() < CHEAP_READ_SIZE && !self.needs_counts().get()
    }

    /// Whether delivery is waiting for a read with a newer byte count.
    pub fn needs_next_count(self) -> bool {
        self.mode().get() == Mode::Undecided && self.count_lags().get() && !self.has_bom().get()
    }

    /// Delivers the new part of `text`. `loaded` is NaN if the text may have grown since the last byte count.
    pub fn read(self, transfer: Transfer, text: Text, loaded: f64, complete: bool) -> Js<Ending> {
        if f64::from(text.length()) < self.offset().get() || (text.is_empty() && loaded > CHEAP_READ_SIZE) {
            return Err(network_error(text!("the response is too large for XMLHttpRequest")));
        }
        if self.mode().get() == Mode::Undecided && !loaded.is_nan() {
            self.decide(transfer, text, loaded, complete);
        }
        let loaded = if self.count_lags().get() && !complete { f64::NAN } else { loaded };
        match self.mode().get() {
            Mode::Raw if self.needs_counts().get() && f64::from(text.length()) < loaded => {
                return Err(bom_error());
            }
            Mode::Raw => self.deliver_raw(transfer, text)?,
            Mode::Utf8 => self.deliver_utf8(transfer, text, loaded)?,
            Mode::Undecided | Mode::NeedsRefetch => {}
        }
        let counted = self.counts_decoded_bytes() || self.mode().get() == Mode::Utf8;
        Ok(match self.mode().get() {
            Mode::Raw | Mode::Utf8 if complete && counted && self.delivered().get() < loaded => {
                return Err(bom_error());
            }
            Mode::Raw | Mode::Utf8 => Ending::Exact,
            // If the count may be of compressed bytes, a mismatch with the text is no evidence of a BOM.
            _ if complete && !counted && self.charset().get().can_produce(text) => Ending::Likely,
            _ => Ending::Unknown,
        })
    }

    fn decide(self, transfer: Transfer, text: Text, loaded: f64, complete: bool) {
        let mode = self.detect_mode(text, loaded, complete);
        if mode == Mode::Utf8 && self.count_lags().get() && !complete {
            return;
        }
        self.mode().set(mode);
        if mode == Mode::Utf8 {
            self.deliver(transfer, 0, Uint8Array::from_slice(&UTF8_BOM[..]));
        }
    }

    fn detect_mode(self, text: Text, loaded: f64, complete: bool) -> Mode {
        let (units, count, endless) = (f64::from(text.length()), self.count().get(), self.endless().get());
        if count == Count::Decoded && self.count_lags().get() && !complete {
            let has_bom = self.has_bom().get() || (units > 0.0 && loaded > units);
            self.has_bom().set(has_bom);
            if has_bom || loaded != units || !self.charset().get().can_produce(text) {
                return Mode::Undecided;
            }
        }
        // A body with a BOM always decodes to fewer characters than bytes, so this check settles nearly every response.
        let one_unit_per_byte = count != Count::Compressed && units == loaded;
        // Without a usable count, a stream could never start unless its text were trusted.
        let trusts_text = count == Count::Compressed || (count == Count::Either && endless);
        let could_be_raw =
            (one_unit_per_byte && count == Count::Decoded) || self.charset().get().can_produce(text);
        if (one_unit_per_byte || trusts_text) && could_be_raw && (units > 0.0 || complete) {
            self.needs_counts().set(count == Count::Decoded && loaded < 3.0);
            return Mode::Raw;
        }
        let (utf8_length, has_replacement) = (utf8::byte_length(text), has_replacement(text));
        match infer(Evidence { units, utf8_length, could_be_raw, has_replacement, loaded }) {
            Decoding::Raw => Mode::Raw,
            // A count of compressed bytes can match by chance. Take that risk only for a response that may never end.
            Decoding::Utf8 if count == Count::Decoded || (count == Count::Either && endless) => Mode::Utf8,
            _ => Mode::Undecided,
        }
    }

    pub fn deliver_raw(self, transfer: Transfer, text: Text) -> Js {
        let added = text.after(self.offset().get() as u32);
        // A usable count would have revealed a BOM, so the text has to be searched only when there is none.
        if !self.counts_decoded_bytes() && !self.charset().get().can_produce(added) {
            return Err(bom_error());
        }
        self.deliver(transfer, added.length(), self.charset().get().to_bytes(added));
        Ok(())
    }

    fn deliver_utf8(self, transfer: Transfer, text: Text, loaded: f64) -> Js {
        let added = text.after(self.offset().get() as u32);
        let bytes = utf8::encode(added);
        if has_replacement(added) {
            // U+FFFD encodes to three bytes. It may replace fewer invalid bytes, which the count shows. It may also be
            // a real U+FFFD or a truncated emoji, and only a second request can tell those two apart.
            if self.endless().get() || self.delivered().get() + f64::from(bytes.length()) > loaded {
                return Err(bom_error());
            }
            self.mode().set(Mode::NeedsRefetch);
            return Ok(());
        }
        self.deliver(transfer, added.length(), bytes);
        Ok(())
    }

    fn deliver(self, transfer: Transfer, units: u32, bytes: Uint8Array) {
        let size = bytes.length().into();
        self.offset().add(units.into());
        self.delivered().add(size);
        transfer.receive_chunk(Kind::Bytes, bytes.into(), size);
    }
}

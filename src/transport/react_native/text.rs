//! Turns the text of a streamed response, which React Native's native code has decoded, back into bytes. The
//! `react-native` transport calls this with each chunk.
//!
//! The native decoders silently drop invalid bytes, so this also looks for evidence of that and fails the body.
//! `rill_http::text_loss` explains the evidence.

use rill_handles::record::Tag;
use rill_handles::*;
use rill_http::text_loss::shows_loss;

use crate::body::buffer::Kind;
use crate::message::media_type::{has_binary_type, has_opaque_type};
use crate::platform::{EventFastPath, Warning, utf8};
use crate::transfer::{ResponseInfo, Transfer};

use super::bom::{self, BOM_SIZE, BomTracker, warn};
use super::charset::Charset;

tags! {
    /// What the headers offer for checking that no bytes were lost.
    enum Verification {
        None,
        /// There is a `Content-Length`, or the charset is one in which all bytes are valid.
        Full,
        /// Nothing, and the media type is `application/octet-stream`, which may or may not be text.
        Opaque,
        /// Nothing, and the media type is a binary one.
        Binary,
    }
}

record! {
    pub struct TextReader {
        charset: Tag<Charset>,
        verification: Tag<Verification>,
        /// The next chunk must go through `check`, which most chunks skip.
        needs_check: bool,
        /// A `Content-Length` or a progress callback needs exact sizes. Otherwise a character may count as one byte.
        needs_size: bool,
        /// How many empty chunks have just come in a row.
        empty_chunks: f64,
        fast_path: EventFastPath,
        bom_tracker: BomTracker,
    }
}

const ADVICE: &str = "was not text in its charset, so React Native lost bytes of it. \
    Turn streaming off for this request with reactNative: { textStreaming: false }";

fn not_text() -> Value {
    type_error_with("The response %", text!(ADVICE))
}

fn ends_line(text: Text) -> bool {
    text.code(text.length() - 1) == u32::from(b'\n')
}

impl TextReader {
    pub fn new(transfer: Transfer, info: ResponseInfo, android: bool, fast_path: EventFastPath) -> Self {
        let reader = Self::blank();
        reader.fast_path().set(fast_path);
        reader.bom_tracker().set(BomTracker::new());
        let kind = info.headers().get().get(text!("content-type")).unwrap_or_else(|| text!(""));
        let charset = if android { Charset::on_android(kind) } else { Charset::on_apple(kind) };
        info.transcoded().set(matches!(charset, Charset::Other | Charset::Wide));
        let is_empty = info.headers().get().get(text!("content-length")) == Some(text!("0"));
        let verification = match () {
            _ if charset == Charset::Latin1 || is_empty || info.length().is_some() => Verification::Full,
            _ if has_binary_type(kind) => Verification::Binary,
            _ if has_opaque_type(kind) => Verification::Opaque,
            _ => Verification::None,
        };
        reader.charset().set(charset);
        reader.verification().set(verification);
        reader.needs_size().set(verification == Verification::Full || transfer.reports_download());
        reader.needs_check().set(charset != Charset::Utf8 || verification == Verification::Opaque);
        reader
    }

    /// Fails a binary response at once. iOS sends no event for bytes that it cannot decode, so waiting would not help.
    pub fn check_start(self, transfer: Transfer) -> Js {
        if self.verification().get() == Verification::Binary && transfer.expects_body() {
            Err(not_text())
        } else {
            Ok(())
        }
    }

    /// Delivers a chunk. `count` is the platform's count of the bytes so far, if it has one.
    pub fn read(self, transfer: Transfer, text: Text, count: Option<f64>) -> Js {
        let (units, received) = (f64::from(text.length()), transfer.received().get());
        let ahead = count.map(|count| count - received);
        // Measuring text in bytes costs as much as encoding it. Most chunks need neither until the app reads them.
        let can_skip_checks = units > 0.0
            && !self.needs_check().get()
            && ahead.map_or_else(|| !self.needs_size().get(), |ahead| ahead == units);
        if can_skip_checks {
            transfer.receive_chunk(Kind::Text, text.into(), units);
        } else {
            self.read_checked(transfer, text, ahead)?;
        }
        if !self.needs_check().get() && !self.needs_size().get() {
            transfer.attach(self.fast_path().get());
        }
        Ok(())
    }

    fn read_checked(self, transfer: Transfer, text: Text, ahead: Option<f64>) -> Js {
        let (chunk, size) = utf8::measure(text);
        let mut repeated = 0;
        if size == 0.0 || self.needs_check().get() || ahead.is_some_and(|ahead| ahead > size) {
            if self.is_latin1(text, size, ahead)? {
                transfer.receive_chunk(Kind::Bytes, sys::to_codes(text).into(), text.length().into());
                return Ok(());
            }
            repeated = self.check(transfer, text, ahead.map(|ahead| ahead - size))?;
        }
        if repeated == 0 {
            transfer.receive_chunk(Kind::of(chunk), chunk, size);
        } else {
            let rest = sys::copy_bytes(utf8::encode(text).subarray(repeated, size as u32).into())?;
            transfer.receive_chunk(Kind::Bytes, rest.into(), rest.length().into());
        }
        Ok(())
    }

    /// Whether the chunk was decoded as Latin-1. `ahead` is the platform's count of its bytes, which can show that the
    /// platform used UTF-8 after all.
    fn is_latin1(self, text: Text, size: f64, ahead: Option<f64>) -> Js<bool> {
        if self.charset().get() != Charset::Latin1 {
            return Ok(false);
        }
        if ahead.is_some_and(|ahead| ahead > text.length().into() && ahead >= size) {
            self.charset().set(Charset::Utf8);
            return Ok(false);
        }
        if pattern!(r"[\u0100-\uffff]").test(text) { Err(not_text()) } else { Ok(true) }
    }

    /// The previous chunk, as the native side sent it.
    fn previous(self) -> Text {
        self.fast_path()
            .get()
            .previous()
            .filter(|_| self.empty_chunks().get() == 0.0)
            .unwrap_or_else(|| text!(""))
    }

    /// Fails on evidence of lost bytes. Returns how many bytes at the start of the chunk iOS has repeated.
    fn check(self, transfer: Transfer, text: Text, uncounted: Option<f64>) -> Js<u32> {
        let (charset, is_opaque) = (self.charset().get(), self.verification().get() == Verification::Opaque);
        if charset == Charset::Wide {
            return Ok(0);
        }
        // Control characters mean binary data, and without a length there is no way to show that it arrived intact.
        if is_opaque && pattern!(r"[\0-\x08\x0e-\x1a]").test(text) {
            return Err(not_text());
        }
        let (bom_tracker, is_empty) = (self.bom_tracker().get(), text.is_empty());
        let repeated = match uncounted.filter(|_| charset == Charset::Utf8) {
            Some(_) if is_empty => 0,
            Some(uncounted) => {
                bom_tracker.repair(transfer, self.previous(), text, uncounted).ok_or_else(not_text)?
            }
            None => self.check_gap(transfer, text).map(|()| 0)?,
        };
        self.empty_chunks().set(if is_empty { self.empty_chunks().get() + 1.0 } else { 0.0 });
        self.needs_check()
            .set(is_empty || is_opaque || charset != Charset::Utf8 || bom_tracker.is_bom_counted().get());
        Ok(repeated)
    }

    /// Without byte counts, as on Android, empty chunks are the only evidence of loss.
    fn check_gap(self, transfer: Transfer, text: Text) -> Js {
        let empty_before = self.empty_chunks().get();
        if shows_loss((!text.is_empty()).then(|| text.code(0) < 0x80), empty_before) {
            return Err(not_text());
        }
        // Android sends the same events for a packet with half a character as for a line that it dropped, so only warn.
        let is_between_lines = || ends_line(text) && self.fast_path().get().previous().is_none_or(ends_line);
        if empty_before > 0.0 && self.verification().get() != Verification::Full && is_between_lines() {
            warn(transfer, Warning::SuspectGap);
        }
        Ok(())
    }

    pub fn check_end(self, transfer: Transfer, apple: bool) -> Js {
        let mut is_unfinished = self.empty_chunks().get() > 0.0;
        let may_have_lost_bom = apple
            && self.charset().get() == Charset::Utf8
            && !self.bom_tracker().get().is_bom_counted().get();
        // A BOM dropped from the last chunk shows only as three missing bytes. Three invalid bytes at the very end
        // would look the same, hence the warning.
        if may_have_lost_bom
            && transfer.missing_bytes() == BOM_SIZE
            && (!is_unfinished || transfer.received().get() == 0.0)
        {
            bom::restore(transfer, self.previous());
            warn(transfer, Warning::LostBom);
            is_unfinished = false;
        }
        if transfer.missing_bytes() > 0.0 {
            // The server may be the cause too, since HTTP/2 can end a response early with no error.
            let short = "The response ended short of its Content-Length. Either the server sent less, \
                or it had a byte-order mark on iOS, or it %";
            return Err(type_error_with(short, text!(ADVICE)));
        }
        if is_unfinished {
            return Err(not_text());
        }
        // iOS sends no data for a response that it cannot decode. That is the likely reason if an
        // `application/octet-stream` is empty.
        match self.verification().get() {
            _ if !apple || !transfer.expects_body() || transfer.received().get() > 0.0 => {}
            Verification::Opaque => return Err(not_text()),
            Verification::None => warn(transfer, Warning::EmptyText),
            _ => {}
        }
        Ok(())
    }
}

//! From text that the native side decoded back to bytes. `rill_http::text_loss` has the background.

use rill_handles::record::Tag;
use rill_handles::*;
use rill_http::text_loss::shows_loss;

use crate::body::buffer::Kind;
use crate::message::media_type::{has_binary_type, has_opaque_type};
use crate::platform::{EventFastPath, Warning, utf8};
use crate::transfer::{ResponseInfo, Transfer};

use super::bom::{self, MARK_SIZE, Marks, warn};
use super::charset::Charset;

tags! {
    /// What there is to check the text against, apart from the pieces themselves.
    enum Proof {
        None,
        /// A `Content-Length`, or a charset in which all bytes are valid.
        Full,
        /// None, and the type says "bytes".
        Opaque,
        /// None, and the type says that it is not text.
        Binary,
    }
}

record! {
    pub struct TextReader {
        charset: Tag<Charset>,
        proof: Tag<Proof>,
        /// The next piece needs a closer look than the usual one gets.
        is_wary: bool,
        /// A length or a callback depends on the count of bytes. Otherwise a character may count as one.
        needs_size: bool,
        empty_pieces: f64,
        fast_path: EventFastPath,
        marks: Marks,
    }
}

const ADVICE: &str = "was not text in its charset, so React Native lost bytes of it. \
    Turn streaming off for this request with reactNative: { textStreaming: false }";

fn not_text() -> Value {
    type_error_with("The reply %", text!(ADVICE))
}

fn ends_line(text: Text) -> bool {
    text.code(text.length() - 1) == u32::from(b'\n')
}

impl TextReader {
    pub fn new(transfer: Transfer, head: ResponseInfo, android: bool, fast_path: EventFastPath) -> Self {
        let reader = Self::blank();
        reader.fast_path().set(fast_path);
        reader.marks().set(Marks::new());
        let kind = head.headers().get().get(text!("content-type")).unwrap_or_else(|| text!(""));
        let charset = if android { Charset::on_android(kind) } else { Charset::elsewhere(kind) };
        head.transcoded().set(matches!(charset, Charset::Other | Charset::Wide));
        let is_empty = head.headers().get().get(text!("content-length")) == Some(text!("0"));
        let proof = match () {
            _ if charset == Charset::Latin1 || is_empty || head.length().is_some() => Proof::Full,
            _ if has_binary_type(kind) => Proof::Binary,
            _ if has_opaque_type(kind) => Proof::Opaque,
            _ => Proof::None,
        };
        reader.charset().set(charset);
        reader.proof().set(proof);
        reader.needs_size().set(proof == Proof::Full || transfer.reports_download());
        reader.is_wary().set(charset != Charset::Utf8 || proof == Proof::Opaque);
        reader
    }

    /// iOS sends nothing at all for bytes that it cannot decode, so this does not wait for a sign of it.
    pub fn check_start(self, transfer: Transfer) -> Js {
        if self.proof().get() == Proof::Binary && transfer.expects_body() { Err(not_text()) } else { Ok(()) }
    }

    /// Passes on a piece. `count` is the platform's count of bytes so far, where it has one.
    pub fn read(self, transfer: Transfer, text: Text, count: Option<f64>) -> Js {
        let (units, received) = (f64::from(text.length()), transfer.received().get());
        let ahead = count.map(|count| count - received);
        // Measuring text costs as much as encoding it. The usual piece needs neither until it is read.
        let is_usual = units > 0.0
            && !self.is_wary().get()
            && ahead.map_or_else(|| !self.needs_size().get(), |ahead| ahead == units);
        if is_usual {
            transfer.receive_chunk(Kind::Text, text.into(), units);
        } else {
            self.read_closely(transfer, text, ahead)?;
        }
        if !self.is_wary().get() && !self.needs_size().get() {
            transfer.attach(self.fast_path().get());
        }
        Ok(())
    }

    fn read_closely(self, transfer: Transfer, text: Text, ahead: Option<f64>) -> Js {
        let (piece, size) = utf8::measure(text);
        let mut repeated = 0;
        if size == 0.0 || self.is_wary().get() || ahead.is_some_and(|ahead| ahead > size) {
            if self.is_latin1(text, size, ahead)? {
                transfer.receive_chunk(Kind::Bytes, sys::to_codes(text).into(), text.length().into());
                return Ok(());
            }
            repeated = self.check(transfer, text, ahead.map(|ahead| ahead - size))?;
        }
        if repeated == 0 {
            transfer.receive_chunk(Kind::of(piece), piece, size);
        } else {
            let rest = sys::copy_bytes(utf8::encode(text).subarray(repeated, size as u32).into())?;
            transfer.receive_chunk(Kind::Bytes, rest.into(), rest.length().into());
        }
        Ok(())
    }

    /// `ahead` is the platform's count of the bytes in this piece.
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

    /// The last piece, as the native side sent it.
    fn previous(self) -> Text {
        self.fast_path()
            .get()
            .previous()
            .filter(|_| self.empty_pieces().get() == 0.0)
            .unwrap_or_else(|| text!(""))
    }

    /// Returns how many bytes at the start of the piece are a repeat.
    fn check(self, transfer: Transfer, text: Text, uncounted: Option<f64>) -> Js<u32> {
        let (charset, is_opaque) = (self.charset().get(), self.proof().get() == Proof::Opaque);
        if charset == Charset::Wide {
            return Ok(0);
        }
        // Control characters make it binary, and with no length nothing could show that it is whole.
        if is_opaque && pattern!(r"[\0-\x08\x0e-\x1a]").test(text) {
            return Err(not_text());
        }
        let (marks, is_empty) = (self.marks().get(), text.is_empty());
        let repeated = match uncounted.filter(|_| charset == Charset::Utf8) {
            Some(_) if is_empty => 0,
            Some(uncounted) => marks.mend(transfer, self.previous(), text, uncounted).ok_or_else(not_text)?,
            None => self.check_gap(transfer, text).map(|()| 0)?,
        };
        self.empty_pieces().set(if is_empty { self.empty_pieces().get() + 1.0 } else { 0.0 });
        self.is_wary().set(is_empty || is_opaque || charset != Charset::Utf8 || marks.is_settled().get());
        Ok(repeated)
    }

    fn check_gap(self, transfer: Transfer, text: Text) -> Js {
        let empty_before = self.empty_pieces().get();
        if shows_loss((!text.is_empty()).then(|| text.code(0) < 0x80), empty_before) {
            return Err(not_text());
        }
        // Android gives the very same events for a packet of part of a character and for a line that it dropped.
        let is_between_lines = || ends_line(text) && self.fast_path().get().previous().is_none_or(ends_line);
        if empty_before > 0.0 && self.proof().get() != Proof::Full && is_between_lines() {
            warn(transfer, Warning::SuspectGap);
        }
        Ok(())
    }

    pub fn check_end(self, transfer: Transfer, apple: bool) -> Js {
        let mut is_unfinished = self.empty_pieces().get() > 0.0;
        let may_be_marked =
            apple && self.charset().get() == Charset::Utf8 && !self.marks().get().is_settled().get();
        // No piece follows the last to show its mark. Three invalid bytes at the very end would look the same.
        if may_be_marked
            && transfer.missing_bytes() == MARK_SIZE
            && (!is_unfinished || transfer.received().get() == 0.0)
        {
            bom::restore(transfer, self.previous());
            warn(transfer, Warning::LostBom);
            is_unfinished = false;
        }
        if transfer.missing_bytes() > 0.0 {
            // HTTP/2 can end a reply early with no error.
            let short = "The response ended short of its Content-Length. Either the server sent less, \
                or it had a byte-order mark on iOS, or it %";
            return Err(type_error_with(short, text!(ADVICE)));
        }
        if is_unfinished {
            return Err(not_text());
        }
        // iOS sends nothing at all for a reply that it cannot decode, as one that calls itself bytes will be.
        match self.proof().get() {
            _ if !apple || !transfer.expects_body() || transfer.received().get() > 0.0 => {}
            Proof::Opaque => return Err(not_text()),
            Proof::None => warn(transfer, Warning::EmptyText),
            _ => {}
        }
        Ok(())
    }
}

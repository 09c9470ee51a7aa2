//! Where a body lies in the server's file. `rill-fetch/resume` uses this to resume with `Range`, and to check
//! that a later response holds the rest of the same body.

use super::mime::{EVENT_STREAM, is_streaming_type};
use super::range::FileHeaders;
use super::scan::*;
use super::validator::Validators;

/// The status of a response, and the headers that matter for resuming it.
#[derive(Clone, Debug, Default)]
pub struct ResponseInfo {
    pub status: u16,
    pub content_type: Option<String>,
    /// The media type in lower case and without parameters. Empty if there is none.
    pub essence: Vec<u8>,
    pub file: FileHeaders,
    /// CORS applies, so some headers may be hidden, `Content-Encoding` among them.
    pub cross_origin: bool,
    /// React Native decodes this charset when it streams, so that we receive other bytes than were sent.
    pub is_transcoded: bool,
    /// It has `Accept-Ranges: bytes` or `Connection: close`. See [`Span::can_confirm_end`].
    invites_check: bool,
}

/// Splits a `Content-Type`. The full parser in `mime` also validates and serializes parameters, which would
/// add 2 KB to the module. A table test checks that the two agree.
fn essence_and_charset(mut value: &[u8]) -> (Vec<u8>, Option<&[u8]>) {
    let mut essence = Vec::new();
    push_lowercase(&mut essence, trim(take_until(&mut value, b";,")));
    while eat(&mut value, b';') {
        let name = trim(take_until(&mut value, b"=;,"));
        while eat(&mut value, b'=') || eat(&mut value, b'"') {}
        let parameter = trim(take_until(&mut value, b"\";,"));
        if same_ignoring_case(name, b"charset") {
            return (essence, Some(parameter));
        }
        take_until(&mut value, b";");
    }
    (essence, None)
}

impl ResponseInfo {
    /// `header` looks up a response header by its lower-case name.
    pub fn read(
        status: u16,
        header: &dyn Fn(&str) -> Option<String>,
        cross_origin: bool,
        on_react_native: bool,
    ) -> ResponseInfo {
        let content_type = header("content-type");
        let (essence, charset) = essence_and_charset(content_type.as_deref().unwrap_or_default().as_bytes());
        let exact: [&[u8]; 6] = [b"utf-8", b"utf8", b"us-ascii", b"ascii", b"iso-8859-1", b"latin1"];
        let is_transcoded = on_react_native
            && charset.is_some_and(|it| !exact.iter().any(|name| same_ignoring_case(name, it)));
        let has = |name, value| header(name).is_some_and(|given| same_ignoring_case(given.as_bytes(), value));
        ResponseInfo {
            status,
            content_type,
            essence,
            file: FileHeaders::read(header),
            cross_origin,
            is_transcoded,
            invites_check: has("accept-ranges", b"bytes") || has("connection", b"close"),
        }
    }

    pub fn is_ok(&self) -> bool {
        (200..300).contains(&self.status)
    }

    pub fn is_event_stream(&self) -> bool {
        self.essence == EVENT_STREAM
    }

    pub fn has_streaming_type(&self) -> bool {
        is_streaming_type(&self.essence)
    }

    /// Whether this response to a reconnect has the type of the first. A 206 may leave the type out:
    /// <https://httpwg.org/specs/rfc9110.html#status.206>.
    pub fn has_type_of(&self, first: &ResponseInfo) -> bool {
        self.essence == first.essence || (self.status == 206 && self.content_type.is_none())
    }

    /// Whether the headers say how the body ends, so that an empty body is not just a closed connection.
    pub fn is_framed(&self) -> bool {
        self.file.is_chunked || self.file.length.is_some()
    }
}

/// How the bytes that were received compare with the length that the server declared.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Length {
    #[default]
    Unknown,
    Short,
    Reached,
    Exceeded,
}

/// Where the body of a response to a reconnect starts.
#[derive(Debug, PartialEq)]
pub enum Start {
    /// This many bytes before the first one that has not been delivered.
    Overlap(f64),
    /// At the first byte. What was delivered must be compared and skipped.
    Replay,
    /// There is no body, because everything was delivered.
    Complete,
}

/// Why a response to a reconnect is not the rest of the body.
#[derive(Debug, PartialEq)]
pub enum Mismatch {
    Changed,
    Unusable(&'static str),
}

const OTHER_RANGE: Mismatch = Mismatch::Unusable("its Content-Range is not the range that was asked for");
const IGNORES_RANGE: Mismatch = Mismatch::Unusable("the server ignores Range");

#[derive(Debug)]
pub struct Span {
    start: f64,
    /// The offset after the body's last byte.
    end: Option<f64>,
    /// The size of the whole file.
    total: Option<f64>,
    /// The app itself asked for a range.
    is_partial: bool,
    validators: Validators,
    cross_origin: bool,
    may_be_compressed: bool,
    invites_check: bool,
    /// The body includes a response whose place in the file nothing could confirm.
    is_unverified: bool,
}

impl Span {
    /// `None` if offsets in the body are not offsets in the file.
    pub fn of(response: &ResponseInfo) -> Option<Box<Span>> {
        let FileHeaders { length, range, is_compressed, validators, .. } = &response.file;
        let (start, end, total) = match response.status {
            _ if *is_compressed || response.is_transcoded => return None,
            200 | 203 => (0.0, *length, *length),
            206 => range.and_then(|range| range.span.map(|(start, end)| (start, Some(end), range.total)))?,
            _ => return None,
        };
        Some(Box::new(Span {
            start,
            end,
            total,
            is_partial: response.status == 206,
            validators: validators.clone(),
            cross_origin: response.cross_origin,
            may_be_compressed: response.cross_origin,
            invites_check: response.invites_check,
            is_unverified: false,
        }))
    }

    pub fn length(&self, received: f64) -> Length {
        let (Some(end), offset) = (self.end, self.start + received) else { return Length::Unknown };
        // If CORS hides a compression, `Content-Length` can be a little more than the size of the file.
        let slack = if self.may_be_compressed { 64.0 + end / 1000.0 } else { 0.0 };
        match () {
            () if offset + slack < end => Length::Short,
            () if offset == end && !self.cross_origin => Length::Reached,
            () if offset > end && !self.cross_origin && self.is_unverified => Length::Exceeded,
            () => Length::Unknown,
        }
    }

    /// Whether the rest of the body can be requested with `Range`. If more was delivered than the declared
    /// length, the host has decompressed it and the offsets were never the server's.
    pub fn can_resume(&self, delivered: f64) -> bool {
        self.validators.strong().is_some() && self.end.is_none_or(|end| self.start + delivered <= end)
    }

    /// Whether one more range request is worth sending to learn if a body with no length is complete.
    ///
    /// Some hosts report a cut chunked body as complete, Node among them if it has `Connection: close`. Other
    /// responses are checked only if the server advertises ranges, or else it might send the whole file again.
    pub fn can_confirm_end(&self) -> bool {
        self.end.is_none() && self.invites_check && !self.cross_origin && self.validators.strong().is_some()
    }

    /// Calls `set` with the name and value of each header that asks for the rest of the body.
    pub fn range_headers(&self, delivered: f64, set: &mut dyn FnMut(&str, &str)) {
        let last = self.end.filter(|_| self.is_partial).map(|end| decimal(end - 1.0)).unwrap_or_default();
        set("range", &["bytes=", &decimal(self.start + delivered), "-", &last].concat());
        // iOS asks for gzip even with a range.
        set("accept-encoding", "identity");
        // Across origins `If-Range` would need a preflight. The response's validator is compared anyway.
        if let Some(validator) = self.validators.strong().filter(|_| !self.cross_origin) {
            set("if-range", validator);
        }
    }

    /// Checks that a response which should start from the first byte covers the same part of the file.
    pub fn locate_replay(&self, response: &ResponseInfo) -> Result<Start, Mismatch> {
        match response.file.range.and_then(|range| range.span).filter(|_| response.status == 206) {
            Some((start, _)) if start != self.start => Err(OTHER_RANGE),
            None if self.is_partial && response.status != 206 => Err(IGNORES_RANGE),
            _ => Ok(Start::Replay),
        }
    }

    /// Locates a 2xx or 416 response to a request with [`Span::range_headers`].
    pub fn locate_range(&mut self, response: &ResponseInfo, delivered: f64) -> Result<Start, Mismatch> {
        let FileHeaders { length, range, is_compressed, validators, .. } = &response.file;
        let (offset, total) = (self.start + delivered, range.and_then(|range| range.total));
        let has_other_size = self.total.zip(total).is_some_and(|(known, total)| known != total);
        let is_same_file = match self.validators.is_confirmed_by(validators) {
            Some(is_same) => is_same,
            // The app has asked for a range by itself.
            None if self.validators.strong().is_none() => !self.validators.contradicts(validators),
            // A server that honours `If-Range` need not repeat the validator in a 206.
            None => !self.cross_origin && response.status != 200,
        };
        match (response.status, range.and_then(|range| range.span)) {
            _ if *is_compressed => Err(Mismatch::Unusable("it is compressed")),
            _ if !is_same_file || has_other_size => Err(Mismatch::Changed),
            (416, _)
                if total == Some(offset) && !self.cross_origin && self.length(delivered) != Length::Short =>
            {
                Ok(Start::Complete)
            }
            (416, _) => Err(Mismatch::Unusable("its status is 416")),
            (_, Some((start, end))) if start <= offset && (!self.is_partial || Some(end) <= self.end) => {
                // No host can decompress a range that starts in the middle.
                self.may_be_compressed &= start == 0.0;
                self.total = self.total.or(total);
                self.end = self.end.or(total);
                let unknown_size = Mismatch::Unusable("its Content-Range does not give the file's size");
                self.end.map(|_| Start::Overlap(offset - start)).ok_or(unknown_size)
            }
            (_, Some(_)) => Err(OTHER_RANGE),
            (206, None) => Err(Mismatch::Unusable(
                "it has no valid Content-Range. Across origins, list that in Access-Control-Expose-Headers",
            )),
            // It could be the range with the wrong status, unless it is as long as the file.
            (_, None) if self.is_partial || *length != self.total => Err(IGNORES_RANGE),
            (_, None) => Ok(Start::Overlap(offset)),
        }
    }

    /// Locates a response to a request that the app's `reconnect` chose. It should be the rest of the body,
    /// but its headers may show that it is a range, the whole body, or a different file.
    pub fn locate_custom(&mut self, response: &ResponseInfo, delivered: f64) -> Result<Start, Mismatch> {
        let FileHeaders { length, range, is_compressed, validators, .. } = &response.file;
        if range.is_some() || response.status == 416 {
            return self.locate_range(response, delivered);
        }
        let length = length.filter(|_| !is_compressed);
        let rest = self.end.map(|end| end - self.start - delivered);
        let is_whole = response.status != 206
            && (length.is_some() && length == self.total
                || self.validators.is_confirmed_by(validators) == Some(true));
        let is_too_long = !self.may_be_compressed && rest.is_some() && length > rest;
        match () {
            () if length.is_some() && length == rest => Ok(Start::Overlap(0.0)),
            () if is_whole => self.locate_replay(response),
            () if is_too_long || self.validators.contradicts(validators) => Err(Mismatch::Changed),
            () => {
                self.is_unverified = true;
                Ok(Start::Overlap(0.0))
            }
        }
    }
}

/// Formats a whole number. `to_string` would add `core::fmt` to the module.
pub fn decimal(number: f64) -> String {
    let tens = (number / 10.0).floor();
    let mut digits = if tens > 0.0 { decimal(tens) } else { String::new() };
    digits.push(char::from(b'0' + ((number - tens * 10.0) as u8 & 15)));
    digits
}

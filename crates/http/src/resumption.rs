//! When a body can go on with `Range`, and whether a later reply is the rest of it.

use super::mime::Mime;
use super::range::{ContentRange, count, is_compressed};
use super::scan::*;

/// The status and headers of a reply.
#[derive(Clone, Debug, Default)]
pub struct Head {
    pub status: u16,
    pub content_type: Option<String>,
    pub content_length: Option<String>,
    pub is_chunked: bool,
    pub content_range: Option<String>,
    pub content_encoding: Option<String>,
    pub etag: Option<String>,
    pub last_modified: Option<String>,
    /// The milliseconds from `Last-Modified` to `Date`.
    pub age: Option<f64>,
    /// CORS may be hiding `Content-Encoding`.
    pub cross_origin: bool,
}

impl Head {
    fn mime(&self) -> Option<Mime> {
        Mime::extract(self.content_type.as_ref()?.as_bytes())
    }

    /// The media type in lower case with no parameters, or nothing.
    pub fn essence(&self) -> Vec<u8> {
        self.mime().map(|mime| mime.essence().to_vec()).unwrap_or_default()
    }

    pub fn is_event_stream(&self) -> bool {
        self.essence() == b"text/event-stream"
    }

    /// Whether the type is one of text that is meant to be read as it comes.
    pub fn is_made_to_stream(&self) -> bool {
        crate::mime::is_streaming_type(&self.essence())
    }

    /// Whether React Native, when it streams this reply, gives other bytes than were sent.
    pub fn is_transcoded(&self) -> bool {
        let exact: [&[u8]; 6] = [b"utf-8", b"utf8", b"us-ascii", b"ascii", b"iso-8859-1", b"latin1"];
        let charset = self.mime().and_then(|mime| mime.parameter(b"charset"));
        charset.is_some_and(|charset| !exact.iter().any(|name| same_ignoring_case(name, &charset)))
    }

    /// Whether the head says how the body ends, so that an empty body is no mere closed connection.
    pub fn is_framed(&self) -> bool {
        self.is_chunked || self.content_length.is_some()
    }

    fn is_compressed(&self) -> bool {
        self.content_encoding.as_ref().is_some_and(|value| is_compressed(value.as_bytes()))
    }

    fn range(&self) -> Option<ContentRange> {
        ContentRange::parse(self.content_range.as_ref()?.as_bytes())
    }
}

/// <https://httpwg.org/specs/rfc9110.html#weak.and.strong.validators>
#[derive(Debug, PartialEq)]
enum Validator {
    Tag(String),
    Date(String),
}

/// Where a body lies in the file that the server has.
#[derive(Debug, PartialEq)]
pub struct Span {
    start: f64,
    /// The offset after the body's last byte.
    end: Option<f64>,
    total: Option<f64>,
    /// The app itself asked for a range.
    is_part: bool,
    validator: Option<Validator>,
    cross_origin: bool,
    may_be_compressed: bool,
}

#[derive(Debug, PartialEq)]
pub enum Verdict {
    /// The rest of the body, after so many bytes that went out already.
    Rest {
        skip: f64,
    },
    /// Everything had gone out.
    Complete,
    Changed,
    Unusable(&'static str),
}

impl Span {
    /// `None` where the body's offsets are not the server's.
    pub fn of(head: &Head) -> Option<Span> {
        let length = head.content_length.as_ref().and_then(|value| count(value.as_bytes()));
        let (start, end, total) = match head.status {
            _ if head.is_compressed() => return None,
            200 | 203 => (0.0, length, length),
            206 => head
                .range()
                .and_then(|range| range.span.map(|(start, end)| (start, Some(end), range.total)))?,
            _ => return None,
        };
        let validator = match &head.etag {
            Some(tag) => tag.starts_with('"').then(|| Validator::Tag(tag.clone())),
            // A file may change again within the second of its date.
            None => head.last_modified.clone().filter(|_| head.age >= Some(1000.0)).map(Validator::Date),
        };
        Some(Span {
            start,
            end,
            total,
            is_part: head.status == 206,
            validator,
            cross_origin: head.cross_origin,
            may_be_compressed: head.cross_origin,
        })
    }

    /// Whether a body of which so many bytes have come is known to have more.
    pub fn is_short(&self, received: f64) -> bool {
        // A compression that CORS hides may have made the body a little longer than the file.
        let slack = |end| if self.may_be_compressed { 64.0 + end / 1000.0 } else { 0.0 };
        self.end.is_some_and(|end| self.start + received + slack(end) < end)
    }

    /// Whether it is known to have no more.
    pub fn is_complete(&self, received: f64) -> bool {
        !self.cross_origin && self.end == Some(self.start + received)
    }

    /// The headers that ask for what follows `sent` bytes, if there is a strong validator.
    pub fn ask(&self, sent: f64) -> Option<Vec<(String, String)>> {
        let (Validator::Tag(validator) | Validator::Date(validator)) = self.validator.as_ref()?;
        // It has inflated, so the offsets were never the server's.
        if self.end.is_some_and(|end| self.start + sent > end) {
            return None;
        }
        let first = ((self.start + sent) as u64).to_string();
        let last = self.end.filter(|_| self.is_part).map(|end| ((end - 1.0) as u64).to_string());
        let range = ["bytes=", &first, "-", &last.unwrap_or_default()].concat();
        // iOS asks for gzip even with a range.
        let mut headers = vec![("range".into(), range), ("accept-encoding".into(), "identity".into())];
        // Across origins it would need a preflight. The reply's validator is compared anyway.
        if !self.cross_origin {
            headers.push(("if-range".into(), validator.clone()));
        }
        Some(headers)
    }

    /// What a 2xx or a 416 in reply to `ask` is.
    pub fn judge(&mut self, head: &Head, sent: f64) -> Verdict {
        let (offset, range) = (self.start + sent, head.range());
        let total = range.and_then(|range| range.total);
        let is_same = match &self.validator {
            Some(Validator::Tag(tag)) => head.etag.as_ref().map(|other| other == tag),
            Some(Validator::Date(date)) => head.last_modified.as_ref().map(|other| other == date),
            None => None,
        };
        let has_other_size = self.total.zip(total).is_some_and(|(known, total)| known != total);
        // A server that honours `If-Range` need not repeat the validator in a 206.
        let is_vouched_for = is_same.unwrap_or(!self.cross_origin && head.status != 200);
        match (head.status, range.and_then(|range| range.span)) {
            _ if head.is_compressed() => Verdict::Unusable("it is compressed"),
            _ if !is_vouched_for || has_other_size => Verdict::Changed,
            (416, _) if total == Some(offset) && !self.cross_origin && !self.is_short(sent) => {
                Verdict::Complete
            }
            (416, _) => Verdict::Unusable("its status is 416"),
            (_, Some((start, end))) if start <= offset && (!self.is_part || Some(end) <= self.end) => {
                // No host can inflate a range that begins in the middle.
                self.may_be_compressed &= start == 0.0;
                self.total = self.total.or(total);
                self.end = self.end.or(total);
                match self.end {
                    Some(_) => Verdict::Rest { skip: offset - start },
                    None => Verdict::Unusable("its Content-Range does not give the file's size"),
                }
            }
            (_, Some(_)) => Verdict::Unusable("its Content-Range is not the range that was asked for"),
            (206, None) => Verdict::Unusable(
                "it has no valid Content-Range. Across origins, list that in Access-Control-Expose-Headers",
            ),
            // It may be the range with nothing to say so, unless it is as long as the file.
            (_, None) if self.is_part || Span::of(head).is_none_or(|whole| whole.total != self.total) => {
                Verdict::Unusable("the server ignores Range")
            }
            (_, None) => Verdict::Rest { skip: offset },
        }
    }
}

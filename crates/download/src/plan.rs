//! What to do with the reply to one request for a segment.

use rill_http::range::ContentRange;
use rill_retry::is_retryable;

use super::record::Remote;

/// The status and headers of a reply.
#[derive(Clone, Debug, Default)]
pub struct ResponseInfo {
    pub status: u16,
    /// How many bytes the request's `Range` asked for, if it had one.
    pub asked: Option<f64>,
    pub content_range: Option<String>,
    pub content_length: Option<f64>,
    /// The body is compressed, so its ranges and length are not the file's.
    pub encoded: bool,
    /// CORS may be hiding `Content-Encoding`.
    pub cross_origin: bool,
    /// It is HTML, where the download's name says that the file is something else.
    pub unexpected_page: bool,
    pub redirected: bool,
    pub etag: Option<String>,
    pub last_modified: Option<String>,
}

#[derive(Debug, PartialEq)]
pub enum Plan {
    /// The body is the next `length` bytes.
    Append {
        length: f64,
        remote: Remote,
    },
    /// The body is the whole file.
    Replace(Remote),
    /// The body is the whole of another version, which is better asked for in ranges.
    Superseded(Remote),
    /// The file has no bytes.
    Empty,
    /// There may be nothing past what is stored, which `confirms_end` can prove.
    PerhapsComplete,
    /// What is stored belongs to another version of the file.
    Restart,
    /// This server's ranges are of no use.
    AskWhole,
    /// The status says to come back later.
    Retry,
    /// The status is final.
    Refused,
    Invalid(&'static str),
}

impl ResponseInfo {
    fn range(&self) -> Option<ContentRange> {
        ContentRange::parse(self.content_range.as_ref()?.as_bytes())
    }

    fn remote(&self, total: Option<f64>) -> Remote {
        Remote { total, etag: self.etag.clone(), last_modified: self.last_modified.clone() }
    }
}

/// An expired session or a captive portal answers 200 with HTML. Some servers also label every file
/// so, which is why it takes a second sign: a redirect, or nothing in common with the stored bytes.
fn is_page_in_its_place(reply: &ResponseInfo, offset: f64, known: &Remote) -> bool {
    let recognised = (known.etag.is_some() && known.etag == reply.etag)
        || (known.total.is_some() && known.total == reply.content_length);
    let has_known_bytes = offset > 0.0 && (known.etag.is_some() || known.total.is_some());
    reply.unexpected_page && if has_known_bytes { !recognised } else { reply.redirected }
}

/// `offset` bytes of the version `known` are stored.
pub fn plan(reply: &ResponseInfo, offset: f64, known: &Remote) -> Plan {
    let range = reply.range();
    let remote = |total| reply.remote(total);
    let total = range.and_then(|range| range.total);
    let changed = offset > 0.0 && known.contradicts(&remote(total));
    let span = range.and_then(|range| range.span);
    // Some servers honour a range and still say 200.
    let partial = reply.status == 206
        || (reply.status == 200
            && span.is_some_and(|(start, end)| {
                reply.content_length.is_none_or(|length| length == end - start) && total != Some(end - start)
            }));
    match reply.status {
        _ if partial && reply.encoded => Plan::AskWhole,
        _ if partial => match span {
            None if reply.content_range.is_some() => Plan::Invalid("its Content-Range is malformed"),
            None => Plan::Invalid(
                "it has no Content-Range. Across origins, list that in Access-Control-Expose-Headers",
            ),
            Some(_) if changed => Plan::Restart,
            Some((start, _)) if start != offset => {
                Plan::Invalid("its Content-Range is not the range that was asked for")
            }
            Some((start, end)) if offset > 0.0 => {
                Plan::Append { length: end - start, remote: known.merged(remote(total)) }
            }
            Some((start, end)) => Plan::Append { length: end - start, remote: remote(total) },
        },
        200 | 203 if is_page_in_its_place(reply, offset, known) => {
            Plan::Invalid("it is a web page in place of the file, such as a login page")
        }
        // Just the length that was asked for, so it may be the range with nothing to say so.
        200 | 203 if range.is_none() && reply.asked.is_some() && reply.asked == reply.content_length => {
            Plan::AskWhole
        }
        200 | 203 => {
            let length = total.or(reply.content_length.filter(|_| !reply.cross_origin));
            let mut whole = remote(length.filter(|_| !reply.encoded));
            // A 200 for the very version that is stored shows a server that ignores ranges.
            if offset > 0.0 && (known.contradicts(&whole) || known.if_range() != whole.if_range()) {
                return Plan::Superseded(whole);
            }
            // Without a length, a connection that is closed early looks like the end.
            if known.if_range().is_some() && known.if_range() == whole.if_range() {
                whole.total = whole.total.or(known.total);
            }
            Plan::Replace(whole)
        }
        416 if offset == 0.0 && total == Some(0.0) => Plan::Empty,
        416 if offset == 0.0 => Plan::AskWhole,
        // It proves nothing by itself: its size may be that of another version, or of the compressed file.
        416 if known.total.is_none() && total.is_none_or(|total| total == offset) => Plan::PerhapsComplete,
        416 => Plan::Restart,
        status if is_retryable(status) => Plan::Retry,
        _ => Plan::Refused,
    }
}

/// After a 416 at `offset`, the server is asked from the byte before. The stored bytes are the whole file
/// if that byte is all it has, of the same version and not compressed.
pub fn confirms_end(reply: &ResponseInfo, offset: f64, known: &Remote) -> bool {
    let is_last_byte = |range: ContentRange| {
        range.span == Some((offset - 1.0, offset)) && range.total.is_none_or(|total| total == offset)
    };
    matches!(reply.status, 200 | 206)
        && !reply.encoded
        && reply.range().is_some_and(is_last_byte)
        && !known.contradicts(&reply.remote(None))
}

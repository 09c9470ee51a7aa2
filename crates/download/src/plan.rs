//! What to do with the reply to one request for a segment.

use rill_http::range::ContentRange;

use super::record::Remote;

/// The status and headers of a reply.
#[derive(Clone, Debug, Default)]
pub struct Reply {
    pub status: u16,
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
    /// There is nothing past what is stored.
    Complete,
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

/// An expired session or a captive portal answers 200 with HTML. Some servers also label every file
/// so, which is why it takes a second sign: a redirect, or nothing in common with the stored bytes.
fn is_page_in_its_place(reply: &Reply, offset: f64, known: &Remote) -> bool {
    let recognised = (known.etag.is_some() && known.etag == reply.etag)
        || (known.total.is_some() && known.total == reply.content_length);
    let has_known_bytes = offset > 0.0 && (known.etag.is_some() || known.total.is_some());
    reply.unexpected_page && if has_known_bytes { !recognised } else { reply.redirected }
}

/// `offset` bytes of the version `known` are stored.
pub fn plan(reply: &Reply, offset: f64, known: &Remote) -> Plan {
    let range = reply.content_range.as_ref().and_then(|value| ContentRange::parse(value.as_bytes()));
    let remote =
        |total| Remote { total, etag: reply.etag.clone(), last_modified: reply.last_modified.clone() };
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
        200 | 203 => {
            let whole = remote(reply.content_length.filter(|_| !reply.encoded && !reply.cross_origin));
            // A 200 for the very version that is stored shows a server that ignores ranges.
            match offset > 0.0 && (known.contradicts(&whole) || known.if_range() != whole.if_range()) {
                true => Plan::Superseded(whole),
                false => Plan::Replace(whole),
            }
        }
        // The validators of a 416 may be those of its error page.
        416 if total == Some(offset) && known.total.is_none_or(|known| offset == 0.0 || known == offset) => {
            Plan::Complete
        }
        416 if offset == 0.0 => Plan::AskWhole,
        416 if total.is_none() && known.total.is_none() => Plan::Complete,
        416 => Plan::Restart,
        408 | 429 | 500..=599 => Plan::Retry,
        _ => Plan::Refused,
    }
}

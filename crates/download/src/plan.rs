//! Decides from a response's status and headers what to do with its body. `segment` carries that out.

use rill_http::range::FileHeaders;
use rill_retry::is_retryable;

use super::record::Remote;

/// A response's status and headers, and what was asked for.
#[derive(Clone, Debug, Default)]
pub struct ResponseInfo {
    pub status: u16,
    pub headers: FileHeaders,
    /// The length of the request's `Range`, if it had one.
    pub requested_length: Option<f64>,
    /// There is a `Content-Range`, valid or not.
    pub has_content_range: bool,
    /// CORS may be hiding `Content-Encoding`.
    pub cross_origin: bool,
    /// The type is HTML, though the download's name suggests something else.
    pub is_unexpected_page: bool,
    pub redirected: bool,
}

#[derive(Debug, PartialEq)]
pub enum Plan {
    /// The body is the bytes from `start` to `end`. Any of them that are already stored are skipped.
    Append { start: f64, end: f64, remote: Remote },
    /// The body is the whole file.
    Replace(Remote),
    /// The body is the whole of another version, which is better requested in ranges.
    Superseded(Remote),
    /// The file has no bytes.
    Empty,
    /// There may be nothing after the stored bytes, which [`judge_end`] can prove.
    PerhapsComplete,
    /// The stored bytes belong to another version of the file.
    Restart,
    /// This server's ranges cannot be used, so the file must be requested without `Range`.
    RequestWhole,
    /// The status means "try again later".
    Retry,
    /// The status is a final error.
    Refused,
    /// The response is unusable, for this reason.
    Invalid(&'static str),
}

impl ResponseInfo {
    fn span(&self) -> Option<(f64, f64)> {
        self.headers.range?.span
    }

    /// The file's size according to `Content-Range`.
    fn total(&self) -> Option<f64> {
        self.headers.range?.total
    }

    /// Some servers honour a range and still answer 200.
    fn is_partial(&self) -> bool {
        let is_part = |(start, end): (f64, f64)| {
            self.headers.length.is_none_or(|length| length == end - start)
                && self.total() != Some(end - start)
        };
        self.status == 206 || (self.status == 200 && self.span().is_some_and(is_part))
    }

    /// The version that a successful response holds, with its size where the headers give that reliably.
    fn remote(&self) -> Remote {
        let length = self.headers.length.filter(|_| !self.cross_origin && !self.is_partial());
        Remote::new(self.total().or(length).filter(|_| !self.headers.is_compressed), &self.headers.validators)
    }

    /// A 200 of exactly the requested length may be that range without a `Content-Range`.
    fn may_be_unlabelled_range(&self) -> bool {
        self.headers.range.is_none()
            && self.requested_length.is_some()
            && self.requested_length == self.headers.length
    }

    /// An expired session or a captive portal answers 200 with HTML. Some servers also label every file
    /// as HTML, so more evidence is needed: a redirect, or nothing in common with the stored bytes.
    fn is_login_page(&self, offset: f64, known: &Remote) -> bool {
        let etag = &known.validators.etag;
        let recognised = (etag.is_some() && *etag == self.headers.validators.etag)
            || (known.total.is_some() && known.total == self.headers.length);
        let has_known_bytes = offset > 0.0 && (etag.is_some() || known.total.is_some());
        self.is_unexpected_page && if has_known_bytes { !recognised } else { self.redirected }
    }
}

/// The first `offset` bytes of the version `known` are stored.
pub fn plan(response: &ResponseInfo, offset: f64, known: &Remote) -> Plan {
    let total = response.total();
    match response.status {
        _ if response.is_partial() => plan_range(response, offset, known),
        200 | 203 => plan_whole(response, offset, known),
        416 if offset == 0.0 && total == Some(0.0) => Plan::Empty,
        416 if offset == 0.0 => Plan::RequestWhole,
        // A 416 alone proves nothing: its size may be that of another version, or of the compressed file.
        416 if known.total.is_none() && total.is_none_or(|total| total == offset) => Plan::PerhapsComplete,
        416 => Plan::Restart,
        status if is_retryable(status) => Plan::Retry,
        _ => Plan::Refused,
    }
}

fn plan_range(response: &ResponseInfo, offset: f64, known: &Remote) -> Plan {
    let remote = response.remote();
    match response.span() {
        _ if response.headers.is_compressed => Plan::RequestWhole,
        None if response.has_content_range => Plan::Invalid("its Content-Range is malformed"),
        None => Plan::Invalid(
            "it has no Content-Range. Across origins, list that in Access-Control-Expose-Headers",
        ),
        Some(_) if offset > 0.0 && known.contradicts(&remote) => Plan::Restart,
        // A cache may round the start down to one of its blocks.
        Some((start, end)) if start <= offset && offset < end => {
            Plan::Append { start, end, remote: if offset > 0.0 { known.merged(remote) } else { remote } }
        }
        Some(_) => Plan::Invalid("its Content-Range is not the range that was asked for"),
    }
}

fn plan_whole(response: &ResponseInfo, offset: f64, known: &Remote) -> Plan {
    if response.is_login_page(offset, known) {
        return Plan::Invalid("it is a web page in place of the file, such as a login page");
    }
    if response.may_be_unlabelled_range() {
        return Plan::RequestWhole;
    }
    let mut whole = response.remote();
    let is_same_version = known.validators.is_confirmed_by(&whole.validators) == Some(true);
    let failed_if_range = known.validators.strong().is_some() && !is_same_version;
    if offset > 0.0 && (failed_if_range || known.contradicts(&whole)) {
        return Plan::Superseded(whole);
    }
    // The server ignores ranges. Without a length, only the size that is already known can reveal a cut.
    if is_same_version {
        whole.total = whole.total.or(known.total);
    }
    Plan::Replace(whole)
}

/// What a request for the last stored byte, and whatever follows it, shows about the end of the file.
#[derive(Debug, PartialEq)]
pub enum End {
    /// The response is a range of this many bytes, which ends where both the file and the stored bytes do.
    Confirmed { length: f64 },
    /// The file continues past the stored bytes.
    Later,
    /// The response says nothing about it, or is of another version.
    Unknown,
}

/// The first `offset` bytes of the version `known` are stored.
pub fn judge_end(response: &ResponseInfo, offset: f64, known: &Remote) -> End {
    let remote = response.remote();
    if !matches!(response.status, 200 | 203 | 206)
        || response.headers.is_compressed
        || known.contradicts(&remote)
    {
        return End::Unknown;
    }
    match response.span() {
        _ if response.is_unexpected_page && response.span().is_none() => End::Unknown,
        _ if remote.total > Some(offset) => End::Later,
        Some((_, end)) if end > offset => End::Later,
        Some((start, end)) if end == offset => End::Confirmed { length: end - start },
        _ => End::Unknown,
    }
}

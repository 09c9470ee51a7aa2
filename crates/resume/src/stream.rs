//! The state of one stream over all its connections. `relay`, `reconnect` and `ending` work on it.

use js_sys::{Date, Uint8Array};
use rill_http::body_span::{ResponseInfo, Span};
use rill_http::fingerprint::Digest;
use rill_http::resumption::{self, Answer, Plan, plan, renews_retries};
use wasm_bindgen::prelude::*;

use super::backoff::Backoff;
use super::connection::response_info;
use super::delivery::{Delivery, Format, Source};
use super::failure;
use super::options::Options;
use super::sys::Call;

/// A clean close that a reconnect is checking.
pub struct Unconfirmed {
    /// The unterminated event, which has not been delivered. Empty for a body of bytes.
    pub tail: Uint8Array,
    pub digest: Digest,
    /// [`Stream::progress`] at the close.
    pub progress: f64,
}

pub struct Stream {
    pub call: Call,
    pub options: Options,
    /// The response to the app's own request.
    pub first: Box<ResponseInfo>,
    /// For a body of bytes, that of the whole body. For events, that of the current response.
    pub span: Option<Box<Span>>,
    pub delivery: Delivery,
    pub unconfirmed: Option<Unconfirmed>,
    /// Whether the previous response might have been truncated headers.
    pub was_empty: bool,
}

impl Stream {
    /// The first response's headers must have arrived.
    pub fn new(call: &Call) -> Result<Box<Stream>, JsValue> {
        let options = Options::read(&call.settings())?;
        let first = response_info(&call.first(), &options);
        let is_events = first.is_ok() && first.is_event_stream();
        let may_replay = first.is_ok()
            && (options.has_reconnect || options.is_idempotent || (options.is_get && is_events));
        let format =
            if is_events && (may_replay || options.has_is_last) { Format::Undecided } else { Format::Bytes };
        Ok(Box::new(Stream {
            call: call.clone(),
            options,
            span: Span::of(&first),
            first,
            delivery: Delivery::new(call, format, may_replay),
            unconfirmed: None,
            was_empty: false,
        }))
    }

    pub fn is_bytes(&self) -> bool {
        self.delivery.format == Format::Bytes
    }

    /// A count that grows with the content, and not with comments or heartbeats.
    pub fn progress(&self) -> f64 {
        if self.is_bytes() { self.delivery.delivered() } else { self.delivery.history.count as f64 }
    }

    pub fn plan(&self, answer: Option<Answer>) -> Option<Plan> {
        let stream = resumption::Stream {
            is_get: self.options.is_get,
            is_idempotent: self.options.is_idempotent,
            has_event_type: self.first.is_event_stream(),
            has_id: !self.delivery.history.id.is_empty(),
            has_ranges: self.is_bytes()
                && self.span.as_ref().is_some_and(|span| span.can_resume(self.progress())),
        };
        plan(stream, answer)
    }

    /// Whether there may be a request that resumes the stream. Only asking `reconnect` can tell for sure.
    pub fn may_resume(&self) -> bool {
        self.first.is_ok() && (self.options.has_reconnect || self.plan(None).is_some())
    }

    /// Whether the body arrives in chunks. On React Native, others arrive whole at their end.
    pub fn is_streaming(&self) -> bool {
        self.first.has_streaming_type() || self.delivery.delivered() > 0.0
    }

    /// Updates `backoff` with what a connection has shown before `error` ended it.
    pub fn review(&self, source: &Source, error: &JsValue, backoff: &mut Backoff) {
        let Source { filter, connection, delivered_before, .. } = source;
        filter.parser.retry.inspect(|milliseconds| backoff.set_retry_field(*milliseconds));
        let had_new_data =
            filter.has_delivered_event || (self.is_bytes() && self.progress() > *delivered_before);
        if renews_retries(
            had_new_data,
            filter.comments,
            Date::now() - connection.opened_at,
            failure::is_stall(error),
        ) {
            backoff.renew();
        }
    }
}

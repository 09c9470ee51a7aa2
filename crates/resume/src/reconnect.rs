//! Opens the next connection of a stream: chooses the request, retries it, and checks that its response is the
//! rest of the same stream.

use futures::FutureExt;
use js_sys::{Array, Date};
use rill_http::body_span::{ResponseInfo, Span, Start};
use rill_http::origin::{resolve, same_origin};
use rill_http::resumption::{self, Plan, Position, plan};
use rill_retry::{is_retryable, unless};
use wasm_bindgen::prelude::*;

use super::backoff::Backoff;
use super::connection::{Connection, response_info, retry_after, within};
use super::delivery::{Delivery, Format, Source};
use super::failure::{self, Failure};
use super::options::Options;
use super::sys::{Answer, Call, Exchange, from_codes};

/// The state of one stream, apart from its current connection.
pub struct Stream {
    pub call: Call,
    pub options: Options,
    /// The response to the app's own request.
    pub first: ResponseInfo,
    pub delivery: Delivery,
}

/// The next connection, or `None` if the server shows that everything has been delivered.
pub type Reconnected = Result<Option<Source>, Failure>;

impl Stream {
    /// The first response's headers must have arrived.
    pub fn new(call: &Call, options: Options) -> Stream {
        let (request, first) = (call.request(), response_info(&call.first(), &options));
        let span = Span::of(&first);
        let is_events = first.is_ok() && first.is_event_stream();
        let may_replay = first.is_ok()
            && (options.has_reconnect || request.is_idempotent() || (request.is_get() && is_events));
        let format =
            if is_events && (may_replay || options.has_is_last) { Format::Undecided } else { Format::Bytes };
        Stream { call: call.clone(), options, first, delivery: Delivery::new(call, format, span, may_replay) }
    }

    fn plan(&self, answer: Option<resumption::Answer>) -> Option<Plan> {
        let (request, Delivery { format, history, span, .. }) = (self.call.request(), &self.delivery);
        let stream = resumption::Stream {
            is_get: request.is_get(),
            is_idempotent: request.is_idempotent(),
            has_event_type: self.first.is_event_stream(),
            has_id: !history.id.is_empty(),
            has_ranges: *format == Format::Bytes
                && span.as_ref().is_some_and(|span| span.can_resume(self.delivery.delivered())),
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

    /// Tries until an attempt succeeds, fails for good, or the retries are used up. With `at_once`, the first
    /// attempt has no wait and spends no retry.
    pub async fn reconnect(
        &mut self,
        backoff: &mut Backoff,
        mut failure: Failure,
        mut at_once: bool,
    ) -> Reconnected {
        if !self.may_resume() {
            return Err(Failure::NoPlan);
        }
        loop {
            // The app gets one chance to renew its credentials.
            let refusal = if let Failure::Unauthorized(status) = failure { Some(status) } else { None };
            if at_once || (refusal.is_some() && self.options.has_reconnect) {
                backoff.begin_attempt(&failure);
            } else if let Some(wait) = backoff.retry(&failure) {
                wait.await;
            } else {
                return Err(failure);
            }
            at_once = false;
            // An attempt that started before the network changed will probably hang, so abandon it.
            let changed = backoff.conditions.changed();
            failure = match unless(self.attempt(backoff, refusal).boxed_local(), changed).await {
                Some(Ok(source)) => return Ok(source),
                Some(Err(Failure::Unauthorized(status))) if refusal.is_some() => {
                    return Err(Failure::Unauthorized(status));
                }
                Some(Err(failure)) => failure,
                None => Failure::Lost(failure::network_changed()),
            };
        }
    }

    /// `refusal` is the 401 or 403 of the previous attempt.
    async fn attempt(&mut self, backoff: &mut Backoff, refusal: Option<u16>) -> Reconnected {
        let answer = self.ask_app(backoff).boxed_local().await?;
        if let (None, Some(status)) = (&answer, refusal) {
            return Err(Failure::Final(failure::status(status)));
        }
        let (plan, exchange, upload_size) = self.send(answer.as_ref(), backoff)?;
        let mut connection = Connection::new(&self.call, exchange.clone(), &self.options);
        let outcome =
            within(self.options.headers_timeout(upload_size), exchange.response(), Some(&exchange)).await;
        backoff.conditions.note_attempt(outcome.is_ok());
        outcome.map_err(Failure::Lost)?;
        connection.opened_at = Date::now();

        let response = response_info(&exchange, &self.options);
        match response.status {
            status if is_retryable(status) => return Err(Failure::Busy(status, retry_after(&exchange))),
            status @ (401 | 403) => return Err(Failure::Unauthorized(status)),
            _ => {}
        }
        // Over plain HTTP, browsers report truncated headers as a response with those headers and no body.
        let may_be_truncated = !self.options.on_react_native && matches!(response.status, 0..=200 | 206);
        let (start, span) = match self.locate(&response, plan) {
            Ok((Start::Complete, _)) => return Ok(None),
            Ok(located) => located,
            Err(error) if may_be_truncated && connection.is_empty().await => {
                return Err(Failure::Lost(error));
            }
            Err(error) => return Err(Failure::Final(error)),
        };
        let mut source = self.delivery.source(connection, start);
        source.may_be_truncated = may_be_truncated && !response.is_framed();

        // A replay is of use only once it has repeated all that was delivered.
        let ended = self.delivery.pump(&mut source, Delivery::is_behind).boxed_local().await;
        if let Some(end) = ended.map_err(Failure::Final)? {
            let error =
                end.err().unwrap_or_else(|| failure::closed_before("it had repeated what was delivered"));
            self.review(&source, &error, backoff);
            return Err(Failure::Lost(error));
        }
        self.delivery.span = span;
        Ok(Some(source))
    }

    /// Updates `backoff` with what a connection has shown before `error` ended it.
    pub fn review(&self, source: &Source, error: &JsValue, backoff: &mut Backoff) {
        source.retry_field().inspect(|milliseconds| backoff.set_retry_field(*milliseconds));
        if self.delivery.has_worked(source, error) {
            backoff.renew();
        }
    }

    async fn ask_app(&self, backoff: &Backoff) -> Result<Option<Answer>, Failure> {
        if !self.options.has_reconnect {
            return Ok(None);
        }
        let asking = self.call.ask_reconnect(backoff.attempt, &backoff.error);
        let answer = within(self.options.stall_timeout, asking, None).await.map_err(|error| {
            backoff.conditions.note_attempt(false);
            Failure::NoAnswer(error)
        })?;
        Ok((!answer.is_undefined()).then(|| answer.unchecked_into()))
    }

    /// Also returns the size of the request's body.
    fn send(&self, answer: Option<&Answer>, backoff: &Backoff) -> Result<(Plan, Exchange, f64), Failure> {
        let invalid = |cause| {
            Failure::Final(failure::with_cause(
                failure::cannot_resume(&["its reconnect is not valid: "]),
                &cause,
            ))
        };
        if let Some(problem) = answer.map(Answer::problem).filter(JsValue::is_truthy) {
            return Err(invalid(problem));
        }
        let first_url = self.call.request().url();
        let url = resolve(&first_url, &answer.map(Answer::url).unwrap_or_default());
        let summary = answer.map(|answer| resumption::Answer {
            only_adds_headers: !answer.changes_request() && url == resolve(&first_url, ""),
            is_get: answer.is_get(),
            replays: answer.replays(),
        });
        let plan = self.plan(summary).ok_or(Failure::NoPlan)?;
        backoff.show("reconnecting");

        let (position, delivered) = (Array::new(), self.delivery.delivered());
        let set = |name: &str, value: &JsValue| _ = position.push(&Array::of2(&name.into(), value));
        match (plan.position, &self.delivery.span) {
            (Position::LastEventId, _) => set("last-event-id", &from_codes(&self.delivery.history.id)),
            (Position::Range, Some(span)) => {
                span.range_headers(delivered).iter().for_each(|(name, value)| set(name, &value.into()));
            }
            _ => {}
        }
        let offset = if plan.position == Position::FirstByte { 0.0 } else { delivered };
        let is_same_origin = same_origin(&url, &first_url);
        let url = (!plan.repeats_request).then_some(url.as_str());
        let exchange =
            self.call.send_next(answer, url, is_same_origin, &position, self.is_streaming(), offset);
        let upload_size = match answer.filter(|_| !plan.repeats_request) {
            Some(answer) => answer.upload_size(),
            None => self.call.request().upload_size(),
        };
        Ok((plan, exchange.map_err(invalid)?, upload_size))
    }

    /// Where the response starts, and the span of the body from then on.
    fn locate(&self, response: &ResponseInfo, plan: Plan) -> Result<(Start, Option<Span>), JsValue> {
        match response.status {
            416 if plan.position == Position::Range => {}
            status @ (..200 | 204 | 205 | 300..) => return Err(failure::status(status)),
            _ if !response.has_type_of(&self.first) => {
                let [was, is] =
                    [&self.first, response].map(|it| it.content_type.as_deref().unwrap_or("none"));
                return Err(failure::cannot_resume(&["the reconnect's Content-Type is ", is, ", not ", was]));
            }
            _ => {}
        }
        let (is_bytes, delivered) = (self.delivery.format == Format::Bytes, self.delivery.delivered());
        let mut span = self.delivery.span.clone().filter(|_| is_bytes);
        let start = match (&mut span, plan.position) {
            (Some(span), Position::FirstByte) => span.locate_replay(response),
            (Some(span), _) if plan.repeats_request => span.locate_range(response, delivered),
            (Some(span), _) => span.locate_custom(response, delivered),
            (None, Position::FirstByte) => Ok(Start::Replay),
            (None, _) => Ok(Start::Overlap(0.0)),
        };
        let start = start.map_err(failure::mismatch)?;
        // Each response of an event stream has a length of its own, since comments differ between connections.
        let is_new_body = !is_bytes || start == Start::Replay;
        Ok((start, if is_new_body { Span::of(response) } else { span }))
    }
}

//! Opens the next connection of a stream, for `relay`: chooses the request, retries it, and checks that its
//! response is the rest of the same stream.

use std::future::poll_fn;

use futures::FutureExt;
use js_sys::{Array, Date};
use rill_http::body_span::{ResponseInfo, Span, Start};
use rill_http::origin::{resolve, same_origin};
use rill_http::resumption::{self, Plan, Position};
use rill_retry::{is_retryable, unless};
use wasm_bindgen::prelude::*;

use super::backoff::Backoff;
use super::connection::{Connection, response_info, retry_after, within};
use super::delivery::Source;
use super::failure::{self, Failure, Kind};
use super::options::SMALL_UPLOAD;
use super::stream::Stream;
use super::sys::{Answer, Exchange, from_codes};

/// The next connection, or `None` if the server shows that everything has been delivered.
pub type Reconnected = Result<Option<Box<Source>>, Failure>;

impl Stream {
    /// Tries until an attempt succeeds, fails for good, or the retries are used up. With `at_once`, the first
    /// attempt has no wait and spends no retry.
    pub async fn reconnect(
        &mut self,
        backoff: &mut Backoff,
        cause: &JsValue,
        mut at_once: bool,
    ) -> Reconnected {
        if !self.may_resume() {
            return Err(Kind::NoPlan.with(JsValue::UNDEFINED));
        }
        let mut failure = Kind::Lost.with(cause.clone());
        loop {
            // After a 401 or 403, the app gets one chance to renew its credentials.
            let is_renewal = failure.kind == Kind::Unauthorized && self.options.has_reconnect;
            if at_once || is_renewal {
                backoff.begin_attempt(&failure);
            } else if let Some(delay) = backoff.retry(&failure) {
                backoff.wait(delay).boxed_local().await;
            } else {
                return Err(failure);
            }
            at_once = false;
            // An attempt that started before the network changed will probably hang, so abandon it.
            let changed = backoff.conditions.changed();
            failure = match unless(self.attempt(backoff, is_renewal), changed).await {
                Some(Err(failure)) if !(is_renewal && failure.kind == Kind::Unauthorized) => failure,
                Some(outcome) => return outcome,
                None => Kind::Lost.with(failure::network_changed()),
            };
        }
    }

    async fn attempt(&mut self, backoff: &mut Backoff, is_renewal: bool) -> Reconnected {
        let mut answer = None;
        if self.options.has_reconnect {
            let asking = self.call.ask_reconnect(backoff.attempt, &backoff.error);
            let given = within(self.options.stall_timeout, asking, None).await.map_err(|error| {
                backoff.conditions.note_attempt(false);
                Kind::NoAnswer.with(error)
            })?;
            answer = (!given.is_undefined()).then(|| given.unchecked_into::<Answer>());
        }
        if is_renewal && answer.is_none() {
            return Err(Kind::Final.with(backoff.error.clone()));
        }
        let (plan, exchange) = self.send(answer.as_ref(), backoff)?;
        let has_small_upload = match answer {
            Some(answer) if !plan.repeats_request => answer.upload_size() <= SMALL_UPLOAD,
            _ => self.options.has_small_upload,
        };
        let headers =
            within(self.options.headers_timeout(has_small_upload), exchange.response(), Some(&exchange));
        let mut connection = Connection::new(&self.call, exchange, &self.options);
        let outcome = headers.await;
        backoff.conditions.note_attempt(outcome.is_ok());
        outcome.map_err(|error| Kind::Lost.with(error))?;
        connection.opened_at = Date::now();
        self.accept(connection, plan, backoff).boxed_local().await
    }

    fn send(&self, answer: Option<&Answer>, backoff: &Backoff) -> Result<(Plan, Exchange), Failure> {
        let invalid = |cause| {
            Kind::Final
                .with(failure::with_cause(failure::cannot_resume(&["its reconnect is not valid: "]), &cause))
        };
        if let Some(problem) = answer.map(Answer::problem).filter(JsValue::is_truthy) {
            return Err(invalid(problem));
        }
        let first_url = self.call.url();
        let url = resolve(&first_url, &answer.map(Answer::url).unwrap_or_default());
        let summary = answer.map(|answer| resumption::Answer {
            only_adds_headers: !answer.changes_request() && url == resolve(&first_url, ""),
            is_get: answer.is_get(),
            replays: answer.replays(),
        });
        let plan = self.plan(summary).ok_or(Kind::NoPlan.with(JsValue::UNDEFINED))?;
        backoff.show("reconnecting");

        let (position, delivered) = (Array::new(), self.delivery.delivered());
        let set = |name: &str, value: &JsValue| _ = position.push(&Array::of2(&name.into(), value));
        match (plan.position, &self.span) {
            (Position::LastEventId, _) => set("last-event-id", &from_codes(&self.delivery.history.id)),
            (Position::Range, Some(span)) => {
                span.range_headers(delivered, &mut |name, value| set(name, &value.into()))
            }
            _ => {}
        }
        let offset = if plan.position == Position::FirstByte { 0.0 } else { delivered };
        let is_same_origin = same_origin(&url, &first_url);
        let url = (!plan.repeats_request).then_some(url.as_str());
        let exchange =
            self.call.send_next(answer, url, is_same_origin, &position, self.is_streaming(), offset);
        Ok((plan, exchange.map_err(invalid)?))
    }

    /// Checks a response whose headers have arrived, and reads it up to its first new byte.
    async fn accept(&mut self, mut connection: Connection, plan: Plan, backoff: &mut Backoff) -> Reconnected {
        let response = response_info(&connection.exchange, &self.options);
        if is_retryable(response.status) {
            backoff.retry_after = retry_after(&connection.exchange);
            return Err(Kind::Busy.with(failure::status(response.status)));
        }
        // Over plain HTTP, browsers report truncated headers as a response with those headers and no body.
        let may_be_truncated = !self.options.on_react_native && matches!(response.status, 0..=200 | 206);
        let start = match self.locate(&response, plan) {
            Ok(Start::Complete) => return Ok(None),
            Ok(start) => start,
            Err(error) if matches!(response.status, 401 | 403) => return Err(Kind::Unauthorized.with(error)),
            Err(error) => {
                let is_truncated = may_be_truncated && connection.is_empty().await;
                return Err(if is_truncated { Kind::Lost } else { Kind::Final }.with(error));
            }
        };
        // Each response of an event stream has a length of its own, since comments differ between connections.
        let has_own_span = !self.is_bytes() || start == Start::Replay;
        let mut source = self.delivery.source(connection, start);
        source.may_be_truncated = may_be_truncated && !response.is_framed();

        let catching_up = poll_fn(|context| self.delivery.poll_deliver(&mut source, true, context));
        catching_up.await.map_err(|error| Kind::Final.with(error))?;
        if let Some(end) = source.connection.unread.take() {
            let error =
                end.err().unwrap_or_else(|| failure::closed_before("it had repeated what was delivered"));
            self.review(&source, &error, backoff);
            return Err(Kind::Lost.with(error));
        }
        if has_own_span {
            self.span = Span::of(&response);
        }
        Ok(Some(source))
    }

    /// Where in the body the response starts.
    fn locate(&mut self, response: &ResponseInfo, plan: Plan) -> Result<Start, JsValue> {
        match response.status {
            416 if plan.position == Position::Range => {}
            status @ (..200 | 204 | 205 | 300..) => return Err(failure::status(status)),
            _ if !response.has_type_of(&self.first) => {
                let was = self.first.content_type.as_deref().unwrap_or("none");
                let is = response.content_type.as_deref().unwrap_or("none");
                return Err(failure::cannot_resume(&["the reconnect's Content-Type is ", is, ", not ", was]));
            }
            _ => {}
        }
        let (is_bytes, delivered) = (self.is_bytes(), self.delivery.delivered());
        let start = match (self.span.as_mut().filter(|_| is_bytes), plan.position) {
            (Some(span), Position::FirstByte) => span.locate_replay(response),
            (Some(span), _) if plan.repeats_request => span.locate_range(response, delivered),
            (Some(span), _) => span.locate_custom(response, delivered),
            (None, Position::FirstByte) => Ok(Start::Replay),
            (None, _) => Ok(Start::Overlap(0.0)),
        };
        start.map_err(failure::mismatch)
    }
}

//! The two functions that the shim calls for each request: `open` sends it, and `relay` delivers its body from
//! one connection after another.

use std::cell::Cell;

use futures::FutureExt;
use futures::future::pending;
use rill_http::body_span::Start;
use rill_http::resumption::{Ending, resends_after};
use rill_retry::{sleep, unless};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

use super::backoff::Backoff;
use super::conditions::Conditions;
use super::connection::{Connection, retry_after, when_wanted, within};
use super::delivery::{Format, Source};
use super::failure::{self, Failure};
use super::options::{Options, is_small_upload};
use super::reconnect::Stream;
use super::sys::{Call, Exchange};

/// After a change of conditions, a connection that is silent for this long is replaced.
const SILENCE_MS: f64 = 2000.0;

/// Data that arrives this soon after a change was probably buffered before it, and proves nothing.
const BUFFERED_MS: f64 = 250.0;

/// Sends the app's request and waits for its headers. Returns whether its body has to be relayed.
#[wasm_bindgen]
pub async fn open(call: Call) -> Result<bool, JsValue> {
    let options = Options::read(&call.settings())?;
    let Some(attempt) =
        unless(send_first(&call, &options).boxed_local(), JsFuture::from(call.stopped())).await
    else {
        return Ok(false);
    };
    call.show_state("open", attempt?, &JsValue::UNDEFINED);
    let stream = Stream::new(&call, options);
    let is_observed = stream.delivery.format != Format::Bytes || (options.has_on_end && stream.first.is_ok());
    Ok(is_observed
        || stream.may_resume()
        || options.connection_timeout.is_some()
        || call.request().is_idempotent())
}

/// Returns the number of the attempt that got the response, which is 0 if there was no retry.
async fn send_first(call: &Call, options: &Options) -> Result<u32, JsValue> {
    let upload_size = call.request().upload_size();
    let send = || {
        let exchange = call.send_first(options.connection_timeout.is_some());
        (within(options.headers_timeout(upload_size), exchange.response(), Some(&exchange)), exchange)
    };
    if !call.request().is_idempotent() {
        return send().0.await.map(|_| 0);
    }
    let mut backoff = Backoff::new(call, options);
    loop {
        let (response, exchange) = send();
        let silent = async {
            backoff.conditions.changed().await;
            if is_small_upload(upload_size) { sleep(SILENCE_MS).await } else { pending().await }
        };
        let outcome = unless(response, silent).await.unwrap_or_else(|| Err(failure::network_changed()));
        backoff.conditions.note_attempt(outcome.is_ok());
        let failure = match outcome {
            Ok(_) if resends_after(exchange.status()) => {
                Failure::Busy(exchange.status(), retry_after(&exchange))
            }
            Ok(_) => return Ok(backoff.attempt),
            Err(error) => Failure::Lost(error),
        };
        let attempt = backoff.attempt;
        let Some(wait) = backoff.retry(&failure) else {
            // As with any `fetch`, an error status is a response that the app can read.
            return if let Failure::Lost(_) = failure { Err(failure.into_last_error()) } else { Ok(attempt) };
        };
        exchange.release();
        wait.await;
    }
}

/// Runs from the first read of the body until its end, its failure, an abort or a cancel.
///
/// Nothing is kept from `open`, so that a response that is never read owns no linear memory.
#[wasm_bindgen]
pub async fn relay(call: Call) -> Result<(), JsValue> {
    let options = Options::read(&call.settings())?;
    let mut relay = Relay { stream: Stream::new(&call, options), backoff: Backoff::new(&call, &options) };
    let mut outcome = Ok(());
    let work = async {
        outcome = relay.run().boxed_local().await;
        // A clean close stands if the reconnect that was to check it has failed.
        if outcome.is_err() && relay.stream.delivery.finish_unconfirmed().boxed_local().await == Ok(true) {
            outcome = Ok(());
        }
    };
    // A stop is polled first, so that the error that it causes is not taken for a cut.
    unless(JsFuture::from(call.stopped()), work).await;
    outcome
}

struct Relay {
    stream: Stream,
    backoff: Backoff,
}

impl Relay {
    async fn run(&mut self) -> Result<(), JsValue> {
        let Stream { call, options, delivery, .. } = &self.stream;
        let mut source = delivery.source(Connection::new(call, call.first(), options), Start::Overlap(0.0));
        loop {
            let next = match self.read(&mut source).boxed_local().await? {
                Some(end) => self.resume(source, end.err()).boxed_local().await?,
                None => self.replace(source).boxed_local().await?,
            };
            let Some(next) = next else { return Ok(()) };
            source = next;
            self.backoff.show("open");
        }
    }

    /// Delivers what the connection brings, and returns how it ended. Returns `None` if it is still open, but
    /// has been silent since a change of conditions.
    async fn read(&mut self, source: &mut Source) -> Result<Option<Result<(), JsValue>>, JsValue> {
        let (conditions, exchange) = (&self.backoff.conditions, source.connection.exchange.clone());
        let (call, activity_at_change) = (self.stream.call.clone(), Cell::new(None));
        let silent = silent_after_change(&call, conditions, &exchange, &activity_at_change).boxed_local();
        let ended = unless(self.stream.delivery.pump(source, |_, _| true).boxed_local(), silent).await;
        let Some(end) = ended else { return self.stream.delivery.pause(source).map(|()| None) };
        // iOS reports a lost connection only once the app is back. Such a cut is retried at once, for free.
        if activity_at_change.get() == Some(exchange.activity()) {
            conditions.has_changed().set(true);
        }
        end
    }

    /// Follows a connection that has ended with the next one. Returns `None` if the stream is complete.
    async fn resume(
        &mut self,
        mut source: Source,
        error: Option<JsValue>,
    ) -> Result<Option<Source>, JsValue> {
        let Relay { stream, backoff } = self;
        let has_is_last = stream.options.has_is_last;
        let cause =
            match stream.delivery.close(&mut source, error.is_some(), has_is_last).boxed_local().await? {
                Ending::Complete => return Ok(None),
                Ending::TooLong => {
                    return Err(failure::cannot_resume(&["it is longer than its Content-Length"]));
                }
                Ending::Unconfirmed => failure::closed_before("the end of the body was certain"),
                Ending::Cut(what) => error.unwrap_or_else(|| failure::closed_before(what)),
            };
        stream.review(&source, &cause, backoff);
        drop(source);
        match stream.reconnect(backoff, Failure::Lost(cause.clone()), false).boxed_local().await {
            Err(Failure::NoPlan) => Err(cause),
            outcome => outcome.map_err(Failure::into_last_error),
        }
    }

    /// Tries to replace a silent connection. The old one stays open meanwhile, and is kept if it brings data
    /// after all, or if nothing can replace it.
    async fn replace(&mut self, mut old: Source) -> Result<Option<Source>, JsValue> {
        let Relay { stream, backoff } = self;
        let Options { on_react_native, connection_timeout, .. } = stream.options;
        // A body that arrives whole would look silent while it is being downloaded.
        if on_react_native && connection_timeout.is_none() && !stream.is_streaming() {
            return Ok(Some(old));
        }
        let cause = failure::network_changed();
        stream.review(&old, &cause, backoff);
        let revived = async {
            if old.connection.peek().await.is_err() {
                pending::<()>().await;
            }
        };
        match unless(stream.reconnect(backoff, Failure::Lost(cause), true).boxed_local(), revived).await {
            Some(Ok(new)) => Ok(new),
            Some(Err(failure @ Failure::Lost(_))) => Err(failure.into_last_error()),
            _ => Ok(Some(old)),
        }
    }
}

/// Completes once `exchange` has stayed silent after a change of conditions. While that is being decided,
/// `activity_at_change` holds its activity at the time of the change.
async fn silent_after_change(
    call: &Call,
    conditions: &Conditions,
    exchange: &Exchange,
    activity_at_change: &Cell<Option<u32>>,
) {
    loop {
        conditions.changed().await;
        conditions.has_changed().set(false);
        activity_at_change.set(Some(exchange.activity()));
        let stays_silent = async {
            when_wanted(&call.output()).await;
            sleep(BUFFERED_MS).await;
            let before = exchange.activity();
            when_wanted(&call.output()).await;
            sleep(SILENCE_MS - BUFFERED_MS).await;
            exchange.activity() == before
        };
        if unless(stays_silent, conditions.changed()).await == Some(true) {
            return;
        }
        activity_at_change.set(None);
    }
}

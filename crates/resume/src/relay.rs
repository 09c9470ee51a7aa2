//! The two functions that the shim calls for each request: `open` sends it, and `relay` delivers its body from
//! one connection after another.

use std::cell::Cell;
use std::future::poll_fn;
use std::task::{Poll, ready};

use futures::FutureExt;
use futures::future::LocalBoxFuture;
use js_sys::{Promise, Uint8Array};
use rill_http::body_span::Start;
use rill_retry::{sleep, unless};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::{JsFuture, future_to_promise};

use super::backoff::Backoff;
use super::conditions::{Conditions, SILENCE_MS};
use super::connection::Connection;
use super::delivery::Source;
use super::ending::Outcome;
use super::failure::{self, Failure, Kind};
use super::first_request;
use super::stream::Stream;
use super::sys::{Call, Exchange};

/// Data that arrives this soon after a change of conditions was probably buffered before it, and proves nothing.
const BUFFERED_MS: f64 = 250.0;

/// Runs `work`, but drops it and resolves to `undefined` once the call is aborted or cancelled.
fn until_stopped(stopped: Promise, mut work: LocalBoxFuture<'static, Result<JsValue, JsValue>>) -> Promise {
    let mut stopped = JsFuture::from(stopped);
    // The stop is polled first, so that the error that it causes is not taken for a cut.
    future_to_promise(poll_fn(move |context| match stopped.poll_unpin(context) {
        Poll::Pending => work.poll_unpin(context),
        ready => ready,
    }))
}

/// Sends the app's request and waits for its headers. Resolves to whether its body has to be relayed.
#[wasm_bindgen]
pub fn open(call: Call) -> Promise {
    let stopped = call.stopped();
    let work = async move {
        let attempt = first_request::send(&call).await?;
        call.show_state("open", attempt, &JsValue::UNDEFINED);
        let stream = Stream::new(&call)?;
        let options = &stream.options;
        let is_observed = !stream.is_bytes() || (options.has_on_end && stream.first.is_ok());
        // These requests have a signal of ours, which follows the app's only while the body is relayed.
        let has_own_signal = options.connection_timeout.is_some() || options.is_idempotent;
        Ok((is_observed || has_own_signal || stream.may_resume()).into())
    };
    until_stopped(stopped, work.boxed_local())
}

/// Runs from the first read of the body until its end, its failure, an abort or a cancel. Resolves to the last
/// bytes of the body, if some were held back.
///
/// Nothing is kept from `open`, so that a response that is never read owns no linear memory.
#[wasm_bindgen]
pub fn relay(call: Call) -> Promise {
    let stopped = call.stopped();
    let work = async move {
        let mut stream = Stream::new(&call)?;
        let tail = match stream.run().boxed_local().await {
            Ok(tail) => tail,
            // A clean close stands if the reconnect that was to check it has failed.
            Err(error) => Some(stream.unconfirmed_tail().ok_or(error)?),
        };
        Ok(tail.into())
    };
    until_stopped(stopped, work.boxed_local())
}

impl Stream {
    async fn run(&mut self) -> Result<Option<Uint8Array>, JsValue> {
        let backoff = &mut Backoff::new(&self.call, &self.options);
        let first = Connection::new(&self.call, self.call.first(), &self.options);
        let mut source = self.delivery.source(first, Start::Overlap(0.0));
        loop {
            self.read(&mut source, &backoff.conditions).boxed_local().await?;
            let next = if source.connection.unread.is_none() {
                self.replace(source, backoff).boxed_local().await?
            } else {
                let cause = match self.close(&mut source).boxed_local().await? {
                    Outcome::Complete(tail) => return Ok(tail),
                    Outcome::Incomplete(cause) => cause,
                };
                self.review(&source, &cause, backoff);
                drop(source);
                let outcome = self.reconnect(backoff, &cause, false).boxed_local().await;
                outcome.map_err(|it| if it.kind == Kind::NoPlan { cause } else { it.into_last_error() })?
            };
            let Some(next) = next else { return Ok(None) };
            source = next;
            backoff.show("open");
        }
    }

    /// Delivers what the connection brings, until it ends or stays silent after a change of conditions.
    async fn read(&mut self, source: &mut Source, conditions: &Conditions) -> Result<(), JsValue> {
        let (exchange, activity_at_change) = (source.connection.exchange.clone(), Cell::new(None));
        let silent = silent_after_change(&self.call, conditions, &exchange, &activity_at_change);
        let delivering = poll_fn(|context| self.delivery.poll_deliver(source, false, context));
        let Some(outcome) = unless(delivering, silent).await else { return self.delivery.pause(source) };
        // iOS reports a lost connection only once the app is back. Such a cut is retried at once, for free.
        if activity_at_change.get() == Some(exchange.activity()) {
            conditions.has_changed().set(true);
        }
        outcome
    }

    /// Tries to replace a silent connection. The old one stays open meanwhile, and is kept if it brings data
    /// after all, or if nothing can replace it.
    async fn replace(
        &mut self,
        mut old: Box<Source>,
        backoff: &mut Backoff,
    ) -> Result<Option<Box<Source>>, JsValue> {
        // A body that arrives whole would look silent while it is being downloaded.
        if self.options.on_react_native && self.options.connection_timeout.is_none() && !self.is_streaming() {
            return Ok(Some(old));
        }
        let cause = failure::network_changed();
        self.review(&old, &cause, backoff);
        let revived = poll_fn(|context| {
            ready!(old.connection.poll_next(context));
            if let Some(Ok(_)) = old.connection.unread { Poll::Ready(()) } else { Poll::Pending }
        });
        match unless(self.reconnect(backoff, &cause, true), revived).await {
            Some(Ok(new)) => Ok(new),
            Some(Err(failure @ Failure { kind: Kind::Lost, .. })) => Err(failure.into_last_error()),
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
            let mut before = 0;
            for wait in [BUFFERED_MS, SILENCE_MS - BUFFERED_MS] {
                // Nothing is read ahead, so silence means something only while the app is reading.
                JsFuture::from(call.output().when_wanted()).await.ok();
                before = exchange.activity();
                sleep(wait).await;
            }
            exchange.activity() == before
        };
        if unless(stays_silent, conditions.changed()).await == Some(true) {
            return;
        }
        activity_at_change.set(None);
    }
}

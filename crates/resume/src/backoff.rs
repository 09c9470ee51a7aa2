//! Counts the attempts of one stream, waits between them, and reports each step to the app's `onState`.

use futures::FutureExt;
use futures::future::LocalBoxFuture;
use js_sys::Math;
use rill_http::resumption::wait_ms;
use rill_retry::{Budget, sleep, unless};
use wasm_bindgen::prelude::*;

use super::conditions::Conditions;
use super::failure::Failure;
use super::options::Options;
use super::sys::Call;

pub struct Backoff {
    call: Call,
    budget: Budget,
    retry_delay: f64,
    /// The stream's latest `retry` field, in milliseconds.
    retry_field: f64,
    pub conditions: Conditions,
    /// The number of the current attempt, counted from 1 since the last connection that worked.
    pub attempt: u32,
    /// The failure that led to the current attempt.
    pub error: JsValue,
}

impl Backoff {
    pub fn new(call: &Call, options: &Options) -> Backoff {
        Backoff {
            call: call.clone(),
            budget: Budget::new(options.retries, options.retry_delay, 0.0),
            retry_delay: options.retry_delay,
            retry_field: 0.0,
            conditions: Conditions::watch(call),
            attempt: 0,
            error: JsValue::UNDEFINED,
        }
    }

    pub fn renew(&mut self) {
        self.budget.renew();
        self.attempt = 0;
    }

    pub fn set_retry_field(&mut self, milliseconds: f64) {
        self.retry_field = milliseconds;
        self.budget.set_first_delay(self.retry_delay.max(milliseconds));
    }

    pub fn show(&self, state: &str) {
        let error = if state == "open" { JsValue::UNDEFINED } else { self.error.clone() };
        self.call.show_state(state, self.attempt, &error);
    }

    /// Starts the next attempt, with no wait and without spending a retry.
    pub fn begin_attempt(&mut self, failure: &Failure) {
        self.attempt += 1;
        self.error = failure.error();
    }

    /// Starts the attempt that follows `failure`, and returns the wait before it. `None` means to give up.
    pub fn retry(&mut self, failure: &Failure) -> Option<LocalBoxFuture<'_, ()>> {
        let (obstacles, random) = (self.conditions.obstacles(), Math::random());
        let backoff = match failure {
            Failure::Unauthorized(_) | Failure::Final(_) | Failure::NoPlan => return None,
            _ if self.conditions.has_changed().get() => 0.0,
            _ if obstacles.offline || obstacles.in_background => self.budget.after_excused(random),
            Failure::Lost(_) | Failure::NoAnswer(_) if obstacles.cut_off => self.budget.after_excused(random),
            _ => self.budget.after_failure(random)?,
        };
        self.begin_attempt(failure);
        let retry_after = if let Failure::Busy(_, wait) = failure { *wait } else { None };
        Some(self.wait(wait_ms(backoff, self.retry_field, random), retry_after).boxed_local())
    }

    /// A change of conditions ends the delay early, but never a `Retry-After`.
    async fn wait(&mut self, delay: f64, retry_after: Option<f64>) {
        self.show("waiting");
        if let Some(wait) = retry_after {
            sleep(wait).await;
        }
        // Even a delay of 0 takes a turn of the event loop, in which the app can abort.
        let rest = async { sleep(delay - retry_after.unwrap_or_default()).await };
        unless(self.conditions.changed(), rest).await;
        self.conditions.online().await;
        if self.conditions.has_changed().replace(false) {
            self.budget.renew();
        }
        self.show("reconnecting");
    }
}

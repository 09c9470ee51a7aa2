//! Counts the attempts of one stream, waits between them, and reports each step to the app's `onState`.

use js_sys::Math;
use rill_http::resumption::wait_ms;
use rill_retry::{Budget, sleep, unless};
use wasm_bindgen::prelude::*;

use super::conditions::Conditions;
use super::failure::{Failure, Kind, as_type_error};
use super::options::Options;
use super::sys::Call;

pub struct Backoff {
    call: Call,
    budget: Budget,
    retry_delay: f64,
    /// The stream's latest `retry` field, in milliseconds.
    retry_field: f64,
    /// The wait that the last response asked for, in milliseconds.
    pub retry_after: Option<f64>,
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
            retry_after: None,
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
        self.error = as_type_error(failure.error.clone());
    }

    /// Starts the attempt that follows `failure`, and returns the delay before it. `None` means to give up.
    pub fn retry(&mut self, failure: &Failure) -> Option<f64> {
        let (obstacles, random) = (self.conditions.obstacles(), Math::random());
        let is_excused =
            obstacles.offline || obstacles.in_background || (obstacles.cut_off && failure.kind.is_network());
        let backoff = match failure.kind {
            Kind::Unauthorized | Kind::Final | Kind::NoPlan => return None,
            _ if self.conditions.has_changed().get() => 0.0,
            _ if is_excused => self.budget.after_excused(random),
            _ => self.budget.after_failure(random)?,
        };
        self.begin_attempt(failure);
        Some(wait_ms(backoff, self.retry_field, random))
    }

    /// Waits for the delay and for the network. A change of conditions ends the delay early, but never
    /// a `Retry-After`.
    pub async fn wait(&mut self, mut delay: f64) {
        self.show("waiting");
        if let Some(wait) = self.retry_after.take() {
            delay -= wait;
            sleep(wait).await;
        }
        // Even a delay of 0 takes a turn of the event loop, in which the app can abort.
        if !self.conditions.has_changed().get() {
            unless(self.conditions.changed(), sleep(delay)).await;
        }
        self.conditions.online().await;
        if self.conditions.has_changed().replace(false) {
            self.budget.renew();
        }
        self.show("reconnecting");
    }
}

//! Waits. Dropping one clears its timer.

use std::pin::pin;

use futures::future::{Either, select};
use gloo_timers::future::TimeoutFuture;
use js_sys::{Date, JsString};
use web_sys::Response;

use super::budget::honoured;

/// Silence is counted in at least so many ticks, each at most so long.
const FEWEST_TICKS: f64 = 8.0;
const LONGEST_TICK_MS: f64 = 1000.0;

pub fn sleep(milliseconds: f64) -> TimeoutFuture {
    // A timer takes anything longer for no time at all.
    TimeoutFuture::new(milliseconds.ceil().min(i32::MAX.into()) as u32)
}

/// Ends once `signs`, a count of the signs of life, has stood still for `limit` milliseconds.
///
/// A tick counts for its nominal length however late it comes, and no clock is read. So the time in which
/// the app is suspended, or this future is not polled, or `signs` waits, counts for one tick at most.
pub async fn silence(limit: f64, mut signs: impl AsyncFnMut() -> u32) {
    let tick = (limit / FEWEST_TICKS).ceil().min(LONGEST_TICK_MS);
    let (mut last, mut silent) = (signs().await, 0.0);
    while silent < limit {
        sleep(tick).await;
        let now = signs().await;
        silent = if now == last { silent + tick } else { 0.0 };
        last = now;
    }
}

/// The output of `work`, or `None` if `interruption` ends first.
pub async fn unless<T>(work: impl Future<Output = T>, interruption: impl Future) -> Option<T> {
    match select(pin!(work), pin!(interruption)).await {
        Either::Left((output, _)) => Some(output),
        Either::Right(_) => None,
    }
}

/// The milliseconds that a reply's `Retry-After` gets, from seconds or from a date.
pub fn retry_after(response: &Response) -> Option<f64> {
    let value = response.headers().get("retry-after").ok()??;
    let seconds = JsString::from(value.as_str()).unchecked_into_f64();
    let wait = if seconds.is_nan() { Date::parse(&value) - Date::now() } else { seconds * 1000.0 };
    (wait >= 0.0).then(|| honoured(wait))
}

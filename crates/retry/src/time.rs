//! Timers and races. Dropping one of these futures clears its timer.

use std::future::poll_fn;
use std::pin::Pin;
use std::task::{Context, Poll};

use gloo_timers::future::TimeoutFuture;
use js_sys::Date;
use rill_http::retry_after::requested_wait;
use web_sys::Response;

const MIN_TICKS: f64 = 8.0;
const MAX_TICK_MS: f64 = 1000.0;
const MAX_RETRY_AFTER_MS: f64 = 3_600_000.0;

pub fn sleep(milliseconds: f64) -> TimeoutFuture {
    // `setTimeout` fires at once if its delay does not fit in 32 bits.
    TimeoutFuture::new(milliseconds.ceil().min(i32::MAX.into()) as u32)
}

/// Completes once `activity`, a counter that grows whenever data arrives, has not changed for `limit`
/// milliseconds.
///
/// Time is counted in timer ticks and never read from a clock. However long the app is suspended, this
/// future is not polled, or `activity` takes to answer, that counts as one tick at most.
pub async fn silence(limit: f64, mut activity: impl AsyncFnMut() -> u32) {
    let tick = (limit / MIN_TICKS).ceil().min(MAX_TICK_MS);
    let (mut last, mut silent) = (activity().await, 0.0);
    while silent < limit {
        sleep(tick).await;
        let now = activity().await;
        silent = if now == last { silent + tick } else { 0.0 };
        last = now;
    }
}

/// The output of `work`, or `None` if `interruption` completes first. `work` wins a tie.
///
/// Both are boxed, which keeps their code out of the caller's. One large function makes far more Hermes
/// bytecode than several small ones.
pub fn unless<T>(
    work: impl Future<Output = T>,
    interruption: impl Future,
) -> impl Future<Output = Option<T>> {
    let (mut work, mut interruption) = (Box::pin(work), Box::pin(interruption));
    poll_fn(move |context| match poll(work.as_mut(), context) {
        Poll::Ready(output) => Poll::Ready(Some(output)),
        Poll::Pending => poll(interruption.as_mut(), context).map(|_| None),
    })
}

#[inline(never)]
fn poll<T>(future: Pin<&mut dyn Future<Output = T>>, context: &mut Context) -> Poll<T> {
    future.poll(context)
}

/// The milliseconds that a response asks its client to wait, in `Retry-After` or `RateLimit`, up to an hour.
pub fn retry_after(response: &Response) -> Option<f64> {
    let headers = response.headers();
    retry_after_in(&|name| headers.get(name).ok().flatten())
}

/// The same as [`retry_after`], where `header` looks up a response header by its lower-case name.
pub fn retry_after_in(header: &dyn Fn(&str) -> Option<String>) -> Option<f64> {
    requested_wait(header, Date::now()).map(|wait| wait.min(MAX_RETRY_AFTER_MS))
}

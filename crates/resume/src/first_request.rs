//! Sends the app's own request and waits for its headers, for `relay::open`. An idempotent one is retried.

use futures::FutureExt;
use futures::future::pending;
use rill_http::resumption::resends_after;
use rill_retry::{sleep, unless};
use wasm_bindgen::prelude::*;

use super::backoff::Backoff;
use super::conditions::SILENCE_MS;
use super::connection::{retry_after, within};
use super::failure::{self, Kind};
use super::options::Options;
use super::sys::Call;

/// Returns the number of the attempt that got the response, which is 0 if there was no retry.
pub async fn send(call: &Call) -> Result<u32, JsValue> {
    let options = Options::read(&call.settings())?;
    let mut backoff = options.is_idempotent.then(|| Backoff::new(call, &options));
    loop {
        let exchange = call.send_first(options.connection_timeout.is_some());
        let response =
            within(options.headers_timeout(options.has_small_upload), exchange.response(), Some(&exchange));
        let Some(backoff) = &mut backoff else { return response.await.map(|_| 0) };

        // A large upload would look silent while it is being sent.
        let changed =
            if options.has_small_upload { backoff.conditions.changed() } else { pending().boxed_local() };
        let outcome = unless(response, changed.then(|()| sleep(SILENCE_MS))).await;
        backoff.conditions.note_attempt(matches!(outcome, Some(Ok(_))));
        let failure = match outcome {
            Some(Ok(_)) if resends_after(exchange.status()) => {
                backoff.retry_after = retry_after(&exchange);
                Kind::Busy.with(failure::status(exchange.status()))
            }
            Some(Ok(_)) => return Ok(backoff.attempt),
            Some(Err(error)) => Kind::Lost.with(error),
            None => Kind::Lost.with(failure::network_changed()),
        };
        let Some(delay) = backoff.retry(&failure) else {
            // As with any `fetch`, an error status is a response that the app can read.
            return if failure.kind == Kind::Busy {
                Ok(backoff.attempt)
            } else {
                Err(failure.into_last_error())
            };
        };
        exchange.release();
        backoff.wait(delay).boxed_local().await;
    }
}

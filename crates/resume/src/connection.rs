//! One request and its response: waits for its headers and its chunks, and enforces `stallTimeout`.

use futures::FutureExt;
use futures::future::{LocalBoxFuture, pending};
use js_sys::{Date, Promise, Uint8Array};
use rill_http::body_span::ResponseInfo;
use rill_retry::{retry_after_in, silence, sleep, unless};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

use super::failure;
use super::options::Options;
use super::sys::{Call, Exchange, OutputStream};

/// If a response has no body, its end follows its headers well within this time.
const EMPTY_BODY_MS: f64 = 1000.0;

/// A chunk, `None` at a clean close, or the error that ended the connection.
pub type Read = Result<Option<Uint8Array>, JsValue>;

pub async fn when_wanted(output: &OutputStream) {
    JsFuture::from(output.when_wanted()).await.ok();
}

/// Completes once `exchange` has been silent for `limit`, and never without a limit. With `output`, only the
/// time in which the app is reading counts.
fn stall(
    limit: Option<f64>,
    exchange: Option<Exchange>,
    output: Option<OutputStream>,
) -> LocalBoxFuture<'static, ()> {
    let Some(limit) = limit else { return pending().boxed_local() };
    let activity = async move || {
        if let Some(output) = &output {
            when_wanted(output).await;
        }
        exchange.as_ref().map_or(0, Exchange::activity)
    };
    silence(limit, activity).boxed_local()
}

/// Awaits `promise`, unless `limit` passes with no activity on `exchange`.
pub fn within(
    limit: Option<f64>,
    promise: Promise,
    exchange: Option<&Exchange>,
) -> LocalBoxFuture<'static, Result<JsValue, JsValue>> {
    let outcome = unless(JsFuture::from(promise), stall(limit, exchange.cloned(), None));
    outcome.map(|outcome| outcome.unwrap_or_else(|| Err(failure::stalled()))).boxed_local()
}

/// The headers must have arrived.
pub fn response_info(exchange: &Exchange, options: &Options) -> ResponseInfo {
    let header = |name: &str| exchange.header(name).ok().flatten();
    ResponseInfo::read(exchange.status(), &header, exchange.is_cross_origin(), options.on_react_native)
}

pub fn retry_after(exchange: &Exchange) -> Option<f64> {
    retry_after_in(&|name| exchange.header(name).ok().flatten())
}

/// Dropping it ends the request.
pub struct Connection {
    pub exchange: Exchange,
    /// When the headers arrived, in milliseconds since 1970.
    pub opened_at: f64,
    /// One timer serves the whole body. It starts with the first read.
    stall: LocalBoxFuture<'static, ()>,
    reading: Option<JsFuture>,
    unread: Option<Read>,
}

impl Connection {
    pub fn new(call: &Call, exchange: Exchange, options: &Options) -> Connection {
        let stall = stall(options.connection_timeout, Some(exchange.clone()), Some(call.output()));
        Connection { exchange, opened_at: Date::now(), stall, reading: None, unread: None }
    }

    /// Waits for the next result and leaves it for [`Connection::read`]. Dropping this future loses nothing.
    pub async fn peek(&mut self) -> &Read {
        if self.unread.is_none() {
            let reading = self.reading.get_or_insert_with(|| self.exchange.next().into());
            let result = unless(reading, &mut self.stall).await.unwrap_or_else(|| Err(failure::stalled()));
            self.reading = None;
            let chunk = result.map(|chunk| (!chunk.is_undefined()).then(|| chunk.unchecked_into()));
            self.unread = Some(chunk.map_err(failure::as_type_error));
        }
        self.unread.get_or_insert(Ok(None))
    }

    /// The next chunk that the shortcut has not delivered. Must not be called after the end or an error.
    pub async fn read(&mut self) -> Read {
        self.peek().boxed_local().await;
        self.unread.take().unwrap_or(Ok(None))
    }

    /// Whether the response ends with no body.
    pub async fn is_empty(&mut self) -> bool {
        matches!(unless(self.peek().boxed_local(), sleep(EMPTY_BODY_MS)).await, Some(Ok(None) | Err(_)))
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        self.exchange.release();
    }
}

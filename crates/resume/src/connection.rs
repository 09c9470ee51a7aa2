//! One request and its response: waits for its headers and its chunks, and enforces `stallTimeout`.

use std::future::poll_fn;
use std::task::{Context, Poll, ready};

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
            JsFuture::from(output.when_wanted()).await.ok();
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
    let (mut outcome, mut stall) = (JsFuture::from(promise), stall(limit, exchange.cloned(), None));
    poll_fn(move |context| match outcome.poll_unpin(context) {
        Poll::Pending => stall.poll_unpin(context).map(|()| Err(failure::stalled())),
        ready => ready,
    })
    .boxed_local()
}

/// The headers must have arrived.
pub fn response_info(exchange: &Exchange, options: &Options) -> Box<ResponseInfo> {
    let header = |name: &str| exchange.header(name).ok().flatten();
    Box::new(ResponseInfo::read(
        exchange.status(),
        &header,
        exchange.is_cross_origin(),
        options.on_react_native,
    ))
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
    /// The next chunk that the shortcut has not delivered, or the end.
    pub unread: Option<Read>,
}

impl Connection {
    pub fn new(call: &Call, exchange: Exchange, options: &Options) -> Connection {
        let stall = stall(options.connection_timeout, Some(exchange.clone()), Some(call.output()));
        Connection { exchange, opened_at: Date::now(), stall, reading: None, unread: None }
    }

    /// Polls for the next result, and leaves it in `unread`. Must not be called after the end or an error has
    /// been taken from there.
    pub fn poll_next(&mut self, context: &mut Context) -> Poll<()> {
        if self.unread.is_none() {
            let reading = self.reading.get_or_insert_with(|| self.exchange.next().into());
            self.unread = Some(match reading.poll_unpin(context) {
                Poll::Ready(Ok(chunk)) => Ok((!chunk.is_undefined()).then(|| chunk.unchecked_into())),
                Poll::Ready(Err(error)) => Err(failure::as_type_error(error)),
                Poll::Pending => {
                    ready!(self.stall.poll_unpin(context));
                    Err(failure::stalled())
                }
            });
            self.reading = None;
        }
        Poll::Ready(())
    }

    /// Whether the response ends with no body.
    pub async fn is_empty(&mut self) -> bool {
        unless(poll_fn(|context| self.poll_next(context)), sleep(EMPTY_BODY_MS)).await;
        matches!(self.unread, Some(Ok(None) | Err(_)))
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        self.exchange.release();
    }
}

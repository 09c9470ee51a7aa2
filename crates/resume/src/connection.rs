//! One request, and its reply as a stream of chunks.

use futures::FutureExt;
use futures::future::{LocalBoxFuture, pending};
use js_sys::{Date, Promise, Uint8Array};
use rill_http::resumption::Head;
use rill_retry::{silence, sleep, unless};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Response, ResponseType};

use super::failure;
use super::sys::{Call, Exchange};

/// The end of a reply that has no body follows its head at once.
const BARE_MS: f64 = 1000.0;

/// Which chunks the shim may send on by itself. Waking a future for each event would cost Hermes many
/// times what the event does. `Shortcut` in `js/resume/exchange.ts` has the same order.
#[derive(Clone, Copy)]
pub enum Shortcut {
    None,
    /// Those that end with a blank line, for as long as it has room for a copy of them.
    WholeEvents,
    /// Any, for as long as it has room for a copy of them.
    Copied,
    All,
}

/// Ends once `exchange` has been silent for `limit`. With `reader`, only while its app was reading.
fn stall(exchange: &Exchange, reader: Option<&Call>, limit: Option<f64>) -> LocalBoxFuture<'static, ()> {
    let Some(limit) = limit else { return pending().boxed_local() };
    let (exchange, output) = (exchange.clone(), reader.map(Call::output));
    let signs = async move || {
        if let Some(output) = &output {
            JsFuture::from(output.when_wanted()).await.ok();
        }
        exchange.signs()
    };
    silence(limit, signs).boxed_local()
}

async fn expect(data: Promise, stall: impl Future) -> Result<JsValue, JsValue> {
    let stalled = || Err(failure::network(&["nothing arrived within the stallTimeout"]));
    unless(JsFuture::from(data), stall).await.unwrap_or_else(stalled)
}

pub async fn response_of(exchange: &Exchange, limit: Option<f64>) -> Result<Response, JsValue> {
    Ok(expect(exchange.response(), stall(exchange, None, limit)).await?.unchecked_into())
}

pub fn head_of(response: &Response) -> Head {
    let headers = response.headers();
    let header = |name| headers.get(name).ok().flatten();
    let time = |name| header(name).map(|date| Date::parse(&date));
    Head {
        status: response.status(),
        content_type: header("content-type"),
        content_length: header("content-length"),
        is_chunked: header("transfer-encoding").is_some_and(|coding| coding.ends_with("chunked")),
        content_range: header("content-range"),
        content_encoding: header("content-encoding"),
        etag: header("etag"),
        last_modified: header("last-modified"),
        age: time("date").zip(time("last-modified")).map(|(now, modified)| now - modified),
        cross_origin: response.type_() == ResponseType::Cors,
    }
}

/// Dropping it ends the request.
pub struct Connection {
    pub exchange: Exchange,
    /// One timer serves the whole body. It starts at the first wait for a chunk.
    stall: LocalBoxFuture<'static, ()>,
}

impl Connection {
    pub fn new(call: &Call, exchange: Exchange, limit: Option<f64>) -> Connection {
        Connection { stall: stall(&exchange, Some(call), limit), exchange }
    }

    /// Whether the reply ends with no body. Over plain HTTP, browsers make such a reply of a head that was
    /// cut off, with the headers that had come.
    pub async fn is_bare(&mut self) -> bool {
        let first = unless(self.next(Shortcut::None), sleep(BARE_MS)).await;
        matches!(first, Some(Ok(None) | Err(_)))
    }

    /// The next chunk that `shortcut` does not let by, or `None` at a clean close. An error is the last.
    pub async fn next(&mut self, shortcut: Shortcut) -> Result<Option<Uint8Array>, JsValue> {
        let chunk =
            expect(self.exchange.next(shortcut as u8), &mut self.stall).await.map_err(failure::lost)?;
        Ok((!chunk.is_undefined()).then(|| chunk.unchecked_into()))
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        self.exchange.release();
    }
}

//! One request for a task's file, and the head of its reply.

use js_sys::{Array, Date};
use rill_http::range::is_compressed;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Response, ResponseType};

use super::failure::{self, Outcome};
use super::name;
use super::part::Part;
use super::plan::Reply;
use super::sys::{self, Attempt, Exchange, Piece};

/// A connection that brings nothing for this long counts as lost.
const STALL_MS: f64 = 60_000.0;

/// Dropping it ends the request, and frees what it has brought.
pub struct Request {
    exchange: Exchange,
    attempt: Attempt,
    /// The byte after the last one that was asked for.
    pub end: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Ask {
    Whole,
    Segment,
    /// A segment, before its turn. Any reply but a 206 is dropped at its head.
    Ahead,
}

impl Request {
    pub fn send(part: &Part, start: f64, ask: Ask) -> Request {
        let known_total = part.record.remote.total.filter(|total| *total > start);
        let end = (start + part.record.segment_size).min(known_total.unwrap_or(9e14));
        let headers = headers(part, (ask != Ask::Whole).then_some((start, end)));
        let room = if ask == Ask::Ahead { end - start } else { 0.0 };
        let (task, attempt) = (&part.task, part.attempt.clone());
        let exchange = task.queue().send(task, &attempt, &part.record.url, &headers, start, room);
        Request { exchange, attempt, end }
    }

    pub async fn head(&self) -> Outcome<Response> {
        self.expect(self.exchange.head()).await.map(JsCast::unchecked_into)
    }

    /// The body's next piece, if it has one.
    pub async fn read(&self) -> Outcome<Option<Piece>> {
        let piece = self.expect(self.exchange.read()).await?;
        Ok((!piece.is_undefined()).then(|| piece.unchecked_into()))
    }

    async fn expect(&self, data: js_sys::Promise) -> Outcome<JsValue> {
        JsFuture::from(self.attempt.expect(&data, STALL_MS)).await.map_err(failure::network)
    }
}

impl Drop for Request {
    fn drop(&mut self) {
        self.exchange.release();
    }
}

fn headers(part: &Part, range: Option<(f64, f64)>) -> Array {
    let is_ours = |pair: &JsValue| {
        ["range", "if-range", "accept-encoding"]
            .iter()
            .any(|name| pair.unchecked_ref::<Array>().get(0) == *name)
    };
    let headers: Array = part.task.headers().iter().filter(|pair| !is_ours(pair)).collect();
    let add = |name: &str, value: &str| headers.push(&Array::of2(&name.into(), &value.into()));
    // iOS asks for gzip even with a range.
    add("Accept-Encoding", "identity");
    if let Some((start, end)) = range {
        add("Range", &["bytes=", &sys::spell(start), "-", &sys::spell(end - 1.0)].concat());
        // Across origins it would need a preflight. The validators of each reply are compared anyway.
        if let Some(validator) = part.record.remote.if_range()
            && start > 0.0
            && !part.task.queue().is_cross_origin(&part.record.url)
        {
            add("If-Range", validator);
        }
    }
    headers
}

pub fn describe(response: &Response, part: &Part) -> Result<Reply, JsValue> {
    let headers = response.headers();
    let is_html =
        headers.get("content-type")?.is_some_and(|kind| kind.to_ascii_lowercase().starts_with("text/html"));
    // With nothing to lose, the app's own check is the better judge.
    let app_checks = part.offset == 0.0 && (part.record.size.is_some() || part.record.sha256.is_some());
    Ok(Reply {
        unexpected_page: is_html && !app_checks && !name::may_be_a_page(&part.record.name),
        redirected: response.redirected(),
        status: response.status(),
        content_range: headers.get("content-range")?,
        content_length: headers
            .get("content-length")?
            .map(|value| sys::parse_number(&value))
            .filter(|length| *length >= 0.0),
        encoded: headers.get("content-encoding")?.is_some_and(|value| is_compressed(value.as_bytes())),
        cross_origin: response.type_() == ResponseType::Cors,
        etag: headers.get("etag")?,
        last_modified: headers.get("last-modified")?,
    })
}

/// In milliseconds, from seconds or from a date.
pub fn retry_after(response: &Response) -> Option<f64> {
    let value = response.headers().get("retry-after").ok()??;
    let seconds = sys::parse_number(&value);
    Some(if seconds.is_nan() { Date::parse(&value) - Date::now() } else { seconds * 1000.0 })
        .filter(|wait| *wait >= 0.0)
}

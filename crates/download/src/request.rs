//! One request for a task's file, and the chunks of its response. `segment` sends it, and `body` reads it.

use std::cell::Cell;
use std::rc::Rc;

use futures::FutureExt;
use futures::future::LocalBoxFuture;
use js_sys::{Array, Error, Promise};
use rill_retry::{Attempt, Network, silence, unless};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::Response;

use super::failure::{self, Outcome};
use super::headers::request_headers;
use super::options::LARGEST_SEGMENT;
use super::partial_file::PartialFile;
use super::sys::{Chunk, Exchange};

/// A connection that is silent for this long counts as lost.
const STALL_MS: f64 = 60_000.0;

/// Dropping it aborts the request, and frees what has arrived.
pub struct Request {
    exchange: Exchange,
    attempt: Attempt,
    network: Network,
    /// Promises of the chunks that `read_ahead` has asked for, in order.
    buffered: Array,
    /// Stops `read_ahead`.
    reading_ahead: Attempt,
    activity: Rc<Activity>,
    stall: LocalBoxFuture<'static, ()>,
    _on_progress: Closure<dyn Fn(f64)>,
    /// The byte after the last one that was requested.
    pub end: f64,
    /// The length of the range, if the request has one.
    pub length: Option<f64>,
    /// It went straight to the target of an earlier redirect.
    pub is_direct: bool,
}

/// What the request shares with its progress callback and its stall timer.
#[derive(Default)]
struct Activity {
    /// Goes up whenever anything arrives.
    events: Cell<u32>,
    /// Where the body starts in the file. Progress is shown only once this is set.
    body_start: Cell<Option<f64>>,
}

impl Activity {
    fn note(&self) {
        self.events.set(self.events.get().wrapping_add(1));
    }
}

impl Request {
    /// Requests the segment at `start`, or the whole file for `None`. The request goes to `target`, or
    /// for `None` to the download's own URL.
    pub fn send(file: &PartialFile, target: Option<&str>, start: Option<f64>) -> Request {
        let first = start.unwrap_or_default();
        let known_total = file.record.remote.total.filter(|total| *total > first);
        let end = (first + file.record.segment_size).min(known_total.unwrap_or(LARGEST_SEGMENT));
        let url = target.unwrap_or(&file.record.url);
        let headers = request_headers(file, url, start.map(|start| (start, end)));

        let activity = Rc::new(Activity::default());
        let (reported, watched) = (activity.clone(), activity.clone());
        let (task, attempt) = (file.task.clone(), file.attempt.clone());
        // React Native delivers a binary body only once it is complete, but reports its progress.
        let on_progress = Closure::new(move |loaded: f64| {
            reported.note();
            if let Some(start) = reported.body_start.get().filter(|_| !attempt.is_stopped()) {
                task.show_received(start + loaded);
            }
        });
        Request {
            exchange: file.task.queue().send(url, &headers, &on_progress),
            attempt: file.attempt.clone(),
            network: file.task.queue().network(),
            buffered: Array::new(),
            reading_ahead: Attempt::default(),
            activity,
            stall: silence(STALL_MS, async move || watched.events.get()).boxed_local(),
            _on_progress: on_progress,
            end,
            length: start.map(|start| end - start),
            is_direct: target.is_some(),
        }
    }

    /// Buffers the body until `response` is called, because a response that nobody reads blocks the
    /// others on its HTTP/2 connection.
    pub fn read_ahead(&self) {
        let reading = buffer(self.exchange.clone(), self.buffered.clone(), self.length.unwrap_or_default());
        let reading_ahead = self.reading_ahead.clone();
        spawn_local(async move { reading_ahead.run(reading).await.unwrap_or_default() });
    }

    /// Waits for the status and headers.
    pub async fn response(&mut self) -> Outcome<Response> {
        self.reading_ahead.stop();
        let response = self.wait(self.exchange.response()).await;
        // If this request was a test of a stale "offline" and has failed, the task goes back to waiting.
        if !self.attempt.is_stopped() {
            self.network.note_attempt(response.is_ok());
        }
        Ok(response?.unchecked_into())
    }

    /// From now on, shows the body's progress on the task. `start` is the body's offset in the file.
    pub fn show_progress_from(&self, start: f64) {
        self.activity.body_start.set(Some(start));
    }

    /// The body's next chunk, or `None` at its end. It must not be called again after a failure.
    pub async fn read(&mut self) -> Outcome<Option<Chunk>> {
        let buffered = self.buffered.shift();
        let next = if buffered.is_undefined() { self.exchange.read() } else { buffered.unchecked_into() };
        Ok(as_chunk(self.wait(next).await?))
    }

    /// The app's `fetch` may ignore its signal, so neither a pause nor a stall relies on that.
    fn wait(&mut self, promise: Promise) -> LocalBoxFuture<'_, Outcome<JsValue>> {
        Box::pin(async move {
            let settled = self.attempt.run(unless(JsFuture::from(promise), &mut self.stall)).await?;
            self.activity.note();
            let stalled = || Err(Error::new("nothing came for 60 seconds").into());
            settled.unwrap_or_else(stalled).map_err(failure::network)
        })
    }
}

impl Drop for Request {
    fn drop(&mut self) {
        self.reading_ahead.stop();
        self.exchange.release();
    }
}

fn as_chunk(value: JsValue) -> Option<Chunk> {
    (!value.is_undefined()).then(|| value.unchecked_into())
}

/// Reads until the body ends or more than `room` bytes have come.
async fn buffer(exchange: Exchange, buffered: Array, mut room: f64) {
    let Ok(response) = JsFuture::from(exchange.response()).await else { return };
    // Anything but a range may be the whole file, which React Native would load into memory.
    if response.unchecked_into::<Response>().status() != 206 {
        return exchange.release();
    }
    while room >= 0.0 {
        let next = exchange.read();
        buffered.push(&next);
        let Some(chunk) = JsFuture::from(next).await.ok().and_then(as_chunk) else { return };
        room -= chunk.length();
    }
}

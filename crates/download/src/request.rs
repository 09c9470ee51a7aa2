//! One request for a task's file, and its reply as a stream of chunks.

use std::cell::Cell;
use std::rc::Rc;

use futures::channel::oneshot;
use futures::future::{LocalBoxFuture, RemoteHandle};
use futures::stream::{self, LocalBoxStream};
use futures::{FutureExt, StreamExt, TryStreamExt};
use rill_retry::{Attempt, silence, unless};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::Response;

use super::failure::{self, Outcome};
use super::headers::request_headers;
use super::partial_file::PartialFile;
use super::sys::{Chunk, Exchange};

/// A connection that brings nothing for this long counts as lost.
const STALL_MS: f64 = 60_000.0;

type Chunks = LocalBoxStream<'static, Result<Chunk, JsValue>>;

#[derive(Clone, Copy, PartialEq)]
pub enum Ask {
    Whole,
    Segment,
    /// A segment, before its turn. Any reply but a 206 is dropped at its head.
    Ahead,
}

/// Dropping it ends the request, and frees what it has brought.
pub struct Request {
    exchange: Exchange,
    attempt: Attempt,
    chunks: Chunks,
    /// While it is read before its turn: what ends that when it is dropped, and then gives the chunks back.
    early: Option<(oneshot::Sender<()>, RemoteHandle<Chunks>)>,
    life: Rc<Life>,
    stall: LocalBoxFuture<'static, ()>,
    _on_progress: Closure<dyn Fn(f64)>,
    /// The byte after the last one that was asked for.
    pub end: f64,
    /// The length of the range, if it asks for one.
    pub asked: Option<f64>,
}

#[derive(Default)]
struct Life {
    /// Its turn has come, so its progress shows on the task.
    in_hand: Cell<bool>,
    signs: Cell<u32>,
}

impl Life {
    fn stir(&self) {
        self.signs.set(self.signs.get().wrapping_add(1));
    }
}

impl Request {
    pub fn send(part: &PartialFile, start: f64, ask: Ask) -> Request {
        let known_total = part.record.remote.total.filter(|total| *total > start);
        let end = (start + part.record.segment_size).min(known_total.unwrap_or(9e14));
        let range = (ask != Ask::Whole).then_some((start, end));
        let headers = serde_wasm_bindgen::to_value(&request_headers(part, range)).unwrap_or_default();

        let life = Rc::new(Life::default());
        let (heard, watched) = (life.clone(), life.clone());
        let (task, attempt) = (part.task.clone(), part.attempt.clone());
        // React Native gives no byte of a reply before the last, but it does count them.
        let on_progress = Closure::new(move |loaded: f64| {
            heard.stir();
            if loaded > 0.0 && heard.in_hand.get() && !attempt.is_stopped() {
                task.show_arrived(start + loaded);
            }
        });
        let exchange = part.task.queue().send(&part.record.url, &headers, &on_progress);

        let early = (ask == Ask::Ahead).then(|| {
            let (waiting, turn) = oneshot::channel();
            let (reading, handle) = read_early(exchange.clone(), end - start, turn).remote_handle();
            spawn_local(reading);
            (waiting, handle)
        });
        Request {
            chunks: pieces_of(exchange.clone()),
            exchange,
            attempt: part.attempt.clone(),
            early,
            life,
            stall: silence(STALL_MS, async move || watched.signs.get()).boxed_local(),
            _on_progress: on_progress,
            end,
            asked: range.map(|_| end - start),
        }
    }

    pub async fn head(&mut self) -> Outcome<Response> {
        self.life.in_hand.set(true);
        let response =
            expect(&self.attempt, &mut self.stall, JsFuture::from(self.exchange.response())).await?;
        self.life.stir();
        if let Some((waiting, chunks)) = self.early.take() {
            drop(waiting);
            self.chunks = chunks.await;
        }
        Ok(response.unchecked_into())
    }

    /// The body's next chunk, if it has one. There is none to ask for after a failure.
    pub async fn read(&mut self) -> Outcome<Option<Chunk>> {
        let chunk = expect(&self.attempt, &mut self.stall, self.chunks.try_next()).await?;
        self.life.stir();
        Ok(chunk)
    }
}

impl Drop for Request {
    fn drop(&mut self) {
        self.exchange.release();
    }
}

/// The app's `fetch` may ignore its signal, so neither a stop nor a stall relies on that.
async fn expect<T>(
    attempt: &Attempt,
    stall: impl Future,
    data: impl Future<Output = Result<T, JsValue>>,
) -> Outcome<T> {
    let outcome = attempt.run(unless(data, stall)).await?;
    outcome
        .unwrap_or_else(|| Err(js_sys::Error::new("nothing came for 60 seconds").into()))
        .map_err(failure::network)
}

fn pieces_of(exchange: Exchange) -> Chunks {
    let chunks = stream::try_unfold(exchange, async |exchange| {
        let chunk = JsFuture::from(exchange.read()).await?;
        Ok((!chunk.is_undefined()).then(|| (chunk.unchecked_into(), exchange)))
    });
    chunks.fuse().boxed_local()
}

/// Reads about `room` bytes while it waits for its turn, since a reply that is left unread holds up the
/// others on its HTTP/2 connection. Gives all the chunks, read or not.
async fn read_early(exchange: Exchange, mut room: f64, turn: oneshot::Receiver<()>) -> Chunks {
    let (mut early, mut rest) = (Vec::new(), pieces_of(exchange.clone()));
    let reading = async {
        let Ok(response) = JsFuture::from(exchange.response()).await else { return };
        // A reply that is no range may be the whole file, with nobody there to stop it.
        if response.unchecked_into::<Response>().status() != 206 {
            return exchange.release();
        }
        while room >= 0.0
            && let Some(chunk) = rest.next().await
        {
            room -= chunk.as_ref().map_or(0.0, Chunk::length);
            early.push(chunk);
        }
    };
    unless(reading, turn).await;
    stream::iter(early).chain(rest).boxed_local()
}

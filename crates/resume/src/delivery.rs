//! Passes the new part of each response to the app, and records what has been delivered.
//!
//! Chunks stay in JavaScript. They are copied into linear memory a window at a time, only to be parsed or hashed.

use std::task::{Context, Poll, ready};

use js_sys::Uint8Array;
use rill_http::body_span::Start;
use rill_http::event_filter::{EventFilter, Fault, Filtered};
use rill_http::event_history::History;
use rill_http::event_stream::looks_like_events;
use rill_http::fingerprint::{Fingerprint, Replay};
use wasm_bindgen::prelude::*;

use super::connection::Connection;
use super::failure;
use super::sys::{Call, EventLog, OutputStream, PendingBytes, Shortcut};

const WINDOW: u32 = 64 * 1024;

/// The format of a body is decided within this many bytes.
const SNIFFED_BYTES: usize = 256;

/// `isLast` is asked about this many of the latest events. `EventLog` in `js/resume` drops the older ones.
const LOGGED_EVENTS: usize = 32;

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    /// The type is `text/event-stream`, but too little has arrived to tell whether that is true.
    Undecided,
    Events,
    Bytes,
}

/// A connection, and how far its response has been read.
pub struct Source {
    pub connection: Connection,
    pub pending: PendingBytes,
    pub filter: EventFilter,
    replay: Option<Replay>,
    /// The bytes still to skip, where a range starts earlier than was asked.
    overlap: f64,
    /// The bytes of this response that were parsed as events.
    pub parsed: f64,
    /// The bytes of the stream that were delivered before this response.
    pub delivered_before: f64,
    /// An empty body might mean that the headers were truncated.
    pub may_be_truncated: bool,
}

/// What has been delivered of one stream, over all its connections.
pub struct Delivery {
    output: OutputStream,
    events: EventLog,
    pub format: Format,
    pub history: History,

    /// Of a body of bytes, and only if a replay may have to be checked.
    fingerprint: Option<Fingerprint>,
    /// Whether an incomplete event is held back. That is needed only if the stream can resume, and every event
    /// stream that can resume may also be replayed.
    pub holds_back: bool,
}

fn for_each_window(chunk: &Uint8Array, action: &mut dyn FnMut(&[u8])) {
    let mut start = 0;
    while start < chunk.length() {
        action(&chunk.subarray(start, start + WINDOW).to_vec());
        start += WINDOW;
    }
}

impl Delivery {
    pub fn new(call: &Call, format: Format, may_replay: bool) -> Delivery {
        Delivery {
            output: call.output(),
            events: call.events(),
            format,
            history: History::default(),
            fingerprint: may_replay.then(Fingerprint::default),
            holds_back: may_replay,
        }
    }

    /// In bytes.
    pub fn delivered(&self) -> f64 {
        self.output.delivered()
    }

    pub fn source(&self, connection: Connection, start: Start) -> Box<Source> {
        let replays = start == Start::Replay;
        Box::new(Source {
            pending: connection.exchange.pending(),
            connection,
            filter: EventFilter::new(&self.history, replays),
            replay: self.fingerprint.as_ref().filter(|_| replays).map(Replay::of),
            overlap: if let Start::Overlap(bytes) = start { bytes } else { 0.0 },
            parsed: 0.0,
            delivered_before: self.delivered(),
            may_be_truncated: false,
        })
    }

    /// Whether the response is still repeating what was delivered.
    pub fn is_behind(&self, source: &Source) -> bool {
        source.overlap > 0.0
            || source.replay.as_ref().is_some_and(Replay::is_behind)
            || source.filter.is_behind(&self.history)
    }

    fn shortcut(&self, source: &Source) -> Shortcut {
        match self.format {
            _ if self.is_behind(source) => Shortcut::None,
            Format::Bytes if self.fingerprint.is_none() => Shortcut::All,
            Format::Bytes => Shortcut::Copied,
            _ if !self.holds_back => Shortcut::Copied,
            Format::Events if source.filter.passes_whole_events() => Shortcut::WholeEvents,
            _ => Shortcut::None,
        }
    }

    /// Delivers chunks until the connection ends, which is then in its `unread`. With `only_repeats`, it stops as
    /// soon as the response has caught up. Whoever stops polling before that must call [`Delivery::pause`].
    pub fn poll_deliver(
        &mut self,
        source: &mut Source,
        only_repeats: bool,
        context: &mut Context,
    ) -> Poll<Result<(), JsValue>> {
        while !only_repeats || self.is_behind(source) {
            source.connection.exchange.set_shortcut(self.shortcut(source));
            ready!(source.connection.poll_next(context));
            self.pause(source)?;
            let Some(Ok(Some(chunk))) = source.connection.unread.take_if(|read| matches!(read, Ok(Some(_))))
            else {
                break;
            };
            self.accept(source, chunk, false)?;
        }
        Poll::Ready(Ok(()))
    }

    /// Turns the shortcut off, and takes note of what it has delivered.
    pub fn pause(&mut self, source: &mut Source) -> Result<(), JsValue> {
        source.connection.exchange.set_shortcut(Shortcut::None);
        source.connection.exchange.take_copy().map_or(Ok(()), |copy| self.accept(source, copy, true))
    }

    fn accept(
        &mut self,
        source: &mut Source,
        mut chunk: Uint8Array,
        mut is_delivered: bool,
    ) -> Result<(), JsValue> {
        let pending = &source.pending;
        if self.format != Format::Bytes {
            let start = pending.length();
            pending.push(&chunk);
            if !self.holds_back && !is_delivered {
                self.send(&pending.copy(&[start, pending.length()])?)?;
                is_delivered = true;
            }
        }
        if self.format == Format::Undecided {
            let start = pending.copy(&[0, pending.length().min(SNIFFED_BYTES)])?.to_vec();
            self.format = match looks_like_events(&start) {
                None if start.len() < SNIFFED_BYTES => return Ok(()),
                Some(false) => Format::Bytes,
                _ => Format::Events,
            };
            chunk = pending.copy(&[0, pending.length()])?;
        }
        if self.format == Format::Events {
            return self.accept_events(source, &chunk, is_delivered);
        }
        pending.discard(pending.length());
        self.accept_bytes(source, &chunk, is_delivered)
    }

    fn accept_bytes(
        &mut self,
        source: &mut Source,
        chunk: &Uint8Array,
        is_delivered: bool,
    ) -> Result<(), JsValue> {
        let overlap = source.overlap.min(chunk.length().into());
        source.overlap -= overlap;
        let mut repeated = Some(overlap as usize);
        if let Some(replay) = source.replay.as_mut().filter(|replay| replay.is_behind()) {
            for_each_window(chunk, &mut |bytes| {
                repeated = repeated.and_then(|sum| Some(sum + replay.skip(bytes)?))
            });
        }
        let repeated = repeated.ok_or_else(|| failure::fault(Fault::Differs))?;
        let new = chunk.subarray(repeated as u32, chunk.length());
        if let Some(fingerprint) = &mut self.fingerprint {
            for_each_window(&new, &mut |bytes| fingerprint.add(bytes));
        }
        if is_delivered { Ok(()) } else { self.send(&new) }
    }

    /// `chunk` is at the end of the pending bytes.
    pub fn accept_events(
        &mut self,
        source: &mut Source,
        chunk: &Uint8Array,
        is_delivered: bool,
    ) -> Result<(), JsValue> {
        let (pending, mut filtered) = (&source.pending, Filtered::default());
        for_each_window(chunk, &mut |bytes| source.filter.push(bytes, &mut self.history, &mut filtered));
        source.parsed += f64::from(chunk.length());

        // Only these can be asked for: as `firstEvent`, as `lastEvent`, or by `isLast`.
        let events = &filtered.events;
        let first = events.iter().position(|event| event.has_data).unwrap_or(usize::MAX);
        let last = events.iter().rposition(|event| event.has_data).unwrap_or(usize::MAX);
        let mut index = first.min(events.len().saturating_sub(LOGGED_EVENTS));
        while let Some(event) = events.get(index) {
            self.events.add(&pending.copy(&event.bounds)?, event.has_data);
            let later = events.len().saturating_sub(LOGGED_EVENTS).max(index + 1);
            index = if index < last { later.min(last) } else { later };
        }

        if !is_delivered {
            self.send(&pending.copy(filtered.ranges.as_flattened())?)?;
        }
        pending.discard(filtered.end);
        match filtered.fault {
            Some(fault) if self.holds_back => Err(failure::fault(fault)),
            _ => Ok(()),
        }
    }

    fn send(&self, chunk: &Uint8Array) -> Result<(), JsValue> {
        if chunk.length() == 0 { Ok(()) } else { self.output.send(chunk) }
    }
}

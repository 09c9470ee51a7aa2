//! Passes the new part of each response to the app, and judges what the end of a connection means.
//!
//! Chunks stay in JavaScript. They are copied into linear memory a window at a time, only to be parsed or hashed.

use js_sys::{Date, Promise, Uint8Array};
use rill_http::body_span::{Length, Span, Start};
use rill_http::event_filter::{EventFilter, Fault, Filtered};
use rill_http::event_history::History;
use rill_http::event_stream::looks_like_events;
use rill_http::fingerprint::{Digest, Fingerprint, Replay};
use rill_http::resumption::{Close, Ending, LastEvent, ending, renews_retries};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

use super::connection::{Connection, when_wanted};
use super::failure;
use super::sys::{Call, PendingBytes, Shortcut};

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
    filter: EventFilter,
    replay: Option<Replay>,
    /// The bytes still to skip, where a range starts earlier than was asked.
    overlap: f64,
    /// The bytes of this response that were parsed as events.
    parsed: f64,
    delivered_before: f64,
    /// An empty body might mean that the headers were truncated.
    pub may_be_truncated: bool,
}

impl Source {
    /// The latest `retry` field of this response, in milliseconds.
    pub fn retry_field(&self) -> Option<f64> {
        self.filter.parser.retry
    }
}

/// An ending that a reconnect is checking.
struct Unconfirmed {
    /// The unterminated event, which has not been delivered. Empty for a body of bytes.
    tail: Uint8Array,
    digest: Digest,
    progress: f64,
}

/// What has been delivered of one stream, over all its connections.
pub struct Delivery {
    call: Call,
    pub format: Format,
    pub history: History,
    pub span: Option<Span>,
    /// Of a body of bytes, and only if a replay may have to be checked.
    fingerprint: Option<Fingerprint>,
    /// Whether an incomplete event is held back. That is needed only if the stream can resume, and every event
    /// stream that can resume may also be replayed.
    holds_back: bool,
    unconfirmed: Option<Unconfirmed>,
    /// Whether the previous response might have been truncated headers.
    was_empty: bool,
}

fn for_each_window(chunk: &Uint8Array, action: &mut dyn FnMut(&[u8])) {
    for start in (0..chunk.length()).step_by(WINDOW as usize) {
        action(&chunk.subarray(start, start + WINDOW).to_vec());
    }
}

fn copy_all(pending: &PendingBytes) -> Result<Uint8Array, JsValue> {
    pending.copy(&[0, pending.length()])
}

async fn ask_is_last(answer: Promise) -> Result<bool, JsValue> {
    let thrown = |cause| failure::with_cause(failure::cannot_resume(&["isLast threw: "]), &cause);
    Ok(JsFuture::from(answer).await.map_err(thrown)?.is_truthy())
}

impl Delivery {
    pub fn new(call: &Call, format: Format, span: Option<Span>, may_replay: bool) -> Delivery {
        Delivery {
            call: call.clone(),
            format,
            history: History::default(),
            span,
            fingerprint: may_replay.then(Fingerprint::default),
            holds_back: may_replay,
            unconfirmed: None,
            was_empty: false,
        }
    }

    /// In bytes.
    pub fn delivered(&self) -> f64 {
        self.call.output().delivered()
    }

    /// A count that grows with the content, and not with comments or heartbeats.
    fn progress(&self) -> f64 {
        if self.format == Format::Bytes { self.delivered() } else { self.history.count as f64 }
    }

    pub fn source(&self, connection: Connection, start: Start) -> Source {
        let replays = start == Start::Replay;
        Source {
            connection,
            filter: EventFilter::new(&self.history, replays),
            replay: self.fingerprint.as_ref().filter(|_| replays).map(Replay::of),
            overlap: if let Start::Overlap(bytes) = start { bytes } else { 0.0 },
            parsed: 0.0,
            delivered_before: self.delivered(),
            may_be_truncated: false,
        }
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

    /// Delivers chunks for as long as `is_wanted` holds. Returns `None` once it does not, and otherwise how the
    /// connection ended. After dropping this future, call [`Delivery::pause`].
    pub async fn pump(
        &mut self,
        source: &mut Source,
        is_wanted: fn(&Delivery, &Source) -> bool,
    ) -> Result<Option<Result<(), JsValue>>, JsValue> {
        while is_wanted(self, source) {
            source.connection.exchange.set_shortcut(self.shortcut(source));
            let read = source.connection.read().await;
            self.pause(source)?;
            match read {
                Ok(Some(chunk)) => self.accept(source, chunk, false)?,
                end => return Ok(Some(end.map(drop))),
            }
        }
        Ok(None)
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
        let pending = source.connection.exchange.pending();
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
            chunk = copy_all(&pending)?;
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
    fn accept_events(
        &mut self,
        source: &mut Source,
        chunk: &Uint8Array,
        is_delivered: bool,
    ) -> Result<(), JsValue> {
        let (pending, mut filtered) = (source.connection.exchange.pending(), Filtered::default());
        for_each_window(chunk, &mut |bytes| source.filter.push(bytes, &mut self.history, &mut filtered));
        source.parsed += f64::from(chunk.length());

        // Only these can be asked for: as `firstEvent`, as `lastEvent`, or by `isLast`.
        let events = &filtered.events;
        let with_data = [events.iter().position(|event| event.1), events.iter().rposition(|event| event.1)];
        let oldest = events.len().saturating_sub(LOGGED_EVENTS);
        for index in
            with_data.into_iter().flatten().filter(|index| *index < oldest).chain(oldest..events.len())
        {
            let (range, has_data) = &events[index];
            self.call.events().add(&pending.copy(&[range.start, range.end])?, *has_data);
        }

        if !is_delivered {
            let bounds: Vec<usize> =
                filtered.ranges.iter().flat_map(|range| [range.start, range.end]).collect();
            self.send(&pending.copy(&bounds)?)?;
        }
        pending.discard(filtered.end);
        match filtered.fault {
            Some(fault) if self.holds_back => Err(failure::fault(fault)),
            _ => Ok(()),
        }
    }

    fn send(&self, chunk: &Uint8Array) -> Result<(), JsValue> {
        if chunk.length() == 0 { Ok(()) } else { self.call.output().send(chunk) }
    }

    /// Whether a connection has worked well enough to renew the retries. `error` is what ended it.
    pub fn has_worked(&self, source: &Source, error: &JsValue) -> bool {
        let Source { filter, connection, delivered_before, .. } = source;
        let had_new_data = filter.has_delivered_event
            || (self.format == Format::Bytes && self.delivered() > *delivered_before);
        let open_ms = Date::now() - connection.opened_at;
        renews_retries(had_new_data, filter.comments(), open_ms, failure::is_stall(error))
    }

    /// Decides what the end of a connection means. If the stream is complete, this delivers its last bytes.
    pub async fn close(
        &mut self,
        source: &mut Source,
        has_error: bool,
        has_is_last: bool,
    ) -> Result<Ending, JsValue> {
        let pending = source.connection.exchange.pending();
        if self.format == Format::Undecided && pending.length() > 0 && !has_error {
            self.format = Format::Events;
            self.accept_events(source, &copy_all(&pending)?, !self.holds_back)?;
        }
        let (block, tail) = (source.filter.parser.pending_block(), copy_all(&pending)?);
        let (is_bytes, progress) = (self.format == Format::Bytes, self.progress());

        let last_event = match self.call.events() {
            _ if is_bytes || !has_is_last => LastEvent::NotAsked,
            log if ask_is_last(log.has_last()).await? => LastEvent::Delivered,
            log if block.is_event() && ask_is_last(log.may_be_last(&tail)).await? => LastEvent::Unterminated,
            _ => LastEvent::Missing,
        };
        // An event's own id identifies it, even if the new connection began with a new greeting.
        let confirms_ending = self.unconfirmed.as_ref().is_some_and(|earlier| match block.has_fields {
            true => {
                earlier.digest == block.digest
                    && (earlier.progress == progress || (block.has_id && block.has_data))
            }
            false => earlier.progress == progress,
        });
        let is_empty =
            source.may_be_truncated && source.parsed == 0.0 && self.delivered() == source.delivered_before;
        let received = if is_bytes { self.delivered() } else { source.parsed };
        let close = Close {
            has_error,
            length: self.span.as_ref().map_or(Length::Unknown, |span| span.length(received)),
            last_event,
            is_inside_event: block.has_fields,
            can_confirm_length: is_bytes
                && self.call.request().is_get()
                && self.span.as_ref().is_some_and(Span::can_confirm_end),
            confirms_ending,
            // Twice in a row, an empty body is how the server says that there is no more.
            may_be_truncated_headers: is_empty && !self.was_empty,
        };
        self.was_empty = is_empty;

        let ending = ending(close);
        match ending {
            Ending::Complete if confirms_ending && !block.has_fields => _ = self.finish_unconfirmed().await?,
            Ending::Complete if !has_error || close.length == Length::Reached => {
                self.send_tail(&tail).await?
            }
            Ending::Unconfirmed => {
                self.unconfirmed = Some(Unconfirmed { tail, digest: block.digest, progress })
            }
            // More of the same event proves that the earlier ending was a cut.
            _ => _ = self.unconfirmed.take_if(|earlier| earlier.tail.length() < tail.length()),
        }
        Ok(ending)
    }

    /// Accepts the ending that was being checked, if nothing has disproved it. Returns whether it did.
    pub async fn finish_unconfirmed(&mut self) -> Result<bool, JsValue> {
        let progress = self.progress();
        let Some(ending) = self.unconfirmed.take().filter(|it| it.progress == progress) else {
            return Ok(false);
        };
        self.send_tail(&ending.tail).await?;
        Ok(true)
    }

    async fn send_tail(&self, tail: &Uint8Array) -> Result<(), JsValue> {
        if !self.holds_back || tail.length() == 0 {
            return Ok(());
        }
        when_wanted(&self.call.output()).await;
        self.send(tail)
    }
}

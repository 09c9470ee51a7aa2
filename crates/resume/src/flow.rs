//! What has gone out to the app, and what of a reply may go next.

use js_sys::Uint8Array;
use rill_http::event_filter::{EventFilter, Fault, Start};
use rill_http::event_history::Kept;
use rill_http::event_stream::Fields;
use rill_http::fingerprint::{Fingerprint, Replay};
use rill_http::resumption::Span;
use serde::Serialize;
use wasm_bindgen::prelude::*;

use super::connection::Shortcut;
use super::failure;
use super::sys::{Call, OutputStream};

/// `ServerEvent` in `js/resume/types.ts`.
#[derive(Serialize)]
struct Event {
    id: Option<String>,
    event: Option<String>,
    data: String,
}

/// The event in a block, or `undefined` if it has none.
fn event_in(block: &[u8]) -> JsValue {
    let Fields { id, event, data, .. } = Fields::parse(block);
    if data.is_empty() {
        return JsValue::UNDEFINED;
    }
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let event = Event { id: id.map(text), event: event.map(text), data: text(&data.join(&b'\n')) };
    serde_wasm_bindgen::to_value(&event).unwrap_or_default()
}

pub fn event_of(kept: Option<&Kept>) -> JsValue {
    kept.map_or(JsValue::UNDEFINED, |kept| event_in(&kept.bytes))
}

enum Kind {
    Events(Box<EventFilter>),
    /// The fingerprint is kept only where a replay may have to be checked.
    Bytes {
        fingerprint: Option<Fingerprint>,
        replay: Option<Replay>,
    },
}

/// What the end of a connection means.
pub enum Ending {
    Complete,
    Cut(JsValue),
    /// A clean close after a whole line of an event. Some servers end so, and a cut may look so.
    Doubtful(JsValue),
}

pub struct Flow {
    output: OutputStream,
    kind: Kind,
    /// While what goes out is the server's file, byte for byte.
    pub span: Option<Span>,
    /// The bytes at the start of this reply that a range has repeated.
    skip: f64,
    /// The replies in a row, this one included, that have had no byte and may be a head that was cut off.
    bare_replies: u32,
}

impl Flow {
    pub fn new(output: OutputStream, is_events: bool, may_replay: bool, span: Option<Span>) -> Flow {
        let kind = match is_events {
            true => Kind::Events(Box::new(EventFilter::new(may_replay))),
            false => Kind::Bytes { fingerprint: may_replay.then(Fingerprint::default), replay: None },
        };
        Flow { output, kind, span, skip: 0.0, bare_replies: 0 }
    }

    pub fn events(&self) -> Option<&EventFilter> {
        if let Kind::Events(filter) = &self.kind { Some(filter) } else { None }
    }

    pub fn sent(&self) -> f64 {
        self.output.sent()
    }

    /// A count that grows as the stream gets further.
    pub fn progress(&self) -> f64 {
        self.events().map_or_else(|| self.sent(), |filter| filter.history.progress)
    }

    /// Takes the chunks of a new reply from here on.
    pub fn begin(&mut self, start: Start, skip: f64, may_be_torn: bool) {
        self.skip = skip;
        self.bare_replies = if may_be_torn { self.bare_replies + 1 } else { 0 };
        match &mut self.kind {
            Kind::Events(filter) => filter.begin(start),
            Kind::Bytes { fingerprint, replay } => {
                *replay = fingerprint.as_ref().filter(|_| start == Start::Over).map(Replay::of);
            }
        }
    }

    fn is_behind(&self) -> bool {
        self.skip > 0.0
            || match &self.kind {
                Kind::Events(filter) => filter.is_behind(),
                Kind::Bytes { replay, .. } => replay.as_ref().is_some_and(|replay| !replay.is_over()),
            }
    }

    pub fn shortcut(&self) -> Shortcut {
        match &self.kind {
            _ if self.is_behind() || self.bare_replies > 0 => Shortcut::None,
            Kind::Events(filter) if filter.is_clear() => Shortcut::WholeEvents,
            Kind::Events(_) => Shortcut::None,
            Kind::Bytes { fingerprint: Some(_), .. } => Shortcut::Copied,
            Kind::Bytes { .. } => Shortcut::All,
        }
    }

    /// Takes note of what went out by the shortcut.
    pub fn note(&mut self, chunks: &[u8]) {
        match &mut self.kind {
            _ if chunks.is_empty() => {}
            Kind::Events(filter) => filter.note(chunks),
            Kind::Bytes { fingerprint, .. } => fingerprint.iter_mut().for_each(|all| all.add(chunks)),
        }
    }

    /// Sends on what is new and whole in a chunk.
    pub fn push(&mut self, chunk: &Uint8Array) -> Result<(), JsValue> {
        self.bare_replies = 0;
        let skipped = self.skip.min(chunk.length().into());
        self.skip -= skipped;
        let chunk = chunk.subarray(skipped as u32, chunk.length()).to_vec();
        let mut output = Vec::new();
        let outcome = match &mut self.kind {
            Kind::Events(filter) => filter.push(&chunk, &mut output),
            Kind::Bytes { fingerprint, replay } => {
                let new = replay.as_mut().map_or(Ok(&chunk[..]), |replay| replay.skip(&chunk));
                output.extend_from_slice(new.as_deref().unwrap_or_default());
                fingerprint.iter_mut().for_each(|all| all.add(&output));
                new.map(drop).map_err(|_| Fault::Differs)
            }
        };
        self.send(&output);
        outcome.map_err(failure::fault)
    }

    fn send(&self, bytes: &[u8]) {
        if !bytes.is_empty() {
            self.output.send(&bytes.into());
        }
    }

    fn held(&self) -> &[u8] {
        self.events().map(|filter| filter.splitter.held()).unwrap_or_default()
    }

    /// At the very end, what follows the last blank line is the server's own way to finish.
    pub fn flush(&self) {
        self.send(self.held());
    }

    /// `error` is that of a connection that did not close cleanly. `marked` is whether the app has `isLast`.
    pub fn ending(&self, call: &Call, error: Option<JsValue>, marked: bool) -> Result<Ending, JsValue> {
        let is_last = |block: &[u8]| {
            let event = event_in(block);
            let thrown = |cause| failure::caused(failure::cannot(&["isLast threw: "]), &cause);
            Ok::<_, JsValue>(event.is_object() && call.is_last(&event).map_err(thrown)?)
        };
        let (held, is_clean) = (self.held(), error.is_none());
        let ends_a_line = is_clean && matches!(held.last(), Some(b'\n' | b'\r'));
        let received = self.sent() + held.len() as f64;
        let is_whole = self.span.as_ref().is_some_and(|span| span.is_complete(received));
        let early = |what| failure::network(&["the connection closed before ", what]);
        let complete = |flushes| {
            if flushes {
                self.flush();
            }
            Ok(Ending::Complete)
        };

        if let Some(filter) = self.events().filter(|_| marked) {
            for kept in filter.history.recent.iter().rev() {
                if is_last(&kept.bytes)? {
                    return complete(is_clean && !filter.splitter.is_torn());
                }
            }
            if (ends_a_line || is_whole) && !self.is_behind() && is_last(held)? {
                return complete(true);
            }
            return Ok(Ending::Cut(error.unwrap_or_else(|| early("the event that isLast knows"))));
        }
        let is_torn = self.events().is_some_and(|it| it.splitter.is_torn() && !it.splitter.lacks_only_lf());
        Ok(match error {
            _ if is_whole && !self.is_behind() => return complete(true),
            Some(error) => Ending::Cut(error),
            None if self.is_behind() => Ending::Cut(early("it had repeated what went out")),
            None if self.span.as_ref().is_some_and(|span| span.is_short(received)) => {
                Ending::Cut(early("the end of the body"))
            }
            // Twice in a row, it is the server's way to say that there is no more.
            None if self.bare_replies == 1 => Ending::Cut(early("the reply's body")),
            None if is_torn && ends_a_line => Ending::Doubtful(early("the end of an event")),
            None if is_torn => Ending::Cut(early("the end of an event")),
            None => return complete(true),
        })
    }
}

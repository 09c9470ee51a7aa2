//! Gathers what is known when a connection ends, for `rill_http::resumption::ending` to decide whether the
//! stream is complete. Called by `relay`.

use js_sys::Uint8Array;
use rill_http::body_span::Length;
use rill_http::event_stream::Block;
use rill_http::resumption::{Close, Ending, LastEvent, ending};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

use super::delivery::{Format, Source};
use super::failure;
use super::stream::{Stream, Unconfirmed};

pub enum Outcome {
    /// With the last bytes, which have not been delivered yet.
    Complete(Option<Uint8Array>),
    /// With the error to report if the stream cannot resume.
    Incomplete(JsValue),
}

impl Stream {
    /// Ends a connection that has its end, or an error, in `unread`.
    pub async fn close(&mut self, source: &mut Source) -> Result<Outcome, JsValue> {
        let error = source.connection.unread.take().and_then(Result::err);
        if let Some(error) = error.clone().filter(failure::is_gap) {
            self.unconfirmed = None;
            return Err(error);
        }
        if self.delivery.format == Format::Undecided && source.pending.length() > 0 && error.is_none() {
            self.delivery.format = Format::Events;
            self.delivery.accept_events(source, &pending_bytes(source)?, !self.delivery.holds_back)?;
        }
        let (block, tail) = (source.filter.finish(), pending_bytes(source)?);
        let mut last_event = LastEvent::NotAsked;
        if self.options.has_is_last && !self.is_bytes() {
            let asking = self.call.events().find_last(block.is_event().then_some(&tail));
            let thrown = |cause| failure::with_cause(failure::cannot_resume(&["isLast threw: "]), &cause);
            last_event = match JsFuture::from(asking).await.map_err(thrown)?.as_bool() {
                Some(true) => LastEvent::Delivered,
                Some(false) => LastEvent::Missing,
                None => LastEvent::Unterminated,
            };
        }

        let close = self.describe(source, &block, error.is_some(), last_event);
        Ok(match ending(close) {
            Ending::Complete if close.confirms_ending && !block.has_fields => {
                Outcome::Complete(self.unconfirmed_tail())
            }
            Ending::Complete => {
                let is_whole = !close.has_error || close.length == Length::Reached;
                Outcome::Complete((is_whole && self.delivery.holds_back).then_some(tail))
            }
            Ending::Unconfirmed if !self.may_resume() => Outcome::Complete(None),
            Ending::Unconfirmed => {
                self.unconfirmed =
                    Some(Unconfirmed { tail, digest: block.digest, progress: self.progress() });
                Outcome::Incomplete(failure::closed_before("the end of the body was certain"))
            }
            Ending::Cut(what) => {
                // More of the same event proves that the earlier ending was a cut.
                self.unconfirmed.take_if(|earlier| earlier.tail.length() < tail.length());
                Outcome::Incomplete(error.unwrap_or_else(|| failure::closed_before(what)))
            }
            Ending::TooLong => return Err(failure::cannot_resume(&["it is longer than its Content-Length"])),
        })
    }

    /// `block` is the unfinished one at the end of the response.
    fn describe(&mut self, source: &Source, block: &Block, has_error: bool, last_event: LastEvent) -> Close {
        let confirms_ending = self.unconfirmed.as_ref().is_some_and(|earlier| {
            let is_same_place = earlier.progress == self.progress();
            // An event's own id identifies it, even if the new connection began with a new greeting.
            let is_same_event =
                earlier.digest == block.digest && (is_same_place || (block.has_id && block.has_data));
            if block.has_fields { is_same_event } else { is_same_place }
        });
        let delivered = self.delivery.delivered();
        let is_empty =
            source.may_be_truncated && source.parsed == 0.0 && delivered == source.delivered_before;
        let was_empty = std::mem::replace(&mut self.was_empty, is_empty);
        let (span, is_bytes) = (self.span.as_ref(), self.is_bytes());
        Close {
            has_error,
            length: span.map_or(Length::Unknown, |span| {
                span.length(if is_bytes { delivered } else { source.parsed })
            }),
            last_event,
            is_inside_event: block.has_fields,
            can_confirm_length: is_bytes
                && self.options.is_get
                && span.is_some_and(|span| span.can_confirm_end()),
            confirms_ending,
            // Twice in a row, an empty body is how the server says that there is no more.
            may_be_truncated_headers: is_empty && !was_empty,
        }
    }

    /// The last bytes of the clean close that was being checked, unless the stream has got further since.
    pub fn unconfirmed_tail(&mut self) -> Option<Uint8Array> {
        let ending = self.unconfirmed.take()?;
        (ending.progress == self.progress()).then_some(ending.tail)
    }
}

fn pending_bytes(source: &Source) -> Result<Uint8Array, JsValue> {
    source.pending.copy(&[0, source.pending.length()])
}

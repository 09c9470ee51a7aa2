//! Makes one event stream of the replies of several connections: whole events, each once.

use super::event_history::{History, Kept};
use super::event_stream::{Block, Splitter};
use super::fingerprint::{Fingerprint, Replay};

pub const LARGEST_EVENT: usize = 32 << 20;

#[derive(Debug, PartialEq)]
pub enum Fault {
    TooLarge,
    /// A replay is not the answer that went out.
    Differs,
    /// The server took no notice of `Last-Event-ID`.
    StartedOver,
}

/// Where a new reply begins.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Start {
    /// Just after what went out.
    Next,
    /// At the first byte.
    Over,
    /// After the last event that had an id.
    AfterId,
}

/// What a new reply may repeat.
enum Repeats {
    /// All of it, and then so many bytes of comments.
    All { replay: Replay, trailing: usize },
    /// The events since the last id, which are from `next` on. Some servers also go back a little further.
    Recent { recent: Vec<Kept>, next: usize },
}

#[derive(Default)]
pub struct EventFilter {
    pub history: History,
    pub splitter: Splitter,
    repeats: Option<Repeats>,
    has_output: bool,
}

impl EventFilter {
    /// Only one that `may_replay` pays for a fingerprint.
    pub fn new(may_replay: bool) -> EventFilter {
        let history = History { fingerprint: may_replay.then(Fingerprint::default), ..History::default() };
        EventFilter { history, ..EventFilter::default() }
    }

    /// The id to go on from, if every event since it is remembered.
    pub fn last_id(&self) -> Option<&[u8]> {
        let History { id, since_id, recent, .. } = &self.history;
        (!id.is_empty() && *since_id <= recent.len()).then_some(id)
    }

    /// Drops what was torn, and takes the chunks of a new reply from here on.
    pub fn begin(&mut self, start: Start) {
        let History { fingerprint, trailing, recent, since_id, comments, .. } = &mut self.history;
        *comments = 0;
        self.splitter = Splitter::default();
        self.repeats = match start {
            Start::Next => None,
            Start::Over => {
                fingerprint.as_ref().map(|all| Repeats::All { replay: Replay::of(all), trailing: *trailing })
            }
            Start::AfterId => Some(Repeats::Recent {
                next: recent.len().saturating_sub(*since_id),
                recent: recent.iter().cloned().collect(),
            }),
        };
    }

    /// Whether a chunk that ends with a blank line would now go out as it is.
    pub fn is_clear(&self) -> bool {
        self.repeats.is_none() && self.splitter.held().is_empty() && self.has_output
    }

    /// Whether a replay has yet to reach what went out.
    pub fn is_behind(&self) -> bool {
        matches!(&self.repeats, Some(Repeats::All { replay, .. }) if !replay.is_over())
    }

    /// Takes note of chunks that went out as they were, while it was clear.
    pub fn note(&mut self, chunks: &[u8]) {
        let (bytes, blocks) = self.splitter.push(chunks);
        self.history.record(bytes, &blocks);
    }

    /// Appends to `output` what is to go out, also where it then fails.
    pub fn push(&mut self, chunk: &[u8], output: &mut Vec<u8>) -> Result<(), Fault> {
        let (bytes, mut blocks) = self.splitter.push(chunk);
        let mut outcome = Ok(());
        blocks.retain(|block| {
            if outcome.is_ok() && block.end - block.start > LARGEST_EVENT {
                outcome = Err(Fault::TooLarge);
            }
            let is_new = outcome.is_ok()
                && is_new(&mut self.repeats, &self.history, bytes, block).unwrap_or_else(|fault| {
                    outcome = Err(fault);
                    false
                });
            // Only a byte-order mark ends with no line ending. In mid-stream it would spoil the next field.
            is_new && !(self.has_output && bytes[block.end - 1] == 0xBF)
        });
        for block in &blocks {
            output.extend_from_slice(&bytes[block.start..block.end]);
        }
        self.has_output |= !blocks.is_empty();
        self.history.record(bytes, &blocks);
        if self.splitter.held().len() > LARGEST_EVENT { outcome.and(Err(Fault::TooLarge)) } else { outcome }
    }
}

/// Sets `repeats` to `None` at the first block after which there can be none.
fn is_new(
    repeats: &mut Option<Repeats>,
    history: &History,
    bytes: &[u8],
    block: &Block,
) -> Result<bool, Fault> {
    let fields = &bytes[block.fields..block.end];
    let is_same = |kept: &Kept| *kept.bytes == *fields;
    match repeats {
        None => {}
        Some(Repeats::All { replay, .. }) if !replay.is_over() => {
            let fits = !block.counts() || replay.skip(fields).is_ok_and(<[u8]>::is_empty);
            return if fits { Ok(false) } else { Err(Fault::Differs) };
        }
        Some(Repeats::All { trailing, .. }) => {
            if let Some(left) = trailing.checked_sub(block.end - block.start).filter(|_| !block.counts()) {
                *trailing = left;
                return Ok(false);
            }
        }
        Some(Repeats::Recent { .. }) if !block.counts() => return Ok(true),
        // An event with no id may be one that the server never repeats, such as a ping.
        Some(Repeats::Recent { recent, next }) if !block.has_id => {
            let found = recent[*next..].iter().take_while(|kept| !kept.has_id).position(is_same);
            *next += found.map_or(0, |index| index + 1);
            return Ok(found.is_none());
        }
        Some(Repeats::Recent { recent, next }) => {
            if let Some(index) = recent.iter().position(is_same) {
                *next = index + 1;
                return Ok(false);
            }
            if history.first_with_id.as_ref().is_some_and(is_same) {
                return Err(Fault::StartedOver);
            }
        }
    }
    *repeats = None;
    Ok(true)
}

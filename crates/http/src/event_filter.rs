//! Decides which parts of one response `rill-fetch/resume` delivers, so that the responses of several
//! connections add up to one event stream: only whole events, and each of them once.

use super::event_history::{History, OPENING_EVENTS};
use super::event_stream::{Block, Parser};
use super::fingerprint::Digest;

pub const MAX_EVENT_BYTES: usize = 32 << 20;

/// Why a response cannot be part of the stream.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    TooLarge,
    /// A replay differs from what was delivered.
    Differs,
    /// The server ignored `Last-Event-ID`, and repeats more events than are remembered.
    StartedOver,
}

#[derive(Debug)]
pub struct Event {
    pub bounds: [usize; 2],
    pub has_data: bool,
}

/// The result of filtering some chunks. Offsets count from the first byte that was pending before them.
#[derive(Debug, Default)]
pub struct Filtered {
    /// The start and end of each run of bytes to deliver.
    pub ranges: Vec<[usize; 2]>,
    /// The events among them.
    pub events: Vec<Event>,
    /// The bytes from here on are still pending.
    pub end: usize,
    pub fault: Option<Fault>,
}

/// What a response may repeat.
enum Repeats {
    /// Nothing, or nothing more.
    None,
    /// All that was delivered, which must come again.
    All {
        count: usize,
        digest: Digest,
        trailing: usize,
    },
    Some(Overlap),
}

/// The state of a response that should start after what was delivered, but may start earlier.
#[derive(Default)]
struct Overlap {
    /// The number of events that were delivered before this response.
    delivered: usize,
    /// The number of events in this response so far.
    seen: usize,
    /// How many of its first events equal the stream's first events.
    restarted: usize,
    /// An event with no id has nothing but its place to identify it. So it is a repeat only if it is the one
    /// that followed the previous repeat, or the next of those that followed the last id.
    after_repeat: Option<usize>,
    after_id: Option<usize>,
}

impl Overlap {
    fn is_repeat(&mut self, block: &Block, history: &History) -> Result<bool, Fault> {
        let delivered = self.delivered;
        let is_event = |number: usize| number < delivered && history.get(number) == Some(block.digest);
        // A greeting may differ each time, so the repeats may still be to come after one.
        let may_be_greeting = self.seen == 0 && !block.has_id && !history.starts_with_id;
        let continues_restart = self.restarted == self.seen && is_event(self.seen);
        self.seen += 1;

        let repeated = if continues_restart {
            // A few such events are a greeting that opens every connection.
            self.restarted += 1;
            if self.restarted == OPENING_EVENTS && history.oldest_recent() > OPENING_EVENTS {
                return Err(Fault::StartedOver);
            }
            Some(self.restarted - 1)
        } else if block.has_id {
            history.find(block.digest, self.after_repeat).filter(|number| *number < delivered)
        } else {
            // Forgotten events are skipped by their count, once the first of them has matched.
            let is_forgotten = |number: usize| {
                number < history.oldest_recent()
                    && (number > history.after_id || block.digest == history.first_after_id)
            };
            let after_id = self.after_id.filter(|number| is_event(*number) || is_forgotten(*number));
            self.after_repeat.filter(|number| is_event(*number)).or(after_id)
        };

        self.after_repeat = repeated.map(|number| number + 1);
        match repeated {
            Some(number) if number + 1 >= history.after_id => self.after_id = self.after_repeat,
            None if !may_be_greeting => self.after_id = None,
            _ => {}
        }
        Ok(repeated.is_some())
    }
}

impl Repeats {
    fn is_repeat(&mut self, block: &Block, history: &History) -> Result<bool, Fault> {
        match self {
            Repeats::None => return Ok(false),
            Repeats::All { count, digest, .. } if *count < history.count => {
                if block.is_content() {
                    let differs = history.get(*count).is_some_and(|expected| expected != block.digest);
                    digest.add_digest(block.digest);
                    *count += 1;
                    if differs || (*count == history.count && *digest != history.digest) {
                        return Err(Fault::Differs);
                    }
                }
                return Ok(true);
            }
            Repeats::All { trailing, .. } if !block.is_content() && block.length <= *trailing => {
                *trailing -= block.length;
                return Ok(true);
            }
            Repeats::All { .. } => {}
            Repeats::Some(_) if !block.is_content() => return Ok(false),
            Repeats::Some(overlap) => {
                let is_repeat = overlap.is_repeat(block, history)?;
                // No repeat follows a new id, unless that was a greeting. Nor does one follow an empty id: tRPC
                // then restores the last id, with an event that is the same each time.
                let is_past_repeats = block.has_unusable_id || (block.has_id && overlap.seen > 1);
                if is_repeat || !is_past_repeats {
                    return Ok(is_repeat);
                }
            }
        }
        *self = Repeats::None;
        Ok(false)
    }
}

/// Filters one response.
pub struct EventFilter {
    pub parser: Parser,
    repeats: Repeats,
    /// The comment lines that were not repeats. Those with no blank line after them count once it is finished.
    pub comments: u32,
    /// Whether an event, or a heartbeat with a name, was delivered.
    pub has_delivered_event: bool,
}

impl EventFilter {
    /// For a response that follows `history`. With `replays` it starts from the stream's first byte.
    pub fn new(history: &History, replays: bool) -> EventFilter {
        let repeats = if replays {
            Repeats::All { count: 0, digest: Digest::default(), trailing: history.trailing }
        } else if !history.id.is_empty() {
            let after_id = Some(history.after_id);
            Repeats::Some(Overlap { delivered: history.count, after_id, ..Overlap::default() })
        } else {
            // Without ids, an event that equals an earlier one may well be new.
            Repeats::None
        };
        EventFilter { parser: Parser::default(), repeats, comments: 0, has_delivered_event: false }
    }

    /// Whether a chunk that ends with a blank line would now be delivered unchanged.
    pub fn passes_whole_events(&self) -> bool {
        matches!(self.repeats, Repeats::None) && self.parser.is_between_blocks()
    }

    /// Whether a replay has yet to repeat all that was delivered.
    pub fn is_behind(&self, history: &History) -> bool {
        matches!(self.repeats, Repeats::All { count, .. } if count < history.count)
    }

    /// Ends the response, and returns its unfinished block.
    pub fn finish(&mut self) -> Block {
        let block = self.parser.finish();
        self.comments = self.comments.saturating_add(block.comments);
        block
    }

    /// Adds the outcome for `chunk` to `filtered`, and records in `history` what is to be delivered.
    pub fn push(&mut self, chunk: &[u8], history: &mut History, filtered: &mut Filtered) {
        let EventFilter { parser, repeats, comments, has_delivered_event } = self;
        let last_id = parser.push(chunk, &mut |block| {
            let (start, end) = (filtered.end, filtered.end + block.length);
            filtered.end = end;
            let is_dropped = match repeats {
                _ if filtered.fault.is_some() => Ok(true),
                _ if block.length > MAX_EVENT_BYTES => Err(Fault::TooLarge),
                // In the middle of the stream, a BOM would become part of the next field's name.
                _ if block.is_bom => Ok(!history.is_empty()),
                Repeats::None => Ok(false),
                _ => repeats.is_repeat(&block, history),
            };
            if is_dropped != Ok(false) {
                filtered.fault = filtered.fault.or(is_dropped.err());
                return false;
            }
            match filtered.ranges.last_mut() {
                Some([_, last]) if *last == start => *last = end,
                _ => filtered.ranges.push([start, end]),
            }
            if block.is_event() {
                filtered.events.push(Event { bounds: [start, end], has_data: block.has_data });
            }
            *has_delivered_event |= block.has_fields;
            *comments = comments.saturating_add(block.comments);
            history.record(&block);
            true
        });
        if let Some(id) = last_id {
            history.id = id;
        }
        if parser.pending_length() > MAX_EVENT_BYTES {
            filtered.fault.get_or_insert(Fault::TooLarge);
        }
    }
}

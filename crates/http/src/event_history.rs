//! What `rill-fetch/resume` remembers of the events that it has delivered, so that `event_filter` can recognise
//! them when a server sends them again. It holds hashes only, and its size is bounded.

use super::event_stream::Block;
use super::fingerprint::Digest;

/// At least this many of the latest events are remembered. `docs/resume.md` states the number.
pub const REMEMBERED_EVENTS: usize = 4096;

/// This many of the first events are remembered for good. They identify a greeting, or a restart.
pub(crate) const OPENING_EVENTS: usize = 8;

/// "Event" here means a block that is [content](Block::is_content). Events are numbered from 0.
#[derive(Default)]
pub struct History {
    pub count: usize,
    /// The last id, or nothing if there has been none.
    pub id: Vec<u8>,
    /// The number of the event after the last one with an id.
    pub(crate) after_id: usize,
    /// The hash of that event, once there is one.
    pub(crate) first_after_id: Digest,
    /// Whether the very first event had an id.
    pub(crate) starts_with_id: bool,
    /// A hash of all the events.
    pub(crate) digest: Digest,
    /// The bytes of comments and heartbeats that were delivered after the last event.
    pub(crate) trailing: usize,
    opening: [Digest; OPENING_EVENTS],
    recent: Vec<Digest>,
}

impl History {
    /// Records a block that was delivered. The caller sets `id`, once for a whole chunk.
    #[inline(always)]
    pub(crate) fn record(&mut self, block: &Block) {
        if !block.is_content() {
            self.trailing = self.trailing.saturating_add(block.length);
            return;
        }
        if self.count < OPENING_EVENTS {
            self.opening[self.count] = block.digest;
            self.starts_with_id |= self.count == 0 && block.has_id;
        }
        if self.count == self.after_id {
            self.first_after_id = block.digest;
        }
        if self.recent.len() == 2 * REMEMBERED_EVENTS {
            self.recent.copy_within(REMEMBERED_EVENTS.., 0);
            self.recent.truncate(REMEMBERED_EVENTS);
        }
        self.recent.push(block.digest);
        self.digest.add_digest(block.digest);
        self.count += 1;
        self.trailing = 0;
        if block.has_id {
            self.after_id = self.count;
        }
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0 && self.trailing == 0
    }

    /// The number of the oldest event among the latest ones.
    pub(crate) fn oldest_recent(&self) -> usize {
        self.count - self.recent.len()
    }

    /// The hash of an event, if it is remembered.
    pub(crate) fn get(&self, number: usize) -> Option<Digest> {
        match number.checked_sub(self.oldest_recent()) {
            Some(index) => self.recent.get(index).copied(),
            None => self.opening.get(number).copied(),
        }
    }

    /// The number of the event with this hash, among the latest ones. The search starts at `likely`, so that
    /// a run of repeated events takes linear time.
    pub(crate) fn find(&self, digest: Digest, likely: Option<usize>) -> Option<usize> {
        likely
            .filter(|number| self.get(*number) == Some(digest))
            .or_else(|| Some(self.oldest_recent() + self.recent.iter().rposition(|other| *other == digest)?))
    }
}

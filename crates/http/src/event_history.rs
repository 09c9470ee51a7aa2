//! What is remembered of the events that have gone out. It does not grow with their number.

use std::collections::VecDeque;
use std::rc::Rc;

use super::event_stream::{Block, Fields};
use super::fingerprint::Fingerprint;

/// The latest blocks are kept: so many, in so many bytes, and always the last event.
pub const MOST_RECENT: usize = 32;
const MOST_RECENT_BYTES: usize = 1 << 20;

/// So many comments show a connection that works. Fewer may be what a server sends before it hangs up.
const HEARTBEATS: u32 = 4;

/// A block that counts, less its leading comments.
#[derive(Clone)]
pub struct Kept {
    pub bytes: Rc<[u8]>,
    pub has_data: bool,
    pub has_id: bool,
}

impl Kept {
    fn of(bytes: &[u8], block: &Block) -> Kept {
        Kept { bytes: bytes[block.fields..block.end].into(), has_data: block.has_data, has_id: block.has_id }
    }
}

#[derive(Default)]
pub struct History {
    pub first_event: Option<Kept>,
    pub first_with_id: Option<Kept>,
    pub last_event: Option<Kept>,
    pub recent: VecDeque<Kept>,
    /// The last `id`, and how many blocks that count came after it.
    pub id: Vec<u8>,
    pub since_id: usize,
    /// The last `retry`, in milliseconds.
    pub retry: Option<f64>,
    /// Of the blocks that count, where a replay may have to be checked.
    pub fingerprint: Option<Fingerprint>,
    /// The bytes that went out after the last block that counts.
    pub trailing: usize,
    /// It grows with each sign that the stream is getting somewhere.
    pub progress: f64,
    /// On this connection.
    pub comments: u32,
}

impl History {
    /// This runs for every event, so it reads only the few that it keeps.
    pub fn record(&mut self, bytes: &[u8], blocks: &[Block]) {
        // Blocks that adjoin are hashed in one go.
        let mut run = 0..0;
        let (mut counted, mut trailing) = (0, self.trailing);
        for block in blocks {
            if block.has_retry {
                self.retry = Fields::parse(&bytes[block.fields..block.end]).retry.or(self.retry);
            }
            if !block.counts() {
                trailing = trailing.saturating_add(block.end - block.start);
                self.hear_comment(block.fields > block.start);
                continue;
            }
            if block.fields != run.end {
                self.hash(&bytes[run]);
                run = block.fields..block.fields;
            }
            (run.end, trailing) = (block.end, 0);
            counted += 1;
        }
        self.hash(&bytes[run]);
        self.trailing = trailing;
        if counted > 0 {
            self.progress += counted as f64;
            self.note_id(bytes, blocks, counted);
            self.keep(bytes, blocks);
        }
    }

    fn hash(&mut self, bytes: &[u8]) {
        if let Some(fingerprint) = &mut self.fingerprint {
            fingerprint.add(bytes);
        }
    }

    fn hear_comment(&mut self, is_comment: bool) {
        self.comments = self.comments.saturating_add(is_comment.into());
        if self.comments >= HEARTBEATS {
            self.progress += 1.0;
        }
    }

    fn note_id(&mut self, bytes: &[u8], blocks: &[Block], counted: usize) {
        let with_id = blocks.iter().enumerate().rev().filter(|(_, block)| block.has_id);
        let mut ids = with_id.filter_map(|(index, block)| {
            Fields::parse(&bytes[block.fields..block.end]).id.map(|id| (index, id))
        });
        let Some((index, id)) = ids.next() else {
            self.since_id = self.since_id.saturating_add(counted);
            return;
        };
        self.id = id.to_vec();
        self.since_id = blocks[index + 1..].iter().filter(|block| block.counts()).count();
    }

    fn keep(&mut self, bytes: &[u8], blocks: &[Block]) {
        let kept = |block| Kept::of(bytes, block);
        if self.first_event.is_none() {
            self.first_event = blocks.iter().find(|block| block.has_data).map(kept);
        }
        if self.first_with_id.is_none() {
            self.first_with_id = blocks.iter().find(|block| block.has_id).map(kept);
        }
        let latest: Vec<Kept> =
            blocks.iter().rev().filter(|block| block.counts()).take(MOST_RECENT).map(kept).collect();
        let last_event = latest.iter().find(|kept| kept.has_data).cloned();
        self.last_event = last_event
            .or_else(|| blocks.iter().rfind(|block| block.has_data).map(kept))
            .or(self.last_event.take());
        self.recent.extend(latest.into_iter().rev());

        let mut size: usize = self.recent.iter().map(|kept| kept.bytes.len()).sum();
        while self.recent.len() > MOST_RECENT || (size > MOST_RECENT_BYTES && self.recent.len() > 1) {
            size -= self.recent.pop_front().map_or(0, |kept| kept.bytes.len());
        }
    }
}

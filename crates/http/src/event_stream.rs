//! Finds the boundaries of server-sent events, for `rill-fetch/resume`:
//! <https://html.spec.whatwg.org/multipage/server-sent-events.html#parsing-an-event-stream>.
//!
//! The parser reports the length and hash of each event and does not keep its bytes, so an event of any size
//! needs only a little linear memory. The bytes themselves stay in JavaScript.

use super::fingerprint::{Digest, aligned};
use super::range::count;
use super::scan::*;

const BOM: &[u8] = b"\xEF\xBB\xBF";

/// An unfinished line is parsed again with the next chunk, unless it is this long. A longer `id` is not
/// used: servers would refuse it as a header anyway.
const LONG_LINE: usize = 8192;

/// Event names that servers use for keep-alive messages.
const HEARTBEAT_NAMES: [&[u8]; 4] = [b"ping", b"heartbeat", b"keepalive", b"keep-alive"];

/// The lines up to and including a blank line. It may be an event, or only comments, or empty.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Block {
    /// In bytes.
    pub length: usize,
    /// Covers every line but comments and `retry`, which may differ between connections.
    pub digest: Digest,
    pub comments: u32,
    /// It has an id that can be sent as `Last-Event-ID`.
    pub has_id: bool,
    /// It has an `id` field that cannot, such as an empty one.
    pub has_unusable_id: bool,
    pub has_data: bool,
    pub has_name: bool,
    pub has_heartbeat_name: bool,
    /// It has a line that is neither blank, a comment nor `retry`.
    pub has_fields: bool,
    /// A BOM at the start of a response is reported as a block of its own.
    pub is_bom: bool,
}

impl Block {
    /// Whether it is part of the stream's content. Comments and heartbeats belong to one connection, and a
    /// server need not repeat them.
    #[inline(always)]
    pub fn is_content(&self) -> bool {
        self.has_id || (self.has_fields && !self.has_heartbeat_name)
    }

    /// Whether the app's `isLast` should be asked about it.
    #[inline(always)]
    pub fn is_event(&self) -> bool {
        self.has_data || self.has_name
    }

    /// `digest` is that of the block with a line of this field added.
    #[inline(always)]
    fn add_line(&mut self, field: Field, digest: Digest) {
        if field != Field::Comment && field != Field::Retry {
            self.digest = digest;
            self.has_fields = true;
        }
    }

    /// Notes which field a whole line is, and stores the value of an `id` or a `retry`.
    #[inline(always)]
    fn read_line<'a>(&mut self, field: Field, line: &'a [u8], id: &mut &'a [u8], retry: &mut Option<f64>) {
        match field {
            Field::Data => self.has_data = true,
            Field::Id => {
                *id = value_of(line, 2);
                self.has_id = !id.is_empty() && !has_nul(id);
                self.has_unusable_id = !self.has_id;
            }
            Field::Event => {
                self.has_name = true;
                self.has_heartbeat_name = HEARTBEAT_NAMES.contains(&value_of(line, 5));
            }
            Field::Retry => *retry = count(value_of(line, 5)).or(*retry),
            Field::Comment => self.comments = self.comments.saturating_add(1),
            Field::Unknown => {}
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Field {
    Data,
    Id,
    Event,
    Retry,
    Comment,
    Unknown,
}

/// `line` runs on to at least its line ending.
#[inline(always)]
fn field_of(line: &[u8]) -> Field {
    match line {
        [b'd', b'a', b't', b'a', b':' | b'\n' | b'\r', ..] => Field::Data,
        [b'i', b'd', b':' | b'\n' | b'\r', ..] => Field::Id,
        [b'e', b'v', b'e', b'n', b't', b':' | b'\n' | b'\r', ..] => Field::Event,
        [b'r', b'e', b't', b'r', b'y', b':' | b'\n' | b'\r', ..] => Field::Retry,
        [b':', ..] => Field::Comment,
        _ => Field::Unknown,
    }
}

#[inline(always)]
fn value_of(line: &[u8], name_length: usize) -> &[u8] {
    match line.get(name_length..) {
        Some([b':', b' ', value @ ..] | [b':', value @ ..]) => value,
        _ => &[],
    }
}

/// `contains` would call `memchr`, whose set-up costs more than a short id.
#[inline(always)]
fn has_nul(mut bytes: &[u8]) -> bool {
    while let [1..=255, rest @ ..] = bytes {
        bytes = rest;
    }
    !bytes.is_empty()
}

/// Whether a body that starts with these bytes consists of events. `None` if more bytes are needed.
///
/// Some servers label plain text or JSON lines as `text/event-stream`, to stop proxies from buffering them.
pub fn looks_like_events(start: &[u8]) -> Option<bool> {
    let mut rest = start.strip_prefix(BOM).unwrap_or(start);
    let mut has_text = false;
    while !rest.is_empty() {
        if field_of(rest) != Field::Unknown {
            return Some(true);
        }
        let line = take_until(&mut rest, b"\r\n");
        let may_grow = rest.split_off_first().is_none()
            && [b"data", &b"id"[..], b"event", b"retry", BOM].iter().any(|name| name.starts_with(line));
        has_text |= !line.is_empty() && !may_grow;
    }
    has_text.then_some(false)
}

/// Finds the CR or LF that ends the line at `start`, and adds the line's whole words to `digest`. Returns its
/// offset, and the remaining bytes of the line as one more word. `words` must contain a line ending.
///
/// This is the hot loop. It builds unaligned words from aligned loads, and tests four bytes at once, because
/// on Hermes that is about twice as fast as `memchr` and a separate pass for the hash.
#[inline(always)]
fn scan_line(words: &[u32], start: usize, digest: &mut Digest) -> (usize, u32) {
    let shift = start % 4 * 8;
    let mut rest = words[start / 4..].iter();
    let mut low = rest.next().map_or(0, |word| u32::from_le(*word));
    while let Some(high) = rest.next().map(|word| u32::from_le(*word)) {
        let word = (low >> shift) | (high << 1 << (31 - shift));
        // Whether any byte is below 14, as CR and LF are.
        if word.wrapping_sub(0x0E0E_0E0E) & !word & 0x8080_8080 != 0 {
            let mut bits = 0;
            while bits < 32 {
                if matches!((word >> bits) as u8, b'\n' | b'\r') {
                    let offset = (words.len() - rest.len() - 2) * 4 + (shift + bits) / 8;
                    return (offset, (word & ((1 << bits) - 1)) | (0x0A << bits));
                }
                bits += 8;
            }
        }
        digest.add(word);
        low = high;
    }
    unreachable!()
}

/// One copy of this code is smaller than one for each caller.
#[inline(never)]
fn copy_of(bytes: &[u8]) -> Vec<u8> {
    bytes.to_vec()
}

/// Splits one response into blocks. The result does not depend on how the response is split into chunks.
#[derive(Default)]
pub struct Parser {
    /// The unfinished block, without `carry`.
    block: Block,
    /// The value of that block's `id`. Meaningful only with `has_id`.
    id: Vec<u8>,
    /// The bytes of the unfinished line that have not been parsed.
    carry: Vec<u8>,
    /// The field of the unfinished line, if it is so long that its start has been parsed.
    long_line: Option<Field>,
    after_crlf: bool,
    is_past_bom: bool,
    /// The latest `retry` field, in milliseconds.
    pub retry: Option<f64>,
}

impl Parser {
    /// Calls `on_block` for each block that `chunk` completes. Returns the last id among the blocks for which
    /// that returned true.
    pub fn push(&mut self, chunk: &[u8], on_block: &mut dyn FnMut(Block) -> bool) -> Option<Vec<u8>> {
        let end = self.carry.len() + chunk.len();
        let mut words = aligned(&self.carry, chunk);
        // A sentinel, so that the search for a line ending needs no other test for the end.
        bytemuck::cast_slice_mut(&mut words)[end] = b'\n';
        let bytes: &[u8] = bytemuck::cast_slice(&words);

        let mut start = 0;
        if !self.is_past_bom && bytes.starts_with(BOM) {
            on_block(Block { length: BOM.len(), is_bom: true, ..Block::default() });
            start = BOM.len();
        }
        self.is_past_bom |= start > 0 || !BOM.starts_with(&bytes[..end]);

        // The loop works on local copies, because on Hermes a store to memory is much slower than arithmetic.
        let Parser { mut block, mut long_line, mut after_crlf, .. } = *self;
        let (mut id, mut last_id) = (self.id.as_slice(), None);
        while start < end {
            let mut digest = block.digest;
            let (stop, last_word) = scan_line(&words, start, &mut digest);
            let is_blank = stop == start && long_line.is_none();
            let field = long_line.unwrap_or_else(|| field_of(&bytes[start..]));
            // A blank line's CR ends an event at once, unless the line before suggests that an LF will follow.
            let may_be_crlf = bytes[stop] == b'\r' && (!is_blank || after_crlf);
            if stop + usize::from(may_be_crlf) == end {
                if stop - start >= LONG_LINE {
                    let parsed = (stop - start) / 4 * 4;
                    block.add_line(field, digest);
                    block.length += parsed;
                    long_line = Some(field);
                    start += parsed;
                }
                break;
            }
            after_crlf = may_be_crlf && bytes[stop + 1] == b'\n';
            let next = stop + 1 + usize::from(after_crlf);
            block.length += next - start;
            if is_blank {
                if on_block(block) && block.has_id {
                    last_id = Some(id);
                }
                block = Block::default();
            } else {
                digest.add(last_word);
                block.add_line(field, digest);
                let is_long = long_line.take().is_some() || stop - start >= LONG_LINE;
                let line = if is_long { &[] } else { &bytes[start..stop] };
                block.read_line(field, line, &mut id, &mut self.retry);
            }
            start = next;
        }
        let last_id = last_id.map(copy_of);
        (self.id, self.carry) = (copy_of(id), copy_of(&bytes[start..end]));
        (self.block, self.long_line, self.after_crlf) = (block, long_line, after_crlf);
        last_id
    }

    /// The number of bytes since the last complete block.
    pub fn pending_length(&self) -> usize {
        self.block.length + self.carry.len()
    }

    /// Whether the next byte starts a block, and cannot be part of a BOM.
    pub fn is_between_blocks(&self) -> bool {
        self.is_past_bom && self.pending_length() == 0
    }

    /// Ends the response, and returns the unfinished block as if a blank line had followed.
    pub fn finish(&mut self) -> Block {
        let (length, retry, mut first) = (self.pending_length(), self.retry, None);
        self.push(b"\n\n", &mut |block| {
            first.get_or_insert(Block { length, ..block });
            false
        });
        // The last line may have been cut inside its number.
        self.retry = retry;
        first.unwrap_or_default()
    }
}

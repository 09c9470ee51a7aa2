//! Server-sent events (<https://html.spec.whatwg.org/multipage/server-sent-events.html#parsing-an-event-stream>):
//! where each ends, and what it says.

use super::range::count;
use super::scan::*;

const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

/// Lines up to and with a blank one, by their offsets. It may be an event, or comments, or nothing at all.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Block {
    pub start: usize,
    /// Where the first line that is no comment begins.
    pub fields: usize,
    pub end: usize,
    pub has_data: bool,
    pub has_id: bool,
    pub has_retry: bool,
}

impl Block {
    /// Whether it is part of the answer. Comments and `retry` belong to one connection.
    pub fn counts(&self) -> bool {
        self.has_data || self.has_id
    }
}

/// Cuts one reply into blocks. They are the same however the reply is cut into chunks.
#[derive(Default)]
pub struct Splitter {
    bytes: Vec<u8>,
    /// The block that is not yet whole.
    open: Block,
    /// Where its last line begins, and how far that is known to have no end.
    line: usize,
    searched: usize,
    /// The line before that ended with both CR and LF.
    after_crlf: bool,
    has_begun: bool,
}

fn is_field(line: &[u8], name: &[u8]) -> bool {
    matches!(line.strip_prefix(name), Some([] | [b':', ..]))
}

/// The first word from `index` on that has a byte below 14, as CR and LF are. `memchr` would take twice as
/// long on Hermes, where a call and a load that is not aligned each cost as much as a short line.
#[inline(always)]
fn skip_text(words: &[u32], mut index: usize) -> usize {
    while words.get(index).is_some_and(|word| word.wrapping_sub(0x0E0E_0E0E) & !word & 0x8080_8080 == 0) {
        index += 1;
    }
    index
}

impl Splitter {
    /// Gives the blocks that are now whole, and the bytes that their offsets are of.
    pub fn push(&mut self, chunk: &[u8]) -> (&[u8], Vec<Block>) {
        self.forget_whole();
        self.bytes.extend_from_slice(chunk);
        let mut blocks = Vec::new();
        if !self.has_begun && self.bytes.starts_with(BYTE_ORDER_MARK) {
            blocks.push(Block { end: 3, ..Block::default() });
            (self.open.start, self.open.fields, self.line, self.searched) = (3, 3, 3, 3);
        }
        self.has_begun |= self.bytes.len() >= 3 || !BYTE_ORDER_MARK.starts_with(&self.bytes);
        self.split(&mut blocks);
        (&self.bytes, blocks)
    }

    fn split(&mut self, blocks: &mut Vec<Block>) {
        let bytes = self.bytes.as_slice();
        let (before_words, words, _) = bytemuck::pod_align_to::<u8, u32>(bytes);
        let (mut open, mut line, mut at) = (self.open, self.line, self.searched);
        while let Some(&byte) = bytes.get(at) {
            if byte != b'\n' && byte != b'\r' {
                at += 1;
                let offset = at.wrapping_sub(before_words.len());
                if offset % 4 == 0 {
                    at = before_words.len() + 4 * skip_text(words, offset / 4);
                }
                continue;
            }
            let mut next = at + 1;
            // A blank line's CR ends an event at once, unless the line before says that an LF will follow.
            let may_pair = byte == b'\r' && (at > line || self.after_crlf);
            if may_pair && next == bytes.len() {
                break;
            }
            self.after_crlf = may_pair && bytes[next] == b'\n';
            next += usize::from(self.after_crlf);
            match bytes[line..at] {
                [] => {
                    blocks.push(Block { end: next, ..open });
                    open = Block { start: next, fields: next, ..Block::default() };
                }
                [b'd', b'a', b't', b'a'] | [b'd', b'a', b't', b'a', b':', ..] => open.has_data = true,
                [b'i', b'd'] | [b'i', b'd', b':', ..] => open.has_id = true,
                [b':', ..] if open.fields == line => open.fields = next,
                ref other => open.has_retry |= is_field(other, b"retry"),
            }
            (line, at) = (next, next);
        }
        (self.open, self.line, self.searched) = (open, line, at);
    }

    fn forget_whole(&mut self) {
        let whole = self.open.start;
        if whole > 0 {
            self.bytes.drain(..whole);
            (self.open.start, self.open.fields) = (0, self.open.fields - whole);
            (self.line, self.searched) = (self.line - whole, self.searched - whole);
        }
    }

    /// What has come since the last whole block.
    pub fn held(&self) -> &[u8] {
        &self.bytes[self.open.start..]
    }

    /// Whether that is the start of an event, and not just comments.
    pub fn is_torn(&self) -> bool {
        !matches!(self.bytes[self.open.fields..], [] | [b'\r'] | [b':', ..])
    }

    /// Whether that is a whole block but for the LF of its very last CR LF.
    pub fn lacks_only_lf(&self) -> bool {
        self.bytes[self.line..] == *b"\r"
    }
}

/// The fields of one block, with no defaults filled in.
#[derive(Debug, Default, PartialEq)]
pub struct Fields<'a> {
    pub id: Option<&'a [u8]>,
    pub event: Option<&'a [u8]>,
    pub data: Vec<&'a [u8]>,
    pub retry: Option<f64>,
}

impl Fields<'_> {
    pub fn parse(mut block: &[u8]) -> Fields<'_> {
        let mut fields = Fields::default();
        while !block.is_empty() {
            let mut value = take_until(&mut block, b"\r\n");
            block.split_off_first();
            let name = next_field(&mut value, b':');
            eat(&mut value, b' ');
            match name {
                Some(b"data") => fields.data.push(value),
                Some(b"event") => fields.event = Some(value),
                Some(b"id") if !value.contains(&0) => fields.id = Some(value),
                Some(b"retry") => fields.retry = count(value).or(fields.retry),
                _ => {}
            }
        }
        fields
    }
}

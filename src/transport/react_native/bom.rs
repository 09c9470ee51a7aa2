//! Undoes what iOS does to a text stream with U+FEFF at the start of a packet. `rill_http::text_loss` has the rule.

use rill_handles::*;
use rill_http::byte_order_mark::UTF8_MARK;
use rill_http::text_loss::{Carry, carry};

use crate::body::buffer::Kind;
use crate::message::url;
use crate::platform::{Warning, react_native, utf8};
use crate::transfer::Transfer;

pub const MARK_SIZE: f64 = 3.0;

record! {
    pub struct Marks {
        /// The mark that the last piece lost is counted already, and the next piece begins with a repeat.
        pub is_settled: bool,
    }
}

pub fn warn(transfer: Transfer, warning: Warning) {
    if let Some(native) = react_native() {
        native.warn_once(warning, url::without_query(transfer.outgoing().get().url().get()));
    }
}

/// Puts a mark back in front of `previous`, the last piece. Returns false where that has been read already.
pub fn restore(transfer: Transfer, previous: Text) -> bool {
    let mark = Uint8Array::from_slice(&UTF8_MARK[..]);
    if previous.is_empty() {
        transfer.receive_chunk(Kind::Bytes, mark.into(), MARK_SIZE);
        return true;
    }
    transfer.received().add(MARK_SIZE);
    transfer.writer().get().is_none_or(|writer| writer.insert(mark, utf8::byte_length(previous) as u32))
}

impl Marks {
    pub fn new() -> Self {
        Self::blank()
    }

    /// How many bytes at the start of `text` have come before, or `None` where the counts make no sense.
    /// `uncounted` is how far the platform's count is ahead of the bytes so far, with those of `text`.
    pub fn mend(self, transfer: Transfer, previous: Text, text: Text, uncounted: f64) -> Option<u32> {
        let was_settled = self.is_settled().get();
        let carried = if was_settled { uncounted + MARK_SIZE } else { uncounted };
        self.is_settled().set(false);
        match carry(carried, text.code(0)) {
            Carry::Character => return Some(0),
            Carry::Mark => _ = restore(transfer, text!("")),
            Carry::Repeat => {
                // Any decoder drops a mark that leads the body, so only a later one is worth a word.
                let leads = transfer.received().get() == utf8::byte_length(previous);
                // Where the repeat is itself a mark, it has been dropped from this piece in turn.
                let repeats_mark = previous.is_empty() || previous.code(previous.length() - 1) == 0xFEFF;
                if !repeats_mark && !utf8::binary(previous).ends_with(utf8::binary(text).slice(0, 3)) {
                    return None;
                }
                if !was_settled && !restore(transfer, previous) && !leads {
                    warn(transfer, Warning::LostBom);
                }
                if !repeats_mark {
                    return Some(MARK_SIZE as u32);
                }
            }
        }
        self.is_settled().set(true);
        Some(0)
    }
}

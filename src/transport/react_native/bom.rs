//! Repairs a text stream on iOS in which a packet starts with U+FEFF, the byte-order mark (BOM). Called by `text.rs`.
//!
//! iOS drops that character, and then repeats the packet's last three bytes at the start of the next chunk.
//! `rill_http::text_loss` explains how its byte counts reveal this.

use rill_handles::*;
use rill_http::byte_order_mark::UTF8_BOM;
use rill_http::text_loss::{Carry, carry};

use crate::body::buffer::Kind;
use crate::message::url;
use crate::platform::{Warning, react_native, utf8};
use crate::transfer::Transfer;

pub const BOM_SIZE: f64 = 3.0;

record! {
    pub struct BomTracker {
        /// The BOM that the previous chunk lost has already been counted, and the next chunk starts with repeated
        /// bytes.
        pub is_bom_counted: bool,
    }
}

/// In a development build, logs the warning once with the request's URL.
pub fn warn(transfer: Transfer, warning: Warning) {
    if let Some(native) = react_native() {
        native.warn_once(warning, url::without_query(transfer.outgoing().get().url().get()));
    }
}

/// Puts a BOM back in front of `previous`, the last chunk. Returns false if the app has already read that chunk.
pub fn restore(transfer: Transfer, previous: Text) -> bool {
    let bom = Uint8Array::from_slice(&UTF8_BOM[..]);
    if previous.is_empty() {
        transfer.receive_chunk(Kind::Bytes, bom.into(), BOM_SIZE);
        return true;
    }
    transfer.received().add(BOM_SIZE);
    transfer.writer().get().is_none_or(|writer| writer.insert(bom, utf8::byte_length(previous) as u32))
}

impl BomTracker {
    pub fn new() -> Self {
        Self::blank()
    }

    /// Restores a dropped BOM, and returns how many bytes at the start of `text` are a repeat of `previous`. Returns
    /// `None` if the counts cannot be explained that way.
    ///
    /// `uncounted` is iOS's byte count minus the bytes of all the text so far, including `text`.
    pub fn repair(self, transfer: Transfer, previous: Text, text: Text, uncounted: f64) -> Option<u32> {
        let was_counted = self.is_bom_counted().get();
        let carried = if was_counted { uncounted + BOM_SIZE } else { uncounted };
        self.is_bom_counted().set(false);
        match carry(carried, text.code(0)) {
            Carry::Character => return Some(0),
            Carry::Bom => _ = restore(transfer, text!("")),
            Carry::Repeat => {
                // Text decoders drop a BOM at the start of a body anyway, so only a later one deserves a warning.
                let is_leading = transfer.received().get() == utf8::byte_length(previous);
                // If the repeated bytes are themselves a BOM, iOS has dropped them from this chunk too.
                let repeats_bom = previous.is_empty() || previous.code(previous.length() - 1) == 0xFEFF;
                if !repeats_bom && !utf8::binary(previous).ends_with(utf8::binary(text).slice(0, 3)) {
                    return None;
                }
                if !was_counted && !restore(transfer, previous) && !is_leading {
                    warn(transfer, Warning::LostBom);
                }
                if !repeats_bom {
                    return Some(BOM_SIZE as u32);
                }
            }
        }
        self.is_bom_counted().set(true);
        Some(0)
    }
}

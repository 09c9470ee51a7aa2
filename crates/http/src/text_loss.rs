//! Notices bytes that React Native's native UTF-8 decoders dropped.
//!
//! Both send an empty piece when they have only part of a character. Android also sends one for a
//! piece that it could not decode. iOS sends nothing for such a piece, but counts bytes.

/// A character has at most four bytes, so a decoder holds back at most three.
const MOST_HELD: f64 = 3.0;

#[derive(Clone, Copy, Debug)]
pub struct Piece {
    /// `None` for an empty piece.
    pub starts_with_ascii: Option<bool>,
    /// The empty pieces directly before this one.
    pub empty_before: f64,
    /// How far the platform's count is ahead of the bytes of text so far. 0 where it gives no count.
    pub uncounted: f64,
}

pub fn shows_loss(piece: Piece) -> bool {
    match piece.starts_with_ascii {
        // Bytes that were held back would have begun this piece, and they are not ASCII.
        Some(true) => piece.empty_before > 0.0 || piece.uncounted > 0.0,
        // iOS counts the bytes that it held back twice.
        Some(false) => piece.uncounted > MOST_HELD,
        None => piece.empty_before >= MOST_HELD || piece.uncounted > MOST_HELD,
    }
}

/// An empty piece between two others, of which the second begins outside ASCII. Android gives the very
/// same events for a packet of up to three bytes and for a write that it dropped.
#[derive(Clone, Copy, Debug)]
pub struct Gap {
    /// The piece before it ended a line, or there was none.
    pub after_line: bool,
    /// The piece after it ends a line too.
    pub before_line: bool,
    /// Data was coming fast enough to fill buffers, which end at any byte.
    pub in_burst: bool,
}

/// A server that writes whole lines at its leisure does not send a packet of part of a character.
pub fn is_lost_line(gap: Gap) -> bool {
    gap.after_line && gap.before_line && !gap.in_burst
}

//! What the events of React Native's native UTF-8 decoders show of the bytes that they dropped.

/// A character has at most four bytes, so a decoder holds back at most three.
const MOST_HELD: f64 = 3.0;

/// Android sends an empty piece when it has only part of a character, and also for one that it could not decode.
/// `starts_with_ascii` is `None` for an empty piece, and `empty_before` counts those directly before it.
pub fn shows_loss(starts_with_ascii: Option<bool>, empty_before: f64) -> bool {
    match starts_with_ascii {
        // Bytes that were held back would have begun this piece, and they are not ASCII.
        Some(ascii) => ascii && empty_before > 0.0,
        None => empty_before >= MOST_HELD,
    }
}

/// The bytes that iOS carried from one packet into the next piece.
///
/// Foundation drops a byte-order mark from the start of what it decodes. React Native then finds its text three
/// bytes short, and carries the last three over as if they had not been decoded. Its count tells how many bytes were
/// carried into a piece, and not out of it, so a mark shows one piece late.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Carry {
    /// Nothing, or the start of the piece's first character.
    Character,
    /// The start of a mark, which has been dropped from this piece.
    Mark,
    /// The end of the piece before, from which a mark was dropped.
    Repeat,
}

/// `first` is the piece's first code unit.
pub fn carry(carried: f64, first: u32) -> Carry {
    let is_of_four_bytes = (0xD800..0xDC00).contains(&first);
    match () {
        _ if carried > MOST_HELD || (carried == MOST_HELD && !is_of_four_bytes) => Carry::Repeat,
        _ if carried > 0.0 && first < 0x80 => Carry::Mark,
        _ => Carry::Character,
    }
}

//! Detects, from the pattern of events, when React Native's native UTF-8 decoders have dropped bytes. The
//! `react-native` transport applies these rules to each streamed response.

/// A character has at most four bytes, so a decoder holds back at most three.
const MAX_HELD_BYTES: f64 = 3.0;

/// Whether Android must have dropped bytes. It sends an empty chunk both when it has only part of a character and when
/// it could not decode a packet.
///
/// `starts_with_ascii` is `None` for an empty chunk. `empty_before` counts the empty chunks directly before this one.
pub fn shows_loss(starts_with_ascii: Option<bool>, empty_before: f64) -> bool {
    match starts_with_ascii {
        // If bytes had only been held back, this chunk would start with their character, which is not ASCII.
        Some(ascii) => ascii && empty_before > 0.0,
        None => empty_before >= MAX_HELD_BYTES,
    }
}

/// What iOS carried over from one packet into the next chunk.
///
/// Foundation drops a byte-order mark (BOM) from the start of whatever it decodes. React Native then sees that the text
/// is three bytes shorter than the packet, assumes that the last three bytes were not decoded, and carries them over.
/// Its byte count includes what was carried into a chunk, so a dropped BOM shows only in the following chunk.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Carry {
    /// Nothing, or the start of the chunk's first character.
    Character,
    /// The start of a BOM, which was then dropped from this chunk.
    Bom,
    /// The last bytes of the previous chunk, which lost a BOM.
    Repeat,
}

/// Classifies `carried` bytes. `first` is the chunk's first UTF-16 code unit.
pub fn carry(carried: f64, first: u32) -> Carry {
    let is_of_four_bytes = (0xD800..0xDC00).contains(&first);
    match () {
        _ if carried > MAX_HELD_BYTES || (carried == MAX_HELD_BYTES && !is_of_four_bytes) => Carry::Repeat,
        _ if carried > 0.0 && first < 0x80 => Carry::Bom,
        _ => Carry::Character,
    }
}

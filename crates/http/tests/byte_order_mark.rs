//! What the count of bytes shows of how XMLHttpRequest decoded them.

use rill_http::byte_order_mark::{Decoding, Evidence, UTF8_BOM, infer};

fn decoding(text: &str, loaded: usize) -> Decoding {
    infer(Evidence {
        units: text.encode_utf16().count() as f64,
        utf8_length: text.len() as f64,
        could_be_raw: text.chars().all(|character| character <= 'ÿ'),
        has_replacement: text.contains('\u{fffd}'),
        loaded: loaded as f64,
    })
}

/// The two texts that a browser may give for the bytes after a BOM: with U+FFFD for an incomplete last character, or
/// without it.
fn utf8_texts(bytes: &[u8]) -> [String; 2] {
    let flushed = String::from_utf8_lossy(bytes).into_owned();
    let tail = bytes.utf8_chunks().last().map_or(0, |chunk| chunk.invalid().len());
    [flushed, String::from_utf8_lossy(&bytes[..bytes.len() - tail]).into_owned()]
}

fn utf16_texts(bytes: &[u8]) -> [String; 2] {
    let mut units: Vec<u16> =
        bytes.chunks_exact(2).map(|pair| u16::from_be_bytes([pair[0], pair[1]])).collect();
    let has_lead = units.pop_if(|unit| (0xD800..0xDC00).contains(unit)).is_some();
    let held = String::from_utf16_lossy(&units);
    let tail = if has_lead || bytes.len() % 2 == 1 { "\u{fffd}" } else { "" };
    [held.clone() + tail, held]
}

#[test]
fn the_count_shows_how_text_was_decoded() {
    assert_eq!(decoding("plain", 5), Decoding::Raw);
    assert_eq!(decoding("data: x\n\n", 12), Decoding::Utf8);
    assert_eq!(decoding("", 2), Decoding::Unknown);
}

#[test]
fn a_count_that_fits_utf8_by_chance_is_no_proof() {
    // FE FF 00 FF 41, and FF FE 00 D8 41 00 FF.
    assert_eq!(decoding("ÿ", 5), Decoding::Unknown);
    assert_eq!(decoding("\u{fffd}A", 7), Decoding::Unknown);
}

#[test]
fn no_bytes_after_a_bom_are_taken_for_another_encoding() {
    const BYTES: [u8; 14] = [0, 0, 0x41, 0x41, 0xFF, 0xC3, 0xA9, 0xE2, 0x82, 0xF0, 0x9F, 0xD8, 0xDC, 0xFD];
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..50_000 {
        let bytes: Vec<u8> = (0..rng.usize(..12)).map(|_| BYTES[rng.usize(..BYTES.len())]).collect();
        for text in utf8_texts(&bytes) {
            assert_ne!(decoding(&text, UTF8_BOM.len() + bytes.len()), Decoding::Raw, "{bytes:02x?}");
        }
        for text in utf16_texts(&bytes) {
            assert_eq!(decoding(&text, 2 + bytes.len()), Decoding::Unknown, "{bytes:02x?}");
        }
    }
}

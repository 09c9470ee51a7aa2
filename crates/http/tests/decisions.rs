//! What the hosts' counts show of their decoders.

use rill_http::byte_order_mark::{Decoding, Evidence, infer};
use rill_http::text_loss::{Piece, shows_loss};

fn decoding(text: &str, loaded: usize, complete: bool) -> Decoding {
    let (units, utf8_length) = (text.encode_utf16().count() as f64, text.len() as f64);
    infer(Evidence { units, utf8_length, could_be_raw: text.is_ascii(), loaded: loaded as f64, complete })
}

#[test]
fn the_count_shows_how_text_was_decoded() {
    assert_eq!(decoding("plain", 5, false), Decoding::Raw);
    assert_eq!(decoding("", 2, true), Decoding::Unknown);
    assert_eq!(decoding("marked text", 14, false), Decoding::Utf8);
    assert_eq!(decoding("A", 4, true), Decoding::Unknown);
    assert_eq!(decoding("Aé\u{fffd}", 7, true), Decoding::Damaged);
}

#[test]
fn marked_text_is_never_taken_for_another_encoding() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..20_000 {
        let text: String = (0..rng.usize(1..9)).map(|_| ['a', 'a', 'é', '€', '😀'][rng.usize(..5)]).collect();
        let held = rng.usize(..4);
        let complete = held == 0 && rng.bool();
        assert!(matches!(
            decoding(&text, 3 + text.len() + held, complete),
            Decoding::Utf8 | Decoding::Unknown
        ));
        assert_eq!(decoding(&text, 2 + 2 * text.encode_utf16().count() + held, complete), Decoding::Unknown);
    }
}

#[test]
fn held_bytes_must_begin_the_next_piece() {
    let loss = |starts_with_ascii, empty_before, uncounted| {
        shows_loss(Piece { starts_with_ascii, empty_before, uncounted })
    };
    assert!(!loss(Some(false), 3.0, 3.0) && !loss(None, 2.0, 2.0) && !loss(Some(true), 0.0, 0.0));
    assert!(
        loss(Some(true), 1.0, 0.0)
            && loss(Some(true), 0.0, 1.0)
            && loss(Some(false), 0.0, 4.0)
            && loss(None, 3.0, 0.0)
    );
}

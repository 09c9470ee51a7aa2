//! The decisions that need no JavaScript.
#![cfg(not(target_arch = "wasm32"))]

use rill_fetch::download::plan::{Plan, Reply, plan};
use rill_fetch::download::record::Remote;
use rill_fetch::download::retry::Budget;
use rill_fetch::http::byte_order_mark::{Decoding, Evidence, infer};
use rill_fetch::http::text_loss::{Piece, shows_loss};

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

#[test]
fn a_416_is_the_end_only_where_the_sizes_agree() {
    let answer = |range: Option<&str>, offset, total| {
        let reply = Reply { status: 416, content_range: range.map(Into::into), ..Reply::default() };
        plan(&reply, offset, &Remote { total, ..Remote::default() })
    };
    assert_eq!(answer(Some("bytes */5"), 5.0, None), Plan::Complete);
    assert_eq!(answer(None, 5.0, None), Plan::Complete);
    assert_eq!(answer(Some("bytes */5"), 5.0, Some(9.0)), Plan::Restart);
    assert_eq!(answer(Some("bytes */4"), 5.0, None), Plan::Restart);
    assert_eq!(answer(None, 5.0, Some(9.0)), Plan::Restart);
    assert_eq!(answer(None, 0.0, None), Plan::AskWhole);
}

#[test]
fn if_range_takes_a_strong_tag_or_a_lone_date() {
    let remote = |etag: Option<&str>| Remote {
        etag: etag.map(Into::into),
        last_modified: Some("date".into()),
        total: None,
    };
    assert_eq!(remote(Some("\"a\"")).if_range(), Some("\"a\""));
    assert_eq!(remote(Some("W/\"a\"")).if_range(), None);
    assert_eq!(remote(None).if_range(), Some("date"));
    assert!(!remote(Some("W/\"a\"")).contradicts(&remote(Some("\"a\""))));
}

#[test]
fn backoff_doubles_until_progress_renews_it() {
    let mut budget = Budget::new(3, 100.0, 0.0);
    let waits = [0.0, 0.0, 0.0, 0.0, 5.0, 2.0].map(|offset| budget.after_failure(offset, None, 1.0));
    assert_eq!(waits, [Some(100.0), Some(200.0), Some(400.0), None, Some(100.0), Some(200.0)]);
    assert_eq!(budget.after_failure(2.0, Some(1e12), 0.0), Some(3_600_000.0));
}

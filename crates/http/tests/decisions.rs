//! What the hosts' counts show of their decoders.

use rill_http::text_loss::{Piece, shows_loss};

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

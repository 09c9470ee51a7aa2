use rill_http::text_loss::{Carry, carry, shows_loss};

#[test]
fn an_empty_chunk_is_a_loss_only_where_no_character_explains_it() {
    assert!(shows_loss(Some(true), 1.0));
    assert!(shows_loss(None, 3.0));
    assert!(!shows_loss(Some(true), 0.0));
    assert!(!shows_loss(Some(false), 3.0));
    assert!(!shows_loss(None, 2.0));
}

#[test]
fn three_carried_bytes_are_a_repeat_unless_they_begin_a_character_of_four() {
    let carried = |bytes, text: &str| carry(bytes, text.encode_utf16().next().unwrap().into());
    assert_eq!([carried(0.0, "a"), carried(1.0, "é"), carried(2.0, "好")], [Carry::Character; 3]);
    assert_eq!(carried(3.0, "😀"), Carry::Character);
    assert_eq!([carried(3.0, "a"), carried(3.0, "好"), carried(5.0, "é")], [Carry::Repeat; 3]);
    assert_eq!([carried(1.0, "a"), carried(2.0, "a")], [Carry::Bom; 2]);
}

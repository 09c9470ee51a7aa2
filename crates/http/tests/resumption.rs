use rill_http::resumption::{Head, Span, Verdict};

fn file(length: Option<&str>, cross_origin: bool) -> Head {
    let content_length = length.map(Into::into);
    Head { status: 200, etag: Some("\"a\"".into()), content_length, cross_origin, ..Head::default() }
}

#[test]
fn across_origins_a_length_may_be_that_of_a_hidden_compression() {
    let span = Span::of(&file(Some("1000"), true)).unwrap();
    assert!(span.is_short(500.0) && !span.is_short(980.0) && !span.is_complete(1000.0));
    assert_eq!(span.ask(1001.0), None);
    assert!(span.ask(500.0).unwrap().iter().all(|(name, _)| name != "if-range"));
}

#[test]
fn a_416_is_the_end_only_with_the_size_that_went_out() {
    let judge = |range: Option<&str>, cross_origin| {
        let head = Head { status: 416, content_range: range.map(Into::into), ..file(None, cross_origin) };
        Span::of(&file(None, cross_origin)).unwrap().judge(&head, 5.0)
    };
    assert_eq!(judge(Some("bytes */5"), false), Verdict::Complete);
    for verdict in [judge(Some("bytes */4"), false), judge(None, false), judge(Some("bytes */5"), true)] {
        assert!(matches!(verdict, Verdict::Unusable(_)));
    }
}

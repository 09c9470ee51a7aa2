use rill_http::origin::{resolve, same_origin};
use rill_http::resumption::{Head, Span, Verdict};

#[test]
fn only_plainly_equal_origins_are_the_same() {
    let first = "https://api.test/chat?to=https://other.test/";
    for same in
        ["https://api.test", "HTTPS://API.test:443/a", "https://api.test?a", "https://api.test\\@other.test"]
    {
        assert!(same_origin(first, same), "{same}");
    }
    let others =
        ["http://api.test/", "https://api.test:80/", "https://api.test.other.test/", "https:api.test", ""];
    for other in others.into_iter().chain(["https://api.test@other.test/", "https://api.test:443@other.test"])
    {
        assert!(!same_origin(first, other), "{other}");
    }
    assert!(!same_origin("data:,a", "data:,a"));
}

#[test]
fn a_relative_url_is_taken_from_the_first() {
    let base = "https://api.test/v1/chat?a=/b#c";
    for (reference, expected) in [
        ("", base),
        ("?from=1", "https://api.test/v1/chat?from=1"),
        ("chat/1?at=a:b", "https://api.test/v1/chat/1?at=a:b"),
        ("/\\other.test", "https://api.test/\\other.test"),
        ("//other.test/a", "https://other.test/a"),
        ("http://other.test", "http://other.test"),
    ] {
        assert_eq!(resolve(base, reference), expected);
    }
    assert_eq!(resolve("https://api.test", "é"), "https://api.test/é");
}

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

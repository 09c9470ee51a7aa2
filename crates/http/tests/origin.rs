//! URL resolution and the same-origin check.

use rill_http::origin::{resolve, same_origin};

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
        ("", "https://api.test/v1/chat?a=/b"),
        ("#x", "https://api.test/v1/chat?a=/b#x"),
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

/// `tests/hosts/react-native/app/habits.js` runs the fetch core's resolver on the same table.
#[test]
fn resolves_as_the_fetch_core_does() {
    // Each line with strings is `"key": "value"`, and the first of them gives the base.
    let mut pairs = include_str!("../../../tests/suites/relative-urls.json").lines().filter_map(|line| {
        let parts: Vec<&str> = line.split('"').collect();
        Some((*parts.get(1)?, *parts.get(3)?))
    });
    let (_, base) = pairs.next().unwrap();
    let cases: Vec<_> = pairs.collect();
    assert!(cases.len() > 15);
    for (reference, expected) in cases {
        assert_eq!(resolve(base, reference), expected, "{reference}");
    }
}

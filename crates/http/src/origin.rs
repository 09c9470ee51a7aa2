//! URL resolution and the same-origin check, for `rill-fetch/resume` and `rill-fetch/download`.
//!
//! React Native has no reliable URL parser, so these work on the text of the URL. An unusual spelling
//! of an origin counts as a different origin, which can only keep credentials from being sent.
//!
//! The fetch core resolves URLs with regular expressions in `src/message/url.rs`, because its strings
//! stay in JavaScript. Both are tested against the table in `tests/suites/relative-urls.json`.

use super::scan::*;

/// Removes and returns the scheme, with its colon. Returns nothing for a relative URL.
fn take_scheme<'a>(url: &mut &'a [u8]) -> &'a [u8] {
    let is_allowed = |byte: &&u8| byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'-' | b'.');
    let length = url.iter().take_while(is_allowed).count();
    let has_scheme = url.first().is_some_and(u8::is_ascii_alphabetic) && url.get(length) == Some(&b':');
    url.split_off(..if has_scheme { length + 1 } else { 0 }).unwrap_or_default()
}

/// Removes `scheme://authority` and returns both parts. `None` if the URL does not start that way.
fn take_origin<'a>(url: &mut &'a [u8]) -> Option<(&'a [u8], &'a [u8])> {
    let scheme = take_scheme(url);
    (!scheme.is_empty() && eat(url, b'/') && eat(url, b'/')).then(|| (scheme, take_until(url, b"/\\?#")))
}

fn origin_of(url: &str) -> Option<(&[u8], &[u8])> {
    let (scheme, authority) = take_origin(&mut url.as_bytes())?;
    let default_port: &[u8] = if same_ignoring_case(scheme, b"https:") { b":443" } else { b":80" };
    Some((scheme, authority.strip_suffix(default_port).unwrap_or(authority)))
}

/// Whether two absolute URLs have the same scheme, host and port.
pub fn same_origin(left: &str, right: &str) -> bool {
    origin_of(left).zip(origin_of(right)).is_some_and(|(left, right)| {
        same_ignoring_case(left.0, right.0) && same_ignoring_case(left.1, right.1)
    })
}

/// <https://www.rfc-editor.org/rfc/rfc3986#section-5.2.4>, for a path that starts with a slash.
fn without_dot_segments(mut path: &[u8]) -> Vec<u8> {
    let mut output = Vec::new();
    while eat(&mut path, b'/') {
        let segment = take_until(&mut path, b"/");
        if segment == b".." {
            while output.pop().is_some_and(|byte| byte != b'/') {}
        }
        if segment != b".." && segment != b"." {
            push_all(&mut output, b"/");
            push_all(&mut output, segment);
        } else if path.is_empty() {
            push_all(&mut output, b"/");
        }
    }
    output
}

/// Resolves `reference` against `base`: <https://www.rfc-editor.org/rfc/rfc3986#section-5.2>.
/// An absolute `reference` is returned as it is.
pub fn resolve(base: &str, reference: &str) -> String {
    let (mut base, mut rest) = (base.as_bytes(), reference.as_bytes());
    let is_relative = take_scheme(&mut rest).is_empty();
    let Some((scheme, mut authority)) = take_origin(&mut base).filter(|_| is_relative) else {
        return reference.into();
    };
    let mut base_path = take_until(&mut base, b"?#");
    let (mut base_query, mut separator) = (&b""[..], &b""[..]);
    match rest {
        [b'/', b'/', after @ ..] => {
            rest = after;
            authority = take_until(&mut rest, b"/?#");
            base_path = b"";
        }
        [b'/', ..] => base_path = b"",
        [b'?', ..] => {}
        [] | [b'#', ..] => base_query = take_until(&mut base, b"#"),
        _ => {
            while base_path.split_off_last().is_some_and(|byte| *byte != b'/') {}
            separator = b"/";
        }
    }
    let path = without_dot_segments(&[base_path, separator, take_until(&mut rest, b"?#")].concat());
    // Each part was cut at an ASCII character, so the result is valid UTF-8.
    String::from_utf8([scheme, b"//", authority, &path, base_query, rest].concat()).unwrap_or_default()
}

/// Whether a header (named in lower case) describes only the first request, such as its body or its
/// position, and so must not be copied to a reconnect.
pub fn is_for_one_request(name: &str) -> bool {
    name.starts_with("content-") || matches!(name, "range" | "if-range" | "last-event-id")
}

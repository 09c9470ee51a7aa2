//! Compares the URL that was requested with the one that React Native reports, to detect a redirect. Called
//! by the fetch core's `message/url.rs`.
//!
//! React Native reports only the final URL, each platform normalises it differently, and there is no real URL
//! parser to compare with.

use super::scan::*;

struct Resource {
    host: Vec<u8>,
    /// The path, query, scheme and port.
    rest: Vec<u8>,
}

/// Appends `escaped` in a normal form. It is percent-decoded twice, because iOS escapes `%` again when any
/// other character needs escaping. iOS also escapes tabs and backslashes, where Android removes the first and
/// turns the second into slashes.
fn push_plain(output: &mut Vec<u8>, escaped: &[u8]) {
    let (mut once, mut twice) = (Vec::new(), Vec::new());
    push_percent_decoded(&mut once, escaped);
    push_percent_decoded(&mut twice, &once);
    for &byte in twice.iter().filter(|byte| !matches!(byte, b'\t' | b'\n' | b'\x0C' | b'\r')) {
        output.push(if byte == b'\\' { b'/' } else { byte });
    }
}

fn eat_slash(input: &mut &[u8]) -> bool {
    eat(input, b'/') || eat(input, b'\\')
}

fn resource(url: &[u8]) -> Resource {
    let mut url = take_until(&mut trim(url), b"#");
    let mut scheme = Vec::new();
    push_lowercase(&mut scheme, take_until(&mut url, b":"));
    while eat(&mut url, b':') || eat_slash(&mut url) {}

    let mut authority = take_until(&mut url, b"/\\?");
    let mut address = authority;
    while let Some(field) = next_field(&mut authority, b'@') {
        address = field;
    }
    let mut host = Vec::new();
    let end: &[u8] = if address.first() == Some(&b'[') { b"]" } else { b":" };
    push_plain(&mut host, take_until(&mut address, end));
    while eat(&mut address, b']') || eat(&mut address, b':') || eat(&mut address, b'0') {}
    let default_port: &[u8] = if scheme == b"https" { b"443" } else { b"80" };

    let mut output = Vec::new();
    let mut path = take_until(&mut url, b"?");
    while eat_slash(&mut path) {
        let mut segment = Vec::new();
        push_plain(&mut segment, take_until(&mut path, b"/\\"));
        if segment == b".." {
            while output.pop().is_some_and(|byte| byte != b'/') {}
        }
        if segment != b".." && segment != b"." {
            output.push(b'/');
            push_all(&mut output, &segment);
        } else if path.is_empty() {
            output.push(b'/');
        }
    }
    if output.is_empty() {
        output.push(b'/');
    }
    push_plain(&mut output, url);
    for part in [&b" "[..], &scheme, if address == default_port { b"" } else { address }] {
        push_all(&mut output, part);
    }
    Resource { host, rest: output }
}

/// Whether the two URLs differ only in spelling. A non-ASCII host is reported as Punycode and an IPv6 address
/// is shortened, so such hosts are not compared.
pub fn same_resource(requested: &[u8], reported: &[u8]) -> bool {
    let (requested, reported) = (resource(requested), resource(reported));
    let is_rewritten = requested.host.iter().any(|byte| *byte == b'[' || !byte.is_ascii());
    requested.rest == reported.rest && (is_rewritten || same_ignoring_case(&requested.host, &reported.host))
}

//! Tells a redirect from a respelling, on React Native, which reports only the final URL.
//!
//! Its native side normalises a URL in its own ways, and there is no parser to trust.

use super::scan::*;

struct Resource {
    scheme: Vec<u8>,
    host: Vec<u8>,
    path_and_query: Vec<u8>,
}

fn resource(url: &[u8]) -> Resource {
    let mut url = take_until(&mut trim(url), b"#");
    let mut scheme = Vec::new();
    push_lowercase(&mut scheme, take_until(&mut url, b":"));
    while eat(&mut url, b':') || eat(&mut url, b'/') {}

    let mut authority = take_until(&mut url, b"/?");
    let mut address = authority;
    while let Some(field) = next_field(&mut authority, b'@') {
        address = field;
    }
    let default_port: &[u8] = if scheme == b"https" { b":443" } else { b":80" };
    let mut host = Vec::new();
    push_lowercase(&mut host, address.strip_suffix(default_port).unwrap_or(address));

    let mut path = take_until(&mut url, b"?");
    let mut output = Vec::new();
    while eat(&mut path, b'/') {
        let segment = take_until(&mut path, b"/");
        if segment == b".." {
            while output.pop().is_some_and(|byte| byte != b'/') {}
        }
        if segment != b".." && segment != b"." {
            output.push(b'/');
            push_all(&mut output, segment);
        } else if path.is_empty() {
            output.push(b'/');
        }
    }
    if output.is_empty() {
        output.push(b'/');
    }
    push_all(&mut output, url);
    // Twice, since iOS escapes the `%` of a URL again when some other character needs escaping.
    for _ in 0..2 {
        let escaped = std::mem::take(&mut output);
        push_percent_decoded(&mut output, &escaped);
    }
    Resource { scheme, host, path_and_query: output }
}

/// Whether `reported` is `requested` in another spelling. A host outside ASCII comes back as
/// Punycode, so it is not compared.
pub fn same_resource(requested: &[u8], reported: &[u8]) -> bool {
    let (requested, reported) = (resource(requested), resource(reported));
    requested.scheme == reported.scheme
        && requested.path_and_query == reported.path_and_query
        && (requested.host == reported.host || requested.host.iter().any(|byte| !byte.is_ascii()))
}

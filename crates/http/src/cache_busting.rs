//! Adds the `_=<epoch ms>` parameter that makes a request bypass every cache. Called by the fetch core's
//! `api/outgoing.rs`.

use super::scan::*;

/// Query parameters that mark a signed URL, whose signature an extra parameter would invalidate: AWS version
/// 4, Google, AWS version 2 and CloudFront, and Azure.
const SIGNATURES: [&[u8]; 4] = [b"x-amz-signature", b"x-goog-signature", b"signature", b"sig"];

/// Returns `url` with `_=<stamp>` at the end of its query, replacing any earlier `_` and changing nothing
/// else. Returns `None` for a signed URL.
pub fn bust(mut url: &[u8], stamp: &[u8]) -> Option<Vec<u8>> {
    let mut output = Vec::new();
    push_all(&mut output, take_until(&mut url, b"?#"));
    output.push(b'?');
    eat(&mut url, b'?');
    let mut query = take_until(&mut url, b"#");
    while let Some(parameter) = next_field(&mut query, b'&') {
        let name = take_until(&mut &*parameter, b"=");
        if SIGNATURES.iter().any(|signature| same_ignoring_case(name, signature)) {
            return None;
        }
        if name != b"_" {
            push_all(&mut output, parameter);
            output.push(b'&');
        }
    }
    for part in [b"_=", stamp, url] {
        push_all(&mut output, part);
    }
    Some(output)
}

//! The `_=<epoch ms>` parameter that keeps a request out of every cache on its way.

use super::scan::*;

/// One more parameter would void these signatures: AWS (versions 4 and 2), Google, Azure, and
/// CloudFront, whose parameter is `Signature` too.
const SIGNATURES: [&[u8]; 4] = [b"x-amz-signature", b"x-goog-signature", b"signature", b"sig"];

/// `url` with `_=<stamp>` at the end of its query in place of any earlier `_`, and every other byte
/// as it was. `None` for a signed URL.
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

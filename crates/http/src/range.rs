//! `Content-Range` (<https://httpwg.org/specs/rfc9110.html#field.content-range>), and when ranges are of use.

use super::scan::*;

/// Counts are `f64`, as in JavaScript, and exact up to 2^53.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ContentRange {
    /// The first byte, and the one after the last. `None` for `*`, as in a 416.
    pub span: Option<(f64, f64)>,
    pub total: Option<f64>,
}

pub(crate) fn count(digits: &[u8]) -> Option<f64> {
    let valid = (1..=15).contains(&digits.len()) && digits.iter().all(u8::is_ascii_digit);
    valid.then(|| digits.iter().fold(0.0, |number, digit| number * 10.0 + f64::from(digit - b'0')))
}

impl ContentRange {
    pub fn parse(value: &[u8]) -> Option<ContentRange> {
        let mut input = trim(value);
        same_ignoring_case(next_field(&mut input, b' ')?, b"bytes").then_some(())?;
        let mut span = trim(next_field(&mut input, b'/')?);
        let total = if input == b"*" { None } else { Some(count(input)?) };
        if span == b"*" {
            return total.map(|_| ContentRange { span: None, total });
        }
        let (start, end) = (count(next_field(&mut span, b'-')?)?, count(span)? + 1.0);
        let ordered = start < end && total.is_none_or(|total| end <= total);
        ordered.then_some(ContentRange { span: Some((start, end)), total })
    }
}

/// The codings that a host may inflate, which leaves the body with other offsets than the server's.
const COMPRESSIONS: [&[u8]; 9] =
    [b"gzip", b"x-gzip", b"deflate", b"br", b"zstd", b"compress", b"x-compress", b"dcb", b"dcz"];

/// Whether a `Content-Encoding` names a compression. Stores also replay whatever an upload had there,
/// such as `aws-chunked` or `UTF-8`, and every host leaves such a body as it is.
pub fn is_compressed(content_encoding: &[u8]) -> bool {
    let mut codings = content_encoding.split(|byte| *byte == b',').map(trim);
    codings.any(|coding| COMPRESSIONS.iter().any(|known| same_ignoring_case(coding, known)))
}

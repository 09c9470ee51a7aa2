//! Reads the headers that say which bytes of a file a response holds, for `rill-fetch/resume` and
//! `rill-fetch/download`.

use super::scan::*;
use super::validator::Validators;

/// What a response's headers say about the file, and about the part of it that is in the body.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct FileHeaders {
    /// `Content-Length`, if it is valid.
    pub length: Option<f64>,
    /// `Content-Range`, if it is valid.
    pub range: Option<ContentRange>,
    /// The host may decompress the body, so `length` and `range` do not count the bytes that we receive.
    pub is_compressed: bool,
    pub is_chunked: bool,
    pub validators: Validators,
}

impl FileHeaders {
    /// `header` looks up a response header by its lower-case name.
    pub fn read(header: &dyn Fn(&str) -> Option<String>) -> FileHeaders {
        let bytes = |name| header(name).unwrap_or_default().into_bytes();
        FileHeaders {
            length: count(&bytes("content-length")),
            range: ContentRange::parse(&bytes("content-range")),
            is_compressed: is_compressed(&bytes("content-encoding")),
            is_chunked: lists_any(&bytes("transfer-encoding"), &[b"chunked"]),
            validators: Validators::read(header),
        }
    }
}

/// <https://httpwg.org/specs/rfc9110.html#field.content-range>. Offsets are `f64`, as in JavaScript,
/// and exact up to 2^53.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ContentRange {
    /// The first byte, and the one after the last. `None` for `*`, as in a 416.
    pub span: Option<(f64, f64)>,
    /// The size of the whole file, if the server knows it.
    pub total: Option<f64>,
}

/// Parses a whole number of up to 15 digits.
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

/// The content codings that a host may decompress.
const COMPRESSIONS: [&[u8]; 9] =
    [b"gzip", b"x-gzip", b"deflate", b"br", b"zstd", b"compress", b"x-compress", b"dcb", b"dcz"];

/// Whether a `Content-Encoding` names a compression. Object stores also repeat whatever the upload had in
/// that header, such as `aws-chunked` or `UTF-8`, and every host leaves such a body unchanged.
pub fn is_compressed(content_encoding: &[u8]) -> bool {
    lists_any(content_encoding, &COMPRESSIONS)
}

fn lists_any(list: &[u8], names: &[&[u8]]) -> bool {
    let mut items = list.split(|byte| *byte == b',').map(trim);
    items.any(|item| names.iter().any(|name| same_ignoring_case(item, name)))
}

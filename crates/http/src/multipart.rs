//! Parses `multipart/form-data`, for `formData()`: <https://www.rfc-editor.org/rfc/rfc7578>.

use std::ops::Range;

use super::scan::*;

/// A body that can be searched without copying it into WebAssembly's memory. Only the parts' headers are copied,
/// because that memory never shrinks and the files in a form can be large.
pub trait Haystack {
    fn find(&self, needle: &[u8], from: usize) -> Option<usize>;
    /// Copies the bytes in `range`, stopping at the end of the body.
    fn copy(&self, range: Range<usize>) -> Vec<u8>;
}

#[derive(Debug, Default, PartialEq)]
pub struct Part {
    pub name: Vec<u8>,
    pub filename: Option<Vec<u8>>,
    pub content_type: Option<Vec<u8>>,
    pub content: Range<usize>,
}

/// What is wrong with the body.
pub type Malformed = &'static str;

/// Calls `found` with each part. The search is linear, as only the first byte of the delimiter is a CR.
pub fn parse(body: &impl Haystack, boundary: &[u8], mut found: impl FnMut(Part)) -> Result<(), Malformed> {
    const UNFINISHED: Malformed = "it ends before its closing boundary";
    let mut delimiter = Vec::new();
    push_all(&mut delimiter, b"\r\n--");
    push_all(&mut delimiter, boundary);
    let opening = &delimiter[2..];
    let mut position = match body.copy(0..opening.len()) == opening {
        true => opening.len(),
        false => body.find(&delimiter, 0).ok_or("the boundary does not occur in it")? + delimiter.len(),
    };
    while body.copy(position..position + 2) != b"--" {
        let headers_end = body.find(b"\r\n\r\n", position).ok_or(UNFINISHED)?;
        let mut part = parse_headers(&body.copy(position..headers_end))?;
        // An empty part may share the blank line's CRLF with the next delimiter.
        let end = body.find(&delimiter, headers_end + 2).ok_or(UNFINISHED)?;
        part.content = end.min(headers_end + 4)..end;
        found(part);
        position = end + delimiter.len();
    }
    match trim(&body.copy(position + 2..position + 3)) {
        [] => Ok(()),
        _ => Err("its closing boundary is not followed by a line break"),
    }
}

/// `block` starts with the rest of the boundary's line.
fn parse_headers(mut block: &[u8]) -> Result<Part, Malformed> {
    if !trim(next_field(&mut block, b'\n').unwrap_or_default()).is_empty() {
        return Err("a boundary is not followed by a line break");
    }
    let mut part = Part::default();
    let mut name = None;
    while let Some(mut line) = next_field(&mut block, b'\n') {
        let header = trim(take_until(&mut line, b":"));
        if !eat(&mut line, b':') || !is_token(header) {
            return Err("a part has a malformed header");
        }
        if same_ignoring_case(header, b"content-type") {
            part.content_type = Some(trim(line).to_vec());
        } else if same_ignoring_case(header, b"content-disposition") {
            (name, part.filename) = parse_disposition(line);
        }
    }
    part.name = name.ok_or("a part has no Content-Disposition: form-data with a name")?;
    Ok(part)
}

/// Returns the field's name and the file name.
fn parse_disposition(mut input: &[u8]) -> (Option<Vec<u8>>, Option<Vec<u8>>) {
    let (mut name, mut filename) = (None, None);
    if !same_ignoring_case(trim(take_until(&mut input, b";")), b"form-data") {
        return (None, None);
    }
    while eat(&mut input, b';') {
        let key = trim(take_until(&mut input, b";="));
        eat(&mut input, b'=');
        input = trim_start(input);
        let value = match eat(&mut input, b'"') {
            true => quoted_value(&mut input),
            false => trim(take_until(&mut input, b";")).to_vec(),
        };
        take_until(&mut input, b";");
        if same_ignoring_case(key, b"name") {
            name = Some(unescape(&value));
        } else if same_ignoring_case(key, b"filename") && filename.is_none() {
            filename = Some(unescape(&value));
        } else if same_ignoring_case(key, b"filename*") {
            filename = extended_value(&value).or(filename);
        }
    }
    (name, filename)
}

/// Browsers write a quote as `%22` and leave a backslash alone. Many servers write `\"`. So a
/// backslash escapes a quote, unless that quote can be the end of the value.
fn quoted_value(input: &mut &[u8]) -> Vec<u8> {
    let mut value = Vec::new();
    loop {
        push_all(&mut value, take_until(input, b"\""));
        let may_end = !eat(input, b'"') || matches!(input.first(), None | Some(b';' | b'\r'));
        match value.last_mut() {
            Some(last @ b'\\') if !may_end => *last = b'"',
            _ => return value,
        }
    }
}

/// Undoes <https://html.spec.whatwg.org/#multipart-form-data>'s three escapes, and no others.
fn unescape(mut input: &[u8]) -> Vec<u8> {
    let mut output = Vec::new();
    loop {
        let (byte, rest) = match input {
            [b'%', b'2', b'2', rest @ ..] => (b'"', rest),
            [b'%', b'0', b'A', rest @ ..] => (b'\n', rest),
            [b'%', b'0', b'D', rest @ ..] => (b'\r', rest),
            [byte, rest @ ..] => (*byte, rest),
            [] => return output,
        };
        output.push(byte);
        input = rest;
    }
}

/// `UTF-8''na%C3%AFve.txt`: <https://www.rfc-editor.org/rfc/rfc8187#section-3.2>.
fn extended_value(mut input: &[u8]) -> Option<Vec<u8>> {
    same_ignoring_case(next_field(&mut input, b'\'')?, b"utf-8").then_some(())?;
    next_field(&mut input, b'\'')?;
    let mut output = Vec::new();
    push_percent_decoded(&mut output, input);
    Some(output)
}

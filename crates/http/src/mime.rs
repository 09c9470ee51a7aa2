//! Parses MIME types (<https://mimesniff.spec.whatwg.org/#mime-type>) and lists those that are meant to be streamed.
//! Used by the fetch core and by `rill-fetch/resume`.

use super::scan::*;

/// A valid MIME type, held in its serialized form.
#[derive(Debug, PartialEq)]
pub struct Mime(Vec<u8>);

/// The standard sets no limit. This one keeps the search for repeated parameter names linear.
const MAX_PARAMETERS: usize = 64;

fn next_parameter<'a>(input: &mut &'a [u8]) -> Option<(&'a [u8], Vec<u8>)> {
    while eat(input, b';') {
        *input = trim_start(input);
        let name = take_until(input, b";=");
        if !eat(input, b'=') {
            continue;
        }
        let quoted = eat(input, b'"');
        let mut value = if quoted { quoted_string(input) } else { Vec::new() };
        let rest = take_until(input, b";");
        if !quoted {
            push_all(&mut value, trim_end(rest));
        }
        let printable = value.iter().all(|&byte| byte == b'\t' || (byte >= b' ' && byte != 0x7F));
        if is_token(name) && printable && (quoted || !value.is_empty()) {
            return Some((name, value));
        }
    }
    None
}

impl Mime {
    /// <https://mimesniff.spec.whatwg.org/#parse-a-mime-type>
    pub fn parse(input: &[u8]) -> Option<Mime> {
        let mut input = trim(input);
        let essence = trim_end(take_until(&mut input, b";"));
        let mut subtype = essence;
        if !is_token(next_field(&mut subtype, b'/')?) || !is_token(subtype) {
            return None;
        }
        let mut mime = Mime(Vec::new());
        push_lowercase(&mut mime.0, essence);
        let mut names: [&[u8]; MAX_PARAMETERS] = [b""; MAX_PARAMETERS];
        while let Some((name, value)) = next_parameter(&mut input) {
            let slot = names.iter_mut().find(|seen| seen.is_empty() || same_ignoring_case(seen, name));
            if let Some(slot @ []) = slot {
                *slot = name;
                mime.push_parameter(name, &value);
            }
        }
        Some(mime)
    }

    /// <https://fetch.spec.whatwg.org/#concept-header-extract-mime-type>
    pub fn extract(mut content_type: &[u8]) -> Option<Mime> {
        let mut last: Option<Mime> = None;
        let mut charset = None;
        while let Some(item) = next_list_item(&mut content_type) {
            let Some(mime) = Mime::parse(item).filter(|mime| mime.essence() != b"*/*") else { continue };
            if last.as_ref().map(Mime::essence) != Some(mime.essence()) {
                charset = mime.parameter(b"charset");
            }
            last = Some(mime);
        }
        let mut mime = last?;
        if let (None, Some(charset)) = (mime.parameter(b"charset"), charset) {
            mime.push_parameter(b"charset", &charset);
        }
        Some(mime)
    }

    fn push_parameter(&mut self, name: &[u8], value: &[u8]) {
        let output = &mut self.0;
        output.push(b';');
        push_lowercase(output, name);
        if is_token(value) {
            output.push(b'=');
            return push_all(output, value);
        }
        push_all(output, b"=\"");
        for &byte in value {
            if matches!(byte, b'"' | b'\\') {
                output.push(b'\\');
            }
            output.push(byte);
        }
        output.push(b'"');
    }

    pub fn essence(&self) -> &[u8] {
        take_until(&mut self.0.as_slice(), b";")
    }

    /// The value of the parameter named `wanted`, which must be in lower case.
    pub fn parameter(&self, wanted: &[u8]) -> Option<Vec<u8>> {
        let mut input = self.0.as_slice();
        take_until(&mut input, b";");
        std::iter::from_fn(|| next_parameter(&mut input))
            .find(|(name, _)| *name == wanted)
            .map(|found| found.1)
    }

    /// <https://mimesniff.spec.whatwg.org/#serialize-a-mime-type>
    pub fn serialized(&self) -> &[u8] {
        &self.0
    }
}

/// The media type of server-sent events.
pub const EVENT_STREAM: &[u8] = b"text/event-stream";

/// The names of the JSON formats that are read record by record, as they appear in a subtype.
///
/// The fetch core matches the same types with a regular expression, so that it need not copy a header into linear
/// memory. A test in `src/in_browser.rs` checks that the two agree.
pub const STREAMING_SUBTYPES: [&[u8]; 7] =
    [b"ndjson", b"nd-json", b"jsonl", b"jsonlines", b"json-lines", b"json-seq", b"stream+json"];

/// Whether a media type is text that is meant to be read as it arrives: server-sent events, NDJSON, JSON Lines or
/// JSON sequences. `essence` is in lower case and has no parameters, as [`Mime::essence`] returns it.
///
/// ```
/// use rill_http::mime::is_streaming_type;
///
/// assert!(is_streaming_type(b"application/x-ndjson"));
/// assert!(is_streaming_type(b"application/stream+json"));
/// assert!(!is_streaming_type(b"application/json"));
/// assert!(!is_streaming_type(b"application/jsonld"));
/// ```
pub fn is_streaming_type(essence: &[u8]) -> bool {
    let ends_word =
        |rest: &[u8]| !rest.first().is_some_and(|&byte| byte.is_ascii_alphanumeric() || byte == b'_');
    let mut rest = essence;
    while !rest.is_empty() {
        take_until(&mut rest, b"/+-");
        rest.split_off_first();
        if STREAMING_SUBTYPES.iter().any(|name| rest.strip_prefix(*name).is_some_and(ends_word)) {
            return true;
        }
    }
    essence.starts_with(EVENT_STREAM)
}

/// Whether a method-override header names a forbidden method.
/// <https://fetch.spec.whatwg.org/#forbidden-request-header>
pub fn lists_forbidden_method(mut value: &[u8]) -> bool {
    std::iter::from_fn(|| next_list_item(&mut value))
        .any(|item| [&b"connect"[..], b"trace", b"track"].iter().any(|name| same_ignoring_case(item, name)))
}

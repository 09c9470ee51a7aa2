//! MIME types: <https://mimesniff.spec.whatwg.org/#mime-type>.

use super::scan::*;

/// A valid MIME type, held in its serialized form.
#[derive(Debug, PartialEq)]
pub struct Mime(Vec<u8>);

/// Departs from the standard, which sets no limit: finding repeated names stays linear this way.
const MOST_PARAMETERS: usize = 64;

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
        let mut names: [&[u8]; MOST_PARAMETERS] = [b""; MOST_PARAMETERS];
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

    /// `wanted` is in lower case.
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

/// Whether a method-override header names a forbidden method.
/// <https://fetch.spec.whatwg.org/#forbidden-request-header>
pub fn lists_forbidden_method(mut value: &[u8]) -> bool {
    std::iter::from_fn(|| next_list_item(&mut value))
        .any(|item| [&b"connect"[..], b"trace", b"track"].iter().any(|name| same_ignoring_case(item, name)))
}

//! Parses `application/x-www-form-urlencoded`, for `formData()`:
//! <https://url.spec.whatwg.org/#concept-urlencoded-parser>. React Native's `URLSearchParams` cannot be used, since it
//! truncates a value at `=` and throws on a stray `%`.

use super::scan::{next_field, push_percent_decoded};

fn decode(mut input: &[u8]) -> Vec<u8> {
    let mut output = Vec::new();
    let ends_with_space = input.ends_with(b"+");
    while let Some(word) = next_field(&mut input, b'+') {
        push_percent_decoded(&mut output, word);
        if ends_with_space || !input.is_empty() {
            output.push(b' ');
        }
    }
    output
}

/// Decodes one non-empty `name=value` pair. The results are UTF-8, which may be invalid.
pub fn parse_pair(mut pair: &[u8]) -> (Vec<u8>, Vec<u8>) {
    let name = next_field(&mut pair, b'=').unwrap_or_default();
    (decode(name), decode(pair))
}

//! <https://url.spec.whatwg.org/#concept-urlencoded-parser>, for React Native's sake: its
//! `URLSearchParams` cuts a value at `=` and throws on a stray `%`.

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

/// The name and the value of one non-empty sequence between `&`s, as UTF-8 that may be invalid.
pub fn parse_pair(mut pair: &[u8]) -> (Vec<u8>, Vec<u8>) {
    let name = next_field(&mut pair, b'=').unwrap_or_default();
    (decode(name), decode(pair))
}

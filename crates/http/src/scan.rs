//! Small steps that the parsers share.

pub fn is_whitespace(byte: u8) -> bool {
    matches!(byte, b'\t' | b'\n' | b'\r' | b' ')
}

/// <https://httpwg.org/specs/rfc9110.html#tokens>
pub fn is_token(bytes: &[u8]) -> bool {
    let allowed = |byte: &u8| byte.is_ascii_alphanumeric() || b"!#$%&'*+-.^_`|~".iter().any(|b| b == byte);
    !bytes.is_empty() && bytes.iter().all(allowed)
}

/// Removes and returns the bytes before the first one that is among `stops`.
#[inline(never)]
pub fn take_until<'a>(input: &mut &'a [u8], stops: &[u8]) -> &'a [u8] {
    let end = input.iter().position(|byte| stops.iter().any(|stop| stop == byte));
    let (taken, rest) = input.split_at(end.unwrap_or(input.len()));
    *input = rest;
    taken
}

/// Removes the first byte if it is `byte`.
pub fn eat(input: &mut &[u8], byte: u8) -> bool {
    let found = input.first() == Some(&byte);
    if found {
        *input = &input[1..];
    }
    found
}

/// Removes and returns a field, and the separator after it. `None` once the input is used up.
pub fn next_field<'a>(input: &mut &'a [u8], separator: u8) -> Option<&'a [u8]> {
    if input.is_empty() {
        return None;
    }
    let field = take_until(input, &[separator]);
    eat(input, separator);
    Some(field)
}

pub fn trim_start(mut bytes: &[u8]) -> &[u8] {
    while let [first, rest @ ..] = bytes
        && is_whitespace(*first)
    {
        bytes = rest;
    }
    bytes
}

pub fn trim_end(mut bytes: &[u8]) -> &[u8] {
    while let [rest @ .., last] = bytes
        && is_whitespace(*last)
    {
        bytes = rest;
    }
    bytes
}

pub fn trim(bytes: &[u8]) -> &[u8] {
    trim_end(trim_start(bytes))
}

#[inline(never)]
pub fn same_ignoring_case(left: &[u8], right: &[u8]) -> bool {
    left.len() == right.len() && left.iter().zip(right).all(|(a, b)| a.eq_ignore_ascii_case(b))
}

#[inline(never)]
pub fn push_all(output: &mut Vec<u8>, bytes: &[u8]) {
    output.extend_from_slice(bytes);
}

#[inline(never)]
pub fn push_lowercase(output: &mut Vec<u8>, bytes: &[u8]) {
    for byte in bytes {
        output.push(byte.to_ascii_lowercase());
    }
}

#[inline(never)]
pub fn push_percent_decoded(output: &mut Vec<u8>, bytes: &[u8]) {
    for byte in percent_encoding::percent_decode(bytes) {
        output.push(byte);
    }
}

/// <https://fetch.spec.whatwg.org/#collect-an-http-quoted-string>, after the opening quote.
pub fn quoted_string(input: &mut &[u8]) -> Vec<u8> {
    let mut value = Vec::new();
    loop {
        push_all(&mut value, take_until(input, b"\"\\"));
        if !eat(input, b'\\') {
            eat(input, b'"');
            return value;
        }
        value.push(input.split_off_first().copied().unwrap_or(b'\\'));
    }
}

/// One step of <https://fetch.spec.whatwg.org/#header-value-get-decode-and-split>.
pub fn next_list_item<'a>(input: &mut &'a [u8]) -> Option<&'a [u8]> {
    let start = *input;
    start.first()?;
    loop {
        take_until(input, b"\",");
        if !eat(input, b'"') {
            break;
        }
        quoted_string(input);
    }
    let item = &start[..start.len() - input.len()];
    eat(input, b',');
    Some(trim(item))
}

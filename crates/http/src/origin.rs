//! Where a reconnect goes, and which of the first request's headers go with it.
//!
//! React Native has no URL parser to trust, so whatever is spelled oddly counts as another origin.

fn scheme_of(url: &str) -> Option<&str> {
    let (scheme, _) = url.split_once(':')?;
    let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'-' | b'.');
    (scheme.starts_with(|first: char| first.is_ascii_alphabetic()) && scheme.bytes().all(is_allowed))
        .then_some(scheme)
}

/// The start of a URL, up to its path.
fn front(url: &str) -> Option<&str> {
    let start = scheme_of(url)?.len() + 3;
    let authority = url[start - 3..].strip_prefix("://")?;
    Some(&url[..start + authority.find(['/', '\\', '?', '#']).unwrap_or(authority.len())])
}

pub fn same_origin(left: &str, right: &str) -> bool {
    let origin = |url: &str| {
        let front = front(url)?.to_ascii_lowercase();
        let port = if front.starts_with("https:") { ":443" } else { ":80" };
        Some(front.strip_suffix(port).unwrap_or(&front).to_owned())
    };
    origin(left).is_some() && origin(left) == origin(right)
}

/// `reference` as an absolute URL. The host sees to any `..` in it.
pub fn resolve(base: &str, reference: &str) -> String {
    let Some(front) = front(base).filter(|_| scheme_of(reference).is_none()) else { return reference.into() };
    let path = base[front.len()..].split(['?', '#']).next().unwrap_or_default();
    match reference.as_bytes() {
        [] => base.into(),
        [b'/', b'/', ..] => [scheme_of(base).unwrap_or_default(), ":", reference].concat(),
        [b'/', ..] => [front, reference].concat(),
        [b'?', ..] => [front, path, reference].concat(),
        _ => [front, path.rsplit_once('/').map_or("", |(folder, _)| folder), "/", reference].concat(),
    }
}

/// Whether a header, in lower case, says something of the first request alone, such as of its body.
pub fn is_for_one_request(name: &str) -> bool {
    name.starts_with("content-") || matches!(name, "range" | "if-range" | "last-event-id")
}

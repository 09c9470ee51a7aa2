//! How long a server asks its clients to wait, for `rill-fetch/resume` and `rill-fetch/download`.

use super::date;
use super::range::count;
use super::scan::*;

/// The wait in milliseconds from `Retry-After`, or else from `RateLimit`. `None` if neither gives one.
///
/// `header` looks up a response header by its lower-case name. A date is measured against the response's
/// own `Date`, because a device's clock may be wrong. `now` (milliseconds since 1970) is used only when
/// that header is missing, or hidden by CORS.
///
/// ```
/// let header = |name: &str| (name == "ratelimit").then(|| r#""api";r=0;t=2"#.to_owned());
/// assert_eq!(rill_http::retry_after::requested_wait(&header, 0.0), Some(2000.0));
/// ```
pub fn requested_wait(header: &dyn Fn(&str) -> Option<String>, now: f64) -> Option<f64> {
    let until = |value: &str| {
        let sent = header("date").and_then(|sent| date::parse(&sent)).map_or(now, |sent| sent * 1000.0);
        Some((date::parse(value)? * 1000.0 - sent).max(0.0))
    };
    header("retry-after")
        .and_then(|value| milliseconds(trim(value.as_bytes())).or_else(|| until(&value)))
        .or_else(|| rate_limit_wait(header("ratelimit")?.as_bytes()))
}

/// Parses a number of seconds. The standard has no fractions, but some servers send them.
fn milliseconds(mut seconds: &[u8]) -> Option<f64> {
    let whole = count(next_field(&mut seconds, b'.')?)? * 1000.0;
    let mut fraction = *b"000";
    fraction.iter_mut().zip(seconds).for_each(|(slot, digit)| *slot = *digit);
    Some(whole + count(&fraction)?)
}

/// The header lists quotas, each with the requests that remain (`r`) and the seconds until it is
/// renewed (`t`). The wait is the longest `t` among those that are used up.
fn rate_limit_wait(mut quotas: &[u8]) -> Option<f64> {
    let mut longest = None;
    while let Some(mut quota) = next_list_item(&mut quotas) {
        if eat(&mut quota, b'"') {
            quoted_string(&mut quota);
        }
        let (mut is_used_up, mut wait) = (false, None);
        while let Some(parameter) = next_field(&mut quota, b';') {
            match trim(parameter) {
                b"r=0" => is_used_up = true,
                [b't', b'=', seconds @ ..] => wait = milliseconds(seconds),
                _ => {}
            }
        }
        if is_used_up && wait > longest {
            longest = wait;
        }
    }
    longest
}

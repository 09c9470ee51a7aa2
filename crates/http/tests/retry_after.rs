//! The wait that a server asks for.

use rill_http::retry_after::requested_wait;

/// Sun, 06 Nov 1994 08:49:37 GMT
const NOW: f64 = 784_111_777_000.0;

fn wait(headers: &[(&str, &str)]) -> Option<f64> {
    let header = |wanted: &str| headers.iter().find(|(name, _)| *name == wanted).map(|pair| pair.1.into());
    requested_wait(&header, NOW)
}

#[test]
fn retry_after_is_seconds_or_any_http_date() {
    for (value, expected) in [
        ("0", 0.0),
        (" 120 ", 120_000.0),
        ("1.5", 1500.0),
        ("0.0259", 25.0),
        ("Sun, 06 Nov 1994 08:49:39 GMT", 2000.0),
        ("Sunday, 06-Nov-94 08:49:39 GMT", 2000.0),
        ("Sun Nov  6 08:49:39 1994", 2000.0),
        ("Sun, 6 Nov 1994 08:49:39 UTC", 2000.0),
        ("Sun, 06 Nov 1994 08:49:00 GMT", 0.0),
        ("Tue, 29 Feb 2000 00:00:00 GMT", 951_782_400_000.0 - NOW),
        ("Wednesday, 01-Jan-25 00:00:00 GMT", 1_735_689_600_000.0 - NOW),
        ("Mon Mar  1 00:00:00 2100", 4_107_542_400_000.0 - NOW),
    ] {
        assert_eq!(wait(&[("retry-after", value)]), Some(expected), "{value}");
    }
}

#[test]
fn an_invalid_retry_after_is_ignored() {
    let dates = ["Sun, 06 Nov 1994 08:49:39 PST", "Sun, 06 Foo 1994 08:49:39 GMT", "Sun Nov 6 24:00:00 1994"];
    for value in ["", "-1", "soon", "1e3", "1.x", "Sun, 06 Nov 1994"].into_iter().chain(dates) {
        assert_eq!(wait(&[("retry-after", value)]), None, "{value}");
    }
}

#[test]
fn a_date_is_measured_against_the_servers_clock() {
    let retry_after = ("retry-after", "Wed, 01 Jan 2025 00:00:03 GMT");
    assert_eq!(wait(&[retry_after, ("date", "Tue, 31 Dec 2024 23:59:59 GMT")]), Some(4000.0));
    assert_eq!(wait(&[retry_after, ("date", "today")]), wait(&[retry_after]));
}

#[test]
fn rate_limit_gives_the_longest_wait_of_the_quotas_that_are_used_up() {
    for (value, expected) in [
        (r#""name";r=0;t=2"#, Some(2000.0)),
        ("name; t=2; r=0; pk=:YQ==:", Some(2000.0)),
        (r#""day";r=0;t=9, "hour";r=0;t=3, "year";r=7;t=99"#, Some(9000.0)),
        (r#""a,b;r=0;t=5";r=1;t=2"#, None),
        (r#""name";r=10;t=2"#, None),
        (r#""name";r=0"#, None),
        (r#""name";r=0;t=-2"#, None),
        ("\"", None),
    ] {
        assert_eq!(wait(&[("ratelimit", value)]), expected, "{value}");
    }
}

#[test]
fn a_valid_retry_after_wins_over_rate_limit() {
    assert_eq!(wait(&[("retry-after", "1"), ("ratelimit", "a;r=0;t=2")]), Some(1000.0));
    assert_eq!(wait(&[("retry-after", "soon"), ("ratelimit", "a;r=0;t=2")]), Some(2000.0));
}

//! Parses HTTP dates, for `validator` and `retry_after`.
//!
//! JavaScript's `Date.parse` would not do: it reads an asctime date as local time, and engines differ
//! on the other forms.

use super::range::count;
use super::scan::*;

const MONTHS: &[u8] = b"janfebmaraprmayjunjulaugsepoctnovdec";

/// Seconds since 1970, for the three forms of <https://httpwg.org/specs/rfc9110.html#http.date>.
pub fn parse(value: &str) -> Option<f64> {
    let mut words = value.as_bytes().split(|byte| matches!(byte, b' ' | b',' | b'-' | b':'));
    let [_weekday, a, b, c, d, e, f, g] =
        [(); 8].map(|()| words.find(|word| !word.is_empty()).unwrap_or(b""));
    let (day, month, year, time) = match g {
        // "Sun Nov  6 08:49:37 1994"
        b"" => (b, a, f, [c, d, e]),
        // "Sun, 06 Nov 1994 08:49:37 GMT" and "Sunday, 06-Nov-94 08:49:37 GMT"
        b"GMT" | b"UTC" | b"+0000" => (a, b, c, [d, e, f]),
        _ => return None,
    };
    let number = |digits, most: u32| count(digits).map(|value| value as u32).filter(|value| *value <= most);
    let month = MONTHS.chunks(3).position(|name| same_ignoring_case(name, month))? as u32;
    let year = match number(year, 9999)? {
        year @ 0..70 => year + 2000,
        year @ 70..100 => year + 1900,
        year => year,
    };
    let seconds = number(time[0], 23)? * 3600 + number(time[1], 59)? * 60 + number(time[2], 60)?;
    Some(days_since_1970(year, month, number(day, 31)?) * 86_400.0 + f64::from(seconds))
}

/// `month` is 0 for January.
fn days_since_1970(year: u32, month: u32, day: u32) -> f64 {
    // Counting years from March puts the leap day at the end of the year.
    let (year, month) = if month < 2 { (year - 1, month + 10) } else { (year, month - 2) };
    let days = year * 365 + year / 4 - year / 100 + year / 400 + (month * 153 + 2) / 5 + day;
    f64::from(days) - 719_469.0
}

//! Which validators are strong, and when two responses hold the same version.

use rill_http::validator::Validators;

const EARLIER: &str = "Mon, 01 Jan 2024 00:00:00 GMT";
const LATER: &str = "Mon, 01 Jan 2024 00:00:01 GMT";

/// An empty string stands for a missing header.
fn validators([etag, last_modified, date]: [&str; 3]) -> Validators {
    let header = |value: &str| (!value.is_empty()).then(|| value.into());
    Validators { etag: header(etag), last_modified: header(last_modified), date: header(date) }
}

#[test]
fn only_a_strong_etag_or_an_old_enough_date_is_strong() {
    for (headers, expected) in [
        (["\"a\"", EARLIER, LATER], Some("\"a\"")),
        (["W/\"a\"", EARLIER, LATER], None),
        (["unquoted", "", ""], None),
        (["", EARLIER, LATER], Some(EARLIER)),
        (["", EARLIER, EARLIER], None),
        (["", LATER, EARLIER], None),
        (["", EARLIER, ""], None),
        (["", "yesterday", LATER], None),
    ] {
        assert_eq!(validators(headers).strong(), expected, "{headers:?}");
    }
}

#[test]
fn only_a_strong_validator_confirms_but_any_can_contradict() {
    for (first, later, confirmed, contradicts) in [
        (["\"a\"", EARLIER, ""], ["\"a\"", LATER, ""], Some(true), false),
        (["\"a\"", EARLIER, ""], ["\"b\"", EARLIER, ""], Some(false), true),
        (["\"a\"", "", ""], ["W/\"a\"", "", ""], Some(false), false),
        (["\"a\"", EARLIER, LATER], ["", EARLIER, LATER], None, false),
        (["W/\"a\"", "", ""], ["W/\"b\"", "", ""], None, true),
        (["", EARLIER, LATER], ["\"a\"", EARLIER, ""], Some(true), false),
        (["", EARLIER, LATER], ["", LATER, ""], Some(false), true),
        (["", EARLIER, EARLIER], ["", EARLIER, LATER], None, false),
        (["", "", ""], ["\"a\"", EARLIER, LATER], None, false),
    ] {
        let (first, later) = (validators(first), validators(later));
        let found = (first.is_confirmed_by(&later), first.contradicts(&later));
        assert_eq!(found, (confirmed, contradicts), "{first:?} {later:?}");
    }
}

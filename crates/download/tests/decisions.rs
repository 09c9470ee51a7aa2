//! The downloader's decisions that need no JavaScript.

use rill_download::name::windows_problem;
use rill_download::plan::{End, Plan, ResponseInfo, judge_end, plan};
use rill_download::record::Remote;
use rill_download::redirect::Redirect;
use rill_http::range::FileHeaders;
use rill_http::validator::Validators;

type Headers<'a> = &'a [(&'a str, &'a str)];

const TAG: (&str, &str) = ("etag", "\"a\"");

fn response(status: u16, headers: Headers) -> ResponseInfo {
    let header = |wanted: &str| headers.iter().find(|(name, _)| *name == wanted).map(|pair| pair.1.into());
    ResponseInfo { status, headers: FileHeaders::read(&header), ..ResponseInfo::default() }
}

fn range(value: &str) -> (&str, &str) {
    ("content-range", value)
}

/// The version whose ETag is `TAG`.
fn tagged(total: Option<f64>) -> Remote {
    Remote { total, validators: Validators { etag: Some(TAG.1.into()), ..Validators::default() } }
}

#[test]
fn a_416_alone_is_the_end_only_of_an_empty_file() {
    for (value, offset, total, expected) in [
        ("bytes */5", 5.0, None, Plan::PerhapsComplete),
        ("", 5.0, None, Plan::PerhapsComplete),
        ("bytes */5", 5.0, Some(9.0), Plan::Restart),
        ("bytes */4", 5.0, None, Plan::Restart),
        ("", 5.0, Some(9.0), Plan::Restart),
        ("", 0.0, None, Plan::RequestWhole),
        ("bytes */0", 0.0, None, Plan::Empty),
    ] {
        let known = Remote { total, ..Remote::default() };
        assert_eq!(plan(&response(416, &[range(value)]), offset, &known), expected, "{value} at {offset}");
    }
}

#[test]
fn a_range_is_appended_if_it_holds_the_next_byte() {
    let plan_at_5 = |value| plan(&response(206, &[range(value), TAG]), 5.0, &tagged(Some(9.0)));
    let append = |start, end| Plan::Append { start, end, remote: tagged(Some(9.0)) };
    assert_eq!(plan_at_5("bytes 5-8/9"), append(5.0, 9.0));
    assert_eq!(plan_at_5("bytes 0-5/9"), append(0.0, 6.0));
    for value in ["bytes 0-4/9", "bytes 6-8/9"] {
        assert!(matches!(plan_at_5(value), Plan::Invalid(_)), "{value}");
    }
}

#[test]
fn only_the_same_uncompressed_version_shows_where_the_file_ends() {
    let cases: [(u16, Headers, End); 12] = [
        (206, &[range("bytes 4-4/*"), TAG], End::Confirmed { length: 1.0 }),
        (206, &[range("bytes 4-4/5"), TAG], End::Confirmed { length: 1.0 }),
        (206, &[range("bytes 2-4/5"), TAG], End::Confirmed { length: 3.0 }),
        (206, &[range("bytes 4-4/6"), TAG], End::Later),
        (206, &[range("bytes 4-5/*"), TAG], End::Later),
        (200, &[("content-length", "6"), TAG], End::Later),
        (200, &[("content-length", "5"), TAG], End::Unknown),
        (200, &[TAG], End::Unknown),
        (403, &[("content-length", "6")], End::Unknown),
        (206, &[range("bytes */5"), TAG], End::Unknown),
        (206, &[range("bytes 4-4/5"), ("content-encoding", "gzip")], End::Unknown),
        (206, &[range("bytes 4-4/5"), ("etag", "\"b\"")], End::Unknown),
    ];
    for (status, headers, expected) in cases {
        assert_eq!(judge_end(&response(status, headers), 5.0, &tagged(None)), expected, "{headers:?}");
    }
}

#[test]
fn a_whole_response_must_match_every_size_that_is_known() {
    let known = tagged(Some(9.0));
    assert_eq!(plan(&response(200, &[TAG]), 5.0, &known), Plan::Replace(known.clone()));
    let ranged = response(200, &[range("bytes 0-8/9"), TAG]);
    assert_eq!(plan(&ranged, 0.0, &Remote::default()), Plan::Replace(known));
    let slice = ResponseInfo { requested_length: Some(4.0), ..response(200, &[("content-length", "4")]) };
    assert_eq!(plan(&slice, 0.0, &Remote::default()), Plan::RequestWhole);
}

#[test]
fn a_later_date_does_not_make_the_first_last_modified_strong() {
    let at = |date| {
        let headers = [("last-modified", "Mon, 01 Jan 2024 00:00:00 GMT"), ("date", date)];
        Remote::new(None, &response(206, &headers).headers.validators)
    };
    let (first, later) = (at("Mon, 01 Jan 2024 00:00:00 GMT"), at("Mon, 01 Jan 2024 00:00:05 GMT"));
    assert!(later.validators.strong().is_some());
    assert_eq!(first.merged(later).validators.strong(), None);
}

#[test]
fn redirect_targets_are_given_up_only_after_three_failures_in_a_row() {
    let mut redirect = Redirect::default();
    let mut is_tried = |serves_a_segment| {
        redirect.followed("https://cdn.test/".into());
        let is_tried = redirect.target().is_some();
        if serves_a_segment {
            redirect.succeeded();
        }
        redirect.failed();
        is_tried
    };
    assert!([true; 9].into_iter().chain([false; 2]).all(&mut is_tried));
    assert!(!is_tried(false));
}

#[test]
fn windows_refuses_its_devices_and_not_their_look_alikes() {
    for name in ["CON", "nul.txt", "Aux .tar.gz", "COM1", "lpt9.bin", "COM²", "conout$", "a?", "<a", "a|b"] {
        assert!(windows_problem(name).is_some(), "{name}");
    }
    for name in ["console", "a.con", "COM", "COM10", "LPT.1", " CON", ".nul", "éé", "a[1]#%.mp4"] {
        assert_eq!(windows_problem(name), None, "{name}");
    }
}

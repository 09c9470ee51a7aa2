//! The decisions that need no JavaScript.

use rill_download::name::windows_problem;
use rill_download::plan::{Plan, ResponseInfo, confirms_end, plan};
use rill_download::record::Remote;

#[test]
fn a_416_alone_is_the_end_only_of_an_empty_file() {
    let answer = |range: Option<&str>, offset, total| {
        let reply =
            ResponseInfo { status: 416, content_range: range.map(Into::into), ..ResponseInfo::default() };
        plan(&reply, offset, &Remote { total, ..Remote::default() })
    };
    assert_eq!(answer(Some("bytes */5"), 5.0, None), Plan::PerhapsComplete);
    assert_eq!(answer(None, 5.0, None), Plan::PerhapsComplete);
    assert_eq!(answer(Some("bytes */5"), 5.0, Some(9.0)), Plan::Restart);
    assert_eq!(answer(Some("bytes */4"), 5.0, None), Plan::Restart);
    assert_eq!(answer(None, 5.0, Some(9.0)), Plan::Restart);
    assert_eq!(answer(None, 0.0, None), Plan::AskWhole);
    assert_eq!(answer(Some("bytes */0"), 0.0, None), Plan::Empty);
}

fn tagged(etag: &str, total: Option<f64>) -> Remote {
    Remote { etag: Some(etag.into()), total, last_modified: None }
}

#[test]
fn only_the_last_byte_of_the_same_plain_file_confirms_the_end() {
    let last = |range: &str| ResponseInfo {
        status: 206,
        content_range: Some(range.into()),
        etag: Some("\"a\"".into()),
        ..ResponseInfo::default()
    };
    let confirms = |reply| confirms_end(&reply, 5.0, &tagged("\"a\"", None));
    assert!(confirms(last("bytes 4-4/*")) && confirms(last("bytes 4-4/5")));
    assert!(!confirms(last("bytes 4-4/6")) && !confirms(last("bytes 4-5/*")) && !confirms(last("bytes */5")));
    assert!(!confirms(ResponseInfo { encoded: true, ..last("bytes 4-4/5") }));
    assert!(!confirms(ResponseInfo { etag: Some("\"b\"".into()), ..last("bytes 4-4/5") }));
}

#[test]
fn a_whole_reply_is_held_to_every_size_that_is_known() {
    let whole = ResponseInfo { status: 200, etag: Some("\"a\"".into()), ..ResponseInfo::default() };
    let known = tagged("\"a\"", Some(9.0));
    assert_eq!(plan(&whole, 5.0, &known), Plan::Replace(known.clone()));
    let ranged = ResponseInfo { content_range: Some("bytes 0-8/9".into()), ..whole.clone() };
    assert_eq!(plan(&ranged, 0.0, &Remote::default()), Plan::Replace(known));
    let slice = ResponseInfo { asked: Some(4.0), content_length: Some(4.0), ..whole };
    assert_eq!(plan(&slice, 0.0, &Remote::default()), Plan::AskWhole);
}

#[test]
fn if_range_takes_a_strong_tag_or_a_lone_date() {
    let remote = |etag: Option<&str>| Remote {
        etag: etag.map(Into::into),
        last_modified: Some("date".into()),
        total: None,
    };
    assert_eq!(remote(Some("\"a\"")).if_range(), Some("\"a\""));
    assert_eq!(remote(Some("W/\"a\"")).if_range(), None);
    assert_eq!(remote(None).if_range(), Some("date"));
    assert!(!remote(Some("W/\"a\"")).contradicts(&remote(Some("\"a\""))));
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

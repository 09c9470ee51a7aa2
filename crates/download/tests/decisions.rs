//! The decisions that need no JavaScript.

use rill_download::name::windows_fault;
use rill_download::plan::{Plan, Reply, plan};
use rill_download::record::Remote;
use rill_download::retry::Budget;

#[test]
fn a_416_is_the_end_only_where_the_sizes_agree() {
    let answer = |range: Option<&str>, offset, total| {
        let reply = Reply { status: 416, content_range: range.map(Into::into), ..Reply::default() };
        plan(&reply, offset, &Remote { total, ..Remote::default() })
    };
    assert_eq!(answer(Some("bytes */5"), 5.0, None), Plan::Complete);
    assert_eq!(answer(None, 5.0, None), Plan::Complete);
    assert_eq!(answer(Some("bytes */5"), 5.0, Some(9.0)), Plan::Restart);
    assert_eq!(answer(Some("bytes */4"), 5.0, None), Plan::Restart);
    assert_eq!(answer(None, 5.0, Some(9.0)), Plan::Restart);
    assert_eq!(answer(None, 0.0, None), Plan::AskWhole);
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
fn backoff_doubles_until_progress_renews_it() {
    let mut budget = Budget::new(3, 100.0, 0.0);
    let waits = [0.0, 0.0, 0.0, 0.0, 5.0, 2.0].map(|offset| budget.after_failure(offset, None, 1.0));
    assert_eq!(waits, [Some(100.0), Some(200.0), Some(400.0), None, Some(100.0), Some(200.0)]);
    assert_eq!(budget.after_failure(2.0, Some(1e12), 0.0), Some(3_600_000.0));
}

#[test]
fn failures_while_cut_off_back_off_and_cost_no_retry() {
    let mut budget = Budget::new(1, 100.0, 0.0);
    assert_eq!([(); 3].map(|()| budget.while_cut_off(1.0)), [100.0, 200.0, 400.0]);
    assert_eq!(budget.after_failure(0.0, None, 1.0), Some(100.0));
    assert!(Budget::new(0, 0.0, 0.0).while_cut_off(0.0) > 0.0);
}

#[test]
fn windows_refuses_its_devices_and_not_their_look_alikes() {
    for name in ["CON", "nul.txt", "Aux .tar.gz", "COM1", "lpt9.bin", "COM²", "conout$", "a?", "<a", "a|b"] {
        assert!(windows_fault(name).is_some(), "{name}");
    }
    for name in ["console", "a.con", "COM", "COM10", "LPT.1", " CON", ".nul", "éé", "a[1]#%.mp4"] {
        assert_eq!(windows_fault(name), None, "{name}");
    }
}

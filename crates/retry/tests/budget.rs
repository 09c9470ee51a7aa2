use futures::FutureExt;
use futures::future::{Aborted, pending, ready};
use rill_retry::{Attempt, Budget};

#[test]
fn backoff_doubles_until_progress_renews_it() {
    let mut budget = Budget::new(3, 100.0, 0.0);
    let waits = [0.0, 0.0, 0.0, 0.0, 5.0, 2.0].map(|offset| {
        budget.reach(offset);
        budget.after_failure(1.0)
    });
    assert_eq!(waits, [Some(100.0), Some(200.0), Some(400.0), None, Some(100.0), Some(200.0)]);
    assert_eq!(Budget::new(1, 1e9, 0.0).after_failure(0.0), Some(15_000.0));
}

#[test]
fn excused_failures_back_off_and_cost_no_retry() {
    let mut budget = Budget::new(1, 100.0, 0.0);
    assert_eq!([(); 3].map(|()| budget.after_excused(1.0)), [100.0, 200.0, 400.0]);
    assert_eq!(budget.after_failure(1.0), Some(100.0));
    assert!(Budget::new(0, 0.0, 0.0).after_excused(0.0) > 0.0);
}

#[test]
fn a_stop_ends_the_wait_in_hand_and_every_later_one() {
    let attempt = Attempt::default();
    assert_eq!(attempt.run(ready(1)).now_or_never(), Some(Ok(1)));
    let mut waiting = Box::pin(attempt.run(pending::<()>()));
    assert_eq!((&mut waiting).now_or_never(), None);
    attempt.clone().stop();
    assert_eq!(waiting.now_or_never(), Some(Err(Aborted)));
    assert_eq!(attempt.run(ready(1)).now_or_never(), Some(Err(Aborted)));
}

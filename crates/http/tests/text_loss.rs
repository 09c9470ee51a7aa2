//! What the pieces of a React Native text stream show of dropped bytes.

use rill_http::text_loss::{Gap, is_lost_line};

#[test]
fn a_gap_is_a_lost_line_only_between_whole_lines_of_a_slow_stream() {
    let between_lines = Gap { after_line: true, before_line: true, in_burst: false };
    assert!(is_lost_line(between_lines));
    assert!(!is_lost_line(Gap { after_line: false, ..between_lines }));
    assert!(!is_lost_line(Gap { before_line: false, ..between_lines }));
    assert!(!is_lost_line(Gap { in_burst: true, ..between_lines }));
}

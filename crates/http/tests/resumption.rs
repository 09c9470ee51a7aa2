//! The rules of `rill-fetch/resume`, as tables.

use rill_http::body_span::{Length, Mismatch, ResponseInfo, Span, Start, decimal};
use rill_http::fingerprint::{Fingerprint, Replay};
use rill_http::mime::Mime;
use rill_http::resumption::*;

#[test]
fn the_request_that_resumes_a_stream() {
    use Position::*;
    let post = Stream::default();
    let post_with_id = Stream { has_event_type: true, has_id: true, ..post };
    let idempotent = Stream { is_idempotent: true, ..post_with_id };
    let get = Stream { is_get: true, ..post };
    let file = Stream { has_ranges: true, ..get };
    let events = Stream { has_event_type: true, ..get };
    let with_id = Stream { has_id: true, ..events };

    let url = Answer { is_get: true, ..Answer::default() };
    let headers = Answer { only_adds_headers: true, ..url };
    let replay = Answer { replays: true, ..url };
    let first = |position| Some(Plan { repeats_request: true, position });
    let custom = |position| Some(Plan { repeats_request: false, position });
    for (stream, answer, expected) in [
        (post, None, None),
        (post_with_id, None, None),
        (Stream { has_ranges: true, ..post }, None, None),
        (get, None, None),
        (file, None, first(Range)),
        (events, None, first(FirstByte)),
        (with_id, None, first(LastEventId)),
        (idempotent, None, first(FirstByte)),
        (Stream { is_idempotent: true, ..file }, None, first(Range)),
        (with_id, Some(headers), first(LastEventId)),
        (file, Some(headers), first(Range)),
        (events, Some(headers), first(FirstByte)),
        (get, Some(headers), first(FirstByte)),
        (idempotent, Some(headers), first(FirstByte)),
        (post, Some(headers), custom(Custom)),
        (post_with_id, Some(headers), custom(LastEventId)),
        (with_id, Some(url), custom(LastEventId)),
        (file, Some(url), custom(Range)),
        (file, Some(Answer::default()), custom(Custom)),
        (events, Some(url), custom(Custom)),
        (with_id, Some(replay), custom(FirstByte)),
        (file, Some(Answer { replays: true, ..headers }), first(FirstByte)),
        (post, Some(Answer { replays: true, ..headers }), custom(FirstByte)),
    ] {
        assert_eq!(plan(stream, answer), expected, "{stream:?} {answer:?}");
    }
}

#[test]
fn what_the_end_of_a_connection_means() {
    let clean = Close::default();
    let error = Close { has_error: true, ..clean };
    let inside = Close { is_inside_event: true, ..clean };
    let cut = Ending::Cut("");
    for (close, expected) in [
        (clean, Ending::Complete),
        (error, cut),
        (Close { length: Length::Short, ..clean }, cut),
        (Close { length: Length::Reached, ..error }, Ending::Complete),
        (Close { length: Length::Reached, ..inside }, Ending::Complete),
        (Close { length: Length::Exceeded, ..clean }, Ending::TooLong),
        (inside, Ending::Unconfirmed),
        (Close { can_confirm_length: true, ..clean }, Ending::Unconfirmed),
        (Close { confirms_ending: true, ..inside }, Ending::Complete),
        (Close { confirms_ending: true, ..error }, cut),
        (Close { may_be_truncated_headers: true, ..clean }, cut),
        (Close { last_event: LastEvent::Delivered, ..error }, Ending::Complete),
        (Close { last_event: LastEvent::Delivered, ..inside }, Ending::Complete),
        (Close { last_event: LastEvent::Unterminated, ..inside }, Ending::Unconfirmed),
        (Close { last_event: LastEvent::Unterminated, ..error }, cut),
        (Close { last_event: LastEvent::Missing, ..clean }, cut),
        (Close { last_event: LastEvent::Missing, length: Length::Reached, ..clean }, cut),
    ] {
        let actual = if let Ending::Cut(_) = ending(close) { cut } else { ending(close) };
        assert_eq!(actual, expected, "{close:?}");
    }
}

#[test]
fn what_renews_the_retries() {
    for (had_new_data, comments, open_ms, stalled, expected) in [
        (false, 0, 0.0, false, false),
        (true, 0, 0.0, true, true),
        (false, 3, 4999.0, false, false),
        (false, 4, 0.0, true, true),
        (false, 1, 5000.0, false, true),
        (false, 1, 60_000.0, true, false),
    ] {
        assert_eq!(
            renews_retries(had_new_data, comments, open_ms, stalled),
            expected,
            "{comments} {open_ms}"
        );
    }
}

#[test]
fn the_retry_field_is_the_least_wait_and_keeps_some_jitter() {
    assert_eq!([0.0, 1.0].map(|random| wait_ms(500.0, 3000.0, random)), [3000.0, 4500.0]);
    assert_eq!(wait_ms(500.0, 0.0, 1.0), 500.0);
}

#[test]
fn an_idempotent_request_is_sent_again_after_these_statuses() {
    assert_eq!(
        (0..1000).filter(|status| resends_after(*status)).collect::<Vec<_>>(),
        [408, 429, 502, 503, 504]
    );
}

/// `text` is a status and then headers, such as `200 | etag: "a"`. `cors` among them makes it cross-origin.
fn response(text: &str) -> ResponseInfo {
    let header = |name: &str| {
        text.split(" | ").find_map(|line| Some(line.strip_prefix(name)?.strip_prefix(": ")?.to_owned()))
    };
    ResponseInfo::read(text[..3].parse().unwrap(), &header, text.contains("| cors"), false)
}

fn span(text: &str) -> Box<Span> {
    Span::of(&response(text)).unwrap()
}

const FILE: &str = r#"200 | etag: "a" | content-length: 10"#;
const CHUNKED: &str = r#"200 | etag: "a""#;
const UNVALIDATED: &str = "200 | content-length: 10";
const PARTIAL: &str = r#"206 | etag: "a" | content-range: bytes 2-7/10"#;
const UNUSABLE: Result<Start, Mismatch> = Err(Mismatch::Unusable(""));

fn without_text(outcome: Result<Start, Mismatch>) -> Result<Start, Mismatch> {
    if let Err(Mismatch::Unusable(_)) = outcome { UNUSABLE } else { outcome }
}

#[test]
fn where_the_response_to_a_range_starts_after_four_bytes() {
    for (first, later, expected) in [
        (FILE, "206 | content-range: bytes 4-9/10", Ok(Start::Overlap(0.0))),
        (FILE, "206 | content-range: bytes 1-9/10", Ok(Start::Overlap(3.0))),
        (FILE, FILE, Ok(Start::Overlap(4.0))),
        (PARTIAL, "206 | content-range: bytes 6-7/10", Ok(Start::Overlap(0.0))),
        (FILE, r#"206 | etag: "b" | content-range: bytes 4-9/10"#, Err(Mismatch::Changed)),
        (FILE, "206 | content-range: bytes 4-10/11", Err(Mismatch::Changed)),
        (FILE, UNVALIDATED, Err(Mismatch::Changed)),
        (FILE, "206 | content-range: bytes 5-9/10", UNUSABLE),
        (FILE, "206", UNUSABLE),
        (PARTIAL, FILE, UNUSABLE),
        // A 416 is the end only if it gives the size that was delivered.
        (CHUNKED, "416 | content-range: bytes */4", Ok(Start::Complete)),
        (CHUNKED, "416 | content-range: bytes */3", UNUSABLE),
        (CHUNKED, "416", UNUSABLE),
        (r#"200 | etag: "a" | cors"#, r#"416 | etag: "a" | content-range: bytes */4"#, UNUSABLE),
    ] {
        assert_eq!(
            without_text(span(first).locate_range(&response(later), 4.0)),
            expected,
            "{first} / {later}"
        );
    }
}

#[test]
fn where_the_response_to_the_apps_own_request_starts_after_four_bytes() {
    for (first, later, expected) in [
        (UNVALIDATED, "200 | content-length: 6", Ok(Start::Overlap(0.0))),
        (UNVALIDATED, "200", Ok(Start::Overlap(0.0))),
        (UNVALIDATED, "206 | content-range: bytes 2-9/10", Ok(Start::Overlap(2.0))),
        (UNVALIDATED, UNVALIDATED, Ok(Start::Replay)),
        (UNVALIDATED, "200 | content-length: 11", Err(Mismatch::Changed)),
        (CHUNKED, CHUNKED, Ok(Start::Replay)),
        (FILE, r#"200 | etag: "rest" | content-length: 6"#, Ok(Start::Overlap(0.0))),
        (FILE, r#"200 | etag: "b""#, Err(Mismatch::Changed)),
        (PARTIAL, FILE, UNUSABLE),
    ] {
        assert_eq!(
            without_text(span(first).locate_custom(&response(later), 4.0)),
            expected,
            "{first} / {later}"
        );
    }
}

#[test]
fn a_replay_must_cover_the_same_part_of_the_file() {
    for (first, later, expected) in [
        (FILE, FILE, Ok(Start::Replay)),
        (PARTIAL, PARTIAL, Ok(Start::Replay)),
        (PARTIAL, FILE, UNUSABLE),
        (FILE, PARTIAL, UNUSABLE),
    ] {
        assert_eq!(without_text(span(first).locate_replay(&response(later))), expected, "{first} / {later}");
    }
}

#[test]
fn across_origins_a_length_may_be_that_of_a_hidden_compression() {
    let span = span(r#"200 | etag: "a" | content-length: 1000 | cors"#);
    let lengths = [500.0, 980.0, 1000.0].map(|received| span.length(received));
    assert_eq!(lengths, [Length::Short, Length::Unknown, Length::Unknown]);
    assert!(span.can_resume(500.0) && !span.can_resume(1001.0));
    let mut headers = Vec::new();
    span.range_headers(500.0, &mut |name, value| headers.push(format!("{name}: {value}")));
    assert_eq!(headers, ["range: bytes=500-", "accept-encoding: identity"]);
}

#[test]
fn which_endings_a_range_request_can_confirm() {
    for (first, expected) in [
        (r#"200 | etag: "a" | accept-ranges: bytes"#, true),
        (r#"200 | etag: "a" | connection: close"#, true),
        (CHUNKED, false),
        ("200 | accept-ranges: bytes", false),
        (r#"200 | etag: "a" | accept-ranges: bytes | content-length: 4"#, false),
    ] {
        assert_eq!(span(first).can_confirm_end(), expected, "{first}");
    }
}

#[test]
fn a_content_type_is_read_as_the_full_parser_reads_it() {
    for value in [
        "text/event-stream",
        " Text/Event-Stream ;Charset=UTF-8",
        "text/plain; charset=\"utf-8\"",
        "text/plain; a=\"b\"; flag; charset=Shift_JIS",
        "text/plain; charset=utf-16, text/plain",
        "text/event-stream, text/event-stream",
    ] {
        let info =
            ResponseInfo::read(200, &|name| (name == "content-type").then(|| value.into()), false, true);
        let mime = Mime::extract(value.as_bytes()).unwrap();
        let is_transcoded = mime.parameter(b"charset").is_some_and(|it| !it.eq_ignore_ascii_case(b"utf-8"));
        assert_eq!((&info.essence[..], info.is_transcoded), (mime.essence(), is_transcoded), "{value}");
    }
}

#[test]
fn offsets_are_written_in_decimal() {
    for number in [0u64, 9, 10, 4_294_967_296, 999_999_999_999_999] {
        assert_eq!(decimal(number as f64), number.to_string());
    }
}

#[test]
fn a_replay_of_bytes_is_compared_however_it_is_chunked() {
    let mut delivered = Fingerprint::default();
    b"one two".chunks(3).for_each(|chunk| delivered.add(chunk));
    let mut replay = Replay::of(&delivered);
    assert_eq!([replay.skip(b"one t"), replay.skip(b"wo three")], [Some(5), Some(2)]);
    assert_eq!(Replay::of(&delivered).skip(b"one twO three"), None);
}

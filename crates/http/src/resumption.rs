//! The rules of `rill-fetch/resume`, as pure functions: which request resumes a stream, what the end of a
//! connection means, and when retries are renewed. `docs/resume.md` states the same rules for users.

use super::body_span::Length;

/// What is known about a stream that has to be resumed.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stream {
    pub is_get: bool,
    /// The app allows the request to be sent again.
    pub is_idempotent: bool,
    /// Its type is `text/event-stream`.
    pub has_event_type: bool,
    /// One of its events has had an id.
    pub has_id: bool,
    /// It is relayed as bytes, and has a strong validator.
    pub has_ranges: bool,
}

/// What the app's `reconnect` returned.
#[derive(Clone, Copy, Debug, Default)]
pub struct Answer {
    /// It names no other URL, method, body or position than the first request had.
    pub only_adds_headers: bool,
    pub is_get: bool,
    pub replays: bool,
}

/// How a reconnect tells the server where to start.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Position {
    LastEventId,
    Range,
    /// It does not: the response is a replay.
    FirstByte,
    /// In a way that only the app and its server know.
    Custom,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plan {
    /// The first request is sent again, with more headers. Otherwise it is the request from `reconnect`.
    pub repeats_request: bool,
    pub position: Position,
}

/// Chooses the request that resumes a stream. `None` if there is none.
pub fn plan(stream: Stream, answer: Option<Answer>) -> Option<Plan> {
    let Stream { is_get, is_idempotent, has_event_type, has_id, has_ranges } = stream;
    let repeat = |position| Some(Plan { repeats_request: true, position });
    let usual = match () {
        () if is_get && has_id => repeat(Position::LastEventId),
        () if is_get && has_ranges => repeat(Position::Range),
        () if (is_get && has_event_type) || is_idempotent => repeat(Position::FirstByte),
        () => None,
    };
    let Some(answer) = answer else { return usual };
    let position = match answer {
        Answer { only_adds_headers: true, replays: false, .. } if usual.is_some() => return usual,
        // The same GET with no position gets the same body from its start.
        Answer { only_adds_headers: true, .. } if is_get || is_idempotent => {
            return repeat(Position::FirstByte);
        }
        Answer { replays: true, .. } => Position::FirstByte,
        _ if has_id => Position::LastEventId,
        Answer { is_get: true, .. } if is_get && has_ranges => Position::Range,
        _ => Position::Custom,
    };
    Some(Plan { repeats_request: false, position })
}

/// What the app's `isLast` says about an event stream.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum LastEvent {
    /// There is no `isLast`, or the body is not made of events.
    #[default]
    NotAsked,
    Delivered,
    /// It accepts the final bytes, which lack their blank line and so may be only the start of that event.
    Unterminated,
    Missing,
}

/// What is known when a connection has ended.
#[derive(Clone, Copy, Debug, Default)]
pub struct Close {
    /// The host reported an error, and not a clean close.
    pub has_error: bool,
    pub length: Length,
    pub last_event: LastEvent,
    pub is_inside_event: bool,
    /// The body has no length, and a range request could show whether it is complete.
    pub can_confirm_length: bool,
    /// The connection was opened to check an earlier ending, and has brought that ending again or nothing.
    pub confirms_ending: bool,
    /// There was no body. Over plain HTTP, browsers report truncated headers that way.
    pub may_be_truncated_headers: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ending {
    Complete,
    /// Complete, unless a reconnect brings more.
    Unconfirmed,
    /// The stream is incomplete. The text completes "the connection closed before".
    Cut(&'static str),
    /// More was delivered than the first response declared.
    TooLong,
}

/// Decides what the end of a connection means for the stream.
pub fn ending(close: Close) -> Ending {
    match close {
        Close { last_event: LastEvent::Delivered, .. } => Ending::Complete,
        Close { length: Length::Exceeded, .. } => Ending::TooLong,
        Close { length: Length::Reached, last_event, .. } if last_event != LastEvent::Missing => {
            Ending::Complete
        }
        Close { has_error: true, .. } | Close { length: Length::Short, .. } => {
            Ending::Cut("the end of the body")
        }
        Close { may_be_truncated_headers: true, .. } => Ending::Cut("the response's body"),
        Close { confirms_ending: true, .. } => Ending::Complete,
        Close { last_event: LastEvent::Missing, .. } => Ending::Cut("the event that isLast knows"),
        Close { is_inside_event: true, .. } | Close { can_confirm_length: true, .. } => Ending::Unconfirmed,
        _ => Ending::Complete,
    }
}

/// A connection that stays open this long was working, even if the server had nothing to say.
const STABLE_MS: f64 = 5000.0;

/// This many comments are heartbeats. Fewer may be a greeting from a server that then hangs up.
const MIN_HEARTBEATS: u32 = 4;

/// Whether a connection that has ended worked well enough to renew the retries. `stalled` means that our own
/// `stallTimeout` ended it.
pub fn renews_retries(had_new_data: bool, comments: u32, open_ms: f64, stalled: bool) -> bool {
    had_new_data || comments >= MIN_HEARTBEATS || (open_ms >= STABLE_MS && !stalled)
}

/// The wait before a reconnect. A stream's `retry` field is the least wait, and gets jitter of its own so
/// that clients which were cut together do not return together. `random` is from 0 to 1.
pub fn wait_ms(backoff_ms: f64, retry_field_ms: f64, random: f64) -> f64 {
    backoff_ms.max(retry_field_ms * (1.0 + random / 2.0))
}

/// Whether an idempotent request that gets this status is sent again.
pub fn resends_after(status: u16) -> bool {
    matches!(status, 408 | 429 | 502 | 503 | 504)
}

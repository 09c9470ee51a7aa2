//! What a media type says about a body.

use rill_handles::*;

/// Whether an `Accept` or `Content-Type` names events, NDJSON, JSON Lines or JSON sequences.
pub fn has_streaming_type(value: Text) -> bool {
    pattern!(r"text/event-stream|[/+-](nd-?json|jsonl|json-?lines|json-seq|stream\+json)\b", "i").test(value)
}

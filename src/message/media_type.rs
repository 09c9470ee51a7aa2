//! Classifies `Accept` and `Content-Type` values, for the code that chooses between receiving text and bytes.

use rill_handles::*;

/// The flags and source of a regular expression for the types that `rill_http::mime::is_streaming_type` accepts.
pub const STREAMING_TYPES: &str =
    r"i/text/event-stream|[/+-](nd-?json|jsonl|json-?lines|json-seq|stream\+json)\b";

/// Whether an `Accept` or `Content-Type` names server-sent events, NDJSON, JSON Lines or JSON sequences.
pub fn has_streaming_type(value: Text) -> bool {
    literal!(STREAMING_TYPES).pattern().test(value)
}

/// Whether an `Accept` or `Content-Type` names a format that is not text.
pub fn has_binary_type(value: Text) -> bool {
    let binary = pattern!(
        concat!(
            r"(^|,)\s*((audio|video|font|image)/(?!svg)|application/([\w.+-]*[.+-])?",
            r"(pdf|g?zip|tar|ogg|wasm|proto(buf)?|msgpack|cbor|eventstream|grpc|connect|arrow|parquet",
            r"|openxmlformats|excel)\b)"
        ),
        "i"
    );
    binary.test(value)
}

/// Whether it names `application/octet-stream`, which servers also use for text files of an unknown type.
pub fn has_opaque_type(value: Text) -> bool {
    pattern!("/octet-stream", "i").test(value)
}

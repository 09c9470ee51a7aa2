//! What a media type says about a body.

use rill_handles::*;

/// Whether an `Accept` or `Content-Type` names events, NDJSON, JSON Lines or JSON sequences.
pub fn has_streaming_type(value: Text) -> bool {
    pattern!(r"text/event-stream|[/+-](nd-?json|jsonl|json-?lines|json-seq|stream\+json)\b", "i").test(value)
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

/// Whether it names bytes of no stated format, as servers also label text that they know nothing of.
pub fn has_opaque_type(value: Text) -> bool {
    pattern!("/octet-stream", "i").test(value)
}

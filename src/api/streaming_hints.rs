//! Decides whether React Native should receive a response as text, which is the only way that it streams.
//! `choice.rs` calls this when the app has not said.
//!
//! Receiving a binary response as text corrupts it, so each hint is something that only a client of a text
//! stream would send.

use rill_handles::*;

use crate::message::media_type::{has_binary_type, has_opaque_type, has_streaming_type};

use super::request::Request;

/// The parts of a request that the hints look at. A missing header is an empty string.
struct RequestParts {
    url: Text,
    accept: Text,
    trpc_accept: Text,
    /// The parsed body, if it is JSON that mentions one of the keys below.
    json: Value,
}

impl RequestParts {
    fn top_level(&self, name: Text) -> Value {
        sys::get(self.json, name).unwrap_or(UNDEFINED)
    }

    fn has(&self, name: Text) -> bool {
        !self.top_level(name).is_undefined()
    }
}

const HINTS: [fn(&RequestParts) -> bool; 7] = [
    // Server-sent events, NDJSON and the like.
    |parts| has_streaming_type(parts.accept),
    // OpenAI, Anthropic, and compatible APIs.
    |parts| parts.top_level(text!("stream")).as_bool() == Some(true),
    // The AI SDK's `useChat` transports.
    |parts| parts.accept.is_empty() && parts.has(text!("messages")) && parts.has(text!("trigger")),
    // Gemini and Firebase AI.
    |parts| pattern!(r"^[^#]*[?&]alt=sse([&#]|$)|^[^?#]*:streamGenerateContent([?#]|$)").test(parts.url),
    // Apollo's `@defer` and subscriptions.
    |parts| pattern!("multipart/mixed[^,]*(defer|incremental|subscription)Spec", "i").test(parts.accept),
    // tRPC's `httpBatchStreamLink`.
    |parts| has_streaming_type(parts.trpc_accept),
    // LangGraph.
    |parts| parts.has(text!("stream_mode")) && pattern!("^[^?#]*/runs/stream([?#]|$)").test(parts.url),
];

fn json_of(request: Request) -> Option<Value> {
    let text: Text = request.body().get()?.peek()?.single_chunk().filter(|chunk| chunk.is_string())?.cast();
    let mentions = |start| text.find(start, 0).is_some();
    (mentions(text!("\"stream")) || mentions(text!("\"trigger\""))).then(|| sys::parse_json(text).ok())?
}

pub fn asks_for_text(request: Request) -> bool {
    let header = |name| request.headers().get().get(name).unwrap_or_else(|| text!(""));
    let parts = RequestParts {
        url: request.url().get(),
        accept: header(text!("accept")),
        trpc_accept: header(text!("trpc-accept")),
        json: json_of(request).into(),
    };
    HINTS.iter().any(|hint| hint(&parts)) && !has_binary_type(parts.accept) && !has_opaque_type(parts.accept)
}

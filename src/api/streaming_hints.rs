//! The default rule: what a request must show for React Native to take its reply as text.
//!
//! A wrong guess destroys a binary reply, so a sign is something that only a client of a text stream sends.

use rill_handles::*;

use crate::message::media_type::{has_binary_type, has_opaque_type, has_streaming_type};

use super::request::Request;

/// What a request shows. A header that is absent is empty.
struct Shown {
    url: Text,
    accept: Text,
    trpc_accept: Text,
    /// The body, where it is JSON that may matter.
    json: Value,
}

impl Shown {
    fn top_level(&self, name: Text) -> Value {
        sys::get(self.json, name).unwrap_or(UNDEFINED)
    }

    fn has(&self, name: Text) -> bool {
        !self.top_level(name).is_undefined()
    }
}

const SIGNS: [fn(&Shown) -> bool; 7] = [
    // Server-sent events, NDJSON and the like.
    |shown| has_streaming_type(shown.accept),
    // OpenAI, Anthropic, and the many that follow them.
    |shown| shown.top_level(text!("stream")).as_bool() == Some(true),
    // The AI SDK's `useChat` transports.
    |shown| shown.accept.is_empty() && shown.has(text!("messages")) && shown.has(text!("trigger")),
    // Gemini and Firebase AI.
    |shown| pattern!(r"^[^#]*[?&]alt=sse([&#]|$)|^[^?#]*:streamGenerateContent([?#]|$)").test(shown.url),
    // Apollo's `@defer` and subscriptions.
    |shown| pattern!("multipart/mixed[^,]*(defer|incremental|subscription)Spec", "i").test(shown.accept),
    // tRPC's `httpBatchStreamLink`.
    |shown| has_streaming_type(shown.trpc_accept),
    // LangGraph.
    |shown| shown.has(text!("stream_mode")) && pattern!("^[^?#]*/runs/stream([?#]|$)").test(shown.url),
];

fn json_of(request: Request) -> Option<Value> {
    let text: Text = request.body().get()?.peek()?.single_chunk().filter(|chunk| chunk.is_string())?.cast();
    let mentions = |start| text.find(start, 0).is_some();
    (mentions(text!("\"stream")) || mentions(text!("\"trigger\""))).then(|| sys::parse_json(text).ok())?
}

pub fn asks_for_text(request: Request) -> bool {
    let header = |name| request.headers().get().get(name).unwrap_or_else(|| text!(""));
    let shown = Shown {
        url: request.url().get(),
        accept: header(text!("accept")),
        trpc_accept: header(text!("trpc-accept")),
        json: json_of(request).into(),
    };
    SIGNS.iter().any(|sign| sign(&shown)) && !has_binary_type(shown.accept) && !has_opaque_type(shown.accept)
}

//! A request's body as React Native's built-in `fetch` takes it, which is at once and in one value.

use rill_handles::*;

use crate::body::inbox::State;
use crate::platform::NATIVE;

use super::request::Request;

/// A string, bytes, a blob, what the native side reads, or a list of a blob's parts. Absent where the body
/// can only be had as a stream.
#[wasm_bindgen(js_name = plainBody)]
pub fn plain_body(request: Request) -> Js<Value> {
    let Some(body) = request.body().get().filter(|_| NATIVE) else { return Ok(NULL) };
    let is_used = body.is_used()?;
    let Some(inbox) = body.peek().filter(|inbox| !is_used && inbox.state().get() == State::Complete) else {
        return Ok(UNDEFINED);
    };
    let pieces = inbox.pieces().get();
    match (inbox.native().get(), inbox.single_piece()) {
        // A copy, since Android changes it and clones share it.
        (Some(native), _) => sys::parse_json(sys::stringify(native)?.unwrap_or_else(|| text!("null"))),
        (None, Some(piece)) => Ok(piece),
        (None, None) if inbox.has_blob().get() => Ok(pieces.into()),
        (None, None) => inbox.to_bytes(pieces).map(Into::into),
    }
}

#[wasm_bindgen(js_name = useBodyUp)]
pub fn use_body_up(request: Request) -> Js {
    request.body().get().filter(|_| NATIVE).map_or(Ok(()), |body| body.take().map(drop))
}

//! A request's body as React Native's built-in `fetch` takes it, which is at once and in one value.

use rill_handles::*;

use crate::platform::NATIVE;

use super::request::Request;

/// A string, bytes, a blob or a `{ uri }`, or `null` for no body. Absent where the body has to be read.
#[wasm_bindgen(js_name = plainBody)]
pub fn plain_body(request: Request) -> Js<Value> {
    let Some(body) = request.body().get().filter(|_| NATIVE) else { return Ok(NULL) };
    let is_used = body.is_used()?;
    let Some(buffer) = body.peek().filter(|_| !is_used) else { return Ok(UNDEFINED) };
    // The native side would give a form a second boundary.
    let file = buffer.native().get().filter(|_| buffer.boundary().get().is_none());
    Ok(file.or_else(|| buffer.single_chunk()).unwrap_or(UNDEFINED))
}

#[wasm_bindgen(js_name = useBodyUp)]
pub fn use_body_up(request: Request) -> Js {
    request.body().get().filter(|_| NATIVE).map_or(Ok(()), |body| body.take().map(drop))
}

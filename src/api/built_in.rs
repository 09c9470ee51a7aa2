//! Lets React Native's built-in `fetch` send one of our `Request`s. That `fetch` reads the body
//! synchronously, as a single value. Called by `js/install/built-in.ts`.

use rill_handles::*;

use crate::platform::NATIVE;

use super::request::Request;

/// Returns the body as a string, bytes, a blob or a `{ uri }`, or `null` if there is none. Returns
/// `undefined` if the body can only be read asynchronously.
#[wasm_bindgen(js_name = plainBody)]
pub fn plain_body(request: Request) -> Js<Value> {
    let Some(body) = request.body().get().filter(|_| NATIVE) else { return Ok(NULL) };
    let is_used = body.is_used()?;
    let Some(buffer) = body.peek().filter(|_| !is_used) else { return Ok(UNDEFINED) };
    // A serialized form is not passed as `{ formData }`, because native code would choose a different
    // boundary.
    let file = buffer.native().get().filter(|_| buffer.boundary().get().is_none());
    Ok(file.or_else(|| buffer.single_chunk()).unwrap_or(UNDEFINED))
}

/// Marks the body as used, once the built-in `fetch` has taken it.
#[wasm_bindgen(js_name = useBodyUp)]
pub fn use_body_up(request: Request) -> Js {
    request.body().get().filter(|_| NATIVE).map_or(Ok(()), |body| body.take().map(drop))
}

//! Builds the `init` object for the host's `fetch`. Called by `mod.rs`.

use rill_handles::*;

use crate::message::init::is;
use crate::platform::{NATIVE, is_browser, platform, react_native};
use crate::transfer::Outgoing;

pub fn init_of(outgoing: Outgoing, signal: Signal) -> Js<Value> {
    let (init, given): (Value, _) = (Object::empty().into(), outgoing.init().get());
    let (mut method, headers) = (outgoing.method().get(), outgoing.headers().get());
    for options in items::<Value>(outgoing.host_options().get().unwrap_or_else(Array::empty)) {
        sys::assign(init, options)?;
    }
    given.write_to(init);
    if is(given.mode(), text!("navigate")) {
        sys::put(init, text!("mode"), text!("same-origin"));
    }
    let mut payload = outgoing.payload().take();
    if let Some(native) = react_native() {
        // Send the same request that `Networking` would. Without a type, iOS would label the body as a form.
        method = method.upper();
        if payload.is_some() {
            headers.set_default(text!("Content-Type"), text!("application/octet-stream"));
        }
        if native.android() && native.has_networking() {
            // Older Expo sends a zero byte in place of no body.
            if payload.is_none() && pattern!("^(POST|PUT|PATCH)$").test(method) {
                payload = Some(Uint8Array::from_slice(&[]).into());
            }
            // OkHttp decompresses only if it added `Accept-Encoding` itself, which it does when the header is
            // absent.
            let accepted = headers.get(text!("accept-encoding"));
            if accepted.is_some_and(|codings| pattern!("gzip", "i").test(codings))
                && !native.always_inflates()
            {
                headers.delete(text!("accept-encoding"));
            }
        }
        if !is(given.credentials(), text!("omit")) {
            sys::put(init, text!("credentials"), text!("include"));
        }
    }
    sys::put(init, text!("method"), method);
    sys::put(init, text!("headers"), headers.pairs());
    sys::put(init, text!("body"), payload.map(resendable).transpose()?);
    sys::put(init, text!("signal"), signal);
    Ok(init)
}

/// Node 20 cannot send bytes a second time after a 307, but it can a blob.
fn resendable(payload: Value) -> Js<Value> {
    if NATIVE || is_browser() || !sys::is_bytes(payload) {
        return Ok(payload);
    }
    platform().new_blob(Array::of1(payload), text!(""), None)
}

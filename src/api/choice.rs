//! Chooses the transport for a request. Called by `outgoing.rs`. No other module refers to a transport by
//! name.

use rill_handles::*;

use crate::body::buffer::BodyBuffer;
use crate::message::url;
use crate::platform::{self, platform, react_native};
use crate::transfer::{Outgoing, Transport, TransportRef};
use crate::transport::{data_url, host, react_native::ReactNative, xhr::Xhr};

use super::options::Options;
use super::request::Request;
use super::streaming_hints;

const DATA_URL: TransportRef = &(&data_url::DataUrl as &dyn Transport);
const HOST: TransportRef = &(&host::Host as &dyn Transport);
const REACT_NATIVE: TransportRef = &(&ReactNative as &dyn Transport);
const XHR: TransportRef = &(&Xhr as &dyn Transport);

/// Returns the transport, and fills in the fields of `outgoing` that depend on the choice.
pub fn choose(request: Request, options: Options, outgoing: Outgoing) -> Js<TransportRef> {
    // A `hostFetch` that calls the global `fetch` may be calling us. Ignore it then, or it would recurse for
    // ever.
    let given = options.host_fetch().get().filter(|_| !host::is_calling());
    outgoing.host_fetch().put(given.or_else(|| platform().host_fetch()));
    let name = options.transport().get();
    let chosen = match react_native() {
        Some(native) => on_react_native(native, request, options, outgoing)?,
        None => elsewhere(name, request, outgoing),
    };
    chosen.ok_or_else(|| match name {
        Some(name) => type_error_with("transport: \"%\" is not available on this host. Use \"auto\"", name),
        None => type_error("This host has no streaming fetch and no XMLHttpRequest"),
    })
}

fn reports_upload(request: Request) -> bool {
    request.body().get().is_some() && request.init().get().on_upload_progress().get().is_some()
}

fn elsewhere(name: Option<Text>, request: Request, outgoing: Outgoing) -> Option<TransportRef> {
    let xhr = sys::global(text!("XMLHttpRequest")).map(|_| XHR);
    let host = outgoing.host_fetch().get().map(|_| HOST);
    match name {
        None if reports_upload(request) => xhr.or(host),
        None => host.or(xhr),
        Some(name) if name == text!("xhr") => xhr,
        Some(name) => host.filter(|_| name == text!("host")),
    }
}

/// XMLHttpRequest is never chosen here: React Native's ignores `overrideMimeType`, so it would corrupt binary
/// data.
fn on_react_native(
    native: platform::ReactNative,
    request: Request,
    options: Options,
    outgoing: Outgoing,
) -> Js<Option<TransportRef>> {
    let (name, address) = (options.transport().get(), request.url().get());
    let host = outgoing.host_fetch().get().map(|_| HOST);
    if name.is_some_and(|name| name != text!("react-native")) || !native.has_networking() {
        return Ok(host.filter(|_| name.is_none_or(|name| name == text!("host"))));
    }
    let choice = options.streaming_choice(request)?;
    if !url::is_http(address) {
        // Android reads `file:` and `content:` URLs only as blobs.
        let is_data = pattern!(r"^\s*data:", "i").test(address);
        let decodes = is_data && !(native.apple() && data_url::is_plain_file(address));
        return Ok(Some(if decodes { DATA_URL } else { REACT_NATIVE }));
    }
    if host.is_some() && name.is_none() && choice != Some(false) && !needs_networking(request) {
        return Ok(host);
    }
    outgoing.streams_text().set(choice.unwrap_or_else(|| streaming_hints::asks_for_text(request)));
    outgoing.is_app_choice().set(choice.is_some());
    Ok(Some(REACT_NATIVE))
}

/// Expo's `fetch` needs the whole request body in JavaScript memory. Larger bodies go through `Networking`.
const LARGE_BODY: f64 = 8.0 * 1024.0 * 1024.0;

/// Whether the request must use React Native's `Networking` even though Expo's `fetch` is available.
fn needs_networking(request: Request) -> bool {
    let headers = request.headers().get();
    let is_for_networking = |body: BodyBuffer| {
        // React Native gzips a string body that has this header. On Android it removes the header from other
        // bodies.
        if headers.has(text!("content-encoding")) {
            return body.single_chunk().is_some_and(Value::is_string);
        }
        // `Networking` always follows redirects, streams only text, and may not report a lost connection in a
        // text stream. Expo's `fetch` has none of these limits, but streaming does not justify loading a file
        // of unknown size into memory.
        let (init, native_size) = (request.init().get(), body.native_size().get());
        let asks_for_stream = || {
            init.text_streaming().get().is_some_and(Value::is_truthy)
                || streaming_hints::asks_for_text(request)
        };
        let needs_expo = || {
            init.redirect().get().is_some_and(|mode| mode != text!("follow"))
                || (native_size.is_finite() && asks_for_stream())
        };
        (body.native().get().is_some() || native_size >= LARGE_BODY) && !needs_expo()
    };
    reports_upload(request)
        || request.body().get().and_then(|body| body.peek()).is_some_and(is_for_networking)
        || headers.name_where(pattern!(r"[^\t -~]")).is_some()
}

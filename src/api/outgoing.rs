//! Turns a `Request` into the `Outgoing` record that a transport sends, and emulates the `mode` and `cache`
//! options for transports that ignore them. Called by `fetch.rs`.

use rill_handles::*;
use rill_http::cache_busting::bust;

use crate::body::outgoing::form_write;
use crate::message::guard::Guard;
use crate::message::init::is;
use crate::message::url;
use crate::platform::{NATIVE, utf8};
use crate::transfer::{Outgoing, TransportRef};

use super::choice;
use super::options::Options;
use super::request::Request;

pub fn prepare(request: Request, options: Options) -> Js<(TransportRef, Outgoing)> {
    let (init, address) = (request.init().get(), request.url().get());
    // The request is private to this `fetch` call, so its headers need copying only if a `textStreaming`
    // function will see it.
    let own = request.headers().get();
    let headers = if options.exposes_requests() { own.copy(Guard::None) } else { own };
    if NATIVE && let Some(boundary) = request.body().get().and_then(|body| body.peek()?.boundary().get()) {
        form_write::fix_content_type(headers, boundary);
    }
    let outgoing = Outgoing::new(request.method(), address, headers, init);
    outgoing.host_options().put(request.host_options().get());
    outgoing.host_input().put(request.host_input().get());
    let stall_timeout = init.stall_timeout().get().or_else(|| options.stall_timeout());
    outgoing.stall_timeout().put(stall_timeout.filter(|limit| limit.is_finite()));
    let transport = choice::choose(request, options, outgoing)?;
    transport.check(outgoing)?;
    if !transport.follows_standard() {
        apply_modes(request, options, outgoing)?;
    }
    Ok((transport, outgoing))
}

fn apply_modes(request: Request, options: Options, outgoing: Outgoing) -> Js {
    let (init, address) = (request.init().get(), request.url().get());
    let cross_origin = url::is_cross_origin(address);
    if cross_origin && is(init.mode(), text!("same-origin")) {
        return Err(type_error_with("mode is \"same-origin\", but % is on another origin", address));
    }
    if let Some(cache) = init.cache().get().filter(|_| url::is_http(address)) {
        if options.busts_caches() && request.is_get_or_head() && pattern!("^no-").test(cache) {
            let stamp = Text::number(now()).to_latin1();
            if let Some(busted) = bust(&utf8::encode(address).to_vec(), &stamp) {
                outgoing.url().set(utf8::decode_slice(&busted)?);
            }
        }
        // Across origins these headers would need a preflight, which the server may refuse.
        if !cross_origin {
            add_cache_headers(outgoing, cache);
        }
    }
    Ok(())
}

/// The headers of <https://fetch.spec.whatwg.org/#http-network-or-cache-fetch> for a cache mode.
fn add_cache_headers(outgoing: Outgoing, cache: Text) {
    let headers = outgoing.headers().get();
    if cache == text!("no-cache") {
        headers.set_default(text!("Cache-Control"), text!("max-age=0"));
    } else if cache == text!("no-store") || cache == text!("reload") {
        headers.set_default(text!("Pragma"), text!("no-cache"));
        headers.set_default(text!("Cache-Control"), text!("no-cache"));
    }
}

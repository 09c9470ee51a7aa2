//! From a `Request` to what a transport sends: the options it must refuse, and the cache modes.

use crate::http::cache_busting::bust;
use crate::js::*;
use crate::transport::{Kind, Outgoing};

use super::guard::Guard;
use super::init::{Init, is};
use super::options::Options;
use super::request::Request;
use super::{url, utf8};

pub fn prepare(request: Request, options: Options, kind: Kind) -> Js<Outgoing> {
    let (init, address) = (request.init().get(), request.url().get());
    let streams_text = kind == Kind::ReactNative && options.streams_text(request)?;
    let outgoing = Outgoing::new(request.method(), address, request.headers().get().copy(Guard::None), init);
    outgoing.streams_text().set(streams_text);
    if kind == Kind::Host {
        outgoing.host_options().put(request.host_options().get());
        outgoing.host_input().put(request.host_input().get());
        return Ok(outgoing);
    }
    let cross_origin = url::is_cross_origin(address);
    if let Some(option) = unkeepable(init, kind, address, cross_origin) {
        return Err(type_error_with(
            match kind {
                Kind::Xhr => "XMLHttpRequest cannot honour the % option. Drop it, or use transport: \"host\"",
                _ => "React Native's networking cannot honour the % option. Drop it",
            },
            option,
        ));
    }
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
    Ok(outgoing)
}

/// The name of an option whose guarantee the transport cannot keep.
fn unkeepable(init: Init, kind: Kind, address: Text, cross_origin: bool) -> Option<Text> {
    let stricter_than_default =
        |policy: Text| pattern!("^(no-referrer|(same-|strict-)?origin)$").test(policy);
    if init.integrity().get().is_some_and(|value| !value.is_empty()) {
        Some(text!("integrity"))
    } else if is(init.cache(), text!("only-if-cached")) {
        Some(text!("cache"))
    } else if kind != Kind::Xhr || !url::is_http(address) {
        None
    } else if !cross_origin && is(init.credentials(), text!("omit")) {
        Some(text!("credentials"))
    } else if cross_origin && is(init.mode(), text!("no-cors")) {
        Some(text!("mode"))
    } else if init.referrer().get().is_some_and(|referrer| referrer != text!("about:client")) {
        Some(text!("referrer"))
    } else {
        init.referrer_policy().get().is_some_and(stricter_than_default).then(|| text!("referrerPolicy"))
    }
}

/// The headers of <https://fetch.spec.whatwg.org/#http-network-or-cache-fetch> for a cache mode.
fn add_cache_headers(outgoing: Outgoing, cache: Text) {
    let headers = outgoing.headers().get();
    if cache == text!("no-cache") {
        headers.offer(text!("Cache-Control"), text!("max-age=0"));
    } else if cache == text!("no-store") || cache == text!("reload") {
        headers.offer(text!("Pragma"), text!("no-cache"));
        headers.offer(text!("Cache-Control"), text!("no-cache"));
    }
}

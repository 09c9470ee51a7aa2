//! The `fetch` function (<https://fetch.spec.whatwg.org/#fetch-method>): builds the request, starts its
//! `Transfer`, and makes the `Response` when the headers arrive. Called by `js/classes/fetch.ts`.

use rill_handles::*;

use crate::body::Body;
use crate::message::init::is;
use crate::message::url;
use crate::platform::{NATIVE, platform};
use crate::transfer::{ResponseInfo, Transfer};

use super::options::Options;
use super::outgoing;
use super::request::Request;
use super::response::Response;

record! {
    /// The state of one `fetch` call until its promise settles.
    struct Call {
        request: Request,
        /// The URL that was sent. Set only if the transport does not report redirects, so that they can be
        /// detected by comparing URLs.
        sent_url: Option<Text>,
        outcome: Deferred,
    }
}

/// The shim turns an error from here into a rejection.
#[wasm_bindgen(js_name = startFetch)]
pub fn fetch(options: Options, input: Value, init: Value) -> Js<Promise> {
    start(options, Request::construct(input, init)?, false)
}

/// Fetches the `{ uri }` of a request body. It may be a bare file path, so it is not resolved against
/// `location`.
#[wasm_bindgen(js_name = fetchFile)]
pub fn fetch_file(options: Options, uri: Text) -> Js<Promise> {
    if !NATIVE {
        return Err(UNDEFINED);
    }
    let request = Request::construct(uri.into(), UNDEFINED)?;
    request.url().set(uri);
    start(options, request, true)
}

fn start(options: Options, request: Request, is_internal: bool) -> Js<Promise> {
    if let Some(Err(reason)) = request.init().get().signal().get().map(|signal| signal.check()) {
        if let Some(Ok(buffer)) = request.body().get().map(|body| body.take()) {
            buffer.abort(reason);
        }
        return Err(reason);
    }
    let (transport, outgoing) = outgoing::prepare(request, options)?;
    outgoing.is_internal().set(is_internal);
    let upload = request.body().get().map(|body| body.take()).transpose()?;

    let (call, outcome) = (Call::blank(), Deferred::pending());
    call.request().set(request);
    call.outcome().set(outcome);
    if !transport.follows_standard() {
        call.sent_url().set(outgoing.url().get());
    }
    let on_headers = listener(call, |call, info| call.outcome().get().settle(call.respond(info.cast())));
    Transfer::new(transport, outgoing, options.unread_limit(), on_headers, outcome.rejecter().get())
        .start(upload);
    Ok(outcome.promise().get())
}

impl Call {
    fn respond(self, info: ResponseInfo) -> Js<Value> {
        let kind = info.kind().get().unwrap_or_else(|| text!("basic"));
        let mut response = Response::new(kind, info.status().get(), info.headers().get());
        response.status_text().put(info.status_text().get());
        response.body().put(info.buffer().get().map(Body::from_buffer));
        let reported = info.url().get();
        match self.sent_url().get() {
            Some(sent) if reported.is_some_and(|reported| url::was_redirected(sent, reported)) => {
                response.url().put(reported);
                response = self.after_redirect(response, info)?;
            }
            // Not redirected, so show the request's own URL, which has no cache-busting parameter.
            Some(_) => response.url().set(self.request().get().url().get()),
            None => {
                response.url().put(reported);
                response.redirected().set(info.redirected().get());
            }
        }
        Ok(platform().wrap_response(response))
    }

    /// Applies the `redirect` and `mode` options. The transport has already followed the redirect, so all
    /// that can be done is to withhold the response.
    fn after_redirect(self, response: Response, info: ResponseInfo) -> Js<Response> {
        let request = self.request().get();
        let init = request.init().get();
        let outcome = if is(init.redirect(), text!("error")) {
            Err(type_error("The server redirected, and redirect is \"error\""))
        } else if is(init.redirect(), text!("manual")) {
            let opaque = Response::opaque(text!("opaqueredirect"));
            opaque.url().set(request.url().get());
            Ok(opaque)
        } else if is(init.mode(), text!("same-origin")) && is(info.kind(), text!("cors")) {
            Err(type_error("The server redirected to another origin, and mode is \"same-origin\""))
        } else {
            response.redirected().set(true);
            return Ok(response);
        };
        if let Some(buffer) = info.buffer().get() {
            buffer.abort(UNDEFINED);
        }
        outcome
    }
}

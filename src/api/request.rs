//! The `Request` constructor and attributes (<https://fetch.spec.whatwg.org/#request-class>). Called by
//! `js/classes/request.ts` and by `fetch.rs`.

use rill_handles::*;

use crate::body::outgoing::extract;
use crate::body::{Body, foreign};
use crate::message::guard::Guard;
use crate::message::header_list::HeaderList;
use crate::message::init::{Init, is};
use crate::message::{headers, url};
use crate::platform::utf8;
use crate::platform::{NATIVE, platform};

use super::body::Message;

record! {
    /// The first two fields must match those of `Message`.
    pub struct Request {
        pub headers: HeaderList,
        pub body: Option<Body>,
        pub url: Text,
        /// The remaining options. They never change after construction, so clones share the record.
        pub init: Init,
        /// The `init` objects that callers passed, oldest first. They may have members that only the host's
        /// `fetch` understands, such as Node's `dispatcher`.
        pub host_options: Option<Array>,
        /// The host's `Request` that this one was made from. It may hold such members privately.
        pub host_input: Option<Value>,
    }
}

/// What kind of value the constructor's first argument is.
enum Input {
    Url,
    Own(Request),
    /// The host's `Request`, or another polyfill's.
    Foreign(Value),
}

fn is_foreign_request(input: Value) -> Js<bool> {
    Ok(sys::is_object(input)
        && sys::get(input, text!("url"))?.is_string()
        && sys::get(input, text!("arrayBuffer"))?.is_function())
}

impl Request {
    /// <https://fetch.spec.whatwg.org/#dom-request>
    pub fn construct(input: Value, options: Value) -> Js<Request> {
        let request = Request::blank();
        let input = request.read_input(input)?;
        let given = Init::convert(options, false)?;
        if !options.is_null_or_undefined() {
            let all = request.host_options().get().map_or_else(Array::empty, |earlier| earlier.copy());
            all.push(options);
            request.host_options().set(all);
        }
        let (body, has_duplex) = (given.body().take(), given.duplex().get().is_some());
        let init = request.apply(&input, given)?;
        request.fill_headers(&input, init)?;
        request.attach_body(&input, body, has_duplex)?;
        Ok(request)
    }

    fn read_input(self, input: Value) -> Js<Input> {
        if let Some(own) = platform().unwrap_request(input) {
            self.url().set(own.url().get());
            self.init().set(own.init().get().copy());
            self.host_options().put(own.host_options().get());
            self.host_input().put(own.host_input().get());
            return Ok(Input::Own(own));
        }
        let foreign = is_foreign_request(input)?;
        let given = if foreign { sys::get(input, text!("url"))? } else { input };
        let parsed = url::parse(utf8::well_formed(sys::to_text(given)?))?;
        if url::includes_credentials(parsed) {
            return Err(type_error(
                "A URL cannot hold a user name or password. Send an Authorization header",
            ));
        }
        self.url().set(parsed);
        if !foreign {
            return Ok(Input::Url);
        }
        if !NATIVE && platform().is_host_request(input)? {
            self.host_input().set(input);
        }
        let init = Init::convert(input, true)?;
        init.body().put(None);
        self.init().set(init);
        Ok(Input::Foreign(input))
    }

    /// Validates the given options, combines them with those of the input, and returns the result.
    fn apply(self, input: &Input, given: Init) -> Js<Init> {
        if given.window().get().is_some() {
            return Err(type_error("window can only be null"));
        }
        if is(given.mode(), text!("navigate")) {
            return Err(type_error("mode cannot be \"navigate\""));
        }
        let init = match input {
            Input::Url => given,
            _ => self.init().get().updated_with(given),
        };
        self.init().set(init);
        if let Some(referrer) = given.referrer().get().filter(|referrer| !referrer.is_empty()) {
            let referrer = url::parse(referrer)?;
            let foreign =
                crate::platform::is_browser() && (!url::is_http(referrer) || url::is_cross_origin(referrer));
            init.referrer().put((!foreign).then_some(referrer));
        }
        if is(init.cache(), text!("only-if-cached")) && !is(init.mode(), text!("same-origin")) {
            return Err(type_error("cache: \"only-if-cached\" needs mode: \"same-origin\""));
        }
        if is(init.mode(), text!("no-cors")) && !pattern!("^(GET|HEAD|POST)$").test(self.method()) {
            return Err(type_error_with("mode: \"no-cors\" does not allow the method %", self.method()));
        }
        Ok(init)
    }

    fn fill_headers(self, input: &Input, init: Init) -> Js {
        let guard = if is(init.mode(), text!("no-cors")) { Guard::RequestNoCors } else { Guard::Request };
        let list = HeaderList::new(guard.in_browsers());
        self.headers().set(list);
        match (init.headers().take(), input) {
            (Some(given), _) => headers::fill(list, given),
            (None, Input::Own(own)) => headers::refill(list, own.headers().get()),
            _ => Ok(()),
        }
    }

    fn attach_body(self, input: &Input, value: Option<Value>, has_duplex: bool) -> Js {
        let inherits = value.is_none()
            && match input {
                Input::Url => false,
                Input::Own(own) => own.body().get().is_some(),
                Input::Foreign(request) => foreign::has_body(*request)?,
            };
        if value.is_none() && !inherits {
            return Ok(());
        }
        if self.is_get_or_head() {
            // React Native's built-in fetch accepts an empty string here, and apps rely on that.
            let empty = NATIVE && value.is_some_and(|value| value == text!("").into());
            return if empty {
                Ok(())
            } else {
                Err(type_error_with("A % request cannot have a body", self.method()))
            };
        }
        let body = match (value, input) {
            (Some(value), _) => self.extract_body(value, has_duplex)?,
            (None, Input::Foreign(request)) => foreign::take_body(*request, self.headers().get())?,
            (None, Input::Own(own)) => return own.move_body_to(self),
            (None, Input::Url) => return Ok(()),
        };
        self.check_stream(body.is_streamed())?;
        self.body().set(body);
        Ok(())
    }

    fn extract_body(self, value: Value, has_duplex: bool) -> Js<Body> {
        let body = extract::extract(value, self.headers().get())?;
        // Expo's own fetch does not require `duplex`, so neither does the native build.
        if !NATIVE && body.is_streamed() && !has_duplex {
            return Err(type_error("A stream as request body needs the option duplex: \"half\""));
        }
        if body.is_streamed() && self.init().get().keepalive().get() {
            return Err(type_error("A keepalive request cannot have a stream as its body"));
        }
        Ok(body)
    }

    fn check_stream(self, streamed: bool) -> Js {
        if streamed && is(self.init().get().mode(), text!("no-cors")) {
            return Err(type_error("mode: \"no-cors\" does not allow a stream as request body"));
        }
        Ok(())
    }

    fn move_body_to(self, other: Request) -> Js {
        if let Some(body) = self.body().get() {
            other.check_stream(body.is_streamed())?;
            other.body().set(Body::from_buffer(body.take()?));
        }
        Ok(())
    }

    pub fn method(self) -> Text {
        self.init().get().method().get().unwrap_or_else(|| text!("GET"))
    }

    pub fn is_get_or_head(self) -> bool {
        self.init().get().method().get().is_none_or(|method| pattern!("^(GET|HEAD)$").test(method))
    }
}

#[wasm_bindgen(js_name = newRequest)]
pub fn new_request(input: Value, options: Value) -> Js<Request> {
    Request::construct(input, options)
}

#[wasm_bindgen(js_name = cloneRequest)]
pub fn clone_request(request: Request) -> Js<Request> {
    request.cast::<Message>().duplicate().map(Handle::cast)
}

#[wasm_bindgen(js_name = requestUrl)]
pub fn request_url(request: Request) -> Text {
    request.url().get()
}

#[wasm_bindgen(js_name = requestAttribute)]
pub fn request_attribute(request: Request, name: Text) -> Value {
    request.init().get().attribute(name)
}

/// A new signal that follows the request's: <https://dom.spec.whatwg.org/#create-a-dependent-abort-signal>.
/// Transfers listen to the original, so one is made only when the app asks for `request.signal`.
#[wasm_bindgen(js_name = followSignal)]
pub fn follow_signal(request: Request) -> Js<Value> {
    let source = request.init().get().signal().get();
    if let (Some(source), Some(class)) = (source, sys::global(text!("AbortSignal")))
        && let Ok(signal) = sys::call_method(class, text!("any"), Array::of1(source))
    {
        return Ok(signal);
    }
    let controller = AbortController::new()?;
    if let Some(source) = source {
        let forward = listener(Array::of2(source, controller), |pair, _| {
            if let Err(reason) = item::<Signal>(pair, 0).check() {
                item::<AbortController>(pair, 1).abort(reason);
            }
        });
        source.listen(forward)?;
        sys::invoke(forward, UNDEFINED);
    }
    Ok(controller.signal().into())
}

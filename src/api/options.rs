//! Validates and stores the options of `createFetch` and `install`. Called by `js/classes/fetch.ts`.

use rill_handles::*;

use crate::message::init::{dictionary, one_of};
use crate::platform::{NATIVE, platform};

use super::request::Request;

const DEFAULT_MAX_UNREAD_BYTES: f64 = 128.0 * 1024.0 * 1024.0;

record! {
    /// The fields are in the order of the names in `convert_options`.
    pub struct Options {
        cache_busting: Option<Value>,
        pub host_fetch: Option<Function>,
        max_unread_bytes: Option<Value>,
        stall: Option<Value>,
        text_streaming: Option<Value>,
        pub transport: Option<Text>,
    }
}

#[wasm_bindgen(js_name = convertOptions)]
pub fn convert_options(value: Value) -> Js<Options> {
    let names =
        sys::split_keys(text!("cacheBusting hostFetch maxUnreadBytes stallTimeout textStreaming transport"));
    let options: Options = dictionary(value, names)?;
    number_option(options.max_unread_bytes().get(), text!("maxUnreadBytes"), 1.0)?;
    number_option(options.stall().get(), text!("stallTimeout"), 1.0)?;
    if options.text_streaming().get().is_some_and(|rule| rule.as_bool().is_none() && !rule.is_function()) {
        return Err(type_error("textStreaming must be a boolean or a function"));
    }
    if options.host_fetch().get().is_some_and(|fetch| !fetch.is_function()) {
        return Err(type_error("hostFetch must be a function"));
    }
    if let Some(name) = options.transport().take() {
        let name = one_of(text!("transport"), name.into(), "auto|xhr|react-native|host")?;
        options.transport().put(Some(name).filter(|name| *name != text!("auto")));
    }
    Ok(options)
}

impl Options {
    pub fn busts_caches(self) -> bool {
        self.cache_busting().get().is_none_or(|value| value.is_truthy())
    }

    pub fn unread_limit(self) -> f64 {
        self.max_unread_bytes().get().map_or(DEFAULT_MAX_UNREAD_BYTES, sys::number_or_nan)
    }

    pub fn stall_timeout(self) -> Option<f64> {
        self.stall().get().map(sys::number_or_nan)
    }

    /// Whether the app has a `textStreaming` function, which is given each `Request`.
    pub fn exposes_requests(self) -> bool {
        NATIVE && self.text_streaming().get().is_some_and(Value::is_function)
    }

    /// Whether the app asked for this request to stream as text, or `None` if it did not say.
    pub fn streaming_choice(self, request: Request) -> Js<Option<bool>> {
        let answer = match (request.init().get().text_streaming().get(), self.text_streaming().get()) {
            (Some(own), _) => own,
            (None, Some(rule)) if rule.is_function() => sys::call(rule, platform().wrap_request(request))?,
            (None, rule) => rule.into(),
        };
        Ok((!answer.is_null_or_undefined()).then(|| answer.is_truthy()))
    }
}

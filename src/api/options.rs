//! The options of `createFetch` and `install`, and the choices that follow from them.

use rill_handles::*;

use crate::message::init::{dictionary, one_of};
use crate::message::media_type::has_streaming_type;
use crate::message::url;
use crate::platform::platform;

use super::request::Request;

const DEFAULT_MAX_UNREAD_BYTES: f64 = 128.0 * 1024.0 * 1024.0;

record! {
    pub struct Options {
        cache_busting: Option<Value>,
        max_unread_bytes: Option<Value>,
        text_streaming: Option<Value>,
        pub transport: Option<Text>,
    }
}

#[wasm_bindgen(js_name = convertOptions)]
pub fn convert_options(value: Value) -> Js<Options> {
    let names = text!("cacheBusting maxUnreadBytes textStreaming transport").split(text!(" ").into());
    let options: Options = dictionary(value, names)?;
    number_option(options.max_unread_bytes().get(), text!("maxUnreadBytes"), 1.0)?;
    if options.text_streaming().get().is_some_and(|rule| rule.as_bool().is_none() && !rule.is_function()) {
        return Err(type_error("textStreaming must be a boolean or a function"));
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

    /// Whether React Native should deliver the reply as text, which is the only way it comes in pieces.
    pub fn streams_text(self, request: Request) -> Js<bool> {
        let mut choice = request.init().get().text_streaming().get();
        if choice.is_none()
            && let Some(rule) = self.text_streaming().get()
        {
            let answer =
                if rule.is_function() { sys::call(rule, platform().wrap_request(request))? } else { rule };
            choice = Some(answer).filter(|answer| !answer.is_null_or_undefined());
        }
        let wanted = choice.map_or_else(|| asks_for_stream(request), |choice| choice.is_truthy());
        // Android reads `file:` and `content:` URLs only as blobs.
        Ok(wanted && url::is_http(request.url().get()))
    }
}

/// The default rule: `Accept` names a streaming type, or the body is JSON with `"stream": true`.
fn asks_for_stream(request: Request) -> bool {
    let sets_stream = |json: Text| {
        json.find(text!("\"stream\""), 0).is_some()
            && sys::parse_json(json).and_then(|value| sys::get(value, text!("stream")))
                == Ok(Value::from(true))
    };
    request.headers().get().get(text!("accept")).is_some_and(has_streaming_type)
        || request.body().get().and_then(|body| body.peek_text()).is_some_and(sets_stream)
}

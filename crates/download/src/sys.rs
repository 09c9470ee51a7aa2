//! Raw bindings to the objects of `js/download`. They take a task as a value that they never look into.

use js_sys::{Array, Function, JsString, Map, Promise, Uint8Array};
use rill_retry::Network;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    /// One downloader: its options, its list and its view of the network.
    #[derive(Clone)]
    pub type Queue;
    #[wasm_bindgen(method, getter)]
    pub fn storage(this: &Queue) -> JsValue;
    /// Tells it from the other downloaders.
    #[wasm_bindgen(method, getter)]
    pub fn id(this: &Queue) -> u32;
    /// The app's options, for `Settings`.
    #[wasm_bindgen(method, getter)]
    pub fn settings(this: &Queue) -> JsValue;
    #[wasm_bindgen(method, getter, js_name = wifiOnly)]
    pub fn wifi_only(this: &Queue) -> bool;
    /// The unfinished tasks, by `key`.
    #[wasm_bindgen(method, getter)]
    pub fn tasks(this: &Queue) -> Map;
    /// A promise of the end of the last job that was scheduled, by `key`.
    #[wasm_bindgen(method, getter)]
    pub fn jobs(this: &Queue) -> Map;
    /// It calls `advance` after each change.
    #[wasm_bindgen(method, getter)]
    pub fn network(this: &Queue) -> Network;
    #[wasm_bindgen(method, getter)]
    pub fn extras(this: &Queue) -> Extras;
    #[wasm_bindgen(method, js_name = newView)]
    pub fn new_view(this: &Queue, task: &JsValue, name: &JsString) -> View;
    /// `on_progress` gets the count of a range's bytes, or 0 for another reply, until the release.
    #[wasm_bindgen(method)]
    pub fn send(this: &Queue, url: &str, headers: &JsValue, on_progress: &Closure<dyn Fn(f64)>) -> Exchange;
    /// Checks a `HeadersInit`, and returns its pairs.
    #[wasm_bindgen(method, catch, js_name = convertHeaders)]
    pub fn convert_headers(this: &Queue, headers: &JsValue) -> Result<JsValue, JsValue>;
    /// Checks a URL, and makes it absolute.
    #[wasm_bindgen(method, catch, js_name = resolveUrl)]
    pub fn resolve_url(this: &Queue, url: &JsValue) -> Result<JsString, JsValue>;
    #[wasm_bindgen(method, js_name = isCrossOrigin)]
    pub fn is_cross_origin(this: &Queue, url: &str) -> bool;

    /// What one of this package's own storages knows beyond `DownloadStorage`. Any member may be absent.
    pub type Extras;
    #[wasm_bindgen(method, getter, js_name = onWindows)]
    pub fn on_windows(this: &Extras) -> JsValue;

    /// What the app sees of a task. Its subscribers are told after the current call.
    pub type View;
    #[wasm_bindgen(method, setter = url)]
    pub fn show_url(this: &View, url: &str);
    #[wasm_bindgen(method, setter = state)]
    pub fn show_state(this: &View, state: &str);
    #[wasm_bindgen(method, setter = loaded)]
    pub fn show_loaded(this: &View, loaded: f64);
    #[wasm_bindgen(method, setter = total)]
    pub fn show_total(this: &View, total: Option<f64>);
    #[wasm_bindgen(method, setter = error)]
    pub fn show_error(this: &View, error: &JsValue);
    /// Gives the app a new `done`.
    #[wasm_bindgen(method, js_name = renewDone)]
    pub fn renew_done(this: &View) -> Deferred;

    /// The other end of a `done`.
    pub type Deferred;
    /// Settles it once `after` has. An `error` of `undefined` is success.
    #[wasm_bindgen(method)]
    pub fn settle(this: &Deferred, error: &JsValue, name: &JsString, size: f64, after: Option<&Promise>);

    /// One request and its reply.
    #[derive(Clone)]
    pub type Exchange;
    /// A promise of the `Response`.
    #[wasm_bindgen(method, getter)]
    pub fn response(this: &Exchange) -> Promise;
    /// A promise of the next `Chunk`, or of `undefined` at the end.
    #[wasm_bindgen(method)]
    pub fn read(this: &Exchange) -> Promise;
    #[wasm_bindgen(method)]
    pub fn release(this: &Exchange);

    /// A `Uint8Array`, or where the storage has `appendBase64` perhaps a native blob.
    pub type Chunk;
    #[wasm_bindgen(method, getter)]
    pub fn length(this: &Chunk) -> f64;
    #[wasm_bindgen(method, getter, js_name = isNative)]
    pub fn is_native(this: &Chunk) -> JsValue;
    #[wasm_bindgen(method, js_name = readBase64)]
    pub fn read_base64(this: &Chunk, start: f64, end: f64) -> Promise;

    #[wasm_bindgen(catch, js_namespace = Reflect)]
    pub fn apply(function: &Function, this: &JsValue, arguments: &Array) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(js_name = Number)]
    pub fn parse_number(text: &str) -> f64;
    #[wasm_bindgen(js_name = String)]
    pub fn number_to_string(number: f64) -> String;
}

#[wasm_bindgen(raw_module = "/build/primitives.js")]
extern "C" {
    #[wasm_bindgen(catch, js_name = concatBytes)]
    pub fn concat_bytes(chunks: &Array) -> Result<Uint8Array, JsValue>;
    pub fn describe(error: &JsValue) -> JsString;
}

/// A property of an object that may be absent. `null` counts as absent too.
pub fn member(object: &JsValue, name: &str) -> Result<Option<JsValue>, JsValue> {
    if object.is_null_or_undefined() {
        return Ok(None);
    }
    Ok(Some(js_sys::Reflect::get(object, &name.into())?).filter(|value| !value.is_null_or_undefined()))
}

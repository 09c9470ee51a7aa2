//! Raw bindings to the objects of `js/download`. They take a task as a value that they never look into.

use js_sys::{Array, Function, JsString, Map, Promise, Uint8Array};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    /// One downloader: its options, its list and its view of the network.
    #[derive(Clone)]
    pub type Queue;
    #[wasm_bindgen(method, getter)]
    pub fn storage(this: &Queue) -> JsValue;
    #[wasm_bindgen(method, getter)]
    pub fn concurrency(this: &Queue) -> JsValue;
    #[wasm_bindgen(method, getter)]
    pub fn retries(this: &Queue) -> JsValue;
    #[wasm_bindgen(method, getter, js_name = retryDelay)]
    pub fn retry_delay(this: &Queue) -> JsValue;
    #[wasm_bindgen(method, getter, js_name = wifiOnly)]
    pub fn wifi_only(this: &Queue) -> bool;
    /// The unfinished tasks, by `key`.
    #[wasm_bindgen(method, getter)]
    pub fn tasks(this: &Queue) -> Map;
    /// The last word on the network, once there is one.
    #[wasm_bindgen(method, getter)]
    pub fn network(this: &Queue) -> Option<Network>;
    /// NetInfo's probe, which works on this device, finds no internet.
    #[wasm_bindgen(method, getter, js_name = cutOff)]
    pub fn cut_off(this: &Queue) -> bool;
    #[wasm_bindgen(method, getter)]
    pub fn extras(this: &Queue) -> Extras;
    /// Starts or stops watching the network.
    #[wasm_bindgen(method)]
    pub fn watch(this: &Queue, wanted: bool);
    #[wasm_bindgen(method, js_name = newView)]
    pub fn new_view(this: &Queue, task: &JsValue, name: &JsString) -> View;
    #[wasm_bindgen(method, js_name = newAttempt)]
    pub fn new_attempt(this: &Queue) -> Attempt;
    /// Sends a request whose body is the file from `start` on. `room` is 0 for one whose turn it is.
    #[wasm_bindgen(method)]
    pub fn send(
        this: &Queue,
        task: &JsValue,
        attempt: &Attempt,
        url: &str,
        headers: &Array,
        start: f64,
        room: f64,
    ) -> Exchange;
    /// Calls `runJob` once every earlier job for the same key has ended.
    #[wasm_bindgen(method)]
    pub fn schedule(
        this: &Queue,
        key: &JsString,
        task: &JsValue,
        job: u32,
        attempt: Option<&Attempt>,
    ) -> Promise;
    /// Checks a `HeadersInit`, and returns its pairs.
    #[wasm_bindgen(method, catch, js_name = convertHeaders)]
    pub fn convert_headers(this: &Queue, headers: &JsValue) -> Result<Array, JsValue>;
    /// Checks a URL, and makes it absolute.
    #[wasm_bindgen(method, catch, js_name = resolveUrl)]
    pub fn resolve_url(this: &Queue, url: &JsValue) -> Result<JsString, JsValue>;
    #[wasm_bindgen(method, js_name = isCrossOrigin)]
    pub fn is_cross_origin(this: &Queue, url: &str) -> bool;

    /// What one of this package's own storages knows beyond `DownloadStorage`. Any member may be absent.
    pub type Extras;
    #[wasm_bindgen(method, getter, js_name = onWindows)]
    pub fn on_windows(this: &Extras) -> JsValue;

    pub type Network;
    #[wasm_bindgen(method, getter)]
    pub fn online(this: &Network) -> bool;
    #[wasm_bindgen(method, getter, js_name = type)]
    pub fn kind(this: &Network) -> JsValue;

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
    #[wasm_bindgen(method, js_name = newEnding)]
    pub fn show_new_ending(this: &View) -> Ending;

    /// The other end of a `done`.
    pub type Ending;
    /// Settles it once `after` has. An `error` of `undefined` is success.
    #[wasm_bindgen(method)]
    pub fn settle(this: &Ending, error: &JsValue, name: &JsString, size: f64, after: Option<&Promise>);

    /// One stretch of running. Each of its promises rejects as soon as it is stopped.
    #[derive(Clone)]
    pub type Attempt;
    #[wasm_bindgen(method, getter)]
    pub fn stopped(this: &Attempt) -> bool;
    #[wasm_bindgen(method)]
    pub fn stop(this: &Attempt);
    #[wasm_bindgen(method)]
    pub fn sleep(this: &Attempt, milliseconds: f64) -> Promise;
    /// The same promise, but it also rejects once the network has brought nothing for so long.
    #[wasm_bindgen(method)]
    pub fn expect(this: &Attempt, data: &Promise, stall_ms: f64) -> Promise;

    /// One request and its reply.
    pub type Exchange;
    /// A promise of the `Response`. From this call on it is in hand, and its progress shows on the task.
    #[wasm_bindgen(method)]
    pub fn head(this: &Exchange) -> Promise;
    /// A promise of the next `Piece`, or of `undefined` at the end.
    #[wasm_bindgen(method)]
    pub fn read(this: &Exchange) -> Promise;
    #[wasm_bindgen(method)]
    pub fn release(this: &Exchange);

    /// A `Uint8Array`, or where the storage has `appendBase64` perhaps a native blob.
    pub type Piece;
    #[wasm_bindgen(method, getter)]
    pub fn length(this: &Piece) -> f64;
    #[wasm_bindgen(method, getter, js_name = isNative)]
    pub fn is_native(this: &Piece) -> JsValue;
    #[wasm_bindgen(method, js_name = readBase64)]
    pub fn read_base64(this: &Piece, start: f64, end: f64) -> Promise;

    #[wasm_bindgen(catch, js_namespace = Reflect)]
    pub fn apply(function: &Function, this: &JsValue, arguments: &Array) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(js_name = Number)]
    pub fn parse_number(text: &str) -> f64;
    #[wasm_bindgen(js_name = String)]
    pub fn spell(number: f64) -> String;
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

//! Raw bindings to the objects of `js/download`, for the rest of this crate.
//!
//! A binding without `catch` must never throw. The shim gives those only its own objects and plain data.

use js_sys::{Array, JsString, Map, Promise, Uint8Array};
use rill_retry::Network;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    /// One downloader: its options, its tasks, and the state of the network.
    #[derive(Clone)]
    pub type Queue;
    #[wasm_bindgen(method, getter)]
    pub fn storage(this: &Queue) -> JsValue;
    /// Unique among the downloaders.
    #[wasm_bindgen(method, getter)]
    pub fn id(this: &Queue) -> u32;
    #[wasm_bindgen(method, getter)]
    pub fn settings(this: &Queue) -> Options;
    #[wasm_bindgen(method, getter, js_name = wifiOnly)]
    pub fn wifi_only(this: &Queue) -> bool;
    /// The `fetch` option is neither this package's function nor the global one.
    #[wasm_bindgen(method, getter, js_name = hasCustomFetch)]
    pub fn has_custom_fetch(this: &Queue) -> bool;
    /// The origin of the page or worker. `None` outside a browser.
    #[wasm_bindgen(method, getter, js_name = pageOrigin)]
    pub fn page_origin(this: &Queue) -> Option<String>;
    /// The unfinished tasks, by `store::key`.
    #[wasm_bindgen(method, getter)]
    pub fn tasks(this: &Queue) -> Map;
    /// The promise of the last job in each chain. See `queue::schedule`.
    #[wasm_bindgen(method, getter, js_name = lastJobs)]
    pub fn last_jobs(this: &Queue) -> Map;
    /// It calls `queue::advance` after each change.
    #[wasm_bindgen(method, getter)]
    pub fn network(this: &Queue) -> Network;
    #[wasm_bindgen(method, getter)]
    pub fn extras(this: &Queue) -> Extras;
    #[wasm_bindgen(method, js_name = newView)]
    pub fn new_view(this: &Queue, task: &JsValue, name: &JsString) -> View;
    /// Until the exchange is released, `on_progress` gets the bytes received of a 206, and 0 for any other.
    #[wasm_bindgen(method)]
    pub fn send(this: &Queue, url: &str, headers: &JsValue, on_progress: &Closure<dyn Fn(f64)>) -> Exchange;
    /// Checks a `HeadersInit`, and returns its pairs with the names in lower case.
    #[wasm_bindgen(method, catch, js_name = convertHeaders)]
    pub fn convert_headers(this: &Queue, headers: &JsValue) -> Result<JsValue, JsValue>;
    /// Checks a URL, and makes it absolute.
    #[wasm_bindgen(method, catch, js_name = resolveUrl)]
    pub fn resolve_url(this: &Queue, url: &JsValue) -> Result<JsString, JsValue>;

    /// A plain copy of the options of `createDownloader` or of `add`, not yet checked.
    pub type Options;
    #[wasm_bindgen(method, getter)]
    pub fn concurrency(this: &Options) -> JsValue;
    #[wasm_bindgen(method, getter)]
    pub fn retries(this: &Options) -> JsValue;
    #[wasm_bindgen(method, getter, js_name = retryDelay)]
    pub fn retry_delay(this: &Options) -> JsValue;
    #[wasm_bindgen(method, getter)]
    pub fn name(this: &Options) -> JsValue;
    #[wasm_bindgen(method, getter)]
    pub fn size(this: &Options) -> JsValue;
    #[wasm_bindgen(method, getter)]
    pub fn sha256(this: &Options) -> JsValue;
    #[wasm_bindgen(method, getter, js_name = segmentSize)]
    pub fn segment_size(this: &Options) -> JsValue;

    /// What this package's own storages offer beyond `DownloadStorage`. Any member may be absent.
    pub type Extras;
    #[wasm_bindgen(method, getter, js_name = onWindows)]
    pub fn on_windows(this: &Extras) -> JsValue;

    /// What the app sees of a task. Its subscribers are notified after the core has returned.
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
    /// Gives the app a new, pending `done`.
    #[wasm_bindgen(method, js_name = renewDone)]
    pub fn renew_done(this: &View) -> Deferred;

    /// Settles one `done`.
    pub type Deferred;
    /// Resolves it, or rejects it if `error` is not `undefined`. With `after`, that promise is awaited
    /// first, and if it rejects, its error is used instead.
    #[wasm_bindgen(method)]
    pub fn settle(this: &Deferred, error: &JsValue, name: &JsString, size: f64, after: Option<&Promise>);

    /// One request and its response.
    #[derive(Clone)]
    pub type Exchange;
    /// A promise of a plain copy of the `Response`, without its body.
    #[wasm_bindgen(method, getter)]
    pub fn response(this: &Exchange) -> Promise;
    /// A promise of the next `Chunk`, or of `undefined` at the end.
    #[wasm_bindgen(method)]
    pub fn read(this: &Exchange) -> Promise;
    /// Aborts the request, and frees its body.
    #[wasm_bindgen(method)]
    pub fn release(this: &Exchange);

    /// A `Uint8Array`. If the storage has `appendBase64`, it may be a React Native blob instead.
    pub type Chunk;
    #[wasm_bindgen(method, getter)]
    pub fn length(this: &Chunk) -> f64;
    #[wasm_bindgen(method, getter, js_name = isNative)]
    pub fn is_native(this: &Chunk) -> JsValue;
    #[wasm_bindgen(method, js_name = readBase64)]
    pub fn read_base64(this: &Chunk, start: f64, end: f64) -> Promise;

    #[wasm_bindgen(catch, js_namespace = Reflect)]
    pub fn apply(function: &JsValue, this: &JsValue, arguments: &Array) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(catch, js_namespace = Array, js_name = from)]
    pub fn to_array(iterable: &JsValue) -> Result<Array, JsValue>;
    /// Rust's own number formatting would add much code to the module.
    #[wasm_bindgen(js_name = String)]
    pub fn number_to_string(number: f64) -> String;
}

#[wasm_bindgen(raw_module = "/build/primitives.js")]
extern "C" {
    #[wasm_bindgen(catch, js_name = concatBytes)]
    pub fn concat_bytes(chunks: &Array) -> Result<Uint8Array, JsValue>;
    /// Whether the value is a `Uint8Array`, from this realm or another.
    #[wasm_bindgen(js_name = isBytes)]
    pub fn is_bytes(value: &JsValue) -> bool;
    /// The message of anything that was thrown.
    pub fn describe(error: &JsValue) -> JsString;
}

/// Reads a property of one of the app's objects, like `object?.[name] ?? undefined`.
pub fn member(object: &JsValue, name: &str) -> Result<Option<JsValue>, JsValue> {
    if object.is_null_or_undefined() {
        return Ok(None);
    }
    Ok(Some(js_sys::Reflect::get(object, &name.into())?).filter(|value| !value.is_null_or_undefined()))
}

pub fn has_member(object: &JsValue, name: &str) -> bool {
    matches!(member(object, name), Ok(Some(_)))
}

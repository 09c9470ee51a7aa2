//! Raw bindings to the objects of `js/resume`.

use js_sys::{JsString, Promise, Uint8Array};
use rill_retry::Network;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    /// One call of the resumable `fetch`.
    #[derive(Clone)]
    pub type Call;
    /// For `Settings`.
    #[wasm_bindgen(method, getter)]
    pub fn settings(this: &Call) -> JsValue;
    /// For `First`.
    #[wasm_bindgen(method, getter)]
    pub fn description(this: &Call) -> JsValue;
    #[wasm_bindgen(method, getter)]
    pub fn output(this: &Call) -> OutputStream;
    /// The exchange that `sendFirst` made.
    #[wasm_bindgen(method, getter)]
    pub fn first(this: &Call) -> Exchange;
    /// It resolves at an abort, a cancel or the end, whichever comes first.
    #[wasm_bindgen(method, getter)]
    pub fn stopped(this: &Call) -> Promise;
    /// With `watched` it can be aborted by its release, and its progress shows in its `signs`.
    #[wasm_bindgen(method, js_name = sendFirst)]
    pub fn send_first(this: &Call, watched: bool) -> Exchange;
    /// Sends a `Next`. It throws for a request that is not valid.
    #[wasm_bindgen(method, catch, js_name = sendNext)]
    pub fn send_next(this: &Call, next: &JsValue, watched: bool) -> Result<Exchange, JsValue>;
    /// A promise of the app's `Answer`, or of `undefined`.
    #[wasm_bindgen(method)]
    pub fn reconnect(this: &Call, first_event: &JsValue, last_event: &JsValue) -> Promise;
    #[wasm_bindgen(method, catch, js_name = isLast)]
    pub fn is_last(this: &Call, event: &JsValue) -> Result<bool, JsValue>;
    #[wasm_bindgen(method)]
    pub fn show(this: &Call, state: &str);
    #[wasm_bindgen(method)]
    pub fn surroundings(this: &Call, on_change: &Closure<dyn Fn()>) -> Surroundings;

    /// The stream that the app reads.
    pub type OutputStream;
    /// How many bytes have gone out.
    #[wasm_bindgen(method, getter)]
    pub fn sent(this: &OutputStream) -> f64;
    #[wasm_bindgen(method)]
    pub fn send(this: &OutputStream, chunk: &Uint8Array);
    /// A promise that resolves once the app is reading.
    #[wasm_bindgen(method, js_name = whenWanted)]
    pub fn when_wanted(this: &OutputStream) -> Promise;

    /// One request and its reply.
    #[derive(Clone)]
    pub type Exchange;
    /// A promise of the `Response`.
    #[wasm_bindgen(method, getter)]
    pub fn response(this: &Exchange) -> Promise;
    /// A count of the signs of life.
    #[wasm_bindgen(method, getter)]
    pub fn signs(this: &Exchange) -> u32;
    /// Reads while the app does, and sends on the chunks that `Shortcut` lets by. It is a promise of the
    /// first one that it does not, or of `undefined` at the end.
    #[wasm_bindgen(method)]
    pub fn next(this: &Exchange, shortcut: u8) -> Promise;
    /// Gives the copy of the chunks that were sent on, and forgets it.
    #[wasm_bindgen(method, js_name = takeCopy)]
    pub fn take_copy(this: &Exchange) -> Vec<u8>;
    #[wasm_bindgen(method)]
    pub fn release(this: &Exchange);

    /// The network and the app's visibility.
    pub type Surroundings;
    #[wasm_bindgen(method)]
    pub fn watch(this: &Surroundings, wanted: bool);
    #[wasm_bindgen(method, getter)]
    pub fn network(this: &Surroundings) -> Network;
    #[wasm_bindgen(method, getter, js_name = inBackground)]
    pub fn in_background(this: &Surroundings) -> bool;
}

#[wasm_bindgen(raw_module = "/build/primitives.js")]
extern "C" {
    pub fn describe(error: &JsValue) -> JsString;
}

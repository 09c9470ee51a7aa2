//! Raw bindings to the objects of `js/download/index.ts`, and to what they hand over.
//!
//! Lasting state is in those objects, so a task that is not running owns no linear memory.

use js_sys::{Array, Function, JsString, Map, Promise, Uint8Array};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    /// `QueueState`.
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
    /// Starts or stops watching the network.
    #[wasm_bindgen(method)]
    pub fn watch(this: &Queue, wanted: bool);
    #[wasm_bindgen(method, js_name = newTask)]
    pub fn new_task(this: &Queue, name: &str) -> Task;
    /// Starts `run` once every earlier job for the same key has ended.
    #[wasm_bindgen(method)]
    pub fn schedule(
        this: &Queue,
        key: &JsString,
        task: &Task,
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

    pub type Network;
    #[wasm_bindgen(method, getter)]
    pub fn online(this: &Network) -> bool;
    #[wasm_bindgen(method, getter, js_name = type)]
    pub fn kind(this: &Network) -> JsValue;

    /// `TaskState`.
    #[derive(Clone)]
    pub type Task;
    #[wasm_bindgen(method, getter)]
    pub fn queue(this: &Task) -> Queue;
    #[wasm_bindgen(method, getter)]
    pub fn name(this: &Task) -> JsString;
    /// An index into `STATES`.
    #[wasm_bindgen(method, getter)]
    pub fn phase(this: &Task) -> u32;
    #[wasm_bindgen(method, setter)]
    pub fn set_phase(this: &Task, phase: u32);
    #[wasm_bindgen(method, getter)]
    pub fn loaded(this: &Task) -> f64;
    #[wasm_bindgen(method, setter)]
    pub fn set_loaded(this: &Task, loaded: f64);
    #[wasm_bindgen(method, setter)]
    pub fn set_total(this: &Task, total: Option<f64>);
    /// What the app asked for, as a `Record`.
    #[wasm_bindgen(method, getter)]
    pub fn wanted(this: &Task) -> JsValue;
    #[wasm_bindgen(method, setter)]
    pub fn set_wanted(this: &Task, record: &JsValue);
    /// The URL in the stored record that this task owns.
    #[wasm_bindgen(method, getter, js_name = storedUrl)]
    pub fn stored_url(this: &Task) -> Option<String>;
    #[wasm_bindgen(method, setter, js_name = storedUrl)]
    pub fn set_stored_url(this: &Task, url: &str);
    /// All the headers, credentials too. They stay in memory.
    #[wasm_bindgen(method, getter)]
    pub fn headers(this: &Task) -> Array;
    #[wasm_bindgen(method, setter)]
    pub fn set_headers(this: &Task, headers: &Array);
    #[wasm_bindgen(method, getter)]
    pub fn attempt(this: &Task) -> Option<Attempt>;
    #[wasm_bindgen(method, setter)]
    pub fn set_attempt(this: &Task, attempt: Option<&Attempt>);
    /// The file is being moved into place, which nothing can undo.
    #[wasm_bindgen(method, getter)]
    pub fn publishing(this: &Task) -> JsValue;
    #[wasm_bindgen(method, setter)]
    pub fn set_publishing(this: &Task, publishing: bool);
    #[wasm_bindgen(method, js_name = newAttempt)]
    pub fn new_attempt(this: &Task) -> Attempt;
    /// Settles `done`, once `after` has. `undefined` is success.
    #[wasm_bindgen(method)]
    pub fn settle(this: &Task, error: &JsValue, after: &JsValue);
    /// Makes a new `done`.
    #[wasm_bindgen(method)]
    pub fn renew(this: &Task);
    /// Tells the subscribers, after the current call.
    #[wasm_bindgen(method)]
    pub fn notify(this: &Task);

    /// One stretch of running. Each of its promises rejects as soon as it is stopped.
    #[derive(Clone)]
    pub type Attempt;
    #[wasm_bindgen(method, getter)]
    pub fn stopped(this: &Attempt) -> bool;
    #[wasm_bindgen(method)]
    pub fn stop(this: &Attempt);
    #[wasm_bindgen(method)]
    pub fn sleep(this: &Attempt, milliseconds: f64) -> Promise;
    /// A promise of a `Response`. Progress shows on the task as `base` plus the bytes received.
    #[wasm_bindgen(method)]
    pub fn request(this: &Attempt, url: &str, headers: &Array, base: f64, stall_ms: f64) -> Promise;
    /// A promise of the response's next chunk, or of `undefined` at its end.
    #[wasm_bindgen(method)]
    pub fn read(this: &Attempt) -> Promise;
    /// Ends the request in hand.
    #[wasm_bindgen(method)]
    pub fn release(this: &Attempt);

    pub type Response;
    #[wasm_bindgen(method, getter)]
    pub fn status(this: &Response) -> u16;
    #[wasm_bindgen(method, getter, js_name = type)]
    pub fn kind(this: &Response) -> JsValue;
    #[wasm_bindgen(method, getter)]
    pub fn redirected(this: &Response) -> JsValue;
    #[wasm_bindgen(method, getter)]
    pub fn headers(this: &Response) -> Headers;
    pub type Headers;
    #[wasm_bindgen(method, catch)]
    pub fn get(this: &Headers, name: &str) -> Result<Option<String>, JsValue>;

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

//! Raw bindings to the classes of `js/resume`.
//!
//! An exception that unwound through this module would hang its stream and leak stack. So each binding either
//! has `catch`, or is implemented in a way that cannot throw, whatever the app's code does.

use js_sys::{Array, JsString, Promise, Uint8Array};
use rill_retry::Network;
use wasm_bindgen::prelude::*;

/// Which chunks the shim may deliver by itself, without waking the core. On Hermes, waking a future costs
/// many times what an event does.
#[wasm_bindgen]
#[derive(Clone, Copy)]
pub enum Shortcut {
    None = "none",
    /// Chunks that end with a blank line. The shim keeps a copy of them for the core.
    WholeEvents = "whole-events",
    /// All chunks, with a copy.
    Copied = "copied",
    /// All chunks, with no copy.
    All = "all",
}

#[wasm_bindgen]
extern "C" {
    /// The app's options, and what kind of request this is, as plain data.
    pub type RawOptions;
    #[wasm_bindgen(method, getter)]
    pub fn retries(this: &RawOptions) -> JsValue;
    #[wasm_bindgen(method, getter, js_name = retryDelay)]
    pub fn retry_delay(this: &RawOptions) -> JsValue;
    #[wasm_bindgen(method, getter, js_name = stallTimeout)]
    pub fn stall_timeout(this: &RawOptions) -> JsValue;
    #[wasm_bindgen(method, getter, js_name = hasOwnFetch)]
    pub fn has_own_fetch(this: &RawOptions) -> bool;
    #[wasm_bindgen(method, getter, js_name = hasReconnect)]
    pub fn has_reconnect(this: &RawOptions) -> bool;
    #[wasm_bindgen(method, getter, js_name = hasIsLast)]
    pub fn has_is_last(this: &RawOptions) -> bool;
    #[wasm_bindgen(method, getter, js_name = hasOnEnd)]
    pub fn has_on_end(this: &RawOptions) -> bool;
    #[wasm_bindgen(method, getter, js_name = onReactNative)]
    pub fn on_react_native(this: &RawOptions) -> bool;
    #[wasm_bindgen(method, getter, js_name = isGet)]
    pub fn is_get(this: &RawOptions) -> bool;
    #[wasm_bindgen(method, getter, js_name = isIdempotent)]
    pub fn is_idempotent(this: &RawOptions) -> bool;
    /// In bytes. Infinite if it is unknown.
    #[wasm_bindgen(method, getter, js_name = uploadSize)]
    pub fn upload_size(this: &RawOptions) -> f64;

    /// One call of the resumable `fetch`.
    #[derive(Clone)]
    pub type Call;
    #[wasm_bindgen(method, getter)]
    pub fn settings(this: &Call) -> RawOptions;
    #[wasm_bindgen(method, getter)]
    pub fn url(this: &Call) -> String;
    #[wasm_bindgen(method, getter)]
    pub fn output(this: &Call) -> OutputStream;
    #[wasm_bindgen(method, getter)]
    pub fn events(this: &Call) -> EventLog;
    /// The exchange from the latest `send_first`.
    #[wasm_bindgen(method, getter)]
    pub fn first(this: &Call) -> Exchange;
    /// Resolves at an abort, a cancel or the end, whichever comes first.
    #[wasm_bindgen(method, getter)]
    pub fn stopped(this: &Call) -> Promise;
    /// Sends the app's request. With `counts_progress`, its download progress counts as activity.
    #[wasm_bindgen(method, js_name = sendFirst)]
    pub fn send_first(this: &Call, counts_progress: bool) -> Exchange;
    /// Sends a reconnect. `url` is absent to repeat the first request. `position` holds `[name, value]` pairs
    /// of headers, and `offset` is where in the body the response should start.
    #[wasm_bindgen(method, catch, js_name = sendNext)]
    #[allow(clippy::too_many_arguments, reason = "it mirrors a JavaScript method")]
    pub fn send_next(
        this: &Call,
        answer: Option<&Answer>,
        url: Option<&str>,
        is_same_origin: bool,
        position: &Array,
        streams: bool,
        offset: f64,
    ) -> Result<Exchange, JsValue>;
    /// Calls the app's `reconnect`. Resolves to an `Answer` or `undefined`.
    #[wasm_bindgen(method, js_name = askReconnect)]
    pub fn ask_reconnect(this: &Call, attempt: u32, error: &JsValue) -> Promise;
    #[wasm_bindgen(method, js_name = showState)]
    pub fn show_state(this: &Call, state: &str, attempt: u32, error: &JsValue);
    #[wasm_bindgen(method, js_name = newNetwork)]
    pub fn new_network(this: &Call, on_change: &Closure<dyn Fn()>) -> Network;

    /// What the app's `reconnect` returned, as plain data.
    pub type Answer;
    /// The error to report, if the app returned something that is not valid.
    #[wasm_bindgen(method, getter)]
    pub fn problem(this: &Answer) -> JsValue;
    /// Empty if the app gave none.
    #[wasm_bindgen(method, getter)]
    pub fn url(this: &Answer) -> String;
    #[wasm_bindgen(method, getter)]
    pub fn replays(this: &Answer) -> bool;
    #[wasm_bindgen(method, getter, js_name = isGet)]
    pub fn is_get(this: &Answer) -> bool;
    /// Whether its `init` sets another method, a body, `Range` or `Last-Event-ID`.
    #[wasm_bindgen(method, getter, js_name = changesRequest)]
    pub fn changes_request(this: &Answer) -> bool;
    #[wasm_bindgen(method, getter, js_name = uploadSize)]
    pub fn upload_size(this: &Answer) -> f64;

    /// The stream that the app reads.
    #[derive(Clone)]
    pub type OutputStream;
    /// The number of bytes that have been delivered.
    #[wasm_bindgen(method, getter)]
    pub fn delivered(this: &OutputStream) -> f64;
    /// Answers the app's pending read, so it may be called only once for each. It takes the chunk's buffer.
    #[wasm_bindgen(method, catch)]
    pub fn send(this: &OutputStream, chunk: &Uint8Array) -> Result<(), JsValue>;
    /// Resolves once the app has a read pending.
    #[wasm_bindgen(method, js_name = whenWanted)]
    pub fn when_wanted(this: &OutputStream) -> Promise;

    /// The few delivered events that the app's callbacks may be asked about.
    pub type EventLog;
    #[wasm_bindgen(method)]
    pub fn add(this: &EventLog, event: &Uint8Array, has_data: bool);
    /// Asks the app's `isLast`. Resolves to `true` if it accepts one of the latest events, to `tail` if it accepts
    /// only that unterminated one, and otherwise to `false`. Rejects if it throws.
    #[wasm_bindgen(method, js_name = findLast)]
    pub fn find_last(this: &EventLog, tail: Option<&Uint8Array>) -> Promise;

    /// One request and its response.
    #[derive(Clone)]
    pub type Exchange;
    /// Resolves once the headers have arrived.
    #[wasm_bindgen(method, getter)]
    pub fn response(this: &Exchange) -> Promise;
    #[wasm_bindgen(method, getter)]
    pub fn status(this: &Exchange) -> u16;
    #[wasm_bindgen(method, getter, js_name = isCrossOrigin)]
    pub fn is_cross_origin(this: &Exchange) -> bool;
    #[wasm_bindgen(method, catch)]
    pub fn header(this: &Exchange, name: &str) -> Result<Option<String>, JsValue>;
    /// A counter that grows whenever data arrives.
    #[wasm_bindgen(method, getter)]
    pub fn activity(this: &Exchange) -> u32;
    #[wasm_bindgen(method, getter)]
    pub fn pending(this: &Exchange) -> PendingBytes;
    /// Also makes this the exchange that reads whenever the app does.
    #[wasm_bindgen(method, js_name = setShortcut)]
    pub fn set_shortcut(this: &Exchange, shortcut: Shortcut);
    /// Reads while the app does, and delivers the chunks that the shortcut allows. Resolves to the first chunk
    /// that it does not allow, or to `undefined` at a clean close.
    #[wasm_bindgen(method)]
    pub fn next(this: &Exchange) -> Promise;
    /// Returns and forgets the copy of what the shortcut has delivered.
    #[wasm_bindgen(method, js_name = takeCopy)]
    pub fn take_copy(this: &Exchange) -> Option<Uint8Array>;
    /// Ends the request.
    #[wasm_bindgen(method)]
    pub fn release(this: &Exchange);

    /// The bytes of a response that have been received, and are not yet known to be whole events.
    pub type PendingBytes;
    #[wasm_bindgen(method, getter)]
    pub fn length(this: &PendingBytes) -> usize;
    #[wasm_bindgen(method)]
    pub fn push(this: &PendingBytes, chunk: &Uint8Array);
    /// Copies ranges into one new array. `bounds` has the start and the end of each.
    #[wasm_bindgen(method, catch)]
    pub fn copy(this: &PendingBytes, bounds: &[usize]) -> Result<Uint8Array, JsValue>;
    /// Removes this many bytes from the start.
    #[wasm_bindgen(method)]
    pub fn discard(this: &PendingBytes, count: usize);
}

#[wasm_bindgen(raw_module = "/build/primitives.js")]
extern "C" {
    /// The message of any thrown value.
    pub fn describe(error: &JsValue) -> JsString;
    /// A string with one character for each byte, which is how `Headers` takes bytes.
    #[wasm_bindgen(js_name = fromCodes)]
    pub fn from_codes(bytes: &[u8]) -> JsString;
}

//! Raw bindings to what the shim hands over at start: `core()` in `js/core.ts`.

pub mod utf8;

use rill_handles::text::Once;
use rill_handles::*;

handles! {
    pub struct Platform;
    pub struct ReactNative;
}

#[wasm_bindgen]
extern "C" {
    /// Which member of the `BodyInit` union a value is.
    #[wasm_bindgen(method, catch, js_name = bodyKind)]
    pub fn body_kind(this: &Platform, value: Value) -> Js<i32>;
    #[wasm_bindgen(method, catch, js_name = formEntries)]
    pub fn form_entries(this: &Platform, form: Value) -> Js<Array>;

    #[wasm_bindgen(method, catch, js_name = newStream)]
    pub fn new_stream(this: &Platform, start: Function, pull: Function, cancel: Function) -> Js<Value>;
    /// A function that tells whether the stream has been disturbed.
    #[wasm_bindgen(method, catch, js_name = watchStream)]
    pub fn watch_stream(this: &Platform, stream: Value) -> Js<Function>;
    #[wasm_bindgen(method, catch, js_name = teeStream)]
    pub fn tee_stream(this: &Platform, stream: Value) -> Js<Array>;

    /// A promise of an `ArrayBuffer`. With `text`, of a string where the host can decode natively.
    #[wasm_bindgen(method, catch, js_name = readBlob)]
    pub fn read_blob(this: &Platform, blob: Value, text: bool) -> Js<Value>;
    /// A `Blob`, or with a name a `File`. React Native throws for parts that are bytes.
    #[wasm_bindgen(method, catch, js_name = newBlob)]
    pub fn new_blob(this: &Platform, parts: Array, kind: Text, name: Option<Text>) -> Js<Value>;
    #[wasm_bindgen(method, catch, js_name = sliceBlob)]
    pub fn slice_blob(this: &Platform, blob: Value, start: f64, end: f64, kind: Text) -> Js<Value>;

    /// The host's `TextEncoder` or `TextDecoder`, where it has one of its own.
    #[wasm_bindgen(method, getter)]
    pub fn encoder(this: &Platform) -> Option<Object>;
    #[wasm_bindgen(method, getter)]
    pub fn decoder(this: &Platform) -> Option<Object>;
    /// The host's `fetch`, where its responses stream.
    #[wasm_bindgen(method, getter, js_name = hostFetch)]
    pub fn host_fetch(this: &Platform) -> Option<Function>;
    #[wasm_bindgen(method, getter, js_name = reactNative)]
    fn react_native_module(this: &Platform) -> Option<ReactNative>;

    #[wasm_bindgen(method, getter)]
    pub fn ios(this: &ReactNative) -> bool;
    /// `Networking`, with the native blob handler registered.
    #[wasm_bindgen(method, catch)]
    pub fn networking(this: &ReactNative) -> Js<Value>;
    /// Whether replies can be had as native blobs. They come as base64 otherwise.
    #[wasm_bindgen(method, js_name = hasBlobs)]
    pub fn has_blobs(this: &ReactNative) -> bool;
    /// The payload of `didReceiveNetworkData`, as a `Blob` or as bytes.
    #[wasm_bindgen(method, catch)]
    pub fn adopt(this: &ReactNative, data: Value) -> Js<Value>;
    #[wasm_bindgen(method, js_name = isNativeBlob)]
    pub fn is_native_blob(this: &ReactNative, blob: Value) -> bool;
    #[wasm_bindgen(method, catch, js_name = bytesBlob)]
    pub fn bytes_blob(this: &ReactNative, bytes: Uint8Array, kind: Text, name: Option<Text>) -> Js<Value>;
}

struct Host {
    platform: Platform,
    react_native: Option<ReactNative>,
    browser: bool,
}

static HOST: Once<Host> = Once::empty();

/// The shim calls this before anything else.
#[wasm_bindgen]
pub fn start(platform: Platform) {
    let react_native = platform.react_native_module().map(Handle::keep);
    let browser = react_native.is_none() && sys::base_url().is_some();
    HOST.get_or_init(|| Host { platform: platform.keep(), react_native, browser });
}

fn host() -> &'static Host {
    HOST.get().expect("started")
}

pub fn platform() -> Platform {
    host().platform
}

pub fn react_native() -> Option<ReactNative> {
    host().react_native
}

/// A page or a worker: a host with an origin, and so with forbidden headers and CORS.
pub fn is_browser() -> bool {
    host().browser
}

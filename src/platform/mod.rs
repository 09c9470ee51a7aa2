//! Bindings to the object that the shim passes to `start` (see `core()` in `js/core/core.ts`). Every other
//! layer reaches the host through it.

mod native;
pub mod utf8;

use rill_handles::text::Once;
use rill_handles::*;

pub use native::{EventFastPath, ReactNative, Warning};

handles! {
    pub struct Platform;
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
    /// Returns a function that reports whether the stream has been disturbed (read from or cancelled).
    #[wasm_bindgen(method, catch, js_name = watchStream)]
    pub fn watch_stream(this: &Platform, stream: Value) -> Js<Function>;
    #[wasm_bindgen(method, catch, js_name = teeStream)]
    pub fn tee_stream(this: &Platform, stream: Value) -> Js<Array>;

    /// Returns a promise of an `ArrayBuffer`. With `text`, it may give a string instead, if the host can
    /// decode natively.
    #[wasm_bindgen(method, catch, js_name = readBlob)]
    pub fn read_blob(this: &Platform, blob: Value, text: bool) -> Js<Value>;
    /// Makes a `Blob`, or a `File` if `name` is given. On React Native it throws for a part that is not a
    /// string or a native blob.
    #[wasm_bindgen(method, catch, js_name = newBlob)]
    pub fn new_blob(this: &Platform, parts: Array, kind: Text, name: Option<Text>) -> Js<Value>;
    #[wasm_bindgen(method, catch, js_name = sliceBlob)]
    pub fn slice_blob(this: &Platform, blob: Value, start: f64, end: f64, kind: Text) -> Js<Value>;

    /// The host's `TextEncoder` or `TextDecoder`, where it has one of its own.
    #[wasm_bindgen(method, getter)]
    fn encoder(this: &Platform) -> Option<Object>;
    #[wasm_bindgen(method, getter)]
    fn decoder(this: &Platform) -> Option<Object>;
    /// The host's `fetch`, if its responses stream. On React Native that is Expo's, or a mock under a test
    /// runner.
    #[wasm_bindgen(method, getter, js_name = hostFetch)]
    pub fn host_fetch(this: &Platform) -> Option<Function>;
    #[wasm_bindgen(method, getter, js_name = reactNative)]
    fn react_native_module(this: &Platform) -> ReactNative;
}

/// Whether this is the build for React Native. It is a constant so that the compiler removes the other
/// build's code.
pub const NATIVE: bool = cfg!(feature = "native");

struct Host {
    platform: Platform,
    encoder: Option<Object>,
    /// Unset unless `NATIVE`.
    react_native: ReactNative,
    browser: bool,
}

static HOST: Once<Host> = Once::empty();

/// The shim calls this before anything else.
#[wasm_bindgen]
pub fn start(platform: Platform) {
    HOST.get_or_init(|| Host {
        platform: platform.keep(),
        encoder: platform.encoder().map(Handle::keep),
        react_native: if NATIVE { platform.react_native_module().keep() } else { UNDEFINED.cast() },
        browser: !NATIVE && sys::base_url().is_some(),
    });
}

#[inline(always)]
fn host() -> &'static Host {
    HOST.get().expect("started")
}

pub fn platform() -> Platform {
    host().platform
}

#[inline(always)]
pub fn react_native() -> Option<ReactNative> {
    NATIVE.then(|| host().react_native)
}

/// Whether the host is a page or a worker. Those have an origin, so forbidden headers and CORS apply.
#[inline(always)]
pub fn is_browser() -> bool {
    !NATIVE && host().browser
}

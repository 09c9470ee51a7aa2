//! Bindings to the `ReactNative` interface in `js/platform/types.ts`. Used only by the native build.

use rill_handles::*;

handles! {
    pub struct ReactNative;
    /// `EventFastPath` in `js/native/event-fast-path.ts`.
    pub struct EventFastPath;
}

/// In the order of `Warning` in `js/native/warnings.ts`.
pub enum Warning {
    NotStreamed,
    IgnoredOption,
    EmptyText,
    LostBom,
    SuspectGap,
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(method, getter)]
    pub fn android(this: &ReactNative) -> bool;
    /// Whether this is iOS or macOS, which share their networking code.
    #[wasm_bindgen(method, getter)]
    pub fn apple(this: &ReactNative) -> bool;
    #[wasm_bindgen(method, js_name = countsUploadsTwice)]
    pub fn counts_uploads_twice(this: &ReactNative) -> bool;
    #[wasm_bindgen(method, js_name = isDevelopment)]
    pub fn is_development(this: &ReactNative) -> bool;
    #[wasm_bindgen(method, catch, js_name = warnOnce)]
    fn raw_warn_once(this: &ReactNative, warning: u32, subject: Text) -> Js<()>;
    /// The base for relative URLs, if the app has a global `location`.
    #[wasm_bindgen(method, catch)]
    pub fn location(this: &ReactNative) -> Js<Option<Text>>;

    /// False where the native module is missing or a mock, as under Jest.
    #[wasm_bindgen(method, js_name = hasNetworking)]
    pub fn has_networking(this: &ReactNative) -> bool;
    /// `Networking`, with the native blob handler registered.
    #[wasm_bindgen(method, catch)]
    pub fn networking(this: &ReactNative) -> Js<Value>;
    #[wasm_bindgen(method, catch, js_name = fromBase64)]
    pub fn decode_base64(this: &ReactNative, text: Text) -> Js<Uint8Array>;

    /// Whether responses can be received as native blobs. Otherwise they arrive as base64.
    #[wasm_bindgen(method, js_name = hasBlobs)]
    pub fn has_blobs(this: &ReactNative) -> bool;
    /// Converts the payload of `didReceiveNetworkData` to a `Blob` or to bytes.
    #[wasm_bindgen(method, catch)]
    pub fn adopt(this: &ReactNative, data: Value) -> Js<Value>;
    #[wasm_bindgen(method, js_name = isNativeBlob)]
    pub fn is_native_blob(this: &ReactNative, blob: Value) -> bool;
    /// Whether a string reaches native code unchanged.
    #[wasm_bindgen(method, js_name = crossesWhole)]
    pub fn crosses_whole(this: &ReactNative, text: Text) -> bool;
    /// Opens a `{ uri }`, and returns a promise of its blob.
    #[wasm_bindgen(method, catch, js_name = openFile)]
    pub fn open_file(this: &ReactNative, uri: Text) -> Js<Value>;
    /// Whether a chunk holds native memory that `close()` frees: a native blob, or a blob of bytes, which may
    /// contain native ones.
    #[wasm_bindgen(method, js_name = mustClose)]
    pub fn must_close(this: &ReactNative, chunk: Value) -> bool;
    /// Returns a promise that resolves once native code has stored every native blob among `chunks`.
    #[wasm_bindgen(method, catch, js_name = whenStored)]
    pub fn when_stored(this: &ReactNative, chunks: Array) -> Js<Value>;
    /// Returns a promise of a native blob, if Expo can make one from bytes.
    #[wasm_bindgen(method, catch, js_name = storeBytes)]
    pub fn store_bytes(this: &ReactNative, bytes: Uint8Array, kind: Text) -> Js<Option<Promise>>;
    #[wasm_bindgen(method, catch, js_name = bytesBlob)]
    pub fn bytes_blob(this: &ReactNative, parts: Array, kind: Text, name: Option<Text>) -> Js<Value>;
    /// Whether Expo's `fetch` on Android decompresses a response even if the app set `Accept-Encoding`.
    #[wasm_bindgen(method, js_name = alwaysInflates)]
    pub fn always_inflates(this: &ReactNative) -> bool;

    #[wasm_bindgen(method, getter)]
    pub fn previous(this: &EventFastPath) -> Option<Text>;
    #[wasm_bindgen(method, js_name = detach)]
    pub fn detach(this: &EventFastPath);
}

impl ReactNative {
    /// Warns once for each subject, and only in a development build.
    pub fn warn_once(self, warning: Warning, subject: Text) {
        self.raw_warn_once(warning as u32, subject).ok();
    }
}

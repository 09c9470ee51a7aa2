//! Raw bindings to `ReactNative` in `js/platform/types.ts`.

use rill_handles::*;

handles! {
    pub struct ReactNative;
    /// `EventFastPath` in `js/native/event-fast-path.ts`.
    pub struct EventFastPath;
}

/// In the order of `WARNINGS` in `js/native/warnings.ts`.
pub enum Warning {
    NotStreamed,
    Crowded,
    IgnoredOption,
    EmptyText,
    LostBom,
    SuspectGap,
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(method, getter)]
    pub fn android(this: &ReactNative) -> bool;
    /// iOS, macOS and their kin, which share their networking.
    #[wasm_bindgen(method, getter)]
    pub fn apple(this: &ReactNative) -> bool;
    #[wasm_bindgen(method, js_name = countsUploadsTwice)]
    pub fn counts_uploads_twice(this: &ReactNative) -> bool;
    #[wasm_bindgen(method, js_name = isDevelopment)]
    pub fn is_development(this: &ReactNative) -> bool;
    #[wasm_bindgen(method, catch, js_name = warnOnce)]
    fn raw_warn_once(this: &ReactNative, warning: u32, subject: Text) -> Js<()>;
    /// What relative URLs resolve against, where the app has a `location`.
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

    /// Whether replies can be had as native blobs. They come as base64 otherwise.
    #[wasm_bindgen(method, js_name = hasBlobs)]
    pub fn has_blobs(this: &ReactNative) -> bool;
    /// The payload of `didReceiveNetworkData`, as a `Blob` or as bytes.
    #[wasm_bindgen(method, catch)]
    pub fn adopt(this: &ReactNative, data: Value) -> Js<Value>;
    #[wasm_bindgen(method, js_name = isNativeBlob)]
    pub fn is_native_blob(this: &ReactNative, blob: Value) -> bool;
    /// Whether a string reaches the native side as it is.
    #[wasm_bindgen(method, js_name = crossesWhole)]
    pub fn crosses_whole(this: &ReactNative, text: Text) -> bool;
    /// A promise of the blob of a `{ uri }`.
    #[wasm_bindgen(method, catch, js_name = openFile)]
    pub fn open_file(this: &ReactNative, uri: Text) -> Js<Value>;
    /// Whether it is one of React Native's own, or a blob of bytes, which may have such parts.
    #[wasm_bindgen(method, js_name = mustClose)]
    pub fn must_close(this: &ReactNative, chunk: Value) -> bool;
    /// A promise that the native store has each of the native blobs among `chunks`.
    #[wasm_bindgen(method, catch, js_name = whenStored)]
    pub fn when_stored(this: &ReactNative, chunks: Array) -> Js<Value>;
    /// A promise of a native blob, where Expo can make one of bytes.
    #[wasm_bindgen(method, catch, js_name = storeBytes)]
    pub fn store_bytes(this: &ReactNative, bytes: Uint8Array, kind: Text) -> Js<Option<Promise>>;
    #[wasm_bindgen(method, catch, js_name = bytesBlob)]
    pub fn bytes_blob(this: &ReactNative, parts: Array, kind: Text, name: Option<Text>) -> Js<Value>;
    /// Whether Expo's `fetch` on Android inflates a reply even where the app has set `Accept-Encoding`.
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

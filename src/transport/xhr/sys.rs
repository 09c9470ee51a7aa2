//! Raw bindings to `XMLHttpRequest`, for the `xhr` transport.

use rill_handles::*;

handles! {
    pub struct Request;
    pub struct ProgressEvent;
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(constructor, catch, js_class = XMLHttpRequest)]
    pub fn new() -> Js<Request>;
    #[wasm_bindgen(method, getter, js_name = readyState)]
    pub fn ready_state(this: &Request) -> u32;
    #[wasm_bindgen(method, getter)]
    pub fn status(this: &Request) -> f64;
    #[wasm_bindgen(method, getter, js_name = statusText)]
    pub fn status_text(this: &Request) -> Option<Text>;
    #[wasm_bindgen(method, getter, js_name = responseURL)]
    pub fn response_url(this: &Request) -> Option<Text>;
    #[wasm_bindgen(method, js_name = getAllResponseHeaders)]
    pub fn all_headers(this: &Request) -> Text;
    #[wasm_bindgen(method, getter)]
    pub fn upload(this: &Request) -> Value;
    #[wasm_bindgen(method, getter, js_name = mozAnon)]
    fn moz_anon(this: &Request) -> Value;

    #[wasm_bindgen(method, getter)]
    pub fn loaded(this: &ProgressEvent) -> f64;
}

impl Request {
    pub fn is_firefox(self) -> bool {
        !self.moz_anon().is_undefined()
    }
}

pub const HEADERS_RECEIVED: u32 = 2;
pub const LOADING: u32 = 3;

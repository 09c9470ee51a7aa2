//! Bindings that convert between the core's records and the shim's `Request` and `Response` objects, which
//! wrap them. `js/classes` implements them.

use rill_handles::*;

use crate::platform::Platform;

use super::request::Request;
use super::response::Response;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(method, js_name = wrapRequest)]
    pub(super) fn wrap_request(this: &Platform, request: Request) -> Value;
    #[wasm_bindgen(method, js_name = wrapResponse)]
    pub(super) fn wrap_response(this: &Platform, response: Response) -> Value;
    #[wasm_bindgen(method, js_name = unwrapRequest)]
    pub(super) fn unwrap_request(this: &Platform, value: Value) -> Option<Request>;
    #[wasm_bindgen(method, catch, js_name = isHostRequest)]
    pub(super) fn is_host_request(this: &Platform, value: Value) -> Js<bool>;
}

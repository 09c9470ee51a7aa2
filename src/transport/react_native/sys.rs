//! Bindings to `Networking` in `js/native/networking/networking.ts`, and the shapes of React Native's events.
//! Used only by this transport.

use rill_handles::*;

use crate::platform::EventFastPath;

use super::router::Connection;

handles! {
    pub struct Networking;
    pub struct Routes;
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(method, catch, js_name = sendRequest)]
    pub fn send_request(
        this: &Networking,
        method: Text,
        url: Text,
        headers: Object,
        body: Value,
        response_type: Text,
        incremental_updates: bool,
        on_id: Function,
        with_credentials: bool,
        is_internal: bool,
    ) -> Js<()>;
    #[wasm_bindgen(method)]
    pub fn follow(this: &Networking, id: f64) -> EventFastPath;
    #[wasm_bindgen(method)]
    pub fn forget(this: &Networking, id: f64);

    #[wasm_bindgen(constructor, js_class = Map)]
    pub fn new() -> Routes;
    #[wasm_bindgen(method)]
    pub fn get(this: &Routes, id: f64) -> Option<Connection>;
    #[wasm_bindgen(method)]
    pub fn set(this: &Routes, id: f64, connection: Connection);
    #[wasm_bindgen(method)]
    pub fn delete(this: &Routes, id: f64);
}

// Each event is an array that starts with the request's id, so it reads as a record.

record! {
    pub struct Event {
        pub id: f64,
        /// The data, or the message of a failure.
        pub value: Option<Value>,
        /// For a chunk of text, the bytes received so far. Only iOS counts them.
        pub count: f64,
    }
}

record! {
    pub struct ProgressEvent {
        _id: f64,
        pub loaded: f64,
        pub total: f64,
    }
}

record! {
    pub struct ResponseEvent {
        _id: f64,
        pub status: f64,
        pub headers: Option<Object>,
        pub url: Option<Text>,
    }
}

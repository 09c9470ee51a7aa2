//! Bindings to `Network` in `js/retry/network.ts`, which listens to NetInfo and `AppState`.

use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    /// The latest state of the device's network and of the app, for as long as it is watched.
    pub type Network;
    /// Starts or stops listening. The first report may arrive during this call.
    #[wasm_bindgen(method)]
    pub fn watch(this: &Network, wanted: bool);
    /// Whether a request is worth sending. `None` before the first report.
    ///
    /// NetInfo's "offline" can be stale when the app returns to the foreground, so this is then `true`
    /// until [`Network::note_attempt`] is told that a request failed.
    #[wasm_bindgen(method, getter)]
    pub fn online(this: &Network) -> Option<bool>;
    /// Reports whether a request got a response, with any status. If that makes [`Network::online`] false
    /// again, the change callback runs during this call.
    #[wasm_bindgen(method, js_name = noteAttempt)]
    pub fn note_attempt(this: &Network, got_response: bool);
    /// NetInfo's name for the kind of network, such as `"wifi"`.
    #[wasm_bindgen(method, getter, js_name = type)]
    pub fn kind(this: &Network) -> JsValue;
    /// Whether NetInfo's probe has reached the internet before and now does not, as in a tunnel.
    #[wasm_bindgen(method, getter, js_name = cutOff)]
    pub fn is_cut_off(this: &Network) -> bool;
    #[wasm_bindgen(method, getter, js_name = inBackground)]
    pub fn is_in_background(this: &Network) -> bool;
}

impl Network {
    /// A network of an unknown kind counts as metered.
    pub fn is_unmetered(&self) -> bool {
        let kind = self.kind();
        kind == "wifi" || kind == "ethernet"
    }
}

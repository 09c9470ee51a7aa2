//! Raw bindings to `Network` in `js/retry/network.ts`.

use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    /// The last word on the network, while it is watched.
    pub type Network;
    /// Starts or stops watching. The first report may come during this call.
    #[wasm_bindgen(method)]
    pub fn watch(this: &Network, wanted: bool);
    /// `None` before the first report.
    #[wasm_bindgen(method, getter)]
    pub fn online(this: &Network) -> Option<bool>;
    #[wasm_bindgen(method, getter, js_name = type)]
    fn kind(this: &Network) -> JsValue;
    /// NetInfo's probe has reached the internet on this device, and now does not.
    #[wasm_bindgen(method, getter, js_name = cutOff)]
    pub fn is_cut_off(this: &Network) -> bool;
}

impl Network {
    /// A network of unknown kind may be metered.
    pub fn is_unmetered(&self) -> bool {
        let kind = self.kind();
        kind == "wifi" || kind == "ethernet"
    }
}

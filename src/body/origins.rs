//! Maps each stream that the core has made to its `Body`, so that `Body::origin` can recognise one that the
//! app passes back.

use rill_handles::text::Once;
use rill_handles::*;

use super::Body;

handles! {
    struct Origins;
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(constructor, js_class = WeakMap)]
    fn new() -> Origins;
    #[wasm_bindgen(method)]
    fn get(this: &Origins, stream: Value) -> Option<Body>;
    #[wasm_bindgen(method)]
    fn set(this: &Origins, stream: Value, body: Body);
}

static ORIGINS: Once<Origins> = Once::empty();

pub fn note(stream: Value, body: Body) {
    ORIGINS.get_or_init(|| Origins::new().keep()).set(stream, body);
}

pub fn of(stream: Value) -> Option<Body> {
    ORIGINS.get()?.get(stream)
}

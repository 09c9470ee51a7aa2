//! Bindings to the few methods of JavaScript's built-in objects that the fetch core uses. None is imported
//! with `catch`, so call them only on objects that the core or the shim made.

use crate::{Handle, Js, Value, sys, wasm_bindgen};

handles! {
    pub struct Array;
    pub struct Function;
    pub struct Object;
    pub struct Promise;
    pub struct Uint8Array;
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(static_method_of = Array)]
    pub fn from(iterable: Value) -> Array;
    #[wasm_bindgen(static_method_of = Array, js_name = isArray)]
    pub fn is_array(value: Value) -> bool;
    #[wasm_bindgen(method, getter)]
    pub fn length(this: &Array) -> u32;
    #[wasm_bindgen(method, setter)]
    pub fn set_length(this: &Array, length: u32);
    #[wasm_bindgen(method, indexing_getter)]
    pub fn get(this: &Array, index: u32) -> Value;
    #[wasm_bindgen(method, indexing_setter)]
    pub fn set(this: &Array, index: u32, value: Value);
    #[wasm_bindgen(method)]
    pub fn push(this: &Array, value: Value);
    #[wasm_bindgen(method)]
    pub fn shift(this: &Array) -> Value;
    #[wasm_bindgen(method, js_name = slice)]
    pub fn copy(this: &Array) -> Array;
    #[wasm_bindgen(method)]
    pub fn sort(this: &Array) -> Array;
    #[wasm_bindgen(method, js_name = indexOf)]
    pub fn index_of(this: &Array, value: Value) -> i32;

    #[wasm_bindgen(constructor)]
    pub fn empty() -> Object;
    #[wasm_bindgen(static_method_of = Object)]
    pub fn entries(object: Object) -> Array;
    #[wasm_bindgen(static_method_of = Object, js_name = fromEntries)]
    pub fn from_entries(pairs: Array) -> Object;

    /// A view on what should be an `ArrayBuffer`, but came from the app or a mock.
    #[wasm_bindgen(constructor, catch)]
    pub fn try_view(buffer: Value) -> Js<Uint8Array>;
    /// A view on an `ArrayBuffer` that the host has just made.
    #[wasm_bindgen(constructor)]
    pub fn view(buffer: Value) -> Uint8Array;
    #[wasm_bindgen(constructor)]
    pub fn from_slice(bytes: &[u8]) -> Uint8Array;
    #[wasm_bindgen(method)]
    pub fn subarray(this: &Uint8Array, start: u32, end: u32) -> Uint8Array;
    #[wasm_bindgen(method, indexing_getter)]
    pub fn at(this: &Uint8Array, index: u32) -> u8;
    #[wasm_bindgen(method, getter)]
    pub fn buffer(this: &Uint8Array) -> Value;

    #[wasm_bindgen(js_namespace = Date)]
    pub fn now() -> f64;
}

impl Array {
    pub fn empty() -> Array {
        sys::list0()
    }

    pub fn of1(first: impl Into<Value>) -> Array {
        sys::list1(first.into())
    }

    pub fn of2(first: impl Into<Value>, second: impl Into<Value>) -> Array {
        sys::list2(first.into(), second.into())
    }
}

impl Uint8Array {
    pub fn length(self) -> u32 {
        self.cast::<Array>().length()
    }

    pub fn to_vec(self) -> Vec<u8> {
        let mut bytes = vec![0; self.length() as usize];
        sys::copy_into(&mut bytes, self);
        bytes
    }
}

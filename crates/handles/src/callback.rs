//! JavaScript functions that call back into Rust, for event listeners and promise reactions.
//!
//! wasm-bindgen's `Closure` owns linear memory, so someone must drop it. These functions only bind a function
//! pointer to a record, so the garbage collector cleans them up.

use crate::{Function, Handle, Js, Promise, Value, sys, wasm_bindgen};

/// => Returns the JavaScript function `argument => run(context, argument)`.
pub fn listener<C: Handle>(context: C, run: fn(C, Value)) -> Function {
    sys::bind_listener(run as usize, context.erase())
}

#[wasm_bindgen(js_name = runListener)]
pub fn run_listener(pointer: usize, context: Value, argument: Value) {
    // SAFETY: `pointer` comes from `listener`, and every `Handle` is a transparent `Value`.
    let run = unsafe { std::mem::transmute::<usize, fn(Value, Value)>(pointer) };
    run(context, argument);
}

record! {
    /// A promise with its `resolve` and `reject` functions, in the order in which the shim's `deferred`
    /// returns them.
    pub struct Deferred {
        pub promise: Promise,
        pub resolver: Function,
        pub rejecter: Function,
    }
}

impl Deferred {
    pub fn pending() -> Self {
        sys::deferred()
    }

    pub fn settle(self, outcome: Js<Value>) {
        match outcome {
            Ok(value) => sys::invoke(self.resolver().get(), value),
            Err(error) => sys::invoke(self.rejecter().get(), error),
        }
    }
}

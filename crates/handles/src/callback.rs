//! JavaScript functions that call Rust and own no linear memory.
//!
//! A `Closure` must be dropped by someone. These bind a plain function to a record instead, so the
//! garbage collector is all the clean-up they need.

use crate::{Function, Handle, Js, Promise, Value, sys, wasm_bindgen};

/// `argument => run(context, argument)`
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
    /// A promise with its two functions, in the order that `deferred` in the shim gives them.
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

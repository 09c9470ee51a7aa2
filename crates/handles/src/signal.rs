//! Bindings to `AbortSignal` and `AbortController`. The app may have replaced them with a polyfill, so any
//! use can throw.

use crate::error::abort_error;
use crate::{Function, Handle, Js, Value, sys, type_error, wasm_bindgen};

handles! {
    pub struct Signal;
    pub struct AbortController;
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(constructor, catch)]
    pub fn new() -> Js<AbortController>;
    #[wasm_bindgen(method, getter)]
    pub fn signal(this: &AbortController) -> Signal;
}

impl AbortController {
    pub fn abort(self, reason: Value) {
        // Older React Native lets a listener's exception out of `abort()`.
        if let Err(error) = sys::call_method(self, text!("abort"), reason) {
            sys::report(error);
        }
    }
}

impl Signal {
    pub fn convert(value: Value) -> Js<Signal> {
        match sys::is_signal(value)? {
            true => Ok(value.cast()),
            false => Err(type_error("signal must be an AbortSignal, such as controller.signal")),
        }
    }

    /// Fails with the abort reason if the signal is aborted. Older React Native has no `reason`, so it gets
    /// an `AbortError`.
    pub fn check(self) -> Js {
        if sys::get(self, text!("aborted"))?.is_falsy() {
            return Ok(());
        }
        let reason = sys::get(self, text!("reason"))?;
        Err(if reason.is_undefined() { abort_error("The operation was aborted") } else { reason })
    }

    pub fn listen(self, listener: Function) -> Js {
        sys::call_method2(self, text!("addEventListener"), text!("abort"), listener).map(drop)
    }

    pub fn unlisten(self, listener: Function) {
        // If this throws, the listener stays. That is harmless, because it finds its request already closed.
        sys::call_method2(self, text!("removeEventListener"), text!("abort"), listener).ok();
    }
}

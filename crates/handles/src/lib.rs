//! Handles on JavaScript values that last for one call into the module, and so are never dropped.
//!
//! A `JsValue` must be dropped on every path, and each drop costs code and a call out of the module.
//! Here a handle is `Copy`, and whatever must outlast a call lives in a record on the JavaScript heap.
//!
//! ```no_run
//! use rill_handles::*;
//!
//! record! {
//!     struct Counter {
//!         count: f64,
//!         report: Function,
//!     }
//! }
//!
//! /// Returns a function that tells `report` how often it has been given a word.
//! #[wasm_bindgen]
//! pub fn count_words(report: Function) -> Function {
//!     let counter = Counter::blank();
//!     counter.report().set(report);
//!     // Both handles end with this call. The record lives on, since the listener refers to it.
//!     listener(counter, |counter, word| {
//!         if word.is_string() && pattern!(r"^\w+$").test(word.cast()) {
//!             call_app(counter.report().get(), counter.count().add(1.0));
//!         }
//!     })
//! }
//! ```
//!
//! # The contract with the glue
//!
//! `scopeHandles` in `scripts/build/glue.mjs` edits wasm-bindgen's JavaScript so that:
//!
//! 1. A handle is an index into the array `heap`, and is never 0, which stands for `None`.
//! 2. Each new handle takes the slot `heap_next++`. An import frees none of its arguments.
//! 3. Each export notes `heap_next` as it is entered, and clears the slots from there on as it returns
//!    or throws. An export that JavaScript calls from within an import pops only its own handles.
//! 4. The import `keep` gives a slot from 1 to 1023, which is never cleared. wasm-bindgen reserves
//!    those for borrowed values, and has its four constants after them.
//! 5. The module's `runListener` is given to `connect` in `js/base/primitives.ts`, for `listener`.
//!
//! In return, a crate that uses this one must:
//!
//! 1. Put no handle in a static unless `keep` returned it. Any other is stale after its call.
//! 2. Own or borrow no `JsValue`. The build fails where the glue would have to drop one.
//! 3. Import with `catch` whatever can throw. An exception that unwinds through the module leaves its work
//!    half done, although the glue does reset the stack pointer.
//! 4. `cast` a value only to a type that it has, and show no record to the app. A record holds
//!    addresses, which are trusted.

#[macro_use]
mod value;
#[macro_use]
pub mod record;
#[macro_use]
pub mod text;
mod builtins;
pub mod callback;
pub mod error;
pub mod signal;
pub mod sys;

pub use builtins::{Array, Function, Object, Promise, Uint8Array, now};
pub use callback::{Deferred, listener};
pub use error::{range_error, type_error, type_error_with};
pub use signal::{AbortController, Signal};
pub use text::{Pattern, Text};
pub use value::{Handle, NULL, UNDEFINED, Value};
pub use wasm_bindgen::prelude::wasm_bindgen;

/// The outcome of anything that JavaScript can make fail. The error is the thrown value.
pub type Js<T = ()> = Result<T, Value>;

/// The items of an array whose element type the caller knows.
pub fn items<T: Handle>(array: Array) -> impl Iterator<Item = T> {
    (0..array.length()).map(move |index| item(array, index))
}

pub fn item<T: Handle>(array: Array, index: u32) -> T {
    array.get(index).cast()
}

/// Calls the app's code. What it throws is reported to the host, and goes no further.
pub fn call_app(callback: Function, argument: impl Into<Value>) {
    if let Err(error) = sys::call(callback, argument) {
        sys::report(error);
    }
}

/// Converts an optional numeric option, which must be at least `min`.
pub fn number_option(value: Option<Value>, name: Text, min: f64) -> Js<Option<f64>> {
    let Some(value) = value else { return Ok(None) };
    let number = sys::number_or_nan(value);
    if number >= min {
        return Ok(Some(number));
    }
    Err(type_error_with("% or more", name.plus(text!(" must be a number, ")).plus(Text::number(min))))
}

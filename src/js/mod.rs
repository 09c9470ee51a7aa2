//! The one way in which the core holds and calls JavaScript values.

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

/// Converts an optional numeric option, which must be at least `least`.
pub fn number_option(value: Option<Value>, name: Text, least: f64) -> Js<Option<f64>> {
    let Some(value) = value else { return Ok(None) };
    let number = sys::number_or_nan(value);
    if number >= least {
        return Ok(Some(number));
    }
    Err(type_error_with("% or more", name.plus(text!(" must be a number, ")).plus(Text::number(least))))
}

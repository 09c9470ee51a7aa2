//! Makes the JavaScript errors that the fetch core throws. `%` in a template is replaced by `detail`, cut to
//! a readable length.

use crate::{Text, Value, sys};

const LONGEST_DETAIL: u32 = 300;

fn message(template: &str, detail: Text) -> Text {
    let parts = Text::from_latin1(template.as_bytes()).split(text!("%").into());
    sys::join_short(parts, detail.slice(0, LONGEST_DETAIL))
}

#[inline(never)]
pub fn type_error(message: &str) -> Value {
    type_error_with(message, text!(""))
}

#[inline(never)]
pub fn type_error_with(template: &str, detail: Text) -> Value {
    sys::new_error(text!("TypeError"), message(template, detail))
}

#[inline(never)]
pub fn range_error(template: &str, detail: Text) -> Value {
    sys::new_error(text!("RangeError"), message(template, detail))
}

pub fn abort_error(reason: &str) -> Value {
    sys::new_error(text!("AbortError"), message(reason, text!("")))
}

/// Adds a property, such as `cause`, to an error that the core has just made.
pub fn annotated(error: Value, name: Text, value: Value) -> Value {
    sys::put(error, name, value);
    error
}

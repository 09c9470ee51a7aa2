//! Checks of the numeric options that an app passes to the downloader and to `rill-fetch/resume`.

use js_sys::TypeError;
use wasm_bindgen::prelude::*;

/// Reads an optional whole number of at least `least`, which is a single digit. `undefined` and `null` give
/// `None`. Any other value is a `TypeError` that names the option.
pub fn whole_number(value: &JsValue, name: &str, least: u8) -> Result<Option<f64>, JsValue> {
    let number = value.as_f64().filter(|number| *number >= least.into() && number.floor() == *number);
    if number.is_some() || value.is_null_or_undefined() {
        return Ok(number);
    }
    let digit = "0123456789".get(least.into()..usize::from(least) + 1).unwrap_or_default();
    Err(TypeError::new(&[name, " must be a whole number, ", digit, " or more"].concat()).into())
}

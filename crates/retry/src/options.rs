//! Reading an app's options with serde. Its own messages do not name the member, so each has a reader here.

use js_sys::{Error, TypeError};
use serde::de::{self, DeserializeOwned};
use serde::{Deserialize, Deserializer};
use wasm_bindgen::prelude::*;

use super::budget::Budget;

/// `options` must be plain data, since a getter that threw would unwind through the module.
pub fn read<T: DeserializeOwned>(options: &JsValue) -> Result<T, JsValue> {
    serde_wasm_bindgen::from_value(options.clone()).map_err(|error| {
        let message = JsValue::from(error).unchecked_into::<Error>().message();
        TypeError::new(&String::from(message)).into()
    })
}

/// An optional whole number of at least `least`.
pub fn whole_number<'de, D: Deserializer<'de>>(
    value: D,
    name: &str,
    least: u8,
) -> Result<Option<f64>, D::Error> {
    let is_valid = |number: f64| number >= least.into() && number.floor() == number;
    match Option::deserialize(value) {
        Ok(number) if number.is_none_or(is_valid) => Ok(number),
        _ => Err(de::Error::custom(format_args!("{name} must be a whole number, {least} or more"))),
    }
}

pub fn retries<'de, D: Deserializer<'de>>(value: D) -> Result<Option<f64>, D::Error> {
    whole_number(value, "retries", 0)
}

pub fn retry_delay<'de, D: Deserializer<'de>>(value: D) -> Result<Option<f64>, D::Error> {
    whole_number(value, "retryDelay", 0)
}

/// The budget for those two options, with their defaults, of work that has got as far as `offset`.
pub fn budget(retries: Option<f64>, retry_delay: Option<f64>, offset: f64) -> Budget {
    Budget::new(retries.unwrap_or(5.0) as u32, retry_delay.unwrap_or(500.0), offset)
}

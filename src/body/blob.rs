//! Blobs, of which React Native's hold no bytes from JavaScript and throw once closed.

use rill_handles::*;

use crate::platform::utf8;
use crate::platform::{platform, react_native};

pub fn size_of(blob: Value) -> Js<f64> {
    Ok(sys::number_or_nan(sys::get(blob, text!("size"))?))
}

pub fn type_of(blob: Value) -> Js<Text> {
    sys::member(blob, text!("type"))?.map_or_else(|| Ok(text!("")), |kind| sys::to_text(kind.into()))
}

/// The same contents under another type, with no copy.
pub fn retype(blob: Value, kind: Text) -> Js<Value> {
    platform().slice_blob(blob, 0.0, size_of(blob)?, kind)
}

pub fn is_native(piece: Value) -> bool {
    react_native().is_some_and(|native| native.is_native_blob(piece))
}

/// Gives up one handle on a native blob. Any other piece is left alone.
pub fn close(piece: Value) {
    if is_native(piece) {
        sys::call_method0(piece, text!("close")).ok();
    }
}

/// A `Blob`, or with a name a `File`.
pub fn from_bytes(bytes: Uint8Array, kind: Text, name: Option<Text>) -> Js<Value> {
    platform().new_blob(Array::of1(bytes), kind, name).or_else(|error| {
        let native = react_native().ok_or(error)?;
        match utf8::decode_exactly(bytes)? {
            Some(text) => platform().new_blob(Array::of1(text), kind, name),
            None => native.bytes_blob(Array::of1(bytes), kind, name),
        }
    })
}

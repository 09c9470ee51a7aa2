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

fn must_close(piece: Value) -> bool {
    react_native().is_some_and(|native| native.must_close(piece))
}

/// A second handle on a blob. React Native counts a blob's slices, and frees it with the last.
pub fn share(blob: Value) -> Js<Value> {
    if must_close(blob) { retype(blob, type_of(blob)?) } else { Ok(blob) }
}

/// Puts a handle of our own in place of each of the app's blobs, which it may close as soon as its call returns.
pub fn share_all(pieces: Array) -> Js {
    for index in 0..pieces.length() {
        pieces.set(index, share(pieces.get(index))?);
    }
    Ok(())
}

/// Gives up one handle on native memory. Any other piece is left alone.
pub fn close(piece: Value) {
    if must_close(piece) {
        sys::call_method0(piece, text!("close")).ok();
    }
}

/// A `Blob`, or with a name a `File`.
pub fn from_bytes(bytes: Uint8Array, kind: Text, name: Option<Text>) -> Js<Value> {
    platform().new_blob(Array::of1(bytes), kind, name).or_else(|error| {
        let native = react_native().ok_or(error)?;
        let of_text = |text| platform().new_blob(Array::of1(text), kind, name).ok();
        utf8::decode_exactly(bytes)?
            .and_then(of_text)
            .map_or_else(|| native.bytes_blob(Array::of1(bytes), kind, name), Ok)
    })
}

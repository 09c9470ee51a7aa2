//! Helpers for blobs, used by the body modules and the transports.
//!
//! React Native's blobs are reference-counted handles on native memory. They cannot be made from bytes in JavaScript,
//! and they throw once they have been closed.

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

pub fn is_native(chunk: Value) -> bool {
    react_native().is_some_and(|native| native.is_native_blob(chunk))
}

fn must_close(chunk: Value) -> bool {
    react_native().is_some_and(|native| native.must_close(chunk))
}

/// Returns a second handle on a blob. React Native counts a blob's slices, and frees it when the last one is closed.
pub fn share(blob: Value) -> Js<Value> {
    if must_close(blob) { retype(blob, type_of(blob)?) } else { Ok(blob) }
}

/// Replaces each of the app's blobs with a handle of our own, since the app may close its blob as soon as we return.
pub fn share_all(chunks: Array) -> Js {
    for index in 0..chunks.length() {
        chunks.set(index, share(chunks.get(index))?);
    }
    Ok(())
}

/// Releases one handle on native memory. Does nothing if the chunk is not such a blob.
pub fn close(chunk: Value) {
    if must_close(chunk) {
        sys::call_method0(chunk, text!("close")).ok();
    }
}

/// Makes a `Blob`, or a `File` if there is a name. On React Native, valid UTF-8 becomes a native blob where it can, and
/// anything else becomes a blob that keeps its bytes in JavaScript.
pub fn from_bytes(bytes: Uint8Array, kind: Text, name: Option<Text>) -> Js<Value> {
    platform().new_blob(Array::of1(bytes), kind, name).or_else(|error| {
        let native = react_native().ok_or(error)?;
        let of_text = |text| platform().new_blob(Array::of1(text), kind, name).ok();
        utf8::decode_exactly(bytes)?
            .and_then(of_text)
            .map_or_else(|| native.bytes_blob(Array::of1(bytes), kind, name), Ok)
    })
}

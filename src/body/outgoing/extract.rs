//! Converts the `body` that the app gave to a `Request` or `Response`, and works out its content type. This is the
//! standard's "extract a body": <https://fetch.spec.whatwg.org/#concept-bodyinit-extract>.

use rill_handles::record::Tags;
use rill_handles::*;

use crate::body::buffer::Kind;
use crate::body::{Body, blob};
use crate::message::header_list::HeaderList;
use crate::message::headers;
use crate::platform::{NATIVE, platform};

use super::builder::BodyBuilder;
use super::form_write;

tags! {
    /// In the order of `BodyKind` in `js/core/body-kind.ts`.
    pub enum Source {
        String,
        Bytes,
        Blob,
        FormData,
        SearchParams,
        Stream,
        /// React Native's `{ uri }`.
        Uri,
    }
}

impl Source {
    pub fn of(value: Value) -> Js<Source> {
        if value.is_string() {
            return Ok(Source::String);
        }
        Ok(Source::from_index(platform().body_kind(value)?))
    }
}

/// Makes a body of `value`, and gives `list` its content type unless it has one.
pub fn extract(value: Value, list: HeaderList) -> Js<Body> {
    let mut builder = BodyBuilder::new();
    let content_type = match Source::of(value)? {
        Source::Stream => return Body::from_stream(value),
        Source::Uri if NATIVE => add_uri(&mut builder, value)?,
        Source::String | Source::Uri => {
            builder.add_text(sys::to_text(value)?);
            text!("text/plain;charset=UTF-8")
        }
        Source::SearchParams => {
            builder.add_text(sys::to_text(value)?);
            text!("application/x-www-form-urlencoded;charset=UTF-8")
        }
        Source::Bytes => {
            let bytes = sys::copy_bytes(value)?;
            if bytes.length() > 0 {
                builder.buffer.add(Kind::Bytes, bytes.into());
            }
            text!("")
        }
        Source::Blob => {
            builder.add_blob(value)?;
            blob::type_of(value)?
        }
        Source::FormData => form_write::serialize(value, &mut builder)?,
    };
    if !content_type.is_empty() && !list.has(text!("content-type")) {
        headers::append(list, text!("Content-Type"), content_type)?;
    }
    // If the app set a multipart type by hand, add the boundary. A library may read the body and send its bytes.
    if NATIVE
        && let Some(boundary) = builder.buffer.boundary().get()
        && list.get(text!("content-type")).is_some_and(|kind| pattern!("^multipart/[^;]*$", "i").test(kind))
    {
        form_write::fix_content_type(list, boundary);
    }
    Ok(Body::from_buffer(builder.finish()))
}

/// Adds a `{ uri }` as the whole body, and returns its content type.
fn add_uri(builder: &mut BodyBuilder, value: Value) -> Js<Text> {
    builder.add_file(value)?;
    if builder.can_send_natively(value)? {
        let native = Object::empty();
        sys::put(native, text!("uri"), sys::get(value, text!("uri"))?);
        builder.buffer.native().set(native.into());
    }
    // An image picker's `type` may be just "image".
    let kind = blob::type_of(value)?;
    Ok(if pattern!("/").test(kind) { kind } else { text!("") })
}

//! <https://fetch.spec.whatwg.org/#concept-bodyinit-extract>

use rill_handles::record::Tags;
use rill_handles::*;

use crate::body::buffer::Kind;
use crate::body::{Body, blob};
use crate::message::header_list::HeaderList;
use crate::message::headers;
use crate::platform::{NATIVE, platform};

use super::draft::Draft;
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
    let mut draft = Draft::new();
    let content_type = match Source::of(value)? {
        Source::Stream => return Body::from_stream(value),
        Source::Uri if NATIVE => add_uri(&mut draft, value)?,
        Source::String | Source::Uri => {
            draft.add_text(sys::to_text(value)?);
            text!("text/plain;charset=UTF-8")
        }
        Source::SearchParams => {
            draft.add_text(sys::to_text(value)?);
            text!("application/x-www-form-urlencoded;charset=UTF-8")
        }
        Source::Bytes => {
            let bytes = sys::copy_bytes(value)?;
            if bytes.length() > 0 {
                draft.buffer.add(Kind::Bytes, bytes.into());
            }
            text!("")
        }
        Source::Blob => {
            draft.add_blob(value)?;
            blob::type_of(value)?
        }
        Source::FormData => form_write::serialize(value, &mut draft)?,
    };
    if !content_type.is_empty() && !list.has(text!("content-type")) {
        headers::append(list, text!("Content-Type"), content_type)?;
    }
    // The app's own type must have the boundary too, should a library read the form and send its bytes.
    if NATIVE
        && let Some(boundary) = draft.buffer.boundary().get()
        && list.get(text!("content-type")).is_some_and(|kind| pattern!("^multipart/[^;]*$", "i").test(kind))
    {
        form_write::mend_type(list, boundary);
    }
    Ok(Body::from_buffer(draft.finish()))
}

/// Returns the content type.
fn add_uri(draft: &mut Draft, value: Value) -> Js<Text> {
    draft.add_file(value)?;
    if draft.may_go_natively(value)? {
        let native = Object::empty();
        sys::put(native, text!("uri"), sys::get(value, text!("uri"))?);
        draft.buffer.native().set(native.into());
    }
    // An image picker's `type` may be just "image".
    let kind = blob::type_of(value)?;
    Ok(if pattern!("/").test(kind) { kind } else { text!("") })
}

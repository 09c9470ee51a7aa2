//! <https://fetch.spec.whatwg.org/#concept-bodyinit-extract>

use rill_handles::record::Tags;
use rill_handles::*;

use crate::message::header_list::HeaderList;
use crate::message::headers;
use crate::platform::utf8;
use crate::platform::{NATIVE, platform};

use super::inbox::{Inbox, Kind};
use super::{Body, blob, form_write};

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
    let inbox = Inbox::complete();
    let content_type = match Source::of(value)? {
        Source::Stream => return Body::from_stream(value),
        Source::Uri if NATIVE => add_uri(inbox, value)?,
        Source::String | Source::Uri => {
            add_text(inbox, sys::to_text(value)?);
            text!("text/plain;charset=UTF-8")
        }
        Source::SearchParams => {
            add_text(inbox, sys::to_text(value)?);
            text!("application/x-www-form-urlencoded;charset=UTF-8")
        }
        Source::Bytes => {
            let bytes = sys::copy_bytes(value)?;
            if bytes.length() > 0 {
                inbox.add(Kind::Bytes, bytes.into());
            }
            text!("")
        }
        Source::Blob => {
            add_blob(inbox, value)?;
            blob::type_of(value)?
        }
        Source::FormData => form_write::serialize(value, inbox)?,
    };
    if !content_type.is_empty() && !list.has(text!("content-type")) {
        headers::append(list, text!("Content-Type"), content_type)?;
    }
    Ok(Body::from_inbox(inbox))
}

/// Returns the content type.
fn add_uri(inbox: Inbox, value: Value) -> Js<Text> {
    let native = Object::empty();
    sys::put(native, text!("uri"), sys::get(value, text!("uri"))?);
    inbox.native().set(native.into());
    if is_readable_file(value)? {
        inbox.add(Kind::Blob, value);
    }
    // An image picker's `type` may be just "image".
    let kind = blob::type_of(value)?;
    Ok(if pattern!("/").test(kind) { kind } else { text!("") })
}

/// Whether a value with a `uri` can also be read as a blob, as expo-file-system's `File` can.
pub(super) fn is_readable_file(value: Value) -> Js<bool> {
    Ok(sys::get(value, text!("arrayBuffer"))?.is_function())
}

pub(super) fn add_text(inbox: Inbox, text: Text) {
    if !text.is_empty() {
        inbox.add(Kind::Text, utf8::well_formed(text).into());
    }
}

pub(super) fn add_blob(inbox: Inbox, blob: Value) -> Js {
    if blob::size_of(blob)? > 0.0 {
        inbox.add(Kind::Blob, blob);
    }
    Ok(())
}

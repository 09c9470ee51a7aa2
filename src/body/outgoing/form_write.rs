//! Serializes a `FormData` as `multipart/form-data`, for `extract.rs`:
//! <https://html.spec.whatwg.org/#multipart-form-data>.

use rill_handles::*;

use crate::body::blob;
use crate::message::header_list::HeaderList;
use crate::platform::utf8;
use crate::platform::{NATIVE, platform};

use super::builder::BodyBuilder;
use super::extract::Source;

record! {
    struct Entry {
        name: Value,
        value: Value,
    }
}

fn normalize_newlines(text: Text) -> Text {
    text.replace(pattern!(r"\r\n?|\n", "g"), text!("\r\n"))
}

fn quoted(text: Text) -> Text {
    let escaped = text
        .replace(pattern!(r"\n", "g"), text!("%0A"))
        .replace(pattern!(r"\r", "g"), text!("%0D"))
        .replace(pattern!("\"", "g"), text!("%22"));
    text!("\"").plus(escaped).plus(text!("\""))
}

impl Entry {
    fn is_blob(self) -> Js<bool> {
        Ok(Source::of(self.value().get())? == Source::Blob)
    }

    /// Whether the value is React Native's `{ uri, name, type }` or `{ string, type }`. An array is sent as a string.
    fn is_native(self) -> Js<bool> {
        let value = self.value().get();
        Ok(NATIVE && sys::is_object(value) && !Array::is_array(value) && !self.is_blob()?)
    }

    fn text(self) -> Js<Text> {
        Ok(normalize_newlines(sys::to_text(self.value().get())?))
    }

    fn file_name(self) -> Js<Option<Text>> {
        let name = sys::get(self.value().get(), text!("name"))?;
        Ok(name.is_string().then(|| utf8::well_formed(name.cast())))
    }

    fn file_type(self) -> Js<Text> {
        blob::type_of(self.value().get()).map(printable_type)
    }

    fn is_file(self) -> Js<bool> {
        Ok(NATIVE && Source::of(self.value().get())? == Source::Uri)
    }

    /// The contents of a `{ string, type }`.
    fn typed_string(self) -> Js<Text> {
        let contents = sys::get(self.value().get(), text!("string"))?;
        if contents.is_string() {
            return Ok(contents.cast());
        }
        let field = sys::to_text(self.name().get())?;
        Err(type_error_with("Form field \"%\" must be a string, a Blob or { uri, name, type }", field))
    }

    /// The file name, percent-encoded as React Native does it. Older Android versions refuse non-ASCII in a header.
    fn native_file_name(self) -> Js<Option<Text>> {
        let encode = |name: Text| utf8::encode_uri_component(name.replace(pattern!("/", "g"), text!("_")));
        Ok(self.file_name()?.map(encode))
    }

    fn disposition(self, file_name: Option<Text>) -> Js<Text> {
        let field =
            text!("form-data; name=").plus(quoted(normalize_newlines(sys::to_text(self.name().get())?)));
        Ok(file_name.map_or_else(|| field, |name| field.plus(text!("; filename=")).plus(quoted(name))))
    }
}

/// Returns the type if it is safe to put in a header, and otherwise `application/octet-stream`.
pub fn printable_type(kind: Text) -> Text {
    if pattern!("^[ -~]+$").test(kind) { kind } else { text!("application/octet-stream") }
}

/// Adds the form to `builder` without reading its files, and returns its content type.
pub(super) fn serialize(form: Value, builder: &mut BodyBuilder) -> Js<Text> {
    let entries = platform().form_entries(form)?;
    let boundary = text!("----rill").plus(sys::random_hex());
    let delimiter = text!("--").plus(boundary);
    let (mut pending, mut has_blob, mut has_native) = (delimiter, false, false);
    for entry in items::<Entry>(entries) {
        let (value, is_blob, is_native) = (entry.value().get(), entry.is_blob()?, entry.is_native()?);
        let file_name = match () {
            _ if is_blob => Some(entry.file_name()?.unwrap_or_else(|| text!("blob"))),
            _ if is_native => entry.native_file_name()?,
            _ => None,
        };
        pending = pending.plus(text!("\r\nContent-Disposition: ")).plus(entry.disposition(file_name)?);
        let typed = pending.plus(text!("\r\nContent-Type: "));
        let part_headers = || entry.file_type().map(|kind| typed.plus(kind).plus(text!("\r\n\r\n")));
        pending = if is_blob {
            builder.add_text(part_headers()?);
            builder.add_blob(value)?;
            text!("")
        } else if entry.is_file()? {
            builder.add_text(typed);
            builder.add_file(value)?.part_type().set(blob::type_of(value)?);
            text!("")
        } else if is_native {
            part_headers()?.plus(entry.typed_string()?)
        } else {
            pending.plus(text!("\r\n\r\n")).plus(entry.text()?)
        };
        pending = pending.plus(text!("\r\n")).plus(delimiter);
        has_blob |= is_blob;
        has_native |= is_native && builder.can_send_natively(value)?;
    }
    builder.add_text(pending.plus(text!("--\r\n")));
    builder.buffer.boundary().set(boundary);
    // The native side can serialize a form with files itself, but not one with blobs.
    if has_native && !has_blob {
        builder.buffer.native().set(native_form(entries)?);
    }
    Ok(text!("multipart/form-data; boundary=").plus(boundary))
}

/// The form in the shape that the native side takes. That side then reads the files and picks the boundary. React
/// Native's own `getParts` is not used, because it does not escape names.
fn native_form(entries: Array) -> Js<Value> {
    let parts = Array::empty();
    for entry in items::<Entry>(entries) {
        let (part, headers, is_native) = (Object::empty(), Object::empty(), entry.is_native()?);
        if entry.is_file()? {
            sys::put(part, text!("uri"), sys::get(entry.value().get(), text!("uri"))?);
        } else {
            sys::put(part, text!("string"), if is_native { entry.typed_string()? } else { entry.text()? });
        }
        if is_native {
            sys::put(headers, text!("content-type"), entry.file_type()?);
        }
        let file_name = if is_native { entry.native_file_name()? } else { None };
        sys::put(headers, text!("content-disposition"), entry.disposition(file_name)?);
        sys::put(part, text!("headers"), headers);
        parts.push(part.into());
    }
    let native = Object::empty();
    sys::put(native, text!("formData"), parts);
    Ok(native.into())
}

/// Puts the right boundary into `Content-Type`. React Native apps often set `multipart/form-data` by hand and rely on
/// the native side to add it. Pass an empty `boundary` if the native side will still do so.
pub fn fix_content_type(headers: HeaderList, boundary: Text) {
    let given = headers.get(text!("content-type")).filter(|given| pattern!("^multipart/", "i").test(*given));
    let base = given
        .unwrap_or(text!("multipart/form-data"))
        .replace(pattern!(r";\s*boundary=[^;]*", "gi"), text!(""));
    let value = if boundary.is_empty() { base } else { base.plus(text!("; boundary=")).plus(boundary) };
    headers.set(text!("Content-Type"), value);
}

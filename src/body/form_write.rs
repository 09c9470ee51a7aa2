//! `FormData` as a body: <https://html.spec.whatwg.org/#multipart-form-data>.

use rill_handles::*;

use crate::message::header_list::HeaderList;
use crate::platform::utf8;
use crate::platform::{NATIVE, platform};

use super::blob;
use super::extract::{Source, add_blob, add_text, is_readable_file};
use super::inbox::{Inbox, Kind};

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

    /// React Native's `{ uri, name, type }`, or its `{ string, type }`. It sends an array as a string.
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
        let kind = blob::type_of(self.value().get())?;
        Ok(if pattern!("^[ -~]+$").test(kind) { kind } else { text!("application/octet-stream") })
    }

    fn disposition(self, file_name: Option<Text>) -> Js<Text> {
        let field =
            text!("form-data; name=").plus(quoted(normalize_newlines(sys::to_text(self.name().get())?)));
        Ok(file_name.map_or_else(|| field, |name| field.plus(text!("; filename=")).plus(quoted(name))))
    }
}

/// The native side sends files but no blobs. Beside a blob, files that JavaScript can read go as blobs.
fn is_for_native_side(entries: Array) -> Js<bool> {
    let (mut has_blob, mut has_file) = (false, false);
    for entry in items::<Entry>(entries) {
        if entry.is_native()? {
            if !is_readable_file(entry.value().get())? {
                return Ok(true);
            }
            has_file = true;
        }
        has_blob |= entry.is_blob()?;
    }
    Ok(has_file && !has_blob)
}

/// Fills `inbox` with the form, whose files are not read, and returns its content type.
pub fn serialize(form: Value, inbox: Inbox) -> Js<Text> {
    let entries = platform().form_entries(form)?;
    if NATIVE && is_for_native_side(entries)? {
        inbox.native().set(native_form(entries)?);
        inbox.boundary().set(text!(""));
        return Ok(text!("multipart/form-data"));
    }
    let boundary = text!("----rill").plus(sys::random_hex());
    let delimiter = text!("--").plus(boundary);
    let mut pending = delimiter;
    for entry in items::<Entry>(entries) {
        pending = pending.plus(text!("\r\nContent-Disposition: "));
        if entry.is_blob()? || entry.is_native()? {
            let name = entry.file_name()?.unwrap_or_else(|| text!("blob"));
            let headers =
                entry.disposition(Some(name))?.plus(text!("\r\nContent-Type: ")).plus(entry.file_type()?);
            add_text(inbox, pending.plus(headers).plus(text!("\r\n\r\n")));
            if entry.is_native()? {
                // Whatever its size: a file that is missing has none, and fails only when it is read.
                inbox.add(Kind::Blob, entry.value().get());
            } else {
                add_blob(inbox, entry.value().get())?;
            }
            pending = text!("");
        } else {
            pending = pending.plus(entry.disposition(None)?).plus(text!("\r\n\r\n")).plus(entry.text()?);
        }
        pending = pending.plus(text!("\r\n")).plus(delimiter);
    }
    add_text(inbox, pending.plus(text!("--\r\n")));
    inbox.boundary().set(boundary);
    Ok(text!("multipart/form-data; boundary=").plus(boundary))
}

/// The form as the native side takes it, which reads the files and picks the boundary. React
/// Native's own `getParts` does not escape names, and drops a `Blob`.
fn native_form(entries: Array) -> Js<Value> {
    let parts = Array::empty();
    for entry in items::<Entry>(entries) {
        let (part, headers, value) = (Object::empty(), Object::empty(), entry.value().get());
        let field = sys::to_text(entry.name().get())?;
        let mut file_name = None;
        if entry.is_blob()? {
            return Err(type_error_with(
                "React Native cannot send the Blob in \"%\" beside a { uri } part. Use { uri, name, type } for both",
                field,
            ));
        } else if entry.is_native()? {
            let key = if Source::of(value)? == Source::Uri { text!("uri") } else { text!("string") };
            let contents = sys::get(value, key)?;
            if !contents.is_string() {
                return Err(type_error_with(
                    "Form field \"%\" must be a string, a Blob or { uri, name, type }",
                    field,
                ));
            }
            sys::put(part, key, contents);
            sys::put(headers, text!("content-type"), entry.file_type()?);
            // Encoded as React Native does, since older Android refuses other characters in a header.
            let encode =
                |name: Text| utf8::encode_uri_component(name.replace(pattern!("/", "g"), text!("_")));
            file_name = entry.file_name()?.map(encode);
        } else {
            sys::put(part, text!("string"), entry.text()?);
        }
        sys::put(headers, text!("content-disposition"), entry.disposition(file_name)?);
        sys::put(part, text!("headers"), headers);
        parts.push(part.into());
    }
    let native = Object::empty();
    sys::put(native, text!("formData"), parts);
    Ok(native.into())
}

/// React Native apps often set `Content-Type: multipart/form-data` by hand, because the native side
/// adds the boundary. `boundary` is empty where it still will.
pub fn mend_type(headers: HeaderList, boundary: Text) {
    let given = headers.get(text!("content-type")).filter(|given| pattern!("^multipart/", "i").test(*given));
    let base = given
        .unwrap_or(text!("multipart/form-data"))
        .replace(pattern!(r";\s*boundary=[^;]*", "gi"), text!(""));
    let value = if boundary.is_empty() { base } else { base.plus(text!("; boundary=")).plus(boundary) };
    headers.set(text!("Content-Type"), value);
}

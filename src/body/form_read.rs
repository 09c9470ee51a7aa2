//! Parses a body into a `FormData`, for `formData()`: <https://fetch.spec.whatwg.org/#dom-body-formdata>. The parsers
//! themselves are in `rill_http`.

use std::ops::Range;

use rill_handles::*;
use rill_http::mime::Mime;
use rill_http::multipart::{self, Haystack, Part};
use rill_http::urlencoded;

use crate::platform::utf8;

use super::blob;

handles! {
    struct FormData;
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(constructor, catch)]
    fn new() -> Js<FormData>;
}

impl FormData {
    fn append(self, name: &[u8], value: Value) -> Js {
        sys::call_method2(self, text!("append"), utf8::decode_slice(name)?, value).map(drop)
    }

    fn append_part(self, part: &Part, body: Uint8Array) -> Js {
        let content = body.subarray(part.content.start as u32, part.content.end as u32);
        let value = match &part.filename {
            None => utf8::decode(content)?.into(),
            Some(name) => {
                let kind = Text::from_latin1(part.content_type.as_deref().unwrap_or(b"text/plain"));
                blob::from_bytes(content, kind, Some(utf8::decode_slice(name)?))?
            }
        };
        self.append(&part.name, value)
    }
}

/// A string with one character for each byte.
struct Binary(Text);

impl Haystack for Binary {
    fn find(&self, needle: &[u8], from: usize) -> Option<usize> {
        self.0.find(Text::from_latin1(needle), from as u32).map(|index| index as usize)
    }

    fn copy(&self, range: Range<usize>) -> Vec<u8> {
        self.0.slice(range.start as u32, range.end as u32).to_latin1()
    }
}

pub fn parse(bytes: Uint8Array, mime: Option<Mime>) -> Js<Value> {
    let (form, binary) = (FormData::new()?, sys::from_codes(bytes)?);
    let malformed = |reason: &str| {
        type_error_with("The body is not valid multipart/form-data: %", Text::from_latin1(reason.as_bytes()))
    };
    match mime {
        Some(mime) if mime.essence() == b"multipart/form-data" => {
            let boundary =
                mime.parameter(b"boundary").ok_or_else(|| malformed("its type names no boundary"))?;
            let mut outcome = Ok(());
            let append = |part: Part| {
                if outcome.is_ok() {
                    outcome = form.append_part(&part, bytes);
                }
            };
            multipart::parse(&Binary(binary), &boundary, append).map_err(malformed)?;
            outcome?;
        }
        Some(mime) if mime.essence() == b"application/x-www-form-urlencoded" => {
            for pair in items::<Text>(binary.split(text!("&").into())).filter(|pair| !pair.is_empty()) {
                let (name, value) = urlencoded::parse_pair(&pair.to_latin1());
                form.append(&name, utf8::decode_slice(&value)?.into())?;
            }
        }
        _ => {
            return Err(type_error(
                "formData() needs a Content-Type of multipart/form-data or application/x-www-form-urlencoded",
            ));
        }
    }
    Ok(form.into())
}

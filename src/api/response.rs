//! The `Response` constructor, static methods and attributes
//! (<https://fetch.spec.whatwg.org/#response-class>). Called by `js/classes/response.ts` and by `fetch.rs`.

use rill_handles::*;

use crate::body::Body;
use crate::body::outgoing::extract;
use crate::message::guard::Guard;
use crate::message::header_list::HeaderList;
use crate::message::init::dictionary;
use crate::message::{headers, url};
use crate::platform::platform;
use crate::platform::utf8;

use super::body::Message;

record! {
    /// The first two fields must match those of `Message`.
    pub struct Response {
        pub headers: HeaderList,
        pub body: Option<Body>,
        pub status: f64,
        pub status_text: Option<Text>,
        pub kind: Text,
        pub url: Option<Text>,
        pub redirected: bool,
    }
}

impl Response {
    pub fn new(kind: Text, status: f64, headers: HeaderList) -> Self {
        let response = Self::blank();
        response.kind().set(kind);
        response.status().set(status);
        response.headers().set(headers);
        response
    }

    /// A response with status 0 and no headers or body: a network error, or an opaque redirect.
    pub fn opaque(kind: Text) -> Self {
        Self::new(kind, 0.0, HeaderList::new(Guard::Immutable))
    }

    /// <https://fetch.spec.whatwg.org/#initialize-a-response>
    fn initialize(options: Value, body: Option<Value>, content_type: Option<Text>) -> Js<Self> {
        let init: Array = dictionary(options, text!("headers status statusText").split(text!(" ").into()))?;
        let given = |index| Some(init.get(index)).filter(|value| !value.is_undefined());
        let pairs = given(0).map(|value| platform().convert_headers(value)).transpose()?;
        let status = given(1).map_or(Ok(200), sys::to_uint16)?;
        let status_text = given(2).map(sys::to_text).transpose()?;
        // WebIDL converts `statusText` to a `ByteString` first, so its TypeError takes precedence over the
        // RangeError.
        let converts = || !status_text.is_some_and(|text| pattern!(r"[\u0100-\uffff]").test(text));
        if !(200..=599).contains(&status) && converts() {
            return Err(range_error(
                "The status must be from 200 to 599, not %",
                Text::number(status.into()),
            ));
        }
        if status_text.is_some_and(|text| pattern!(r"[^\t -~\x80-\xff]").test(text)) {
            return Err(type_error("statusText has a control character or one above U+00FF"));
        }
        let list = HeaderList::new(Guard::Response.in_browsers());
        pairs.map_or(Ok(()), |pairs| headers::fill(list, pairs))?;
        let response = Self::new(text!("default"), status.into(), list);
        response.status_text().put(status_text);
        if let Some(body) = body {
            if crate::transfer::is_null_body_status(status.into()) {
                return Err(type_error_with("A % response cannot have a body", Text::number(status.into())));
            }
            if let Some(value) = content_type {
                list.set_default(text!("Content-Type"), value);
            }
            response.body().set(extract::extract(body, list)?);
        }
        Ok(response)
    }
}

#[wasm_bindgen(js_name = newResponse)]
pub fn new_response(body: Value, options: Value) -> Js<Response> {
    Response::initialize(options, Some(body).filter(|body| !body.is_null_or_undefined()), None)
}

#[wasm_bindgen(js_name = errorResponse)]
pub fn error_response() -> Response {
    Response::opaque(text!("error"))
}

#[wasm_bindgen(js_name = jsonResponse)]
pub fn json_response(data: Value, options: Value) -> Js<Response> {
    let json = sys::stringify(data)?.ok_or_else(|| type_error("The data has no JSON form"))?;
    Response::initialize(options, Some(json.into()), Some(text!("application/json")))
}

#[wasm_bindgen(js_name = redirectResponse)]
pub fn redirect_response(location: Text, status: Value) -> Js<Response> {
    let status = sys::to_uint16(status)?;
    let location = url::parse(utf8::well_formed(location))?;
    if !matches!(status, 301..=303 | 307 | 308) {
        return Err(range_error("% is not a redirect status", Text::number(status.into())));
    }
    let list = HeaderList::new(Guard::None);
    headers::set(list, text!("Location"), location)?;
    list.guard().set(Guard::Immutable);
    Ok(Response::new(text!("default"), status.into(), list))
}

#[wasm_bindgen(js_name = cloneResponse)]
pub fn clone_response(response: Response) -> Js<Response> {
    response.cast::<Message>().duplicate().map(Handle::cast)
}

#[wasm_bindgen(js_name = responseStatus)]
pub fn response_status(response: Response) -> f64 {
    response.status().get()
}

#[wasm_bindgen(js_name = responseOk)]
pub fn response_ok(response: Response) -> bool {
    (200.0..300.0).contains(&response.status().get())
}

#[wasm_bindgen(js_name = responseStatusText)]
pub fn response_status_text(response: Response) -> Text {
    response.status_text().get().unwrap_or_else(|| text!(""))
}

#[wasm_bindgen(js_name = responseType)]
pub fn response_type(response: Response) -> Text {
    response.kind().get()
}

#[wasm_bindgen(js_name = responseUrl)]
pub fn response_url(response: Response) -> Text {
    response.url().get().map_or_else(|| text!(""), url::without_fragment)
}

#[wasm_bindgen(js_name = responseRedirected)]
pub fn response_redirected(response: Response) -> bool {
    response.redirected().get()
}

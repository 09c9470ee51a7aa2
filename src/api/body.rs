//! The members that `Request` and `Response` share (<https://fetch.spec.whatwg.org/#body-mixin>). Called by
//! `js/classes/body.ts`.

use rill_handles::record::Tags;
use rill_handles::*;

use crate::body::Body;
use crate::body::buffer::BodyBuffer;
use crate::body::buffer::whole::{self, Format};
use crate::message::header_list::HeaderList;

record! {
    /// The fields that the `Request` and `Response` records both start with, so either can be cast to this.
    pub struct Message {
        headers: HeaderList,
        body: Option<Body>,
    }
}

impl Message {
    /// Copies the whole record for `clone()`. The copy gets its own headers and body.
    pub fn duplicate(self) -> Js<Message> {
        let copy: Message = self.cast::<Array>().copy().cast();
        copy.body().put(self.body().get().map(|body| body.tee()).transpose()?);
        let headers = self.headers().get();
        copy.headers().set(headers.copy(headers.guard().get()));
        Ok(copy)
    }
}

#[wasm_bindgen(js_name = messageHeaders)]
pub fn message_headers(message: Message) -> HeaderList {
    message.headers().get()
}

#[wasm_bindgen(js_name = bodyStream)]
pub fn body_stream(message: Message) -> Js<Value> {
    message.body().get().map_or(Ok(NULL), |body| body.to_stream())
}

#[wasm_bindgen(js_name = bodyUsed)]
pub fn body_used(message: Message) -> Js<bool> {
    message.body().get().map_or(Ok(false), |body| body.is_used())
}

/// <https://fetch.spec.whatwg.org/#concept-body-consume-body>. `format` is an index into `Format`.
#[wasm_bindgen(js_name = consumeBody)]
pub fn consume_body(message: Message, format: i32) -> Js<Promise> {
    let buffer = message.body().get().map_or_else(|| Ok(BodyBuffer::complete()), |body| body.take())?;
    Ok(whole::read(buffer, Format::from_index(format), Some(message.headers().get())))
}

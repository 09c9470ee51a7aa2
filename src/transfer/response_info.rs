//! The status and headers of a response. A transport fills this in and passes it to
//! `Transfer::receive_headers`.

use rill_handles::*;

use crate::body::buffer::BodyBuffer;
use crate::message::header_list::HeaderList;

record! {
    /// What a transport knows once the headers are in.
    pub struct ResponseInfo {
        pub status: f64,
        pub headers: HeaderList,
        pub status_text: Option<Text>,
        /// The final URL.
        pub url: Option<Text>,
        /// The response's `type`, if not "basic".
        pub kind: Option<Text>,
        pub redirected: bool,
        /// Native code will convert the body to another charset, so `Content-Length` will not match the
        /// chunks.
        pub transcoded: bool,
        /// Filled in by the transfer, unless the response has no body.
        pub buffer: Option<BodyBuffer>,
    }
}

impl ResponseInfo {
    pub fn new(status: f64, headers: HeaderList) -> Self {
        let info = Self::blank();
        info.status().set(status);
        info.headers().set(headers);
        info
    }

    pub fn is_encoded(self) -> bool {
        let encoding = self.headers().get().get(text!("content-encoding"));
        encoding.is_some_and(|encoding| !pattern!("^(identity)?$", "i").test(encoding))
    }

    /// The length of the body as it will be delivered, if the headers give it.
    pub fn length(self) -> Option<f64> {
        let headers = self.headers().get();
        let length = headers.get(text!("content-length"))?.to_count()?;
        let chunked =
            headers.get(text!("transfer-encoding")).is_some_and(|value| pattern!("chunked", "i").test(value));
        (!self.transcoded().get() && !self.is_encoded() && !chunked).then_some(length)
    }
}

/// <https://fetch.spec.whatwg.org/#null-body-status>, and the status of an opaque response.
pub fn is_null_body_status(status: f64) -> bool {
    matches!(status as u32, 0 | 101 | 103 | 204 | 205 | 304)
}

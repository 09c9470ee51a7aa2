//! Decides from a response's headers whether `responseText` can be turned back into the exact bytes, or whether the
//! body must be taken as one `ArrayBuffer`. The `xhr` transport calls this when the headers arrive.

use rill_handles::*;

use crate::message::init::is;
use crate::message::media_type::has_streaming_type;
use crate::transfer::ResponseInfo;

tags! {
    /// What a progress event's `loaded` counts. Firefox counts bytes before decompression, and other browsers after.
    pub enum Count {
        Decoded,
        Compressed,
        /// Unknown: a cross-origin response in Firefox, where CORS hides `Content-Encoding`.
        Either,
    }
}

#[derive(Clone, Copy)]
pub struct DecodingHints {
    pub firefox: bool,
    pub count: Count,
    /// The response may never end, so its bytes must not be held back until it does.
    pub endless: bool,
    /// The response has a length, or a media type that often starts with a BOM.
    pub is_file: bool,
    /// Reading this body as text could lose bytes without any sign of it.
    prefers_array_buffer: bool,
}

impl DecodingHints {
    pub fn of(info: ResponseInfo, firefox: bool, can_refetch: bool) -> Self {
        let headers = info.headers().get();
        let kind = headers.get(text!("content-type")).unwrap_or_else(|| text!(""));
        let length = headers.get(text!("content-length")).and_then(|length| length.to_count());
        let count = match firefox {
            true if info.is_encoded() => Count::Compressed,
            true if is(info.kind(), text!("cors")) => Count::Either,
            _ => Count::Decoded,
        };
        let endless = length.is_none() && has_streaming_type(kind);
        let often_has_bom = pattern!("csv|tab-separated|xml", "i").test(kind);
        let could_hide_bom = !endless
            && match count {
                Count::Decoded => false,
                Count::Compressed => true,
                // Most such responses are not compressed and can stream. If in doubt, a GET can be sent again.
                Count::Either => {
                    often_has_bom || (!can_refetch && (length.is_some() || pattern!("json", "i").test(kind)))
                }
            };
        let too_short_to_tell = length.is_some_and(|length| length <= 4.0);
        let prefers_array_buffer =
            could_hide_bom || too_short_to_tell || pattern!(r#"charset="?utf-16"#, "i").test(kind);
        Self { firefox, count, endless, is_file: length.is_some() || often_has_bom, prefers_array_buffer }
    }

    pub fn is_firefox_worker(self) -> bool {
        self.firefox && sys::global(text!("document")).is_none()
    }

    /// Whether to take the body as one `ArrayBuffer`.
    pub fn uses_array_buffer(self) -> bool {
        // In a Firefox worker the request runs on another thread, where it is too late to change the response type.
        self.prefers_array_buffer && !self.is_firefox_worker()
    }
}

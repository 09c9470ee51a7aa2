//! What the head of a reply says of whether its text will show its bytes.

use rill_handles::*;

use crate::message::init::is;
use crate::message::media_type::has_streaming_type;
use crate::transfer::ResponseInfo;

tags! {
    /// What the `loaded` of an event counts. Firefox counts bytes before it inflates them.
    pub enum Count {
        Decoded,
        Compressed,
        /// Firefox, where CORS hides `Content-Encoding`.
        Either,
    }
}

#[derive(Clone, Copy)]
pub struct DecodingHints {
    pub firefox: bool,
    pub count: Count,
    /// The reply may never end, so it must not be held back until it does.
    pub endless: bool,
    /// It has a length, or a type that often has a byte-order mark.
    pub is_file: bool,
    /// Text is the wrong way to get this body.
    better_whole: bool,
}

impl DecodingHints {
    pub fn of(head: ResponseInfo, firefox: bool, repeatable: bool) -> Self {
        let headers = head.headers().get();
        let kind = headers.get(text!("content-type")).unwrap_or_else(|| text!(""));
        let length = headers.get(text!("content-length")).and_then(|length| length.to_count());
        let count = match firefox {
            true if head.is_encoded() => Count::Compressed,
            true if is(head.kind(), text!("cors")) => Count::Either,
            _ => Count::Decoded,
        };
        let endless = length.is_none() && has_streaming_type(kind);
        let often_marked = pattern!("csv|tab-separated|xml", "i").test(kind);
        let hides_mark = !endless
            && match count {
                Count::Decoded => false,
                Count::Compressed => true,
                // Most of these are not compressed and can stream, and a repeat settles a doubt.
                Count::Either => {
                    often_marked || (!repeatable && (length.is_some() || pattern!("json", "i").test(kind)))
                }
            };
        let too_short_to_tell = length.is_some_and(|length| length <= 4.0);
        let better_whole = hides_mark || too_short_to_tell || pattern!(r#"charset="?utf-16"#, "i").test(kind);
        Self { firefox, count, endless, is_file: length.is_some() || often_marked, better_whole }
    }

    pub fn is_firefox_worker(self) -> bool {
        self.firefox && sys::global(text!("document")).is_none()
    }

    /// Whether to take the body as one `ArrayBuffer`.
    pub fn takes_whole(self) -> bool {
        // In a Firefox worker the request runs on another thread, which has already settled on text.
        self.better_whole && !self.is_firefox_worker()
    }
}

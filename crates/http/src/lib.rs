//! Parsers and decisions that work on bytes and numbers alone: no JavaScript and no I/O.
//!
//! Every parser here runs in linear time and cannot panic, whatever its input.
//!
//! ```
//! use rill_http::mime::Mime;
//!
//! let mime = Mime::extract(b"text/html, Text/Plain; Charset=UTF-8").unwrap();
//! assert_eq!(mime.essence(), b"text/plain");
//! assert_eq!(mime.parameter(b"charset").unwrap(), b"UTF-8");
//! ```

pub mod body_span;
pub mod byte_order_mark;
pub mod cache_busting;
pub mod charset;
pub mod event_filter;
pub mod event_history;
pub mod event_stream;
pub mod fingerprint;
pub mod mime;
pub mod multipart;
pub mod origin;
pub mod range;
pub mod resumption;
pub mod retry_after;
pub mod text_loss;
pub mod url;
pub mod urlencoded;
pub mod validator;

mod date;
mod scan;

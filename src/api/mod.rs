//! The core's exports, which the shim's classes in `js/classes` call. Most are algorithms of the Fetch
//! standard.

mod body;
mod built_in;
mod choice;
mod codec;
mod fetch;
mod headers;
mod options;
mod outgoing;
mod request;
mod response;
mod streaming_hints;
mod wrappers;

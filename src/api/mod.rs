//! What the shim's classes and functions call: the Fetch standard's own algorithms.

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

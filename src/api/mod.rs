//! What the shim's classes and functions call: the Fetch standard's own algorithms.

pub mod codec;
pub mod fetch;
pub mod guard;
pub mod header_list;
pub mod headers;
pub mod init;
pub mod options;
pub mod outgoing;
pub mod platform;
pub mod request;
pub mod response;
pub mod url;
pub mod utf8;

//! The parts of a request or response other than its body. Used by every layer above.

pub mod guard;
pub mod header_list;
pub mod headers;
pub mod init;
pub mod media_type;
pub mod url;

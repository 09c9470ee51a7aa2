//! The data of a request or a reply, apart from its body.

pub mod guard;
pub mod header_list;
pub mod headers;
pub mod init;
pub mod media_type;
pub mod url;

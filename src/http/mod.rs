//! Parsers and decisions that work on bytes and numbers alone: no JavaScript and no I/O.
//!
//! Every parser here runs in linear time and cannot panic, whatever its input.

pub mod byte_order_mark;
pub mod cache_busting;
pub mod mime;
pub mod multipart;
pub mod range;
pub mod text_loss;
pub mod url;
pub mod urlencoded;

mod scan;

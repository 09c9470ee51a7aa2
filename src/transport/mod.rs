//! The ways to reach the network. Each turns its host's events into calls on a `Transfer`, and none
//! knows of another.

pub mod data_url;
pub mod host;
pub mod react_native;
pub mod xhr;

//! The ways to reach the network. `api/choice.rs` picks one for each request. Each turns its host's events
//! into calls on a `Transfer`, and none uses another.

pub mod data_url;
pub mod host;
pub mod react_native;
pub mod xhr;

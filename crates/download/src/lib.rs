//! Resumable downloads. This is a module of its own, which only `rill-fetch/download` loads.
//!
//! `name`, `plan`, `record` and `retry` are the decisions, in plain Rust. The rest carries them out.
//! It is `async` and holds values across calls, so it uses wasm-bindgen's own handles.

pub mod name;
pub mod plan;
pub mod record;
pub mod retry;

#[cfg(target_arch = "wasm32")]
mod failure;
#[cfg(target_arch = "wasm32")]
mod format;
#[cfg(target_arch = "wasm32")]
mod queue;
#[cfg(target_arch = "wasm32")]
mod run;
#[cfg(target_arch = "wasm32")]
mod segment;
#[cfg(target_arch = "wasm32")]
mod store;
#[cfg(target_arch = "wasm32")]
mod sys;
#[cfg(target_arch = "wasm32")]
mod task;

//! Resumable downloads. This is a module of its own, which only `rill-fetch/download` loads.
//!
//! It is `async` and holds values across calls, so it uses wasm-bindgen's own handles.
//!
//! The modules are layers, from the top down. Each uses only those below it, which
//! `tests/package/layers.test.mjs` checks against this list. The public ones are the decisions, in plain Rust.

/// What the app calls: `add`, `pause`, `resume` and the rest.
mod commands;

/// The tasks that an earlier run left unfinished.
mod restore;

/// Which tasks run, and what becomes of one when its job ends.
mod queue;

/// The work on a task's files, under the storage's lock.
mod job;

/// Segment after segment, with retries, and then the checks and the move into place.
mod transfer;

/// What each reply means, and which requests go ahead.
mod segment;

/// A reply's body, into the partial file.
mod body;

/// One request, and its reply as a stream.
mod request;

/// The headers of a request, and what those of its reply say.
mod headers;

/// The partial file of a task that runs.
mod partial_file;

/// A task's state, and the only code that changes it.
mod task;

/// The active tasks, in their order.
mod active_tasks;

/// The app's options, checked.
mod options;

/// One download's place in a storage.
mod store;

/// The errors that an app sees.
mod failure;

/// Raw bindings to `js/download`.
mod sys;

/// What to do with a reply.
pub mod plan;

/// What is stored about an unfinished download.
pub mod record;

/// The names that a download may have.
pub mod name;

//! The core of `rill-fetch/download`: resumable downloads. Only that entry loads this module, and
//! `js/download` is its JavaScript side.
//!
//! The code is `async` and keeps JavaScript values between calls, so it uses ordinary wasm-bindgen, and
//! not the scoped handles of the fetch core. Two rules hold throughout:
//!
//! - No JavaScript exception may unwind through the module, because that would skip destructors and leak
//!   stack. Whatever comes from the app is called through a `catch` binding, and its results are checked.
//! - Large async steps are boxed. Inlined, they become one function that Hermes compiles to several times
//!   the bytecode. `npm run bench -- size` shows the size of each function.
//!
//! The modules are layers, from the top down. Each uses only those below it, which
//! `tests/package/layers.test.mjs` checks against this list. The public ones need no JavaScript, and are
//! tested natively.

// What the app calls: `add`, `pause`, `resume` and `cancel`.
mod commands;

// Finds the tasks that an earlier run left unfinished.
mod restore;

// Decides which tasks run.
mod queue;

// The work on a task's files, under the storage's lock.
mod job;

// The retry loop, the final checks, and the move into place.
mod transfer;

// Fetches one segment after another.
mod segment;

// Writes a response's body to the partial file.
mod body;

// One request and its response.
mod request;

// The headers of a request and of its response.
mod headers;

// The partial file of a running task.
mod partial_file;

// A task's state.
mod task;

// The queued, waiting and running tasks, in order.
mod active_tasks;

// Checks the app's options.
mod options;

// Computes the SHA-256 of a partial file.
mod hash;

// Calls the app's storage.
mod store;

// Converts a record to and from JavaScript.
mod record_js;

// The errors that an app sees.
mod failure;

// Raw bindings to `js/download`.
mod sys;

pub mod plan;

pub mod redirect;

pub mod record;

pub mod name;

// A tenth of the size of the default allocator. File data stays in JavaScript, so the blocks are small.
#[cfg(target_arch = "wasm32")]
#[global_allocator]
#[allow(unsafe_code, reason = "the module is built without atomics, so there is only one thread")]
static ALLOCATOR: lol_alloc::AssumeSingleThreaded<lol_alloc::FreeListAllocator> =
    unsafe { lol_alloc::AssumeSingleThreaded::new(lol_alloc::FreeListAllocator::new()) };

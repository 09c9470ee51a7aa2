//! The core of `rill-fetch/resume`: a response body that continues across lost connections. It is compiled to
//! a module of its own, which `js/resume` loads and calls.
//!
//! One future relays a body from its first read to its end. An abort or a cancel drops that future wherever it
//! is waiting, which releases the request, the timers and the listeners that it holds.
//!
//! The modules below are layers, from the top down. Each uses only those below it, which
//! `tests/package/layers.test.mjs` checks against this list. The rules themselves are pure functions in
//! `crates/http`: see `resumption`, `body_span` and `event_filter` there.

/// The exports, and the loop over a body's connections.
mod relay;

/// Sending the app's own request.
mod first_request;

/// Opening the next connection.
mod reconnect;

/// Judging how a connection ended.
mod ending;

/// The state of one stream.
mod stream;

/// Waiting between attempts, and giving up.
mod backoff;

/// Passing chunks to the app.
mod delivery;

/// One request and its response.
mod connection;

/// Changes of the network and of the app's state.
mod conditions;

/// The app's options.
mod options;

/// The errors that an app sees.
mod failure;

/// Raw bindings to `js/resume`.
mod sys;

// A quarter of the size of the default allocator. Unlike the fetch core's free list, it takes constant time however
// many streams are open.
#[cfg(target_arch = "wasm32")]
#[global_allocator]
static ALLOCATOR: rlsf::SmallGlobalTlsf = rlsf::SmallGlobalTlsf::new();

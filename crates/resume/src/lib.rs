//! The core of `rill-fetch/resume`: a response body that continues across lost connections. It is compiled to
//! a module of its own, which `js/resume` loads and calls.
//!
//! One future relays a body from its first read to its end. An abort or a cancel drops that future wherever it
//! is waiting, which releases the request, the timers and the listeners that it holds.
//!
//! The modules below are layers, from the top down. Each uses only those below it, which
//! `tests/package/layers.test.mjs` checks against this list. The rules themselves are pure functions in
//! `crates/http`: see `resumption`, `body_span` and `event_filter` there.

/// The exports: sending the first request, and relaying its body.
mod relay;

/// Opening the next connection.
mod reconnect;

/// Waiting between attempts, and giving up.
mod backoff;

/// Passing chunks to the app, and judging how a connection ended.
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

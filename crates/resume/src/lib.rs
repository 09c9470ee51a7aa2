//! Streams that outlive a lost connection. This is a module of its own, which only `rill-fetch/resume` loads.
//!
//! A body is relayed by one future, from its first read to its end. An abort or a cancel drops that future
//! wherever it waits, and with it the request, the timers and the listeners that it holds.
//!
//! The modules are layers, from the top down. Each uses only those below it, which
//! `tests/package/layers.test.mjs` checks against this list. The decisions on bytes are in `crates/http`.

/// What the shim calls: the first request, and then its body, connection after connection.
mod relay;

/// The request that goes on after a cut, and whether its reply will do.
mod reconnect;

/// How long to wait between tries, and when to give up.
mod backoff;

/// What has gone out to the app, and what may go next.
mod flow;

/// One request and its reply.
mod connection;

/// The app's options, checked.
mod options;

/// The errors that an app sees.
mod failure;

/// Raw bindings to `js/resume`.
mod sys;

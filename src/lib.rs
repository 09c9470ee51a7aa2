//! The fetch core of rill-fetch: the Fetch standard's logic and the transports, called by the TypeScript shim
//! in `js/`. `docs/architecture.md` gives an overview.
//!
//! The modules below are layers, listed from the top down. Each may use only those below it, which
//! `tests/package/layers.test.mjs` checks against this list.

#[cfg(all(test, target_arch = "wasm32"))]
mod in_browser;

/// What the shim calls: `fetch`, `Request`, `Response`, `Headers` and the options.
mod api;

/// The ways to reach the network.
mod transport;

/// One request in flight, and the trait that a transport implements.
mod transfer;

/// Request and response bodies: the queue of chunks, its stream and its readers.
mod body;

/// The rest of a request or response: header list, guard, init and URL.
mod message;

/// Bindings to the shim, and UTF-8 conversion through the host.
mod platform;

// The default allocator is a tenth of the module, and the fetch core allocates only to parse.
#[cfg(target_arch = "wasm32")]
#[global_allocator]
#[allow(unsafe_code, reason = "the module is built without atomics, so there is only one thread")]
static ALLOCATOR: lol_alloc::AssumeSingleThreaded<lol_alloc::FreeListAllocator> =
    unsafe { lol_alloc::AssumeSingleThreaded::new(lol_alloc::FreeListAllocator::new()) };

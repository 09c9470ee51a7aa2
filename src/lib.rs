//! The fetch core of rill-fetch. `docs/architecture.md` is the map.
//!
//! The modules are layers, from the top down. Each uses only those below it, which
//! `tests/package/layers.test.mjs` checks against this list.

#[cfg(all(test, target_arch = "wasm32"))]
mod in_browser;

/// What the shim calls: `fetch`, `Request`, `Response`, `Headers` and the options.
mod api;

/// The ways to reach the network.
mod transport;

/// One request in flight, and the trait that a transport implements.
mod transfer;

/// The queue of pieces, its stream and its readers.
mod body;

/// The data of a request or a reply: header list, guard, init and URL.
mod message;

/// The bridge to the shim, and UTF-8 through the host.
mod platform;

// The default allocator is a tenth of the module, and the fetch core allocates only to parse.
#[cfg(target_arch = "wasm32")]
#[global_allocator]
#[allow(unsafe_code, reason = "the module is built without atomics, so there is only one thread")]
static ALLOCATOR: lol_alloc::AssumeSingleThreaded<lol_alloc::FreeListAllocator> =
    unsafe { lol_alloc::AssumeSingleThreaded::new(lol_alloc::FreeListAllocator::new()) };

//! The core of rill-fetch. `docs/architecture.md` is the map.
//!
//! `http` is plain Rust and is tested natively. The rest calls JavaScript and exists on wasm32 only.

pub mod http;

// The default allocator is a tenth of the module, and the fetch core allocates only to parse.
#[cfg(all(target_arch = "wasm32", feature = "fetch"))]
#[global_allocator]
// SAFETY: the module is built without atomics, so there is only one thread.
static ALLOCATOR: lol_alloc::AssumeSingleThreaded<lol_alloc::FreeListAllocator> =
    unsafe { lol_alloc::AssumeSingleThreaded::new(lol_alloc::FreeListAllocator::new()) };

#[cfg(all(target_arch = "wasm32", feature = "fetch"))]
#[macro_use]
pub mod js;

#[cfg(all(target_arch = "wasm32", feature = "fetch"))]
pub mod api;
#[cfg(all(target_arch = "wasm32", feature = "fetch"))]
pub mod body;
#[cfg(feature = "download")]
pub mod download;
#[cfg(all(target_arch = "wasm32", feature = "fetch"))]
pub mod transfer;
#[cfg(all(target_arch = "wasm32", feature = "fetch"))]
pub mod transport;

#[cfg(all(test, target_arch = "wasm32", feature = "fetch"))]
mod in_browser;

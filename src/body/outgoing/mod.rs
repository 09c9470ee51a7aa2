//! Turns what the app gave as `body` into a request's body. Called by the `Request` and `Response` constructors.

mod builder;
pub mod extract;
mod files;
pub mod form_write;

//! What `rill-fetch/download` and `rill-fetch/resume` share: backoff, timers, cancellation and the state of
//! the network. `js/retry` is the JavaScript side.
//!
//! ```ignore
//! let mut budget = Budget::new(5, 500.0, 0.0);
//! loop {
//!     // `?` returns early if the attempt was stopped.
//!     if let Some(response) = attempt.run(unless(send(), silence(60_000.0, async || activity.get()))).await? {
//!         break Ok(response);
//!     }
//!     let Some(delay) = budget.after_failure(Math::random()) else { break Err(gave_up()) };
//!     attempt.run(sleep(delay)).await?;
//! }
//! ```

mod attempt;
mod budget;
mod network;
mod time;
mod validation;

pub use attempt::Attempt;
pub use budget::{Budget, is_retryable};
pub use network::Network;
pub use time::{retry_after, retry_after_in, silence, sleep, unless};
pub use validation::whole_number;

//! What downloads and resumable streams share: waiting, stopping, the budget of retries, and a view of
//! the network. `js/retry` is the host's side.
//!
//! ```ignore
//! let mut budget = Budget::new(5, 500.0, 0.0);
//! loop {
//!     // `?` is for an attempt that was stopped.
//!     if let Some(reply) = attempt.run(unless(send(), silence(60_000.0, async || signs.get()))).await? {
//!         break Ok(reply);
//!     }
//!     let Some(delay) = budget.after_failure(Math::random()) else { break Err(gave_up()) };
//!     attempt.run(sleep(delay)).await?;
//! }
//! ```

mod attempt;
mod budget;
mod network;
pub mod options;
mod time;

pub use attempt::Attempt;
pub use budget::{Budget, is_retryable};
pub use network::Network;
pub use time::{retry_after, silence, sleep, unless};

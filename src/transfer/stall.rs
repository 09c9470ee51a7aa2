//! Implements `stallTimeout` for a `Transfer`: the request fails when nothing has arrived for that long.
//!
//! Silence is measured by counting timer ticks and not by reading a clock. So any period in which the app was
//! suspended or busy counts as a single tick.

use rill_handles::*;

use super::{Transfer, network_error};

const TICKS: f64 = 8.0;
const LONGEST_TICK_MS: f64 = 1000.0;

record! {
    pub struct Stall {
        limit: f64,
        /// How long nothing has come, in milliseconds.
        silence: f64,
        /// There was activity other than body bytes since the last tick.
        pub had_activity: bool,
        /// How many bytes of the body had arrived at the last tick.
        received: f64,
        timer: Option<Value>,
    }
}

impl Stall {
    pub fn new(limit: f64) -> Self {
        let stall = Self::blank();
        stall.limit().set(limit);
        stall
    }

    fn tick_length(self) -> f64 {
        (self.limit().get() / TICKS).ceil().min(LONGEST_TICK_MS)
    }

    /// Starts the next tick, unless one is running.
    pub fn wait(self, transfer: Transfer) {
        if self.timer().get().is_none() {
            self.timer().set(sys::set_timeout(listener(transfer, tick), self.tick_length()));
        }
    }

    pub fn stop(self) {
        if let Some(timer) = self.timer().take() {
            sys::clear_timeout(timer);
        }
    }
}

fn tick(transfer: Transfer, _: Value) {
    // The core learns how much the fast path has delivered only when it detaches.
    if let Some(fast_path) = transfer.fast_path().take() {
        fast_path.detach();
    }
    let Some(stall) = transfer.stall().get() else { return };
    stall.timer().put(None);
    // Stop ticking until a reader wants more. A timer would keep an abandoned response, and a Node process,
    // alive.
    if !transfer.is_listening() {
        return stall.had_activity().set(true);
    }
    let received = transfer.received().get();
    let is_alive = stall.had_activity().get() || received != stall.received().get();
    stall.had_activity().set(false);
    stall.received().set(received);
    stall.silence().set(if is_alive { 0.0 } else { stall.silence().get() + stall.tick_length() });
    if stall.silence().get() < stall.limit().get() {
        return stall.wait(transfer);
    }
    let limit = Text::number(stall.limit().get());
    transfer.fail(network_error(
        text!("nothing came for ").plus(limit).plus(text!(" ms, which is the stallTimeout")),
    ));
}

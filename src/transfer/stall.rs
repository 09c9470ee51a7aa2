//! `stallTimeout`: a request from which nothing has come for so long fails.
//!
//! Silence is counted in ticks of a timer, and never read off a clock. However long the app was suspended or busy,
//! that is one tick.

use rill_handles::*;

use super::{Transfer, network_error};

const TICKS: f64 = 8.0;
const LONGEST_TICK_MS: f64 = 1000.0;

record! {
    pub struct Stall {
        limit: f64,
        /// How long nothing has come, in milliseconds.
        silence: f64,
        /// Something other than the body has come since the last tick.
        pub had_activity: bool,
        /// The bytes of the body at the last tick.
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
    // What went by way of the shim is counted only as it is given back.
    if let Some(fast_path) = transfer.fast_path().take() {
        fast_path.detach();
    }
    let Some(stall) = transfer.stall().get() else { return };
    stall.timer().put(None);
    // Until a reader wants more there is no timer, which would keep a dropped response and its process alive.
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

//! Limits how often the `xhr` transport reads `responseText`.
//!
//! Chromium copies the whole text on each read, so reading on every event takes quadratic time. A large body that
//! arrives fast is therefore read only when it has grown fourfold. A slow stream is never delayed.

use rill_handles::*;

/// Below this size a read is cheap.
pub const CHEAP_READ_SIZE: f64 = 1024.0 * 1024.0;
/// A stream counts as slow if fewer bytes than this arrive between two progress events, which are 50 ms apart.
const SLOW_STREAM_BYTES: f64 = 64.0 * 1024.0;
/// Text whose read was put off is read once no event has come for this long.
const IDLE_MS: f64 = 120.0;

record! {
    pub struct ReadThrottle {
        on_idle: Function,
        timer: Option<Value>,
        /// The byte count of the latest event.
        seen: f64,
        /// The byte count at the latest read.
        read: f64,
    }
}

impl ReadThrottle {
    pub fn new(on_idle: Function) -> Self {
        let throttle = Self::blank();
        throttle.on_idle().set(on_idle);
        throttle
    }

    /// Whether to read the text now. If not, `on_idle` is called later unless another event comes first. That call has
    /// no byte count, so a read is never put off when `needs_count` is set.
    pub fn is_due(self, loaded: f64, needs_count: bool) -> bool {
        let (added, read) = (loaded - self.seen().get(), self.read().get());
        self.seen().set(loaded);
        self.stop();
        let due = needs_count || read < CHEAP_READ_SIZE || added < SLOW_STREAM_BYTES || loaded >= 4.0 * read;
        if !due {
            self.timer().set(sys::set_timeout(self.on_idle().get(), IDLE_MS));
        }
        due
    }

    pub fn record_read(self, loaded: f64) {
        self.read().set(loaded);
    }

    pub fn stop(self) {
        if let Some(timer) = self.timer().take() {
            sys::clear_timeout(timer);
        }
    }
}

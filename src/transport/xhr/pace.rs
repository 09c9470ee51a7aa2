//! When to read `responseText`.
//!
//! Chromium copies the whole text on each read, so reading on every event is quadratic. A large
//! body that arrives fast is therefore read only when it has grown fourfold. A slow stream never waits.

use rill_handles::*;

/// Below this size a read is cheap.
pub const SMALL: f64 = 1024.0 * 1024.0;
/// Fewer bytes than this between two events, which are 50 ms apart, make a slow stream.
const SLOW: f64 = 64.0 * 1024.0;
/// How long text waits after the last event of a burst.
const QUIET_MS: f64 = 120.0;

record! {
    pub struct Pace {
        on_quiet: Function,
        timer: Option<Value>,
        seen: f64,
        read: f64,
    }
}

impl Pace {
    pub fn new(on_quiet: Function) -> Self {
        let pace = Self::blank();
        pace.on_quiet().set(on_quiet);
        pace
    }

    /// Whether to read now. If not, `on_quiet` is called unless another event comes first.
    /// That call has no count, so a reader that `needs_count` is never put off.
    pub fn is_due(self, loaded: f64, needs_count: bool) -> bool {
        let (fresh, read) = (loaded - self.seen().get(), self.read().get());
        self.seen().set(loaded);
        self.stop();
        let due = needs_count || read < SMALL || fresh < SLOW || loaded >= 4.0 * read;
        if !due {
            self.timer().set(sys::set_timeout(self.on_quiet().get(), QUIET_MS));
        }
        due
    }

    pub fn mark_read(self, loaded: f64) {
        self.read().set(loaded);
    }

    pub fn stop(self) {
        if let Some(timer) = self.timer().take() {
            sys::clear_timeout(timer);
        }
    }
}

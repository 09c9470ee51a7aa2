//! How long to wait before trying again, and when to give up.

const LONGEST_BACKOFF_MS: f64 = 30_000.0;
const LONGEST_RETRY_AFTER_MS: f64 = 3_600_000.0;

/// The wait that a `Retry-After` of so many milliseconds gets.
pub fn honoured(retry_after: f64) -> f64 {
    retry_after.min(LONGEST_RETRY_AFTER_MS)
}

/// Whether a status says to come back later.
pub fn is_retryable(status: u16) -> bool {
    matches!(status, 408 | 429 | 500..=599)
}

pub struct Budget {
    retries: u32,
    first_delay: f64,
    failures: u32,
    furthest: f64,
    /// The failures that were not counted.
    excused: u32,
}

impl Budget {
    pub fn new(retries: u32, first_delay: f64, offset: f64) -> Self {
        Self { retries, first_delay, failures: 0, furthest: offset, excused: 0 }
    }

    /// A server may know better than the app how soon to come back.
    pub fn set_first_delay(&mut self, milliseconds: f64) {
        self.first_delay = milliseconds;
    }

    /// Only getting further than ever before renews the budget, so a server that always drops a
    /// restarted transfer at the same byte cannot keep it going.
    pub fn reach(&mut self, offset: f64) {
        if offset > self.furthest {
            self.furthest = offset;
            self.renew();
        }
    }

    pub fn renew(&mut self) {
        (self.failures, self.excused) = (0, 0);
    }

    /// The milliseconds to wait after a failure, or `None` to give up. `random` is from 0 to 1.
    pub fn after_failure(&mut self, random: f64) -> Option<f64> {
        (self.failures < self.retries).then(|| {
            self.failures += 1;
            self.backoff(self.failures - 1, random)
        })
    }

    /// The wait after a failure that does not count, as when the device has lost the internet.
    pub fn after_excused(&mut self, random: f64) -> f64 {
        self.excused += 1;
        // These tries have no end, so even a first delay of 0 must grow.
        self.backoff(self.excused - 1, random).max(f64::from(self.excused.min(100)) * 10.0)
    }

    fn backoff(&self, failures: u32, random: f64) -> f64 {
        let ceiling = (self.first_delay * f64::from(1u32 << failures.min(20))).min(LONGEST_BACKOFF_MS);
        // The jitter keeps many clients from coming back at once.
        ceiling * (0.5 + random / 2.0)
    }
}

//! Exponential backoff with a limited number of retries. It has no timers of its own, so it is tested natively.

const MAX_BACKOFF_MS: f64 = 30_000.0;

/// Whether a status tells the client to try again later.
pub fn is_retryable(status: u16) -> bool {
    matches!(status, 408 | 429 | 500..=599)
}

/// The retries that are left for one transfer, and the wait before the next one.
pub struct Budget {
    retries: u32,
    first_delay: f64,
    failures: u32,
    /// The failures that did not spend a retry.
    excused: u32,
    furthest: f64,
}

impl Budget {
    /// `first_delay` is in milliseconds, and `offset` is how far the transfer has already got.
    pub fn new(retries: u32, first_delay: f64, offset: f64) -> Self {
        Self { retries, first_delay, failures: 0, excused: 0, furthest: offset }
    }

    /// Changes the wait that the backoff starts from.
    pub fn set_first_delay(&mut self, milliseconds: f64) {
        self.first_delay = milliseconds;
    }

    /// Renews the retries if `offset` is further than the transfer has ever been. A server that always
    /// drops a restarted transfer at the same byte therefore cannot keep it retrying for ever.
    pub fn reach(&mut self, offset: f64) {
        if offset > self.furthest {
            self.furthest = offset;
            self.renew();
        }
    }

    pub fn renew(&mut self) {
        (self.failures, self.excused) = (0, 0);
    }

    /// Spends a retry, and returns the milliseconds to wait. `None` if there are none left.
    /// `random` is from 0 to 1.
    pub fn after_failure(&mut self, random: f64) -> Option<f64> {
        (self.failures < self.retries).then(|| {
            self.failures += 1;
            self.backoff(self.failures - 1, random)
        })
    }

    /// The wait after a failure that spends no retry, as when the device has lost the internet.
    pub fn after_excused(&mut self, random: f64) -> f64 {
        self.excused += 1;
        // There is no limit to these attempts, so the wait must grow even if the first delay is 0.
        self.backoff(self.excused - 1, random).max(f64::from(self.excused.min(100)) * 10.0)
    }

    fn backoff(&self, failures: u32, random: f64) -> f64 {
        let ceiling = (self.first_delay * f64::from(1u32 << failures.min(20))).min(MAX_BACKOFF_MS);
        // The jitter keeps many clients from reconnecting at the same moment.
        ceiling * (0.5 + random / 2.0)
    }
}

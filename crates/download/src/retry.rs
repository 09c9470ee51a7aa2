//! How long to wait before trying again, and when to give up.

const LONGEST_BACKOFF_MS: f64 = 30_000.0;
pub const LONGEST_RETRY_AFTER_MS: f64 = 3_600_000.0;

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

    /// The milliseconds to wait after a failure with `offset` bytes stored, or `None` to give up.
    ///
    /// Only getting further than ever before renews the budget, so a server that always drops a
    /// restarted download at the same byte cannot keep it going. `random` is from 0 to 1.
    pub fn after_failure(&mut self, offset: f64, retry_after: Option<f64>, random: f64) -> Option<f64> {
        if offset > self.furthest {
            (self.furthest, self.failures, self.excused) = (offset, 0, 0);
        }
        if self.failures >= self.retries {
            return None;
        }
        let backoff = self.backoff(self.failures, random);
        self.failures += 1;
        Some(retry_after.map_or(backoff, |wait| wait.min(LONGEST_RETRY_AFTER_MS).max(backoff)))
    }

    /// The wait after a failure that does not count, since the device has lost the internet.
    pub fn while_cut_off(&mut self, random: f64) -> f64 {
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

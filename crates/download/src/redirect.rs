//! Remembers where a download's URL redirects to, so that `segment` can send later requests straight there.
//!
//! Hosts such as Hugging Face redirect each request to a signed URL on a CDN, and limit how many they
//! redirect. The target is kept in memory only, and is forgotten when it fails.

/// After this many targets in a row have failed before serving a segment, no new one is tried. That
/// happens when each signed URL works only once, or needs a header that is not sent to it.
const MOST_FAILURES: u32 = 3;

#[derive(Default)]
pub struct Redirect {
    target: Option<String>,
    failures: u32,
}

impl Redirect {
    /// Where the next request goes, if not to the download's own URL.
    pub fn target(&self) -> Option<&str> {
        self.target.as_deref()
    }

    /// A request to the download's own URL got a segment from `target`.
    pub fn followed(&mut self, target: String) {
        if self.failures < MOST_FAILURES {
            self.target = Some(target);
        }
    }

    /// A request straight to the target got a segment.
    pub fn succeeded(&mut self) {
        self.failures = 0;
    }

    /// A request straight to the target got no segment, perhaps because its signature has expired.
    pub fn failed(&mut self) {
        self.target = None;
        self.failures += 1;
    }
}

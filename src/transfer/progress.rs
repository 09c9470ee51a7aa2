//! Calls `onUploadProgress` or `onDownloadProgress` for a `Transfer`, throttled by `progressInterval` and
//! `progressCount`.

use rill_handles::*;

use crate::message::init::Init;

record! {
    pub struct Progress {
        callback: Function,
        interval: f64,
        count: Option<f64>,
        pub total: Option<f64>,
        loaded: f64,
        reported: Option<f64>,
        reported_at: Option<f64>,
    }
}

impl Progress {
    pub fn new(callback: Function, init: Init) -> Self {
        let progress = Self::blank();
        progress.callback().set(callback);
        progress.interval().set(init.progress_interval().get().unwrap_or_default());
        progress.count().put(init.progress_count().get());
        progress
    }

    /// Records a new byte count. One that is not higher than the last is ignored.
    pub fn advance(self, loaded: f64) {
        if loaded.is_nan() || loaded <= self.loaded().get() {
            return;
        }
        self.loaded().set(loaded);
        // A count above the total means that the body is compressed and CORS hid the header, so the total is
        // wrong.
        let total = self.total().get().filter(|total| loaded <= *total);
        self.total().put(total);
        if total == Some(loaded) || self.is_due(loaded, total) {
            self.report();
        }
    }

    fn is_due(self, loaded: f64, total: Option<f64>) -> bool {
        // The total is cut into `count` steps, each reported once. The last step is the final call.
        if let (Some(count), Some(total)) = (self.count().get(), total) {
            let step = |bytes: f64| (bytes * count.floor() / total).floor();
            if step(loaded) <= step(self.reported().get().unwrap_or_default()) {
                return false;
            }
        }
        // If the clock was set back, treat the difference as elapsed time.
        let elapsed = self.reported_at().get().map(|then| (now() - then).abs());
        elapsed.is_none_or(|elapsed| elapsed >= self.interval().get())
    }

    /// Reports the final count, unless it has already been reported. Without `last`, the latest count is
    /// final.
    pub fn finish(self, last: Option<f64>) {
        if let Some(last) = last {
            self.loaded().set(last);
        }
        if self.reported().get() != Some(self.loaded().get()) {
            self.report();
        }
    }

    fn report(self) {
        let (event, loaded) = (Object::empty(), self.loaded().get());
        sys::put(event, text!("loaded"), loaded);
        sys::put(event, text!("total"), self.total().get());
        self.reported().put(Some(loaded));
        self.reported_at().put(Some(now()));
        call_app(self.callback().get(), event);
    }
}

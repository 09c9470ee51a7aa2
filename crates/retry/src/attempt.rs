//! Cancellation for the downloader: a task can be stopped, but only at the waits that it chooses.

use std::cell::Cell;
use std::rc::Rc;

use futures::future::{AbortHandle, Aborted, abortable};

/// A cancellation token for work that awaits one future at a time. Clones share the same state.
///
/// Only futures passed to `run` are cancelled, so a write to disk is always awaited to its end.
#[derive(Clone, Default)]
pub struct Attempt(Rc<State>);

#[derive(Default)]
struct State {
    stopped: Cell<bool>,
    waiting: Cell<Option<AbortHandle>>,
}

impl Attempt {
    pub fn stop(&self) {
        self.0.stopped.set(true);
        if let Some(waiting) = self.0.waiting.take() {
            waiting.abort();
        }
    }

    pub fn is_stopped(&self) -> bool {
        self.0.stopped.get()
    }

    pub fn check(&self) -> Result<(), Aborted> {
        if self.is_stopped() { Err(Aborted) } else { Ok(()) }
    }

    /// Waits for `future`, or drops it as soon as the attempt is stopped.
    pub async fn run<T>(&self, future: impl Future<Output = T>) -> Result<T, Aborted> {
        self.check()?;
        let (future, handle) = abortable(future);
        self.0.waiting.set(Some(handle));
        future.await
    }
}

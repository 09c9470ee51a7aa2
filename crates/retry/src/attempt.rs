//! Stopping work at its waits, and nowhere else.

use std::cell::Cell;
use std::rc::Rc;

use futures::future::{AbortHandle, Aborted, abortable};

/// One stretch of work, which waits on one thing at a time. Its clones are the same attempt.
///
/// Only what goes through `run` is cut short, so a write to a disk is never left half awaited.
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

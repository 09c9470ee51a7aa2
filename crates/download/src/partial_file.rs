//! The partial file of a running task, and the record that describes it. `job` opens it, and the layers
//! between use it as the context of their work.
//!
//! A record is written before the bytes that it describes, so the process can be killed at any point.

use futures::future::LocalBoxFuture;
use rill_retry::Attempt;

use super::failure::{self, Failure, Outcome};
use super::record::{Record, Remote};
use super::store::{self, Store};
use super::sys;
use super::task::Task;

pub struct PartialFile {
    pub task: Task,
    /// Stopped when the task is paused or cancelled, or loses its network.
    pub attempt: Attempt,
    pub store: Store,
    pub record: Record,
    /// The size of the partial file.
    pub offset: f64,
    /// Responses have disagreed about the file's version, and `sha256` will decide instead.
    pub ignores_validators: bool,
}

impl PartialFile {
    pub fn show_stored(&self) {
        self.task.show_stored(self.offset, &self.record);
    }

    /// Compares the file's size with the app's `size`.
    pub fn check_size(&self, size: f64) -> Outcome {
        match self.record.size.filter(|expected| *expected != size) {
            Some(expected) => Err(failure::wrong_size(size, expected)),
            None => Ok(()),
        }
    }

    /// Fails now, and not after the whole download, if the storage cannot hash a file of this size.
    pub fn check_hashable(&self, total: Option<f64>) -> LocalBoxFuture<'_, Outcome> {
        Box::pin(async move {
            let extras = self.task.queue().extras();
            if self.record.sha256.is_none() || !sys::has_member(&extras, "hashProblem") {
                return Ok(());
            }
            let size = total.or(self.record.size).unwrap_or(self.offset);
            let problem = store::call(&extras, "hashProblem", &[&self.store.name, &size.into()]);
            let Some(problem) = problem.await?.as_string() else { return Ok(()) };
            Err(Failure::Final(failure::error("storage", &["The sha256 cannot be checked: ", &problem])))
        })
    }

    /// Deletes the stored bytes.
    pub fn start_over(&mut self) -> LocalBoxFuture<'_, Outcome> {
        Box::pin(async move {
            self.store.remove_part().await?;
            self.offset = 0.0;
            self.show_stored();
            Ok(())
        })
    }

    /// Records which version the next bytes belong to, before any of them is stored.
    pub fn set_remote(&mut self, remote: Remote) -> LocalBoxFuture<'_, Outcome> {
        Box::pin(async move {
            remote.total.map_or(Ok(()), |total| self.check_size(total))?;
            self.check_hashable(remote.total).await?;
            if self.record.remote != remote {
                self.record.remote = remote;
                self.store.write_record(&self.record).await?;
            }
            self.task.show_total(&self.record);
            Ok(())
        })
    }
}

//! The partial file of a task that runs, and the record that describes it.
//!
//! A record is written before the bytes that it describes, which makes a kill at any point safe.

use rill_retry::Attempt;

use super::failure::{self, Failure, Outcome};
use super::record::{Record, Remote};
use super::store::{self, Store};
use super::sys;
use super::task::Task;

pub struct PartialFile {
    pub task: Task,
    pub attempt: Attempt,
    pub store: Store,
    pub record: Record,
    /// The size of the partial file.
    pub offset: f64,
}

impl PartialFile {
    pub fn show_stored(&self) {
        self.task.show_stored(self.offset, &self.record);
    }

    pub fn check_size(&self, size: f64) -> Outcome {
        match self.record.size.filter(|expected| *expected != size) {
            Some(expected) => Err(failure::wrong_size(size, expected)),
            None => Ok(()),
        }
    }

    /// Fails as soon as it is known that `sha256` could not be checked, and not after the whole download.
    pub async fn check_hashable(&self, total: Option<f64>) -> Outcome {
        let extras = self.task.queue().extras();
        if self.record.sha256.is_none() || !matches!(sys::member(&extras, "hashProblem"), Ok(Some(_))) {
            return Ok(());
        }
        let size = total.or(self.record.size).unwrap_or(self.offset);
        match store::call(&extras, "hashProblem", &[&self.store.name, &size.into()]).await?.as_string() {
            Some(fault) => {
                Err(Failure::Final(failure::error("storage", &["The sha256 cannot be checked: ", &fault])))
            }
            None => Ok(()),
        }
    }

    pub async fn start_over(&mut self) -> Outcome {
        self.store.remove_part().await?;
        self.offset = 0.0;
        self.show_stored();
        Ok(())
    }

    /// Records which version the coming bytes belong to, before any of them is stored.
    pub async fn adopt(&mut self, remote: Remote) -> Outcome {
        remote.total.map_or(Ok(()), |total| self.check_size(total))?;
        self.check_hashable(remote.total).await?;
        if self.record.remote != remote {
            self.record.remote = remote;
            self.store.write_record(&self.record).await?;
        }
        self.task.show_total(&self.record);
        Ok(())
    }
}

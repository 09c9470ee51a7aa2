//! The jobs that change a task's files. `queue` runs them one at a time for each name, and each takes the
//! storage's lock, which keeps other tabs and processes out.

use futures::FutureExt;
use rill_retry::Attempt;

use super::failure::{self, Failure, Outcome};
use super::partial_file::PartialFile;
use super::record::{Record, Remote};
use super::store::{Store, Stored};
use super::task::{OVER, Task};
use super::transfer;

const LOCKED: &str = "is being written by another downloader";

pub enum Job {
    /// Writes the record, so that a task that has not started yet survives a restart.
    Save,
    /// Downloads the file.
    Fetch(Attempt),
    /// Deletes the record and the partial file of a cancelled task.
    Discard,
}

pub async fn perform(task: &Task, job: &Job) -> Outcome {
    match job {
        Job::Save if task.is(&OVER) => return Ok(()),
        Job::Fetch(attempt) => attempt.check()?,
        _ => {}
    }
    let store = Store { storage: task.queue().storage(), name: task.name() };
    let lock = match store.try_lock().await {
        Ok(Some(lock)) => lock,
        Ok(None) if matches!(job, Job::Discard) => {
            return discard_while_locked(task, &store).boxed_local().await;
        }
        Ok(None) => return Err(store.conflict(LOCKED)),
        // A task that never wrote to a broken storage has left nothing in it.
        Err(_) if matches!(job, Job::Discard) && task.stored_url().is_none() => return Ok(()),
        Err(failure) => return Err(failure),
    };
    let work = match job {
        Job::Save => save(task, &store).map(|saved| saved.map(drop)).boxed_local(),
        Job::Fetch(attempt) => fetch(task, &store, attempt).boxed_local(),
        Job::Discard => discard(task, &store).boxed_local(),
    };
    let outcome = work.await;
    lock.release().await;
    outcome
}

/// Whether a stored record is of this task's download. Another downloader may have taken the name since.
fn is_own(task: &Task, stored: &Record) -> bool {
    stored.url == task.record().url || Some(&stored.url) == task.stored_url().as_ref()
}

async fn discard(task: &Task, store: &Store) -> Outcome {
    match store.read_record().await {
        Ok(Stored::Present(stored)) if is_own(task, &stored) => store.remove_all().await,
        Err(failure) if task.stored_url().is_some() => Err(failure),
        _ => Ok(()),
    }
}

/// Another downloader holds the name, so the cancel fails, unless that is another download altogether.
async fn discard_while_locked(task: &Task, store: &Store) -> Outcome {
    match store.read_record().await {
        Ok(Stored::Present(stored)) if !is_own(task, &stored) => Ok(()),
        _ => Err(store.conflict(LOCKED)),
    }
}

/// Brings the stored record up to date with what the app asked for, and returns it.
async fn save(task: &Task, store: &Store) -> Outcome<Record> {
    let mut record = task.record();
    (record.remote, record.verified) = (Remote::default(), false);
    match store.read_record().await? {
        Stored::Newer => return Err(store.conflict("has a record from a later release of rill-fetch")),
        Stored::Present(stored) if !is_own(task, &stored) => {
            return Err(store.conflict("has an unfinished download from another URL"));
        }
        Stored::Present(stored) => {
            record.remote = stored.remote.clone();
            if *stored != record {
                store.write_record(&record).await?;
            }
        }
        Stored::Absent => {
            store.remove_part().await?;
            store.write_record(&record).await?;
        }
    }
    task.mark_stored(&record);
    Ok(record)
}

async fn fetch(task: &Task, store: &Store, attempt: &Attempt) -> Outcome {
    let record = save(task, store).boxed_local().await?;
    let mut file = PartialFile {
        offset: store.part_size().await?.unwrap_or_default(),
        task: task.clone(),
        attempt: attempt.clone(),
        store: store.clone(),
        record,
        ignores_validators: false,
    };
    let outcome = transfer::complete(&mut file).boxed_local().await;
    let is_worthless = match &outcome {
        Err(Failure::Corrupt(_)) => true,
        // A URL that gave nothing but an error status should not be listed again after a restart.
        Err(Failure::Final(error)) => file.offset == 0.0 && failure::has_status(error),
        _ => false,
    };
    if is_worthless {
        store.remove_all().await?;
        file.offset = 0.0;
    }
    file.show_stored();
    outcome
}

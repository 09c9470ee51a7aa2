//! The jobs that touch a task's files. They run one at a time for each name, under the storage's lock.

use rill_retry::Attempt;

use super::failure::{self, Failure, Outcome};
use super::partial_file::PartialFile;
use super::record::{Record, Remote};
use super::store::{Store, Stored};
use super::task::{OVER, Task};
use super::transfer;

pub enum Job {
    Save,
    Fetch(Attempt),
    Discard,
}

pub async fn perform(task: &Task, job: &Job) -> Outcome {
    let store = Store { storage: task.queue().storage(), name: task.name() };
    match job {
        Job::Save if task.is(&OVER) => Ok(()),
        Job::Save => store.locked(save(task, &store)).await.map(drop),
        Job::Fetch(attempt) => {
            attempt.check()?;
            // Boxed, so that each of the many jobs that wait is not as large as one that runs.
            store.locked(Box::pin(fetch(task, store.clone(), attempt.clone()))).await
        }
        Job::Discard if task.stored_url().is_none() => Ok(()),
        Job::Discard => store.locked(discard(task, &store)).await,
    }
}

async fn discard(task: &Task, store: &Store) -> Outcome {
    match store.read_record().await? {
        Stored::Present(stored) if Some(&stored.url) == task.stored_url().as_ref() => {
            store.remove_all().await
        }
        // Another downloader has taken the name since.
        _ => Ok(()),
    }
}

/// Makes the stored record say what the app wants, and returns it.
async fn save(task: &Task, store: &Store) -> Outcome<Record> {
    let mut record = Record { remote: Remote::default(), verified: false, ..task.record() };
    let stored = store.read_record().await?;
    let taken = |reason| Err(Failure::Final(failure::conflict(&record.name, reason)));
    match &stored {
        Stored::Newer => return taken("has a record from a later release of rill-fetch"),
        Stored::Present(stored)
            if stored.url != record.url && Some(&stored.url) != task.stored_url().as_ref() =>
        {
            return taken("has an unfinished download from another URL");
        }
        Stored::Present(stored) => record.remote = stored.remote.clone(),
        Stored::Absent => store.remove_part().await?,
    }
    if !matches!(&stored, Stored::Present(stored) if **stored == record) {
        store.write_record(&record).await?;
    }
    task.own_stored(&record);
    Ok(record)
}

async fn fetch(task: &Task, store: Store, attempt: Attempt) -> Outcome {
    let record = save(task, &store).await?;
    let offset = store.part_size().await?.unwrap_or_default();
    let mut part = PartialFile { task: task.clone(), attempt, store, record, offset };
    let outcome = transfer::complete(&mut part).await;
    // An address that gave nothing but a refusal should not come back after a restart.
    let refused = |error| part.offset == 0.0 && failure::has_status(error);
    if matches!(&outcome, Err(Failure::Corrupt(_)))
        || matches!(&outcome, Err(Failure::Final(error)) if refused(error))
    {
        part.store.remove_all().await?;
        part.offset = 0.0;
    }
    part.show_stored();
    outcome
}

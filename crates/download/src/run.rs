//! The jobs that touch a task's files. They run one at a time for each name, under the storage's lock.
//!
//! The order of the writes is what makes a kill at any point safe: a record comes before the bytes
//! that it describes, and says `verified` before the file moves.

use js_sys::{Array, Math, Promise, Uint8Array};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

use super::failure::{self, Failure, Outcome};
use super::record::{Record, Remote};
use super::store::{self, Store, Stored};
use super::sys::{self, Attempt, Task};
use super::task::{self, Phase};
use super::{queue, segment};

#[derive(Clone, Copy)]
pub enum Job {
    Save,
    Fetch,
    Discard,
}

/// A task while it runs.
pub struct Run {
    pub task: Task,
    pub attempt: Attempt,
    pub store: Store,
    pub record: Record,
    /// The size of the partial file.
    pub offset: f64,
    pub uses_ranges: bool,
    pub restarts: u32,
}

#[wasm_bindgen(js_name = runJob)]
pub async fn run_job(task: Task, job: u32, attempt: Option<Attempt>) -> Result<(), JsValue> {
    let discards = job == Job::Discard as u32;
    if attempt.as_ref().map_or(!discards && task.is(&[Phase::Cancelled, Phase::Done]), Attempt::stopped) {
        return Ok(());
    }
    let outcome = locked(&task, discards, attempt.clone()).await.map_err(Failure::into_error);
    let Some(attempt) = attempt else {
        // What could not be saved now is tried again, and reported, when the task runs.
        return if discards { outcome } else { Ok(()) };
    };
    match outcome {
        // A pause that came too late does not undo a finished file.
        Ok(()) => task.retire(Phase::Done, &JsValue::UNDEFINED, &JsValue::UNDEFINED),
        Err(error) if !attempt.stopped() => {
            task.settle(&error, &JsValue::UNDEFINED);
            task.enter(Phase::Failed);
        }
        _ => {}
    }
    queue::advance(&task.queue());
    Ok(())
}

async fn locked(task: &Task, discards: bool, attempt: Option<Attempt>) -> Outcome {
    let store = Store { storage: task.queue().storage(), name: task.name() };
    if discards && task.stored_url().is_none() {
        return Ok(());
    }
    let unlock = store::call(&store.storage, "lock", &[&task::key(&store.name)]).await?;
    if !unlock.is_function() {
        let name = String::from(&store.name);
        return Err(Failure::Final(failure::conflict(&name, "is being written by another downloader")));
    }
    let outcome = match attempt {
        Some(attempt) => fetch(task, store, attempt).await,
        None if discards => discard(task, &store).await,
        None => save(task, &store).await.map(drop),
    };
    if let Ok(unlocked) = sys::apply(unlock.unchecked_ref(), &JsValue::UNDEFINED, &Array::new()) {
        JsFuture::from(Promise::resolve(&unlocked)).await.ok();
    }
    outcome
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
    task.set_stored_url(&record.url);
    Ok(record)
}

async fn fetch(task: &Task, store: Store, attempt: Attempt) -> Outcome {
    let record = save(task, &store).await?;
    let offset = store.part_size().await?.unwrap_or_default();
    let mut run = Run { task: task.clone(), attempt, store, record, offset, uses_ranges: true, restarts: 0 };
    let outcome = run.complete().await;
    // An address that gave nothing but a refusal should not come back after a restart.
    let refused =
        |error| run.offset == 0.0 && sys::member(error, "status").is_ok_and(|status| status.is_some());
    if matches!(&outcome, Err(Failure::Spoiled(_)))
        || matches!(&outcome, Err(Failure::Final(error)) if refused(error))
    {
        run.store.remove_all().await?;
        run.offset = 0.0;
    }
    run.show_stored();
    outcome
}

impl Run {
    pub fn show_stored(&self) {
        self.task.set_loaded(self.offset);
        self.show_total();
    }

    pub fn show_total(&self) {
        self.task.set_total(self.record.remote.total.or(self.record.size));
        self.task.notify();
    }

    async fn complete(&mut self) -> Outcome {
        let mut budget = self.task.queue().budget(self.offset).map_err(Failure::Final)?;
        // An empty partial file proves nothing, so the server is asked even about an empty file.
        while self.offset == 0.0 || self.record.remote.total.is_none_or(|total| self.offset < total) {
            self.show_stored();
            let outcome = segment::fetch_next(self).await;
            self.attempt.release();
            match outcome {
                Ok(segment::Progress::More) => {}
                Ok(segment::Progress::Whole) => break,
                Err(Failure::Passing(error, wait)) if !self.attempt.stopped() => {
                    let Some(delay) = budget.after_failure(self.offset, wait, Math::random()) else {
                        return Err(Failure::Passing(error, None));
                    };
                    self.show_stored();
                    JsFuture::from(self.attempt.sleep(delay)).await.map_err(Failure::Final)?;
                }
                Err(failure) => return Err(failure),
            }
        }
        self.finish().await
    }

    pub fn check_size(&self, size: f64) -> Outcome {
        match self.record.size.filter(|expected| *expected != size) {
            Some(expected) => Err(wrong_size(size, expected)),
            None => Ok(()),
        }
    }

    async fn finish(&mut self) -> Outcome {
        // An empty file has had nothing appended, and must exist to be moved.
        if self.offset == 0.0 {
            self.store.append(&Uint8Array::new_with_length(0)).await?;
        }
        let size = self.store.part_size().await?.unwrap_or_default();
        let total = self.record.remote.total.unwrap_or(self.offset);
        if size != total {
            return Err(wrong_size(size, total));
        }
        self.check_size(size)?;
        if let Some(expected) = &self.record.sha256 {
            let actual = self.store.sha256(size, &self.attempt).await?;
            if !actual.eq_ignore_ascii_case(expected) {
                let message = ["The file's sha256 is ", &actual, ", not ", expected];
                return Err(Failure::Spoiled(failure::error("sha256", &message)));
            }
        }
        self.record.remote.total = Some(size);
        self.record.verified = true;
        self.store.write_record(&self.record).await?;
        if self.attempt.stopped() {
            return Err(Failure::Final(JsValue::UNDEFINED));
        }
        self.task.set_publishing(true);
        self.store.publish().await.inspect_err(|_| self.task.set_publishing(false))?;
        // The file is in place. A record that stays is cleared at the next start.
        self.store.remove_record().await.ok();
        Ok(())
    }
}

pub fn wrong_size(size: f64, expected: f64) -> Failure {
    Failure::Spoiled(failure::error(
        "size",
        &["The file's size is ", &sys::spell(size), " bytes, not ", &sys::spell(expected)],
    ))
}

//! What the app can do with a downloader and its tasks.

use js_sys::{Array, Promise};
use wasm_bindgen::prelude::*;

use super::failure::{self, with};
use super::job::Job;
use super::options::{self, DownloadOptions, check_name};
use super::queue::{advance, schedule};
use super::record::{Record, VERSION};
use super::store::composed;
use super::sys::{Queue, View, member};
use super::task::{ACTIVE, OVER, State, Task};

const DEFAULT_SEGMENT_SIZE: f64 = 4.0 * 1024.0 * 1024.0;

/// The views of the unfinished tasks.
#[wasm_bindgen]
pub fn list(queue: &Queue) -> Array {
    Task::all(queue).map(|task| task.view()).collect()
}

#[wasm_bindgen]
pub fn add(queue: &Queue, url: &JsValue, options: &JsValue) -> Result<View, JsValue> {
    let DownloadOptions { size, sha256, segment_size } = DownloadOptions::among(options)?;
    let mut record = Record {
        version: VERSION,
        name: check_name(&member(options, "name")?.unwrap_or_default())?,
        url: options::url(queue, url)?,
        size,
        sha256,
        segment_size: segment_size.unwrap_or(DEFAULT_SEGMENT_SIZE),
        ..Record::default()
    };
    let headers = options::headers(queue, options)?;

    let task = match Task::find(queue, &record.name).map(|task| (task.record(), task)) {
        // Asking again for the same thing is how an app goes on after a restart.
        Some((old, task)) if old.url == record.url && composed(&old.name) == composed(&record.name) => {
            record.name = old.name;
            // A failed task's size or hash may be just what was wrong.
            if !task.is(&[State::Failed]) {
                record.size = record.size.or(old.size);
                record.sha256 = record.sha256.or(old.sha256);
            }
            record.segment_size = segment_size.unwrap_or(old.segment_size);
            task
        }
        Some((_, task)) if !task.is(&[State::Failed]) => {
            let reason =
                "is being downloaded from another URL. Cancel that task, or call its resume({ url })";
            return Err(failure::conflict(&record.name, reason));
        }
        failed => {
            options::check_new_name(queue, &record.name)?;
            failed.inspect(|(_, task)| drop(cancel(task)));
            Task::create(queue, &record, 0.0)
        }
    };
    proceed(&task, record, headers);
    Ok(task.view())
}

#[wasm_bindgen]
pub fn resume(task: &Task, options: &JsValue) -> Result<(), JsValue> {
    let (queue, mut record) = (task.queue(), task.record());
    if let Some(url) = member(options, "url")? {
        record.url = options::url(&queue, &url)?;
    }
    let headers = options::headers(&queue, options)?;
    if !task.is(&OVER) {
        proceed(task, record, headers);
    }
    Ok(())
}

fn proceed(task: &Task, record: Record, headers: Option<JsValue>) {
    let changed = task.want(record, headers);
    if task.is(&[State::Failed]) {
        task.renew();
    }
    // A running task starts its next request afresh, so that it is checked against what is now wanted.
    if changed || task.is(&[State::Paused, State::Failed]) {
        task.enter(State::Queued);
        // A task that has to wait its turn must survive a restart too.
        drop(schedule(task, Job::Save));
    }
    advance(&task.queue());
}

#[wasm_bindgen]
pub fn pause(task: &Task) {
    if task.is(&ACTIVE) {
        task.enter(State::Paused);
        advance(&task.queue());
    }
}

/// The promise resolves once the task's files are gone.
#[wasm_bindgen]
pub fn cancel(task: &Task) -> Promise {
    if task.is(&OVER) || task.publishing() {
        return Promise::resolve(&JsValue::UNDEFINED);
    }
    let removed = schedule(task, Job::Discard);
    let error =
        with(failure::error("cancelled", &["The download was cancelled"]), "name", &"AbortError".into());
    task.retire(State::Cancelled, &error, Some(&removed));
    advance(&task.queue());
    removed
}

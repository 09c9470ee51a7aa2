//! The methods of a downloader and of its tasks. `js/entries/download/index.ts` and `js/download/view.ts`
//! pass the app's calls on to these.

use js_sys::{Array, Promise};
use wasm_bindgen::prelude::*;

use super::failure;
use super::job::Job;
use super::options::{self, DEFAULT_SEGMENT_SIZE, DownloadOptions, check_name};
use super::queue::{advance, schedule};
use super::record::{Record, VERSION};
use super::store::composed;
use super::sys::{Options, Queue, View, member};
use super::task::{ACTIVE, OVER, State, Task};

#[wasm_bindgen]
pub fn add(queue: &Queue, url: &JsValue, options: &Options) -> Result<View, JsValue> {
    let DownloadOptions { size, sha256, segment_size } = DownloadOptions::read(options)?;
    let mut record = Record {
        version: VERSION,
        name: check_name(&options.name())?,
        url: options::url(queue, url)?,
        size,
        sha256,
        segment_size: segment_size.unwrap_or(DEFAULT_SEGMENT_SIZE),
        ..Record::default()
    };
    let headers = options::headers(queue, options)?;
    let task = match Task::find(queue, &record.name) {
        Some(task) if is_same_download(&task, &record) => {
            let old = task.record();
            record.name = old.name;
            // After a failure the old size and hash are forgotten, since they may be what was wrong.
            if !task.is(&[State::Failed]) {
                record.size = record.size.or(old.size);
                record.sha256 = record.sha256.or(old.sha256);
            }
            record.segment_size = segment_size.unwrap_or(old.segment_size);
            task
        }
        Some(task) if !task.is(&[State::Failed]) => {
            let reason =
                "is being downloaded from another URL. Cancel that task, or call its resume({ url })";
            return Err(failure::conflict(&record.name, reason));
        }
        failed => {
            options::check_new_name(queue, &record.name)?;
            failed.inspect(|task| drop(cancel(task)));
            Task::create(queue, &record, 0.0)
        }
    };
    enqueue(&task, record, headers);
    Ok(task.view())
}

/// Adding the same URL and name again is one way to resume a download after a restart.
fn is_same_download(task: &Task, record: &Record) -> bool {
    let old = task.record();
    old.url == record.url && composed(&old.name) == composed(&record.name)
}

/// The views of the unfinished tasks, oldest first.
#[wasm_bindgen]
pub fn list(queue: &Queue) -> Array {
    Array::from(&queue.tasks().values()).iter().map(|task| task.unchecked_into::<Task>().view()).collect()
}

#[wasm_bindgen]
pub fn resume(task: &Task, options: &JsValue) -> Result<(), JsValue> {
    let (queue, mut record) = (task.queue(), task.record());
    if let Some(url) = member(options, "url")? {
        record.url = options::url(&queue, &url)?;
    }
    let headers = options::headers(&queue, options)?;
    if !task.is(&OVER) {
        enqueue(task, record, headers);
    }
    Ok(())
}

fn enqueue(task: &Task, record: Record, headers: Option<JsValue>) {
    let changed = task.update(record, headers);
    if task.is(&[State::Failed]) {
        task.clear_error();
    }
    // A running task whose options have changed is restarted, so that its next request uses them.
    if changed || task.is(&[State::Paused, State::Failed]) {
        task.enter(State::Queued);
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

/// The promise resolves once the task's files are deleted, and rejects if they cannot be.
#[wasm_bindgen]
pub fn cancel(task: &Task) -> Promise {
    if task.is(&[State::Done]) || task.publishing() {
        return Promise::resolve(&JsValue::UNDEFINED);
    }
    if !task.is(&[State::Cancelled]) {
        task.cancel(&failure::cancelled(), &schedule(task, Job::Discard));
        advance(&task.queue());
    }
    task.removal()
}

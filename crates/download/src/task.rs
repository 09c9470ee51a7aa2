//! What the app can do with a task.

use js_sys::{Array, JsString, Promise, RegExp};
use wasm_bindgen::prelude::*;

use super::failure::{self, type_error, with};
use super::record::{Record, VERSION, may_store};
use super::run::Job;
use super::sys::{Attempt, Queue, Task, member};
use super::{format, name, queue};

const DEFAULT_SEGMENT_SIZE: f64 = 4.0 * 1024.0 * 1024.0;

/// In the order of `STATES` in `js/download/task.ts`.
#[derive(Clone, Copy, PartialEq)]
pub enum Phase {
    Paused,
    Queued,
    /// For a network that the downloader may use.
    Waiting,
    Running,
    Failed,
    Done,
    Cancelled,
}

/// Names that one file system or another takes for the same file have the same key.
pub fn key(name: &JsString) -> JsString {
    name.normalize("NFC").to_lower_case()
}

#[wasm_bindgen(js_name = checkName)]
pub fn check_name(value: &JsValue) -> Result<String, JsValue> {
    if !value.is_string()
        || value.unchecked_ref::<JsString>().search(&RegExp::new(r"[\ud800-\udfff]", "u")) >= 0
    {
        return Err(type_error(&[
            "A download needs a name that is well-formed text, such as { name: \"talk.mp4\" }",
        ]));
    }
    let name = value.as_string().unwrap_or_default();
    name::fault(&name)
        .map_or(Ok(()), |fault| Err(type_error(&["\"", &name, "\" cannot name a download: ", fault])))?;
    Ok(name)
}

/// An optional whole number of at least `least`.
pub fn count(value: Option<JsValue>, name: &str, least: u8) -> Result<Option<f64>, JsValue> {
    let Some(value) = value.filter(|value| !value.is_undefined()) else { return Ok(None) };
    match value.as_f64().filter(|number| *number >= least.into() && number.floor() == *number) {
        None => Err(type_error(&[
            name,
            " must be a whole number, ",
            &super::sys::spell(least.into()),
            " or more",
        ])),
        number => Ok(number),
    }
}

fn convert_url(queue: &Queue, url: &JsValue) -> Result<String, JsValue> {
    let url = String::from(queue.resolve_url(url)?);
    if !RegExp::new("^https?://[^/?#@]+([/?#]|$)", "i").test(&url) {
        return Err(type_error(&[
            "A download needs an http or https URL with no user name or password in it",
        ]));
    }
    Ok(url)
}

fn storable(headers: &Array) -> Vec<(String, String)> {
    let mut pairs = format::pairs_from_js(headers).unwrap_or_default();
    pairs.retain(|(name, _)| may_store(name));
    pairs
}

impl Task {
    pub fn is(&self, phases: &[Phase]) -> bool {
        phases.iter().any(|phase| *phase as u32 == self.phase())
    }

    /// Stops whatever it was doing, and tells the subscribers.
    pub fn enter(&self, phase: Phase) {
        if self.is(&[phase]) {
            return;
        }
        self.set_phase(phase as u32);
        self.notify();
        if let Some(attempt) = self.attempt() {
            self.set_attempt(None);
            attempt.stop();
        }
    }

    pub fn record(&self) -> Record {
        format::from_js(&self.wanted()).unwrap_or_default()
    }

    pub fn schedule(&self, job: Job, attempt: Option<&Attempt>) -> Promise {
        self.queue().schedule(&key(&self.name()), self, job as u32, attempt)
    }

    /// Takes the task off the list, and settles `done` once `after` has.
    pub fn retire(&self, phase: Phase, error: &JsValue, after: &JsValue) {
        self.queue().tasks().delete(&key(&self.name()));
        self.settle(error, after);
        self.enter(phase);
    }
}

pub fn create(queue: &Queue, record: &Record) -> Task {
    let task = queue.new_task(&record.name);
    task.set_headers(&format::pairs_to_js(&record.headers));
    task.set_wanted(&format::to_js(record));
    task.set_total(record.remote.total.or(record.size));
    queue.tasks().set(&key(&task.name()), &task);
    task
}

#[wasm_bindgen]
pub fn add(queue: &Queue, url: &JsValue, options: &JsValue) -> Result<Task, JsValue> {
    let sha256 =
        member(options, "sha256")?.map(|hash| hash.as_string().unwrap_or_default().to_ascii_lowercase());
    if sha256
        .as_ref()
        .is_some_and(|hash| hash.len() != 64 || !hash.bytes().all(|byte| byte.is_ascii_hexdigit()))
    {
        return Err(type_error(&["sha256 must be 64 hexadecimal digits"]));
    }
    let segment_size = count(member(options, "segmentSize")?, "segmentSize", 1)?;
    let mut record = Record {
        version: VERSION,
        name: check_name(&member(options, "name")?.unwrap_or_default())?,
        url: convert_url(queue, url)?,
        size: count(member(options, "size")?, "size", 0)?,
        sha256,
        segment_size: segment_size.unwrap_or(DEFAULT_SEGMENT_SIZE),
        ..Record::default()
    };
    let headers = member(options, "headers")?.map(|headers| queue.convert_headers(&headers)).transpose()?;

    let existing = Some(queue.tasks().get(&key(&record.name.as_str().into()))).filter(JsValue::is_object);
    let task =
        match existing.map(|task| (task.unchecked_ref::<Task>().record(), task.unchecked_into::<Task>())) {
            // Asking again for the same thing is how an app goes on after a restart.
            Some((old, task)) if old.url == record.url && old.name == record.name => {
                // A failed task's size or hash may be just what was wrong.
                if !task.is(&[Phase::Failed]) {
                    record.size = record.size.or(old.size);
                    record.sha256 = record.sha256.or(old.sha256);
                }
                record.segment_size = segment_size.unwrap_or(old.segment_size);
                task
            }
            Some((_, task)) if !task.is(&[Phase::Failed]) => {
                let reason =
                    "is being downloaded from another URL. Cancel that task, or call its resume({ url })";
                return Err(failure::conflict(&record.name, reason));
            }
            failed => {
                failed.inspect(|(_, task)| drop(cancel(task)));
                create(queue, &record)
            }
        };
    proceed(&task, record, headers);
    Ok(task)
}

#[wasm_bindgen]
pub fn resume(task: &Task, options: &JsValue) -> Result<(), JsValue> {
    let (queue, mut record) = (task.queue(), task.record());
    if let Some(url) = member(options, "url")? {
        record.url = convert_url(&queue, &url)?;
    }
    let headers = member(options, "headers")?.map(|headers| queue.convert_headers(&headers)).transpose()?;
    if !task.is(&[Phase::Done, Phase::Cancelled]) {
        proceed(task, record, headers);
    }
    Ok(())
}

fn proceed(task: &Task, mut record: Record, headers: Option<Array>) {
    headers.inspect(|headers| task.set_headers(headers));
    record.headers = storable(&task.headers());
    let changed = record != task.record();
    task.set_wanted(&format::to_js(&record));
    if task.is(&[Phase::Failed]) {
        task.renew();
    }
    // A running task starts its next request afresh, so that it is checked against what is now wanted.
    if changed || task.is(&[Phase::Paused, Phase::Failed]) {
        task.enter(Phase::Queued);
        // A task that has to wait its turn must survive a restart too.
        drop(task.schedule(Job::Save, None));
    }
    queue::advance(&task.queue());
}

#[wasm_bindgen]
pub fn pause(task: &Task) {
    if task.is(&[Phase::Queued, Phase::Waiting, Phase::Running]) {
        task.enter(Phase::Paused);
        queue::advance(&task.queue());
    }
}

/// The promise resolves once the task's files are gone.
#[wasm_bindgen]
pub fn cancel(task: &Task) -> Promise {
    if task.is(&[Phase::Done, Phase::Cancelled]) || task.publishing().is_truthy() {
        return Promise::resolve(&JsValue::UNDEFINED);
    }
    let removed = task.schedule(Job::Discard, None);
    let error =
        with(failure::error("cancelled", &["The download was cancelled"]), "name", &"AbortError".into());
    task.retire(Phase::Cancelled, &error, &removed);
    queue::advance(&task.queue());
    removed
}

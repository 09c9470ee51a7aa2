//! A task's state, for every layer above. Only this module changes it, and it copies each change to the
//! `View` that the app sees.
//!
//! The fields live on a plain JavaScript object and not in linear memory. An app never frees a task, and
//! older Hermes has no `FinalizationRegistry`, so the garbage collector must be able to free all of it.

use js_sys::{Function, JsString, Object, Promise};
use rill_retry::Attempt;
use wasm_bindgen::prelude::*;

use super::active_tasks::{self, ListKey};
use super::record::{Record, is_public_header};
use super::record_js;
use super::store::key;
use super::sys::{Deferred, Queue, View};

#[derive(Clone, Copy, PartialEq)]
pub enum State {
    Paused,
    /// Waiting for a free slot.
    Queued,
    /// Waiting for a network that the downloader may use.
    Waiting,
    Running,
    Failed,
    Done,
    Cancelled,
}

impl State {
    /// `DownloadState` in `js/download/types.ts`.
    fn name(self) -> &'static str {
        match self {
            State::Paused => "paused",
            State::Queued => "queued",
            State::Waiting => "waiting",
            State::Running => "running",
            State::Failed => "failed",
            State::Done => "done",
            State::Cancelled => "cancelled",
        }
    }
}

pub const ACTIVE: [State; 3] = [State::Queued, State::Waiting, State::Running];
pub const OVER: [State; 2] = [State::Done, State::Cancelled];

/// Declares the fields of `Task`, each with a getter and a private setter.
macro_rules! fields {
    ($($(#[$doc:meta])* $visibility:vis $get:ident, $set:ident: $owned:ty as $given:ty;)*) => {
        #[wasm_bindgen]
        extern "C" {
            #[derive(Clone)]
            #[wasm_bindgen(extends = Object)]
            pub type Task;
            $(
                $(#[$doc])*
                #[wasm_bindgen(method, getter)]
                $visibility fn $get(this: &Task) -> $owned;
                #[wasm_bindgen(method, setter)]
                fn $set(this: &Task, value: $given);
            )*
        }
    };
}

fields! {
    pub queue, set_queue: Queue as &Queue;
    pub name, set_name: JsString as &JsString;
    pub key, set_key: JsString as &JsString;
    /// Older tasks have lower numbers.
    pub number, set_number: u32 as u32;
    pub view, set_view: View as &View;
    /// A `State`.
    state, set_state: usize as usize;
    loaded, set_loaded: f64 as f64;
    /// What the app asked for, as a `Record`.
    requested, set_requested: JsValue as &JsValue;
    /// The app's headers as pairs. They include credentials, so they are kept in memory only.
    headers, set_headers: JsValue as &JsValue;
    /// The URL in the stored record, once this task has read or written one.
    pub stored_url, set_stored_url: Option<String> as &str;
    /// Stops the running attempt. It must be called exactly once, which also frees it.
    stop, set_stop: Option<Function> as Option<&Function>;
    /// The file is being moved into place, which cannot be undone.
    pub publishing, set_publishing: bool as bool;
    /// What `cancel()` returns. It is set when the task is cancelled.
    pub removal, set_removal: Promise as &Promise;
    done, set_done: Deferred as &Deferred;
}

impl Task {
    /// Creates a paused task, and adds it to the downloader's list.
    pub fn create(queue: &Queue, record: &Record, loaded: f64) -> Task {
        let task: Task = Object::new().unchecked_into();
        task.set_queue(queue);
        task.set_name(&record.name.as_str().into());
        task.set_key(&key(&record.name));
        task.set_number(active_tasks::next_number());
        // A view starts out as paused too.
        task.set_view(&queue.new_view(&task, &task.name()));
        task.set_state(State::Paused as usize);
        task.set_publishing(false);
        task.set_headers(&record_js::write_headers(&record.headers));
        task.set_record(record);
        task.show_stored(loaded, record);
        task.clear_error();
        queue.tasks().set(&task.key(), &task);
        task
    }

    /// The unfinished task that writes to the file `name`.
    pub fn find(queue: &Queue, name: &str) -> Option<Task> {
        Some(queue.tasks().get(&key(name))).filter(JsValue::is_object).map(JsCast::unchecked_into)
    }

    /// The oldest task in `state`, which must be one of `ACTIVE`.
    pub fn first(queue: &Queue, state: State) -> Option<Task> {
        active_tasks::first((queue.id(), state as usize)).map(JsCast::unchecked_into)
    }

    /// How many tasks are in `state`, which must be one of `ACTIVE`.
    pub fn count(queue: &Queue, state: State) -> usize {
        active_tasks::count((queue.id(), state as usize))
    }

    /// What the app asked for.
    pub fn record(&self) -> Record {
        record_js::read(&self.requested()).unwrap_or_default()
    }

    fn set_record(&self, record: &Record) {
        self.set_requested(&record_js::write(record));
        self.view().show_url(&record.url);
    }

    /// The app's headers whose names, in lower case, pass `filter`.
    pub fn headers_where(&self, filter: &dyn Fn(&str) -> bool) -> Vec<(String, String)> {
        let mut headers = Vec::new();
        for (mut name, value) in record_js::read_headers(&self.headers()).unwrap_or_default() {
            name.make_ascii_lowercase();
            if filter(&name) {
                headers.push((name, value));
            }
        }
        headers
    }

    /// Applies new options from `add` or `resume`. Returns whether the record has changed.
    pub fn update(&self, mut record: Record, headers: Option<JsValue>) -> bool {
        headers.inspect(|headers| self.set_headers(headers));
        record.headers = self.headers_where(&is_public_header);
        let changed = record != self.record();
        if changed {
            self.set_record(&record);
        }
        changed
    }

    /// Notes that the storage holds `record` for this task.
    pub fn mark_stored(&self, record: &Record) {
        self.set_stored_url(&record.url);
    }

    pub fn mark_publishing(&self, publishing: bool) {
        self.set_publishing(publishing);
    }

    /// Whether the task is in one of `states`.
    pub fn is(&self, states: &[State]) -> bool {
        let own = self.state();
        states.iter().any(|state| *state as usize == own)
    }

    /// Changes the state. If the task was running, this stops its attempt.
    pub fn enter(&self, state: State) {
        if self.is(&[state]) {
            return;
        }
        if self.is(&ACTIVE) {
            active_tasks::remove(self.list_key(), self.number());
        }
        self.set_state(state as usize);
        if self.is(&ACTIVE) {
            active_tasks::insert(self.list_key(), self.number(), self);
        }
        self.view().show_state(state.name());
        if let Some(stop) = self.stop() {
            self.set_stop(None);
            stop.call0(&JsValue::UNDEFINED).ok();
        }
    }

    fn list_key(&self) -> ListKey {
        (self.queue().id(), self.state())
    }

    /// Enters `Running`. The attempt is stopped as soon as the task leaves that state.
    pub fn start(&self) -> Attempt {
        self.enter(State::Running);
        let attempt = Attempt::default();
        let running = attempt.clone();
        self.set_stop(Some(Closure::once_into_js(move || running.stop()).unchecked_ref()));
        attempt
    }

    pub fn finish(&self) {
        self.queue().tasks().delete(&self.key());
        self.end(State::Done, &JsValue::UNDEFINED, None);
    }

    pub fn fail(&self, error: &JsValue) {
        self.end(State::Failed, error, None);
    }

    /// Frees the name at once. `done` rejects once `removal` has deleted the task's files.
    pub fn cancel(&self, error: &JsValue, removal: &Promise) {
        self.set_removal(removal);
        self.queue().tasks().delete(&self.key());
        self.end(State::Cancelled, error, Some(removal));
    }

    /// The files of a cancelled task could not be deleted, so it is listed again as failed. That is not
    /// possible if a new task has taken its name.
    pub fn undo_cancel(&self, error: &JsValue) {
        let tasks = self.queue().tasks();
        if tasks.get(&self.key()).is_undefined() {
            tasks.set(&self.key(), self);
            self.fail(error);
        }
    }

    fn end(&self, state: State, error: &JsValue, after: Option<&Promise>) {
        self.view().show_error(error);
        self.done().settle(error, &self.name(), self.loaded(), after);
        self.enter(state);
    }

    /// Forgets a failure, and gives the app a new `done`.
    pub fn clear_error(&self) {
        self.set_done(&self.view().renew_done());
        self.view().show_error(&JsValue::UNDEFINED);
    }

    /// Shows the size of the partial file as the progress, even if that is less than was shown before.
    pub fn show_stored(&self, size: f64, record: &Record) {
        self.set_loaded(size);
        self.view().show_loaded(size);
        self.show_total(record);
    }

    pub fn show_total(&self, record: &Record) {
        self.view().show_total(record.remote.total.or(record.size));
    }

    /// Shows that the file has arrived up to the offset `loaded`, whether or not it is stored yet.
    pub fn show_received(&self, loaded: f64) {
        if loaded > self.loaded() {
            self.set_loaded(loaded);
            self.view().show_loaded(loaded);
        }
    }
}

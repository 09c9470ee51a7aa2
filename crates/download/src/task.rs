//! A task's state. This module is its one owner: nothing else, in Rust or in JavaScript, reads or
//! writes its fields. The app sees a `View`, which is shown each change.
//!
//! The fields are on a plain object and not in linear memory. Nobody frees a task, and older Hermes
//! has no `FinalizationRegistry`, so one that the app drops must be ordinary garbage.

use js_sys::{Array, Function, JsString, Object, Promise};
use rill_retry::Attempt;
use serde_wasm_bindgen::{from_value, to_value};
use wasm_bindgen::prelude::*;

use super::active_tasks::{self, Place};
use super::record::{Record, may_store};
use super::store::key;
use super::sys::{Deferred, Queue, View};

#[derive(Clone, Copy, PartialEq)]
pub enum State {
    Paused,
    Queued,
    /// For a network that the downloader may use.
    Waiting,
    Running,
    Failed,
    Done,
    Cancelled,
}

/// `DownloadState` in `js/download/types.ts`, in the order of `State`.
const STATES: [&str; 7] = ["paused", "queued", "waiting", "running", "failed", "done", "cancelled"];

pub const ACTIVE: [State; 3] = [State::Queued, State::Waiting, State::Running];
pub const OVER: [State; 2] = [State::Done, State::Cancelled];

/// Declares the fields of `Task`, each with a getter and a setter.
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
    /// Older tasks have lower ones.
    pub number, set_number: u32 as u32;
    pub view, set_view: View as &View;
    state, set_state: usize as usize;
    loaded, set_loaded: f64 as f64;
    /// What the app asked for, as a `Record`.
    wanted, set_wanted: JsValue as &JsValue;
    /// All the headers, credentials too. They stay in memory.
    pairs, set_pairs: JsValue as &JsValue;
    /// The URL in the stored record that this task owns.
    pub stored_url, set_stored_url: Option<String> as &str;
    /// Stops the attempt that is running. It must be called once, which frees it.
    stopper, set_stopper: Option<Function> as Option<&Function>;
    /// The file is being moved into place, which nothing can undo.
    pub publishing, set_publishing: bool as bool;
    ending, set_ending: Deferred as &Deferred;
}

impl Task {
    /// A paused task, on the queue's list.
    pub fn create(queue: &Queue, record: &Record, loaded: f64) -> Task {
        let task: Task = Object::new().unchecked_into();
        task.set_queue(queue);
        task.set_name(&record.name.as_str().into());
        task.set_key(&key(&record.name));
        task.set_number(active_tasks::next_number());
        task.set_view(&queue.new_view(&task, &task.name()));
        task.set_state(State::Paused as usize);
        task.set_publishing(false);
        task.set_pairs(&to_value(&record.headers).unwrap_or_default());
        task.set_wanted(&to_value(record).unwrap_or_default());
        task.view().show_url(&record.url);
        task.show_state();
        task.show_stored(loaded, record);
        task.renew();
        queue.tasks().set(&task.key(), &task);
        task
    }

    pub fn find(queue: &Queue, name: &str) -> Option<Task> {
        Some(queue.tasks().get(&key(name))).filter(JsValue::is_object).map(JsCast::unchecked_into)
    }

    /// The unfinished tasks, oldest first.
    pub fn all(queue: &Queue) -> impl Iterator<Item = Task> {
        let tasks = Array::from(&queue.tasks().values());
        (0..tasks.length()).map(move |index| tasks.get(index).unchecked_into())
    }

    /// The oldest task in one of the `ACTIVE` states.
    pub fn first(queue: &Queue, state: State) -> Option<Task> {
        active_tasks::first(queue.id(), state as usize).map(JsCast::unchecked_into)
    }

    /// How many tasks are in one of the `ACTIVE` states.
    pub fn count(queue: &Queue, state: State) -> usize {
        active_tasks::count(queue.id(), state as usize)
    }

    pub fn record(&self) -> Record {
        from_value(self.wanted()).unwrap_or_default()
    }

    pub fn headers(&self) -> Vec<(String, String)> {
        from_value(self.pairs()).unwrap_or_default()
    }

    /// Takes what the app now asks for, and tells whether that is news.
    pub fn want(&self, mut record: Record, headers: Option<JsValue>) -> bool {
        headers.inspect(|headers| self.set_pairs(headers));
        record.headers = self.headers();
        record.headers.retain(|(name, _)| may_store(name));
        let changed = record != self.record();
        if changed {
            self.set_wanted(&to_value(&record).unwrap_or_default());
            self.view().show_url(&record.url);
        }
        changed
    }

    pub fn own_stored(&self, record: &Record) {
        self.set_stored_url(&record.url);
    }

    pub fn is(&self, states: &[State]) -> bool {
        let own = self.state();
        states.iter().any(|state| *state as usize == own)
    }

    /// Stops whatever it was doing.
    pub fn enter(&self, state: State) {
        if self.is(&[state]) {
            return;
        }
        if self.is(&ACTIVE) {
            active_tasks::leave(self.place());
        }
        self.set_state(state as usize);
        if self.is(&ACTIVE) {
            active_tasks::join(self.place(), self);
        }
        self.show_state();
        if let Some(stopper) = self.stopper() {
            self.set_stopper(None);
            stopper.call0(&JsValue::UNDEFINED).ok();
        }
    }

    fn place(&self) -> Place {
        Place { queue: self.queue().id(), state: self.state(), number: self.number() }
    }

    /// The attempt is stopped as soon as the task leaves `Running`.
    pub fn start(&self) -> Attempt {
        self.enter(State::Running);
        let attempt = Attempt::default();
        let held = attempt.clone();
        self.set_stopper(Some(Closure::once_into_js(move || held.stop()).unchecked_ref()));
        attempt
    }

    pub fn mark_publishing(&self, publishing: bool) {
        self.set_publishing(publishing);
    }

    pub fn fail(&self, error: &JsValue) {
        self.settle(error, None);
        self.enter(State::Failed);
    }

    /// Takes the task off the list, and settles `done` once `after` has. `undefined` is no error.
    pub fn retire(&self, state: State, error: &JsValue, after: Option<&Promise>) {
        self.queue().tasks().delete(&self.key());
        self.settle(error, after);
        self.enter(state);
    }

    /// Forgets a failure, and makes a new `done`.
    pub fn renew(&self) {
        self.set_ending(&self.view().renew_done());
        self.view().show_error(&JsValue::UNDEFINED);
    }

    fn settle(&self, error: &JsValue, after: Option<&Promise>) {
        self.view().show_error(error);
        self.ending().settle(error, &self.name(), self.loaded(), after);
    }

    fn show_state(&self) {
        self.view().show_state(STATES.get(self.state()).unwrap_or(&""));
    }

    /// The partial file has `size` bytes, which may be fewer than were shown.
    pub fn show_stored(&self, size: f64, record: &Record) {
        self.set_loaded(size);
        self.view().show_loaded(size);
        self.show_total(record);
    }

    pub fn show_total(&self, record: &Record) {
        self.view().show_total(record.remote.total.or(record.size));
    }

    /// So many bytes of the file have come, stored or not.
    pub fn show_arrived(&self, loaded: f64) {
        if loaded > self.loaded() {
            self.set_loaded(loaded);
            self.view().show_loaded(loaded);
        }
    }
}

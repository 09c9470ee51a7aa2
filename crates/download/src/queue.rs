//! Which tasks run: so many at a time, oldest first, on a network that the app allows.

use futures::channel::oneshot;
use js_sys::Promise;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::{JsFuture, future_to_promise};

use super::failure::Failure;
use super::job::{self, Job};
use super::options::Settings;
use super::sys::Queue;
use super::task::{ACTIVE, State, Task};

/// How many records are saved at once. Thousands would use up a process's open files.
const SAVING_LANES: u32 = 8;

/// Called after every change to a task or to the network.
#[wasm_bindgen]
pub fn advance(queue: &Queue) {
    let network = queue.network();
    network.watch(ACTIVE.iter().any(|state| Task::count(queue, *state) > 0));
    let Some(online) = network.online() else { return };
    let shift = |from, to| {
        while let Some(task) = Task::first(queue, from) {
            task.enter(to);
        }
    };
    if !online || (queue.wifi_only() && !network.is_unmetered()) {
        shift(State::Running, State::Waiting);
        return shift(State::Queued, State::Waiting);
    }
    shift(State::Waiting, State::Queued);
    let most = Settings::of(queue).unwrap_or_default().concurrency();
    while Task::count(queue, State::Running) < most
        && let Some(task) = Task::first(queue, State::Queued)
    {
        drop(schedule(&task, Job::Fetch(task.start())));
    }
}

/// Runs `job` once every earlier one for the same name has ended. Only a `Discard` can reject.
pub fn schedule(task: &Task, job: Job) -> Promise {
    let (task, jobs) = (task.clone(), task.queue().jobs());
    let mut keys = vec![JsValue::from(task.key())];
    if matches!(job, Job::Save) {
        keys.push((task.number() % SAVING_LANES).into());
    }
    let earlier: Vec<JsValue> = keys.iter().map(|key| jobs.get(key)).filter(JsValue::is_object).collect();
    let (tell_own, own) = oneshot::channel::<Promise>();
    let held_keys = keys.clone();
    let promise = future_to_promise(async move {
        for job in earlier {
            JsFuture::from(job.unchecked_into::<Promise>()).await.ok();
        }
        let outcome = Box::pin(run(&task, job)).await;
        let (jobs, own) = (task.queue().jobs(), own.await.map(JsValue::from).unwrap_or_default());
        for key in held_keys.iter().filter(|key| jobs.get(key) == own) {
            jobs.delete(key);
        }
        outcome.map(|()| JsValue::UNDEFINED)
    });
    for key in &keys {
        jobs.set(key, &promise);
    }
    tell_own.send(promise.clone()).ok();
    promise
}

async fn run(task: &Task, job: Job) -> Result<(), JsValue> {
    let outcome = job::perform(task, &job).await.map_err(Failure::into_error);
    let attempt = match job {
        Job::Fetch(attempt) => attempt,
        Job::Discard => return outcome,
        // What could not be saved now is tried again, and reported, when the task runs.
        Job::Save => return Ok(()),
    };
    match outcome {
        // A pause that came too late does not undo a finished file.
        Ok(()) => task.retire(State::Done, &JsValue::UNDEFINED, None),
        Err(error) if !attempt.is_stopped() => task.fail(&error),
        Err(_) => {}
    }
    advance(&task.queue());
    Ok(())
}

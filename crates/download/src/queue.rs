//! Decides which tasks run: `concurrency` of them at a time, oldest first, on a network that the app
//! allows. `commands` calls this after each change to a task, and the shim after each change of network.

use std::cell::OnceCell;
use std::rc::Rc;

use futures::FutureExt;
use js_sys::Promise;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::{JsFuture, future_to_promise};

use super::failure::Failure;
use super::job::{self, Job};
use super::options::Settings;
use super::sys::Queue;
use super::task::{ACTIVE, State, Task};

/// How many records are saved at once. Saving thousands at once would use up the process's open files.
const CONCURRENT_SAVES: u32 = 8;

/// Starts and stops tasks to suit the network and the free slots.
#[wasm_bindgen]
pub fn advance(queue: &Queue) {
    let network = queue.network();
    network.watch(ACTIVE.iter().any(|state| Task::count(queue, *state) > 0));
    let Some(online) = network.online() else { return };
    let move_all = |from, to| {
        while let Some(task) = Task::first(queue, from) {
            task.enter(to);
        }
    };
    if !online || (queue.wifi_only() && !network.is_unmetered()) {
        move_all(State::Running, State::Waiting);
        return move_all(State::Queued, State::Waiting);
    }
    move_all(State::Waiting, State::Queued);
    let concurrency = Settings::of(queue).unwrap_or_default().concurrency();
    while Task::count(queue, State::Running) < concurrency
        && let Some(task) = Task::first(queue, State::Queued)
    {
        drop(schedule(&task, Job::Fetch(task.start())));
    }
}

/// Runs `job` once every earlier job for the same name has ended. Only a `Discard` can reject.
pub fn schedule(task: &Task, job: Job) -> Promise {
    let (task, last_jobs) = (task.clone(), task.queue().last_jobs());
    // Jobs that share a key form a chain. A save also joins one of a few numbered chains.
    let mut keys = vec![JsValue::from(task.key())];
    if matches!(job, Job::Save) {
        keys.push((task.number() % CONCURRENT_SAVES).into());
    }
    let earlier: Vec<JsValue> = keys.iter().map(|key| last_jobs.get(key)).collect();
    let own_promise = Rc::new(OnceCell::<Promise>::new());
    let promise = future_to_promise({
        let (keys, own_promise) = (keys.clone(), own_promise.clone());
        async move {
            for job in earlier.into_iter().filter(JsValue::is_object) {
                JsFuture::from(job.unchecked_into::<Promise>()).await.ok();
            }
            // Boxed, so that the many jobs that wait do not each take the memory of one that runs.
            let outcome = run(&task, job).boxed_local().await;
            let last_jobs = task.queue().last_jobs();
            for key in &keys {
                if own_promise.get().is_some_and(|own| last_jobs.get(key) == ***own) {
                    last_jobs.delete(key);
                }
            }
            outcome.map(|()| JsValue::UNDEFINED)
        }
    });
    for key in &keys {
        last_jobs.set(key, &promise);
    }
    own_promise.get_or_init(|| promise).clone()
}

async fn run(task: &Task, job: Job) -> Result<(), JsValue> {
    let outcome = job::perform(task, &job).await.map_err(Failure::into_error);
    let attempt = match job {
        Job::Fetch(attempt) => attempt,
        Job::Discard => return outcome.inspect_err(|error| task.undo_cancel(error)),
        // A record that could not be saved is saved again when the task runs, which reports any error.
        Job::Save => return Ok(()),
    };
    match outcome {
        // A pause that came too late does not undo a finished file.
        Ok(()) => task.finish(),
        Err(error) if !attempt.is_stopped() => task.fail(&error),
        Err(_) => {}
    }
    advance(&task.queue());
    Ok(())
}

//! Which tasks run: so many at a time, oldest first, on a network that the app allows.

use js_sys::Promise;
use wasm_bindgen::prelude::*;

use super::failure::Failure;
use super::job::{self, Job};
use super::options;
use super::sys::{Attempt, Queue};
use super::task::{ACTIVE, OVER, Phase, Task};

/// A network of unknown kind may be metered, so `wifiOnly` does not use it.
fn may_use_network(queue: &Queue) -> Option<bool> {
    let network = queue.network()?;
    Some(network.online() && (!queue.wifi_only() || network.kind() == "wifi" || network.kind() == "ethernet"))
}

/// Called after every change to a task or to the network.
#[wasm_bindgen]
pub fn advance(queue: &Queue) {
    let active = || Task::all(queue).filter(|task| task.is(&ACTIVE));
    queue.watch(active().next().is_some());
    let Some(allowed) = may_use_network(queue) else { return };
    let mut running = active().filter(|task| task.is(&[Phase::Running])).count();
    let most = options::concurrency(queue).unwrap_or(1.0);
    for task in active() {
        if !allowed {
            task.enter(Phase::Waiting);
        } else if task.is(&[Phase::Running]) {
            continue;
        } else if (running as f64) < most {
            running += 1;
            drop(schedule(&task, Job::Fetch, Some(&task.start())));
        } else {
            task.enter(Phase::Queued);
        }
    }
}

/// Has `run_job` called once every earlier job for the same name has ended. `Fetch` needs an attempt.
pub fn schedule(task: &Task, job: Job, attempt: Option<&Attempt>) -> Promise {
    task.queue().schedule(&task.key(), task, job as u32, attempt)
}

#[wasm_bindgen(js_name = runJob)]
pub async fn run_job(task: Task, job: u32, attempt: Option<Attempt>) -> Result<(), JsValue> {
    let discards = job == Job::Discard as u32;
    if attempt.as_ref().map_or(!discards && task.is(&OVER), Attempt::stopped) {
        return Ok(());
    }
    let outcome = job::perform(&task, discards, attempt.clone()).await.map_err(Failure::into_error);
    let Some(attempt) = attempt else {
        // What could not be saved now is tried again, and reported, when the task runs.
        return if discards { outcome } else { Ok(()) };
    };
    match outcome {
        // A pause that came too late does not undo a finished file.
        Ok(()) => task.retire(Phase::Done, &JsValue::UNDEFINED, None),
        Err(error) if !attempt.stopped() => task.fail(&error),
        _ => {}
    }
    advance(&task.queue());
    Ok(())
}

//! Which tasks run: so many at a time, oldest first, on a network that the app allows.

use js_sys::Array;
use wasm_bindgen::prelude::*;

use super::failure::{Failure, Outcome, type_error};
use super::retry::Budget;
use super::run::Job;
use super::store::{self, Store, Stored};
use super::sys::{Queue, Task, member};
use super::task::{self, Phase, count};

const ACTIVE: [Phase; 3] = [Phase::Queued, Phase::Waiting, Phase::Running];

impl Queue {
    fn most_running(&self) -> Result<f64, JsValue> {
        Ok(count(Some(self.concurrency()), "concurrency", 1)?.unwrap_or(2.0))
    }

    pub fn budget(&self, offset: f64) -> Result<Budget, JsValue> {
        let retries = count(Some(self.retries()), "retries", 0)?.unwrap_or(5.0);
        let delay = count(Some(self.retry_delay()), "retryDelay", 0)?.unwrap_or(500.0);
        Ok(Budget::new(retries as u32, delay, offset))
    }

    /// A network of unknown kind may be metered, so `wifiOnly` does not use it.
    fn may_use_network(&self) -> Option<bool> {
        let network = self.network()?;
        Some(
            network.online()
                && (!self.wifi_only() || network.kind() == "wifi" || network.kind() == "ethernet"),
        )
    }
}

/// Checks the options, and brings back the unfinished tasks, paused.
#[wasm_bindgen]
pub async fn restore(queue: Queue) -> Result<(), JsValue> {
    queue.most_running()?;
    queue.budget(0.0)?;
    if member(&queue.storage(), "appendPart").ok().flatten().is_none() {
        return Err(type_error(&["createDownloader needs a storage, such as directoryStorage(path)"]));
    }
    read_tasks(&queue).await.map_err(Failure::into_error)
}

async fn read_tasks(queue: &Queue) -> Outcome {
    for name in Array::from(&store::call(&queue.storage(), "listRecords", &[]).await?).iter() {
        if task::check_name(&name).is_err() {
            continue;
        }
        let store = Store { storage: queue.storage(), name: name.unchecked_into() };
        let Stored::Present(record) = store.read_record().await? else { continue };
        match store.part_size().await? {
            // The process was killed just after the file was moved into place.
            None if record.verified => store.remove_record().await?,
            size => {
                let task = task::create(queue, &record);
                task.set_stored_url(&record.url);
                task.set_loaded(size.unwrap_or_default());
            }
        }
    }
    Ok(())
}

/// Called after every change to a task or to the network.
#[wasm_bindgen]
pub fn advance(queue: &Queue) {
    let active = || {
        let tasks = Array::from(&queue.tasks().values());
        (0..tasks.length())
            .map(move |index| tasks.get(index).unchecked_into::<Task>())
            .filter(|task| task.is(&ACTIVE))
    };
    queue.watch(active().next().is_some());
    let Some(allowed) = queue.may_use_network() else { return };
    let mut running = active().filter(|task| task.is(&[Phase::Running])).count();
    let most = queue.most_running().unwrap_or(1.0);
    for task in active() {
        if !allowed {
            task.enter(Phase::Waiting);
        } else if task.is(&[Phase::Running]) {
            continue;
        } else if (running as f64) < most {
            running += 1;
            task.enter(Phase::Running);
            let attempt = task.new_attempt();
            task.set_attempt(Some(&attempt));
            drop(task.schedule(Job::Fetch, Some(&attempt)));
        } else {
            task.enter(Phase::Queued);
        }
    }
}

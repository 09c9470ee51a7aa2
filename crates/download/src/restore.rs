//! Opens a storage for `createDownloader`, and recreates the tasks that an earlier run left unfinished.
//!
//! Reading takes no lock, so another downloader may be changing any file meanwhile.

use futures::FutureExt;
use js_sys::JsString;
use wasm_bindgen::prelude::*;

use super::failure::{self, Failure, Outcome, type_error};
use super::options::{Settings, check_name};
use super::record::Record;
use super::store::{self, Store, Stored, composed};
use super::sys::{self, Queue};
use super::task::Task;

/// Reading a file fails if it is moved or deleted at that moment, so each read gets this many tries.
const TRIES: u32 = 4;

/// Checks the options, and adds each unfinished download to the queue as a paused task.
#[wasm_bindgen]
pub async fn restore(queue: Queue) -> Result<(), JsValue> {
    Settings::of(&queue)?;
    if !sys::has_member(&queue.storage(), "appendPart") {
        return Err(type_error(&["createDownloader needs a storage, such as directoryStorage(path)"]));
    }
    restore_all(&queue).boxed_local().await.map_err(Failure::into_error)
}

async fn with_retries<T>(read: impl AsyncFn() -> Outcome<T>) -> Outcome<T> {
    let mut tries = 1;
    loop {
        match read().await {
            Err(_) if tries < TRIES => tries += 1,
            outcome => return outcome,
        }
    }
}

async fn restore_all(queue: &Queue) -> Outcome {
    let names = with_retries(|| store::call(&queue.storage(), "listRecords", &[])).await?;
    let names = sys::to_array(&names).map_err(|_| failure::bad_result("listRecords", "an array of names"))?;
    for listed in names.iter().filter_map(|name| name.as_string()) {
        with_retries(|| restore_task(queue, &listed).boxed_local()).await?;
    }
    Ok(())
}

async fn restore_task(queue: &Queue, listed: &str) -> Outcome {
    let open = |name: JsString| open(queue, name).boxed_local();
    // A name that is listed decomposed may be too long to be valid, so the composed form is tried too.
    let mut found = open(listed.into()).await?;
    if found.is_none() && composed(listed) != listed {
        found = open(composed(listed)).await?;
    }
    let Some((mut store, mut record)) = found else { return Ok(()) };
    // Keep the spelling that the app gave, if the storage opens the same file by it.
    if store.name != record.name {
        match open(record.name.as_str().into()).await? {
            Some(own) => (store, record) = own,
            None => record.name = String::from(&store.name),
        }
    }
    match store.part_size().await? {
        // The file is in place. Its downloader was killed, or is about to remove the record itself.
        None if record.verified => drop(remove_finished_record(&store).boxed_local().await),
        _ if Task::find(queue, &record.name).is_some() => {}
        size => Task::create(queue, &record, size.unwrap_or_default()).mark_stored(&record),
    }
    Ok(())
}

async fn open(queue: &Queue, name: JsString) -> Outcome<Option<(Store, Box<Record>)>> {
    if check_name(&name).is_err() {
        return Ok(None);
    }
    let store = Store { storage: queue.storage(), name };
    let stored = store.read_record().await?;
    Ok(if let Stored::Present(record) = stored { Some((store, record)) } else { None })
}

async fn remove_finished_record(store: &Store) -> Outcome {
    let Some(lock) = store.try_lock().await? else { return Ok(()) };
    // A new download may have taken the name before the lock was ours.
    let is_verified = matches!(store.read_record().await, Ok(Stored::Present(record)) if record.verified);
    if is_verified && matches!(store.part_size().await, Ok(None)) {
        store.remove_record().await.ok();
    }
    lock.release().await;
    Ok(())
}

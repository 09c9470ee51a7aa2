//! Opening a storage. This takes no lock to read, so another downloader may be changing any file meanwhile.

use js_sys::{Array, JsString};
use wasm_bindgen::prelude::*;

use super::failure::{Failure, Outcome, type_error};
use super::options::{Settings, check_name};
use super::record::Record;
use super::store::{self, Store, Stored, composed};
use super::sys::{Queue, member};
use super::task::Task;

/// A file that is moved or deleted just as it is read makes an error, which is gone at the next look.
const LOOKS: u32 = 4;

/// Checks the options, and brings back the unfinished tasks, paused.
#[wasm_bindgen]
pub async fn restore(queue: Queue) -> Result<(), JsValue> {
    Settings::of(&queue)?;
    if member(&queue.storage(), "appendPart").ok().flatten().is_none() {
        return Err(type_error(&["createDownloader needs a storage, such as directoryStorage(path)"]));
    }
    read_tasks(&queue).await.map_err(Failure::into_error)
}

async fn patiently<T>(look: impl AsyncFn() -> Outcome<T>) -> Outcome<T> {
    for _ in 1..LOOKS {
        if let Ok(found) = look().await {
            return Ok(found);
        }
    }
    look().await
}

async fn read_tasks(queue: &Queue) -> Outcome {
    let storage = queue.storage();
    let names = patiently(async || store::call(&storage, "listRecords", &[]).await).await?;
    for listed in Array::from(&names).iter().filter_map(|name| name.as_string()) {
        patiently(async || read_task(queue, &listed).await).await?;
    }
    Ok(())
}

async fn read_task(queue: &Queue, listed: &str) -> Outcome {
    // Decomposed, a name may be too long to be valid.
    let mut found = open(queue, listed.into()).await?;
    if found.is_none() && composed(listed) != listed {
        found = open(queue, composed(listed)).await?;
    }
    let Some((mut store, mut record)) = found else { return Ok(()) };
    // The app's own spelling is kept wherever the storage takes it for the same file.
    if store.name != record.name {
        match open(queue, record.name.as_str().into()).await? {
            Some(own) => (store, record) = own,
            None => record.name = String::from(&store.name),
        }
    }
    match store.part_size().await? {
        // The file is in place, and its downloader was killed or is about to remove the record itself.
        None if record.verified => drop(store.locked(clear_finished(&store)).await),
        _ if Task::find(queue, &record.name).is_some() => {}
        size => Task::create(queue, &record, size.unwrap_or_default()).own_stored(&record),
    }
    Ok(())
}

async fn open(queue: &Queue, name: JsString) -> Outcome<Option<(Store, Record)>> {
    if check_name(&name).is_err() {
        return Ok(None);
    }
    let store = Store { storage: queue.storage(), name };
    Ok(match store.read_record().await? {
        Stored::Present(record) => Some((store, *record)),
        Stored::Absent | Stored::Newer => None,
    })
}

async fn clear_finished(store: &Store) -> Outcome {
    match store.read_record().await? {
        Stored::Present(record) if record.verified && store.part_size().await?.is_none() => {
            store.remove_record().await
        }
        _ => Ok(()),
    }
}

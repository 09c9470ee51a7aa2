//! Runs a task to its end: fetches the segments with retries, checks the file, and moves it into place.
//! `job` calls this while it holds the storage's lock.

use futures::FutureExt;
use js_sys::{Math, Uint8Array};
use rill_retry::sleep;

use super::failure::{self, Failure, Outcome};
use super::hash;
use super::options::Settings;
use super::partial_file::PartialFile;
use super::segment::{Progress, Segments};

pub async fn complete(file: &mut PartialFile) -> Outcome {
    file.check_hashable(file.record.remote.total).await?;
    let mut is_first_pass = true;
    loop {
        fetch_all(file).boxed_local().await?;
        match verify(file).boxed_local().await {
            // The validators that disagreed may have been right, and the file changed during the download.
            Err(Failure::Corrupt(_)) if file.ignores_validators && is_first_pass => file.start_over().await?,
            verdict => break verdict?,
        }
        is_first_pass = false;
    }
    publish(file).boxed_local().await
}

async fn fetch_all(file: &mut PartialFile) -> Outcome {
    let queue = file.task.queue();
    let mut budget = Settings::of(&queue).map_err(Failure::Final)?.budget(file.offset);
    let mut segments = Segments::default();
    // An empty partial file proves nothing, so the server is asked even about an empty file.
    while file.offset == 0.0 || file.record.remote.total.is_none_or(|total| file.offset < total) {
        file.show_stored();
        file.attempt.check()?;
        let error = match segments.fetch_next(file).boxed_local().await {
            Ok(Progress::More) => continue,
            Ok(Progress::Complete) => break,
            Err(Failure::Retryable(error)) if !file.attempt.is_stopped() => error,
            Err(failure) => return Err(failure),
        };
        budget.reach(file.offset);
        // While the internet is unreachable, a lost connection says nothing about the server.
        let delay = match queue.network().is_cut_off() && !failure::has_status(&error) {
            true => Some(budget.after_excused(Math::random())),
            false => budget.after_failure(Math::random()),
        };
        let Some(delay) = delay else { return Err(Failure::Retryable(error)) };
        file.show_stored();
        file.attempt.run(sleep(delay.max(segments.requested_wait.take().unwrap_or_default()))).await?;
    }
    Ok(())
}

/// Checks the stored bytes against the server's size, and against the app's `size` and `sha256`.
async fn verify(file: &PartialFile) -> Outcome {
    // Nothing has been appended to an empty file, and it must exist to be moved.
    if file.offset == 0.0 {
        file.store.append(&Uint8Array::new_with_length(0)).await?;
    }
    let size = file.store.part_size().await?.unwrap_or_default();
    let total = file.record.remote.total.unwrap_or(file.offset);
    if size != total {
        return Err(failure::wrong_size(size, total));
    }
    file.check_size(size)?;
    let Some(expected) = &file.record.sha256 else { return Ok(()) };
    let actual = hash::sha256(&file.store, size, &file.attempt).boxed_local().await?;
    if !actual.eq_ignore_ascii_case(expected) {
        let message = ["The file's sha256 is ", &actual, ", not ", expected];
        return Err(Failure::Corrupt(failure::error("sha256", &message)));
    }
    Ok(())
}

/// The record is marked `verified` before the file moves, so the process can be killed at any point.
async fn publish(file: &mut PartialFile) -> Outcome {
    file.record.remote.total.get_or_insert(file.offset);
    file.record.verified = true;
    file.store.write_record(&file.record).await?;
    file.attempt.check()?;
    file.task.mark_publishing(true);
    file.store.publish().await.inspect_err(|_| file.task.mark_publishing(false))?;
    // The file is in place. If the record cannot be removed, the next `createDownloader` removes it.
    file.store.remove_record().await.ok();
    Ok(())
}

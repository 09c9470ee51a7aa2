//! A task while it runs: segment after segment, and then the checks and the move into place.
//!
//! A record says `verified` before the file moves, which makes a kill at any point safe.

use js_sys::{Math, Uint8Array};
use rill_retry::sleep;

use super::failure::{self, Failure, Outcome};
use super::options::Settings;
use super::partial_file::PartialFile;
use super::segment::{Progress, Segments};

pub async fn complete(part: &mut PartialFile) -> Outcome {
    let mut budget = Settings::of(&part.task.queue()).map_err(Failure::Final)?.budget(part.offset);
    part.check_hashable(part.record.remote.total).await?;
    let mut segments = Segments::default();
    // An empty partial file proves nothing, so the server is asked even about an empty file.
    while part.offset == 0.0 || part.record.remote.total.is_none_or(|total| part.offset < total) {
        part.show_stored();
        match segments.fetch_next(part).await {
            Ok(Progress::More) => {}
            Ok(Progress::Whole) => break,
            Err(Failure::Retryable(error, wait)) if !part.attempt.is_stopped() => {
                budget.reach(part.offset);
                // With the internet gone, a failure says nothing of the server.
                let delay = match part.task.queue().network().is_cut_off() && !failure::has_status(&error) {
                    true => Some(budget.after_excused(Math::random())),
                    false => budget.after_failure(Math::random()),
                };
                let Some(delay) = delay else { return Err(Failure::Retryable(error, None)) };
                part.show_stored();
                part.attempt.run(sleep(delay.max(wait.unwrap_or_default()))).await?;
            }
            Err(failure) => return Err(failure),
        }
    }
    finish(part).await
}

async fn finish(part: &mut PartialFile) -> Outcome {
    // An empty file has had nothing appended, and must exist to be moved.
    if part.offset == 0.0 {
        part.store.append(&Uint8Array::new_with_length(0)).await?;
    }
    let size = part.store.part_size().await?.unwrap_or_default();
    let total = part.record.remote.total.unwrap_or(part.offset);
    if size != total {
        return Err(failure::wrong_size(size, total));
    }
    part.check_size(size)?;
    if let Some(expected) = &part.record.sha256 {
        let actual = part.store.sha256(size, &part.attempt).await?;
        if !actual.eq_ignore_ascii_case(expected) {
            let message = ["The file's sha256 is ", &actual, ", not ", expected];
            return Err(Failure::Corrupt(failure::error("sha256", &message)));
        }
    }
    part.record.remote.total = Some(size);
    part.record.verified = true;
    part.store.write_record(&part.record).await?;
    part.attempt.check()?;
    part.task.mark_publishing(true);
    part.store.publish().await.inspect_err(|_| part.task.mark_publishing(false))?;
    // The file is in place. A record that stays is cleared at the next start.
    part.store.remove_record().await.ok();
    Ok(())
}

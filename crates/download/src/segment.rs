//! One request, and its bytes into the partial file.

use js_sys::{Array, Date, Uint8Array};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

use super::failure::{self, Failure, Outcome};
use super::name;
use super::plan::{Plan, Reply, plan};
use super::record::Remote;
use super::run::{Run, wrong_size};
use super::sys::{self, Response};

/// A connection that brings nothing for this long counts as lost.
const STALL_MS: f64 = 60_000.0;
const MOST_RESTARTS: u32 = 3;

pub enum Progress {
    More,
    Whole,
}

pub async fn fetch_next(run: &mut Run) -> Outcome<Progress> {
    let request = run.attempt.request(&run.record.url, &request_headers(run), run.offset, STALL_MS);
    let response: Response = JsFuture::from(request).await.map_err(failure::network)?.unchecked_into();
    let reply = describe(&response, run).map_err(failure::network)?;
    match plan(&reply, run.offset, &run.record.remote) {
        Plan::Append { length, remote } => {
            adopt(run, remote).await?;
            store_body(run, Some(length)).await?;
        }
        Plan::Replace(remote) => {
            start_over(run).await?;
            let length = remote.total;
            adopt(run, remote).await?;
            store_body(run, length).await?;
            return Ok(Progress::Whole);
        }
        Plan::Complete => {
            run.record.remote.total = Some(run.offset);
            return Ok(Progress::Whole);
        }
        Plan::Restart if run.restarts < MOST_RESTARTS => {
            run.restarts += 1;
            start_over(run).await?;
        }
        Plan::Restart => {
            return Err(Failure::Spoiled(failure::error(
                "changed",
                &["The file keeps changing on the server"],
            )));
        }
        Plan::AskWhole if run.uses_ranges => run.uses_ranges = false,
        Plan::Retry => return Err(Failure::Passing(failure::http(reply.status), retry_after(&response))),
        Plan::AskWhole | Plan::Refused => return Err(Failure::Final(failure::http(reply.status))),
        Plan::Invalid(reason) => return Err(failure::invalid(reason)),
    }
    Ok(Progress::More)
}

fn request_headers(run: &Run) -> Array {
    let is_ours = |pair: &JsValue| {
        ["range", "if-range", "accept-encoding"]
            .iter()
            .any(|name| pair.unchecked_ref::<Array>().get(0) == *name)
    };
    let headers: Array = run.task.headers().iter().filter(|pair| !is_ours(pair)).collect();
    let add = |name: &str, value: &str| headers.push(&Array::of2(&name.into(), &value.into()));
    // iOS asks for gzip even with a range.
    add("Accept-Encoding", "identity");
    if run.uses_ranges {
        let known_total = run.record.remote.total.filter(|total| *total > run.offset);
        let end = (run.offset + run.record.segment_size).min(known_total.unwrap_or(9e14));
        add("Range", &["bytes=", &sys::spell(run.offset), "-", &sys::spell(end - 1.0)].concat());
        // Across origins it would need a preflight. The validators of each reply are compared anyway.
        if let Some(validator) = run.record.remote.if_range()
            && run.offset > 0.0
            && !run.task.queue().is_cross_origin(&run.record.url)
        {
            add("If-Range", validator);
        }
    }
    headers
}

fn describe(response: &Response, run: &Run) -> Result<Reply, JsValue> {
    let headers = response.headers();
    let is_html =
        headers.get("content-type")?.is_some_and(|kind| kind.to_ascii_lowercase().starts_with("text/html"));
    // With nothing to lose, the app's own check is the better judge.
    let app_checks = run.offset == 0.0 && (run.record.size.is_some() || run.record.sha256.is_some());
    Ok(Reply {
        unexpected_page: is_html && !app_checks && !name::may_be_a_page(&run.record.name),
        redirected: response.redirected().is_truthy(),
        status: response.status(),
        content_range: headers.get("content-range")?,
        content_length: headers
            .get("content-length")?
            .map(|value| sys::parse_number(&value))
            .filter(|length| *length >= 0.0),
        encoded: headers
            .get("content-encoding")?
            .is_some_and(|value| !value.is_empty() && !value.eq_ignore_ascii_case("identity")),
        cross_origin: response.kind() == "cors",
        etag: headers.get("etag")?,
        last_modified: headers.get("last-modified")?,
    })
}

/// In milliseconds, from seconds or from a date.
fn retry_after(response: &Response) -> Option<f64> {
    let value = response.headers().get("retry-after").ok()??;
    let seconds = sys::parse_number(&value);
    Some(if seconds.is_nan() { Date::parse(&value) - Date::now() } else { seconds * 1000.0 })
        .filter(|wait| *wait >= 0.0)
}

async fn start_over(run: &mut Run) -> Outcome {
    run.store.remove_part().await?;
    run.offset = 0.0;
    run.show_stored();
    Ok(())
}

/// Records which version the coming bytes belong to, before any of them is stored.
async fn adopt(run: &mut Run, remote: Remote) -> Outcome {
    remote.total.map_or(Ok(()), |total| run.check_size(total))?;
    if run.record.remote != remote {
        run.record.remote = remote;
        run.store.write_record(&run.record).await?;
    }
    run.show_total();
    Ok(())
}

/// Appends the body, a segment at a time. What came before a lost connection or a pause is kept.
async fn store_body(run: &mut Run, length: Option<f64>) -> Outcome {
    let (chunks, start, mut held) = (Array::new(), run.offset, 0.0);
    let ending = loop {
        let chunk: Uint8Array = match JsFuture::from(run.attempt.read()).await {
            Ok(chunk) if chunk.is_undefined() => break Ok(()),
            Ok(chunk) => chunk.unchecked_into(),
            Err(error) => break Err(failure::network(error)),
        };
        // Held back until the next chunk, so that a body longer than promised is never stored.
        if held >= run.record.segment_size {
            flush(run, &chunks).await?;
            held = 0.0;
        }
        held += f64::from(chunk.length());
        let reached = run.offset + held;
        if length.is_some_and(|length| reached > start + length) {
            return Err(failure::invalid("its body is longer than its Content-Range or Content-Length says"));
        }
        if let Some(expected) = run.record.size.filter(|expected| reached > *expected) {
            return Err(wrong_size(reached, expected));
        }
        chunks.push(&chunk);
        if reached > run.task.loaded() {
            run.task.set_loaded(reached);
            run.task.notify();
        }
    };
    flush(run, &chunks).await?;
    ending?;
    match length.is_some_and(|length| run.offset < start + length) {
        true => Err(failure::network("the reply ended early".into())),
        false => Ok(()),
    }
}

async fn flush(run: &mut Run, chunks: &Array) -> Outcome {
    if chunks.length() > 0 {
        let bytes = sys::concat_bytes(chunks).map_err(failure::storage)?;
        chunks.set_length(0);
        run.store.append(&bytes).await?;
        run.offset += f64::from(bytes.length());
    }
    Ok(())
}

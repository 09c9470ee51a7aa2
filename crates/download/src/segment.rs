//! One request after another, and what each reply means for the partial file.

use js_sys::{Array, Date};
use rill_http::range::is_compressed;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Response, ResponseType};

use super::failure::{self, Failure, Outcome};
use super::name;
use super::part::Part;
use super::plan::{Plan, Reply, plan};
use super::sys::{self, Attempt};

/// A connection that brings nothing for this long counts as lost.
const STALL_MS: f64 = 60_000.0;
const MOST_RESTARTS: u32 = 3;

pub enum Progress {
    More,
    Whole,
}

/// What one attempt has learnt of the server.
pub struct Segments<'a> {
    attempt: &'a Attempt,
    uses_ranges: bool,
    restarts: u32,
}

impl<'a> Segments<'a> {
    pub fn new(attempt: &'a Attempt) -> Self {
        Self { attempt, uses_ranges: true, restarts: 0 }
    }

    pub async fn fetch_next(&mut self, part: &mut Part) -> Outcome<Progress> {
        let request = self.attempt.request(
            &part.record.url,
            &request_headers(part, self.uses_ranges),
            part.offset,
            STALL_MS,
        );
        let response: Response = JsFuture::from(request).await.map_err(failure::network)?.unchecked_into();
        let reply = describe(&response, part).map_err(failure::network)?;
        match plan(&reply, part.offset, &part.record.remote) {
            Plan::Append { length, remote } => {
                part.adopt(remote).await?;
                part.store_body(self.attempt, Some(length)).await?;
            }
            // React Native would hold that reply whole. Only a server that leaves no other way gets to send it.
            Plan::Superseded(_) if self.uses_ranges && self.restarts < MOST_RESTARTS => {
                self.restart(part).await?
            }
            Plan::Replace(remote) | Plan::Superseded(remote) => {
                part.start_over().await?;
                let length = remote.total;
                part.adopt(remote).await?;
                part.store_body(self.attempt, length).await?;
                return Ok(Progress::Whole);
            }
            Plan::Complete => {
                part.record.remote.total = Some(part.offset);
                return Ok(Progress::Whole);
            }
            Plan::Restart if self.restarts < MOST_RESTARTS => self.restart(part).await?,
            Plan::Restart => {
                return Err(Failure::Spoiled(failure::error(
                    "changed",
                    &["The file keeps changing on the server"],
                )));
            }
            Plan::AskWhole if self.uses_ranges => self.uses_ranges = false,
            Plan::Retry => return Err(Failure::Passing(failure::http(reply.status), retry_after(&response))),
            Plan::AskWhole | Plan::Refused => return Err(Failure::Final(failure::http(reply.status))),
            Plan::Invalid(reason) => return Err(failure::invalid(reason)),
        }
        Ok(Progress::More)
    }

    async fn restart(&mut self, part: &mut Part) -> Outcome {
        // Before the wait for the storage, during which the body would go on arriving.
        self.attempt.release();
        self.restarts += 1;
        part.start_over().await
    }
}

fn request_headers(part: &Part, uses_ranges: bool) -> Array {
    let is_ours = |pair: &JsValue| {
        ["range", "if-range", "accept-encoding"]
            .iter()
            .any(|name| pair.unchecked_ref::<Array>().get(0) == *name)
    };
    let headers: Array = part.task.headers().iter().filter(|pair| !is_ours(pair)).collect();
    let add = |name: &str, value: &str| headers.push(&Array::of2(&name.into(), &value.into()));
    // iOS asks for gzip even with a range.
    add("Accept-Encoding", "identity");
    if uses_ranges {
        let known_total = part.record.remote.total.filter(|total| *total > part.offset);
        let end = (part.offset + part.record.segment_size).min(known_total.unwrap_or(9e14));
        add("Range", &["bytes=", &sys::spell(part.offset), "-", &sys::spell(end - 1.0)].concat());
        // Across origins it would need a preflight. The validators of each reply are compared anyway.
        if let Some(validator) = part.record.remote.if_range()
            && part.offset > 0.0
            && !part.task.queue().is_cross_origin(&part.record.url)
        {
            add("If-Range", validator);
        }
    }
    headers
}

fn describe(response: &Response, part: &Part) -> Result<Reply, JsValue> {
    let headers = response.headers();
    let is_html =
        headers.get("content-type")?.is_some_and(|kind| kind.to_ascii_lowercase().starts_with("text/html"));
    // With nothing to lose, the app's own check is the better judge.
    let app_checks = part.offset == 0.0 && (part.record.size.is_some() || part.record.sha256.is_some());
    Ok(Reply {
        unexpected_page: is_html && !app_checks && !name::may_be_a_page(&part.record.name),
        redirected: response.redirected(),
        status: response.status(),
        content_range: headers.get("content-range")?,
        content_length: headers
            .get("content-length")?
            .map(|value| sys::parse_number(&value))
            .filter(|length| *length >= 0.0),
        encoded: headers.get("content-encoding")?.is_some_and(|value| is_compressed(value.as_bytes())),
        cross_origin: response.type_() == ResponseType::Cors,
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

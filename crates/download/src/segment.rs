//! Fetches one segment after another, and carries out the [`Plan`] for each response. `transfer` calls
//! this in its retry loop.
//!
//! The next segment is requested while this one arrives, so the connection is not idle for a round trip.
//! At most two requests are open, since Android allows only five for each host, and a third segment may be
//! on its way to the disk. Responses are examined and stored strictly in order.

use futures::FutureExt;
use rill_http::origin::same_origin;
use rill_retry::{is_retryable, retry_after, sleep};
use web_sys::Response;

use super::body::Body;
use super::failure::{self, Failure, Outcome};
use super::headers::read_response;
use super::partial_file::PartialFile;
use super::plan::{End, Plan, ResponseInfo, judge_end, plan};
use super::record::Remote;
use super::redirect::Redirect;
use super::request::Request;

/// How often a download starts over because the file has changed, before it is requested whole.
const MOST_RESTARTS: u32 = 3;

const ONE_TIME_LINK_ADVICE: &str = ", after it had accepted the first request. If the link works only once, \
    get a new one and download it in one segment, with segmentSize: Infinity";

pub enum Progress {
    More,
    Complete,
}

/// The open requests of a running task, and what it has learnt about the server.
#[derive(Default)]
pub struct Segments {
    /// Requests that were sent early, for the bytes after the current segment.
    ahead: Vec<Request>,
    redirect: Redirect,
    refuses_ranges: bool,
    refuses_two_at_once: bool,
    /// A body without a length has been stored, and the server has yet to be asked where the file ends.
    must_check_end: bool,
    restarts: u32,
    /// How many responses have had a body that was accepted.
    accepted: u32,
    /// The milliseconds that the last retryable status asked for. The retry loop takes it.
    pub requested_wait: Option<f64>,
}

impl Segments {
    /// Makes one step, which is usually one segment.
    pub async fn fetch_next(&mut self, file: &mut PartialFile) -> Outcome<Progress> {
        if self.must_check_end {
            return self.check_end(file).boxed_local().await;
        }
        // The early requests are dropped, unless `append` stores this segment whole and puts them back.
        let mut ahead = std::mem::take(&mut self.ahead);
        let Some((request, response)) = self.next_response(file, &mut ahead).boxed_local().await? else {
            return Ok(Progress::More);
        };
        let info = read_response(&response, file, request.length);
        let plan = plan_for(file, &info);
        let is_other_version = matches!(plan, Plan::Restart | Plan::Superseded(_)) && info.status != 416;
        // The nodes of a CDN may each have their own ETag for the same bytes.
        if is_other_version && file.record.sha256.is_some() && !file.ignores_validators {
            file.ignores_validators = true;
            return Ok(Progress::More);
        }
        if request.is_direct && !matches!(plan, Plan::Append { .. }) {
            self.leave_redirect_target();
            if !matches!(plan, Plan::Retry) {
                return Ok(Progress::More);
            }
        }
        let may_restart =
            self.restarts < MOST_RESTARTS && (!self.refuses_ranges || matches!(plan, Plan::Restart));
        match plan {
            Plan::Append { start, end, remote } => {
                self.note_segment(file, &request, &response);
                file.set_remote(remote).await?;
                let may_request_ahead =
                    info.status == 206 && !self.refuses_two_at_once && !self.refuses_ranges;
                self.append(file, request, (start, end), may_request_ahead, ahead).boxed_local().await?;
            }
            // React Native would hold the whole file in memory, so try ranges of the new version first.
            Plan::Restart | Plan::Superseded(_) if may_restart => {
                drop(request);
                self.restarts += 1;
                file.start_over().await?;
            }
            Plan::Replace(remote) | Plan::Superseded(remote) => {
                self.accepted += 1;
                let has_length = remote.total.is_some() || info.headers.length.is_some();
                replace(file, request, remote).boxed_local().await?;
                // Ranges of a compressed file would say nothing about the bytes that were stored.
                if has_length || info.headers.is_compressed || file.record.size == Some(file.offset) {
                    return Ok(Progress::Complete);
                }
                self.must_check_end = true;
            }
            Plan::Empty => {
                file.record.remote.total = Some(0.0);
                return Ok(Progress::Complete);
            }
            Plan::PerhapsComplete if !self.refuses_ranges => {
                drop(request);
                return self.confirm_end(file).boxed_local().await;
            }
            // Mirrors may each have their own validator, but a single response is of a single version.
            Plan::Restart if !self.refuses_ranges => {
                self.refuses_ranges = true;
                file.start_over().await?;
            }
            Plan::Restart => {
                let message = ["The file keeps changing on the server"];
                return Err(Failure::Corrupt(failure::error("changed", &message)));
            }
            Plan::RequestWhole if !self.refuses_ranges => self.refuses_ranges = true,
            Plan::Retry | Plan::RequestWhole | Plan::PerhapsComplete | Plan::Refused => {
                return Err(self.status_failure(&response));
            }
            Plan::Invalid(reason) => return Err(failure::invalid(reason)),
        }
        Ok(Progress::More)
    }

    /// The response for the bytes at `file.offset`. `None` means that an early or direct request has failed.
    /// That costs no retry, since the ordinary request has not been tried yet.
    async fn next_response(
        &mut self,
        file: &PartialFile,
        ahead: &mut Vec<Request>,
    ) -> Outcome<Option<(Request, Response)>> {
        let is_early = !ahead.is_empty();
        let mut request = match (is_early, self.refuses_ranges) {
            (true, _) => ahead.remove(0),
            (false, true) => Request::send(file, None, None),
            (false, false) => Request::send(file, self.redirect.target(), Some(file.offset)),
        };
        let response = match request.response().await {
            Ok(response) if !is_early || response.status() == 206 => return Ok(Some((request, response))),
            Err(failure) if file.attempt.is_stopped() || !(is_early || request.is_direct) => {
                return Err(failure);
            }
            other => other.ok(),
        };
        drop(request);
        ahead.clear();
        if is_early {
            // A 200 means that the file has changed. Anything else may be a refusal of a second connection.
            self.refuses_two_at_once = response.as_ref().is_none_or(|response| response.status() != 200);
        } else {
            self.leave_redirect_target();
        }
        if let Some(wait) = response.as_ref().and_then(retry_after) {
            file.attempt.run(sleep(wait)).await?;
        }
        Ok(None)
    }

    /// Notes a response that holds a usable range, and where it came from.
    fn note_segment(&mut self, file: &PartialFile, request: &Request, response: &Response) {
        self.accepted += 1;
        if request.is_direct {
            self.redirect.succeeded();
        } else if response.redirected() {
            let target = response.url();
            // The app's own `fetch` may add a credential to every request, whatever its origin.
            if !file.task.queue().has_custom_fetch() || same_origin(&target, &file.record.url) {
                self.redirect.followed(target);
            }
        }
    }

    fn leave_redirect_target(&mut self) {
        self.redirect.failed();
        // If an early request has just failed too, it failed for the same reason.
        self.refuses_two_at_once = false;
    }

    /// Stores a body that holds the bytes from `start` to `end`, and requests the next segments meanwhile.
    async fn append(
        &mut self,
        file: &mut PartialFile,
        mut request: Request,
        (start, end): (f64, f64),
        may_request_ahead: bool,
        mut ahead: Vec<Request>,
    ) -> Outcome {
        // If the server sends more or less than was requested, only the very next start is known.
        let ends_as_requested = end == request.end;
        if !ends_as_requested {
            ahead.clear();
        }
        let mut request_ahead = |file: &PartialFile, most| {
            let next = ahead.last().map_or(end, |last| last.end);
            let has_more = Some(next) < file.record.remote.total;
            if may_request_ahead && has_more && ahead.len() < most && !file.attempt.is_stopped() {
                let request = Request::send(file, self.redirect.target(), Some(next));
                request.read_ahead();
                ahead.push(request);
            }
        };
        request.show_progress_from(start);
        request_ahead(file, 1);
        let body = Body::receive(file, &mut request, start, Some(end)).await?;
        if ends_as_requested && body.is_complete() {
            request_ahead(file, 2);
        }
        body.store(file).await?;
        self.ahead = ahead;
        Ok(())
    }

    /// After a 416. The stored bytes are the whole file only if the server also sends the last of them as
    /// the file's last. Otherwise the file is requested whole.
    async fn confirm_end(&mut self, file: &mut PartialFile) -> Outcome<Progress> {
        let mut request = request_last_byte(file);
        let response = request.response().await?;
        let info = read_response(&response, file, request.length);
        // An expired URL or session is no reason to delete what is stored.
        if info.status >= 400 && info.status != 416 {
            return Err(self.status_failure(&response));
        }
        if let End::Confirmed { mut length } = judge_end(&info, file.offset, &file.record.remote) {
            // If CORS hides a compression, the host cannot decode this fragment, and the count differs.
            while let Some(chunk) = request.read().await? {
                length -= chunk.length();
            }
            if length == 0.0 {
                file.record.remote.total = Some(file.offset);
                return Ok(Progress::Complete);
            }
        }
        self.refuses_ranges = true;
        file.start_over().await?;
        Ok(Progress::More)
    }

    /// After a whole body that had no length. Some hosts report a cut chunked body as complete, so this asks
    /// whether the file is longer. If the server cannot say, the body is taken to be complete.
    async fn check_end(&mut self, file: &mut PartialFile) -> Outcome<Progress> {
        let mut request = request_last_byte(file);
        let response = request.response().await?;
        let info = read_response(&response, file, request.length);
        drop(request);
        if is_retryable(info.status) {
            return Err(self.status_failure(&response));
        }
        self.must_check_end = false;
        if judge_end(&info, file.offset, &file.record.remote) != End::Later {
            return Ok(Progress::Complete);
        }
        // Without a strong validator, this may be a longer version, whose end must not be joined to this one.
        if file.record.remote.validators.is_confirmed_by(&info.headers.validators) != Some(true) {
            file.start_over().await?;
        }
        Err(failure::ended_early())
    }

    fn status_failure(&mut self, response: &Response) -> Failure {
        let status = response.status();
        if is_retryable(status) {
            self.requested_wait = retry_after(response);
            return Failure::Retryable(failure::http(status, ""));
        }
        let may_be_used_up = self.accepted == 1 && matches!(status, 400..=410);
        Failure::Final(failure::http(status, if may_be_used_up { ONE_TIME_LINK_ADVICE } else { "" }))
    }
}

fn plan_for(file: &PartialFile, info: &ResponseInfo) -> Plan {
    if !file.ignores_validators || file.offset == 0.0 {
        return plan(info, file.offset, &file.record.remote);
    }
    let size_only = Remote { total: file.record.remote.total, ..Remote::default() };
    let mut plan = plan(info, file.offset, &size_only);
    // The record keeps the validators of the first bytes, so that a later run sees the disagreement too.
    if let Plan::Append { remote, .. } = &mut plan {
        remote.validators = file.record.remote.validators.clone();
    }
    plan
}

/// Stores a body that is the whole file.
async fn replace(file: &mut PartialFile, mut request: Request, remote: Remote) -> Outcome {
    let total = remote.total;
    file.start_over().await?;
    file.set_remote(remote).await?;
    Body::receive(file, &mut request, 0.0, total).await?.store(file).await
}

/// Requests the segment that starts at the last stored byte.
fn request_last_byte(file: &PartialFile) -> Request {
    Request::send(file, None, Some((file.offset - 1.0).max(0.0)))
}

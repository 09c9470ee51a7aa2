//! One segment after another, and what each reply means for the partial file.
//!
//! The next segment is asked for while this one arrives, so the line is not idle for a round trip. At
//! most two requests are open, since Android allows five to a host, and a third segment may be on its
//! way to the disk. Each is judged and stored only in its turn, so the file is written in order.

use rill_retry::{is_retryable, retry_after, sleep};
use web_sys::Response;

use super::body::Body;
use super::failure::{self, Failure, Outcome};
use super::headers::describe;
use super::partial_file::PartialFile;
use super::plan::{Plan, confirms_end, plan};
use super::request::{Ask, Request};

const MOST_RESTARTS: u32 = 3;

pub enum Progress {
    More,
    Whole,
}

/// The requests of one attempt, and what it has learnt of the server.
#[derive(Default)]
pub struct Segments {
    /// Sent before their turn, for the bytes that follow those in hand.
    ahead: Vec<Request>,
    refuses_ranges: bool,
    refuses_two_at_once: bool,
    restarts: u32,
}

impl Segments {
    pub async fn fetch_next(&mut self, part: &mut PartialFile) -> Outcome<Progress> {
        // Only a segment that is stored whole puts any back.
        let mut ahead = std::mem::take(&mut self.ahead);
        let (mut request, response) = match self.take_early(part, &mut ahead).await? {
            Some(early) => early,
            None => {
                let ask = if self.refuses_ranges { Ask::Whole } else { Ask::Segment };
                let mut request = Request::send(part, part.offset, ask);
                let response = request.head().await?;
                (request, response)
            }
        };
        let reply = describe(&response, part, request.asked)?;
        match plan(&reply, part.offset, &part.record.remote) {
            Plan::Append { length, remote } => {
                part.adopt(remote).await?;
                self.append(part, &mut request, length, reply.status == 206, ahead).await?;
            }
            // React Native would hold that reply whole. Only a server that leaves no other way gets to send it.
            Plan::Superseded(_) if !self.refuses_ranges && self.restarts < MOST_RESTARTS => {
                drop(request);
                self.restart(part).await?;
            }
            Plan::Replace(remote) | Plan::Superseded(remote) => {
                part.start_over().await?;
                let length = remote.total;
                part.adopt(remote).await?;
                Body::receive(part, &mut request, length).await?.store(part).await?;
                return Ok(Progress::Whole);
            }
            Plan::Empty => {
                part.record.remote.total = Some(0.0);
                return Ok(Progress::Whole);
            }
            Plan::PerhapsComplete if !self.refuses_ranges => {
                drop(request);
                if is_at_end(part).await? {
                    part.record.remote.total = Some(part.offset);
                    return Ok(Progress::Whole);
                }
                self.ask_whole(part).await?;
            }
            Plan::Restart if self.restarts < MOST_RESTARTS => self.restart(part).await?,
            // Mirrors may each have their own validator for the same bytes. One reply is of one version.
            Plan::Restart if !self.refuses_ranges => self.ask_whole(part).await?,
            Plan::Restart => {
                return Err(Failure::Corrupt(failure::error(
                    "changed",
                    &["The file keeps changing on the server"],
                )));
            }
            Plan::AskWhole if !self.refuses_ranges => self.refuses_ranges = true,
            Plan::Retry => {
                return Err(Failure::Retryable(failure::http(reply.status), retry_after(&response)));
            }
            Plan::AskWhole | Plan::PerhapsComplete | Plan::Refused => {
                return Err(Failure::Final(failure::http(reply.status)));
            }
            Plan::Invalid(reason) => return Err(failure::invalid(reason)),
        }
        Ok(Progress::More)
    }

    /// The first of `ahead`, if it has brought a range. Anything else may be the server's answer to a
    /// second connection, so it costs no retry: the segment is asked for again in its turn.
    async fn take_early(
        &mut self,
        part: &PartialFile,
        ahead: &mut Vec<Request>,
    ) -> Outcome<Option<(Request, Response)>> {
        if ahead.is_empty() {
            return Ok(None);
        }
        let mut request = ahead.remove(0);
        let response = match request.head().await {
            Ok(response) if response.status() == 206 => return Ok(Some((request, response))),
            Err(failure) if part.attempt.is_stopped() => return Err(failure),
            other => other.ok(),
        };
        drop(request);
        ahead.clear();
        // A 200 is the sign of a changed file.
        self.refuses_two_at_once = response.as_ref().is_none_or(|response| response.status() != 200);
        if let Some(wait) = response.as_ref().and_then(retry_after) {
            part.attempt.run(sleep(wait)).await?;
        }
        Ok(None)
    }

    /// Stores the segment in hand, and keeps the line busy meanwhile.
    async fn append(
        &mut self,
        part: &mut PartialFile,
        request: &mut Request,
        length: f64,
        is_206: bool,
        mut ahead: Vec<Request>,
    ) -> Outcome {
        let end = part.offset + length;
        // A server may give less or more than was asked, and then only the very next start is known.
        let as_asked = end == request.end;
        if !as_asked {
            ahead.clear();
        }
        let looks_ahead = is_206 && !self.refuses_two_at_once && !self.refuses_ranges;
        let mut ask_ahead = |part: &PartialFile, count| {
            let start = ahead.last().map_or(end, |last| last.end);
            if looks_ahead
                && ahead.len() < count
                && part.record.remote.total.is_some_and(|total| start < total)
                && !part.attempt.is_stopped()
            {
                ahead.push(Request::send(part, start, Ask::Ahead));
            }
        };
        ask_ahead(part, 1);
        let body = Body::receive(part, request, Some(length)).await?;
        if as_asked && body.is_whole() {
            ask_ahead(part, 2);
        }
        body.store(part).await?;
        self.ahead = ahead;
        Ok(())
    }

    async fn restart(&mut self, part: &mut PartialFile) -> Outcome {
        self.restarts += 1;
        part.start_over().await
    }

    async fn ask_whole(&mut self, part: &mut PartialFile) -> Outcome {
        self.refuses_ranges = true;
        part.start_over().await
    }
}

/// Whether the server shows that the last stored byte is the file's last.
async fn is_at_end(part: &PartialFile) -> Outcome<bool> {
    let mut request = Request::send(part, part.offset - 1.0, Ask::Segment);
    let response = request.head().await?;
    let reply = describe(&response, part, request.asked)?;
    if is_retryable(reply.status) {
        return Err(Failure::Retryable(failure::http(reply.status), retry_after(&response)));
    }
    // An expired URL or session says nothing against what is stored.
    if reply.status >= 400 && reply.status != 416 {
        return Err(Failure::Final(failure::http(reply.status)));
    }
    // Where CORS hides a compression, the host makes nothing of that one byte.
    Ok(confirms_end(&reply, part.offset, &part.record.remote)
        && request.read().await?.is_some_and(|chunk| chunk.length() == 1.0))
}

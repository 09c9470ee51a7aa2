//! The request that goes on after a cut, and whether its reply is the rest of the stream.

use rill_http::event_filter::Start;
use rill_http::origin::{is_for_one_request, resolve, same_origin};
use rill_http::resumption::{Head, Verdict};
use rill_retry::{is_retryable, retry_after};
use serde::{Deserialize, Serialize};
use serde_wasm_bindgen::{from_value, preserve, to_value};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

use super::connection::{Connection, head_of, response_of};
use super::failure::{self, Failure, Outcome};
use super::flow::{Flow, event_of};
use super::options::{First, Settings};
use super::sys::Call;

/// What the app's `reconnect` gave: `Answer` in `js/resume/call.ts`.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Answer {
    url: Option<String>,
    #[serde(with = "preserve")]
    init: JsValue,
    replays: Option<bool>,
    upload_size: f64,
}

/// `Next` in `js/resume/requests.ts`.
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
struct Next {
    /// Without it, the first request is sent again with `headers` added.
    url: Option<String>,
    #[serde(with = "preserve")]
    init: JsValue,
    headers: Vec<(String, String)>,
    same_origin: bool,
    streams: bool,
    /// The offset in the body at which the reply should begin.
    offset: f64,
}

/// A way to go on. Without a `start` it is a range.
struct Way {
    next: Next,
    start: Option<Start>,
    upload_size: f64,
}

pub enum Reconnected {
    Open(Connection),
    /// The server shows that everything had gone out.
    Complete,
    NoWay,
}

/// What stays the same through a stream's connections.
pub struct Origin {
    pub call: Call,
    pub settings: Settings,
    pub first: First,
    /// That of the first reply.
    pub head: Head,
}

impl Origin {
    pub fn is_ok(&self) -> bool {
        (200..300).contains(&self.head.status)
    }

    /// Whether there may be a way to go on, short of asking the app.
    pub fn may_go_on(&self, flow: &Flow) -> bool {
        self.is_ok() && (self.settings.has_reconnect || self.by_rule(flow).is_some())
    }

    /// Only a GET is ever sent again unasked.
    fn by_rule(&self, flow: &Flow) -> Option<Way> {
        (self.first.method == "GET").then_some(())?;
        let events = flow.events();
        let (headers, start) = match events.and_then(|filter| filter.last_id()) {
            // A header's value has a character for each byte.
            Some(id) => {
                let id = id.iter().map(|byte| char::from(*byte)).collect();
                (vec![("last-event-id".into(), id)], Some(Start::AfterId))
            }
            None if events.is_some_and(|filter| filter.history.recent.is_empty()) => {
                (vec![], Some(Start::Next))
            }
            None => (flow.span.as_ref()?.ask(flow.sent())?, None),
        };
        Some(Way { next: Next { headers, offset: flow.sent(), ..Next::default() }, start, upload_size: 0.0 })
    }

    async fn by_app(&self, flow: &Flow) -> Outcome<Option<Way>> {
        let history = flow.events().map(|filter| &filter.history);
        let first_event = event_of(history.and_then(|history| history.first_event.as_ref()));
        let last_event = event_of(history.and_then(|history| history.last_event.as_ref()));
        // It may well need the network itself, so its failure is that of a try.
        let answer = JsFuture::from(self.call.reconnect(&first_event, &last_event)).await;
        let Some(Answer { url, init, replays, upload_size }) = from_value(answer.map_err(Failure::Lost)?)
            .map_err(|_| {
                Failure::Final(failure::cannot(&[
                    "reconnect must return { url, init, replays } or undefined",
                ]))
            })?
        else {
            return Ok(None);
        };
        let url = resolve(&self.first.url, &url.unwrap_or_default());
        let same_origin = same_origin(&url, &self.first.url);
        let mut headers = self.first.headers.clone();
        headers.retain(|(name, _)| same_origin && !is_for_one_request(name));
        // On React Native, only a reply that streams can be cut after some of its bytes.
        let streams = self.head.is_made_to_stream() || flow.sent() > 0.0;
        let (start, offset) =
            if replays == Some(true) { (Start::Over, 0.0) } else { (Start::Next, flow.sent()) };
        let next = Next { url: Some(url), init, headers, same_origin, streams, offset };
        Ok(Some(Way { next, start: Some(start), upload_size }))
    }

    /// One try.
    pub async fn reconnect(&self, flow: &mut Flow) -> Outcome<Reconnected> {
        let asked = if self.settings.has_reconnect { self.by_app(flow).await? } else { None };
        let Some(way) = asked.or_else(|| self.by_rule(flow)) else { return Ok(Reconnected::NoWay) };
        let limit = self.settings.stall_limit();
        let invalid = |cause| {
            Failure::Final(failure::caused(failure::cannot(&["its reconnect is not valid: "]), &cause))
        };
        let next = to_value(&way.next).unwrap_or_default();
        let exchange = self.call.send_next(&next, limit.is_some()).map_err(invalid)?;
        let mut connection = Connection::new(&self.call, exchange, limit);
        let response =
            response_of(&connection.exchange, self.settings.stall_limit_after(way.upload_size)).await;
        let response = response.map_err(Failure::Lost)?;
        let head = head_of(&response);

        if is_retryable(head.status) {
            return Err(Failure::Busy(head.status, retry_after(&response)));
        }
        match self.accept(&head, way.start, flow) {
            Ok(true) => Ok(Reconnected::Open(connection)),
            Ok(false) => Ok(Reconnected::Complete),
            Err(error) if self.may_be_torn(&head) && connection.is_bare().await => Err(Failure::Lost(error)),
            Err(error) => Err(Failure::Final(error)),
        }
    }

    fn may_be_torn(&self, head: &Head) -> bool {
        !self.settings.on_react_native && matches!(head.status, 0..=200 | 206)
    }

    /// Sets `flow` up for a reply that goes on from `start`. Tells whether there is more to read.
    fn accept(&self, head: &Head, start: Option<Start>, flow: &mut Flow) -> Result<bool, JsValue> {
        match head.status {
            416 if start.is_none() => {}
            status @ (..200 | 204 | 205 | 300..) => return Err(failure::status(status)),
            _ if head.essence() != self.head.essence() => {
                let [was, is] = [&self.head, head].map(|head| head.content_type.as_deref().unwrap_or("none"));
                return Err(failure::cannot(&["the reconnect's Content-Type is ", is, ", not ", was]));
            }
            _ => {}
        }
        let sent = flow.sent();
        let skip = match flow.span.as_mut().filter(|_| start.is_none()).map(|span| span.judge(head, sent)) {
            Some(Verdict::Rest { skip }) => skip,
            Some(Verdict::Complete) => return Ok(false),
            Some(Verdict::Changed) => return Err(failure::cannot(&["the file has changed on the server"])),
            Some(Verdict::Unusable(why)) => {
                return Err(failure::cannot(&["the reply to its Range is of no use: ", why]));
            }
            None => 0.0,
        };
        // Comments come and go with each connection, so the offsets are no longer those of one file.
        flow.span.take_if(|_| start.is_some() && head.is_event_stream());
        flow.begin(start.unwrap_or(Start::Next), skip, self.may_be_torn(head) && !head.is_framed());
        Ok(true)
    }
}

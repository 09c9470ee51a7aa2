//! The first request, and then its body, connection after connection.

use rill_http::resumption::{Head, Span};
use rill_retry::unless;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

use super::backoff::Backoff;
use super::connection::{Connection, head_of, response_of};
use super::failure::{self, Failure};
use super::flow::{Ending, Flow};
use super::options::{self, First, Settings};
use super::reconnect::{Origin, Reconnected};
use super::sys::Call;

fn set_up(call: &Call, (settings, first): (Settings, First), head: Head) -> (Origin, Flow) {
    let origin = Origin { call: call.clone(), settings, first, head };
    let Origin { settings, head, .. } = &origin;
    let span = Span::of(head).filter(|_| !(settings.on_react_native && head.is_transcoded()));
    let flow =
        Flow::new(call.output(), origin.is_ok() && head.is_event_stream(), settings.has_reconnect, span);
    (origin, flow)
}

/// Sends the first request, which fails as any other. Tells whether its body is to be relayed.
#[wasm_bindgen]
pub async fn open(call: Call) -> Result<bool, JsValue> {
    let (settings, first) = options::of(&call)?;
    let watched = settings.stall_limit().is_some();
    let exchange = call.send_first(watched);
    let response = response_of(&exchange, settings.stall_limit_after(first.upload_size));
    let Some(response) = unless(response, JsFuture::from(call.stopped())).await else { return Ok(false) };
    let (origin, flow) = set_up(&call, (settings, first), head_of(&response?));
    call.show("open");
    Ok(watched || flow.events().is_some() || origin.may_go_on(&flow))
}

/// Runs from the body's first read until its end, its failure, an abort or a cancel.
///
/// Nothing is kept from `open`, so that a response that is never read owns no linear memory.
#[wasm_bindgen]
pub async fn relay(call: Call) -> Result<(), JsValue> {
    let work = async {
        let head = head_of(&response_of(&call.first(), None).await?);
        let (origin, flow) = set_up(&call, options::of(&call)?, head);
        let backoff = Backoff::new(&call, origin.settings.budget());
        Relay { origin, flow, backoff }.run().await
    };
    // The stop comes first, so that the failure that it causes is not taken for a cut.
    let mut outcome = Ok(());
    unless(JsFuture::from(call.stopped()), async { outcome = work.await }).await;
    outcome
}

struct Relay {
    origin: Origin,
    flow: Flow,
    backoff: Backoff,
}

impl Relay {
    async fn run(&mut self) -> Result<(), JsValue> {
        let Origin { call, settings, .. } = &self.origin;
        let mut connection = Connection::new(call, call.first(), settings.stall_limit());
        loop {
            let (cause, is_doubtful) = match self.drain(connection).await? {
                Ending::Complete => return Ok(()),
                Ending::Cut(cause) => (cause, false),
                Ending::Doubtful(cause) => (cause, true),
            };
            connection = match self.go_on(&cause).await? {
                Reconnected::Open(connection) => connection,
                Reconnected::NoWay if !is_doubtful => return Err(cause),
                Reconnected::NoWay => break self.flow.flush(),
                Reconnected::Complete if self.origin.settings.has_is_last && self.flow.events().is_some() => {
                    return Err(cause);
                }
                Reconnected::Complete => break,
            };
            self.origin.call.show("open");
        }
        Ok(())
    }

    /// Sends on all that one connection brings.
    async fn drain(&mut self, mut connection: Connection) -> Result<Ending, JsValue> {
        let error = loop {
            let next = connection.next(self.flow.shortcut()).await;
            self.flow.note(&connection.exchange.take_copy());
            match next {
                Ok(Some(chunk)) => self.flow.push(&chunk)?,
                other => break other.err(),
            }
        };
        drop(connection);
        self.flow.ending(&self.origin.call, error, self.origin.settings.has_is_last)
    }

    /// Waits and tries, until a try settles it or the retries are used up.
    async fn go_on(&mut self, cause: &JsValue) -> Result<Reconnected, JsValue> {
        if !self.origin.may_go_on(&self.flow) {
            return Ok(Reconnected::NoWay);
        }
        let retry = self.flow.events().and_then(|filter| filter.history.retry);
        let mut failure = Failure::Lost(cause.clone());
        while let Some(delay) = self.backoff.delay(&failure, self.flow.progress(), retry) {
            self.origin.call.show("waiting");
            let retry_after = if let Failure::Busy(_, wait) = failure { wait } else { None };
            self.backoff.wait(delay, retry_after).await;
            self.origin.call.show("reconnecting");
            // A try that began before a return is likely to hang on the network that was.
            failure = match unless(self.origin.reconnect(&mut self.flow), self.backoff.returned()).await {
                Some(Ok(reconnected)) => return Ok(reconnected),
                Some(Err(failure)) => failure,
                None => Failure::Lost(failure::network(&["the network has changed"])),
            };
        }
        Err(failure.into_last())
    }
}

//! Reads the body of a response from Expo's `fetch` through its native object, without Expo's own `ReadableStream`.
//! The `host` transport calls this once the headers have arrived. The JavaScript half is `js/native/expo/body.ts`.
//!
//! Expo buffers the body on the native side until it is asked for it. So this waits until the app shows how it wants
//! the body, and then takes it in one native call (`text()` and the like) or as events (a stream).
//!
//! Before SDK 58, Expo reports a lost connection badly if nothing is listening yet. On iOS, `startStreaming` resolves
//! with null and sends no event, and `arrayBuffer` may never settle. On Android the body looks complete, so only a
//! `Content-Length` can show the loss.
//!
//! In Expo 54 to 57.0.10, `startStreaming` also runs on another thread than the network's callbacks, with no lock.
//! It switches to sending events, empties its buffer, and then sends the buffer's contents as one event, even if they
//! are empty. Between those steps:
//!
//! - The request can finish. The buffer's event then arrives after `didComplete`.
//! - A chunk can be added to the buffer just after it was emptied. No event ever carries that chunk.
//!
//! So on those SDKs a stream ends only after the first data event has come, and after a second `startStreaming` has
//! returned whatever is left in the buffer.

use rill_handles::record::Tag;
use rill_handles::*;

use crate::body::buffer::Kind;
use crate::platform::{EventFastPath, ReactNative};
use crate::transfer::{ResponseInfo, Transfer, connection_lost};

/// How long an unread body may stay on the native side. After that it is taken, so that `maxUnreadBytes` applies.
const UNREAD_TIMEOUT_MS: f64 = 250.0;

handles! {
    /// `ExpoBody` in `js/native/expo/body.ts`, which documents its members.
    pub struct Body;
}

#[wasm_bindgen]
extern "C" {
    /// `None` if the response is not Expo's, or if other code has already touched its body.
    #[wasm_bindgen(method, catch, js_name = expoBodyOf)]
    pub fn expo_body_of(this: &ReactNative, response: Value) -> Js<Option<Body>>;

    #[wasm_bindgen(method, getter, js_name = reportsEarlyErrors)]
    fn reports_early_errors(this: &Body) -> bool;
    #[wasm_bindgen(method, getter, js_name = fastPath)]
    fn fast_path(this: &Body) -> EventFastPath;
    #[wasm_bindgen(method, catch, js_name = isFinished)]
    fn is_finished(this: &Body) -> Js<Value>;
    #[wasm_bindgen(method, catch, js_name = onFinished)]
    fn on_finished(this: &Body, listener: Function) -> Js<()>;
    #[wasm_bindgen(method, catch, js_name = readAll)]
    fn read_all(this: &Body) -> Js<Value>;
    #[wasm_bindgen(method, catch)]
    fn stream(this: &Body, on_data: Function, on_complete: Function, on_error: Function) -> Js<Value>;
    #[wasm_bindgen(method, catch, js_name = takeBuffered)]
    fn take_buffered(this: &Body) -> Js<Value>;
    #[wasm_bindgen(method, catch)]
    fn close(this: &Body) -> Js<()>;
}

tags! {
    enum Stage {
        /// The native side has not been asked for the body.
        Idle,
        /// Waiting for the request to finish, in order to take the whole body in one call.
        AwaitingEnd,
        /// `arrayBuffer` or `startStreaming` has been called, and has not settled.
        Requested,
        /// `startStreaming` resolved with null, so the body comes as events.
        Streaming,
        /// The request has finished, and the native side has been asked for what is left in its buffer.
        Draining,
        /// The request succeeded and the buffer is empty, but the first data event is still on its way.
        AwaitingData,
    }
}

record! {
    /// The state of reading one response's body.
    pub struct BodyReader {
        transfer: Transfer,
        body: Body,
        stage: Tag<Stage>,
        /// The body has a `Content-Length` within `maxUnreadBytes`.
        is_bounded: bool,
        has_data_event: bool,
        /// `didComplete` has arrived.
        has_succeeded: bool,
        /// `didComplete` or Expo's final event has arrived, so any further data is out of order.
        has_ended: bool,
        timer: Option<Value>,
        on_error: Function,
    }
}

impl BodyReader {
    pub fn new(transfer: Transfer, body: Body, on_error: Function) -> Self {
        let reader = Self::blank();
        reader.transfer().set(transfer);
        reader.body().set(body);
        reader.on_error().set(on_error);
        reader
    }

    /// Reports the headers. Starts streaming at once if something needs the events, and otherwise waits for a read.
    pub fn begin(self, info: ResponseInfo, android: bool) -> Js {
        let (transfer, body) = (self.transfer().get(), self.body().get());
        transfer.receive_headers(info);
        let Some(writer) = transfer.writer().get() else {
            transfer.end();
            return Ok(());
        };
        let length = transfer.expected_length();
        let could_miss_error = || {
            (android && length.is_none())
                || !body.is_finished().is_ok_and(|finished| !finished.is_undefined())
        };
        if transfer.is_observed() || (!body.reports_early_errors() && could_miss_error()) {
            return self.stream();
        }
        self.is_bounded()
            .set(length.zip(writer.limit().get()).is_some_and(|(length, limit)| length <= limit));
        writer.on_demand().set(listener(self, |reader, _| reader.fail_on_error(reader.on_first_read())));
        let on_timeout = listener(self, |reader, _| {
            reader.fail_on_error(if reader.is_bounded().get() {
                reader.await_end()
            } else {
                reader.stream()
            });
        });
        self.timer().set(sys::set_timeout(on_timeout, UNREAD_TIMEOUT_MS));
        Ok(())
    }

    fn fail_on_error(self, step: Js) {
        if let Err(error) = step {
            sys::invoke(self.on_error().get(), error);
        }
    }

    fn stop_timer(self) {
        if let Some(timer) = self.timer().take() {
            sys::clear_timeout(timer);
        }
    }

    fn on_first_read(self) -> Js {
        let wants_whole = self.transfer().get().writer().get().is_some_and(|writer| writer.is_wanted_whole());
        if !wants_whole {
            return self.stream();
        }
        if !self.body().get().reports_early_errors() {
            return self.await_end();
        }
        self.set_requested();
        let on_whole = listener(self, |reader, array_buffer| reader.end_with(Uint8Array::view(array_buffer)));
        sys::after(self.body().get().read_all()?, on_whole, self.on_error().get());
        Ok(())
    }

    /// Takes the body once the request has finished. `startStreaming` then resolves with all of it, and always settles.
    fn await_end(self) -> Js {
        self.stop_timer();
        if self.body().get().is_finished()?.as_bool() != Some(false) {
            return self.stream();
        }
        if self.stage().get() == Stage::Idle {
            self.stage().set(Stage::AwaitingEnd);
            self.watch_end()?;
        }
        Ok(())
    }

    fn watch_end(self) -> Js {
        self.body().get().on_finished(listener(self, |reader, _| {
            reader.has_ended().set(true);
            match reader.stage().get() {
                Stage::AwaitingEnd => reader.fail_on_error(reader.stream()),
                Stage::Streaming => reader.fail_on_error(reader.drain()),
                _ => {}
            }
        }))
    }

    /// Makes sure that neither the timer nor another read asks the native side for the body again.
    fn set_requested(self) {
        self.stop_timer();
        self.stage().set(Stage::Requested);
        if let Some(writer) = self.transfer().get().writer().get() {
            writer.on_demand().put(None);
        }
    }

    fn stream(self) -> Js {
        if self.stage().get() == Stage::Idle {
            self.watch_end()?;
        }
        self.set_requested();
        let on_data = listener(self, |reader, bytes| reader.on_data(bytes.cast()));
        let on_complete = listener(self, |reader, _| reader.on_complete());
        let started = self.body().get().stream(on_data, on_complete, self.on_error().get())?;
        let on_started = listener(self, |reader, whole| reader.fail_on_error(reader.on_started(whole)));
        sys::after(started, on_started, self.on_error().get());
        Ok(())
    }

    fn on_data(self, bytes: Uint8Array) {
        let transfer = self.transfer().get();
        self.has_data_event().set(true);
        if self.has_ended().get() {
            self.deliver_late(bytes);
            if self.stage().get() == Stage::AwaitingData {
                transfer.end();
            }
            return;
        }
        self.deliver(bytes);
        if !transfer.reports_download() {
            transfer.attach(self.body().get().fast_path());
        }
    }

    fn on_complete(self) {
        let transfer = self.transfer().get();
        self.has_succeeded().set(true);
        self.has_ended().set(true);
        let has_every_byte = transfer.expected_length().is_some() && transfer.missing_bytes() <= 0.0;
        // Every release that reports early errors is also free of the race.
        if has_every_byte || self.body().get().reports_early_errors() {
            transfer.end();
        }
    }

    /// `whole` is the result of `startStreaming`: the whole body if the request had already succeeded, or else null.
    fn on_started(self, whole: Value) -> Js {
        if self.transfer().get().is_closed() {
            return Ok(());
        }
        if !whole.is_null_or_undefined() {
            self.end_with(whole.cast());
            return Ok(());
        }
        self.stage().set(Stage::Streaming);
        // Without `listenerCount`, the only evidence is that a stream which did start has sent an event by now.
        let seems_finished = self.has_ended().get() || !self.has_data_event().get();
        if self.body().get().is_finished()?.as_bool().unwrap_or(seems_finished) {
            return self.drain();
        }
        Ok(())
    }

    /// The request has finished and `startStreaming` has settled. Asks for any chunk that missed the events.
    fn drain(self) -> Js {
        self.stage().set(Stage::Draining);
        let on_drained = listener(self, BodyReader::on_drained);
        sys::after(self.body().get().take_buffered()?, on_drained, self.on_error().get());
        Ok(())
    }

    fn on_drained(self, rest: Value) {
        let transfer = self.transfer().get();
        if !rest.is_null_or_undefined() {
            self.deliver_late(rest.cast());
        }
        if self.has_data_event().get() {
            // A success that races with `startStreaming` may send no `didComplete`.
            transfer.end();
        } else if self.has_succeeded().get() {
            // From SDK 56, iOS settles promises ahead of events that it sent earlier.
            self.stage().set(Stage::AwaitingData);
        } else {
            transfer.fail(connection_lost());
        }
    }

    /// Handles bytes that turn up after the end. Their place in the body is known only if no others came.
    fn deliver_late(self, bytes: Uint8Array) {
        let transfer = self.transfer().get();
        if bytes.length() > 0 && transfer.received().get() > 0.0 {
            transfer.fail(type_error(
                "Expo delivered the response out of order. Upgrade expo to 57.0.11 or later",
            ));
        } else {
            self.deliver(bytes);
        }
    }

    fn deliver(self, bytes: Uint8Array) {
        self.transfer().get().receive_chunk(Kind::Bytes, bytes.into(), bytes.length().into());
    }

    fn end_with(self, bytes: Uint8Array) {
        self.deliver(bytes);
        self.transfer().get().end();
    }

    pub fn close(self) {
        self.stop_timer();
        self.body().get().close().ok();
    }
}

//! The body of Expo's own response, which stays on the native side until the app shows how it wants it.
//!
//! Before SDK 58, a cut that comes while nobody listens is reported badly. On iOS `startStreaming` then gives null
//! and no event, and a whole read may never settle. On Android it looks complete, so only a length can show it.

use rill_handles::record::Tag;
use rill_handles::*;

use crate::body::buffer::Kind;
use crate::platform::{EventFastPath, ReactNative};
use crate::transfer::{ResponseInfo, Transfer, connection_lost};

/// How long a body waits for its reader before it is taken anyway, to be counted against `maxUnreadBytes`.
const PATIENCE_MS: f64 = 250.0;

handles! {
    /// `ExpoBody` in `js/native/expo/body.ts`.
    pub struct Body;
}

#[wasm_bindgen]
extern "C" {
    /// Absent unless the response is Expo's own, and nothing else has begun on its body.
    #[wasm_bindgen(method, catch, js_name = expoBodyOf)]
    pub fn expo_body_of(this: &ReactNative, response: Value) -> Js<Option<Body>>;

    #[wasm_bindgen(method, getter, js_name = showsCuts)]
    fn shows_cuts(this: &Body) -> bool;
    #[wasm_bindgen(method, getter, js_name = fastPath)]
    fn fast_path(this: &Body) -> EventFastPath;
    #[wasm_bindgen(method, catch, js_name = isOver)]
    fn is_over(this: &Body) -> Js<Value>;
    #[wasm_bindgen(method, catch, js_name = whenOver)]
    fn when_over(this: &Body, listener: Function) -> Js<()>;
    #[wasm_bindgen(method, catch)]
    fn whole(this: &Body) -> Js<Value>;
    #[wasm_bindgen(method, catch)]
    fn stream(this: &Body, on_data: Function, on_end: Function, on_error: Function) -> Js<Value>;
    #[wasm_bindgen(method, catch)]
    fn close(this: &Body) -> Js<()>;
}

tags! {
    enum Stage {
        /// Nothing has been asked of the native side.
        Held,
        /// The body will be taken, in one call, once all of it is there.
        Awaited,
        Asked,
        /// `startStreaming` has given null.
        Streaming,
    }
}

record! {
    pub struct Reply {
        transfer: Transfer,
        body: Body,
        stage: Tag<Stage>,
        /// It has a length that `maxUnreadBytes` allows.
        is_bounded: bool,
        has_event: bool,
        timer: Option<Value>,
        on_error: Function,
    }
}

impl Reply {
    pub fn new(transfer: Transfer, body: Body, on_error: Function) -> Self {
        let reply = Self::blank();
        reply.transfer().set(transfer);
        reply.body().set(body);
        reply.on_error().set(on_error);
        reply
    }

    pub fn begin(self, head: ResponseInfo, android: bool) -> Js {
        let (transfer, body) = (self.transfer().get(), self.body().get());
        transfer.receive_headers(head);
        let Some(writer) = transfer.writer().get() else {
            transfer.end();
            return Ok(());
        };
        let length = transfer.expected_length();
        let may_hide_cut =
            || (android && length.is_none()) || !body.is_over().is_ok_and(|over| !over.is_undefined());
        if transfer.is_observed() || (!body.shows_cuts() && may_hide_cut()) {
            return self.stream();
        }
        self.is_bounded()
            .set(length.zip(writer.limit().get()).is_some_and(|(length, limit)| length <= limit));
        writer.on_demand().set(listener(self, |reply, _| reply.attempt(reply.demanded())));
        let on_late = listener(self, |reply, _| {
            reply.attempt(if reply.is_bounded().get() { reply.await_end() } else { reply.stream() });
        });
        self.timer().set(sys::set_timeout(on_late, PATIENCE_MS));
        Ok(())
    }

    fn attempt(self, step: Js) {
        if let Err(error) = step {
            sys::invoke(self.on_error().get(), error);
        }
    }

    fn stop_timer(self) {
        if let Some(timer) = self.timer().take() {
            sys::clear_timeout(timer);
        }
    }

    fn demanded(self) -> Js {
        let wants_whole = self.transfer().get().writer().get().is_some_and(|writer| writer.is_wanted_whole());
        if !wants_whole {
            return self.stream();
        }
        if !self.body().get().shows_cuts() {
            return self.await_end();
        }
        self.ask();
        let on_whole = listener(self, |reply, array_buffer| reply.end_with(Uint8Array::view(array_buffer)));
        sys::after(self.body().get().whole()?, on_whole, self.on_error().get());
        Ok(())
    }

    fn await_end(self) -> Js {
        self.stop_timer();
        if self.body().get().is_over()?.as_bool() != Some(false) {
            return self.stream();
        }
        if self.stage().get() == Stage::Held {
            self.stage().set(Stage::Awaited);
            self.watch_end()?;
        }
        Ok(())
    }

    fn watch_end(self) -> Js {
        self.body().get().when_over(listener(self, |reply, _| match reply.stage().get() {
            Stage::Awaited => reply.attempt(reply.stream()),
            Stage::Streaming => reply.end_unannounced(),
            Stage::Held | Stage::Asked => {}
        }))
    }

    /// The native side can be asked only once.
    fn ask(self) {
        self.stop_timer();
        self.stage().set(Stage::Asked);
        if let Some(writer) = self.transfer().get().writer().get() {
            writer.on_demand().put(None);
        }
    }

    fn stream(self) -> Js {
        if self.stage().get() == Stage::Held {
            self.watch_end()?;
        }
        self.ask();
        let on_data = listener(self, |reply, bytes| {
            let transfer = reply.transfer().get();
            reply.has_event().set(true);
            reply.pass(bytes.cast());
            if !transfer.reports_download() {
                transfer.attach(reply.body().get().fast_path());
            }
        });
        let on_end = listener(self.transfer().get(), |transfer, _| transfer.end());
        let started = self.body().get().stream(on_data, on_end, self.on_error().get())?;
        sys::after(
            started,
            listener(self, |reply, whole| reply.attempt(reply.started(whole))),
            self.on_error().get(),
        );
        Ok(())
    }

    fn started(self, whole: Value) -> Js {
        if self.transfer().get().is_closed() {
            return Ok(());
        }
        if !whole.is_null_or_undefined() {
            self.end_with(whole.cast());
            return Ok(());
        }
        self.stage().set(Stage::Streaming);
        // A stream that does start has sent an event by now, if only an empty one.
        if self.body().get().is_over()?.as_bool().unwrap_or(!self.has_event().get()) {
            self.body().get().fast_path().detach();
            self.end_unannounced();
        }
        Ok(())
    }

    /// It is over, and no event has said how. SDK 54 on Android leaves out that of a success that races the start.
    fn end_unannounced(self) {
        let transfer = self.transfer().get();
        if self.has_event().get() { transfer.end() } else { transfer.fail(connection_lost()) }
    }

    fn pass(self, bytes: Uint8Array) {
        self.transfer().get().receive_chunk(Kind::Bytes, bytes.into(), bytes.length().into());
    }

    fn end_with(self, bytes: Uint8Array) {
        self.pass(bytes);
        self.transfer().get().end();
    }

    pub fn close(self) {
        self.stop_timer();
        self.body().get().close().ok();
    }
}

//! The state machine of one request in flight: headers, then chunks, then an end. `api/fetch.rs` starts a
//! `Transfer`, and a transport drives it.
//!
//! A transport may report an event late, twice or out of order, and the app's callbacks, which run from here,
//! may abort the request. So every step checks the phase first, and every ending goes through `close`.

mod fast_path;
mod payload;
mod progress;
mod response_info;
mod stall;
mod transport;

use rill_handles::record::{Static, Tag};
use rill_handles::*;

use crate::body::blob;
use crate::body::buffer::writer::BodyWriter;
use crate::body::buffer::{self, BodyBuffer};
use crate::message::init::is;
use crate::platform::{EventFastPath, NATIVE};

use progress::Progress;
pub use response_info::{ResponseInfo, is_null_body_status};
use stall::Stall;
pub use transport::{Outgoing, Transport, TransportRef};

/// How much a transport with backpressure reads before the app asks. This lets a small response finish and
/// free its connection even if it is never read.
const READ_AHEAD: f64 = 64.0 * 1024.0;

tags! {
    enum Phase {
        Sending,
        Receiving,
        Closed,
    }
}

record! {
    pub struct Transfer {
        phase: Tag<Phase>,
        transport: Static<&'static dyn Transport>,
        pub outgoing: Outgoing,
        /// The transport's own state.
        pub connection: Option<Value>,
        on_headers: Function,
        on_error: Function,
        on_abort: Option<Function>,
        /// The request body, while it is being gathered.
        upload: Option<BodyBuffer>,
        upload_progress: Option<Progress>,
        download_progress: Option<Progress>,
        pub writer: Option<BodyWriter>,
        unread_limit: f64,
        pub received: f64,
        /// Fewer bytes than this mean that the body was cut short.
        min_length: Option<f64>,
        stall: Option<Stall>,
        /// The fast path that was last attached to the stream. It may have detached since.
        fast_path: Option<EventFastPath>,
    }
}

impl Transfer {
    /// Exactly one of `on_headers` and `on_error` is called, once.
    pub fn new(
        transport: TransportRef,
        outgoing: Outgoing,
        unread_limit: f64,
        on_headers: Function,
        on_error: Function,
    ) -> Self {
        let (transfer, init) = (Self::blank(), outgoing.init().get());
        transfer.transport().set(transport);
        transfer.outgoing().set(outgoing);
        transfer.unread_limit().set(unread_limit);
        transfer.on_headers().set(on_headers);
        transfer.on_error().set(on_error);
        if let Some(callback) = init.on_download_progress().get() {
            transfer.download_progress().set(Progress::new(callback, init));
        }
        transfer
    }

    fn signal(self) -> Option<Signal> {
        self.outgoing().get().init().get().signal().get()
    }

    pub fn start(self, upload: Option<BodyBuffer>) {
        self.upload().put(upload);
        self.fail_on_error(self.watch_signal().and_then(|()| match upload {
            Some(buffer) => self.transport().get().send_body(self, buffer),
            None => self.send(),
        }));
    }

    fn watch_signal(self) -> Js {
        let Some(signal) = self.signal() else { return Ok(()) };
        // The app's `textStreaming` function, or a getter on `init`, may have aborted since `fetch` checked.
        signal.check()?;
        let on_abort = listener(self, |transfer, _| {
            if let Some(Err(reason)) = transfer.signal().map(|signal| signal.check()) {
                transfer.abort(reason);
            }
        });
        self.on_abort().set(on_abort);
        signal.listen(on_abort)
    }

    fn send(self) -> Js {
        if self.is_closed() {
            return Ok(());
        }
        let outgoing = self.outgoing().get();
        if let Some(stall) = outgoing.stall_timeout().get().map(Stall::new) {
            self.stall().set(stall);
            stall.wait(self);
        }
        self.transport().get().send(self, outgoing)
    }

    pub fn is_closed(self) -> bool {
        self.phase().get() == Phase::Closed
    }

    pub fn has_headers(self) -> bool {
        self.phase().get() != Phase::Sending
    }

    pub fn reports_upload(self) -> bool {
        self.upload_progress().get().is_some()
    }

    pub fn reports_download(self) -> bool {
        self.download_progress().get().is_some()
    }

    /// Whether download progress or `stallTimeout` needs to see the body arrive, even if nobody is reading
    /// it.
    pub fn is_observed(self) -> bool {
        self.reports_download() || self.stall().get().is_some()
    }

    /// Records that data was sent or received, which resets `stallTimeout`.
    pub fn note_activity(self) {
        if let Some(stall) = self.stall().get() {
            stall.had_activity().set(true);
        }
    }

    /// Whether the transport is reading. If backpressure has paused it, silence does not mean a stall.
    fn is_listening(self) -> bool {
        !self.transport().get().has_backpressure() || self.wants_more()
    }

    /// Whether a transport with backpressure should keep reading.
    pub fn wants_more(self) -> bool {
        !self.is_closed() && self.writer().get().is_none_or(|writer| writer.is_wanted(READ_AHEAD))
    }

    pub fn uploaded(self, loaded: f64, total: Option<f64>) {
        self.note_activity();
        if let Some(progress) = self.upload_progress().get() {
            let total = total.or(progress.total().get());
            progress.total().put(total);
            progress.advance(total.map_or(loaded, |total| total.min(loaded)));
        }
    }

    /// The whole body has been sent.
    pub fn finish_upload(self) {
        if let Some(progress) = self.upload_progress().take() {
            progress.finish(progress.total().get());
        }
    }

    /// Reports download progress. Transports also call this for bytes that they cannot deliver yet.
    pub fn downloaded(self, loaded: f64) {
        if let Some(progress) = self.download_progress().get().filter(|_| self.has_headers()) {
            progress.advance(loaded);
        }
    }

    pub fn receive_headers(self, info: ResponseInfo) {
        if self.has_headers() {
            return;
        }
        let status = info.status().get();
        // A server can reject a request before it has the whole body, so an error status does not prove a
        // complete upload.
        if status < 400.0 {
            self.finish_upload();
        } else if let Some(progress) = self.upload_progress().take() {
            progress.finish(None);
        }
        if self.has_headers() {
            return;
        }
        self.phase().set(Phase::Receiving);
        self.note_activity();
        let has_body = !is_null_body_status(status) && self.outgoing().get().method().get() != text!("HEAD");
        let length = if has_body { info.length() } else { Some(0.0) };
        if let Some(progress) = self.download_progress().get() {
            progress.total().put(length);
        }
        if has_body {
            info.buffer().set(self.open_body());
        }
        // CORS exposes `Content-Length` but hides `Content-Encoding`, and a compressed body can be slightly
        // larger than the original. Allow for that.
        let hidden_encoding = !NATIVE && is(info.kind(), text!("cors"));
        self.min_length()
            .put(length.map(|length| if hidden_encoding { length * 0.9 - 512.0 } else { length }));
        sys::invoke(self.on_headers().get(), info);
    }

    fn open_body(self) -> BodyBuffer {
        let (writer, buffer) = BodyWriter::open();
        buffer.signal().put(self.signal());
        writer.on_cancel().set(listener(self, Transfer::abort));
        if self.transport().get().has_backpressure() {
            writer.limit().put(Some(f64::INFINITY));
            writer.on_demand().set(listener(self, Transfer::resume));
        } else {
            writer.limit().put(Some(self.unread_limit().get()));
        }
        self.writer().set(writer);
        buffer
    }

    fn resume(self, _: Value) {
        if let Some(stall) = self.stall().get() {
            stall.wait(self);
        }
        self.transport().get().resume(self);
    }

    /// Delivers a chunk of `size` bytes to the body.
    pub fn receive_chunk(self, kind: buffer::Kind, chunk: Value, size: f64) {
        match self.writer().get() {
            Some(writer) if size > 0.0 => {
                let received = self.received().add(size);
                writer.push(kind, chunk, size);
                self.downloaded(received);
            }
            _ => {
                blob::close(chunk);
                if !self.has_headers() {
                    self.fail(network_error(text!("data came before the headers")));
                }
            }
        }
    }

    pub fn expects_body(self) -> bool {
        self.writer().get().is_some()
    }

    /// The length of the body, if the headers give one.
    pub fn expected_length(self) -> Option<f64> {
        self.min_length().get()
    }

    /// How many of the bytes that the headers announced have not arrived.
    pub fn missing_bytes(self) -> f64 {
        self.min_length().get().unwrap_or_default() - self.received().get()
    }

    /// Called by the transport at the end of the response.
    pub fn end(self) {
        if !self.has_headers() {
            return self.fail(network_error(text!("no response came")));
        }
        if self.missing_bytes() > 0.0 {
            let received = Text::number(self.received().get());
            return self.fail(type_error_with(
                "The response ended after % bytes, short of its Content-Length",
                received,
            ));
        }
        if let Some(progress) = self.download_progress().take() {
            progress.finish(Some(self.received().get()));
        }
        if let Some(writer) = self.close(true) {
            writer.finish(&Ok(()));
        }
    }

    pub fn fail(self, error: Value) {
        if let Some(writer) = self.reject(error) {
            writer.finish(&Err(error));
        }
    }

    /// Fails the transfer if `step` is an error.
    pub fn fail_on_error(self, step: Js) {
        if let Err(error) = step {
            self.fail(error);
        }
    }

    fn abort(self, reason: Value) {
        if let Some(writer) = self.reject(reason) {
            writer.abort(reason);
        }
    }

    fn reject(self, error: Value) -> Option<BodyWriter> {
        let pending = !self.has_headers();
        let writer = self.close(false);
        if pending {
            if let Some(buffer) = self.upload().take() {
                buffer.abort(error);
            }
            sys::invoke(self.on_error().get(), error);
        }
        writer
    }

    /// Releases the timer, the abort listener and the connection, and returns the body's writer for the
    /// caller to finish. Later calls do nothing.
    fn close(self, finished: bool) -> Option<BodyWriter> {
        if self.is_closed() {
            return None;
        }
        self.phase().set(Phase::Closed);
        self.upload_progress().put(None);
        self.download_progress().put(None);
        if let Some(stall) = self.stall().take() {
            stall.stop();
        }
        let writer = self.writer().take();
        if let Some(on_abort) = self.on_abort().take()
            && let Some(signal) = self.signal()
        {
            signal.unlisten(on_abort);
        }
        if let Some(connection) = self.connection().take() {
            self.transport().get().close(connection, finished);
        }
        writer
    }
}

/// The message starts like that of React Native's built-in `fetch`, because apps match on it.
pub fn network_error(cause: Text) -> Value {
    type_error_with("Network request failed: %", cause)
}

pub fn connection_lost() -> Value {
    network_error(text!("the connection was lost before the response ended"))
}

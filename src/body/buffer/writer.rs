//! The writing end of a body, used by `Transfer` and by bodies that come from a stream or a file. It fills
//! one `BodyBuffer`, and one more for each `clone()`.

use rill_handles::*;

use super::stream::Controller;
use super::{BodyBuffer, Kind, Reader, State, share};

record! {
    pub struct BodyWriter {
        /// This array is replaced and never modified, so a reader can leave during a loop over it.
        buffers: Array,
        /// The most bytes that a buffer may hold unread. Without a limit, they are not counted.
        pub limit: Option<f64>,
        /// Called when a reader wants more. Only a source with backpressure has one.
        pub on_demand: Option<Function>,
        /// Called with the reason when the last reader has left.
        pub on_cancel: Option<Function>,
    }
}

/// A stream that the shim's fast path may write to for a while. Meanwhile its buffer is empty and marked as
/// idle.
pub struct Attachment {
    pub controller: Controller,
    /// A read is pending.
    pub is_wanted: bool,
    pub limit: f64,
}

impl BodyWriter {
    pub fn open() -> (BodyWriter, BodyBuffer) {
        let (writer, buffer) = (BodyWriter::blank(), BodyBuffer::complete());
        buffer.state().set(State::Open);
        buffer.writer().set(writer);
        writer.buffers().set(Array::of1(buffer));
        (writer, buffer)
    }

    pub(super) fn join(self, buffer: BodyBuffer) {
        let buffers = Array::from(self.buffers().get().into());
        buffers.push(buffer.into());
        self.buffers().set(buffers);
    }

    pub(super) fn leave(self, buffer: BodyBuffer, reason: Value) {
        let others = Array::empty();
        for other in items::<Value>(self.buffers().get()).filter(|other| *other != buffer.into()) {
            others.push(other);
        }
        self.buffers().set(others);
        if others.length() == 0
            && let Some(on_cancel) = self.on_cancel().take()
        {
            sys::invoke(on_cancel, reason);
        }
    }

    /// Delivers a chunk, which must not be empty, to every buffer.
    pub fn push(self, kind: Kind, chunk: Value, size: f64) {
        let buffers = self.buffers().get();
        // The original is delivered last, because a stream detaches its buffer.
        for index in (0..buffers.length()).rev() {
            let buffer: BodyBuffer = item(buffers, index);
            if index == 0 {
                return buffer.receive(kind, chunk, size, self);
            }
            match share(kind, chunk, true) {
                Ok(copy) => buffer.receive(kind, copy, size, self),
                Err(error) => buffer.abort(error),
            }
        }
    }

    /// Inserts `bytes` at `back` bytes before the end. Returns false if any reader has already passed that
    /// position.
    pub fn insert(self, bytes: Uint8Array, back: u32) -> bool {
        let is_late = |buffer: &BodyBuffer| !buffer.insert(bytes, back).unwrap_or(false);
        items(self.buffers().get()).filter(is_late).count() == 0
    }

    /// Whether a reader is waiting, or has fewer than `ahead` bytes buffered.
    pub fn is_wanted(self, ahead: f64) -> bool {
        items::<BodyBuffer>(self.buffers().get())
            .any(|buffer| buffer.reader().get() != Reader::Idle || buffer.unread().get() < ahead)
    }

    /// Whether there is a single reader and it wants the whole body at once. That cannot change, because a
    /// body that is being read cannot be cloned.
    pub fn is_wanted_whole(self) -> bool {
        let buffers = self.buffers().get();
        buffers.length() == 1 && item::<BodyBuffer>(buffers, 0).reader().get() == Reader::Whole
    }

    /// Hands over the stream, if there is exactly one and it has consumed every chunk. Call it just after
    /// `push`.
    pub fn attach(self) -> Option<Attachment> {
        let buffers = self.buffers().get();
        let buffer: BodyBuffer = (buffers.length() == 1).then(|| item(buffers, 0))?;
        let controller = buffer.controller().get().filter(|_| buffer.chunks().get().length() == 0)?;
        // Only the controller from `addReadFastPath` lets its `pull` be redirected.
        sys::member(controller, text!("demand")).ok()??;
        let is_wanted = buffer.reader().get() == Reader::Waiting;
        buffer.reader().set(Reader::Idle);
        Some(Attachment { controller, is_wanted, limit: self.limit().get().unwrap_or(f64::INFINITY) })
    }

    fn close(self) -> Array {
        let buffers = self.buffers().get();
        self.buffers().set(Array::empty());
        self.on_cancel().put(None);
        buffers
    }

    pub fn finish(self, outcome: &Js) {
        items::<BodyBuffer>(self.close()).for_each(|buffer| buffer.finish(outcome));
    }

    /// Unlike a failed `finish`, this drops what is unread.
    pub fn abort(self, reason: Value) {
        items::<BodyBuffer>(self.close()).for_each(|buffer| buffer.abort(reason));
    }
}

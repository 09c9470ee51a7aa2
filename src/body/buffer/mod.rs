//! The chunks of one body that have arrived and have not been read. `writer` adds them, and `stream` or
//! `whole` takes them out.
//!
//! Chunks stay in the form in which they arrived. Text is encoded only when a reader wants bytes, and a blob
//! is read only when a reader wants something other than a blob.

pub mod stream;
pub mod whole;
pub mod writer;

use rill_handles::record::Tag;
use rill_handles::*;

use crate::platform::{NATIVE, utf8};

use crate::body::blob;

use whole::Reading;
use writer::BodyWriter;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// A well-formed string, which stands for its UTF-8.
    Text,
    /// A `Uint8Array` that nothing else refers to, because a byte stream detaches its buffer.
    Bytes,
    Blob,
}

impl Kind {
    pub fn of(chunk: Value) -> Kind {
        match () {
            _ if chunk.is_string() => Kind::Text,
            _ if sys::is_bytes(chunk) => Kind::Bytes,
            _ => Kind::Blob,
        }
    }
}

tags! {
    pub enum State {
        Complete,
        Open,
        Failed,
    }
}

tags! {
    pub enum Reader {
        /// No read is pending.
        Idle,
        /// The stream has a pending read, and there is nothing to give it.
        Waiting,
        /// A slice of a blob is being read for the stream.
        Slicing,
        /// `text()`, `json()` or a similar method is waiting for the whole body.
        Whole,
    }
}

record! {
    pub struct BodyBuffer {
        pub chunks: Array,
        pub has_bytes: bool,
        pub has_blob: bool,
        /// The blobs are native memory that came from the network, to be released once read.
        pub owns_blobs: bool,
        /// If the first chunk is a blob, how many of its bytes the stream has received.
        pub offset: f64,
        pub unread: f64,
        pub state: Tag<State>,
        pub error: Value,
        pub writer: Option<BodyWriter>,
        /// The request's signal. It is checked at each read, so that an abort fails a body that has fully
        /// arrived without a listener staying on the signal.
        pub signal: Option<Signal>,
        pub reader: Tag<Reader>,
        pub controller: Option<stream::Controller>,
        pub reading: Option<Reading>,
        /// The chunks come from a stream that the app supplied.
        pub streamed: bool,
        /// The same body in the form that React Native's native code takes: `{ uri }` or `{ formData }`.
        pub native: Option<Value>,
        /// How many bytes of a request body are in native memory or on disk. Infinite if unknown.
        pub native_size: f64,
        /// The multipart boundary, if the chunks are a serialized `FormData`.
        pub boundary: Option<Text>,
    }
}

impl BodyBuffer {
    /// An empty body, to which `add` can add.
    pub fn complete() -> Self {
        let buffer = Self::blank();
        buffer.chunks().set(Array::empty());
        buffer
    }

    pub fn add(self, kind: Kind, chunk: Value) {
        self.chunks().get().push(chunk);
        match kind {
            Kind::Text => {}
            Kind::Bytes => self.has_bytes().set(true),
            Kind::Blob => self.has_blob().set(true),
        }
    }

    /// Receives a chunk of `size` bytes from the writer.
    pub(super) fn receive(self, kind: Kind, chunk: Value, size: f64, writer: BodyWriter) {
        let reader = self.reader().get();
        if NATIVE && kind == Kind::Blob {
            self.owns_blobs().set(true);
            self.add(kind, chunk);
            return self.wake();
        }
        if reader == Reader::Waiting {
            return stream::enqueue(self, kind, chunk);
        }
        self.add(kind, chunk);
        if reader != Reader::Whole
            && writer.limit().get().is_some_and(|limit| self.unread().add(size) > limit)
        {
            self.abort(type_error_with(
                "Over % bytes of the response are unread. Read or cancel the body, or raise maxUnreadBytes",
                Text::number(writer.limit().get().unwrap_or_default()),
            ));
        }
    }

    /// Marks the end of the body. After an error, a stream still gets the chunks that arrived before it.
    pub(super) fn finish(self, outcome: &Js) {
        self.writer().put(None);
        self.state().set(if outcome.is_ok() { State::Complete } else { State::Failed });
        if let Err(error) = outcome {
            self.error().set(*error);
        }
        self.wake();
    }

    /// Discards unread chunks, fails the reader with `reason`, and disconnects from the writer.
    pub fn abort(self, reason: Value) {
        let writer = self.writer().get();
        self.release(self.drain());
        self.finish(&Err(reason));
        if let Some(writer) = writer {
            writer.leave(self, reason);
        }
    }

    /// Gives the reader whatever it is waiting for, if that is now available.
    pub(super) fn wake(self) {
        let state = self.state().get();
        if state == State::Complete
            && let Some(Err(reason)) = self.signal().get().map(|signal| signal.check())
        {
            return self.abort(reason);
        }
        match self.reader().get() {
            Reader::Whole if state != State::Open => whole::finish(self),
            Reader::Whole => {}
            _ => stream::deliver(self),
        }
    }

    /// Tells the writer that the reader wants more.
    pub(super) fn demand(self) {
        if let Some(on_demand) = self.writer().get().and_then(|writer| writer.on_demand().get()) {
            sys::invoke(on_demand, UNDEFINED);
        }
    }

    pub fn drain(self) -> Array {
        let chunks = self.chunks().get();
        self.chunks().set(Array::empty());
        self.unread().set(0.0);
        chunks
    }

    /// Inserts `bytes` at `back` bytes before the end. Returns false if that position has already been read.
    pub(super) fn insert(self, bytes: Uint8Array, back: u32) -> Js<bool> {
        let chunks = self.chunks().get();
        let Some(index) = chunks.length().checked_sub(1) else { return Ok(false) };
        let last = self.to_bytes(Array::of1(chunks.get(index)))?;
        let Some(at) = last.length().checked_sub(back) else { return Ok(false) };
        let parts = Array::of2(last.subarray(0, at), bytes);
        parts.push(last.subarray(at, at + back).into());
        chunks.set(index, sys::concat_bytes(parts)?.into());
        self.has_bytes().set(true);
        Ok(true)
    }

    pub fn single_chunk(self) -> Option<Value> {
        let chunks = self.chunks().get();
        (self.state().get() == State::Complete && chunks.length() == 1).then(|| chunks.get(0))
    }

    /// Frees the native memory of `chunks` now, so that it does not wait for the garbage collector.
    pub(super) fn release(self, chunks: Array) {
        if NATIVE && self.owns_blobs().get() {
            items(chunks).for_each(blob::close);
        }
    }

    /// Concatenates `chunks`, which must not include a blob, as bytes.
    pub fn to_bytes(self, chunks: Array) -> Js<Uint8Array> {
        if !self.has_bytes().get() {
            return Ok(utf8::encode(sys::join(chunks, text!(""))?));
        }
        for index in 0..chunks.length() {
            let chunk = chunks.get(index);
            if chunk.is_string() {
                chunks.set(index, utf8::encode(chunk.cast()).into());
            }
        }
        if chunks.length() == 1 { Ok(item(chunks, 0)) } else { sys::concat_bytes(chunks) }
    }

    /// Makes a second buffer for `clone()`, with the same chunks and the same writer. This one must be
    /// unread.
    pub(super) fn fork(self) -> Js<BodyBuffer> {
        let twin: BodyBuffer = self.cast::<Array>().copy().cast();
        let chunks = Array::empty();
        for chunk in items(self.chunks().get()) {
            chunks.push(share(Kind::of(chunk), chunk, self.owns_blobs().get())?);
        }
        twin.chunks().set(chunks);
        if let Some(writer) = self.writer().get() {
            writer.join(twin);
        }
        Ok(twin)
    }
}

/// Copies a chunk for a second buffer, unless both can safely use the same value.
pub(super) fn share(kind: Kind, chunk: Value, owned: bool) -> Js<Value> {
    match kind {
        Kind::Bytes => sys::copy_bytes(chunk).map(Into::into),
        Kind::Blob if owned => blob::share(chunk),
        _ => Ok(chunk),
    }
}

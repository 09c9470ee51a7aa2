//! <https://fetch.spec.whatwg.org/#concept-body>
//!
//! A body is a `BodyBuffer` of chunks, or a stream that the app supplied. It has no stream of its own
//! until `.body` is touched, and the readers go straight to the chunks even then.

pub mod blob;
pub mod buffer;
pub mod foreign;
pub mod form_read;
mod origins;
pub mod outgoing;

use rill_handles::*;

use crate::platform::{NATIVE, platform};

use buffer::{BodyBuffer, stream};

record! {
    pub struct Body {
        /// Absent where `stream` is the app's own, and so the source.
        buffer: Option<BodyBuffer>,
        stream: Option<Value>,
        is_disturbed: Option<Function>,
        taken: bool,
    }
}

impl Body {
    pub fn from_buffer(buffer: BodyBuffer) -> Self {
        let body = Self::blank();
        body.buffer().set(buffer);
        body
    }

    pub fn from_stream(stream: Value) -> Js<Self> {
        let body = Self::blank();
        body.show(stream)?;
        body.check_usable()?;
        Ok(body)
    }

    fn show(self, stream: Value) -> Js {
        self.is_disturbed().set(platform().watch_stream(stream)?);
        self.stream().set(stream);
        Ok(())
    }

    /// Whether it comes from a stream of the app's, so that its length is unknown.
    pub fn is_streamed(self) -> bool {
        self.buffer().get().is_none_or(|buffer| buffer.streamed().get())
    }

    /// The body whose stream this one was made of, as by `new Response(response.body)`. Going back to its
    /// pieces keeps a native blob or a file native.
    fn origin(self) -> Option<Body> {
        self.stream().get().filter(|_| NATIVE && self.buffer().get().is_none()).and_then(origins::of)
    }

    /// A look at the contents, unless they are a stream of the app's.
    pub fn peek(self) -> Option<BodyBuffer> {
        self.buffer().get().or_else(|| self.origin()?.peek())
    }

    pub fn is_used(self) -> Js<bool> {
        let Some(is_disturbed) = self.is_disturbed().get().filter(|_| !self.taken().get()) else {
            return Ok(self.taken().get());
        };
        Ok(sys::call(is_disturbed, UNDEFINED)?.is_truthy())
    }

    /// <https://fetch.spec.whatwg.org/#body-unusable>
    fn check_usable(self) -> Js {
        if self.is_used()? {
            return Err(type_error("The body has already been read. To read it twice, call clone() first"));
        }
        match self.stream().get() {
            Some(stream) if sys::get(stream, text!("locked"))?.is_truthy() => {
                Err(type_error("The body is locked to a reader. Call releaseLock() on it first"))
            }
            _ => Ok(()),
        }
    }

    /// Locks the stream that the app has seen, if there is one, and returns its reader.
    fn lock(self) -> Js<Option<Value>> {
        self.stream().get().map(|stream| sys::call_method0(stream, text!("getReader"))).transpose()
    }

    /// Uses the body up, and hands over its contents.
    pub fn take(self) -> Js<BodyBuffer> {
        self.check_usable()?;
        if let Some(origin) = self.origin() {
            self.taken().set(true);
            return origin.take();
        }
        let reader = self.lock()?;
        self.taken().set(true);
        Ok(match self.buffer().get() {
            Some(buffer) => stream::detach(buffer),
            None => foreign::pump(reader.into()),
        })
    }

    /// <https://fetch.spec.whatwg.org/#concept-body-clone>
    pub fn tee(self) -> Js<Body> {
        self.check_usable()?;
        if let Some(origin) = self.origin() {
            self.buffer().set(origin.take()?);
            self.stream().put(None);
        }
        let Some(buffer) = self.buffer().get() else {
            let branches = platform().tee_stream(self.stream().get().into())?;
            self.show(branches.get(0))?;
            return Body::from_stream(branches.get(1));
        };
        // As after a real tee, the old stream stays locked and `.body` gives a new one.
        self.lock()?;
        self.stream().put(None);
        self.is_disturbed().put(None);
        Ok(Body::from_buffer(stream::detach(buffer).fork()?))
    }

    pub fn to_stream(self) -> Js<Value> {
        if let Some(stream) = self.stream().get() {
            return Ok(stream);
        }
        let taken = self.taken().get();
        let stream =
            stream::open(self.buffer().get().filter(|_| !taken).unwrap_or_else(BodyBuffer::complete))?;
        self.show(stream)?;
        if taken {
            self.lock()?;
        } else if NATIVE {
            origins::note(stream, self);
        }
        Ok(stream)
    }
}

//! The body of a `Request` or `Response` (<https://fetch.spec.whatwg.org/#concept-body>). Called by `api`.
//!
//! A body is either a `BodyBuffer` of chunks or a stream that the app supplied. A buffer gets a stream only
//! when `.body` is touched, and even then `text()` and the other readers take the chunks directly.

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
        /// `None` if the app supplied `stream`, which is then the source of the data.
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
        body.set_stream(stream)?;
        body.check_usable()?;
        Ok(body)
    }

    fn set_stream(self, stream: Value) -> Js {
        self.is_disturbed().set(platform().watch_stream(stream)?);
        self.stream().set(stream);
        Ok(())
    }

    /// Whether the body comes from a stream that the app supplied, so that its length is unknown.
    pub fn is_streamed(self) -> bool {
        self.buffer().get().is_none_or(|buffer| buffer.streamed().get())
    }

    /// If this body was made from the stream of another of our bodies, as in `new Response(response.body)`,
    /// that other body. Using its chunks directly avoids copying a native blob or a file into JavaScript.
    fn origin(self) -> Option<Body> {
        self.stream().get().filter(|_| NATIVE && self.buffer().get().is_none()).and_then(origins::of)
    }

    /// The buffer, without using the body up. `None` if the body is a stream that the app supplied.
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

    /// Marks the body as used, and returns its contents.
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
            self.set_stream(branches.get(0))?;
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
        self.set_stream(stream)?;
        if taken {
            self.lock()?;
        } else if NATIVE {
            origins::note(stream, self);
        }
        Ok(stream)
    }
}

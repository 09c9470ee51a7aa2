//! Collects the text, blobs and files of a body while `extract.rs` and `form_write.rs` convert what the app gave.

use rill_handles::*;

use crate::body::blob;
use crate::body::buffer::{BodyBuffer, Kind};
use crate::platform::{NATIVE, react_native, utf8};

use super::files::{self, File};

pub struct BodyBuilder {
    pub buffer: BodyBuffer,
    has_file: bool,
}

impl BodyBuilder {
    pub fn new() -> Self {
        Self { buffer: BodyBuffer::complete(), has_file: false }
    }

    pub fn add_text(&self, text: Text) {
        if !text.is_empty() {
            self.buffer.add(Kind::Text, utf8::well_formed(text).into());
        }
    }

    pub fn add_blob(&self, blob: Value) -> Js {
        let size = blob::size_of(blob)?;
        if size > 0.0 {
            self.buffer.add(Kind::Blob, blob);
        }
        if blob::is_native(blob) {
            self.buffer.native_size().add(size);
        }
        Ok(())
    }

    pub fn add_file(&mut self, source: Value) -> Js<File> {
        let file = File::new(source)?;
        self.has_file = true;
        self.buffer.chunks().get().push(file.into());
        self.buffer.native_size().add(if files::is_readable(source)? {
            blob::size_of(source)?
        } else {
            f64::INFINITY
        });
        Ok(file)
    }

    /// Whether to pass this file on as a `{ uri }`. Under a test runner there is no native side, so a file that
    /// JavaScript can read is read instead, and the mock gets any other as a `{ uri }`.
    pub fn can_send_natively(&self, source: Value) -> Js<bool> {
        Ok(react_native().is_some_and(|native| native.has_networking()) || !files::is_readable(source)?)
    }

    pub fn finish(self) -> BodyBuffer {
        if !NATIVE || !self.has_file {
            return self.buffer;
        }
        let buffer = files::buffer_of(self.buffer.chunks().get());
        buffer.native().put(self.buffer.native().get());
        buffer.boundary().put(self.buffer.boundary().get());
        buffer.native_size().set(self.buffer.native_size().get());
        buffer
    }
}

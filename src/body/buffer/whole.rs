//! Reads a whole body, for `text()`, `json()` and the other readers (called by `api/body.rs`), and for
//! uploads (called by `transfer/payload.rs`).

use rill_handles::record::Tag;
use rill_handles::*;
use rill_http::mime::Mime;

use crate::message::header_list::HeaderList;
use crate::platform::utf8;
use crate::platform::{NATIVE, platform, react_native};

use super::{BodyBuffer, Kind, Reader, State};
use crate::body::{blob, form_read};

tags! {
    /// In the order of `READERS` in `js/classes/body.ts`.
    pub enum Format {
        ArrayBuffer,
        Blob,
        Bytes,
        FormData,
        Json,
        Text,
        /// For an upload on React Native: a new native blob if the chunks can form one, and otherwise bytes.
        Upload,
    }
}

record! {
    pub struct Reading {
        buffer: BodyBuffer,
        format: Tag<Format>,
        headers: Option<HeaderList>,
        outcome: Deferred,
        chunks: Array,
        /// The index of the chunk that is being converted from a blob to bytes.
        position: f64,
    }
}

pub fn read(buffer: BodyBuffer, format: Format, headers: Option<HeaderList>) -> Promise {
    let (reading, outcome) = (Reading::blank(), Deferred::pending());
    reading.buffer().set(buffer);
    reading.format().set(format);
    reading.headers().put(headers);
    reading.outcome().set(outcome);
    buffer.reading().set(reading);
    buffer.reader().set(Reader::Whole);
    buffer.wake();
    buffer.demand();
    outcome.promise().get()
}

/// Called when the body is complete or has failed.
pub(super) fn finish(buffer: BodyBuffer) {
    let Some(reading) = buffer.reading().take() else { return };
    reading.chunks().set(buffer.drain());
    match buffer.state().get() {
        State::Failed => reading.settle(Err(buffer.error().get())),
        _ => reading.proceed(reading.begin(buffer)),
    }
}

impl Reading {
    fn settle(self, outcome: Js<Value>) {
        let chunks = self.chunks().get();
        self.buffer().get().release(chunks);
        chunks.set_length(0);
        self.outcome().get().settle(outcome);
    }

    /// Settles the promise, unless `step` is `Ok(None)`. That means a blob is being read, and its callback
    /// will continue.
    fn proceed(self, step: Js<Option<Value>>) {
        if let Some(outcome) = step.transpose() {
            self.settle(outcome);
        }
    }

    fn mime(self) -> Option<Mime> {
        Mime::extract(&self.headers().get()?.get(text!("content-type"))?.to_latin1())
    }

    fn blob_type(self) -> Text {
        self.mime().map_or_else(|| text!(""), |mime| Text::from_latin1(mime.serialized()).lower())
    }

    fn begin(self, buffer: BodyBuffer) -> Js<Option<Value>> {
        let (chunks, format) = (self.chunks().get(), self.format().get());
        let single_blob = (buffer.has_blob().get() && chunks.length() == 1).then(|| chunks.get(0));
        if NATIVE && single_blob.is_none() && buffer.has_blob().get() && !buffer.owns_blobs().get() {
            blob::share_all(chunks)?;
            buffer.owns_blobs().set(true);
        }
        match (format, single_blob) {
            (Format::Blob, Some(whole)) => blob::retype(whole, self.blob_type()).map(Some),
            (Format::Upload, Some(whole)) if blob::is_native(whole) => {
                // Keep the type only for a file. iOS would use a multipart blob's type in place of the app's
                // header.
                let kind = if buffer.native().get().is_some() { blob::type_of(whole)? } else { text!("") };
                blob::retype(whole, kind.replace(pattern!("^multipart[^]*"), text!(""))).map(Some)
            }
            (Format::Blob | Format::Upload, None) if NATIVE && buffer.has_blob().get() => {
                self.join_once_stored()
            }
            (Format::Blob, None) => self.join(),
            (Format::Json | Format::Text, Some(whole)) => self.read_blob(whole, true),
            _ => self.read_blobs(),
        }
    }

    fn join(self) -> Js<Option<Value>> {
        match platform().new_blob(self.chunks().get(), self.blob_type(), None) {
            Ok(blob) if self.format().get() == Format::Blob || blob::is_native(blob) => Ok(Some(blob)),
            _ => self.read_blobs(),
        }
    }

    /// iOS stores a new blob asynchronously, and until then silently omits it from any blob that is made from
    /// it.
    fn join_once_stored(self) -> Js<Option<Value>> {
        let stored = react_native().ok_or(UNDEFINED)?.when_stored(self.chunks().get())?;
        self.wait_for(stored, listener(self, |reading, _| reading.proceed(reading.join())))
    }

    fn wait_for(self, promise: Value, fulfilled: Function) -> Js<Option<Value>> {
        sys::after(promise, fulfilled, listener(self, |reading, error| reading.settle(Err(error))));
        Ok(None)
    }

    /// Starts reading the next chunk that is a blob. If there is none left, returns the result.
    fn read_blobs(self) -> Js<Option<Value>> {
        let (buffer, chunks) = (self.buffer().get(), self.chunks().get());
        if buffer.has_blob().get() {
            for index in self.position().get() as u32..chunks.length() {
                let chunk = chunks.get(index);
                if Kind::of(chunk) == Kind::Blob {
                    self.position().set(index.into());
                    return self.read_blob(chunk, false);
                }
            }
        }
        self.convert(buffer, chunks).map(Some)
    }

    fn read_blob(self, blob: Value, as_text: bool) -> Js<Option<Value>> {
        let fulfilled = listener(self, |reading, contents| reading.proceed(reading.replace_blob(contents)));
        self.wait_for(platform().read_blob(blob, as_text)?, fulfilled)
    }

    fn replace_blob(self, contents: Value) -> Js<Option<Value>> {
        if contents.is_string() {
            return self.convert_text(contents.cast()).map(Some);
        }
        // `null` means that iOS could not decode the blob as text, so it is read again as bytes.
        if !contents.is_null_or_undefined() {
            let (buffer, chunks, index) =
                (self.buffer().get(), self.chunks().get(), self.position().get() as u32);
            buffer.release(Array::of1(chunks.get(index)));
            buffer.has_bytes().set(true);
            chunks.set(index, Uint8Array::try_view(contents)?.into());
        }
        self.read_blobs()
    }

    fn convert(self, buffer: BodyBuffer, chunks: Array) -> Js<Value> {
        let format = self.format().get();
        if matches!(format, Format::Json | Format::Text) && !buffer.has_bytes().get() {
            return self.convert_text(sys::join(chunks, text!(""))?);
        }
        let bytes = buffer.to_bytes(chunks)?;
        match format {
            Format::ArrayBuffer => Ok(bytes.buffer()),
            Format::Blob => self.to_blob(bytes),
            Format::Bytes | Format::Upload => Ok(bytes.into()),
            Format::FormData => form_read::parse(bytes, self.mime()),
            Format::Json | Format::Text => self.convert_text(utf8::decode(bytes)?),
        }
    }

    fn to_blob(self, bytes: Uint8Array) -> Js<Value> {
        let kind = self.blob_type();
        let stored = react_native().map(|native| native.store_bytes(bytes, kind)).transpose()?.flatten();
        stored.map_or_else(|| blob::from_bytes(bytes, kind, None), |promise| Ok(promise.into()))
    }

    fn convert_text(self, text: Text) -> Js<Value> {
        let text = utf8::without_bom(text);
        if self.format().get() == Format::Json { sys::parse_json(text) } else { Ok(text.into()) }
    }
}

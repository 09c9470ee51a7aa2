//! Makes a readable body out of one that contains React Native's `{ uri }` files. Called by `builder.rs`.
//!
//! The files are opened, as native blobs, only when something reads the body. Android can send them without that.

use rill_handles::*;

use crate::body::blob;
use crate::body::buffer::writer::BodyWriter;
use crate::body::buffer::{BodyBuffer, Kind};
use crate::platform::react_native;

record! {
    /// A placeholder for a file, among the chunks of a body.
    pub struct File {
        /// What the app gave.
        source: Value,
        uri: Text,
        /// For a form's part, the type that the app gave, or an empty string. Its `Content-Type` line is written only
        /// once the file is open, since the file may supply the type.
        pub part_type: Option<Text>,
    }
}

impl File {
    pub fn new(source: Value) -> Js<File> {
        let (file, uri) = (File::blank(), sys::to_text(sys::get(source, text!("uri"))?)?);
        if uri.is_empty() {
            return Err(type_error("The uri of a file to send is empty"));
        }
        file.source().set(source);
        file.uri().set(uri);
        Ok(file)
    }

    /// Returns a promise of the file's contents as a blob.
    fn open(self) -> Js<Value> {
        let (native, source) = (react_native().ok_or(UNDEFINED)?, self.source().get());
        if !native.has_networking() && is_readable(source)? {
            return Ok(source);
        }
        // React Native's own forms request photo library assets with `ph-upload:`. With `ph:`, a video gives a still
        // image.
        let is_part = native.apple() && self.part_type().get().is_some();
        let uri = self.uri().get();
        native.open_file(if is_part { uri.replace(pattern!("^ph:", "i"), text!("ph-upload:")) } else { uri })
    }
}

/// Whether a value with a `uri` can also be read as a blob, as expo-file-system's `File` can.
pub fn is_readable(value: Value) -> Js<bool> {
    Ok(sys::get(value, text!("arrayBuffer"))?.is_function())
}

/// The type of a form's file. As in React Native's own forms, on iOS the file's own type overrides the app's.
fn type_of_part(given: Text, opened: Value) -> Js<Text> {
    let own = blob::type_of(opened)?;
    let prefers_own = given.is_empty() || react_native().is_some_and(|native| native.apple());
    Ok(super::form_write::printable_type(if prefers_own && !own.is_empty() { own } else { given }))
}

record! {
    struct FileLoader {
        /// The text, blobs and `File`s still to be written. It is emptied if every reader cancels.
        chunks: Array,
        writer: BodyWriter,
    }
}

/// Returns a buffer that is filled from `chunks` when it is first read.
pub fn buffer_of(chunks: Array) -> BodyBuffer {
    let (loader, (writer, buffer)) = (FileLoader::blank(), BodyWriter::open());
    loader.chunks().set(chunks);
    loader.writer().set(writer);
    writer.on_demand().set(listener(loader, |loader, _| loader.fail_on_error(loader.begin())));
    buffer
}

impl FileLoader {
    fn fail_on_error(self, step: Js) {
        if step.is_err() {
            self.drop_rest(UNDEFINED);
            self.writer().get().finish(&step);
        }
    }

    fn begin(self) -> Js {
        let writer = self.writer().get();
        writer.on_demand().put(None);
        // A buffer closes the blobs that are written to it, so give it handles of its own.
        let chunks = self.chunks().get();
        self.chunks().set(Array::empty());
        blob::share_all(chunks)?;
        self.chunks().set(chunks);
        writer.on_cancel().set(listener(self, FileLoader::drop_rest));
        self.write_until_next_file()
    }

    fn drop_rest(self, _: Value) {
        let chunks = self.chunks().get();
        items(chunks).for_each(blob::close);
        chunks.set_length(0);
    }

    /// Writes chunks up to the next file, and starts to open that. `take_file` continues from there.
    fn write_until_next_file(self) -> Js {
        let (chunks, writer) = (self.chunks().get(), self.writer().get());
        while chunks.length() > 0 {
            let chunk = chunks.get(0);
            if Array::is_array(chunk) {
                let opened = listener(self, |loader, blob| loader.fail_on_error(loader.take_file(blob)));
                let failed = listener(self, |loader, error| loader.fail_on_error(Err(error)));
                sys::after(chunk.cast::<File>().open()?, opened, failed);
                return Ok(());
            }
            writer.push(Kind::of(chunk), chunks.shift(), 0.0);
        }
        writer.finish(&Ok(()));
        Ok(())
    }

    fn take_file(self, opened: Value) -> Js {
        let (file, writer) = (self.chunks().get().shift(), self.writer().get());
        if file.is_undefined() {
            blob::close(opened);
            return Ok(());
        }
        if let Some(given) = file.cast::<File>().part_type().get() {
            writer.push(Kind::Text, type_of_part(given, opened)?.plus(text!("\r\n\r\n")).into(), 0.0);
        }
        if blob::size_of(opened)? == 0.0 {
            blob::close(opened);
        } else {
            writer.push(Kind::Blob, opened, 0.0);
        }
        self.write_until_next_file()
    }
}

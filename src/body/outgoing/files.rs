//! A body with React Native's `{ uri }` in it. The files are opened, as native blobs, only once someone reads.

use rill_handles::*;

use crate::body::blob;
use crate::body::buffer::writer::BodyWriter;
use crate::body::buffer::{BodyBuffer, Kind};
use crate::platform::react_native;

record! {
    /// Stands among the pieces for a file.
    pub struct File {
        /// What the app gave.
        source: Value,
        uri: Text,
        /// Set for a part of a form, whose `Content-Type` line waits for the file. Empty where the app gave none.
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

    /// A promise of a blob.
    fn open(self) -> Js<Value> {
        let (native, source) = (react_native().ok_or(UNDEFINED)?, self.source().get());
        if !native.has_networking() && is_readable(source)? {
            return Ok(source);
        }
        // In a form, iOS asks for an asset of the photo library so. Otherwise a video would come as a still.
        let is_part = native.apple() && self.part_type().get().is_some();
        let uri = self.uri().get();
        native.open_file(if is_part { uri.replace(pattern!("^ph:", "i"), text!("ph-upload:")) } else { uri })
    }
}

/// Whether a value with a `uri` can also be read as a blob, as expo-file-system's `File` can.
pub fn is_readable(value: Value) -> Js<bool> {
    Ok(sys::get(value, text!("arrayBuffer"))?.is_function())
}

/// The type of a form's file. As with React Native's own forms, on iOS the file's comes before the app's.
fn type_of_part(given: Text, opened: Value) -> Js<Text> {
    let own = blob::type_of(opened)?;
    let prefers_own = given.is_empty() || react_native().is_some_and(|native| native.apple());
    Ok(super::form_write::printable_type(if prefers_own && !own.is_empty() { own } else { given }))
}

record! {
    struct Opening {
        /// What is still to go out: text, blobs and `File`s. Emptied when the last reader leaves.
        chunks: Array,
        writer: BodyWriter,
    }
}

/// A buffer that gets `pieces` when it is first read.
pub fn buffer_of(pieces: Array) -> BodyBuffer {
    let (opening, (writer, buffer)) = (Opening::blank(), BodyWriter::open());
    opening.chunks().set(pieces);
    opening.writer().set(writer);
    writer.on_demand().set(listener(opening, |opening, _| opening.attempt(opening.begin())));
    buffer
}

impl Opening {
    fn attempt(self, step: Js) {
        if step.is_err() {
            self.drop_rest(UNDEFINED);
            self.writer().get().finish(&step);
        }
    }

    fn begin(self) -> Js {
        let writer = self.writer().get();
        writer.on_demand().put(None);
        // A buffer closes the blobs that it is fed.
        let pieces = self.chunks().get();
        self.chunks().set(Array::empty());
        blob::share_all(pieces)?;
        self.chunks().set(pieces);
        writer.on_cancel().set(listener(self, Opening::drop_rest));
        self.go_on()
    }

    fn drop_rest(self, _: Value) {
        let pieces = self.chunks().get();
        items(pieces).for_each(blob::close);
        pieces.set_length(0);
    }

    /// Passes pieces on, up to the next file.
    fn go_on(self) -> Js {
        let (pieces, writer) = (self.chunks().get(), self.writer().get());
        while pieces.length() > 0 {
            let piece = pieces.get(0);
            if Array::is_array(piece) {
                let opened = listener(self, |opening, blob| opening.attempt(opening.take_file(blob)));
                let failed = listener(self, |opening, error| opening.attempt(Err(error)));
                sys::after(piece.cast::<File>().open()?, opened, failed);
                return Ok(());
            }
            writer.push(Kind::of(piece), pieces.shift(), 0.0);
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
        self.go_on()
    }
}

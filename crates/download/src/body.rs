//! Writes a response's body to the partial file. `segment` calls this once it has accepted the headers.

use futures::future::LocalBoxFuture;
use js_sys::{Array, Uint8Array};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

use super::failure::{self, Failure, Outcome};
use super::options::DEFAULT_SEGMENT_SIZE;
use super::partial_file::PartialFile;
use super::request::Request;
use super::store;
use super::sys::{self, Chunk};

/// How much of a native blob goes to the storage at a time. It makes 1 MiB of base64.
const BLOB_SLICE: f64 = 768.0 * 1024.0;

/// The part of a body that has arrived and is not yet stored.
pub struct Body {
    chunks: Array,
    /// The offset in the file of the first of `chunks`. It is less than the size of the partial file
    /// when the server sent an earlier range than was requested.
    start: f64,
    /// How the reading ended.
    ending: Outcome,
}

/// How many bytes are gathered before they are written.
fn batch_size(file: &PartialFile) -> f64 {
    file.record.segment_size.min(DEFAULT_SEGMENT_SIZE)
}

impl Body {
    /// Reads the body to its end, and stores all but the last batch. `start` and `end` are the offsets in
    /// the file that the headers gave for it.
    pub fn receive<'a>(
        file: &'a mut PartialFile,
        request: &'a mut Request,
        start: f64,
        end: Option<f64>,
    ) -> LocalBoxFuture<'a, Outcome<Body>> {
        Box::pin(async move {
            let (mut body, mut received) = (Body { chunks: Array::new(), start, ending: Ok(()) }, start);
            let stored_before = file.offset;
            body.ending = loop {
                let chunk = match request.read().await {
                    Ok(Some(chunk)) => chunk,
                    Ok(None) if Some(received) < end => break Err(failure::ended_early()),
                    Err(Failure::Retryable(error)) if failure::is_out_of_order(&error) => {
                        // A partial file cannot be shortened, so it is deleted if the gap may be in it.
                        if file.offset > stored_before {
                            file.start_over().await?;
                        }
                        return Err(Failure::Retryable(error));
                    }
                    other => break other.map(drop),
                };
                received += chunk.length();
                if end.is_some_and(|end| received > end) {
                    let reason = "its body is longer than its Content-Range or Content-Length says";
                    return Err(failure::invalid(reason));
                }
                if let Some(expected) = file.record.size.filter(|expected| received > *expected) {
                    return Err(failure::wrong_size(received, expected));
                }
                // A full batch waits for the next chunk, so a segment that turns out too long is not stored.
                if received - chunk.length() - body.start >= batch_size(file) {
                    body.flush(file).await?;
                }
                body.chunks.push(&chunk);
                file.task.show_received(received);
            };
            Ok(body)
        })
    }

    pub fn is_complete(&self) -> bool {
        self.ending.is_ok()
    }

    /// Stores the last batch, also after a lost connection or a pause, and only then reports that failure.
    pub async fn store(mut self, file: &mut PartialFile) -> Outcome {
        self.flush(file).await?;
        self.ending
    }

    fn flush<'a>(&'a mut self, file: &'a mut PartialFile) -> LocalBoxFuture<'a, Outcome> {
        Box::pin(async move {
            if self.chunks.length() == 0 {
                return Ok(());
            }
            let overlap = file.offset - self.start;
            let first: Chunk = self.chunks.get(0).unchecked_into();
            if first.is_native().is_truthy() {
                return store_blob(file, &first, overlap).await;
            }
            let bytes = sys::concat_bytes(&self.chunks).map_err(failure::storage)?;
            self.chunks.set_length(0);
            self.start += f64::from(bytes.length());
            if self.start > file.offset {
                let new_bytes: Uint8Array = bytes.subarray(overlap as u32, bytes.length());
                file.store.append(&new_bytes).await?;
                file.offset = self.start;
            }
            Ok(())
        })
    }
}

/// A native blob holds a whole body. React Native reads it as base64 and the storage writes that, so
/// JavaScript never loops over the bytes. The first `overlap` bytes are already stored.
async fn store_blob(file: &mut PartialFile, blob: &Chunk, overlap: f64) -> Outcome {
    let (extras, mut start) = (file.task.queue().extras(), overlap);
    while start < blob.length() {
        // The blob may be the whole file, and a pause should not wait for all of that.
        if start - overlap >= batch_size(file) {
            file.attempt.check()?;
        }
        let end = blob.length().min(start + BLOB_SLICE);
        let text = JsFuture::from(blob.read_base64(start, end)).await.map_err(failure::network)?;
        store::call(&extras, "appendBase64", &[&file.store.name, &text]).await?;
        file.offset += end - start;
        start = end;
    }
    Ok(())
}

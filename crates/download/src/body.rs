//! A reply's body, on its way into the partial file.

use js_sys::Array;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

use super::failure::{self, Outcome};
use super::partial_file::PartialFile;
use super::request::Request;
use super::store;
use super::sys::{self, Chunk};

/// How much of a native blob is passed on at a time. It makes 1 MiB of base64.
const SLICE: f64 = 768.0 * 1024.0;

/// What has come of a body and is not yet stored, and how the body ended.
pub struct Body {
    chunks: Array,
    ending: Outcome,
}

impl Body {
    /// Reads to the end, and stores all but the last segment's worth on the way. `length` is the promised one.
    pub async fn receive(
        part: &mut PartialFile,
        request: &mut Request,
        length: Option<f64>,
    ) -> Outcome<Body> {
        let (chunks, end) = (Array::new(), length.map(|length| part.offset + length));
        let mut reached = part.offset;
        let ending = loop {
            let chunk = match request.read().await {
                Ok(Some(chunk)) => chunk,
                Ok(None) if end.is_some_and(|end| reached < end) => {
                    break Err(failure::network("the reply ended early".into()));
                }
                other => break other.map(drop),
            };
            // Held back until the next chunk, so that a body longer than promised is never stored.
            if reached - part.offset >= part.record.segment_size {
                flush(part, &chunks).await?;
            }
            reached += chunk.length();
            if end.is_some_and(|end| reached > end) {
                return Err(failure::invalid(
                    "its body is longer than its Content-Range or Content-Length says",
                ));
            }
            if let Some(expected) = part.record.size.filter(|expected| reached > *expected) {
                return Err(failure::wrong_size(reached, expected));
            }
            chunks.push(&chunk);
            part.task.show_arrived(reached);
        };
        Ok(Body { chunks, ending })
    }

    pub fn is_whole(&self) -> bool {
        self.ending.is_ok()
    }

    /// What came before a lost connection or a pause is kept, and only then is that reported.
    pub async fn store(self, part: &mut PartialFile) -> Outcome {
        flush(part, &self.chunks).await?;
        self.ending
    }
}

async fn flush(part: &mut PartialFile, chunks: &Array) -> Outcome {
    if chunks.length() == 0 {
        return Ok(());
    }
    let first: Chunk = chunks.get(0).unchecked_into();
    if first.is_native().is_truthy() {
        return pass_on(part, &first).await;
    }
    let bytes = sys::concat_bytes(chunks).map_err(failure::storage)?;
    chunks.set_length(0);
    part.store.append(&bytes).await?;
    part.offset += f64::from(bytes.length());
    Ok(())
}

/// A native blob is a whole body. React Native reads it as base64 and the storage takes that, so
/// JavaScript never loops over its bytes.
async fn pass_on(part: &mut PartialFile, blob: &Chunk) -> Outcome {
    let (extras, mut start) = (part.task.queue().extras(), 0.0);
    while start < blob.length() {
        // It may be the whole file, which a pause should not have to wait for.
        if start >= part.record.segment_size {
            part.attempt.check()?;
        }
        let end = blob.length().min(start + SLICE);
        let text = JsFuture::from(blob.read_base64(start, end)).await.map_err(failure::network)?;
        store::call(&extras, "appendBase64", &[&part.store.name, &text]).await?;
        part.offset += end - start;
        start = end;
    }
    Ok(())
}

//! The partial file of a task that runs, and the record that describes it.
//!
//! A record is written before the bytes that it describes, which makes a kill at any point safe.

use js_sys::{Array, Uint8Array};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

use super::failure::{self, Failure, Outcome};
use super::record::{Record, Remote};
use super::store::{self, Store};
use super::sys::{self, Attempt};
use super::task::{self, Task};

pub struct Part {
    pub task: Task,
    pub store: Store,
    pub record: Record,
    /// The size of the partial file.
    pub offset: f64,
}

impl Part {
    pub fn show_stored(&self) {
        self.task.show_stored(self.offset, &self.record);
    }

    pub fn check_size(&self, size: f64) -> Outcome {
        match self.record.size.filter(|expected| *expected != size) {
            Some(expected) => Err(failure::wrong_size(size, expected)),
            None => Ok(()),
        }
    }

    /// Fails as soon as it is known that `sha256` could not be checked, and not after the whole download.
    pub async fn check_hashable(&self, total: Option<f64>) -> Outcome {
        let extras = self.task.queue().extras();
        if self.record.sha256.is_none() || !matches!(sys::member(&extras, "hashFault"), Ok(Some(_))) {
            return Ok(());
        }
        let size = total.or(self.record.size).unwrap_or(self.offset);
        match store::call(&extras, "hashFault", &[&self.store.name, &size.into()]).await?.as_string() {
            Some(fault) => {
                Err(Failure::Final(failure::error("storage", &["The sha256 cannot be checked: ", &fault])))
            }
            None => Ok(()),
        }
    }

    pub async fn start_over(&mut self) -> Outcome {
        self.store.remove_part().await?;
        self.offset = 0.0;
        self.show_stored();
        Ok(())
    }

    /// Records which version the coming bytes belong to, before any of them is stored.
    pub async fn adopt(&mut self, remote: Remote) -> Outcome {
        remote.total.map_or(Ok(()), |total| self.check_size(total))?;
        self.check_hashable(remote.total).await?;
        if self.record.remote != remote {
            self.record.remote = remote;
            self.store.write_record(&self.record).await?;
        }
        self.task.show_total(&self.record);
        Ok(())
    }

    /// Appends the body, a segment at a time. What came before a lost connection or a pause is kept.
    pub async fn store_body(&mut self, attempt: &Attempt, length: Option<f64>) -> Outcome {
        let (chunks, start, mut held) = (Array::new(), self.offset, 0.0);
        let ending = loop {
            let chunk: Uint8Array = match JsFuture::from(attempt.read()).await {
                Ok(chunk) if chunk.is_undefined() => break Ok(()),
                Ok(chunk) => chunk.unchecked_into(),
                Err(error) => break Err(failure::network(error)),
            };
            // Held back until the next chunk, so that a body longer than promised is never stored.
            if held >= self.record.segment_size {
                self.flush(&chunks).await?;
                held = 0.0;
            }
            held += f64::from(chunk.length());
            let reached = self.offset + held;
            if length.is_some_and(|length| reached > start + length) {
                return Err(failure::invalid(
                    "its body is longer than its Content-Range or Content-Length says",
                ));
            }
            if let Some(expected) = self.record.size.filter(|expected| reached > *expected) {
                return Err(failure::wrong_size(reached, expected));
            }
            chunks.push(&chunk);
            task::show_arrived(&self.task, reached);
        };
        self.flush(&chunks).await?;
        ending?;
        match length.is_some_and(|length| self.offset < start + length) {
            true => Err(failure::network("the reply ended early".into())),
            false => Ok(()),
        }
    }

    async fn flush(&mut self, chunks: &Array) -> Outcome {
        if chunks.length() > 0 {
            let bytes = sys::concat_bytes(chunks).map_err(failure::storage)?;
            chunks.set_length(0);
            self.store.append(&bytes).await?;
            self.offset += f64::from(bytes.length());
        }
        Ok(())
    }
}

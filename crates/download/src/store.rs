//! One download's place in a storage: `DownloadStorage` in `js/download/types.ts`.

use js_sys::{Array, Date, JSON, JsString, Promise, Uint8Array};
use rill_retry::{Attempt, sleep};
use serde::Deserialize;
use serde_wasm_bindgen::{from_value, to_value};
use sha2::{Digest, Sha256};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

use super::failure::{self, Failure, Outcome};
use super::record::{Record, VERSION};
use super::sys;

/// How much is read at a time to hash a file.
const BLOCK: f64 = 256.0 * 1024.0;
/// How much is hashed between two looks at the clock.
const BITE: usize = 2048;
const LONGEST_TURN_MS: f64 = 10.0;

pub enum Stored {
    Absent,
    /// Written by a later release, and so left alone.
    Newer,
    Present(Box<Record>),
}

/// All that the records of every format have in common.
#[derive(Deserialize)]
struct AnyFormat {
    version: f64,
}

/// One spelling for all the ways to write a name's accents and syllables. iOS lists names decomposed.
pub fn composed(name: &str) -> JsString {
    JsString::from(name).normalize("NFC")
}

/// Names that one file system or another takes for the same file have the same key.
pub fn key(name: &str) -> JsString {
    composed(name).to_lower_case()
}

/// Calls a method of the app's storage, and waits for it.
pub async fn call(storage: &JsValue, method: &str, arguments: &[&JsValue]) -> Outcome<JsValue> {
    let start = || {
        let function = sys::member(storage, method)?.unwrap_or_default();
        sys::apply(function.unchecked_ref(), storage, &arguments.iter().collect::<Array>())
    };
    JsFuture::from(Promise::resolve(&start().map_err(failure::storage)?)).await.map_err(failure::storage)
}

#[derive(Clone)]
pub struct Store {
    pub storage: JsValue,
    pub name: JsString,
}

impl Store {
    async fn call(&self, method: &str, argument: &JsValue) -> Outcome<JsValue> {
        call(&self.storage, method, &[&self.name, argument]).await
    }

    /// Runs `work` under the storage's lock on the name, or not at all while another has that.
    pub async fn locked<T>(&self, work: impl Future<Output = Outcome<T>>) -> Outcome<T> {
        let name = String::from(&self.name);
        let unlock = call(&self.storage, "lock", &[&key(&name)]).await?;
        if !unlock.is_function() {
            return Err(Failure::Final(failure::conflict(&name, "is being written by another downloader")));
        }
        let outcome = work.await;
        if let Ok(unlocked) = sys::apply(unlock.unchecked_ref(), &JsValue::UNDEFINED, &Array::new()) {
            JsFuture::from(Promise::resolve(&unlocked)).await.ok();
        }
        outcome
    }

    /// A record that cannot be understood counts as absent, and adding its name again replaces it.
    pub async fn read_record(&self) -> Outcome<Stored> {
        let text = self.call("readRecord", &JsValue::UNDEFINED).await?.as_string();
        let Some(value) = text.and_then(|text| JSON::parse(&text).ok()) else { return Ok(Stored::Absent) };
        if from_value(value.clone()).is_ok_and(|AnyFormat { version }| version > VERSION) {
            return Ok(Stored::Newer);
        }
        let is_sound = |record: &Record| {
            record.version >= 0.0
                && record.segment_size >= 1.0
                && composed(&record.name) == self.name.normalize("NFC")
        };
        Ok(from_value(value).ok().filter(is_sound).map_or(Stored::Absent, |it| Stored::Present(Box::new(it))))
    }

    pub async fn write_record(&self, record: &Record) -> Outcome {
        let text = to_value(record).map_err(JsValue::from).and_then(|value| JSON::stringify(&value));
        let text = text.map_err(failure::storage)?;
        self.call("writeRecord", &text).await.map(drop)
    }

    pub async fn remove_record(&self) -> Outcome {
        self.call("removeRecord", &JsValue::UNDEFINED).await.map(drop)
    }

    /// `None` where there is no partial file.
    pub async fn part_size(&self) -> Outcome<Option<f64>> {
        Ok(self.call("partSize", &JsValue::UNDEFINED).await?.as_f64())
    }

    pub async fn append(&self, bytes: &Uint8Array) -> Outcome {
        self.call("appendPart", bytes).await.map(drop)
    }

    pub async fn remove_part(&self) -> Outcome {
        self.call("removePart", &JsValue::UNDEFINED).await.map(drop)
    }

    pub async fn publish(&self) -> Outcome {
        self.call("publishPart", &JsValue::UNDEFINED).await.map(drop)
    }

    /// The partial file first, so that a kill in between leaves nothing that no record names.
    pub async fn remove_all(&self) -> Outcome {
        self.remove_part().await?;
        self.remove_record().await
    }

    /// The SHA-256 of the partial file in hex: the storage's own, which is native, or else ours.
    pub async fn sha256(&self, size: f64, attempt: &Attempt) -> Outcome<String> {
        if sys::member(&self.storage, "hashPart").map_err(failure::storage)?.is_some()
            && let Some(hash) = self.call("hashPart", &JsValue::UNDEFINED).await?.as_string()
        {
            return Ok(hash);
        }
        let (mut hasher, mut start) = (Sha256::new(), 0.0);
        while start < size {
            let end = size.min(start + BLOCK);
            let block = call(&self.storage, "readPart", &[&self.name, &start.into(), &end.into()]).await?;
            let block: Uint8Array = block.unchecked_into();
            if block.length() == 0 || attempt.is_stopped() {
                return Err(Failure::Final(failure::error(
                    "storage",
                    &["The partial file could not be read to its end"],
                )));
            }
            let mut turn = Date::now();
            for bite in block.to_vec().chunks(BITE) {
                hasher.update(bite);
                // Only an interpreter such as Hermes is this slow, and there it would freeze the UI.
                if Date::now() - turn > LONGEST_TURN_MS {
                    attempt.run(sleep(0.0)).await?;
                    turn = Date::now();
                }
            }
            start += f64::from(block.length());
        }
        let digit = |nibble: u8| char::from(b"0123456789abcdef"[usize::from(nibble & 15)]);
        Ok(hasher.finalize().iter().flat_map(|byte| [digit(byte >> 4), digit(*byte)]).collect())
    }
}

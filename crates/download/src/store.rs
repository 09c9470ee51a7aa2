//! One download's place in a storage: `DownloadStorage` in `js/download/types.ts`.

use js_sys::{Array, Date, JSON, JsString, Promise, Uint8Array};
use sha2::{Digest, Sha256};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

use super::failure::{self, Failure, Outcome};
use super::format::{from_js, to_js};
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

/// Calls a method of the app's storage, and waits for it.
pub async fn call(storage: &JsValue, method: &str, arguments: &[&JsValue]) -> Outcome<JsValue> {
    let start = || {
        let function = sys::member(storage, method)?.unwrap_or_default();
        sys::apply(function.unchecked_ref(), storage, &arguments.iter().collect::<Array>())
    };
    JsFuture::from(Promise::resolve(&start().map_err(failure::storage)?)).await.map_err(failure::storage)
}

pub struct Store {
    pub storage: JsValue,
    pub name: JsString,
}

impl Store {
    async fn call(&self, method: &str, argument: &JsValue) -> Outcome<JsValue> {
        call(&self.storage, method, &[&self.name, argument]).await
    }

    /// A record that cannot be understood counts as absent, and adding its name again replaces it.
    pub async fn read_record(&self) -> Outcome<Stored> {
        let text = self.call("readRecord", &JsValue::UNDEFINED).await?.as_string();
        let Some(value) = text.and_then(|text| JSON::parse(&text).ok()) else { return Ok(Stored::Absent) };
        if sys::member(&value, "version").ok().flatten().and_then(|version| version.as_f64()) > Some(VERSION)
        {
            return Ok(Stored::Newer);
        }
        Ok(from_js(&value)
            .filter(|record| self.name == record.name)
            .map_or(Stored::Absent, |record| Stored::Present(Box::new(record))))
    }

    pub async fn write_record(&self, record: &Record) -> Outcome {
        let text = JSON::stringify(&to_js(record)).map_err(failure::storage)?;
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
    pub async fn sha256(&self, size: f64, attempt: &sys::Attempt) -> Outcome<String> {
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
            if block.length() == 0 || attempt.stopped() {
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
                    JsFuture::from(attempt.sleep(0.0)).await.map_err(Failure::Final)?;
                    turn = Date::now();
                }
            }
            start += f64::from(block.length());
        }
        let digit = |nibble: u8| char::from(b"0123456789abcdef"[usize::from(nibble & 15)]);
        Ok(hasher.finalize().iter().flat_map(|byte| [digit(byte >> 4), digit(*byte)]).collect())
    }
}

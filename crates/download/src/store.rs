//! Calls the app's storage (`DownloadStorage` in `js/download/types.ts`) for one download's files.
//!
//! A storage may be the app's own code, so anything that it throws or returns wrongly becomes a
//! `'storage'` error.

use futures::future::LocalBoxFuture;
use js_sys::{Array, JSON, JsString, Promise, Uint8Array};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

use super::failure::{self, Failure, Outcome};
use super::record::{Record, VERSION};
use super::{record_js, sys};

/// A call that has already started. All calls share this one type, which keeps the module small.
pub type Call = LocalBoxFuture<'static, Outcome<JsValue>>;

pub enum Stored {
    Absent,
    /// Written by a later release, and so left alone.
    Newer,
    Present(Box<Record>),
}

/// The name in Unicode's composed form (NFC). iOS lists names decomposed.
pub fn composed(name: &str) -> JsString {
    JsString::from(name).normalize("NFC")
}

/// Names that some file system treats as the same file have the same key.
pub fn key(name: &str) -> JsString {
    composed(name).to_lower_case()
}

fn apply(function: &JsValue, this: &JsValue, arguments: &[&JsValue]) -> Result<JsValue, JsValue> {
    sys::apply(function, this, &arguments.iter().collect::<Array>())
}

fn settled(result: Result<JsValue, JsValue>) -> Call {
    Box::pin(async move {
        let promise = Promise::resolve(&result.map_err(failure::storage)?);
        JsFuture::from(promise).await.map_err(failure::storage)
    })
}

/// Calls a method of the storage, which may or may not return a promise.
pub fn call(storage: &JsValue, method: &str, arguments: &[&JsValue]) -> Call {
    settled(
        sys::member(storage, method).and_then(|found| apply(&found.unwrap_or_default(), storage, arguments)),
    )
}

/// The storage's lock on one name.
#[must_use]
pub struct Lock(JsValue);

impl Lock {
    pub async fn release(self) {
        settled(apply(&self.0, &JsValue::UNDEFINED, &[])).await.ok();
    }
}

/// A storage, and the name of one download in it.
#[derive(Clone)]
pub struct Store {
    pub storage: JsValue,
    pub name: JsString,
}

impl Store {
    /// Calls a method that takes only the name.
    pub fn call(&self, method: &str) -> Call {
        call(&self.storage, method, &[&self.name])
    }

    /// `None` while another downloader holds the lock.
    pub async fn try_lock(&self) -> Outcome<Option<Lock>> {
        let locking = call(&self.storage, "lock", &[&key(&String::from(&self.name))]);
        let unlock = locking.await?;
        Ok(unlock.is_function().then_some(Lock(unlock)))
    }

    pub fn conflict(&self, reason: &str) -> Failure {
        Failure::Final(failure::conflict(&String::from(&self.name), reason))
    }

    /// A record that cannot be understood counts as absent, so adding its name again replaces it.
    pub fn read_record(&self) -> LocalBoxFuture<'_, Outcome<Stored>> {
        Box::pin(async move {
            let text = self.call("readRecord").await?;
            // `trim` also removes a byte-order mark, which an editor may have added and JSON does not allow.
            let text = text.dyn_ref::<JsString>().map(|text| String::from(text.trim())).unwrap_or_default();
            let value = JSON::parse(&text).unwrap_or_default();
            Ok(match record_js::read(&value) {
                _ if record_js::version_of(&value) > Some(VERSION) => Stored::Newer,
                Some(record) if composed(&record.name) == self.name.normalize("NFC") => {
                    Stored::Present(Box::new(record))
                }
                _ => Stored::Absent,
            })
        })
    }

    pub fn write_record(&self, record: &Record) -> Call {
        match JSON::stringify(&record_js::write(record)) {
            Ok(text) => call(&self.storage, "writeRecord", &[&self.name, &text]),
            Err(error) => settled(Err(error)),
        }
    }

    pub fn remove_record(&self) -> Call {
        self.call("removeRecord")
    }

    /// `None` if there is no partial file.
    pub fn part_size(&self) -> LocalBoxFuture<'_, Outcome<Option<f64>>> {
        Box::pin(async move {
            let size = self.call("partSize").await?;
            match record_js::as_count(&size) {
                None if !size.is_null_or_undefined() => {
                    Err(failure::bad_result("partSize", "a number or undefined"))
                }
                count => Ok(count),
            }
        })
    }

    pub fn append(&self, bytes: &Uint8Array) -> Call {
        call(&self.storage, "appendPart", &[&self.name, bytes])
    }

    pub fn remove_part(&self) -> Call {
        self.call("removePart")
    }

    pub fn publish(&self) -> Call {
        self.call("publishPart")
    }

    /// The partial file goes first, so that a kill in between cannot leave a file without a record.
    pub async fn remove_all(&self) -> Outcome {
        self.remove_part().await?;
        self.remove_record().await.map(drop)
    }
}

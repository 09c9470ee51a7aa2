//! What is stored about an unfinished download. `docs/downloads.md` describes the format, and `store`
//! reads and writes it.
//!
//! A record holds no count of bytes. Progress is the size of the partial file, which only grows at its end.

use rill_http::validator::Validators;
use serde::ser::{Serialize, SerializeStruct, Serializer};

/// The format that this release writes.
pub const VERSION: f64 = 1.0;

#[derive(Clone, Debug, Default, PartialEq, serde::Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Record {
    pub version: f64,
    pub name: String,
    /// The URL that the app gave, and never the target of a redirect.
    pub url: String,
    /// Only the headers that are known to hold no credential.
    pub headers: Vec<(String, String)>,
    pub size: Option<f64>,
    pub sha256: Option<String>,
    pub segment_size: f64,
    pub remote: Remote,
    /// The partial file is complete and checked. If it is missing, it has been moved into place.
    pub verified: bool,
}

/// Identifies one version of the file on the server.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Remote {
    /// The size of the whole file.
    pub total: Option<f64>,
    pub validators: Validators,
}

impl Serialize for Remote {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Validators { etag, last_modified, date } = &self.validators;
        let mut remote = serializer.serialize_struct("Remote", 4)?;
        remote.serialize_field("total", &self.total)?;
        remote.serialize_field("etag", etag)?;
        remote.serialize_field("lastModified", last_modified)?;
        remote.serialize_field("date", date)?;
        remote.end()
    }
}

impl Remote {
    /// Keeps the response's `Date` only where it matters: for a `Last-Modified` without an ETag.
    pub fn new(total: Option<f64>, validators: &Validators) -> Remote {
        let mut validators = validators.clone();
        if validators.etag.is_some() || validators.last_modified.is_none() {
            validators.date = None;
        }
        Remote { total, validators }
    }

    /// Whether the two must be different versions. What only one side knows is no evidence.
    pub fn contradicts(&self, other: &Remote) -> bool {
        self.validators.contradicts(&other.validators)
            || self.total.zip(other.total).is_some_and(|(left, right)| left != right)
    }

    /// Adds what `newer` knows and this does not.
    pub fn merged(&self, newer: Remote) -> Remote {
        let mut merged = self.clone();
        merged.total = merged.total.or(newer.total);
        if merged.validators.etag.is_none() {
            merged.validators.etag = newer.validators.etag;
        }
        if merged.validators.last_modified.is_none() {
            merged.validators.last_modified = newer.validators.last_modified;
            merged.validators.date = newer.validators.date;
        }
        merged
    }
}

/// Whether a header, named in lower case, may be stored or sent to another origin. An app can put a
/// credential in any header, so this lists the safe ones.
pub fn is_public_header(name: &str) -> bool {
    matches!(name, "accept" | "accept-language" | "user-agent")
}

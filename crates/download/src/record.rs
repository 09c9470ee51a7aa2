//! What is stored about an unfinished download. `docs/downloads.md` describes the format.
//!
//! It holds no count of bytes. That is the size of the partial file, which only ever grows at its end.

use serde::{Deserialize, Deserializer, Serialize};

pub const VERSION: f64 = 1.0;

/// What identifies one version of the file on the server.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Remote {
    #[serde(deserialize_with = "count_if_valid")]
    pub total: Option<f64>,
    #[serde(deserialize_with = "if_valid")]
    pub etag: Option<String>,
    #[serde(deserialize_with = "if_valid")]
    pub last_modified: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Record {
    pub version: f64,
    pub name: String,
    pub url: String,
    /// Only those that `may_store` allows.
    pub headers: Vec<(String, String)>,
    #[serde(default, deserialize_with = "count_if_valid")]
    pub size: Option<f64>,
    #[serde(default, deserialize_with = "if_valid")]
    pub sha256: Option<String>,
    pub segment_size: f64,
    pub remote: Remote,
    /// The partial file is whole and checked. Without that file, it has been moved into place.
    pub verified: bool,
}

/// An optional member that is damaged counts as unknown, and costs the download nothing.
fn if_valid<'de, D: Deserializer<'de>, T: Deserialize<'de>>(member: D) -> Result<Option<T>, D::Error> {
    Ok(T::deserialize(member).ok())
}

fn count_if_valid<'de, D: Deserializer<'de>>(member: D) -> Result<Option<f64>, D::Error> {
    Ok(if_valid(member)?.filter(|count| *count >= 0.0))
}

/// Any header may carry a credential, so only those that are known not to are stored.
pub fn may_store(header: &str) -> bool {
    ["accept", "accept-language", "user-agent"].iter().any(|name| header.eq_ignore_ascii_case(name))
}

impl Remote {
    /// Whether the two cannot be the same version. What either side does not know is no evidence.
    pub fn contradicts(&self, other: &Remote) -> bool {
        fn differ<T: PartialEq>(left: Option<T>, right: Option<T>) -> bool {
            left.zip(right).is_some_and(|(left, right)| left != right)
        }
        // Servers behind one address may agree on the tag and not on the date.
        let changed = match (self.opaque_tag(), other.opaque_tag()) {
            (Some(left), Some(right)) => left != right,
            _ => differ(self.last_modified.as_ref(), other.last_modified.as_ref()),
        };
        changed || differ(self.total, other.total)
    }

    fn opaque_tag(&self) -> Option<&str> {
        self.etag.as_deref().map(|tag| tag.strip_prefix("W/").unwrap_or(tag))
    }

    /// <https://httpwg.org/specs/rfc9110.html#field.if-range>: no weak tag, and no date beside a tag.
    pub fn if_range(&self) -> Option<&str> {
        match self.etag.as_deref() {
            Some(tag) => tag.starts_with('"').then_some(tag),
            None => self.last_modified.as_deref(),
        }
    }

    /// Adds what `newer` knows and this does not.
    pub fn merged(&self, newer: Remote) -> Remote {
        let Remote { total, etag, last_modified } = self.clone();
        Remote {
            total: total.or(newer.total),
            etag: etag.or(newer.etag),
            last_modified: last_modified.or(newer.last_modified),
        }
    }
}

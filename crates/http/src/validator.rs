//! Tells whether two responses hold the same version of a file, for `rill-fetch/resume` and
//! `rill-fetch/download`: <https://httpwg.org/specs/rfc9110.html#response.validator>.

use super::date;

/// The headers that identify the version of a file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Validators {
    pub etag: Option<String>,
    pub last_modified: Option<String>,
    /// The response's `Date`, which decides whether `last_modified` is a strong validator.
    pub date: Option<String>,
}

impl Validators {
    /// `header` looks up a response header by its lower-case name.
    pub fn read(header: &dyn Fn(&str) -> Option<String>) -> Validators {
        Validators { etag: header("etag"), last_modified: header("last-modified"), date: header("date") }
    }

    /// The strong validator, if there is one. Nothing else may be sent in `If-Range`:
    /// <https://httpwg.org/specs/rfc9110.html#field.if-range>.
    ///
    /// That is an ETag that is not weak. Without any ETag, it is a `Last-Modified` at least one second
    /// before the response's `Date`, since a file can change again within the same second.
    pub fn strong(&self) -> Option<&str> {
        if let Some(etag) = &self.etag {
            return (etag.as_bytes().first() == Some(&b'"')).then_some(etag);
        }
        let modified = self.last_modified.as_deref()?;
        (date::parse(self.date.as_ref()?)? > date::parse(modified)?).then_some(modified)
    }

    /// Whether `later` repeats this response's strong validator, which proves that the bytes are the same.
    /// `None` if there is no strong validator, or if `later` lacks that header.
    pub fn is_confirmed_by(&self, later: &Validators) -> Option<bool> {
        let repeated = if self.etag.is_some() { &later.etag } else { &later.last_modified };
        Some(self.strong()? == repeated.as_ref()?)
    }

    /// Whether the two must be different versions. Weak validators count here, and a header that only
    /// one side has does not. ETags decide where both have one, since mirrors often differ in their dates.
    pub fn contradicts(&self, other: &Validators) -> bool {
        let tags = self.opaque_tag().zip(other.opaque_tag());
        let dates = self.last_modified.as_deref().zip(other.last_modified.as_deref());
        tags.or(dates).is_some_and(|(left, right)| left != right)
    }

    fn opaque_tag(&self) -> Option<&str> {
        self.etag.as_deref().map(|tag| tag.strip_prefix("W/").unwrap_or(tag))
    }
}

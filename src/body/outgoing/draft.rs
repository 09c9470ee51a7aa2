//! A body while it is being put together from what the app gave.

use rill_handles::*;

use crate::body::blob;
use crate::body::buffer::{Inbox, Kind};
use crate::platform::{NATIVE, react_native, utf8};

use super::files::{self, File};

pub struct Draft {
    pub inbox: Inbox,
    has_file: bool,
}

impl Draft {
    pub fn new() -> Self {
        Self { inbox: Inbox::complete(), has_file: false }
    }

    pub fn add_text(&self, text: Text) {
        if !text.is_empty() {
            self.inbox.add(Kind::Text, utf8::well_formed(text).into());
        }
    }

    pub fn add_blob(&self, blob: Value) -> Js {
        let size = blob::size_of(blob)?;
        if size > 0.0 {
            self.inbox.add(Kind::Blob, blob);
        }
        if blob::is_native(blob) {
            self.inbox.weight().add(size);
        }
        Ok(())
    }

    pub fn add_file(&mut self, source: Value) -> Js<File> {
        let file = File::new(source)?;
        self.has_file = true;
        self.inbox.pieces().get().push(file.into());
        self.inbox.weight().add(if files::is_readable(source)? {
            blob::size_of(source)?
        } else {
            f64::INFINITY
        });
        Ok(file)
    }

    /// Under a test runner a mock gets the `{ uri }`, unless JavaScript can read the file.
    pub fn may_go_natively(&self, source: Value) -> Js<bool> {
        Ok(react_native().is_some_and(|native| native.has_networking()) || !files::is_readable(source)?)
    }

    pub fn finish(self) -> Inbox {
        if !NATIVE || !self.has_file {
            return self.inbox;
        }
        let inbox = files::inbox_of(self.inbox.pieces().get());
        inbox.native().put(self.inbox.native().get());
        inbox.boundary().put(self.inbox.boundary().get());
        inbox.weight().set(self.inbox.weight().get());
        inbox
    }
}

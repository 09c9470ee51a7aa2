//! The writing end of a body. It fills one inbox, and one more for each `clone()`.

use rill_handles::*;

use super::stream::Controller;
use super::{Inbox, Kind, Reader, State, share};

record! {
    pub struct Feed {
        /// Replaced, never changed, so a loop over it survives a reader that leaves.
        inboxes: Array,
        /// The most bytes that an inbox may hold unread. Without a limit, they are not counted.
        pub limit: Option<f64>,
        /// Called when a reader wants more. Only a source with backpressure has one.
        pub on_demand: Option<Function>,
        /// Called with the reason when the last reader has left.
        pub on_cancel: Option<Function>,
    }
}

/// A stream that another may feed for a while. Its inbox is empty, and believes that nobody is reading.
pub struct Loan {
    pub controller: Controller,
    /// A read is pending.
    pub is_wanted: bool,
    pub limit: f64,
}

impl Feed {
    pub fn open() -> (Feed, Inbox) {
        let (feed, inbox) = (Feed::blank(), Inbox::complete());
        inbox.state().set(State::Open);
        inbox.feed().set(feed);
        feed.inboxes().set(Array::of1(inbox));
        (feed, inbox)
    }

    pub(super) fn join(self, inbox: Inbox) {
        let inboxes = Array::from(self.inboxes().get().into());
        inboxes.push(inbox.into());
        self.inboxes().set(inboxes);
    }

    pub(super) fn leave(self, inbox: Inbox, reason: Value) {
        let others = Array::empty();
        for other in items::<Value>(self.inboxes().get()).filter(|other| *other != inbox.into()) {
            others.push(other);
        }
        self.inboxes().set(others);
        if others.length() == 0
            && let Some(on_cancel) = self.on_cancel().take()
        {
            sys::invoke(on_cancel, reason);
        }
    }

    /// Passes on a piece, which is not empty.
    pub fn push(self, kind: Kind, piece: Value, size: f64) {
        let inboxes = self.inboxes().get();
        // The original goes out last, because a stream detaches it.
        for index in (0..inboxes.length()).rev() {
            let inbox: Inbox = item(inboxes, index);
            if index == 0 {
                return inbox.receive(kind, piece, size, self);
            }
            match share(kind, piece, true) {
                Ok(copy) => inbox.receive(kind, copy, size, self),
                Err(error) => inbox.abort(error),
            }
        }
    }

    /// Puts `bytes` in, `back` bytes before the end. Returns whether that was in time for every reader.
    pub fn insert(self, bytes: Uint8Array, back: u32) -> bool {
        let is_late = |inbox: &Inbox| !inbox.insert(bytes, back).unwrap_or(false);
        items(self.inboxes().get()).filter(is_late).count() == 0
    }

    /// Whether a reader is waiting, or has less than `ahead` bytes in store.
    pub fn is_wanted(self, ahead: f64) -> bool {
        items::<Inbox>(self.inboxes().get())
            .any(|inbox| inbox.reader().get() != Reader::Idle || inbox.unread().get() < ahead)
    }

    /// Whether its one reader wants nothing before the end. A body that is being read cannot be cloned.
    pub fn is_wanted_whole(self) -> bool {
        let inboxes = self.inboxes().get();
        inboxes.length() == 1 && item::<Inbox>(inboxes, 0).reader().get() == Reader::Whole
    }

    /// For just after a piece was pushed: the one stream that the feed fills, if that has taken the piece.
    pub fn lend(self) -> Option<Loan> {
        let inboxes = self.inboxes().get();
        let inbox: Inbox = (inboxes.length() == 1).then(|| item(inboxes, 0))?;
        let controller = inbox.controller().get().filter(|_| inbox.pieces().get().length() == 0)?;
        // Only the shim's own controller can have its demand taken over.
        sys::member(controller, text!("demand")).ok()??;
        let is_wanted = inbox.reader().get() == Reader::Waiting;
        inbox.reader().set(Reader::Idle);
        Some(Loan { controller, is_wanted, limit: self.limit().get().unwrap_or(f64::INFINITY) })
    }

    fn close(self) -> Array {
        let inboxes = self.inboxes().get();
        self.inboxes().set(Array::empty());
        self.on_cancel().put(None);
        inboxes
    }

    pub fn finish(self, outcome: &Js) {
        items::<Inbox>(self.close()).for_each(|inbox| inbox.finish(outcome));
    }

    /// Unlike a failed `finish`, this drops what is unread.
    pub fn abort(self, reason: Value) {
        items::<Inbox>(self.close()).for_each(|inbox| inbox.abort(reason));
    }
}

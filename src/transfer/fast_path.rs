//! Leaves the next chunks to an `EventFastPath` of the shim's, where a reader is keeping up with them.

use rill_handles::*;

use crate::body::buffer::Kind;
use crate::body::buffer::stream::Controller;
use crate::platform::EventFastPath;

use super::Transfer;

/// The most text that waits in an `EventFastPath`, where it is not counted as unread.
const ROOM: f64 = 64.0 * 1024.0;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(method)]
    fn attach(
        this: &EventFastPath,
        sink: Controller,
        is_wanted: bool,
        count: f64,
        room: f64,
        detach: Function,
    );
}

record! {
    /// What an `EventFastPath` gives back.
    struct Returned {
        count: f64,
        waiting: Text,
        waiting_size: f64,
    }
}

impl Transfer {
    /// For just after a piece has been passed on.
    pub fn attach(self, fast_path: EventFastPath) {
        let Some(attachment) = self.writer().get().and_then(|writer| writer.attach()) else { return };
        let detach = listener(self, |transfer, returned| {
            let returned: Returned = returned.cast();
            transfer.received().set(returned.count().get());
            transfer.receive_chunk(
                Kind::Text,
                returned.waiting().get().into(),
                returned.waiting_size().get(),
            );
        });
        self.fast_path().set(fast_path);
        fast_path.attach(
            attachment.controller,
            attachment.is_wanted,
            self.received().get(),
            attachment.limit.min(ROOM),
            detach,
        );
    }
}

//! Lets the shim deliver the next chunks itself, without calling into the core, while a reader is keeping up.
//! Transports call `attach`, and `js/native/event-fast-path.ts` is the other side.

use rill_handles::*;

use crate::body::buffer::Kind;
use crate::body::buffer::stream::Controller;
use crate::platform::EventFastPath;

use super::Transfer;

/// How much text an `EventFastPath` may hold for the next read. It does not count towards `maxUnreadBytes`.
const MAX_HELD: f64 = 64.0 * 1024.0;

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
    /// What an `EventFastPath` reports when it detaches: the count of bytes delivered, and the text that it
    /// still held.
    struct Returned {
        count: f64,
        waiting: Text,
        waiting_size: f64,
    }
}

impl Transfer {
    /// Hands the stream to `fast_path`, if possible. Call it just after delivering a chunk.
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
            attachment.limit.min(MAX_HELD),
            detach,
        );
    }
}

//! Leaves the next pieces to an `Express` of the shim's, where a reader is keeping up with them.

use rill_handles::*;

use crate::body::buffer::Kind;
use crate::body::buffer::stream::Controller;
use crate::platform::Express;

use super::Transfer;

/// The most text that waits in an `Express`, where it is not counted as unread.
const ROOM: f64 = 64.0 * 1024.0;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(method)]
    fn lend(this: &Express, sink: Controller, is_wanted: bool, count: f64, room: f64, give_back: Function);
}

record! {
    /// What an `Express` gives back.
    struct Returned {
        count: f64,
        waiting: Text,
        waiting_size: f64,
    }
}

impl Transfer {
    /// For just after a piece has been passed on.
    pub fn lend(self, express: Express) {
        let Some(loan) = self.feed().get().and_then(|feed| feed.lend()) else { return };
        let give_back = listener(self, |transfer, returned| {
            let returned: Returned = returned.cast();
            transfer.received().set(returned.count().get());
            transfer.piece(Kind::Text, returned.waiting().get().into(), returned.waiting_size().get());
        });
        self.borrower().set(express);
        express.lend(loan.controller, loan.is_wanted, self.received().get(), loan.limit.min(ROOM), give_back);
    }
}

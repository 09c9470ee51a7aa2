//! Android runs five requests to a host at a time, and a stream keeps its place for as long as it is open.
//! A sixth waits with no error, so a development build says why.

use rill_handles::*;

use crate::platform::Warning;

use super::hub::{Hub, Link};

const MOST_PER_HOST: usize = 5;
/// A burst of short requests waits too, but not for this long.
const PATIENCE_MS: f64 = 2000.0;

fn host_of(link: Link) -> Text {
    let address = link.transfer().get().outgoing().get().url().get();
    address.replace(pattern!(r"^[^/]*//(?:[^/?#]*@)?(\[[^\]]*\]|[^:/?#]*)[^]*"), text!("$1")).lower()
}

/// The requests to the same host that are receiving their replies, or with `waiting` all of them.
fn is_crowded(hub: &Hub, link: Link, waiting: bool) -> bool {
    let host = host_of(link);
    let holds_place =
        |other: &Link| (waiting || other.transfer().get().has_head()) && host_of(*other) == host;
    items(Array::from(hub.routes.values())).filter(holds_place).count() >= MOST_PER_HOST
}

pub fn watch(hub: &Hub, link: Link) {
    if hub.android && hub.native.is_development() && is_crowded(hub, link, true) {
        let on_late = listener(link, |link, _| {
            let is_waiting = !link.transfer().get().has_head();
            if let Some(hub) = Hub::get().filter(|hub| is_waiting && is_crowded(hub, link, false)) {
                hub.native.warn_once(Warning::Crowded, host_of(link));
            }
        });
        link.timer().set(sys::set_timeout(on_late, PATIENCE_MS));
    }
}

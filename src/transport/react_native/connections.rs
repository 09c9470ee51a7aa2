//! Android runs five requests to a host at a time, and a stream keeps its place for as long as it is open.
//! A sixth waits with no error, so a development build says why.

use rill_handles::*;

use crate::platform::Warning;

use super::router::{Hub, Link};

const MOST_PER_HOST: f64 = 5.0;
/// A burst of short requests waits too, but not for this long.
const PATIENCE_MS: f64 = 2000.0;

record! {
    /// The open requests to one host.
    pub struct Crowd {
        host: Text,
        open: f64,
        receiving: f64,
    }
}

pub fn join(hub: &Hub, link: Link) {
    if !hub.android || !hub.native.is_development() {
        return;
    }
    let address = link.transfer().get().outgoing().get().url().get();
    let host = address
        .replace(pattern!(r"^[^/]*//(?:[^/?#]*@)?(\[[^\]]*\]|[^:/?#]*)[^]*|[^]*"), text!("$1"))
        .lower();
    let crowd = hub.crowds.get(host).unwrap_or_else(Crowd::blank);
    crowd.host().set(host);
    hub.crowds.set(host, crowd);
    link.crowd().set(crowd);
    if crowd.open().add(1.0) > MOST_PER_HOST {
        let on_late = listener(crowd, |crowd, _| {
            if let Some(hub) = Hub::get().filter(|_| crowd.receiving().get() >= MOST_PER_HOST) {
                hub.native.warn_once(Warning::Crowded, crowd.host().get());
            }
        });
        link.timer().set(sys::set_timeout(on_late, PATIENCE_MS));
    }
}

fn stop_waiting(link: Link) {
    if let Some(timer) = link.timer().take() {
        sys::clear_timeout(timer);
    }
}

/// The request has its place, and its reply has begun.
pub fn enter(link: Link) {
    if let Some(crowd) = link.crowd().get() {
        stop_waiting(link);
        link.has_place().set(true);
        crowd.receiving().add(1.0);
    }
}

pub fn leave(hub: &Hub, link: Link) {
    let Some(crowd) = link.crowd().take() else { return };
    stop_waiting(link);
    if link.has_place().get() {
        crowd.receiving().add(-1.0);
    }
    if crowd.open().add(-1.0) == 0.0 {
        hub.crowds.delete(crowd.host().get());
    }
}

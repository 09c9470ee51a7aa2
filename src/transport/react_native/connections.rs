//! Android runs five requests to a host at a time, and a stream keeps its place for as long as it is open.
//! A sixth waits with no error, so a development build says why.

use rill_handles::*;

use crate::platform::Warning;

use super::router::{Connection, EventRouter};

const MAX_PER_HOST: f64 = 5.0;
/// A burst of short requests waits too, but not for this long.
const PATIENCE_MS: f64 = 2000.0;

record! {
    /// The open requests to one host.
    pub struct HostConnections {
        host: Text,
        open: f64,
        receiving: f64,
    }
}

pub fn join(router: &EventRouter, connection: Connection) {
    if !router.android || !router.native.is_development() {
        return;
    }
    let address = connection.transfer().get().outgoing().get().url().get();
    let host = address
        .replace(pattern!(r"^[^/]*//(?:[^/?#]*@)?(\[[^\]]*\]|[^:/?#]*)[^]*|[^]*"), text!("$1"))
        .lower();
    let host_connections = router.connections_by_host.get(host).unwrap_or_else(HostConnections::blank);
    host_connections.host().set(host);
    router.connections_by_host.set(host, host_connections);
    connection.host_connections().set(host_connections);
    if host_connections.open().add(1.0) > MAX_PER_HOST {
        let on_late = listener(host_connections, |host_connections, _| {
            if let Some(router) =
                EventRouter::get().filter(|_| host_connections.receiving().get() >= MAX_PER_HOST)
            {
                router.native.warn_once(Warning::Crowded, host_connections.host().get());
            }
        });
        connection.timer().set(sys::set_timeout(on_late, PATIENCE_MS));
    }
}

fn stop_waiting(connection: Connection) {
    if let Some(timer) = connection.timer().take() {
        sys::clear_timeout(timer);
    }
}

/// The request has its place, and its reply has begun.
pub fn enter(connection: Connection) {
    if let Some(host_connections) = connection.host_connections().get() {
        stop_waiting(connection);
        connection.has_place().set(true);
        host_connections.receiving().add(1.0);
    }
}

pub fn leave(router: &EventRouter, connection: Connection) {
    let Some(host_connections) = connection.host_connections().take() else { return };
    stop_waiting(connection);
    if connection.has_place().get() {
        host_connections.receiving().add(-1.0);
    }
    if host_connections.open().add(-1.0) == 0.0 {
        router.connections_by_host.delete(host_connections.host().get());
    }
}

//! iOS never reports back on a request whose `{ uri }` it cannot read.
//!
//! It gives the request's id only once it has read the body. So where the id is late, each local
//! file is requested by itself, and a failure of that fails the upload.

use rill_handles::*;

use crate::body::inbox::Kind;
use crate::message::url;

use super::hub::{Hub, Link};

const PATIENCE_MS: f64 = 1000.0;

pub fn watch(hub: &Hub, link: Link, payload: Value) -> Js {
    if !hub.apple || Kind::of(payload) != Kind::Blob {
        return Ok(());
    }
    let parts = sys::member(payload, text!("formData"))?.map_or_else(|| Array::of1(payload), Handle::cast);
    let context = Array::of1(link);
    for part in items::<Value>(parts) {
        // A photo library asset may be slow for a good reason, and only uploads know its scheme.
        let is_local = |uri: Text| !url::is_http(uri) && !pattern!("^ph:", "i").test(uri);
        if let Some(uri) = sys::member(part, text!("uri"))?.map(Handle::cast).filter(|uri| is_local(*uri)) {
            context.push(uri.into());
        }
    }
    if context.length() > 1 {
        let on_late = listener(context, |context, _| {
            let link: Link = context.shift().cast();
            if let Some(hub) = Hub::get().filter(|_| !link.has_id()) {
                items(context).for_each(|uri| probe(hub, Link::new(link.transfer().get()), uri));
            }
        });
        link.timer().set(sys::set_timeout(on_late, PATIENCE_MS));
    }
    Ok(())
}

fn probe(hub: &Hub, link: Link, uri: Text) {
    link.probes().set(uri);
    let (on_id, kind) = (listener(link, Link::identify), hub.binary_type());
    let sent =
        hub.networking.send_request(text!("GET"), uri, Object::empty(), NULL, kind, false, on_id, false);
    link.transfer().get().attempt(sent);
}

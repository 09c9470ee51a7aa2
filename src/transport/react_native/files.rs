//! iOS never reports back on a request whose `{ uri }` it cannot read.
//!
//! It gives the request's id only once it has read the body. So where the id is late, each local
//! file is requested by itself, and a failure of that fails the upload.

use rill_handles::*;

use crate::body::inbox::Kind;
use crate::message::url;

use super::{Link, hub};

const PATIENCE_MS: f64 = 1000.0;

pub fn watch(link: Link, payload: Value) -> Js {
    if Kind::of(payload) != Kind::Blob {
        return Ok(());
    }
    let parts = sys::member(payload, text!("formData"))?.map_or_else(|| Array::of1(payload), Handle::cast);
    let context = Array::of1(link.transfer().get());
    for part in items::<Value>(parts) {
        // A photo library asset may be slow for a good reason, and only uploads know its scheme.
        let is_local = |uri: Text| !url::is_http(uri) && !pattern!("^ph:", "i").test(uri);
        if let Some(uri) = sys::member(part, text!("uri"))?.map(Handle::cast).filter(|uri| is_local(*uri)) {
            context.push(uri.into());
        }
    }
    if context.length() > 1 {
        let on_late = listener(context, |context, _| {
            let transfer = context.shift().cast();
            items(context).for_each(|uri| probe(Link::new(transfer), uri));
        });
        link.timer().set(sys::set_timeout(on_late, PATIENCE_MS));
    }
    Ok(())
}

fn probe(link: Link, uri: Text) {
    link.probes().set(uri);
    let on_id = listener(link, Link::identify);
    link.transfer().get().attempt(hub().and_then(|hub| {
        let (method, name, headers) = (text!("GET"), text!("fetch"), Object::empty());
        hub.networking.send_request(
            method,
            name,
            uri,
            headers,
            NULL,
            hub.binary_type(),
            false,
            0,
            on_id,
            false,
        )
    }));
}

//! Which transport carries a request. Nothing else names one.

use rill_handles::*;

use crate::platform::{platform, react_native};
use crate::transfer::{Carrier, Transport};
use crate::transport::{host::Host, react_native::ReactNative, xhr::Xhr};

use super::options::Options;
use super::request::Request;

const HOST: Carrier = &(&Host as &dyn Transport);
const REACT_NATIVE: Carrier = &(&ReactNative as &dyn Transport);
const XHR: Carrier = &(&Xhr as &dyn Transport);

pub struct Choice {
    pub transport: Carrier,
    pub streams_text: bool,
}

impl Choice {
    fn of(transport: Carrier) -> Self {
        Self { transport, streams_text: false }
    }
}

pub fn choose(request: Request, options: Options) -> Js<Choice> {
    let networking = || Ok(Choice { transport: REACT_NATIVE, streams_text: options.streams_text(request)? });
    let native = react_native().is_some();
    if native && options.transport().get().is_none() {
        return networking();
    }
    // React Native's XMLHttpRequest ignores `overrideMimeType`, so it would mangle bytes.
    let xhr = !native && sys::global(text!("XMLHttpRequest")).is_some();
    let host = platform().host_fetch().is_some();
    let Some(name) = options.transport().get() else {
        let reports_upload =
            request.body().get().is_some() && request.init().get().on_upload_progress().get().is_some();
        return match (host, xhr) {
            (true, true) if reports_upload => Ok(Choice::of(XHR)),
            (true, _) => Ok(Choice::of(HOST)),
            (false, true) => Ok(Choice::of(XHR)),
            (false, false) => Err(type_error("This host has no streaming fetch and no XMLHttpRequest")),
        };
    };
    match () {
        _ if xhr && name == text!("xhr") => Ok(Choice::of(XHR)),
        _ if host && name == text!("host") => Ok(Choice::of(HOST)),
        _ if native && name == text!("react-native") => networking(),
        _ => Err(type_error_with("transport: \"%\" is not available on this host. Use \"auto\"", name)),
    }
}

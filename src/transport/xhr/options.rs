//! Rejects the request options that XMLHttpRequest cannot honour. The `xhr` transport calls this before it sends.

use rill_handles::*;

use crate::message::init::{Init, is};
use crate::message::url;
use crate::transfer::Outgoing;

pub fn check(outgoing: Outgoing) -> Js {
    match outgoing
        .unsupported_option()
        .or_else(|| first_unsupported(outgoing.init().get(), outgoing.url().get()))
    {
        Some(option) => Err(type_error_with(
            "XMLHttpRequest cannot honour the % option. Drop it, or use transport: \"host\"",
            option,
        )),
        None => Ok(()),
    }
}

fn first_unsupported(init: Init, address: Text) -> Option<Text> {
    let stricter_than_default =
        |policy: Text| pattern!("^(no-referrer|(same-|strict-)?origin)$").test(policy);
    let cross_origin = url::is_cross_origin(address);
    if !url::is_http(address) {
        None
    } else if !cross_origin && is(init.credentials(), text!("omit")) {
        Some(text!("credentials"))
    } else if cross_origin && is(init.mode(), text!("no-cors")) {
        Some(text!("mode"))
    } else if init.referrer().get().is_some_and(|referrer| referrer != text!("about:client")) {
        Some(text!("referrer"))
    } else {
        init.referrer_policy().get().is_some_and(stricter_than_default).then(|| text!("referrerPolicy"))
    }
}

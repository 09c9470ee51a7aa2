//! Reads the status and headers from the host's `Response`. Called by `mod.rs`.

use rill_handles::*;

use crate::message::guard::Guard;
use crate::message::header_list::{Header, HeaderList};
use crate::platform::{NATIVE, platform, react_native};
use crate::transfer::ResponseInfo;

pub fn info_of(response: Value) -> Js<ResponseInfo> {
    let text = |name| sys::member(response, name)?.map(|value| sys::to_text(value.into())).transpose();
    let info =
        ResponseInfo::new(sys::number_or_nan(sys::get(response, text!("status"))?), headers_of(response)?);
    info.status_text().put(text(text!("statusText"))?);
    info.url().put(text(text!("url"))?);
    if !NATIVE {
        info.kind().put(text(text!("type"))?);
        info.redirected().set(sys::get(response, text!("redirected"))?.is_truthy());
    }
    Ok(info)
}

fn headers_of(response: Value) -> Js<HeaderList> {
    // Avoid Expo's `headers` getter: it passes these pairs to the global `Headers`, which throws for an
    // invalid one.
    if let Some(native) = react_native()
        && let Some(raw) = sys::member(response, text!("_rawHeaders"))?
    {
        return Ok(HeaderList::from_native(raw, !native.android()));
    }
    let headers = HeaderList::new(Guard::Immutable);
    let received = platform().convert_headers(sys::get(response, text!("headers"))?)?;
    if let Some(own) = received.own().get() {
        headers.take_contents_of(own);
    }
    for header in items::<Header>(received.pairs().get()) {
        headers.append_received(header.name().get(), header.value().get());
    }
    Ok(headers)
}

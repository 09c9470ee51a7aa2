//! Parses and compares URLs for `api` and the transports, using the host's `URL` class. React Native's class
//! is not a real parser, so there an absolute URL is left as given and a relative one is resolved here.

use rill_handles::*;

use crate::platform::utf8;
use crate::platform::{NATIVE, is_browser, react_native};

handles! {
    struct Url;
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(constructor, catch, js_class = URL)]
    fn new(url: Text, base: Option<Text>) -> Js<Url>;
    #[wasm_bindgen(method, getter)]
    fn href(this: &Url) -> Text;
    #[wasm_bindgen(method, getter)]
    fn origin(this: &Url) -> Text;
}

pub fn parse(url: Text) -> Js<Text> {
    if let Some(native) = react_native() {
        let base =
            if pattern!(r"^\s*[a-z][a-z\d+.-]*:", "i").test(url) { None } else { native.location()? };
        return Ok(base.filter(|base| is_http(*base)).map_or(url, |base| resolve(url, base)));
    }
    let parsed = Url::new(url, sys::base_url());
    parsed.map(|url| url.href()).map_err(|_| type_error_with("\"%\" is not a valid URL", url))
}

/// <https://www.rfc-editor.org/rfc/rfc3986#section-5.2>, for a `base` that is HTTP.
fn resolve(reference: Text, base: Text) -> Text {
    let keep = |part: Pattern| base.replace(part, text!("$1"));
    let start = match u8::try_from(reference.code(0)) {
        Ok(b'/') if reference.code(1) == u32::from(b'/') => keep(pattern!("(:).*")),
        Ok(b'/') => keep(pattern!("(//[^/?#]*).*")),
        Ok(b'?') => without_query(base),
        Ok(b'#' | 0) => without_fragment(base),
        _ => keep(pattern!("(//[^/?#]*(/[^/?#]*(?=/))*).*")).plus(text!("/")),
    };
    // Each pass removes the first `.` or `..` segment. A `..` also removes the segment before it, if there is
    // one.
    let dots = pattern!(r"^([^?#]*?//[^?#]*?)(?=/)(/\.|/\.\.|/[^/?#]*/\.\.)(/|(?=[?#]|$))");
    let mut url = start.plus(reference);
    while dots.test(url) {
        url = url.replace(dots, text!("$1/"));
    }
    url
}

/// Whether the URL has a user name or password. `url` must come from `parse`.
pub fn includes_credentials(url: Text) -> bool {
    !NATIVE && pattern!("^[^:/]+://[^/?#]*@").test(url)
}

pub fn is_http(url: Text) -> bool {
    pattern!(r"^\s*https?:", "i").test(url)
}

/// Always false outside a browser, where there are no origins.
pub fn is_cross_origin(url: Text) -> bool {
    let own = || sys::global(text!("origin")).map(|value| value.cast::<Text>());
    is_browser() && is_http(url) && Url::new(url, None).ok().map(|url| url.origin()) != own()
}

pub fn without_query(url: Text) -> Text {
    url.replace(pattern!("[?#][^]*"), text!(""))
}

pub fn without_fragment(url: Text) -> Text {
    match url.find(text!("#"), 0) {
        Some(end) => url.slice(0, end),
        None => url,
    }
}

/// Whether a transport that was sent to `requested` and reports `reported` followed a redirect.
pub fn was_redirected(requested: Text, reported: Text) -> bool {
    if requested == reported || reported.is_empty() || !is_http(requested) {
        return false;
    }
    if !NATIVE {
        // Both have been through the host's parser.
        return without_fragment(requested) != without_fragment(reported);
    }
    let bytes = |url| utf8::encode(url).to_vec();
    // iOS percent-encodes a backslash, a tab or a trailing space, which a URL parser would remove or replace.
    let unescaped = |url| utf8::unescape(utf8::binary(without_fragment(url)));
    !rill_http::url::same_resource(&bytes(requested), &bytes(reported))
        && unescaped(requested) != unescaped(reported)
}

//! URLs, through the host's parser. React Native's is a loose imitation, so there a URL stays as given.

use rill_handles::*;

use crate::platform::utf8;
use crate::platform::{is_browser, react_native};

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
    if react_native().is_some() {
        return Ok(url);
    }
    let parsed = Url::new(url, sys::base_url());
    parsed.map(|url| url.href()).map_err(|_| type_error_with("\"%\" is not a valid URL", url))
}

/// For a URL that `parse` returned.
pub fn includes_credentials(url: Text) -> bool {
    react_native().is_none() && pattern!("^[^:/]+://[^/?#]*@").test(url)
}

pub fn is_http(url: Text) -> bool {
    pattern!(r"^\s*https?:", "i").test(url)
}

/// Outside a browser there are no origins, and so no other origin.
pub fn is_cross_origin(url: Text) -> bool {
    let own = || sys::global(text!("origin")).map(|value| value.cast::<Text>());
    is_browser() && is_http(url) && Url::new(url, None).ok().map(|url| url.origin()) != own()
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
    if react_native().is_none() {
        // Both have been through the host's parser.
        return without_fragment(requested) != without_fragment(reported);
    }
    let bytes = |url| utf8::encode(url).to_vec();
    !rill_http::url::same_resource(&bytes(requested), &bytes(reported))
}

//! The guard of a `Headers` object, which decides what may be written to it
//! (<https://fetch.spec.whatwg.org/#concept-headers-guard>). Called by `headers.rs`.

use rill_handles::*;
use rill_http::mime::{Mime, lists_forbidden_method};

use crate::platform::is_browser;

tags! {
    pub enum Guard {
        None,
        Immutable,
        Request,
        RequestNoCors,
        Response,
    }
}

impl Guard {
    /// Returns this guard in a browser, and no guard elsewhere. That departs from the standard as Node does:
    /// with no origin to protect, apps need to set `Cookie`, `Origin` and `User-Agent`, and to forward
    /// `Set-Cookie`.
    pub fn in_browsers(self) -> Guard {
        if is_browser() { self } else { Guard::None }
    }

    /// Whether a header may be written. `key` is in lower case.
    pub fn allows(self, key: Text, value: Text) -> Js<bool> {
        Ok(match self {
            Guard::Immutable => {
                return Err(type_error("These headers are immutable. Change a copy: new Headers(headers)"));
            }
            Guard::None => true,
            _ if !is_browser() => true,
            Guard::Request => !is_forbidden_request_header(key, value),
            Guard::RequestNoCors => is_no_cors_safelisted(key, value),
            Guard::Response => !pattern!("^set-cookie2?$").test(key),
        })
    }
}

/// <https://fetch.spec.whatwg.org/#forbidden-request-header>
fn is_forbidden_request_header(key: Text, value: Text) -> bool {
    let forbidden = pattern!(concat!(
        "^(proxy-|sec-|(accept-(charset|encoding)|access-control-request-(headers|method)|connection",
        "|content-length|cookie2?|date|dnt|expect|host|keep-alive|origin|referer|set-cookie|te|trailer",
        "|transfer-encoding|upgrade|via)$)"
    ));
    let overrides_method = pattern!("^x-(http-method|http-method-override|method-override)$");
    forbidden.test(key) || (overrides_method.test(key) && lists_forbidden_method(&value.to_latin1()))
}

/// <https://fetch.spec.whatwg.org/#no-cors-safelisted-request-header>
fn is_no_cors_safelisted(key: Text, value: Text) -> bool {
    if value.length() > 128 {
        return false;
    }
    if pattern!("^(accept|content)-language$").test(key) {
        return pattern!(r"^[0-9A-Za-z *,.;=-]*$").test(value);
    }
    let simple_type = |mime: Mime| {
        pattern!("^(application/x-www-form-urlencoded|multipart/form-data|text/plain)$")
            .test(Text::from_latin1(mime.essence()))
    };
    !pattern!(r#"[\0-\x08\n-\x1f"():<>?@[\\\]{}\x7f]"#).test(value)
        && (key == text!("accept")
            || (key == text!("content-type") && Mime::parse(&value.to_latin1()).is_some_and(simple_type)))
}

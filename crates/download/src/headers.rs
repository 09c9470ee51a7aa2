//! Builds the headers of a request for a task's file, and reads those of the response. Used by `request`.

use rill_http::origin::same_origin;
use rill_http::range::FileHeaders;
use wasm_bindgen::JsValue;
use web_sys::{Response, ResponseType};

use super::partial_file::PartialFile;
use super::plan::ResponseInfo;
use super::record::is_public_header;
use super::sys::number_to_string;
use super::{name, record_js};

/// The `[name, value]` pairs for a request to `url`. `range` is the first byte and the one after the last.
pub fn request_headers(file: &PartialFile, url: &str, range: Option<(f64, f64)>) -> JsValue {
    let may_have_credentials = same_origin(url, &file.record.url);
    let mut headers = file.task.headers_where(&|name| {
        !matches!(name, "range" | "if-range" | "accept-encoding")
            && (may_have_credentials || is_public_header(name))
    });
    let mut add = |name: &str, value: &str| headers.push((name.into(), value.into()));
    // Without this, iOS asks for gzip even with a range.
    add("Accept-Encoding", "identity");
    if let Some((start, end)) = range {
        add("Range", &["bytes=", &number_to_string(start), "-", &number_to_string(end - 1.0)].concat());
        // Across origins, If-Range would need a preflight. Each response's validators are compared anyway.
        if let Some(validator) = file.record.remote.validators.strong()
            && start > 0.0
            && !file.ignores_validators
            && file.task.queue().page_origin().is_none_or(|page| same_origin(&page, url))
        {
            add("If-Range", validator);
        }
    }
    record_js::write_headers(&headers)
}

pub fn read_response(response: &Response, file: &PartialFile, requested_length: Option<f64>) -> ResponseInfo {
    let headers = response.headers();
    let header = |name: &str| headers.get(name).ok().flatten();
    let content_type = header("content-type").unwrap_or_default();
    let is_html =
        content_type.as_bytes().get(..9).is_some_and(|start| start.eq_ignore_ascii_case(b"text/html"));
    // With no stored bytes to lose, the app's `size` or `sha256` is the better test for a login page.
    let app_checks = file.offset == 0.0 && (file.record.size.is_some() || file.record.sha256.is_some());
    ResponseInfo {
        status: response.status(),
        headers: FileHeaders::read(&header),
        requested_length,
        has_content_range: header("content-range").is_some(),
        cross_origin: response.type_() == ResponseType::Cors,
        is_unexpected_page: is_html && !app_checks && !name::may_be_a_page(&file.record.name),
        redirected: response.redirected(),
    }
}

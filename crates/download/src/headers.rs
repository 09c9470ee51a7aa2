//! The headers of a request for a task's file, and what those of its reply say.

use rill_http::range::is_compressed;
use web_sys::{Response, ResponseType};

use super::failure::{self, Outcome};
use super::name;
use super::partial_file::PartialFile;
use super::plan::ResponseInfo;
use super::sys;

pub fn request_headers(part: &PartialFile, range: Option<(f64, f64)>) -> Vec<(String, String)> {
    let mut headers = part.task.headers();
    headers.retain(|(name, _)| !["range", "if-range", "accept-encoding"].contains(&name.as_str()));
    let mut add = |name: &str, value: &str| headers.push((name.into(), value.into()));
    // iOS asks for gzip even with a range.
    add("Accept-Encoding", "identity");
    if let Some((start, end)) = range {
        add(
            "Range",
            &["bytes=", &sys::number_to_string(start), "-", &sys::number_to_string(end - 1.0)].concat(),
        );
        // Across origins it would need a preflight. The validators of each reply are compared anyway.
        if let Some(validator) = part.record.remote.if_range()
            && start > 0.0
            && !part.task.queue().is_cross_origin(&part.record.url)
        {
            add("If-Range", validator);
        }
    }
    headers
}

/// `asked` is the length of the request's range.
pub fn describe(response: &Response, part: &PartialFile, asked: Option<f64>) -> Outcome<ResponseInfo> {
    let headers = response.headers();
    let header = |name| headers.get(name).map_err(failure::network);
    let is_html =
        header("content-type")?.is_some_and(|kind| kind.to_ascii_lowercase().starts_with("text/html"));
    // With nothing to lose, the app's own check is the better judge.
    let app_checks = part.offset == 0.0 && (part.record.size.is_some() || part.record.sha256.is_some());
    Ok(ResponseInfo {
        unexpected_page: is_html && !app_checks && !name::may_be_a_page(&part.record.name),
        redirected: response.redirected(),
        status: response.status(),
        asked,
        content_range: header("content-range")?,
        content_length: header("content-length")?
            .map(|value| sys::parse_number(&value))
            .filter(|length| *length >= 0.0),
        encoded: header("content-encoding")?.is_some_and(|value| is_compressed(value.as_bytes())),
        cross_origin: response.type_() == ResponseType::Cors,
        etag: header("etag")?,
        last_modified: header("last-modified")?,
    })
}

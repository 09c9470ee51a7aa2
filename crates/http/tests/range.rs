//! When a server's ranges are of use.

use rill_http::range::{ContentRange, FileHeaders, is_compressed};

#[test]
fn only_a_real_compression_counts() {
    for value in ["gzip", "GZip", "br", "zstd", "x-gzip", "aws-chunked,gzip", "deflate , aws-chunked"] {
        assert!(is_compressed(value.as_bytes()), "{value}");
    }
    for value in ["", ",", "identity", "aws-chunked", "identity, aws-chunked", "UTF-8", "none", "gzipped"] {
        assert!(!is_compressed(value.as_bytes()), "{value}");
    }
}

#[test]
fn file_headers_keep_only_valid_values() {
    let read = |length: &str, range: &str, coding: &str| {
        let headers = [("content-length", length), ("content-range", range), ("transfer-encoding", coding)];
        FileHeaders::read(&|wanted| {
            headers.iter().find(|(name, _)| *name == wanted).map(|pair| pair.1.into())
        })
    };
    let range = Some(ContentRange { span: Some((2.0, 5.0)), total: Some(9.0) });
    let expected = FileHeaders { length: Some(3.0), range, is_chunked: true, ..FileHeaders::default() };
    assert_eq!(read("3", "bytes 2-4/9", "gzip, Chunked"), expected);
    assert_eq!(read("-3", "bytes 4-2/9", "identity"), FileHeaders::default());
}

//! When a server's ranges are of use.

use rill_http::range::is_compressed;

#[test]
fn only_a_real_compression_counts() {
    for value in ["gzip", "GZip", "br", "zstd", "x-gzip", "aws-chunked,gzip", "deflate , aws-chunked"] {
        assert!(is_compressed(value.as_bytes()), "{value}");
    }
    for value in ["", ",", "identity", "aws-chunked", "identity, aws-chunked", "UTF-8", "none", "gzipped"] {
        assert!(!is_compressed(value.as_bytes()), "{value}");
    }
}

//! The parsers of this crate, by example and by seeded property.

use std::cell::Cell;
use std::ops::Range;

use fastrand::Rng;
use rill_http::mime::{Mime, lists_forbidden_method};
use rill_http::multipart::{self, Haystack, Part};
use rill_http::range::ContentRange;
use rill_http::{cache_busting, url, urlencoded};

/// Random joins of `words`, which reach far more of a parser than random bytes do.
fn soup<'a>(words: &'a [&str]) -> impl Iterator<Item = Vec<u8>> + 'a {
    let mut rng = Rng::with_seed(1);
    (0..20_000)
        .map(move |_| (0..rng.usize(..12)).flat_map(|_| words[rng.usize(..words.len())].bytes()).collect())
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

#[test]
fn mime_types_are_normalised() {
    for (input, expected) in [
        (" Text/HTML ; Charset=UTF-8 ", Some("text/html;charset=UTF-8")),
        (r#"a/b;x="1 \"2\"" junk;x=3;;y;z=;e="""#, Some(r#"a/b;x="1 \"2\"";e="""#)),
        (r#"a/b;x="open\"#, Some(r#"a/b;x="open\\""#)),
        ("a/b;x =1;é=2", Some("a/b")),
        ("a/", None),
        ("a /b", None),
        ("a/b/c", None),
    ] {
        assert_eq!(
            Mime::parse(input.as_bytes()).map(|mime| text(mime.serialized())).as_deref(),
            expected,
            "{input}"
        );
    }
}

#[test]
fn the_last_content_type_wins_and_keeps_its_charset() {
    for (input, expected) in [
        ("a/b;charset=x, c/d", "c/d"),
        ("a/b;charset=x, a/b;y=1, */*, junk,", "a/b;y=1;charset=x"),
        (r#"a/b;y=", c/d""#, r#"a/b;y=", c/d""#),
    ] {
        assert_eq!(text(Mime::extract(input.as_bytes()).unwrap().serialized()), expected);
    }
}

#[test]
fn a_serialised_mime_type_parses_to_itself() {
    let parsed = soup(&["a/B", ";", ";x=", "=", "\"", "\\", " ", ",", "y", "é", "\0"])
        .filter_map(|input| Mime::extract(&input));
    let checked =
        parsed.inspect(|mime| assert_eq!(Mime::parse(mime.serialized()).as_ref(), Some(mime))).count();
    assert!(checked > 200);
}

#[test]
fn a_flood_of_mime_parameters_is_cut_short() {
    let input = (0..100_000).fold("a/b".to_owned(), |input, index| input + &format!(";p{index}=1"));
    let mime = Mime::parse(input.as_bytes()).unwrap();
    assert_eq!((mime.parameter(b"p63"), mime.parameter(b"p64")), (Some(b"1".to_vec()), None));
}

#[test]
fn forbidden_methods_are_found_in_a_list_but_not_in_quotes() {
    assert!(lists_forbidden_method(b"get,\tTrack "));
    assert!(!lists_forbidden_method(br#""a, trace", traces"#));
}

#[test]
fn any_urlencoded_pair_comes_back() {
    let encode = |bytes: &[u8]| -> String {
        bytes.iter().map(|&byte| if byte == b' ' { "+".to_owned() } else { format!("%{byte:02x}") }).collect()
    };
    for input in soup(&["a", " ", "+", "=", "%", "&", "é"]) {
        let (name, value) = input.split_at(input.len() / 2);
        let pair = format!("{}={}", encode(name), encode(value));
        assert_eq!(urlencoded::parse_pair(pair.as_bytes()), (name.to_vec(), value.to_vec()));
    }
    assert_eq!(urlencoded::parse_pair(b"++%=%4=%41+"), (b"  %".to_vec(), b"%4=A ".to_vec()));
}

/// A body that counts the bytes that are looked at.
struct Counted<'a>(&'a [u8], Cell<usize>);

impl Haystack for Counted<'_> {
    fn find(&self, needle: &[u8], from: usize) -> Option<usize> {
        (from..self.0.len()).find(|&start| {
            let matched = self.0[start..].iter().zip(needle).take_while(|(a, b)| a == b).count();
            self.1.set(self.1.get() + matched + 1);
            matched == needle.len()
        })
    }

    fn copy(&self, range: Range<usize>) -> Vec<u8> {
        self.1.set(self.1.get() + range.len());
        self.0[range.start.min(self.0.len())..range.end.min(self.0.len())].to_vec()
    }
}

/// Also asserts that the work was linear.
fn parts(body: &[u8], boundary: &[u8]) -> Result<Vec<Part>, multipart::Malformed> {
    let (counted, mut parts) = (Counted(body, Cell::new(0)), Vec::new());
    let outcome = multipart::parse(&counted, boundary, |part| parts.push(part));
    assert!(counted.1.get() <= 6 * (body.len() + boundary.len()) + 20);
    outcome.map(|()| parts)
}

#[test]
fn multipart_reads_names_files_and_empty_parts() {
    let body = b"--b\r\nContent-Disposition: form-data; name=\"a\\%22\"\r\n\r\n--b\r\n\
        content-type: a/b\r\n\
        content-disposition: Form-Data; filename*=UTF-8''%C3%A9; filename=e; name=f\r\n\r\nxy\r\n--b--";
    let [empty, file] = &parts(body, b"b").unwrap()[..] else { panic!("expected two parts") };
    assert_eq!((&empty.name[..], empty.content.len(), &empty.filename), (&b"a\\\""[..], 0, &None));
    assert_eq!((file.filename.as_deref(), &body[file.content.clone()]), (Some("é".as_bytes()), &b"xy"[..]));
    assert_eq!(parts(b"--b--", b"b"), Ok(vec![]));
    assert!(parts(b"--b--junk", b"b").is_err());
    let escaped =
        b"--b\r\ncontent-disposition: form-data; name=\"a\\\"; filename=\"x\\\"y\\\"\"\r\n\r\n--b--";
    let part = parts(escaped, b"b").unwrap().remove(0);
    assert_eq!((text(&part.name), text(&part.filename.unwrap())), ("a\\".into(), "x\"y\"".into()));
    assert!(parts(b"", b"b").is_err() && parts(b"--b\r\n\r\nx\r\n--b--", b"b").is_err());
}

#[test]
fn multipart_takes_any_input_in_linear_time() {
    let words =
        ["--b", "\r\n--b", "--", "\r\n", "\r\ncontent-disposition:form-data;name=a\r\n\r\n", "\"", ";", "x"];
    let accepted = soup(&words).filter_map(|body| {
        let found = parts(&body, b"b").ok()?;
        assert!(found.iter().all(|part| body.get(part.content.clone()).is_some()));
        found.into_iter().next()
    });
    assert!(accepted.count() > 0);
    let boundary = "-".repeat(2000);
    assert!(parts(format!("\r\n{boundary}").repeat(200).as_bytes(), boundary.as_bytes()).is_err());
}

#[test]
fn cache_busting_touches_only_its_parameter() {
    for (input, expected) in [
        ("http://a", Some("http://a?_=9")),
        ("http://a/?#f?_=1", Some("http://a/?_=9#f?_=1")),
        ("http://a/b#?sig=1", Some("http://a/b?_=9#?sig=1")),
        ("http://a/?_=1&b=%2f+&&_&__=2&c=_=", Some("http://a/?b=%2f+&&__=2&c=_=&_=9")),
        ("http://a/?design=1&q=sig", Some("http://a/?design=1&q=sig&_=9")),
        ("http://a/?b=1&x-amz-SIGNATURE=2", None),
    ] {
        assert_eq!(cache_busting::bust(input.as_bytes(), b"9").as_deref().map(text).as_deref(), expected);
    }
    for input in soup(&["a", "?", "&", "#", "_", "=", "_=1"]) {
        let once = cache_busting::bust(&input, b"8").unwrap();
        assert_eq!(cache_busting::bust(&once, b"9"), cache_busting::bust(&input, b"9"));
    }
}

#[test]
fn a_respelled_url_is_no_redirect() {
    for (requested, reported, same) in [
        ("HTTPS://user:p@A.test:443#f", "https://a.test/", true),
        ("http://a/b/./c/../d e?é", "http://a/b/d%20e?%C3%A9", true),
        ("http://a/b/..", "http://a/", true),
        ("http://a/%20|", "http://a/%2520%7C", true),
        ("http://bücher.test/", "http://xn--bcher-kva.test/", true),
        ("http:\\\\a\\b\\..\\c", "http://a/c", true),
        ("http://a/b\\c\td", "http://a/b%5Cc%09d", true),
        ("http://a/b/%2e%2E/.%2e/c/%2e", "http://a/c/", true),
        ("http://a/b\tc?d\ne", "http://a/bc?de", true),
        ("http://%41:0080/", "http://a/", true),
        ("http://a:/", "http://a/", true),
        ("http://[0:0::1]:81/", "http://[::1]:81/", true),
        ("http://[::1]:81/", "http://[::1]:82/", false),
        ("http://a/b", "http://a/b/", false),
        ("http://a/", "https://a/", false),
        ("http://a/", "http://a:8080/", false),
        ("http://a/B", "http://a/b", false),
        ("http://a/?x", "http://a/?y", false),
    ] {
        assert_eq!(url::same_resource(requested.as_bytes(), reported.as_bytes()), same, "{requested}");
    }
    for input in soup(&["http:", "/", "..", ".", "@", "?", "%", "a", ":80"]) {
        assert!(url::same_resource(&input, &[&input[..], b"#fragment"].concat()));
    }
}

#[test]
fn a_content_range_is_ordered_or_refused() {
    let parse = |value: &str| ContentRange::parse(value.as_bytes()).map(|range| (range.span, range.total));
    assert_eq!(parse("Bytes 0-4999999999/5000000000"), Some((Some((0.0, 5e9)), Some(5e9))));
    assert_eq!(
        (parse("bytes 1-1/*"), parse("bytes */0")),
        (Some((Some((1.0, 2.0)), None)), Some((None, Some(0.0))))
    );
    for bad in ["", "bytes */*", "bytes 2-1/5", "bytes 0-5/5", "items 0-1/5", "bytes -1-2/5", "bytes 0-1/1e3"]
    {
        assert_eq!(parse(bad), None, "{bad}");
    }
    let spans = soup(&["1", "0-", "7", "/", "/9", "*", "-"])
        .filter_map(|tail| parse(&format!("bytes {}", text(&tail))));
    let ordered =
        spans.filter_map(|(span, total)| span.map(|(start, end)| start < end && end <= total.unwrap_or(end)));
    assert_eq!(ordered.min(), Some(true));
}

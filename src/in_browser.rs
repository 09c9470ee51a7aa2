//! Unit tests that need a JavaScript engine but not the shim's classes. wasm-bindgen-test runs them in
//! Chromium.

use rill_handles::*;
use rill_http::mime;
use wasm_bindgen_test::{wasm_bindgen_test, wasm_bindgen_test_configure};

use crate::body::buffer::writer::BodyWriter;
use crate::body::buffer::{Kind, State};
use crate::message::guard::Guard;
use crate::message::header_list::HeaderList;
use crate::message::headers;
use crate::message::init::Init;
use crate::message::media_type::{STREAMING_TYPES, has_streaming_type};
use crate::platform::{self, utf8};

wasm_bindgen_test_configure!(run_in_browser);

/// Starts the core on a platform with no text codecs, as on older Hermes.
fn start() {
    platform::start(Object::empty().cast());
}

fn json(value: impl Into<Value>) -> String {
    let text = sys::stringify(value.into()).ok().flatten().expect("a value with a JSON form");
    String::from_utf8(text.to_latin1()).expect("ASCII")
}

record! {
    struct Fields {
        value: Option<Value>,
        amount: Option<f64>,
        count: f64,
        flag: bool,
        state: record::Tag<State>,
    }
}

#[wasm_bindgen_test]
fn a_new_record_has_no_holes_and_nothing_set() {
    let fields = Fields::blank();
    assert!(fields.value().get().is_none() && fields.state().get() == State::Complete);
    assert_eq!((fields.amount().get(), fields.count().get(), fields.flag().get()), (None, 0.0, false));
    fields.amount().put(Some(0.0));
    assert_eq!(fields.amount().get(), Some(0.0));
    for slots in 1..=record::MAX_SLOTS {
        assert!(Object::entries(sys::blank_record(slots).cast()).length() >= slots);
    }
}

#[wasm_bindgen_test]
fn utf8_without_codecs_agrees_with_rust() {
    start();
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let alphabet = [0x41, 0x80, 0x9F, 0xA0, 0xBF, 0xC0, 0xC3, 0xE0, 0xED, 0xEF, 0xF0, 0xF4, 0xFF];
        let bytes: Vec<u8> = (0..rng.usize(..8)).map(|_| alphabet[rng.usize(..alphabet.len())]).collect();
        let text = utf8::decode_slice(&bytes).ok().expect("text");
        assert_eq!(utf8::encode(text).to_vec(), String::from_utf8_lossy(&bytes).as_bytes());
    }
}

#[wasm_bindgen_test]
fn headers_are_sent_as_given_and_iterated_sorted() {
    let list = HeaderList::new(Guard::Request);
    for (name, value) in [
        (text!("X-B"), text!(" 1 ")),
        (text!("Cookie"), text!("a")),
        (text!("a"), text!("2")),
        (text!("x-b"), text!("3")),
    ] {
        assert!(headers::append(list, name, value).is_ok());
    }
    assert!(headers::append(list, text!("a"), text!("1\r\nb: 2")).is_err());
    assert_eq!(json(list.pairs()), r#"[["X-B","1, 3"],["a","2"]]"#);
    assert_eq!(json(list.sort_and_combine()), r#"[["a","2"],["x-b","1, 3"]]"#);
}

#[wasm_bindgen_test]
fn each_init_member_lands_in_its_field() {
    let given = sys::parse_json(text!(r#"{"method":"put","referrerPolicy":"origin","progressCount":3}"#));
    let init = given.and_then(|given| Init::convert(given, false)).ok().expect("a valid init");
    assert_eq!(json(Array::of2(init.method().get(), init.referrer_policy().get())), r#"["PUT","origin"]"#);
    assert_eq!((init.progress_count().get(), init.progress_interval().get()), (Some(3.0), None));
    assert_eq!(json(init.attribute(text!("credentials"))), r#""same-origin""#);
}

#[wasm_bindgen_test]
fn a_buffer_keeps_text_as_text_until_it_passes_the_limit() {
    start();
    let (writer, buffer) = BodyWriter::open();
    writer.limit().put(Some(4.0));
    for chunk in [text!("ab"), text!("cd")] {
        writer.push(Kind::Text, chunk.into(), 2.0);
    }
    assert_eq!(json(buffer.chunks().get()), r#"["ab","cd"]"#);
    writer.push(Kind::Text, text!("e").into(), 1.0);
    assert!(buffer.state().get() == State::Failed && buffer.chunks().get().length() == 0);
}

#[wasm_bindgen_test]
fn the_pattern_for_streaming_types_agrees_with_the_list() {
    // The pattern's own alternatives are tried too, so that a name added on either side alone fails.
    let in_pattern = STREAMING_TYPES
        .split(['/', '(', '|', ')'])
        .flat_map(|name| [name.replace("-?", "-"), name.replace("-?", "")]);
    let listed = mime::STREAMING_SUBTYPES.map(|name| String::from_utf8_lossy(name).into_owned());
    let others = ["json", "event-stream", "eventstream", "plain", "octet-stream"].map(String::from);
    for name in in_pattern.map(|name| name.replace('\\', "")).chain(listed).chain(others) {
        for before in ["text/", "application/", "application/x-", "application/vnd.a+", "application/a"] {
            for after in ["", "d", "_2", "+gzip"] {
                let essence = format!("{before}{name}{after}");
                let is_matched = has_streaming_type(Text::from_latin1(essence.as_bytes()));
                assert_eq!(is_matched, mime::is_streaming_type(essence.as_bytes()), "{essence}");
            }
        }
    }
}

//! Event streams across connections: tables of what a server may repeat, and seeded streams cut anywhere.

use fastrand::Rng;
use rill_http::event_filter::{EventFilter, Fault, Filtered};
use rill_http::event_history::{History, REMEMBERED_EVENTS};
use rill_http::event_stream::{Block, Parser, looks_like_events};

/// Stands for the app: it holds what has been delivered.
#[derive(Default)]
struct Client {
    history: History,
    output: Vec<u8>,
}

impl Client {
    /// Receives one response, in chunks of the sizes that `size` gives.
    fn receive(&mut self, mut bytes: &[u8], replays: bool, mut size: impl FnMut() -> usize) -> Option<Fault> {
        let (mut filter, mut pending) = (EventFilter::new(&self.history, replays), Vec::new());
        while !bytes.is_empty() {
            let chunk = bytes.split_off(..size().min(bytes.len())).unwrap();
            let ends_event = chunk.ends_with(b"\n\n") || chunk.ends_with(b"\n\r\n");
            let takes_shortcut = filter.passes_whole_events() && ends_event;
            let (mut filtered, before) = (Filtered::default(), self.output.len());
            pending.extend_from_slice(chunk);
            filter.push(chunk, &mut self.history, &mut filtered);
            filtered
                .ranges
                .into_iter()
                .for_each(|[start, end]| self.output.extend_from_slice(&pending[start..end]));
            pending.drain(..filtered.end);
            assert_eq!(pending.len(), filter.parser.pending_length());
            assert!(!takes_shortcut || self.output[before..] == *chunk);
            if filtered.fault.is_some() {
                return filtered.fault;
            }
        }
        None
    }
}

/// In this notation, `3` is an event with that id, `a` one with no id, `_a` one with an empty id, `.` a named
/// heartbeat, `:` a comment, and `1-9` or `a1-9` a run of events with or without ids.
fn stream(notation: &str) -> String {
    let event = |word: &str| match word {
        "." => "event: ping\ndata:\n\n".to_owned(),
        ":" => ": comment\n\n".to_owned(),
        "end" => "event: end\n\n".to_owned(),
        "bom" => "\u{feff}".to_owned(),
        "retry" => "retry: 10\n".to_owned(),
        _ if word.starts_with('_') => format!("data: {word}\nid: \n\n"),
        _ if word.parse::<u32>().is_ok() => format!("id: {word}\ndata: {word}\n\n"),
        _ => format!("data: {word}\n\n"),
    };
    let expand = |word: &str| {
        let Some((first, last)) = word.split_once('-') else { return event(word) };
        let prefix = if first.starts_with('a') { "a" } else { "" };
        let numbers = first[prefix.len()..].parse::<u32>().unwrap()..=last.parse().unwrap();
        numbers.map(|number| event(&format!("{prefix}{number}"))).collect()
    };
    notation.split_whitespace().map(expand).collect()
}

/// Each row is the first response, the second, and what the second adds or how it fails.
fn check(replays: bool, rows: &[(&str, &str, Result<&str, Fault>)]) {
    for (first, second, expected) in rows {
        for size in [7, 1 << 20] {
            let mut client = Client::default();
            assert_eq!(client.receive(stream(first).as_bytes(), false, || size), None);
            let fault = client.receive(stream(second).as_bytes(), replays, || size);
            let whole = stream(first) + &stream(expected.unwrap_or_default());
            assert_eq!(fault, expected.err(), "{first} / {second}");
            assert!(client.output == whole.as_bytes(), "{first} / {second}");
        }
    }
}

#[test]
fn after_last_event_id_repeats_are_dropped() {
    assert_eq!(REMEMBERED_EVENTS, 4096, "docs/resume.md states this number");
    check(
        false,
        &[
            ("1 2", "3", Ok("3")),
            ("1 2", "1-3", Ok("3")),
            ("1-100", "51-101", Ok("101")),
            ("1-8193", "4098-8194", Ok("8194")),
            ("1-9000", "1-9001", Err(Fault::StartedOver)),
            ("1 2", "retry 2 3", Ok("3")),
            ("1", "bom 2", Ok("2")),
            ("", "bom 1", Ok("bom 1")),
            (":", "bom 1", Ok("1")),
            // Greetings, the same or different each time.
            ("0 1-40", "0 41", Ok("41")),
            ("0 1-9000", "0 9001", Ok("9001")),
            ("0 1 a", "0 a b", Ok("b")),
            ("hello 1", "hello 2", Ok("2")),
            ("hello 1 a 2", "hello 1 a 2 3", Ok("3")),
            ("100 1 2", "200 2 3", Ok("200 3")),
            ("hi 1 a", "hello a b", Ok("hello b")),
            // Events with no id, which the server may or may not send again.
            ("1 a b", "a b c", Ok("c")),
            ("1 a b", "b a 2", Ok("b a 2")),
            ("1 a", "a a", Ok("a")),
            ("1 a", "2 a", Ok("2 a")),
            ("1 a 2 b", "1 a 2 b c", Ok("c")),
            ("1 . a", "a . 2", Ok(". 2")),
            ("1 end", "end", Ok("")),
            ("1 a1-9000", "a1-9001 2", Ok("a9001 2")),
            ("1 a1-9000", "b 2", Ok("b 2")),
            // tRPC's untracked event, and the event that then restores the id.
            ("hello 1 _a 1", "hello _a 1", Ok("_a 1")),
            // With no id at all, an equal event is a new one.
            ("a", "a", Ok("a")),
        ],
    );
}

#[test]
fn a_replay_must_repeat_the_events_but_not_the_heartbeats() {
    check(
        true,
        &[
            ("a b", "a b c", Ok("c")),
            ("bom a", "bom a b", Ok("b")),
            ("a : b", ": a . b c", Ok("c")),
            ("a . . :", "a . . : . b", Ok(". b")),
            ("hello . . .", "hello 1", Ok("1")),
            ("a : : :", "a end", Ok("end")),
            ("a", "retry a b", Ok("b")),
            ("a b", "b a c", Err(Fault::Differs)),
            ("a1-9000", "a1-9001", Ok("a9001")),
            ("a1-9000", "a1-99 b a101-9001", Err(Fault::Differs)),
        ],
    );
}

/// An event with this id. Its lines come in any order, and end in any way that is not ambiguous.
fn random_event(rng: &mut Rng, id: usize) -> String {
    let ending = ["\n", "\r\n", "\r"][rng.usize(..3)];
    let mut lines = vec![format!("id: {id}")];
    lines.extend((0..rng.usize(1..4)).map(|_| format!("data:{}", " é:\t".repeat(rng.usize(..30)))));
    lines.extend(
        ["event: a", ": comment", "other"].iter().filter(|_| rng.bool()).map(|line| line.to_string()),
    );
    rng.shuffle(&mut lines);
    lines.join(ending) + ending + ending
}

fn random_size(rng: &mut Rng) -> usize {
    let most = [3, 40, 400][rng.usize(..3)];
    rng.usize(1..=most)
}

#[test]
fn every_byte_is_delivered_once_wherever_the_cuts_are() {
    for seed in 0..400 {
        let mut rng = Rng::with_seed(seed);
        let events: Vec<String> = (0..rng.usize(1..80)).map(|id| random_event(&mut rng, id)).collect();
        let (mut client, mut from, mut replays) = (Client::default(), 0, false);
        for _ in 0..rng.usize(..8) {
            let response = events[from..].concat().into_bytes();
            let response = &response[..rng.usize(..=response.len())];
            assert_eq!(client.receive(response, replays, || random_size(&mut rng)), None);
            let whole = str::from_utf8(&client.history.id).unwrap().parse::<usize>().map_or(0, |id| id + 1);
            assert_eq!(client.output, events[..whole].concat().as_bytes(), "seed {seed}");
            replays = rng.bool();
            from = if replays { 0 } else { whole.saturating_sub(rng.usize(..60)) };
        }
        assert_eq!(
            client.receive(events[from..].concat().as_bytes(), replays, || random_size(&mut rng)),
            None
        );
        assert_eq!(client.output, events.concat().as_bytes(), "seed {seed}");
    }
}

#[test]
fn nothing_is_delivered_from_a_replay_that_differs_in_one_byte() {
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        let events: Vec<String> = (0..20).map(|id| random_event(&mut rng, id)).collect();
        let mut client = Client::default();
        client.receive(events[..10].concat().as_bytes(), false, || random_size(&mut rng));
        let mut other = events.clone();
        let changed = rng.usize(..10);
        other[changed] = other[changed].replacen("id: ", ["id:_", "id: 0"][rng.usize(..2)], 1);
        let fault = client.receive(other.concat().as_bytes(), true, || random_size(&mut rng));
        assert_eq!(fault, Some(Fault::Differs));
        assert_eq!(client.output, events[..10].concat().as_bytes());
    }
}

/// The complete blocks, and then the pending one.
fn blocks(bytes: &[u8], chunk_size: usize) -> Vec<Block> {
    let (mut parser, mut found) = (Parser::default(), Vec::new());
    for chunk in bytes.chunks(chunk_size) {
        parser.push(chunk, &mut |block| {
            found.push(block);
            true
        });
    }
    found.push(parser.finish());
    found
}

#[test]
fn any_bytes_give_the_same_blocks_however_they_are_chunked() {
    let long = [b'x'; 8190];
    let parts: [&[u8]; 11] =
        [b"\n", b"\r", b"\r\n", b":", b"data", b"id", b"retry:1", b"\xEF\xBB\xBF", b"\xEF", b"\0", &long];
    for seed in 0..3000 {
        let mut rng = Rng::with_seed(seed);
        let (kinds, sizes) = if seed % 10 == 0 { (11, [1021, 8193]) } else { (10, [1, 2]) };
        let bytes: Vec<u8> = (0..rng.usize(..16)).flat_map(|_| parts[rng.usize(..kinds)].to_vec()).collect();
        let whole = blocks(&bytes, usize::MAX);
        assert_eq!(whole.iter().map(|block| block.length).sum::<usize>(), bytes.len());
        for size in sizes {
            assert_eq!(blocks(&bytes, size), whole, "seed {seed}");
        }
    }
}

#[test]
fn similar_events_have_different_hashes() {
    let event = |number| format!("id: {number}\ndata: {{\"n\":{}}}\n\n", number % 1000);
    let text: String = (0..30_000).map(event).collect();
    let hashes = blocks(text.as_bytes(), 1 << 16).into_iter().map(|block| format!("{:?}", block.digest));
    assert_eq!(hashes.collect::<std::collections::HashSet<_>>().len(), 30_001);
}

#[test]
fn id_and_retry_are_read_as_the_standard_says() {
    let mut parser = Parser::default();
    let events =
        ["id:  two\r\n\r\n", "id:1\rretry: 5\nretry: 6s\n\n", "id: a\0\n\n", " Id: no\nidle: no\n\n"];
    let ids = events.map(|event| parser.push(event.as_bytes(), &mut |_| true));
    assert_eq!(ids, [Some(b" two".to_vec()), Some(b"1".to_vec()), None, None]);
    assert_eq!(parser.retry, Some(5.0));
}

#[test]
fn text_that_is_only_labelled_as_events_is_recognised() {
    for (start, expected) in [
        ("data: 1", Some(true)),
        ("\u{feff}\n\n:", Some(true)),
        ("id\n", Some(true)),
        ("custom: 1\nevent: a", Some(true)),
        ("", None),
        ("\u{feff}", None),
        ("\r\nda", None),
        ("data", None),
        ("database", Some(false)),
        ("\n\nHello", Some(false)),
        ("{\"data\":1}\n", Some(false)),
    ] {
        assert_eq!(looks_like_events(start.as_bytes()), expected, "{start:?}");
    }
}

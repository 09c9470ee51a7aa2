//! Event streams across connections, on seeded streams that are cut anywhere.

use fastrand::Rng;
use rill_http::event_filter::{EventFilter, Fault, Start};
use rill_http::event_history::MOST_RECENT;
use rill_http::event_stream::{Fields, Splitter};

/// An event with this id, or now and then a comment. Its lines end in any way that is not ambiguous.
fn event(rng: &mut Rng, id: usize) -> String {
    let ending = ["\n", "\r\n", "\r"][rng.usize(..3)];
    let mut lines = vec![format!("id: {id}")];
    lines.extend((0..rng.usize(1..4)).map(|_| format!("data:{}", " é:".repeat(rng.usize(..30)))));
    lines.extend(
        ["event: a", ": comment", "other"].iter().filter(|_| rng.bool()).map(|line| line.to_string()),
    );
    rng.shuffle(&mut lines);
    lines.join(ending) + ending + ending
}

/// Gives `bytes` to the filter in random chunks, by the shortcut where the shim would take it.
fn feed(
    filter: &mut EventFilter,
    rng: &mut Rng,
    mut bytes: &[u8],
    output: &mut Vec<u8>,
) -> Result<(), Fault> {
    while !bytes.is_empty() {
        let most = [3, 40, 400][rng.usize(..3)];
        let chunk;
        (chunk, bytes) = bytes.split_at(rng.usize(1..=most).min(bytes.len()));
        if filter.is_clear() && (chunk.ends_with(b"\n\n") || chunk.ends_with(b"\n\r\n")) {
            output.extend_from_slice(chunk);
            filter.note(chunk);
        } else {
            filter.push(chunk, output)?;
        }
    }
    Ok(())
}

#[test]
fn every_byte_goes_out_once_wherever_the_cuts_are() {
    for seed in 0..400 {
        let mut rng = Rng::with_seed(seed);
        let events: Vec<String> = (0..rng.usize(1..80)).map(|id| event(&mut rng, id)).collect();
        let (mut filter, mut output, mut from) = (EventFilter::new(true), Vec::new(), 0);
        for _ in 0..rng.usize(..8) {
            let reply = events[from..].concat().into_bytes();
            let reply = &reply[..rng.usize(..=reply.len())];
            feed(&mut filter, &mut rng, reply, &mut output).unwrap();
            let whole =
                filter.last_id().map_or(0, |id| str::from_utf8(id).unwrap().parse::<usize>().unwrap() + 1);
            assert_eq!(output, events[..whole].concat().as_bytes(), "seed {seed}");
            let start = if rng.bool() { Start::Over } else { Start::AfterId };
            from = if start == Start::Over { 0 } else { whole.saturating_sub(rng.usize(..3)) };
            filter.begin(start);
        }
        feed(&mut filter, &mut rng, events[from..].concat().as_bytes(), &mut output).unwrap();
        assert_eq!(output, events.concat().as_bytes(), "seed {seed}");
        assert!(filter.history.recent.len() <= MOST_RECENT);
    }
}

#[test]
fn a_replay_with_one_other_byte_of_data_never_gets_out() {
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        let events: Vec<String> = (0..20).map(|id| event(&mut rng, id)).collect();
        let (mut filter, mut output) = (EventFilter::new(true), Vec::new());
        feed(&mut filter, &mut rng, events[..10].concat().as_bytes(), &mut output).unwrap();
        let mut other = events.clone();
        let changed = rng.usize(..10);
        other[changed] = other[changed].replacen("id: ", ["id:_", "id: 0"][rng.usize(..2)], 1);
        filter.begin(Start::Over);
        assert_eq!(feed(&mut filter, &mut rng, other.concat().as_bytes(), &mut output), Err(Fault::Differs));
        assert_eq!(output, events[..10].concat().as_bytes());
    }
}

#[test]
fn any_bytes_split_into_the_same_blocks_however_they_come() {
    let parts: [&[u8]; 9] =
        [b"\n", b"\r", b"\r\n", b":", b"data", b"id", b"retry:1", b"\xEF\xBB\xBF", b"\xEF"];
    for seed in 0..3000 {
        let mut rng = Rng::with_seed(seed);
        let bytes: Vec<u8> =
            (0..rng.usize(..16)).flat_map(|_| parts[rng.usize(..parts.len())].to_vec()).collect();
        let split = |size| {
            let (mut splitter, mut found) = (Splitter::default(), Vec::new());
            for chunk in bytes.chunks(size) {
                let (bytes, blocks) = splitter.push(chunk);
                found.extend(
                    blocks
                        .iter()
                        .map(|it| (bytes[it.start..it.end].to_vec(), it.fields - it.start, it.counts())),
                );
            }
            (found, splitter.held().to_vec(), splitter.is_torn())
        };
        assert_eq!(split(1), split(1000), "{bytes:?}");
        assert_eq!(split(2), split(1000), "{bytes:?}");
    }
}

#[test]
fn fields_are_read_as_the_standard_says() {
    let fields =
        Fields::parse(b"data\r\ndata:  two\rid: 1\nid: a\0\nevent:x:y\nretry: 5\nretry: 6s\n Data: no\n\n");
    let data = vec![&b""[..], b" two"];
    assert_eq!(fields, Fields { id: Some(b"1"), event: Some(b"x:y"), data, retry: Some(5.0) });
}

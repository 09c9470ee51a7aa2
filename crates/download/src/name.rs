//! The rules for a download's file name. `options` enforces them, and `headers` asks about the extension.

/// Leaves room, under the usual limit of 255 bytes, for the suffixes of work files.
const LONGEST: usize = 200;

/// Where a storage keeps records and partial files.
const WORK_FOLDER: &str = ".rill-fetch";

/// The reason why `name` cannot be a file in a storage, or `None` if it can.
pub fn problem(name: &str) -> Option<&'static str> {
    if name.is_empty() {
        Some("it is empty")
    } else if name.bytes().any(|byte| matches!(byte, b'/' | b'\\' | b':')) || name == "." || name == ".." {
        Some("it must be a plain file name, with no /, \\ or : that could lead out of the storage")
    } else if name.bytes().any(|byte| byte.is_ascii_control()) {
        Some("it has a control character")
    } else if matches!(name.as_bytes().last(), Some(b'.' | b' ')) {
        // Windows drops these, which would make two names one file.
        Some("it ends with a dot or a space")
    } else if name.len() > LONGEST {
        Some("it is longer than 200 bytes")
    } else if name.eq_ignore_ascii_case(WORK_FOLDER) {
        Some("the storage keeps its own files under that name")
    } else {
        None
    }
}

/// The reason why Windows in particular refuses `name`, or `None` if it does not.
pub fn windows_problem(name: &str) -> Option<&'static str> {
    // A device name stays reserved with any extension, and with spaces before that extension.
    let mut stem = name.as_bytes().split(|byte| *byte == b'.').next().unwrap_or_default();
    stem = stem.trim_ascii_end();
    let is_among =
        |word: &[u8], words: &[&str]| words.iter().any(|each| word.eq_ignore_ascii_case(each.as_bytes()));
    let is_port = stem.split_at_checked(3).is_some_and(|(kind, number)| {
        is_among(kind, &["COM", "LPT"])
            && (matches!(number, [b'1'..=b'9']) || is_among(number, &["¹", "²", "³"]))
    });
    if name.bytes().any(|byte| matches!(byte, b'?' | b'*' | b'"' | b'<' | b'>' | b'|')) {
        Some("Windows allows none of ?*\"<>| in a file's name")
    } else if is_port || is_among(stem, &["CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"]) {
        Some("Windows keeps that name for a device")
    } else {
        None
    }
}

/// Whether the name's extension suggests HTML.
pub fn may_be_a_page(name: &str) -> bool {
    let has_ending = |ending: &&str| {
        let tail = name.len().checked_sub(ending.len()).and_then(|start| name.as_bytes().get(start..));
        tail.is_some_and(|tail| tail.eq_ignore_ascii_case(ending.as_bytes()))
    };
    [".html", ".htm", ".xhtml", ".php"].iter().any(has_ending)
}

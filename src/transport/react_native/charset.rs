//! Works out from a `Content-Type` which charset React Native's native code uses. `text.rs` needs that to turn streamed
//! text back into bytes, and `upload.rs` to know how Android would encode a string.

use rill_handles::*;

tags! {
    pub enum Charset {
        /// UTF-8, or ASCII, which decodes to the same text.
        Utf8,
        Latin1,
        /// Any other charset. The app gets the text as UTF-8, so byte counts cannot be used to check it.
        Other,
        /// UTF-16 or UTF-32. Like `Other`, but a packet can split any character, so an empty chunk is no sign of loss.
        Wide,
    }
}

impl Charset {
    /// Reads the first `charset` parameter.
    fn named_in(kind: Text) -> Charset {
        let others = pattern!(r#";(?!\s*charset=)[^;="]*="[^"]*""#, "gi");
        let parameter = pattern!(r#"^[^]*?;\s*charset=["']?([^"';,\s]*)[^]*|[^]*"#, "i");
        let name = kind.replace(others, text!("")).replace(parameter, text!("$1"));
        let latin1 = pattern!(
            r"^((iso[-_]?)?8859[-_]1(:1987)?|l(atin)?1|csisolatin1|iso-ir-100|(ibm-?|cp)?819)$",
            "i"
        );
        match () {
            _ if pattern!("^(utf-?8|(us-)?ascii|)$", "i").test(name) => Charset::Utf8,
            _ if latin1.test(name) => Charset::Latin1,
            _ if pattern!("utf.?(16|32)|ucs|unicode", "i").test(name) => Charset::Wide,
            _ => Charset::Other,
        }
    }

    /// OkHttp uses the last `Content-Type` header, and falls back to UTF-8 if its strict parser rejects it. React
    /// Native has joined repeated headers with ", ".
    pub fn on_android(kind: Text) -> Charset {
        if !pattern!("charset", "i").test(kind) {
            return Charset::Utf8;
        }
        let last = kind.replace(pattern!(r#"^([^"]|"[^"]*")*, "#), text!(""));
        // Replace each token with one letter, so that the pattern for the grammar stays short.
        let shape = last.replace(pattern!(r"[\w!#$%&'*+.^`{|}~-]+", "g"), text!("t"));
        let parses = pattern!(r#"^t/t(;\s*(t=(t|"[^"]*"))?)*$"#).test(shape);
        if parses { Charset::named_in(last) } else { Charset::Utf8 }
    }

    /// Apple's parser is closed source, so this is a guess. `text.rs` checks it against the byte counts.
    pub fn on_apple(kind: Text) -> Charset {
        let named = |item: Text| Some(Charset::named_in(item)).filter(|charset| *charset != Charset::Utf8);
        items(kind.split(text!(",").into())).find_map(named).unwrap_or(Charset::Utf8)
    }
}

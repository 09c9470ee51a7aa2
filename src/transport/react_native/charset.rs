//! The charset by which the native side decodes a streamed reply.

use rill_handles::*;

tags! {
    pub enum Charset {
        /// Or ASCII, whose text is the same.
        Utf8,
        Latin1,
        /// The text goes on as UTF-8, and no count says anything about it.
        Other,
        /// As `Other`, and any character may be split, so an empty piece says nothing either.
        Wide,
    }
}

impl Charset {
    /// By the first `charset` parameter.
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

    /// OkHttp takes the last of the joined headers, and UTF-8 where its strict parser refuses that one.
    pub fn on_android(kind: Text) -> Charset {
        if !pattern!("charset", "i").test(kind) {
            return Charset::Utf8;
        }
        let last = kind.replace(pattern!(r#"^([^"]|"[^"]*")*, "#), text!(""));
        // Each token becomes one letter, which keeps the grammar short.
        let shape = last.replace(pattern!(r"[\w!#$%&'*+.^`{|}~-]+", "g"), text!("t"));
        let parses = pattern!(r#"^t/t(;\s*(t=(t|"[^"]*"))?)*$"#).test(shape);
        if parses { Charset::named_in(last) } else { Charset::Utf8 }
    }

    /// Apple's parser is closed, so this is a guess that the counts of bytes then check.
    pub fn elsewhere(kind: Text) -> Charset {
        let named = |item: Text| Some(Charset::named_in(item)).filter(|charset| *charset != Charset::Utf8);
        items(kind.split(text!(",").into())).find_map(named).unwrap_or(Charset::Utf8)
    }
}

//! Converts the `init` argument of `fetch` and `Request` (<https://fetch.spec.whatwg.org/#requestinit>) to a
//! record. The standard's members come first, and then this package's own. Called by `api/request.rs`.

use rill_handles::*;

use crate::platform::utf8::well_formed;
use crate::platform::{Warning, platform, react_native};

use super::headers::ConvertedHeaders;

record! {
    /// The converted members, in the order of `MEMBERS`.
    pub struct Init {
        pub body: Option<Value>,
        pub cache: Option<Text>,
        pub credentials: Option<Text>,
        pub duplex: Option<Text>,
        pub headers: Option<ConvertedHeaders>,
        pub integrity: Option<Text>,
        pub keepalive: bool,
        pub method: Option<Text>,
        pub mode: Option<Text>,
        pub priority: Option<Text>,
        pub redirect: Option<Text>,
        pub referrer: Option<Text>,
        pub referrer_policy: Option<Text>,
        pub signal: Option<Signal>,
        pub window: Option<Value>,
        pub on_download_progress: Option<Function>,
        pub on_upload_progress: Option<Function>,
        pub progress_count: Option<f64>,
        pub progress_interval: Option<f64>,
        pub text_streaming: Option<Value>,
        pub stall_timeout: Option<f64>,
        /// A bit for each member that was given.
        given: f64,
    }
}

#[derive(Clone, Copy)]
enum Kind {
    /// Not converted here. The `Request` constructor deals with it, and other requests do not inherit it.
    Any,
    Headers,
    Method,
    Signal,
    Flag,
    /// A string, with its default value.
    String(&'static str),
    /// An enumeration: its values joined by `|`, with the default first.
    OneOf(&'static str),
    Callback,
    AtLeast(u8),
    ReactNative,
}

const REFERRER_POLICIES: &str = "|no-referrer|no-referrer-when-downgrade|same-origin|origin|strict-origin\
    |origin-when-cross-origin|strict-origin-when-cross-origin|unsafe-url";

const NAMES: &str = "body cache credentials duplex headers integrity keepalive method mode priority redirect \
    referrer referrerPolicy signal window onDownloadProgress onUploadProgress progressCount progressInterval \
    reactNative stallTimeout";

/// How to convert each member, in the order of `NAMES`.
static MEMBERS: [Kind; 21] = [
    Kind::Any,
    Kind::OneOf("default|no-store|reload|no-cache|force-cache|only-if-cached"),
    Kind::OneOf("same-origin|omit|include"),
    Kind::OneOf("half"),
    Kind::Headers,
    Kind::String(""),
    Kind::Flag,
    Kind::Method,
    Kind::OneOf("cors|no-cors|same-origin|navigate"),
    Kind::OneOf("auto|high|low"),
    Kind::OneOf("follow|error|manual"),
    Kind::String("about:client"),
    Kind::OneOf(REFERRER_POLICIES),
    Kind::Signal,
    Kind::Any,
    Kind::Callback,
    Kind::Callback,
    Kind::AtLeast(1),
    Kind::AtLeast(0),
    Kind::ReactNative,
    Kind::AtLeast(1),
];
const STANDARD_MEMBERS: u32 = (1 << 15) - 1;

/// A bit for each member that is passed to the host's `fetch` unchanged.
const PLAIN_MEMBERS: u32 = {
    let (mut mask, mut index) = (0, 0);
    while index < MEMBERS.len() {
        mask |= (matches!(MEMBERS[index], Kind::OneOf(_) | Kind::String(_) | Kind::Flag) as u32) << index;
        index += 1;
    }
    mask
};

fn names() -> Array {
    static LIST: text::Once<Array> = text::Once::empty();
    *LIST.get_or_init(|| sys::split_keys(text!(NAMES)).keep())
}

fn choices(values: &str) -> Array {
    Text::from_latin1(values.as_bytes()).split(text!("|").into())
}

/// WebIDL's conversion to an enumeration.
pub fn one_of(name: Text, value: Value, values: &str) -> Js<Text> {
    let (value, choices) = (sys::to_text(value)?, choices(values));
    if choices.index_of(value.into()) >= 0 {
        return Ok(value);
    }
    let wanted = name.plus(text!(" must be one of \"")).plus(sys::join_short(choices, text!("\", \"")));
    Err(type_error_with("%\"", wanted.plus(text!("\", not \"")).plus(value)))
}

/// Reads the members of a WebIDL dictionary into a record.
pub fn dictionary<T: Handle>(value: Value, names: Array) -> Js<T> {
    if !sys::is_object(value) && !value.is_null_or_undefined() {
        return Err(type_error("The options must be an object"));
    }
    Ok(sys::pick(value, names)?.cast())
}

/// <https://fetch.spec.whatwg.org/#concept-method-normalize>, and the checks before it.
fn normalize_method(method: Text) -> Js<Text> {
    if pattern!("^(delete|get|head|options|post|put)$", "i").test(method) {
        Ok(method.upper())
    } else if super::header_list::is_token(method) && !pattern!("^(connect|trace|track)$", "i").test(method) {
        Ok(method)
    } else {
        Err(type_error_with("\"%\" is not a method that fetch can send", method))
    }
}

fn convert_member(kind: Kind, name: Text, value: Value) -> Js<Value> {
    Ok(match kind {
        Kind::Any => value,
        Kind::Headers => platform().convert_headers(value)?.into(),
        Kind::Method => normalize_method(sys::to_text(value)?)?.into(),
        Kind::Flag => value.is_truthy().into(),
        Kind::String(_) => well_formed(sys::to_text(value)?).into(),
        Kind::OneOf(values) => one_of(name, value, values)?.into(),
        _ if value.is_null() => UNDEFINED,
        Kind::Signal => Signal::convert(value)?.into(),
        Kind::Callback if value.is_function() => value,
        Kind::Callback => return Err(type_error_with("% must be a function", name)),
        Kind::AtLeast(least) => number_option(Some(value), name, least.into())?.into(),
        Kind::ReactNative => sys::get(value, text!("textStreaming"))?,
    })
}

/// Whether to ignore an invalid member and not throw. React Native's built-in `fetch` validates few options,
/// so existing apps pass values such as `credentials: true`.
fn is_ignored_natively(kind: Kind, name: Text, value: Value) -> bool {
    let Some(native) = react_native() else { return false };
    match kind {
        Kind::OneOf(values) if one_of(name, value, values).is_err() => {
            if value.is_string() && value.is_truthy() {
                native.warn_once(Warning::IgnoredOption, name);
            }
            true
        }
        Kind::Headers | Kind::Method => value.is_falsy(),
        Kind::String(_) => value.is_null(),
        _ => false,
    }
}

impl Init {
    fn slots(self) -> Array {
        self.cast()
    }

    /// The index and kind of each member that was given.
    fn members(self) -> impl Iterator<Item = (u32, Kind)> + use<> {
        let mut given = self.given().get() as u32;
        std::iter::from_fn(move || {
            let index = given.trailing_zeros();
            given &= given.wrapping_sub(1);
            Some((index, *MEMBERS.get(index as usize)?))
        })
    }

    /// With `lenient`, `null` counts as absent, which is how the `Request` objects of other polyfills use it.
    pub fn convert(value: Value, lenient: bool) -> Js<Init> {
        let init: Init = dictionary(value, names())?;
        for (index, kind) in init.members() {
            let (name, value) = (item(names(), index), init.slots().get(index));
            if (lenient && value.is_null()) || is_ignored_natively(kind, name, value) {
                init.slots().set(index, UNDEFINED);
                init.given().add(-f64::from(1 << index));
            } else {
                init.slots().set(index, convert_member(kind, name, value)?);
            }
        }
        Ok(init)
    }

    fn is_empty(self) -> bool {
        self.given().get() as u32 & STANDARD_MEMBERS == 0
    }

    pub fn copy(self) -> Init {
        self.cast::<Array>().copy().cast()
    }

    /// Replaces the members that `other` gives, as the `Request` constructor does to those of its input.
    pub fn updated_with(self, other: Init) -> Init {
        if !other.is_empty() {
            if is(self.mode(), text!("navigate")) {
                self.mode().set(text!("same-origin"));
            }
            self.referrer().put(None);
            self.referrer_policy().put(None);
        }
        other.members().for_each(|(index, _)| self.slots().set(index, other.slots().get(index)));
        self
    }

    /// The value of the `Request` attribute that has this member's name.
    pub fn attribute(self, name: Text) -> Value {
        let index = names().index_of(name.into()) as u32;
        let value = self.slots().get(index);
        match MEMBERS.get(index as usize) {
            _ if !value.is_undefined() => value,
            Some(Kind::OneOf(values) | Kind::String(values)) => choices(values).get(0),
            Some(Kind::Method) => text!("GET").into(),
            _ => false.into(),
        }
    }

    /// Copies the members that the host's `fetch` takes unchanged to `target`, replacing any that it has.
    pub fn write_to(self, target: Value) {
        sys::put_members(target, names(), self.slots(), PLAIN_MEMBERS);
    }
}

/// Whether an enumerated member is set to `value`.
pub fn is(member: record::Field<Option<Text>>, value: Text) -> bool {
    member.get().is_some_and(|given| given == value)
}

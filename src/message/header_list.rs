//! The storage behind a `Headers` object (<https://fetch.spec.whatwg.org/#concept-header-list>), with its
//! guard.
//!
//! Nothing is validated here. `headers.rs` checks what the app writes, and transports add a server's headers
//! directly.

use rill_handles::record::Tag;
use rill_handles::*;

use crate::platform::NATIVE;

use super::guard::Guard;

handles! {
    struct Table;
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(constructor, js_class = Map)]
    fn new(source: Option<Table>) -> Table;
    #[wasm_bindgen(method)]
    fn get(this: &Table, key: Text) -> Option<Header>;
    #[wasm_bindgen(method)]
    fn set(this: &Table, key: Text, header: Value);
    #[wasm_bindgen(method)]
    fn delete(this: &Table, key: Text);
    #[wasm_bindgen(method)]
    fn keys(this: &Table) -> Value;
}

record! {
    /// A `[name, value]` pair. It never changes, so lists share it.
    pub struct Header {
        pub name: Text,
        pub value: Text,
    }
}

record! {
    pub struct HeaderList {
        /// From the lower-case name to its first spelling and its combined value.
        loaded: Option<Table>,
        /// The separate `Set-Cookie` values, which cannot be split reliably once combined. Copies of the list
        /// share this array, so it is replaced and never modified.
        cookies: Option<Array>,
        /// Response headers as native code gave them: React Native's object, or Expo's pairs. Most are never
        /// read, so they are moved into the table only when needed.
        unloaded: Option<Object>,
        /// Native code has joined the `Set-Cookie` values in `unloaded` with commas.
        is_joined: bool,
        /// How many times `unloaded` has been searched.
        searches: f64,
        sorted: Option<Array>,
        pub guard: Tag<Guard>,
    }
}

/// A linear search is cheaper than building the table, up to about this many lookups.
const MAX_SEARCHES: f64 = 12.0;

pub fn is_token(text: Text) -> bool {
    pattern!(r"^[\w!#$%&'*+.^`|~-]+$").test(text)
}

fn unfolded(value: Text) -> Text {
    value.replace(pattern!(r"[\0\r\n]", "g"), text!(" "))
}

fn is_cookie(key: Text) -> bool {
    key == text!("set-cookie")
}

impl HeaderList {
    pub fn new(guard: Guard) -> Self {
        let list = Self::blank();
        list.guard().set(guard);
        list
    }

    pub fn from_native(headers: Object, is_joined: bool) -> Self {
        let list = Self::new(Guard::Immutable);
        list.unloaded().set(headers);
        list.is_joined().set(is_joined);
        list
    }

    fn table(self) -> Table {
        if let Some(table) = self.loaded().get() {
            return table;
        }
        let table = Table::new(None);
        self.loaded().set(table);
        if NATIVE && let Some(headers) = self.unloaded().take() {
            let pairs =
                if Array::is_array(headers.into()) { headers.cast() } else { Object::entries(headers) };
            items(pairs).for_each(|header| self.append_native(header));
        }
        table
    }

    fn append_native(self, header: Header) {
        let (name, Ok(value)) = (header.name().get(), sys::to_text(header.value().get().into())) else {
            return;
        };
        if !is_cookie(name.lower()) || !self.is_joined().get() {
            return self.append_received(name, value);
        }
        // Split at each ", " that is followed by `name=`. The comma in an `Expires` date is not.
        items(value.split(pattern!(r", (?=[^\s;,=]+=)").into())).for_each(|cookie| self.append(name, cookie));
    }

    /// Adds a header from a server. One with an invalid name is dropped, since no `Headers` method could
    /// reach it.
    pub fn append_received(self, name: Text, value: Text) {
        if is_token(name) {
            self.append(name, unfolded(value));
        }
    }

    pub fn copy(self, guard: Guard) -> Self {
        let copy = Self::new(guard);
        copy.take_contents_of(self);
        copy
    }

    pub fn take_contents_of(self, other: Self) {
        self.loaded().set(Table::new(Some(other.table())));
        self.cookies().put(other.cookies().get());
    }

    /// `key` must be in lower case, as in `has` and `delete`.
    pub fn get(self, key: Text) -> Option<Text> {
        match NATIVE.then(|| self.unloaded().get()).flatten() {
            Some(headers) if !is_cookie(key) && self.searches().add(1.0) <= MAX_SEARCHES => {
                sys::find_ignoring_case(headers.into(), key).map(unfolded)
            }
            _ => Some(self.table().get(key)?.value().get()),
        }
    }

    pub fn has(self, key: Text) -> bool {
        self.get(key).is_some()
    }

    pub fn append(self, name: Text, value: Text) {
        self.store(name, value, true);
    }

    pub fn set(self, name: Text, value: Text) {
        self.store(name, value, false);
    }

    /// Sets a header unless the list already has it.
    pub fn set_default(self, name: Text, value: Text) {
        if !self.has(name.lower()) {
            self.set(name, value);
        }
    }

    fn store(self, name: Text, value: Text, combine: bool) {
        let (table, key) = (self.table(), name.lower());
        let header = match table.get(key) {
            Some(old) if combine => {
                Array::of2(old.name().get(), old.value().get().plus(text!(", ")).plus(value))
            }
            Some(old) => Array::of2(old.name().get(), value),
            None => Array::of2(name, value),
        };
        table.set(key, header.into());
        if is_cookie(key) {
            let cookies = if combine { self.set_cookies() } else { Array::empty() };
            cookies.push(value.into());
            self.cookies().set(cookies);
        }
        self.sorted().put(None);
    }

    pub fn delete(self, key: Text) {
        self.table().delete(key);
        if is_cookie(key) {
            self.cookies().put(None);
        }
        self.sorted().put(None);
    }

    /// Returns the `Set-Cookie` values in a new array.
    pub fn set_cookies(self) -> Array {
        self.table();
        self.cookies().get().map_or_else(Array::empty, |cookies| Array::from(cookies.into()))
    }

    /// The headers as they are sent: in order, combined, and spelled as first given.
    pub fn pairs(self) -> Array {
        sys::values_of(self.table().into())
    }

    /// The name of a header whose value matches.
    pub fn name_where(self, value: Pattern) -> Option<Text> {
        let found = items::<Header>(self.pairs()).find(|header| value.test(header.value().get()));
        found.map(|header| header.name().get())
    }

    /// <https://fetch.spec.whatwg.org/#concept-header-list-sort-and-combine>
    pub fn sort_and_combine(self) -> Array {
        if let Some(sorted) = self.sorted().get() {
            return sorted;
        }
        let sorted = Array::empty();
        for key in items::<Text>(Array::from(self.table().keys()).sort()) {
            let values = if is_cookie(key) { self.set_cookies() } else { Array::of1(self.get(key)) };
            for value in items::<Value>(values) {
                sorted.push(Array::of2(key, value).into());
            }
        }
        self.sorted().set(sorted);
        sorted
    }
}

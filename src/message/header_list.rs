//! <https://fetch.spec.whatwg.org/#concept-header-list>, with the guard of its `Headers` object.
//! Names and values are already valid here, or come from a server.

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
    #[wasm_bindgen(method)]
    fn values(this: &Table) -> Value;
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
        /// The `Set-Cookie` values, which cannot be told apart once combined. Replaced, never changed.
        cookies: Option<Array>,
        /// React Native's object of response headers, or Expo's pairs, until someone looks: most are never read.
        unloaded: Option<Object>,
        /// The native side has joined the cookies in it.
        is_joined: bool,
        /// How often that has been searched.
        searches: f64,
        sorted: Option<Array>,
        pub guard: Tag<Guard>,
    }
}

/// A search costs less than a table, but each one looks at every header.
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
        // The native side joined them with a comma and a space. The one in a date is not followed by `name=`.
        items(value.split(pattern!(r", (?=[^\s;,=]+=)").into())).for_each(|cookie| self.append(name, cookie));
    }

    /// Adds a header from a server. One that no `Headers` method could name is left out.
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

    /// `key` is in lower case, here and below.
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

    /// Sets a header unless there is one.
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

    /// A new array each time.
    pub fn set_cookies(self) -> Array {
        self.table();
        self.cookies().get().map_or_else(Array::empty, |cookies| Array::from(cookies.into()))
    }

    /// The headers as they are sent: in order, combined, and spelled as first given.
    pub fn pairs(self) -> Array {
        Array::from(self.table().values())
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

//! Bindings to `js/base/primitives.ts`: the operations on JavaScript values that WebAssembly cannot express.
//!
//! Anything that can run the app's code or allocate without bound is imported with `catch`. An exception that
//! unwound through the module would leave its work half done.

use crate::{AbortController, Array, Deferred, Function, Js, Object, Text, Uint8Array, Value, wasm_bindgen};

// The build points this path at the shim. wasm-bindgen-test serves it from the checkout.
#[wasm_bindgen(raw_module = "/build/primitives.js")]
extern "C" {
    #[wasm_bindgen(catch, js_name = get)]
    fn raw_get(target: Value, key: Text) -> Js<Value>;
    #[wasm_bindgen(catch, js_name = get)]
    fn raw_member(target: Value, key: Text) -> Js<Option<Object>>;
    #[wasm_bindgen(js_name = put)]
    fn raw_put(target: Value, key: Text, value: Value);
    #[wasm_bindgen(catch, js_name = call1)]
    fn raw_call(function: Value, argument: Value) -> Js<Value>;
    #[wasm_bindgen(catch, js_name = call2)]
    fn raw_call2(function: Value, first: Value, second: Value) -> Js<Value>;
    #[wasm_bindgen(js_name = call1)]
    fn raw_invoke(function: Function, argument: Value);
    #[wasm_bindgen(catch, js_name = callMethod0)]
    fn raw_call_method0(target: Value, name: Text) -> Js<Value>;
    #[wasm_bindgen(catch, js_name = callMethod1)]
    fn raw_call_method(target: Value, name: Text, argument: Value) -> Js<Value>;
    #[wasm_bindgen(catch, js_name = callMethod2)]
    fn raw_call_method2(target: Value, name: Text, first: Value, second: Value) -> Js<Value>;
    #[wasm_bindgen(catch, js_name = assign)]
    fn raw_assign(target: Value, source: Value) -> Js<Value>;

    /// WebIDL's conversion to a string.
    #[wasm_bindgen(catch, js_name = toText)]
    pub fn to_text(value: Value) -> Js<Text>;
    #[wasm_bindgen(js_name = toText)]
    pub fn number_to_text(value: f64) -> Text;
    #[wasm_bindgen(js_name = toNumber)]
    pub fn to_number(text: Text) -> f64;
    /// WebIDL's conversion to an `unsigned short`.
    #[wasm_bindgen(catch, js_name = toUint16)]
    pub fn to_uint16(value: Value) -> Js<u32>;
    #[wasm_bindgen(js_name = numberOrNaN)]
    pub fn number_or_nan(value: Value) -> f64;
    pub fn same(left: Value, right: Value) -> bool;
    #[wasm_bindgen(js_name = isObject)]
    pub fn is_object(value: Value) -> bool;
    #[wasm_bindgen(catch, js_name = isSignal)]
    pub fn is_signal(value: Value) -> Js<bool>;
    /// Returns an array of at least `slots` nulls. `slots` must not exceed `record::MAX_SLOTS`.
    #[wasm_bindgen(js_name = blankRecord)]
    pub fn blank_record(slots: u32) -> Array;
    /// Splits property names at spaces, for `pick`.
    #[wasm_bindgen(js_name = splitKeys)]
    pub fn split_keys(names: Text) -> Array;
    /// The values of a `Map`.
    #[wasm_bindgen(js_name = valuesOf)]
    pub fn values_of(map: Value) -> Array;
    /// Reads the named members, in order, into a record. An extra last slot has a bit set for each member
    /// that is defined.
    #[wasm_bindgen(catch)]
    pub fn pick(dictionary: Value, names: Array) -> Js<Value>;
    /// The reverse of `pick`, for the members whose bit is set in `mask`. An undefined value is written only
    /// if `target` already has that member.
    #[wasm_bindgen(js_name = putMembers)]
    pub fn put_members(target: Value, names: Array, values: Array, mask: u32);

    #[wasm_bindgen(js_name = fromCodes)]
    pub fn from_byte_view(codes: &[u8]) -> Text;
    #[wasm_bindgen(js_name = fromCodes)]
    pub fn from_unit_view(codes: &[u16]) -> Text;
    #[wasm_bindgen(catch, js_name = fromCodes)]
    pub fn from_codes(codes: Uint8Array) -> Js<Text>;
    /// `table[code]` for each code unit.
    #[wasm_bindgen(js_name = mapCodes)]
    pub fn map_codes(text: Text, table: Uint8Array) -> Uint8Array;
    #[wasm_bindgen(js_name = toCodes)]
    pub fn to_codes(text: Text) -> Uint8Array;
    #[wasm_bindgen(catch)]
    pub fn join(texts: Array, separator: Text) -> Js<Text>;
    #[wasm_bindgen(js_name = join)]
    pub fn join_short(texts: Array, separator: Text) -> Text;
    #[wasm_bindgen(catch, js_name = concatBytes)]
    pub fn concat_bytes(chunks: Array) -> Js<Uint8Array>;
    /// A copy of the range of an `ArrayBuffer` or a view.
    #[wasm_bindgen(catch, js_name = copyBytes)]
    pub fn copy_bytes(source: Value) -> Js<Uint8Array>;
    #[wasm_bindgen(js_name = copyInto)]
    pub fn copy_into(target: &mut [u8], source: Uint8Array);
    #[wasm_bindgen(js_name = isBytes)]
    pub fn is_bytes(value: Value) -> bool;
    /// Looks up the lower-case `name` in an object or an array of pairs, ignoring the case of its keys.
    #[wasm_bindgen(js_name = findIgnoringCase)]
    pub fn find_ignoring_case(object: Value, name: Text) -> Option<Text>;

    #[wasm_bindgen(js_name = bindListener)]
    pub fn bind_listener(pointer: usize, context: Value) -> Function;
    /// Returns the same value in a slot that is never freed. See the contract in `lib.rs`.
    pub fn keep(value: Value) -> Value;
    pub fn list0() -> Array;
    pub fn list1(first: Value) -> Array;
    pub fn list2(first: Value, second: Value) -> Array;
    pub fn deferred() -> Deferred;
    /// `Promise.resolve(value).then(fulfilled, rejected)`.
    pub fn after(value: Value, fulfilled: Function, rejected: Function);
    /// Keeps a rejection of `value` from counting as unhandled.
    pub fn ignore(value: Value);

    #[wasm_bindgen(js_name = abortWhenCollected)]
    pub fn abort_when_collected(target: Value, controller: AbortController);

    #[wasm_bindgen(js_name = newError)]
    pub fn new_error(name: Text, message: Text) -> Value;
    /// A message for any thrown value. It never throws.
    pub fn describe(error: Value) -> Text;
    pub fn report(error: Value);
    /// A host's global, if it has one by that name.
    pub fn global(name: Text) -> Option<Object>;
    /// The base for relative URLs. Only pages and workers have one.
    #[wasm_bindgen(js_name = baseUrl)]
    pub fn base_url() -> Option<Text>;
    #[wasm_bindgen(js_name = randomHex)]
    pub fn random_hex() -> Text;
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_name = setTimeout)]
    pub fn set_timeout(listener: Function, milliseconds: f64) -> Value;
    #[wasm_bindgen(js_name = clearTimeout)]
    pub fn clear_timeout(timer: Value);
    #[wasm_bindgen(catch, js_namespace = JSON, js_name = parse)]
    pub fn parse_json(text: Text) -> Js<Value>;
    #[wasm_bindgen(catch, js_namespace = JSON, js_name = stringify)]
    pub fn stringify(value: Value) -> Js<Option<Text>>;
}

// Wrappers for the imports above that accept any type of handle.

#[inline(always)]
pub fn get(target: impl Into<Value>, key: Text) -> Js<Value> {
    raw_get(target.into(), key)
}

/// A property of an object that may be absent. `null` counts as absent too.
#[inline(always)]
pub fn member(target: impl Into<Value>, key: Text) -> Js<Option<Object>> {
    raw_member(target.into(), key)
}

/// Sets a property. The target must be an object on which that cannot throw.
#[inline(always)]
pub fn put(target: impl Into<Value>, key: Text, value: impl Into<Value>) {
    raw_put(target.into(), key, value.into())
}

#[inline(always)]
pub fn call(function: impl Into<Value>, argument: impl Into<Value>) -> Js<Value> {
    raw_call(function.into(), argument.into())
}

#[inline(always)]
pub fn call2(function: impl Into<Value>, first: impl Into<Value>, second: impl Into<Value>) -> Js<Value> {
    raw_call2(function.into(), first.into(), second.into())
}

/// Calls a function that is known not to throw: a listener of the core's, or a resolver.
#[inline(always)]
pub fn invoke(function: Function, argument: impl Into<Value>) {
    raw_invoke(function, argument.into())
}

#[inline(always)]
pub fn call_method0(target: impl Into<Value>, name: Text) -> Js<Value> {
    raw_call_method0(target.into(), name)
}

#[inline(always)]
pub fn call_method(target: impl Into<Value>, name: Text, argument: impl Into<Value>) -> Js<Value> {
    raw_call_method(target.into(), name, argument.into())
}

#[inline(always)]
pub fn call_method2(
    target: impl Into<Value>,
    name: Text,
    first: impl Into<Value>,
    second: impl Into<Value>,
) -> Js<Value> {
    raw_call_method2(target.into(), name, first.into(), second.into())
}

#[inline(always)]
pub fn assign(target: impl Into<Value>, source: impl Into<Value>) -> Js<Value> {
    raw_assign(target.into(), source.into())
}

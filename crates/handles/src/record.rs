//! Typed records that live on the JavaScript heap. The fetch core keeps all of its lasting state in them.
//!
//! A record is a JavaScript array with one slot for each field. So nothing needs `free()` or a
//! `FinalizationRegistry`, and a callback that re-enters the core cannot violate a borrow. Every field of a
//! new record is unset, which reads as `None`, `0`, `false` or the enum's first variant.

use std::marker::PhantomData;

use crate::{Array, Handle, UNDEFINED, Value, sys, wasm_bindgen};

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(method, indexing_getter)]
    fn optional(this: &Array, index: u32) -> Option<Value>;
    #[wasm_bindgen(method, indexing_getter)]
    fn number(this: &Array, index: u32) -> f64;
    #[wasm_bindgen(method, indexing_getter)]
    fn integer(this: &Array, index: u32) -> i32;
    #[wasm_bindgen(method, indexing_setter)]
    fn set_number(this: &Array, index: u32, value: f64);
    #[wasm_bindgen(method, indexing_setter)]
    fn set_integer(this: &Array, index: u32, value: i32);
}

/// The size of the largest array that `blankRecord` in `js/base/primitives.ts` returns.
pub const MAX_SLOTS: u32 = 24;

/// A field that holds an enum declared with `tags!`.
pub struct Tag<E>(PhantomData<E>);

/// A field that holds a reference to a constant, such as a table of functions.
pub struct Static<T>(PhantomData<T>);

pub trait Tags: Copy + 'static {
    fn from_index(index: i32) -> Self;
    fn index(self) -> i32;
}

/// Declares an enum that a record can hold in a `Tag`.
#[macro_export]
macro_rules! tags {
    ($(#[$doc:meta])* $vis:vis enum $name:ident {
        $(#[$first_doc:meta])* $first:ident, $($(#[$tag_doc:meta])* $tag:ident,)+
    }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq)]
        $vis enum $name { $(#[$first_doc])* $first, $($(#[$tag_doc])* $tag,)+ }

        impl $crate::record::Tags for $name {
            fn from_index(index: i32) -> Self {
                $(if index == Self::$tag as i32 { return Self::$tag; })+
                Self::$first
            }
            fn index(self) -> i32 {
                self as i32
            }
        }
    };
}

/// Declares a record, with a method for each field and a private `blank()`.
#[macro_export]
macro_rules! record {
    ($(#[$doc:meta])* $vis:vis struct $name:ident {
        $($(#[$field_doc:meta])* $field_vis:vis $field:ident: $kind:ty,)+
    }) => {
        $crate::handles! { $(#[$doc])* $vis struct $name; }

        const _: () = {
            #[allow(non_camel_case_types)]
            enum Slot { $($field,)+ Count }

            impl $name {
                #[allow(dead_code, reason = "some records are only ever made by the shim")]
                fn blank() -> Self {
                    const { assert!(Slot::Count as u32 <= $crate::record::MAX_SLOTS) };
                    $crate::Handle::cast($crate::sys::blank_record(Slot::Count as u32))
                }
                $(
                    $(#[$field_doc])*
                    #[inline(always)]
                    $field_vis fn $field(self) -> $crate::record::Field<$kind> {
                        $crate::record::Field::new(self.into(), Slot::$field as u32)
                    }
                )+
            }
        };
    };
}

#[inline(never)]
fn take(slots: Array, index: u32) -> Option<Value> {
    let value = slots.optional(index)?;
    slots.set(index, UNDEFINED);
    Some(value)
}

#[inline(never)]
fn count(slots: Array, index: u32) -> f64 {
    let number = slots.number(index);
    if number.is_nan() { 0.0 } else { number }
}

/// One field of one record. Its methods are inlined so that it never exists in linear memory.
pub struct Field<T> {
    slots: Array,
    index: u32,
    kind: PhantomData<T>,
}

impl<T> Field<T> {
    #[inline(always)]
    pub fn new(record: Value, index: u32) -> Self {
        Self { slots: record.cast(), index, kind: PhantomData }
    }
}

impl<T: Handle> Field<T> {
    #[inline(always)]
    pub fn get(&self) -> T {
        self.slots.get(self.index).cast()
    }
    #[inline(always)]
    pub fn set(&self, value: T) {
        self.slots.set(self.index, value.erase());
    }
}

impl<T: Handle> Field<Option<T>> {
    /// `null` reads as `None` too.
    #[inline(always)]
    pub fn get(&self) -> Option<T> {
        self.slots.optional(self.index).map(Handle::cast)
    }
    #[inline(always)]
    pub fn set(&self, value: T) {
        self.slots.set(self.index, value.erase());
    }
    #[inline(always)]
    pub fn put(&self, value: Option<T>) {
        self.slots.set(self.index, value.map_or(UNDEFINED, Handle::erase));
    }
    #[inline(always)]
    pub fn take(&self) -> Option<T> {
        take(self.slots, self.index).map(Handle::cast)
    }
}

impl Field<Option<f64>> {
    #[inline(always)]
    pub fn get(&self) -> Option<f64> {
        Some(sys::number_or_nan(self.slots.get(self.index))).filter(|number| !number.is_nan())
    }
    #[inline(always)]
    pub fn put(&self, value: Option<f64>) {
        self.slots.set_number(self.index, value.unwrap_or(f64::NAN));
    }
}

impl Field<f64> {
    #[inline(always)]
    pub fn get(&self) -> f64 {
        count(self.slots, self.index)
    }
    #[inline(always)]
    pub fn set(&self, value: f64) {
        self.slots.set_number(self.index, value);
    }
    /// Returns the sum.
    #[inline(always)]
    pub fn add(&self, amount: f64) -> f64 {
        let sum = self.get() + amount;
        self.set(sum);
        sum
    }
}

impl Field<bool> {
    #[inline(always)]
    pub fn get(&self) -> bool {
        self.slots.integer(self.index) != 0
    }
    #[inline(always)]
    pub fn set(&self, value: bool) {
        self.slots.set_integer(self.index, value.into());
    }
}

impl<E: Tags> Field<Tag<E>> {
    #[inline(always)]
    pub fn get(&self) -> E {
        E::from_index(self.slots.integer(self.index))
    }
    #[inline(always)]
    pub fn set(&self, value: E) {
        self.slots.set_integer(self.index, value.index());
    }
}

impl<T: 'static> Field<Static<T>> {
    /// Traps where the field is unset.
    #[inline(always)]
    pub fn get(&self) -> &'static T {
        let address = self.slots.integer(self.index) as usize;
        // SAFETY: only `set` writes this slot, so it holds 0 or the address of a `&'static T`.
        unsafe { std::ptr::with_exposed_provenance::<T>(address).as_ref() }.expect("a field that is set")
    }
    #[inline(always)]
    pub fn set(&self, value: &'static T) {
        self.slots.set_integer(self.index, std::ptr::from_ref(value).expose_provenance() as i32);
    }
}

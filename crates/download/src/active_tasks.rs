//! The active tasks of each downloader by state, oldest first, so that no change has to look at them all.
//!
//! A task is here only while it is active, so one that the app drops is still ordinary garbage.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;

use wasm_bindgen::JsValue;

pub struct Place {
    pub queue: u32,
    pub state: usize,
    pub number: u32,
}

/// The tasks of one queue in one state, by number. None is empty.
struct Line {
    of: (u32, usize),
    tasks: BTreeMap<u32, JsValue>,
}

thread_local! {
    static LINES: RefCell<Vec<Line>> = const { RefCell::new(Vec::new()) };
    static NUMBERS: Cell<u32> = const { Cell::new(0) };
}

pub fn next_number() -> u32 {
    NUMBERS.replace(NUMBERS.get().wrapping_add(1))
}

pub fn join(Place { queue, state, number }: Place, task: &JsValue) {
    LINES.with_borrow_mut(|lines| {
        let index = lines.iter().position(|line| line.of == (queue, state)).unwrap_or(lines.len());
        if index == lines.len() {
            lines.push(Line { of: (queue, state), tasks: BTreeMap::new() });
        }
        lines[index].tasks.insert(number, task.clone());
    });
}

pub fn leave(Place { queue, state, number }: Place) {
    LINES.with_borrow_mut(|lines| {
        lines.retain_mut(|line| {
            if line.of == (queue, state) {
                line.tasks.remove(&number);
            }
            !line.tasks.is_empty()
        });
    });
}

fn look<T>(queue: u32, state: usize, at: impl FnOnce(&BTreeMap<u32, JsValue>) -> T) -> Option<T> {
    LINES.with_borrow(|lines| lines.iter().find(|line| line.of == (queue, state)).map(|line| at(&line.tasks)))
}

pub fn first(queue: u32, state: usize) -> Option<JsValue> {
    look(queue, state, |tasks| tasks.values().next().cloned())?
}

pub fn count(queue: u32, state: usize) -> usize {
    look(queue, state, BTreeMap::len).unwrap_or_default()
}

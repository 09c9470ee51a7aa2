//! Lists the active tasks of each downloader by state, oldest first, so that the scheduler never has to
//! scan all tasks. `task` keeps the lists up to date.
//!
//! A task is listed only while it is queued, waiting or running. Any other can be garbage collected.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;

use wasm_bindgen::JsValue;

/// A downloader's id, and a task state.
pub type ListKey = (u32, usize);

/// Tasks with their numbers, in ascending order.
type List = VecDeque<(u32, JsValue)>;

thread_local! {
    static LISTS: RefCell<Vec<(ListKey, List)>> = const { RefCell::new(Vec::new()) };
    static NEXT_NUMBER: Cell<u32> = const { Cell::new(0) };
}

/// The number for a new task, which gives its place in every list.
pub fn next_number() -> u32 {
    NEXT_NUMBER.replace(NEXT_NUMBER.get().wrapping_add(1))
}

/// Empty lists are not kept, so a downloader that is idle uses no memory here.
fn with_list(key: ListKey, action: &mut dyn FnMut(&mut List)) {
    LISTS.with_borrow_mut(|lists| {
        let index = lists.iter().position(|(each, _)| *each == key);
        let mut list = index.map(|index| lists.swap_remove(index).1).unwrap_or_default();
        action(&mut list);
        if !list.is_empty() {
            lists.push((key, list));
        }
    });
}

fn index_of(list: &List, number: u32) -> usize {
    list.partition_point(|(each, _)| *each < number)
}

pub fn insert(key: ListKey, number: u32, task: &JsValue) {
    with_list(key, &mut |list| list.insert(index_of(list, number), (number, task.clone())));
}

/// The task must be in the list.
pub fn remove(key: ListKey, number: u32) {
    with_list(key, &mut |list| drop(list.remove(index_of(list, number))));
}

pub fn first(key: ListKey) -> Option<JsValue> {
    let mut first = None;
    with_list(key, &mut |list| first = list.front().map(|(_, task)| task.clone()));
    first
}

pub fn count(key: ListKey) -> usize {
    let mut count = 0;
    with_list(key, &mut |list| count = list.len());
    count
}

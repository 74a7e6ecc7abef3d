//! The cells that wait in a search.

use std::collections::BTreeMap;

use verispline_kernel::Reason;

/// The most items that may wait, which bounds the memory.
const LONGEST: usize = 200_000;

/// Gives the item with the greatest key, and of those the deepest, and of those the latest.
pub(super) struct Queue<K, T> {
    items: BTreeMap<(K, usize, u64), T>,
    pushed: u64,
    /// The length at the first check, which the input decides.
    initial: Option<usize>,
}

impl<K, T> Default for Queue<K, T> {
    fn default() -> Self {
        Queue { items: BTreeMap::new(), pushed: 0, initial: None }
    }
}

impl<K: Ord, T> Queue<K, T> {
    pub(super) fn push(&mut self, key: K, depth: usize, item: T) {
        self.pushed += 1;
        self.items.insert((key, depth, self.pushed), item);
    }

    pub(super) fn pop(&mut self) -> Option<(K, T)> {
        self.items.pop_last().map(|((key, ..), item)| (key, item))
    }

    pub(super) fn check(&mut self) -> Result<(), Reason> {
        let length = self.items.len();
        if length > *self.initial.get_or_insert(length) + LONGEST { Err(Reason::Work) } else { Ok(()) }
    }
}

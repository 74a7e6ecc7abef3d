//! Geometry of the kinds that are not read.

use std::collections::BTreeMap;

/// How many entities of each kind were passed over.
#[derive(Default)]
pub(super) struct Omissions(BTreeMap<String, usize>);

impl Omissions {
    pub(super) fn add(&mut self, kind: impl Into<String>) {
        *self.0.entry(kind.into()).or_default() += 1;
    }

    /// `read` says which kinds are read.
    pub(super) fn notes(&self, read: &str) -> Vec<String> {
        let counts: Vec<String> = self.0.iter().take(32).map(|(kind, count)| format!("{kind}: {count}")).collect();
        let note = format!("entities are skipped, since only {read} are read ({})", counts.join(", "));
        if counts.is_empty() { Vec::new() } else { vec![note] }
    }
}

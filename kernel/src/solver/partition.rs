//! Disjoint sets.

/// A partition of `0..n` whose classes can be joined. A class is named by its least member.
#[derive(Debug)]
pub struct Partition {
    parents: Vec<usize>,
}

impl Partition {
    /// Every member in a class of its own.
    pub fn new(members: usize) -> Self {
        Partition { parents: (0..members).collect() }
    }

    /// The name of a member's class.
    pub fn class(&mut self, mut member: usize) -> usize {
        while self.parents[member] != member {
            self.parents[member] = self.parents[self.parents[member]];
            member = self.parents[member];
        }
        member
    }

    /// Makes two members' classes one.
    pub fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.class(a), self.class(b));
        self.parents[a.max(b)] = a.min(b);
    }

    /// For each member, the number of its class; classes are numbered from 0 as they first appear.
    pub(crate) fn labels(mut self) -> Vec<usize> {
        let (mut labels, mut classes) = (Vec::with_capacity(self.parents.len()), 0..);
        for member in 0..self.parents.len() {
            let class = self.class(member);
            labels.push(if class == member { classes.next().unwrap_or(0) } else { labels[class] });
        }
        labels
    }
}

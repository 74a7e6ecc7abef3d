//! Where the coefficients of an equation lie within its row.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use crate::{Lines, Side};

/// A row as a sum of Bernstein tensors in disjoint groups of variables.
///
/// `A(u, v) − B(s, t)` takes two small tensors instead of their product, and has the same bounds.
#[derive(Debug)]
pub(crate) struct Layout {
    /// For each axis, its degree plus one.
    lengths: Vec<usize>,
    /// For each axis, its summand.
    groups: Vec<usize>,
    lines: Vec<Lines>,
    summands: Vec<Range<usize>>,
    walls: Vec<OnceLock<Wall>>,
    longest_split: usize,
}

/// The layout of a cell's two walls along one axis, and the columns that each keeps.
#[derive(Debug)]
struct Wall {
    layout: Arc<Layout>,
    columns: [Vec<usize>; 2],
}

impl Layout {
    /// `groups` numbers the summands from 0, without gaps.
    pub(crate) fn new(lengths: Vec<usize>, groups: Vec<usize>) -> Layout {
        let mut lines = vec![Lines { start: 0, outer: 1, len: 1, inner: 1 }; lengths.len()];
        let mut summands: Vec<Range<usize>> = Vec::new();
        for group in 0..=groups.iter().copied().max().unwrap_or(0) {
            let start = summands.last().map_or(0, |summand| summand.end);
            let axes: Vec<usize> = (0..lengths.len()).filter(|&axis| groups[axis] == group).collect();
            let sizes: Vec<usize> = axes.iter().map(|&axis| lengths[axis]).collect();
            for (place, &axis) in axes.iter().enumerate() {
                lines[axis] = Lines { start, ..Lines::along(&sizes, place) };
            }
            summands.push(start..start + sizes.iter().product::<usize>());
        }
        let walls = lengths.iter().map(|_| OnceLock::new()).collect();
        let longest_split = lines.iter().map(|lines| lines.span().len() * lines.len).max().unwrap_or(0);
        Layout { lengths, groups, lines, summands, walls, longest_split }
    }

    pub(crate) fn is(&self, degrees: &[usize], groups: &[usize]) -> bool {
        self.groups == groups && self.lengths.iter().map(|length| length - 1).eq(degrees.iter().copied())
    }

    pub(crate) fn axes(&self) -> usize {
        self.lengths.len()
    }

    pub(crate) fn width(&self) -> usize {
        self.summands.last().map_or(0, |summand| summand.end)
    }

    /// About twice the steps of the costliest split of a row.
    pub(crate) fn longest_split(&self) -> usize {
        self.longest_split
    }

    pub(crate) fn lines(&self, axis: usize) -> Lines {
        self.lines[axis]
    }

    pub(crate) fn group(&self, axis: usize) -> usize {
        self.groups[axis]
    }

    pub(crate) fn summands(&self) -> &[Range<usize>] {
        &self.summands
    }

    /// The layout on a wall, and the columns that hold the wall's coefficients.
    pub(crate) fn wall(&self, axis: usize, side: Side) -> (&Arc<Layout>, &[usize]) {
        let wall = self.walls[axis].get_or_init(|| {
            let lines = self.lines[axis];
            let mut lengths = self.lengths.clone();
            lengths[axis] = 1;
            let columns = [0, lines.len - 1].map(|kept| {
                let on_wall = |column: usize| (column - lines.start) / lines.inner % lines.len == kept;
                (0..self.width()).filter(|&column| !lines.span().contains(&column) || on_wall(column)).collect()
            });
            Wall { layout: Arc::new(Layout::new(lengths, self.groups.clone())), columns }
        });
        (&wall.layout, &wall.columns[side as usize])
    }
}

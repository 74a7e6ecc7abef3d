//! What the solver is asked.

use crate::{Enclosure, Polynomial, Rational, Side, Sign};

/// The condition `polynomial ≥ 0`, or `polynomial > 0` when strict.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Inequality {
    /// The left-hand side.
    pub polynomial: Polynomial,
    /// Whether zero is left out.
    pub strict: bool,
}

impl Inequality {
    /// Whether it holds where its polynomial has this sign.
    pub fn admits(&self, sign: Sign) -> bool {
        sign == Sign::Positive || (sign == Sign::Zero && !self.strict)
    }
}

/// A system on one patch, where all its functions are polynomials.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Piece {
    /// Each is `= 0`. A solution is singular where their Jacobian's rank is below both their number and the number of
    /// variables.
    pub equations: Vec<Polynomial>,
    /// Further conditions on a solution.
    pub inequalities: Vec<Inequality>,
}

/// A square system that has the same solutions as a piece's equations wherever `guard` is not zero.
///
/// Enclosures cannot prove a root of too many equations, but they can prove it of a chart.
#[derive(Clone, Debug)]
pub struct Chart {
    /// The chart holds where this is not zero.
    pub guard: Polynomial,
    /// As many as there are variables.
    pub equations: Vec<Polynomial>,
}

/// The range of one variable, cut into the sides of patches.
#[derive(Clone, Debug)]
pub struct Axis {
    /// At least one; each has a positive width and begins where the last one ends.
    sides: Vec<Enclosure>,
    /// The start and the width of each side, as doubles.
    estimates: Vec<[f64; 2]>,
    closed: bool,
    poles: [bool; 2],
}

impl Axis {
    /// The axis with these breakpoints, or `None` unless there are two or more and they strictly rise.
    pub fn new(breaks: &[Rational]) -> Option<Axis> {
        let sides: Vec<Enclosure> = breaks.windows(2).map(|pair| Enclosure::new(&pair[0], &pair[1])).collect();
        let estimates = sides.iter().map(|side| [side.lo().to_f64(), side.width().to_f64()]).collect();
        let valid = !sides.is_empty() && breaks.is_sorted_by(|a, b| a < b);
        valid.then_some(Axis { sides, estimates, closed: false, poles: [false; 2] })
    }

    /// Glues the two ends into a seam, across which the system must be continuous.
    pub fn with_seam(self) -> Axis {
        Axis { closed: true, ..self }
    }

    /// Declares that every curve of solutions within the wall at this end stands for a single point.
    pub fn with_pole(mut self, end: Side) -> Axis {
        self.poles[end as usize] = true;
        self
    }

    /// The sides of the patches, in order.
    pub fn sides(&self) -> &[Enclosure] {
        &self.sides
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.closed
    }

    /// Whether `start` reaches the seam from one side and `end` from the other.
    pub(crate) fn joins_over_seam(&self, start: &Enclosure, end: &Enclosure) -> bool {
        self.closed && start.contains(self.sides[0].lo()) && end.contains(self.sides[self.sides.len() - 1].hi())
    }

    /// Whether the breakpoint with this index is a pole.
    pub(crate) fn is_pole(&self, breakpoint: usize) -> bool {
        (breakpoint == 0 && self.poles[0]) || (breakpoint == self.sides.len() && self.poles[1])
    }

    /// An estimate of the coordinate at a fraction of one side.
    pub(crate) fn estimate(&self, side: usize, fraction: f64) -> f64 {
        self.estimates[side][0] + fraction * self.estimates[side][1]
    }
}

/// Equations and inequalities that are polynomial on each patch of a grid.
///
/// On a wall or seam between two patches, their polynomials must agree, each up to a smooth positive factor. The
/// numerators of continuous splines with positive weights do.
pub trait System: Sync {
    /// One for each variable, and at least one.
    fn axes(&self) -> &[Axis];

    /// The polynomials on the patch with these side indices, in the variables of the axes.
    fn piece(&self, patch: &[usize]) -> Piece;

    /// The patches to search, each once. One may be left out only if it is proved to hold no solution, walls included.
    fn patches(&self) -> Vec<Vec<usize>> {
        self.axes().iter().fold(vec![Vec::new()], |patches, axis| {
            let extend = |patch: &Vec<usize>, side: usize| patch.iter().copied().chain([side]).collect();
            patches.iter().flat_map(|patch| (0..axis.sides.len()).map(move |side| extend(patch, side))).collect()
        })
    }

    /// Square forms of a piece that has more equations than variables.
    fn charts(&self, _patch: &[usize]) -> Vec<Chart> {
        Vec::new()
    }
}

/// A polynomial system on a box.
#[derive(Clone, Debug)]
pub struct OnePiece {
    axes: Vec<Axis>,
    piece: Piece,
}

impl OnePiece {
    /// `None` unless the box has sides, all of positive width, and each polynomial has a variable for each side.
    pub fn new(domain: &[Enclosure], piece: Piece) -> Option<OnePiece> {
        let axes = domain.iter().map(|side| Axis::new(&[side.lo().clone(), side.hi().clone()]));
        let axes: Vec<Axis> = axes.collect::<Option<_>>()?;
        let mut polynomials = piece.equations.iter().chain(piece.inequalities.iter().map(|each| &each.polynomial));
        let fits = !axes.is_empty() && polynomials.all(|polynomial| polynomial.variables() == axes.len());
        fits.then_some(OnePiece { axes, piece })
    }
}

impl System for OnePiece {
    fn axes(&self) -> &[Axis] {
        &self.axes
    }

    fn piece(&self, _: &[usize]) -> Piece {
        self.piece.clone()
    }
}

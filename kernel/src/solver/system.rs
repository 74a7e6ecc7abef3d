//! What the solver is asked.

use std::sync::Arc;

use super::{Face, Gluing};
use crate::{Enclosure, Polynomial, Sign};

/// The condition `polynomial ≥ 0`, or `polynomial > 0` when strict.
///
/// ```
/// # use verispline_kernel::*;
/// # use verispline_kernel::solver::*;
/// let positive = Inequality { polynomial: Polynomial::variable(1, 0), strict: true };
/// assert!(positive.admits(Sign::Positive) && !positive.admits(Sign::Zero));
/// ```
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

/// Polynomial equations and inequalities.
///
/// ```
/// # use verispline_kernel::*;
/// # use verispline_kernel::solver::*;
/// let x = Polynomial::variable(1, 0);
/// let equations = vec![&x.power(2) - &Polynomial::constant(1, 2)];
/// let piece = Piece { equations, inequalities: vec![Inequality { polynomial: x, strict: true }] };
/// let system = OnePiece::new(&[Enclosure::new(-2, 2)], piece).unwrap();
/// assert_eq!(solve::<Rational>(&system, &(), &Options::default()).proved().topology.points, Some(1));
/// ```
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

/// Two rational maps into space, each from its own variables on the unit box. The solutions are where they agree.
#[derive(Clone, Debug)]
pub struct Maps {
    /// Each as `(x·w, y·w, z·w, w)` in all the variables, with `w` positive on the box.
    pub sides: [[Polynomial; 4]; 2],
    /// How many variables the first has. The second has the rest, and neither has more than two.
    pub first: usize,
}

/// Enclosures of the Bernstein coefficients of a piece's equations on its patch.
///
/// Each equation is one row: a sum of row-major tensors in disjoint groups of variables, one after the other.
#[derive(Clone, Debug)]
pub struct Rounded {
    /// The degree along each axis.
    pub degrees: Vec<usize>,
    /// The group of each axis. Groups are numbered from 0 as they first appear.
    pub groups: Vec<usize>,
    /// All rows, one after the other.
    pub midpoints: Vec<f64>,
    /// For each row, a bound on the error of any of its coefficients.
    pub radii: Vec<f64>,
}

/// Equations and inequalities on boxes, the patches, that are glued along faces. On each patch they are polynomials.
///
/// On faces that are glued, the polynomials must agree, each up to a smooth positive factor. The numerators of
/// continuous splines with positive weights do. When two faces are glued, so are their walls.
pub trait System: Sync {
    /// The number of variables, which is at least one.
    fn variables(&self) -> usize;

    /// The numbers of the patches to search, each once. One may be left out only if it is proved to hold no solution,
    /// walls included.
    fn patches(&self) -> Vec<usize>;

    /// The box of a patch. Every side has a positive width.
    fn domain(&self, patch: usize) -> Arc<[Enclosure]>;

    /// The polynomials on a patch.
    fn piece(&self, patch: usize) -> Piece;

    /// What a wall of a patch, or a wall of that and so on, is glued to.
    fn glue(&self, face: &Face) -> Gluing {
        Gluing::alone(face.clone())
    }

    /// Whether the patches lie side by side in one system of coordinates, so that boxes of different ones can meet.
    fn has_one_frame(&self) -> bool {
        true
    }

    /// A cheaper start than `piece`, for a system without inequalities: positive multiples of the same equations.
    fn rounded(&self, _patch: usize) -> Option<Rounded> {
        None
    }

    /// Square forms of a piece that has more equations than variables.
    fn charts(&self, _patch: usize) -> Vec<Chart> {
        Vec::new()
    }

    /// The two maps, if the patch is the unit box and its piece says only that they agree.
    fn maps(&self, _patch: usize) -> Option<Maps> {
        None
    }
}

/// A polynomial system on a box.
///
/// ```
/// # use verispline_kernel::*;
/// # use verispline_kernel::solver::*;
/// let piece = Piece { equations: vec![Polynomial::variable(1, 0)], inequalities: vec![] };
/// assert!(OnePiece::new(&[Enclosure::new(-1, 1)], piece.clone()).is_some());
/// assert!(OnePiece::new(&[Enclosure::point(0)], piece).is_none());
/// ```
#[derive(Clone, Debug)]
pub struct OnePiece {
    domain: Arc<[Enclosure]>,
    piece: Piece,
}

impl OnePiece {
    /// `None` unless the box has sides, all of positive width, and each polynomial has a variable for each side.
    pub fn new(domain: &[Enclosure], piece: Piece) -> Option<OnePiece> {
        let mut polynomials = piece.equations.iter().chain(piece.inequalities.iter().map(|each| &each.polynomial));
        let is_box = !domain.is_empty() && !domain.iter().any(Enclosure::is_point);
        let fits = is_box && polynomials.all(|polynomial| polynomial.variables() == domain.len());
        fits.then(|| OnePiece { domain: domain.into(), piece })
    }
}

impl System for OnePiece {
    fn variables(&self) -> usize {
        self.domain.len()
    }

    fn patches(&self) -> Vec<usize> {
        vec![0]
    }

    fn domain(&self, _: usize) -> Arc<[Enclosure]> {
        self.domain.clone()
    }

    fn piece(&self, _: usize) -> Piece {
        self.piece.clone()
    }
}

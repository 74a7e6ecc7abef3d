//! The subdivision solver: the solution set of a piecewise polynomial system, as a proved graph.
//!
//! Each patch is searched by itself, for roots or for curves as the rank of its equations suggests. What lies on a
//! wall is found once, on that wall, so neighbours share their points by identity and never by distance.

mod assembly;
mod cell;
mod curves;
mod elimination;
mod escalation;
mod exact;
mod face;
mod findings;
mod graph;
mod grid;
mod job;
mod joiner;
mod layout;
mod leaf;
mod lowering;
mod narrowing;
mod oracle;
mod partition;
mod point;
mod preconditioner;
mod profile;
mod roots;
mod rows;
mod run;
mod scan;
mod search;
mod solution;
mod source;
mod span;
mod star;
mod survey;
mod system;
mod topology;
mod undecided;

pub use solution::{Solution, Vertex};
pub use system::{Inequality, OnePiece, Piece};
pub use topology::{Count, Topology};
pub use undecided::Undecided;

#[doc(hidden)]
pub use self::{
    face::{AxisImage, Face, Gluing},
    grid::Grid,
    lowering::MAX_COEFFICIENTS,
    oracle::{ExactEdge, ExactSet, ExactVertex, Oracle},
    partition::Partition,
    search::map_in_order,
    solution::{Branch, Segment},
    system::{Chart, Maps, Rounded, System},
    undecided::cluster,
};

use crate::{Algebraic, Claim, Evidence, IntegerRows, Limits, Rational, Scalar};

/// How to solve.
///
/// ```
/// # use verispline_kernel::*;
/// # use verispline_kernel::solver::*;
/// # let x = Polynomial::variable(1, 0);
/// # let piece = Piece { equations: vec![&x.power(2) - &Polynomial::constant(1, 2)], inequalities: vec![] };
/// # let system = OnePiece::new(&[Enclosure::new(0, 2)], piece).unwrap();
/// // The system is x² = 2 on [0, 2].
/// let mut options = Options::default();
/// options.tolerance = Rational::from((1, 1u64 << 60));
/// let solution = solve::<Rational>(&system, &(), &options).proved();
/// assert!(solution.vertices[0].bounds[0].width() < 1e-17);
/// ```
#[derive(Clone)]
#[non_exhaustive]
pub struct Options<'a> {
    /// An isolated point's box is no wider than this number times the larger of 1 and its coordinate. If it is not
    /// positive, all is undecided.
    pub tolerance: Rational,
    /// When to give up.
    pub limits: Limits,
    /// Whether a cell's coefficients are computed anew from the exact input once rounding errors grow large.
    #[doc(hidden)]
    pub recompute: bool,
    /// Decides the cells that enclosures cannot.
    #[doc(hidden)]
    pub oracle: Option<&'a dyn Oracle>,
    /// How many points to estimate inside each segment of a curve, for drawing.
    #[doc(hidden)]
    pub samples: usize,
    /// The system stands for all whose coefficients lie within its [`Rounded`] ones, so nothing exact concludes and
    /// the counts hold for each. Inequalities are ignored, boxes are not narrowed to the tolerance, and there must be
    /// no oracle.
    #[doc(hidden)]
    pub is_family: bool,
    /// Points, by their first coordinates, that become vertices where the oracle has found them on a curve: as it does
    /// wherever a curve touches the edge of an inequality. They mean the same in every patch.
    #[doc(hidden)]
    pub pins: &'a [Vec<Algebraic>],
}

impl Default for Options<'_> {
    fn default() -> Self {
        let tolerance = Rational::from((1, 1_000_000_000));
        let limits = Limits::default();
        Options { tolerance, limits, recompute: false, oracle: None, samples: 0, is_family: false, pins: &[] }
    }
}

/// Finds the solution set of `system`, a [`OnePiece`], in the arithmetic `S`, on the current rayon pool.
///
/// The result does not depend on the number of threads, unless the deadline or the interrupt stops the run.
///
/// ```
/// use verispline_kernel::solver::{OnePiece, Options, Piece, solve};
/// use verispline_kernel::{Enclosure, Polynomial, Rational};
///
/// let (x, y) = (Polynomial::variable(2, 0), Polynomial::variable(2, 1));
/// let circle = &(&x.power(2) + &y.power(2)) - &Polynomial::constant(2, 1);
/// let piece = Piece { equations: vec![circle], inequalities: vec![] };
/// let system = OnePiece::new(&[Enclosure::new(-2, 2), Enclosure::new(-2, 2)], piece).unwrap();
/// let solution = solve::<Rational>(&system, &(), &Options::default()).proved();
/// assert_eq!(solution.topology.loops, Some(1));
/// ```
pub fn solve<S: Scalar>(system: &dyn System, context: &S::Context, options: &Options) -> Claim<S::Evidence, Solution> {
    let block = |rows: &IntegerRows| S::block(rows, context);
    let one = IntegerRows { rows: vec![vec![1.into()]], summands: std::iter::once(0..1).collect() };
    let arithmetic = run::Arithmetic {
        block: &block,
        block_from_doubles: S::BLOCK_FROM_DOUBLES,
        rigorous: S::Evidence::RIGOROUS,
        coefficient_bits: 8 * block(&one).bytes() as u64,
    };
    Claim::new(assembly::solve(&run::Run::new(system, arithmetic, options)))
}

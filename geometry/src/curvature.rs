//! The convex, concave, saddle and developable regions of a surface, and the split of a tool path by them.
//!
//! Each tile is cut into panels whose parabolic curves enclose nothing. Every region of such a panel reaches its rim,
//! so the rims tell which regions there are, and which are one across knots and seams.

mod arcs;
mod atlas;
mod clearance;
mod forms;
mod panel;
mod tool_path;

use rayon::prelude::*;
use verispline_backends::Ball;
use verispline_kernel::spline::Nurbs;
use verispline_kernel::{Enclosure, Rational, Reason};

use crate::complex::{Complex, conformed};
use crate::intersect::in_space;
use crate::reknot::coarsened;
use crate::{Answer, Location, ProblemError, Settings, Shape, solve};
use atlas::Atlas;
use panel::Survey;
pub use tool_path::{Cut, Isocurves, Tool, ToolPath};

/// How many bits of the points on a rim are sought, in each attempt to put them in order.
const RIM_BITS: [u32; 4] = [34, 100, 400, 2000];

/// How a surface bends, with `Su × Sv` as its normal.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let corners = [[0, 0, 0], [0, 1, 0], [1, 0, 0], [1, 1, 1]].map(|at| at.map(Rational::from).to_vec());
/// let saddle = Shape::Spline(Nurbs::new(vec![Knots::bezier(1)?; 2], &corners, None)?); // z = uv
/// let summary = Problem::CurvatureRegions { shape: saddle, tool_path: None }.run(&Settings::default())?.summary;
/// assert_eq!((Bend::ALL[2].name(), summary.regions), ("saddle", Some([0, 0, 1, 0])));
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bend {
    /// Away from the normal in every direction.
    Convex,
    /// Towards it.
    Concave,
    /// Both ways.
    Saddle,
    /// The Gaussian curvature is zero throughout, as on a plane or a cone.
    Developable,
}

impl Bend {
    /// All, in the order of a summary.
    pub const ALL: [Bend; 4] = [Bend::Convex, Bend::Concave, Bend::Saddle, Bend::Developable];

    /// The word for it in results.
    pub fn name(self) -> &'static str {
        ["convex", "concave", "saddle", "developable"][self as usize]
    }
}

/// A largest connected part of a surface that bends one way.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let corners = [[0, 0, 0], [0, 1, 0], [1, 0, 0], [1, 1, 1]].map(|at| at.map(Rational::from).to_vec());
/// let saddle = Shape::Spline(Nurbs::new(vec![Knots::bezier(1)?; 2], &corners, None)?); // z = uv
/// let answer = Problem::CurvatureRegions { shape: saddle, tool_path: None }.run(&Settings::default())?;
/// assert_eq!((answer.regions.len(), answer.regions[0].bend), (1, Bend::Saddle));
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Region {
    /// Which way.
    pub bend: Bend,
    /// One of its points.
    pub on: Location,
    /// A box in space around that point.
    pub bounds: Vec<Enclosure>,
}

/// A box of a tile about which nothing is known.
type Doubt = (usize, Vec<Enclosure>, Reason);

pub(crate) fn regions(shape: &Shape, path: Option<&ToolPath>, settings: &Settings) -> Result<Answer, ProblemError> {
    let shape = conformed(shape, &settings.limits);
    let parts = shape.parts();
    let refuse = |index: usize, cause: String| ProblemError::of_part("shape", index, parts.len(), &cause);
    let surface = |(index, part): (usize, &&Shape)| match part {
        Shape::Spline(spline) if (spline.parameters(), spline.dimension()) == (2, 3) => {
            Ok(if parts.len() == 1 { coarsened(spline) } else { spline.clone() })
        }
        _ => Err(refuse(index, "curvature-regions takes splines with two parameters and three coordinates".to_owned())),
    };
    let splines: Vec<Nurbs<Rational>> = parts.iter().enumerate().map(surface).collect::<Result<_, _>>()?;
    path.map(|path| path.check(&splines)).transpose()?;
    let numbered: Vec<_> = splines.iter().enumerate().collect();
    let complex = Complex::new(2, &numbered).map_err(|(index, cause)| refuse(index, cause))?;
    let patches: Vec<_> = splines.iter().flat_map(|spline| spline.convert::<Ball>(&()).pieces()).collect();
    let tiles: Vec<usize> = complex.live_tiles().collect();
    let mut answer = Answer::default();
    let mut attempts = RIM_BITS.into_iter().peekable();
    let atlas = loop {
        let tolerance = Rational::from(1) >> attempts.next().unwrap_or(0);
        let inner = Settings { tolerance, samples: 4, ..settings.clone() };
        let surveys = tiles.par_iter().map(|&tile| Survey::of_tile(&complex, tile, &patches[tile], &inner));
        let surveys = surveys.collect::<Result<Vec<_>, _>>();
        let surveys =
            surveys.map_err(|error| ProblemError::new("shape", format!("its curvature is too large: {error}")))?;
        answer.cells += surveys.iter().map(|survey| survey.cells).sum::<u64>();
        let atlas = Atlas::new(&complex, surveys, &inner);
        let may_improve = settings.backend.is_rigorous() && attempts.peek().is_some();
        if !may_improve || atlas.doubts.is_empty() || atlas.doubts.iter().any(|doubt| doubt.2 != Reason::Precision) {
            break atlas;
        }
    };
    let is_kept =
        |doubt: &Doubt| settings.backend.is_rigorous() || matches!(doubt.2, Reason::Time | Reason::Interrupted);
    let mut doubts: Vec<Doubt> = atlas.doubts.iter().filter(|doubt| is_kept(doubt)).cloned().collect();
    if doubts.is_empty() {
        answer.regions = atlas.regions(&complex);
        answer.summary.regions =
            Some(Bend::ALL.map(|bend| answer.regions.iter().filter(|each| each.bend == bend).count()));
        if let Some(path) = path {
            (answer.cuts, doubts) = clearance::split(&complex, &atlas, path, settings);
            doubts.retain(is_kept);
            let count = |tool: Tool| answer.cuts.iter().filter(|cut| cut.tool == tool).count();
            answer.summary.cuts = doubts.is_empty().then(|| [Tool::Flat, Tool::Ball].map(count));
        }
    }
    answer.branches = arcs::parabolic(&complex, &atlas, settings);
    answer.undecided =
        solve::clustered(doubts.iter().map(|(tile, sides, why)| (in_space(&complex, *tile, sides), *why)));
    answer.status = solve::status_of(doubts.is_empty(), settings);
    Ok(answer)
}

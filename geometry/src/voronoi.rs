//! The Voronoi cell of a plane, sphere or cylinder among others. `docs/voronoi-cells.md` has the proofs.
//!
//! With the common distance `r` as a fourth variable, each site is a quadric. Edges and vertices are then solution
//! sets of three and four such equations, with one inequality for each other site.

mod assembly;
mod cell;
mod conditions;
mod conic;
mod loci;
mod locus;
mod mesh;
mod nodes;
mod outline;
mod parting;
mod patch;
mod pieces;
mod presence;
mod probe;
mod redundancy;
mod site;
mod survey;
mod wedge;

pub use cell::{Cell, CellEdge, CellFace, CellVertex, Conic};
use verispline_kernel::Enclosure;

use crate::boxes::check_box;
use crate::{Answer, ProblemError, Settings, Shape};
use site::Site;

const MAX_OTHERS: usize = 1000;

/// The points of a box that are no nearer to any of the others than to the base.
///
/// ```
/// # use verispline_geometry::*;
/// # use verispline_kernel::*;
/// let ball = |x: i32| Shape::Sphere(Sphere::new([x, 0, 0].map(Rational::from), 1.into()).unwrap());
/// let cell = VoronoiCell::new(ball(0), vec![ball(8), ball(4)], vec![Enclosure::new(-9, 9); 3]);
/// let answer = Problem::VoronoiCell(cell).run(&Settings::default()).unwrap();
/// assert_eq!(answer.summary.neighbors, Some(vec![1]));
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct VoronoiCell {
    /// A plane, sphere, cylinder or point in space.
    pub base: Shape,
    /// More of those, all different.
    pub others: Vec<Shape>,
    /// The closed box: three ranges.
    pub region: Vec<Enclosure>,
}

impl VoronoiCell {
    /// The cell of `base`.
    pub fn new(base: Shape, others: Vec<Shape>, region: Vec<Enclosure>) -> Self {
        VoronoiCell { base, others, region }
    }

    pub(crate) fn shapes(&self) -> Vec<(String, &Shape)> {
        let others = self.others.iter().enumerate().map(|(index, shape)| (format!("others[{index}]"), shape));
        [("base".to_owned(), &self.base)].into_iter().chain(others).collect()
    }
}

pub(crate) fn voronoi_cell(problem: &VoronoiCell, settings: &Settings) -> Result<Answer, ProblemError> {
    check_box(&problem.region, 3)?;
    if problem.others.len() > MAX_OTHERS {
        return Err(ProblemError::new("others", format!("they are past the limit of {MAX_OTHERS}")));
    }
    let (shapes, mut sites) = (problem.shapes(), Vec::<Site>::new());
    for (name, shape) in &shapes {
        let site = Site::new(shape).map_err(|cause| ProblemError::new(name, cause))?;
        if let Some(twin) = sites.iter().position(|other| other.is_same_as(&site)) {
            return Err(ProblemError::new(name, format!("it is the same {} as {}", shape.kind(), shapes[twin].0)));
        }
        sites.push(site);
    }
    Ok(assembly::answer(sites, &problem.region, settings))
}

//! What a query returns.

use verispline_kernel::solver::Topology;
use verispline_kernel::{Enclosure, Reason};

use crate::{Cell, Cut, Fit, Gouge, OffsetPatch, Region, SafeRadius, Trim};

/// What an [`Answer`] promises.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// # use verispline_backends::Backend;
/// let ball = |x: i32| Sphere::new([x, 0, 0].map(Rational::from), 1.into()).map(Shape::Sphere);
/// let (touching, mut settings) = (Problem::Intersect { a: ball(0)?, b: ball(2)? }, Settings::default());
/// assert_eq!(touching.run(&settings)?.status, Status::Certified);
/// settings.backend = Backend::F64;
/// assert_eq!(touching.run(&settings)?.status, Status::Unverified);
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Status {
    /// The summary and every enclosure are proved for the exact input.
    Certified,
    /// All is proved outside the undecided boxes, and the summary holds only proved entries.
    #[default]
    Partial,
    /// A best guess in plain doubles.
    Unverified,
}

/// The numbers by which answers are compared.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let ball = |x: i32| Sphere::new([x, 0, 0].map(Rational::from), 1.into()).map(Shape::Sphere);
/// let summary = Problem::Intersect { a: ball(0)?, b: ball(1)? }.run(&Settings::default())?.summary;
/// assert_eq!((summary.topology.loops, summary.value), (Some(1), None));
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The topology of the set.
    pub topology: Topology,
    /// For a point and a closed curve: `inside`, `outside` or `on`.
    pub side: Option<&'static str>,
    /// How often the curve winds anticlockwise around a point that is not on it.
    pub winding: Option<i64>,
    /// Whether a torn surface is as smooth off its tears as its knots promise.
    pub smooth: Option<bool>,
    /// For a torus with a sphere: how many whole circles the set contains.
    pub circles: Option<usize>,
    /// For a Voronoi cell: the rising indices of the sites that share a face with the base.
    pub neighbors: Option<Vec<usize>>,
    /// For a Voronoi cell: how many vertices it has off the walls of the box.
    pub vertices: Option<usize>,
    /// Whether the cutter gouges.
    pub undercut: Option<bool>,
    /// The number that was asked for. Unless the answer is partial, it is narrower than the tolerance.
    pub value: Option<Enclosure>,
    /// Whether a shape is free of self-intersections.
    pub free: Option<bool>,
    /// Whether a Jacobian determinant has one strict sign throughout.
    pub regular: Option<bool>,
    /// How many regions of a surface bend each way, in the order of [`Bend::ALL`](crate::Bend::ALL).
    pub regions: Option<[usize; 4]>,
    /// How many parts of a tool path are listed for the flat end, and for the ball end.
    pub cuts: Option<[usize; 2]>,
}

/// A notable point of the set.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let ball = |x: i32| Sphere::new([x, 0, 0].map(Rational::from), 1.into()).map(Shape::Sphere);
/// let contact = Problem::Intersect { a: ball(0)?, b: ball(2)? }.run(&Settings::default())?.points.remove(0);
/// assert!(contact.singular && contact.branches == 0 && contact.bounds[0].contains(&1.into()));
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Point {
    /// A box around it.
    pub bounds: Vec<Enclosure>,
    /// How many branches leave it.
    pub branches: usize,
    /// Whether the Jacobian has less than full rank there, or the shapes are tangent.
    pub singular: bool,
    /// What it is, where that is proved.
    pub kind: Option<&'static str>,
    /// For an event: `birth`, `death`, `merge` or `split` as the parameter rises, where that is proved.
    pub change: Option<&'static str>,
    /// In an intersection: where it lies on each of the two shapes that has parameters.
    pub on: [Option<Location>; 2],
}

/// A place on a shape.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let at = |point: [i32; 3]| point.map(Rational::from);
/// let segment = Shape::Spline(construct::cuboid(&[0.into()], &[Rational::from(4)], &())?);
/// let wall = Shape::Plane(Plane::new(at([1, 0, 0]), at([1, 0, 0]))?);
/// let answer = Problem::Intersect { a: segment, b: wall }.run(&Settings::default())?;
/// let [Some(on_segment), None] = &answer.points[0].on else { panic!("only the segment has parameters") };
/// assert!(on_segment.parameters[0].contains(&(1, 4).into()));
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Location {
    /// The part's place in its model; 0 for a single shape.
    pub part: usize,
    /// A box around the parameters.
    pub parameters: Vec<Enclosure>,
}

/// A point of a shape at which a distance or radius is attained, to within the tolerance.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let ball = |x: i32| Sphere::new([x, 0, 0].map(Rational::from), 1.into()).map(Shape::Sphere);
/// let answer = Problem::Distance { a: ball(0)?, b: ball(5)? }.run(&Settings::default())?;
/// let nearest = answer.places.iter().find(|place| place.shape == 1).unwrap();
/// assert!((nearest.bounds[0].midpoint().to_f64() - 4.0).abs() < 1e-4);
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Place {
    /// The shape's place in the problem: 0 for `a` and 1 for `b`, or its index in `shapes`.
    pub shape: usize,
    /// The part's place in its model; 0 for a single shape.
    pub part: usize,
    /// Its parameters, on a spline.
    pub parameters: Vec<Enclosure>,
    /// A box around it.
    pub bounds: Vec<Enclosure>,
    /// An estimate of how it lies: `normal`, `border`, `crease`, `point` or `along`.
    pub kind: &'static str,
}

/// A curve of the set between two notable points, or a closed loop.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let ball = |x: i32| Sphere::new([x, 0, 0].map(Rational::from), 1.into()).map(Shape::Sphere);
/// let circle = Problem::Intersect { a: ball(0)?, b: ball(1)? }.run(&Settings::default())?.branches.remove(0);
/// assert!(circle.closed && circle.enclosure.iter().all(|sides| sides[0].contains(&(1, 2).into())));
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Branch {
    /// Whether it ends where it begins.
    pub closed: bool,
    /// Proved boxes that together cover it.
    pub enclosure: Vec<Vec<Enclosure>>,
    /// Estimated points along it, in order.
    pub path: Vec<Vec<f64>>,
    /// Whether it is proved to go to infinity. Its boxes, points and fits then stop at one of the [`Answer::windows`].
    pub unbounded: bool,
    /// In an intersection or a plane offset: the curve as splines, one stretch after the other.
    ///
    /// A seam or a new part begins a stretch.
    pub fits: Vec<Fit>,
}

/// A whole circle in the set.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let at = |point: [i32; 3]| point.map(Rational::from);
/// let a = Shape::Torus(Torus::new(at([0, 0, 0]), at([0, 0, 1]), 3.into(), 1.into())?);
/// let b = Shape::Sphere(Sphere::new(at([0, 0, 0]), 3.into())?);
/// let circles = Problem::Intersect { a, b }.run(&Settings::default())?.circles;
/// assert_eq!((circles.len(), circles[0].kind), (2, "profile"));
/// assert!(circles[0].radius.contains(&(17, 6).into()));
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Circle {
    /// `profile`, `cross-section` or `villarceau`.
    pub kind: &'static str,
    /// Its centre.
    pub center: [Enclosure; 3],
    /// A unit normal of its plane.
    pub normal: [Enclosure; 3],
    /// Its radius.
    pub radius: Enclosure,
}

/// A place where a section of a sweep touches the other surface.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let at = |point: [i32; 3]| point.map(Rational::from);
/// let segment = |a, b| construct::extruded(&construct::point(&at(a), &())?, &at(b), &()); // from a to a + b
/// let floor = Sweep::ruled(&segment([-8, -8, 0], [0, 16, 0])?, &segment([8, -8, 0], [0, 16, 0])?)?;
/// let ball = construct::form(&Shape::Sphere(Sphere::new(at([0, 0, 3]), 5.into())?), None)?.exact()?;
/// let answer = Problem::Intersect { a: Shape::Sweep(floor), b: Shape::Spline(ball) }.run(&Settings::default())?;
/// // The rulings at y = ±4 touch the ball.
/// let sections = answer.sections.unwrap();
/// assert!(sections[0].parameter.contains(&(1, 4).into()) && sections[1].bounds[1].contains(&4.into()));
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Section {
    /// The sweep's parameter.
    pub parameter: Enclosure,
    /// A box around the point of contact.
    pub bounds: Vec<Enclosure>,
}

/// A box about which nothing is claimed.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// # use verispline_backends::Backend;
/// let ball = |x: i32| Sphere::new([x, 0, 0].map(Rational::from), 1.into()).map(Shape::Sphere);
/// let mut settings = Settings::default();
/// settings.backend = Backend::Ball; // Rounded numbers cannot prove that two shapes touch.
/// let answer = Problem::Intersect { a: ball(0)?, b: ball(2)? }.run(&settings)?;
/// assert!(answer.undecided.iter().any(|each| each.bounds[0].contains(&1.into())));
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Undecided {
    /// The box.
    pub bounds: Vec<Enclosure>,
    /// Why.
    pub reason: Reason,
}

/// The result of a query. Boxes are in the problem's variables, or in space for shapes.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let ball = |x: i32| Sphere::new([x, 0, 0].map(Rational::from), 1.into()).map(Shape::Sphere);
/// let answer = Problem::Intersect { a: ball(0)?, b: ball(3)? }.run(&Settings::default())?;
/// assert_eq!((answer.status, answer.summary.topology.components), (Status::Certified, Some(0)));
/// assert!(answer.points.is_empty() && answer.branches.is_empty());
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Answer {
    /// What it promises.
    pub status: Status,
    /// The counts.
    pub summary: Summary,
    /// The isolated points, in pairwise disjoint boxes within the tolerance.
    pub points: Vec<Point>,
    /// The ends, junctions and singular points that lie on curves.
    pub vertices: Vec<Point>,
    /// For a bounding box: the least and the greatest value of each coordinate.
    pub extent: Vec<[Enclosure; 2]>,
    /// The curves.
    pub branches: Vec<Branch>,
    /// One box for each pair of primitives whose curves or undecided boxes may reach infinity, and are cut off at it.
    pub windows: Vec<Vec<Enclosure>>,
    /// For a torus with a sphere: the name of the case. For critical points: `everywhere-degenerate`, if so.
    pub case: Option<&'static str>,
    /// For a torus with a sphere: a box around one point of each component.
    pub starts: Vec<Vec<Enclosure>>,
    /// For a torus with a sphere: the whole circles.
    pub circles: Vec<Circle>,
    /// `reduced` when a sweep's reduced equations gave the answer.
    pub method: Option<&'static str>,
    /// For a sweep with a surface: all critical sections, where they are proved. Each entry holds at least one.
    pub sections: Option<Vec<Section>>,
    /// For curvature: the regions.
    pub regions: Vec<Region>,
    /// For a tool path: its parts, pass by pass.
    pub cuts: Vec<Cut>,
    /// For a Voronoi cell: its faces, edges and vertices.
    pub cell: Option<Cell>,
    /// For a distance: a point, and then those of the other shape that it is measured to. For a sphere: its contacts.
    pub places: Vec<Place>,
    /// For a distance: an estimate of why it is extreme there.
    pub event: Option<&'static str>,
    /// For an enclosing sphere: a box around its centre.
    pub center: Option<Vec<Enclosure>>,
    /// For the offset of a surface: the trimming curves in its parameters, one for each branch.
    pub trims: Vec<Trim>,
    /// For the offset of a surface: patches that cover its kept part.
    pub patches: Vec<OffsetPatch>,
    /// For an undercut: a position that shows it.
    pub gouge: Option<Gouge>,
    /// For a ball cutter: the largest size that does not gouge.
    pub safe_radius: Option<SafeRadius>,
    /// Empty unless the status is partial.
    pub undecided: Vec<Undecided>,
    /// In an intersection: where the search failed, in the parameters of each of the two shapes that has any.
    pub undecided_on: [Vec<Location>; 2],
    /// How many cells the solver examined.
    pub cells: u64,
}

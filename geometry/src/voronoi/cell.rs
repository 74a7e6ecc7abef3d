//! The faces, edges and vertices of a Voronoi cell. Sites are named by their index in `others`.

use verispline_kernel::Enclosure;

use super::site::Site;

/// The boundary of a Voronoi cell within the box.
///
/// ```
/// # use verispline_geometry::*;
/// # use verispline_kernel::*;
/// # let ball = |at: [i32; 3]| Shape::Sphere(Sphere::new(at.map(Rational::from), 1.into()).unwrap());
/// # let others = [[4, 0, 0], [0, 4, 0], [0, 0, 4]].map(ball).into();
/// # let problem = VoronoiCell::new(ball([0, 0, 0]), others, vec![Enclosure::new(-5, 5); 3]);
/// # let cell = Problem::VoronoiCell(problem).run(&Settings::default()).unwrap().cell.unwrap();
/// // A unit sphere at the origin has another at 4 on each axis.
/// assert_eq!((cell.faces.len(), cell.edges.len(), cell.vertices.len()), (3, 3, 1));
/// assert_eq!(cell.meshes().len(), 3);
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Cell {
    /// By rising neighbour, which may have several.
    pub faces: Vec<CellFace>,
    /// Edge `k` is branch `k` of the answer.
    pub edges: Vec<CellEdge>,
    /// Vertex `k` is vertex `k` of the answer. None lies on a wall.
    pub vertices: Vec<CellVertex>,
    /// The base first.
    pub(super) sites: Vec<Site>,
    /// A box around all faces.
    pub(super) extent: [[f64; 2]; 3],
}

/// A connected piece of what the cell shares with one neighbour. Pieces that share a point are one.
///
/// ```
/// # use verispline_geometry::*;
/// # use verispline_kernel::*;
/// # let ball = |at: [i32; 3]| Shape::Sphere(Sphere::new(at.map(Rational::from), 1.into()).unwrap());
/// # let others = [[4, 0, 0], [0, 4, 0], [0, 0, 4]].map(ball).into();
/// # let problem = VoronoiCell::new(ball([0, 0, 0]), others, vec![Enclosure::new(-5, 5); 3]);
/// # let cell = Problem::VoronoiCell(problem).run(&Settings::default()).unwrap().cell.unwrap();
/// // A unit sphere at the origin has another at 4 on each axis.
/// assert_eq!((cell.faces[1].neighbor, cell.faces[1].edges.len()), (1, 2));
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CellFace {
    /// The neighbour.
    pub neighbor: usize,
    /// The edges on it.
    pub edges: Vec<usize>,
    /// False where the pieces could not be told apart. It is then all that is shared with the neighbour.
    pub is_connected: bool,
    /// Points near it, if the neighbour has other faces.
    pub(super) landmarks: Vec<[f64; 3]>,
}

/// A curve between two faces.
///
/// ```
/// # use verispline_geometry::*;
/// # use verispline_kernel::*;
/// # let ball = |at: [i32; 3]| Shape::Sphere(Sphere::new(at.map(Rational::from), 1.into()).unwrap());
/// # let others = [[4, 0, 0], [0, 4, 0], [0, 0, 4]].map(ball).into();
/// # let problem = VoronoiCell::new(ball([0, 0, 0]), others, vec![Enclosure::new(-5, 5); 3]);
/// # let cell = Problem::VoronoiCell(problem).run(&Settings::default()).unwrap().cell.unwrap();
/// // A unit sphere at the origin has another at 4 on each axis.
/// let edge = cell.edges.iter().find(|edge| edge.neighbors == [0, 2]).unwrap();
/// assert!(edge.ends.contains(&Some(0)) && edge.ends.contains(&None));
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CellEdge {
    /// The neighbours along it: two, or one where that one cuts through the base.
    pub neighbors: Vec<usize>,
    /// The vertices at its start and end. An end on a wall has none, and so has a plain loop.
    pub ends: [Option<usize>; 2],
    /// The conic that it lies on, if its three sites have no cylinder, or two planes.
    pub conic: Option<Conic>,
}

/// A point where edges meet.
///
/// ```
/// # use verispline_geometry::*;
/// # use verispline_kernel::*;
/// # let ball = |at: [i32; 3]| Shape::Sphere(Sphere::new(at.map(Rational::from), 1.into()).unwrap());
/// # let others = [[4, 0, 0], [0, 4, 0], [0, 0, 4]].map(ball).into();
/// # let problem = VoronoiCell::new(ball([0, 0, 0]), others, vec![Enclosure::new(-5, 5); 3]);
/// # let cell = Problem::VoronoiCell(problem).run(&Settings::default()).unwrap().cell.unwrap();
/// // A unit sphere at the origin has another at 4 on each axis.
/// assert_eq!(cell.vertices[0].neighbors, [0, 1, 2]);
/// assert!((&cell.vertices[0].distance + &Enclosure::point(1)).power(2).contains(&12.into()));
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CellVertex {
    /// The neighbours whose faces meet there.
    pub neighbors: Vec<usize>,
    /// The distance from there to the base.
    pub distance: Enclosure,
}

/// A conic in space.
///
/// ```
/// # use verispline_geometry::*;
/// # use verispline_kernel::*;
/// # let ball = |at: [i32; 3]| Shape::Sphere(Sphere::new(at.map(Rational::from), 1.into()).unwrap());
/// # let others = [[4, 0, 0], [0, 4, 0], [0, 0, 4]].map(ball).into();
/// # let problem = VoronoiCell::new(ball([0, 0, 0]), others, vec![Enclosure::new(-5, 5); 3]);
/// # let cell = Problem::VoronoiCell(problem).run(&Settings::default()).unwrap().cell.unwrap();
/// // A unit sphere at the origin has another at 4 on each axis.
/// assert_eq!(cell.edges[0].conic.as_ref().unwrap().kind, "line");
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Conic {
    /// `line`, `ellipse`, `parabola` or `hyperbola`. A circle is an ellipse.
    pub kind: &'static str,
    /// Two exact expressions in `x`, `y` and `z` that vanish on it: a plane's, and a quadric's or a second plane's.
    /// They hold `sqrt(N)` where the length of a plane's normal is irrational.
    pub equations: [String; 2],
}

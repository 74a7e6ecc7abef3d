//! Boolean sums: the map of a cube that blends its faces linearly.

use verispline_kernel::spline::{Knots, Nurbs};
use verispline_kernel::{Enclosure, Rational, Scalar};

use super::Built;
use super::fraction::Fraction;
use super::known::with_exact_walls;
use super::parameters::{padded, permuted, reversed, stretched};
use super::size::check_operand;
use crate::ProblemError;

const MOST_PARAMETERS: usize = 5;
/// Faces with coinciding corners can be tried in very many ways. A large face counts as several.
const MOST_TRIALS: usize = 2000;

/// The map of `[0, 1]ⁿ` whose walls are the `2n` faces, given in any order and orientation and on any domains.
///
/// The first face is the wall where parameter 0 is 0, and its parameters become the others. Neighbours must agree
/// point for point along their common border. That is decided exactly, so in a rounding arithmetic the coefficients
/// on the faces' borders must be points; the others may be wide.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let square = construct::cuboid(&[0, 0].map(Rational::from), &[1, 1].map(Rational::from), &())?;
/// let sides = [(0, 0), (1, 1), (0, 1), (1, 0)].map(|(axis, end)| construct::iso(&square, axis, &end.into()).unwrap());
/// let filled = construct::boolean_sum(&sides, &())?;
/// assert_eq!(filled.evaluate(&[(1, 4).into(), (1, 2).into()])?, [0.25, 0.5]);
/// # Ok::<(), ProblemError>(())
/// ```
pub fn boolean_sum<S: Scalar>(faces: &[Nurbs<S>], context: &S::Context) -> Built<S> {
    let n = faces.len() / 2;
    if !(2..=MOST_PARAMETERS).contains(&n) || faces.len() != 2 * n || faces.iter().any(|f| f.parameters() != n - 1) {
        let cause =
            format!("expected 4 curves, 6 surfaces, or 2n faces with n - 1 parameters for n up to {MOST_PARAMETERS}");
        return Err(ProblemError::new("faces", cause));
    }
    let dimension = faces.iter().map(Nurbs::dimension).fold(1, usize::max);
    let mut poses = Vec::new();
    for (index, face) in faces.iter().enumerate() {
        check_operand(face)?;
        let cause =
            || format!("this arithmetic cannot tell whether face {index} meets the others: its border is rounded");
        let exact = with_exact_walls(face, &(0..n - 1).collect::<Vec<_>>());
        let face = on_cube(&padded(&exact.ok_or_else(|| ProblemError::new("faces", cause()))?, dimension)?, &())?;
        let corner = |bits: usize| face.evaluate(&(0..n - 1).map(|k| (bits >> k & 1).into()).collect::<Vec<_>>());
        let corners = (0..1 << (n - 1)).map(corner).collect::<Result<_, _>>()?;
        poses.push(Face { index, corners, spline: face, pose: Pose { order: (0..n - 1).collect(), flips: 0 } });
    }
    // The wall opposite the first comes last, since only the others tell where it lies.
    let walls = [(0, 0)].into_iter().chain((2..2 * n).map(|k| (k / 2, k % 2))).chain([(0, 1)]).collect();
    let mut search = Search { walls, placed: vec![poses[0].clone()], faces: poses, miss: None, trials: 0 };
    if !search.complete()? {
        let Miss { faces: [a, b], gap, .. } = search.miss.expect("a search fails at some wall");
        let gap = rug::Float::with_val(24, gap);
        let cause = format!("faces {a} and {b} do not meet: their borders differ by about {gap:.3e} in a coordinate");
        return Err(ProblemError::new("faces", cause));
    }
    let wall = |face: &Face| face.pose.of(&on_cube(&padded(&faces[face.index], dimension)?, context)?, context);
    let mut placed: Vec<Nurbs<S>> = search.placed.iter().map(wall).collect::<Result<_, _>>()?;
    placed[1..].rotate_right(1);
    blended(&placed, context)
}

/// The volume in a surface that is closed along `around`, cut there into four faces. It runs along its last parameter.
///
/// `cuts` are three parameters, by default those of equal quarters. The caps are the Boolean sums of their edges. The
/// coefficients along the seam must be points, as on the borders of a [`boolean_sum`]'s faces.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// let circle = construct::circle(&[0, 0].map(Rational::from), &2.into(), None, &())?.exact()?;
/// let tube = construct::extruded(&circle, &[0, 0, 6].map(Rational::from), &())?;
/// let solid = construct::tube_volume(&tube, 0, None, &())?;
/// assert_eq!(solid.evaluate(&[(1, 2); 3].map(Rational::from))?, [0, 0, 3]);
/// # Ok::<(), ProblemError>(())
/// ```
pub fn tube_volume<S: Scalar>(
    tube: &Nurbs<S>,
    around: usize,
    cuts: Option<&[Rational]>,
    context: &S::Context,
) -> Built<S> {
    if tube.parameters() != 2 || around > 1 {
        return Err(ProblemError::new("tube", "expected a surface, which is closed along parameter 0 or 1"));
    }
    check_operand(tube)?;
    let tube = permuted(tube, &[around, 1 - around], context)?;
    let unknown = || ProblemError::new("tube", "this arithmetic cannot tell whether it is closed: its seam is rounded");
    let exact = with_exact_walls(&tube, &[0]).ok_or_else(unknown)?.clamped();
    let [range, along] = [0, 1].map(|axis| tube.knots()[axis].domain());
    if !gap(&exact.face(0, range.lo())?, &exact.face(0, range.hi())?)?.is_zero() {
        return Err(ProblemError::new("tube", format!("it is not closed along parameter {around}")));
    }
    let quarters = [1, 2, 3].map(|k| range.width() * k / 4 + range.lo());
    let stops: Vec<&Rational> = [range.lo()].into_iter().chain(cuts.unwrap_or(&quarters)).chain([range.hi()]).collect();
    if stops.len() != 5 || !stops.is_sorted_by(|a, b| a < b) {
        return Err(ProblemError::new("cuts", "expected three numbers that rise, inside the parameter's range"));
    }
    let side = |k: usize| on_cube(&tube.restrict(&[Enclosure::new(stops[k], stops[k + 1]), along.clone()])?, context);
    blended(&[reversed(&side(3)?, 0, context)?, side(1)?, side(0)?, reversed(&side(2)?, 0, context)?], context)
}

fn on_cube<S: Scalar>(spline: &Nurbs<S>, context: &S::Context) -> Built<S> {
    stretched(spline, &vec![Enclosure::new(0, 1); spline.parameters()], context)
}

/// `F − Π(1 − Pₐ)F`, where `Pₐ` is the linear blend of `walls[2a]` and `walls[2a + 1]`.
///
/// Multiplied out, it has a term for each proper face of the cube: that face times a linear factor for each pinned axis.
fn blended<S: Scalar>(walls: &[Nurbs<S>], context: &S::Context) -> Built<S> {
    let (axes, linear) = (walls.len() as u32 / 2, Knots::bezier(1)?);
    let term = |code: usize| {
        let side = |axis: u32| (code / 3usize.pow(axis) % 3).checked_sub(1).map(|side| (axis as usize, side));
        let pinned: Vec<(usize, usize)> = (0..axes).filter_map(side).collect();
        let wall = walls[2 * pinned[0].0 + pinned[0].1].clone();
        let face = pinned[1..].iter().rev().try_fold(wall, |face, &(axis, side)| face.face(axis - 1, &side.into()))?;
        let term = pinned.iter().try_fold(Fraction::of(&face, context)?, |term, &(axis, side)| {
            term.spread(axis, &linear, &[(1 - side).into(), side.into()], context)
        })?;
        Ok(if pinned.len() % 2 == 1 { term } else { term.negated() })
    };
    Fraction::total((1..3usize.pow(axes)).map(term), context)?.built(context)
}

/// The largest coordinate of a control point of the difference: zero exactly when the two are equal.
fn gap(a: &Nurbs<Rational>, b: &Nurbs<Rational>) -> Result<Rational, ProblemError> {
    let difference = Fraction::total([Fraction::of(a, &()), Fraction::of(&-b, &())], &())?.built(&())?;
    Ok(difference.points()?.into_iter().flatten().map(Rational::abs).max().unwrap_or_default())
}

/// An order of a face's parameters, and a bit for each of them that is then reversed.
#[derive(Clone)]
struct Pose {
    order: Vec<usize>,
    flips: usize,
}

impl Pose {
    fn of<S: Scalar>(&self, face: &Nurbs<S>, context: &S::Context) -> Built<S> {
        let mut flipped = (0..self.order.len()).filter(|k| self.flips >> k & 1 == 1);
        flipped.try_fold(permuted(face, &self.order, context)?, |face, k| reversed(&face, k, context))
    }
}

#[derive(Clone)]
struct Face {
    index: usize,
    pose: Pose,
    spline: Nurbs<Rational>,
    /// Bit `k` of an index is the value of parameter `k`.
    corners: Vec<Vec<Rational>>,
}

/// The nearest miss at the furthest wall that a search reached.
struct Miss {
    wall: usize,
    faces: [usize; 2],
    gap: Rational,
}

struct Search {
    faces: Vec<Face>,
    /// Each wall's axis and side, in the order in which they are filled.
    walls: Vec<(usize, usize)>,
    placed: Vec<Face>,
    miss: Option<Miss>,
    trials: usize,
}

impl Search {
    /// Fills the remaining walls, by backtracking.
    fn complete(&mut self) -> Result<bool, ProblemError> {
        if self.placed.len() == self.walls.len() {
            return Ok(true);
        }
        let (count, wall) = (self.walls.len() / 2 - 1, self.placed.len());
        let orders = (0..count).fold(vec![Vec::new()], |orders: Vec<Vec<usize>>, next| {
            let inserted = |order: &Vec<usize>, at: usize| [&order[..at], &[next], &order[at..]].concat();
            orders.iter().flat_map(|order| (0..=next).rev().map(move |at| inserted(order, at))).collect()
        });
        for index in 0..self.faces.len() {
            if self.placed.iter().any(|face| face.index == index) {
                continue;
            }
            for (order, flips) in orders.iter().flat_map(|order| (0..1usize << count).map(move |flips| (order, flips)))
            {
                let old = |bits: usize| (0..count).map(|k| ((bits ^ flips) >> k & 1) << order[k]).sum::<usize>();
                let corners: Vec<_> =
                    (0..1 << count).map(|bits| self.faces[index].corners[old(bits)].clone()).collect();
                let mut worst =
                    self.worst(|own, other, theirs| Ok(corner_gap(&corners, own, &other.corners, theirs)))?;
                if worst.0.is_zero() {
                    self.trials += 1 + self.faces[index].spline.components()[0].coefficients().len() / 1000;
                    if self.trials > MOST_TRIALS {
                        return Err(ProblemError::new("faces", "too many of their corners coincide to match them"));
                    }
                    let pose = Pose { order: order.clone(), flips };
                    let spline = pose.of(&self.faces[index].spline, &())?;
                    let border =
                        |spline: &Nurbs<Rational>, (axis, side): (usize, usize)| spline.face(axis, &side.into());
                    worst =
                        self.worst(|own, other, theirs| gap(&border(&spline, own)?, &border(&other.spline, theirs)?))?;
                    if worst.0.is_zero() {
                        self.placed.push(Face { index, pose, spline, corners });
                        if self.complete()? {
                            return Ok(true);
                        }
                        self.placed.pop();
                        continue;
                    }
                }
                if self.miss.as_ref().is_none_or(|miss| (miss.wall, &worst.0) < (wall, &miss.gap)) {
                    self.miss = Some(Miss { wall, faces: [worst.1, index], gap: worst.0 });
                }
            }
        }
        Ok(false)
    }

    /// The largest gap between the next wall and a placed neighbour, and that neighbour's index.
    ///
    /// `gap` gets the common border as a parameter and side of the next wall, the neighbour, and the same for it.
    fn worst(
        &self,
        gap: impl Fn((usize, usize), &Face, (usize, usize)) -> Result<Rational, ProblemError>,
    ) -> Result<(Rational, usize), ProblemError> {
        let (axis, side) = self.walls[self.placed.len()];
        let mut neighbours = self.placed.iter().zip(&self.walls).filter(|(_, wall)| wall.0 != axis);
        neighbours.try_fold((Rational::new(), 0), |worst, (face, &(other, end))| {
            let (own, theirs) = ((other - usize::from(other > axis), end), (axis - usize::from(axis > other), side));
            Ok(worst.max((gap(own, face, theirs)?, face.index)))
        })
    }
}

fn corner_gap(a: &[Vec<Rational>], in_a: (usize, usize), b: &[Vec<Rational>], in_b: (usize, usize)) -> Rational {
    let border = |(axis, side): (usize, usize)| (0..a.len()).filter(move |bits| bits >> axis & 1 == side);
    let pairs = border(in_a).zip(border(in_b)).flat_map(|(i, j)| a[i].iter().zip(&b[j]));
    pairs.map(|(x, y)| Rational::from(x - y).abs()).max().unwrap_or_default()
}

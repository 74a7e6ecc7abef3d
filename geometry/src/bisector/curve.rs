//! One side of a bisector, exactly: polynomial pieces, and the points at which they end.

use std::collections::{BTreeMap, BTreeSet};

use verispline_kernel::{Enclosure, Polynomial, Rational};

use crate::roots::{deflated, rational_roots};
use crate::vector::{dot, minus};
use crate::{ProblemError, Shape};

const MAX_PIECES: usize = 10_000;
const MAX_DEGREE: usize = 20;

pub(super) type Vector = [Rational; 2];

/// The point with one coordinate along an axis, and another across it.
pub(super) fn point_on<T>(axis: usize, along: T, across: T) -> [T; 2] {
    if axis == 0 { [along, across] } else { [across, along] }
}

pub(super) fn corners(region: &[Enclosure]) -> [Vector; 4] {
    let [x, y] = [0, 1].map(|k| [region[k].lo(), region[k].hi()]);
    [(0, 0), (0, 1), (1, 0), (1, 1)].map(|(i, j)| [x[i].clone(), y[j].clone()])
}

/// A quarter turn to the left.
pub(super) fn turned(vector: &[Rational]) -> Vector {
    [-vector[1].clone(), vector[0].clone()]
}

/// Positive if `b` points to the left of `a`.
pub(super) fn skew(a: &Vector, b: &Vector) -> Rational {
    dot(&turned(a), b)
}

/// Whether two vectors have one direction.
pub(super) fn are_alike(a: &Vector, b: &Vector) -> bool {
    skew(a, b).is_zero() && dot(a, b).is_positive()
}

/// Whether the directions lie in an open half-plane, so that a joint that they leave is nearest to a whole wedge.
pub(super) fn is_pointed(directions: &[Vector]) -> bool {
    let is_first =
        |first: &Vector| directions.iter().all(|each| skew(first, each).is_positive() || are_alike(first, each));
    directions.is_empty() || directions.iter().any(is_first)
}

/// `numerators / weight` for a parameter from 0 to 1. It is not constant, and the weight is positive.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Piece {
    pub(super) numerators: [Polynomial; 2],
    pub(super) weight: Polynomial,
    /// The derivative times a factor that is positive between the ends. It is not zero at an end, even if the piece stops.
    pub(super) tangent: [Polynomial; 2],
    /// The joints at its start and its end.
    pub(super) joints: [usize; 2],
}

/// A point where pieces end, or a point by itself.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Joint {
    pub(super) at: [Rational; 2],
    /// Each piece that ends here, and which of its ends that is.
    pub(super) ends: Vec<(usize, usize)>,
}

/// There is at least one joint, and no two are at one point.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Curve {
    pub(super) pieces: Vec<Piece>,
    pub(super) joints: Vec<Joint>,
    /// The joints that were given as points. A curve that is made from this one has none.
    given: BTreeSet<usize>,
}

impl Piece {
    /// Without joints.
    pub(super) fn new(numerators: [Polynomial; 2], weight: Polynomial) -> Piece {
        let piece = Piece { numerators, weight, tangent: [0, 0].map(|_| Polynomial::zero(1)), joints: [0, 0] };
        Piece { tangent: deflated(piece.velocity(), 0), ..piece }
    }

    pub(super) fn is_still(&self) -> bool {
        self.tangent.iter().all(Polynomial::is_zero)
    }

    /// The derivative times the squared weight.
    pub(super) fn velocity(&self) -> [Polynomial; 2] {
        self.numerators.each_ref().map(|x| &(&x.derivative(0) * &self.weight) - &(x * &self.weight.derivative(0)))
    }

    /// The way from a point to it, times the weight.
    pub(super) fn offset(&self, from: &Vector) -> [Polynomial; 2] {
        [0, 1].map(|k| &self.numerators[k] - &self.weight.scaled(&from[k]))
    }

    /// Its part from one parameter to another, without joints.
    pub(super) fn between(&self, from: &Rational, to: &Rational) -> Piece {
        let parameter = [&Polynomial::constant(1, from) + &Polynomial::variable(1, 0).scaled(&(to - from).into())];
        Piece::new(self.numerators.each_ref().map(|x| x.compose(1, &parameter)), self.weight.compose(1, &parameter))
    }

    /// Whether it is the same function as another piece, when that is run from one of its ends.
    pub(super) fn is_same(&self, other: &Piece, end: usize) -> bool {
        let other = other.between(&end.into(), &(1 - end).into());
        (0..2).all(|k| &self.numerators[k] * &other.weight == &other.numerators[k] * &self.weight)
    }

    pub(super) fn at(&self, t: &Rational) -> [Rational; 2] {
        let t = std::slice::from_ref(t);
        self.numerators.each_ref().map(|x| x.evaluate(t) / self.weight.evaluate(t))
    }

    /// The segments between its ends and turning points, if it is straight, of higher degree, and those are rational.
    fn segments(&self) -> Option<Vec<Piece>> {
        let along = |way: &[Rational]| &self.tangent[0].scaled(&way[0]) + &self.tangent[1].scaled(&way[1]);
        let way = self.leaving(0);
        if self.numerators.iter().all(|x| x.degree(0) <= 1) || !along(&turned(&way)).is_zero() {
            return None;
        }
        let stops = rational_roots(&along(&way)).ok()?.into_iter().chain([0.into(), 1.into()]);
        let points = Vec::from_iter(BTreeSet::from_iter(stops.map(|stop| self.at(&stop))));
        let segment = |ends: &[Vector]| {
            let chord = minus(&ends[1], &ends[0]);
            let line = |k: usize| &Polynomial::constant(1, &ends[0][k]) + &Polynomial::variable(1, 0).scaled(&chord[k]);
            Piece::new([0, 1].map(line), Polynomial::constant(1, 1))
        };
        Some(points.windows(2).map(segment).collect())
    }

    /// The direction in which it leaves one of its ends.
    pub(super) fn leaving(&self, end: usize) -> [Rational; 2] {
        self.tangent.each_ref().map(|x| x.evaluate(&[end.into()]) * if end == 0 { 1 } else { -1 })
    }
}

impl Curve {
    pub(super) fn new(field: &str, shape: &Shape) -> Result<Curve, ProblemError> {
        let refuse = |cause: String| Err(ProblemError::new(field, cause));
        let (mut curve, mut known) = (Curve::default(), BTreeMap::new());
        for part in shape.parts() {
            match part {
                Shape::Point(point) => match point.at() {
                    [x, y] => {
                        let joint = curve.joint([x.clone(), y.clone()], &mut known);
                        curve.given.insert(joint);
                    }
                    at => return refuse(format!("the point has {} coordinates; a bisector needs 2", at.len())),
                },
                Shape::Spline(spline) if spline.parameters() != 1 => {
                    return refuse(format!("it has {} parameters; a curve has 1", spline.parameters()));
                }
                Shape::Spline(spline) if spline.dimension() != 2 => {
                    return refuse(format!("its points have {} coordinates; a bisector needs 2", spline.dimension()));
                }
                Shape::Spline(spline) if spline.degrees()[0] > MAX_DEGREE => {
                    return refuse(format!("its degree is past the limit of {MAX_DEGREE}"));
                }
                Shape::Spline(spline) if curve.pieces.len() + spline.piece_count() > MAX_PIECES => {
                    return refuse(format!("it is past the limit of {MAX_PIECES} pieces"));
                }
                Shape::Spline(spline) => {
                    for index in 0..spline.piece_count() {
                        let all =
                            spline.polynomials(index).map_err(|error| ProblemError::new(field, error.to_string()))?;
                        let weight = all.get(2).cloned().unwrap_or_else(|| Polynomial::constant(1, 1));
                        curve.add(Piece::new([all[0].clone(), all[1].clone()], weight), &mut known);
                    }
                }
                other => return refuse(format!("a bisector takes plane curves and points, not a {}", other.kind())),
            }
        }
        if curve.joints.is_empty() {
            return refuse("it has no curve and no point".to_owned());
        }
        let mut places = curve.joints.iter().flat_map(|joint| &joint.at);
        if places.any(|x| x.to_f64().abs() > 1e100) {
            return refuse("its coordinates are past the limit of 1e100".to_owned());
        }
        Ok(curve)
    }

    /// The points at which no piece ends.
    pub(super) fn lone_points(&self) -> impl Iterator<Item = &Vector> {
        self.joints.iter().filter(|joint| joint.ends.is_empty()).map(|joint| &joint.at)
    }

    /// Those, and the points that were given where a piece ends too.
    pub(super) fn points(&self) -> impl Iterator<Item = &Vector> {
        let is_point = |(index, joint): &(usize, &Joint)| joint.ends.is_empty() || self.given.contains(index);
        self.joints.iter().enumerate().filter(is_point).map(|(_, joint)| &joint.at)
    }

    /// The same curve, with segments for each straight piece of higher degree that turns back only at rational
    /// parameters. Rational points then have rational parameters, and no piece runs over itself.
    pub(super) fn straightened(&self) -> Curve {
        self.replaced(|_, piece| piece.segments().unwrap_or_else(|| vec![piece.clone()]))
    }

    /// The same curve, with each piece cut at some of its parameters.
    pub(super) fn cut(&self, parameters: impl Fn(usize, &Piece) -> BTreeSet<Rational>) -> Curve {
        self.replaced(|index, piece| {
            let stops = Vec::from_iter(&parameters(index, piece) | &[0.into(), 1.into()].into());
            let part =
                |pair: &[Rational]| if stops.len() == 2 { piece.clone() } else { piece.between(&pair[0], &pair[1]) };
            stops.windows(2).map(part).collect()
        })
    }

    /// The same joints, and other pieces that cover each of its own. One that repeats another is left out.
    fn replaced(&self, parts: impl Fn(usize, &Piece) -> Vec<Piece>) -> Curve {
        let (mut curve, mut known) = (Curve::default(), BTreeMap::new());
        self.joints.iter().for_each(|joint| _ = curve.joint(joint.at.clone(), &mut known));
        let mut by_points = BTreeMap::new();
        for part in self.pieces.iter().enumerate().flat_map(|(index, piece)| parts(index, piece)) {
            let points = BTreeSet::from([0.into(), (1, 2).into(), 1.into()].map(|t| part.at(&t)));
            let first = *by_points.entry(points).or_insert(curve.pieces.len());
            if !curve.pieces.get(first).is_some_and(|first| (0..2).any(|end| part.is_same(first, end))) {
                curve.add(part, &mut known);
            }
        }
        curve
    }

    fn joint(&mut self, at: [Rational; 2], known: &mut BTreeMap<[Rational; 2], usize>) -> usize {
        *known.entry(at.clone()).or_insert_with(|| {
            self.joints.push(Joint { at, ends: Vec::new() });
            self.joints.len() - 1
        })
    }

    fn add(&mut self, mut piece: Piece, known: &mut BTreeMap<[Rational; 2], usize>) {
        piece.joints = [0, 1].map(|end| self.joint(piece.at(&end.into()), known));
        if !piece.is_still() {
            (0..2).for_each(|end| self.joints[piece.joints[end]].ends.push((self.pieces.len(), end)));
            self.pieces.push(piece);
        }
    }
}

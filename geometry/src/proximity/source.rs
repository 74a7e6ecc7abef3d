//! The bounded parts of shapes, and their tiles.

use std::rc::Rc;

use verispline_kernel::spline::{Nurbs, Patch};
use verispline_kernel::{Enclosure, Rational};

use super::bezier::Bezier;
use super::field::{Field, Profile};
use super::frame::Frame;
use super::grid::Grid;
use super::monomials::PARAMETERS;
use super::tile::{Label, Span, Tile};
use crate::vector::{dot, minus, moved};
use crate::{ProblemError, Shape};

const DEGREE: usize = 64;
const CONTROL_POINTS: usize = 4096;

/// A bounded set that can be cut into tiles.
pub(super) enum Source<'a> {
    Point(Label, Vec<Rational>),
    Spline(Label, &'a Nurbs<Rational>),
    /// A field with the profile of a ring: a torus, a sphere, or a circle when `minor` is zero.
    Ring(Field),
    /// Such a circle, moved along its axis into the plane through its centre that has this normal.
    Ellipse(Field, Vec<Rational>),
}

/// The parts of one shape.
#[derive(Default)]
pub(super) struct Parts<'a> {
    /// Its points and splines.
    pub(super) sources: Vec<Source<'a>>,
    /// Its primitives.
    pub(super) fields: Vec<Field>,
}

impl<'a> Parts<'a> {
    /// `name` gives the shape's place for errors.
    pub(super) fn of(index: usize, shape: &'a Shape, name: &dyn Fn() -> String) -> Result<Self, ProblemError> {
        let (mut all, parts) = (Parts::default(), shape.parts());
        if parts.is_empty() {
            return Err(ProblemError::new(name(), "a model has no parts"));
        }
        for (part, shape) in parts.into_iter().enumerate() {
            let label = Label { shape: index, part };
            match shape {
                Shape::Point(point) => all.sources.push(Source::Point(label, point.at().to_vec())),
                Shape::Spline(spline) => {
                    let degrees = spline.degrees();
                    let count = degrees.iter().fold(1usize, |count, degree| count.saturating_mul(degree + 1));
                    if degrees.len() > PARAMETERS || count > CONTROL_POINTS || degrees.iter().any(|&each| each > DEGREE)
                    {
                        let cause = format!(
                            "the degrees {degrees:?} are past the limit for distances: {PARAMETERS} parameters, \
                             degree {DEGREE}, and {CONTROL_POINTS} control points for one patch"
                        );
                        return Err(ProblemError::new(name(), cause));
                    }
                    all.sources.push(Source::Spline(label, spline));
                }
                other => all.fields.push(Field::of(label, other).ok_or_else(|| {
                    ProblemError::new(
                        name(),
                        format!("this {} shape has no exact spline form to measure", other.kind()),
                    )
                })?),
            }
        }
        Ok(all)
    }
}

impl Source<'_> {
    /// Points whose hull holds it.
    pub(super) fn outline(&self) -> Vec<Vec<Rational>> {
        match self {
            Source::Point(_, at) => vec![at.clone()],
            Source::Spline(_, spline) => spline.points().expect("the weights are positive"),
            Source::Ring(ring) => corners(ring),
            Source::Ellipse(circle, normal) => corners(circle).iter().map(|at| slanted(circle, normal, at)).collect(),
        }
    }

    pub(super) fn tiles(&self, frame: &Frame, grid: Grid) -> Vec<Rc<Tile>> {
        let tiles = match self {
            Source::Point(label, at) => vec![Tile::point(*label, &frame.point(at))],
            Source::Spline(label, spline) => {
                let domain = spline.domain();
                spline.pieces().into_iter().map(|patch| piece(*label, patch, &domain, frame)).collect()
            }
            Source::Ring(ring) => revolved(&ring.in_frame(frame), grid, &|point| point),
            Source::Ellipse(circle, normal) => {
                let circle = circle.in_frame(frame);
                revolved(&circle, grid, &|point| slanted(&circle, normal, &point))
            }
        };
        tiles.into_iter().map(Rc::new).collect()
    }
}

/// The corners of a cube about a field's origin that holds its rings, with room for their control points.
pub(super) fn corners(field: &Field) -> Vec<Vec<Rational>> {
    let reach = field.girth() * 2u32;
    let signs = |corner: u32| [0, 1, 2].map(|k| Rational::from(if corner >> k & 1 == 0 { -1 } else { 1 }));
    (0..8).map(|corner| moved(&field.origin, &reach, &signs(corner))).collect()
}

fn slanted(circle: &Field, normal: &[Rational], point: &[Rational]) -> Vec<Rational> {
    moved(point, &(dot(&minus(&circle.origin, point), normal) / dot(&circle.axis, normal)), &circle.axis)
}

fn piece(label: Label, patch: Patch<Rational>, domain: &[Enclosure], frame: &Frame) -> Tile {
    let lengths: Vec<usize> = patch.components[0].degrees().iter().map(|degree| degree + 1).collect();
    let weights = patch.weight.as_ref().map(|weight| weight.coefficients());
    let component = |k: usize| -> Vec<Rational> {
        let values = patch.components.get(k).map(|component| component.coefficients());
        let value = |index: usize| frame.coordinate(k, values.map(|all| &all[index]), weights.map(|all| &all[index]));
        (0..lengths.iter().product()).map(value).collect()
    };
    let mut components: Vec<_> = (0..frame.dimension()).map(component).chain(weights.map(<[_]>::to_vec)).collect();
    if let Some(heaviest) = weights.and_then(|weights| weights.iter().max()) {
        components.iter_mut().flatten().for_each(|value| *value /= heaviest);
    }
    let span = |(range, whole): (&Enclosure, &Enclosure)| Span {
        is_border: [range.lo() == whole.lo(), range.hi() == whole.hi()],
        range: range.clone(),
    };
    let spans = patch.domain.iter().zip(domain).map(span).collect();
    Tile::new(label, spans, Bezier { lengths, components, is_rational: weights.is_some() })
}

/// The ring as quarter arcs about a rational unit axis, which is within 8 steps of the true direction; and then
/// under an affine map.
fn revolved(ring: &Field, grid: Grid, map: &dyn Fn(Vec<Rational>) -> Vec<Rational>) -> Vec<Tile> {
    let Profile::Ring { major, minor } = &ring.profile else { return Vec::new() };
    // The stereographic image of the axis, taken from the far pole, gives a rational rotation.
    let (unit, margin) = (grid.unit(&ring.axis), Enclosure::new(-grid.step(), grid.step()));
    let height = unit[2].midpoint();
    let divisor = if height.is_negative() { height - 1u32 } else { height + 1u32 };
    let [a, b] = [0, 1].map(|k| (&Enclosure::point(unit[k].midpoint() / &divisor) + &margin).simplest());
    let (aa, bb, ab) = (a.clone().square(), b.clone().square(), Rational::from(&a * &b) * -2i32);
    let (whole, a, b) = (aa.clone() + &bb + 1u32, a * 2u32, b * 2u32);
    let axes = [
        [bb.clone() - &aa + 1u32, ab.clone(), -a.clone()],
        [ab, aa.clone() - &bb + 1u32, -b.clone()],
        [a, b, 1u32 - aa - bb],
    ];
    let quarter = |turns: usize| {
        [(1, 0, 1), (1, 1, 1), (0, 1, 2)]
            .map(|point| (0..turns).fold(point, |(x, y, w): (i32, i32, i32), _| (-y, x, w)))
    };
    let profiles: Vec<Vec<_>> = match () {
        () if minor.is_zero() => vec![vec![(0, 0, 1)]],
        () if major.is_zero() => [0, 3].map(|turns| quarter(turns).to_vec()).into(),
        () => (0..4).map(|turns| quarter(turns).to_vec()).collect(),
    };
    let tile = |turns: usize, profile: &[(i32, i32, i32)]| {
        let mut components = vec![Vec::new(); 4];
        for ((x, y, around), &(out, up, along)) in
            quarter(turns).into_iter().flat_map(|point| profile.iter().map(move |other| (point, other)))
        {
            let (away, weight) = (minor.clone() * out + major, Rational::from((around * along, 4)));
            let amounts = [away.clone() * x, away * y, minor.clone() * up];
            let step = |point: Vec<_>, (amount, axis): (Rational, &[_; 3])| moved(&point, &(amount / &whole), axis);
            let point = map(amounts.into_iter().zip(&axes).fold(ring.origin.clone(), step));
            components.iter_mut().zip(point).for_each(|(values, value)| values.push(value * &weight));
            components[3].push(weight);
        }
        let lengths = vec![3; if profile.len() > 1 { 2 } else { 1 }];
        Tile::new(ring.label, Vec::new(), Bezier { lengths, components, is_rational: true })
    };
    profiles.iter().flat_map(|profile| (0..4).map(|turns| tile(turns, profile))).collect()
}

//! Torn B-spline surfaces (after Ellens, 1997).
//!
//! Each basis function has one control point for each connected piece of its open support less the tears. Around a
//! point off the tears, every basis function that acts there has a single control point. So the surface is an ordinary
//! spline there, with the smoothness of its knots, whatever the control points are.

mod crease;
mod gap;
mod map;

use verispline_kernel::solver::Partition;
use verispline_kernel::spline::{BSpline, Knots, Nurbs};
use verispline_kernel::{Enclosure, Rational};

use crate::ProblemError;
use crate::construct::{self, Built};
pub(crate) use gap::tears;
use map::{Map, Place, Segment};

const MOST_SEGMENTS: usize = 256;
/// The most trapezoids times the control points that act on each.
const MOST_SLOTS: usize = 200_000;

/// A surface whose position may jump across polylines in its domain.
#[derive(Clone, Debug)]
pub struct Torn {
    /// Clamped and continuous. It gives the knots; its control points are those before any move.
    base: Nurbs<Rational>,
    tears: Vec<Vec<Segment>>,
    map: Map,
    /// For each trapezoid, the control point of each basis function that acts on it, row-major.
    slots: Vec<Vec<usize>>,
    /// Homogeneous, with the weight last if the base has one. All copies of a control point have the same weight.
    points: Vec<Vec<Rational>>,
}

impl Torn {
    /// The surface itself, cut along polylines. These may end inside the domain, abut, cross and close.
    pub fn new(surface: &Nurbs<Rational>, tears: &[Vec<[Rational; 2]>]) -> Result<Torn, ProblemError> {
        if surface.parameters() != 2 || surface.dimension() > 3 || !surface.is_continuous() {
            return Err(ProblemError::new("surface", "expected a continuous surface with at most three coordinates"));
        }
        let mut all = Vec::new();
        for (index, tear) in tears.iter().enumerate() {
            let segments = tear.windows(2).filter(|ends| ends[0] != ends[1]);
            all.push(segments.map(|ends| [ends[0].clone(), ends[1].clone()]).collect::<Vec<Segment>>());
            if all[index].is_empty() || !tear.iter().all(|at| holds(surface, at)) {
                let cause = format!("tear {index} needs two or more distinct points, all in the surface's domain");
                return Err(ProblemError::new("tears", cause));
            }
        }
        let base = surface.clamped();
        let columns: Vec<_> = base.components().iter().chain(base.weight()).collect();
        let point = |[i, j]: [usize; 2], _: &Place| {
            Ok(columns.iter().map(|each| each.coefficients()[i * base.knots()[1].count() + j].clone()).collect())
        };
        Self::filled(&base, all, point)
    }

    /// `point` gives the control point of a basis function that acts around a place off the tears.
    fn filled(
        base: &Nurbs<Rational>,
        tears: Vec<Vec<Segment>>,
        point: impl Fn([usize; 2], &Place) -> Result<Vec<Rational>, ProblemError>,
    ) -> Result<Torn, ProblemError> {
        let (segments, size) = (tears.concat(), base.degrees().iter().map(|degree| degree + 1).product::<usize>());
        let breaks = [0, 1].map(|axis| base.knots()[axis].breakpoints());
        let map = (segments.len() <= MOST_SEGMENTS).then(|| Map::new(&breaks, &segments, MOST_SLOTS / size)).flatten();
        let map = map.ok_or_else(|| {
            let limits = format!("{MOST_SEGMENTS} segments, or {} trapezoids at these degrees", MOST_SLOTS / size);
            ProblemError::new("tears", format!("they are past the limit of {limits}"))
        })?;
        let mut torn = Torn { base: base.clone(), tears, map, slots: Vec::new(), points: Vec::new() };
        let acting: Vec<Vec<[usize; 2]>> = (0..torn.map.trapezoids.len()).map(|each| torn.acting(each)).collect();
        let mut pieces = Partition::new(acting.len() * size);
        for &[a, b] in &torn.map.windows {
            for (own, index) in acting[a].iter().enumerate() {
                if let Ok(theirs) = acting[b].binary_search(index) {
                    pieces.join(a * size + own, b * size + theirs);
                }
            }
        }
        let mut numbers = vec![None; acting.len() * size];
        for (trapezoid, indices) in acting.iter().enumerate() {
            let (mut slots, inside) = (Vec::new(), torn.map.trapezoids[trapezoid].at([(1, 2).into(), (1, 2).into()]));
            for (own, &index) in indices.iter().enumerate() {
                let number = *numbers[pieces.class(trapezoid * size + own)].get_or_insert(torn.points.len());
                if number == torn.points.len() {
                    torn.points.push(point(index, &inside)?);
                }
                slots.push(number);
            }
            torn.slots.push(slots);
        }
        Ok(torn)
    }

    /// How many control points it has. Those beyond the surface's own are what lets the tears open.
    pub fn control_points(&self) -> usize {
        self.points.len()
    }

    /// The number of coordinates.
    pub fn dimension(&self) -> usize {
        self.base.dimension()
    }

    /// Moves the copy of the control point with this index that acts at `at`.
    pub fn shift(&mut self, index: [usize; 2], at: &[Rational; 2], by: &[Rational]) -> Result<(), ProblemError> {
        let (trapezoid, dimension) = (self.locate(at, &Place::default())?, self.dimension());
        let acting = self.acting(trapezoid);
        let own = acting.binary_search(&index).map_err(|_| {
            let cause =
                format!("only the control points {:?} to {:?} act at that place", acting[0], acting[acting.len() - 1]);
            ProblemError::new("index", cause)
        })?;
        if by.len() != dimension {
            return Err(ProblemError::new("by", format!("expected {dimension} coordinates")));
        }
        let point = &mut self.points[self.slots[trapezoid][own]];
        let weight = point.get(dimension).cloned().unwrap_or(1.into());
        point.iter_mut().zip(by).for_each(|(value, step)| *value += weight.clone() * step);
        Ok(())
    }

    /// The point at these parameters. On a tear it is the limit from the side that `toward` points to.
    pub fn evaluate(&self, at: &[Rational; 2], toward: &[Rational; 2]) -> Result<Vec<Rational>, ProblemError> {
        Ok(self.sheet(self.locate(at, toward)?)?.evaluate(at)?)
    }

    /// The curve, with jumps at the tears, along which one parameter is fixed. Along a tear it is the upper side.
    pub fn isocurve(&self, parameter: usize, at: &Rational) -> Built {
        let domain = self.base.domain();
        if domain.get(parameter).is_none_or(|range| !range.contains(at)) {
            return Err(ProblemError::new("at", "expected parameter 0 or 1, and a value in its range"));
        }
        let range = &domain[1 - parameter];
        let place = |end: &Rational| [0, 1].map(|axis| if axis == parameter { at } else { end }.clone());
        let mut stretches = self.trace(&[place(range.lo()), place(range.hi())], &Place::default())?;
        for (share, _) in &mut stretches {
            *share = &(&*share * &Enclosure::point(range.width())) + &Enclosure::point(range.lo());
        }
        construct::assembled(&stretches)
    }

    /// The same torn surface with more knots along a parameter, and then a degree that is higher by `raise`.
    pub fn refined(&self, parameter: usize, knots: &[Rational], raise: usize) -> Result<Torn, ProblemError> {
        let base = construct::refined(&self.base, parameter, knots, raise)?;
        // A control point is the blossom, at its basis function's inner knots, of any piece on which it acts.
        let point = |index: [usize; 2], inside: &Place| {
            let inner = |(knots, first): (&Knots, usize)| knots.values()[first + 1..][..knots.degree()].to_vec();
            let sheet = self.sheet(self.map.locate(inside, &Place::default()))?;
            let sheet = if raise == 0 { sheet } else { sheet.raise_degree(parameter, raise)? };
            Ok(sheet.blossom(0, &base.knots().iter().zip(index).map(inner).collect::<Vec<_>>())?)
        };
        Self::filled(&base, self.tears.clone(), point)
    }

    /// Estimated points on a grid over each of the trapezoids that tile the domain, for drawing.
    pub fn sketch(&self) -> Vec<Vec<Vec<[f64; 3]>>> {
        let steps = (4000 / self.slots.len()).isqrt().clamp(1, 12);
        let grid = |(index, trapezoid): (usize, &map::Trapezoid)| {
            let sheet = self.sheet(index).ok()?;
            let point = |i: usize, j: usize| {
                let point = sheet.evaluate(&trapezoid.at([(i, steps).into(), (j, steps).into()])).ok()?;
                Some([0, 1, 2].map(|k| point.get(k).map_or(0.0, Rational::to_f64)))
            };
            (0..=steps).map(|i| (0..=steps).map(|j| point(i, j)).collect()).collect()
        };
        self.map.trapezoids.iter().enumerate().filter_map(grid).collect()
    }

    fn locate(&self, at: &Place, toward: &Place) -> Result<usize, ProblemError> {
        let outside = || ProblemError::new("at", "it is outside the surface's domain");
        holds(&self.base, at).then(|| self.map.locate(at, toward)).ok_or_else(outside)
    }

    /// Along each parameter, the first basis function that acts on a trapezoid.
    fn firsts(&self, trapezoid: usize) -> [usize; 2] {
        let inside = self.map.trapezoids[trapezoid].at([(1, 2).into(), (1, 2).into()]);
        let first = |knots: &Knots, at| knots.values().partition_point(|knot| knot <= at) - 1 - knots.degree();
        [0, 1].map(|axis| first(&self.base.knots()[axis], &inside[axis]))
    }

    /// The indices of the basis functions that act on a trapezoid, in rising order.
    fn acting(&self, trapezoid: usize) -> Vec<[usize; 2]> {
        let ([i, j], degrees) = (self.firsts(trapezoid), self.base.degrees());
        (i..=i + degrees[0]).flat_map(|i| (j..=j + degrees[1]).map(move |j| [i, j])).collect()
    }

    /// The knots of a trapezoid's cell alone.
    fn local_knots(&self, trapezoid: usize) -> Result<Vec<Knots>, ProblemError> {
        let local = |(knots, first): (&Knots, usize)| {
            Knots::new(knots.degree(), &knots.values()[first..][..2 * knots.degree() + 2])
        };
        Ok(self.base.knots().iter().zip(self.firsts(trapezoid)).map(local).collect::<Result<_, _>>()?)
    }

    /// The one-piece spline that the surface is on a trapezoid.
    fn sheet(&self, trapezoid: usize) -> Built {
        let knots = self.local_knots(trapezoid)?;
        let column = |k: usize| {
            BSpline::new(
                knots.clone(),
                self.slots[trapezoid].iter().map(|&slot| self.points[slot][k].clone()).collect(),
            )
        };
        let weight = self.base.weight().map(|_| column(self.dimension())).transpose()?;
        Ok(Nurbs::from_homogeneous((0..self.dimension()).map(column).collect::<Result<_, _>>()?, weight)?)
    }

    /// The surface on one side of a segment, in pieces over fractions of it.
    fn trace(&self, segment: &Segment, toward: &Place) -> Result<Vec<construct::Stretch>, ProblemError> {
        let mut all = Vec::new();
        for (range, trapezoid) in self.map.along(segment, toward) {
            let ends = [range.lo(), range.hi()];
            let knots = Knots::new(1, [ends[0], ends[0], ends[1], ends[1]])?;
            let line = Nurbs::new(vec![knots], &ends.map(|end| map::between(segment, end).to_vec()), None)?;
            all.extend(construct::stretches(&self.sheet(trapezoid)?, &line)?);
        }
        Ok(all)
    }
}

fn holds(surface: &Nurbs<Rational>, at: &Place) -> bool {
    surface.domain().iter().zip(at).all(|(range, value)| range.contains(value))
}

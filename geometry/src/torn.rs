//! Torn B-spline surfaces (after Ellens, 1997).
//!
//! Each basis function has one control point for each connected piece of its open support less the tears. Around a
//! point off the tears, every basis function that acts there has a single control point. So the surface is an ordinary
//! spline there, with the smoothness of its knots, whatever the control points are.

mod crease;
mod gap;
mod isocurve;
mod location;
mod map;
mod network;
mod path;
mod real;
mod sketch;

use std::sync::Arc;

use verispline_kernel::solver::Partition;
use verispline_kernel::spline::{BSpline, Knots, Nurbs, SplineError};
use verispline_kernel::{Limits, Meter, Rational, Reason, Scalar, Sign};

use crate::ProblemError;
use crate::construct::{self, Built};
pub(crate) use gap::tears;
use map::Map;
use network::Network;
use path::{Path, Place};

const MOST_PIECES: usize = 256;
const MOST_DEGREE: usize = 16;
/// The most tiles times the control points that act on each.
const MOST_SLOTS: usize = 200_000;
/// For the exact decisions of one step, in the units of [`Meter`].
const WORK: u64 = 4_000_000_000;

/// A surface whose position may jump across curves in its domain.
///
/// The tears are exact, and so is every decision about their sides. The control points are of any arithmetic.
///
/// ```
/// use verispline_geometry::{Torn, construct};
/// use verispline_kernel::Rational;
///
/// let [origin, corner, up] = [[0, 0], [1, 1], [0, 1]].map(|each| each.map(Rational::from));
/// let on_circle = [(3, 5), (4, 5)].map(Rational::from);
/// let quarter = construct::arc([&up, &on_circle, &[1.into(), 0.into()]], &())?;
/// let mut torn = Torn::new(&construct::cuboid(&origin, &corner, &())?, &[quarter], &())?;
/// torn.shift([1, 1], &corner, &[25.into(), 0.into()])?;
/// assert_eq!(torn.evaluate(&on_circle, &[0.into(), (-1).into()])?, on_circle);
/// assert_eq!(torn.evaluate(&on_circle, &up)?[0], Rational::from((63, 5)));
/// # Ok::<(), verispline_geometry::ProblemError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Torn<S: Scalar = Rational> {
    /// Clamped and continuous. It gives the knots; its control points are those before any move.
    base: Nurbs<S>,
    context: S::Context,
    tears: Vec<Nurbs<Rational>>,
    /// The tear that each of the map's paths belongs to.
    owners: Vec<usize>,
    map: Arc<Map>,
    /// For each tile, the control point of each basis function that acts on it, row-major.
    slots: Vec<Vec<usize>>,
    /// Homogeneous, with the weight last if the base has one. All copies of a control point have the same weight.
    points: Vec<Vec<S>>,
}

/// The arguments of [`Torn::shift`]: a control point's index, a place where one copy of it acts, and a vector.
type Move<S> = ([usize; 2], [Rational; 2], Vec<S>);

impl<S: Scalar> Torn<S> {
    /// The surface itself, cut along curves in its domain. These may end inside it, abut, touch, cross and close.
    pub fn new(surface: &Nurbs<S>, tears: &[Nurbs<Rational>], context: &S::Context) -> Result<Self, ProblemError> {
        if surface.parameters() != 2 || surface.dimension() > 3 {
            return Err(ProblemError::new("surface", "expected a surface with at most three coordinates"));
        }
        construct::check_operand(surface)?;
        for axis in 0..2 {
            if let Some(at) = construct::first_jump(surface, axis)? {
                let cause = format!("expected a continuous surface, but it may jump where parameter {axis} is {at}");
                return Err(ProblemError::new("surface", cause));
            }
        }
        let base = surface.clamped();
        Self::filled(&base, tears, context, |index, _| Ok(control_point(&base, index)))
    }

    /// `point` gives the control point of a basis function that acts around a place off the tears.
    fn filled(
        base: &Nurbs<S>,
        tears: &[Nurbs<Rational>],
        context: &S::Context,
        mut point: impl FnMut([usize; 2], &Place) -> Result<Vec<S>, ProblemError>,
    ) -> Result<Self, ProblemError> {
        let size = base.degrees().iter().map(|degree| degree + 1).product::<usize>();
        let (map, owners) = mapped(base.knots(), tears, MOST_SLOTS / size)?;
        let (base, context, tears, map) = (base.clone(), context.clone(), tears.to_vec(), Arc::new(map));
        let mut torn = Torn { base, context, tears, owners, map, slots: Vec::new(), points: Vec::new() };
        let acting: Vec<Vec<[usize; 2]>> = (0..torn.map.tiles.len()).map(|each| torn.acting(each)).collect();
        let mut pieces = Partition::new(acting.len() * size);
        for &[a, b] in &torn.map.windows {
            for (own, index) in acting[a].iter().enumerate() {
                if let Ok(theirs) = acting[b].binary_search(index) {
                    pieces.join(a * size + own, b * size + theirs);
                }
            }
        }
        let mut numbers = vec![None; acting.len() * size];
        for (tile, indices) in acting.iter().enumerate() {
            let mut slots = Vec::new();
            for (own, &index) in indices.iter().enumerate() {
                let number = *numbers[pieces.class(tile * size + own)].get_or_insert(torn.points.len());
                if number == torn.points.len() {
                    torn.points.push(point(index, &torn.map.tiles[tile].inside)?);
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

    /// The surface before any move, on clamped knots.
    pub fn surface(&self) -> &Nurbs<S> {
        &self.base
    }

    /// The tears.
    pub fn tears(&self) -> &[Nurbs<Rational>] {
        &self.tears
    }

    /// The index, place and vector of each [`shift`](Torn::shift) that makes this from its surface and its tears.
    pub fn moves(&self) -> Result<Vec<Move<S>>, ProblemError> {
        let (mut all, mut next) = (Vec::new(), 0);
        for (tile, slots) in self.slots.iter().enumerate() {
            // Control points are numbered in the order in which they first occur.
            for (index, &slot) in self.acting(tile).into_iter().zip(slots) {
                if slot == next {
                    next += 1;
                    let first = control_point(&self.base, index);
                    let weight = first.get(self.dimension()).cloned().unwrap_or_else(S::one);
                    let step = |k: usize| (self.points[slot][k].clone() - &first[k]).checked_div(&weight);
                    let by: Option<Vec<S>> = (0..self.dimension()).map(step).collect();
                    let by = by.ok_or(SplineError::UncertainDenominator)?;
                    if by.iter().any(|each| each.sign() != Some(Sign::Zero)) {
                        all.push((index, self.map.tiles[tile].inside.clone(), by));
                    }
                }
            }
        }
        Ok(all)
    }

    /// Moves the copy of the control point with this index that acts at `at`.
    pub fn shift(&mut self, index: [usize; 2], at: &[Rational; 2], by: &[S]) -> Result<(), ProblemError> {
        let (tile, dimension) = (self.locate(at, &Place::default())?, self.dimension());
        let acting = self.acting(tile);
        let own = acting.binary_search(&index).map_err(|_| {
            let cause =
                format!("only the control points {:?} to {:?} act at that place", acting[0], acting[acting.len() - 1]);
            ProblemError::new("index", cause)
        })?;
        if by.len() != dimension {
            return Err(ProblemError::new("by", format!("expected {dimension} coordinates")));
        }
        let point = &mut self.points[self.slots[tile][own]];
        let weight = point.get(dimension).cloned().unwrap_or_else(S::one);
        point.iter_mut().zip(by).for_each(|(value, step)| *value = weight.clone() * step + &*value);
        Ok(())
    }

    /// The point at these parameters. On a tear it is the limit from the side that `toward` points to.
    pub fn evaluate(&self, at: &[Rational; 2], toward: &[Rational; 2]) -> Result<Vec<S>, ProblemError> {
        Ok(self.sheet(self.locate(at, toward)?)?.evaluate(at)?)
    }

    /// The same torn surface with more knots along a parameter, and then a degree that is higher by `raise`.
    pub fn refined(&self, parameter: usize, knots: &[Rational], raise: usize) -> Result<Self, ProblemError> {
        let base = construct::refined(&self.base, parameter, knots, raise)?;
        let (limits, mut last) = (Limits::default(), None::<(Place, Nurbs<S>)>);
        let (meter, size) =
            (Meter::new(&limits, WORK), base.degrees().iter().map(|degree| degree + 1).product::<usize>());
        // A control point is the blossom, at its basis function's inner knots, of any piece on which it acts.
        let point = |index: [usize; 2], inside: &Place| {
            let inner = |(knots, first): (&Knots, usize)| knots.values()[first + 1..][..knots.degree()].to_vec();
            meter.charge(6000 * size as u64).map_err(past_limit)?;
            let sheet = match last.take().filter(|(at, _)| at == inside) {
                Some((_, sheet)) => sheet,
                None => {
                    let sheet = self.sheet(self.map.locate(inside, &Place::default(), &meter).map_err(past_limit)?)?;
                    if raise == 0 { sheet } else { sheet.raise_degree(parameter, raise)? }
                }
            };
            let (_, sheet) = last.insert((inside.clone(), sheet));
            Ok(sheet.blossom(0, &base.knots().iter().zip(index).map(inner).collect::<Vec<_>>())?)
        };
        Self::filled(&base, &self.tears, &self.context, point)
    }

    fn locate(&self, at: &Place, toward: &Place) -> Result<usize, ProblemError> {
        if !self.base.domain().iter().zip(at).all(|(range, value)| range.contains(value)) {
            return Err(ProblemError::new("at", "it is outside the surface's domain"));
        }
        self.map.locate(at, toward, &Meter::new(&Limits::default(), WORK)).map_err(past_limit)
    }

    /// Along each parameter, the first basis function that acts on a tile.
    fn firsts(&self, tile: usize) -> [usize; 2] {
        let first = |knots: &Knots, at| knots.values().partition_point(|knot| knot <= at) - 1 - knots.degree();
        [0, 1].map(|axis| first(&self.base.knots()[axis], &self.map.tiles[tile].inside[axis]))
    }

    /// The indices of the basis functions that act on a tile, in rising order.
    fn acting(&self, tile: usize) -> Vec<[usize; 2]> {
        let ([i, j], degrees) = (self.firsts(tile), self.base.degrees());
        (i..=i + degrees[0]).flat_map(|i| (j..=j + degrees[1]).map(move |j| [i, j])).collect()
    }

    /// The knots of a tile's cell alone.
    fn local_knots(&self, tile: usize) -> Result<Vec<Knots>, ProblemError> {
        let local = |(knots, first): (&Knots, usize)| {
            Knots::new(knots.degree(), &knots.values()[first..][..2 * knots.degree() + 2])
        };
        Ok(self.base.knots().iter().zip(self.firsts(tile)).map(local).collect::<Result<_, _>>()?)
    }

    /// The one-piece spline that the surface is on a tile.
    fn sheet(&self, tile: usize) -> Built<S> {
        let knots = self.local_knots(tile)?;
        let column = |k: usize| {
            let values = self.slots[tile].iter().map(|&slot| self.points[slot][k].clone());
            BSpline::with_context(knots.clone(), values.collect(), self.context.clone())
        };
        let weight = self.base.weight().map(|_| column(self.dimension())).transpose()?;
        Ok(Nurbs::from_homogeneous((0..self.dimension()).map(column).collect::<Result<_, _>>()?, weight)?)
    }
}

/// Homogeneous.
fn control_point<S: Scalar>(surface: &Nurbs<S>, [i, j]: [usize; 2]) -> Vec<S> {
    let columns = surface.components().iter().chain(surface.weight());
    columns.map(|column| column.coefficients()[i * surface.knots()[1].count() + j].clone()).collect()
}

/// The map of a domain with at most so many tiles, and the tear of each of its paths.
fn mapped(knots: &[Knots], tears: &[Nurbs<Rational>], most: usize) -> Result<(Map, Vec<usize>), ProblemError> {
    let refuse = |cause: String| ProblemError::new("tears", cause);
    let too_large = || {
        let limits = format!("{MOST_PIECES} pieces of degree {MOST_DEGREE}, or {most} tiles at the surface's degrees");
        refuse(format!("they are past the limit of {limits}"))
    };
    if tears.iter().map(Nurbs::piece_count).sum::<usize>() > MOST_PIECES {
        return Err(too_large());
    }
    let (mut paths, mut owners) = (Vec::new(), Vec::new());
    for (index, tear) in tears.iter().enumerate() {
        if tear.parameters() != 1 || tear.dimension() != 2 {
            return Err(refuse(format!("tear {index} must be a curve with two coordinates, one for each parameter")));
        } else if tear.degrees()[0] > MOST_DEGREE {
            return Err(too_large());
        }
        paths.extend(Path::all(tear)?);
        if paths.len() == owners.len() {
            return Err(refuse(format!("tear {index} has no length")));
        }
        owners.resize(paths.len(), index);
    }
    let (limits, breaks) = (Limits::default(), [0, 1].map(|axis| knots[axis].breakpoints()));
    let (meter, domain) = (&Meter::new(&limits, WORK), [0, 1].map(|axis| knots[axis].domain()));
    let network = Network::new(paths, &breaks, meter).map_err(past_limit)?;
    for (path, index) in owners.iter().enumerate() {
        if !network.stays_within(path, &domain, meter).map_err(past_limit)? {
            return Err(refuse(format!("tear {index} leaves the surface's domain")));
        }
    }
    Ok((Map::new(network, &breaks, most, meter).map_err(past_limit)?.ok_or_else(too_large)?, owners))
}

fn past_limit(reason: Reason) -> ProblemError {
    ProblemError::new("tears", format!("their sides are past the limit of what can be decided: {reason}"))
}

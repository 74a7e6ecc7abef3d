//! The bisector of points, segments and circular arcs, by exact algebra. It decides curves that touch or share parts.
//!
//! The bisector consists of vertices, edges and faces of the arrangement of the walls and of all conics on which a
//! carrier of one curve is as far as one of the other. Being equally far can change along a conic only where another
//! meets it, or at a circle's centre. So one exact test settles each edge, and each face.

use std::collections::BTreeSet;

use verispline_backends::Algebra;
use verispline_kernel::solver::{ExactEdge, ExactSet, Oracle, Piece};
use verispline_kernel::{Algebraic, Enclosure, Meter, Polynomial, Rational, Reason};

use super::arc::Frame;
use super::carrier::{Carrier, Features, Probe};
use super::curve::{Curve, Vector};
use super::feet::Pair;
use super::network::{Link, Network, Node};
use crate::Settings;
use crate::range::Range;

/// The highest sum of the conics' degrees.
const MAX_DEGREE: u32 = 28;
/// The depth of the quadtree that rules out pairs of carriers.
const LEVELS: usize = 7;
/// The work allowed when the caller sets none.
const WORK: u64 = 60_000_000_000;

type Place = Vec<Algebraic>;

pub(super) struct Arrangement<'a> {
    features: [Features; 2],
    centers: Vec<Vector>,
    /// The joints without a piece.
    points: Vec<&'a Vector>,
    region: &'a [Enclosure],
    /// A box beyond the region, in which the walls are curves like the others.
    outer: Vec<Enclosure>,
    factors: Vec<Polynomial>,
    meter: Meter<'a>,
}

fn line(axis: usize, level: &Rational) -> Polynomial {
    &Polynomial::variable(2, axis) - &Polynomial::constant(2, level)
}

fn is_at(place: &[Algebraic], point: &Vector) -> bool {
    place.iter().zip(point).all(|(x, own)| x.compare(own).is_eq())
}

/// A short fraction between two numbers, if their intervals are apart.
fn parting(a: &Algebraic, b: &Algebraic) -> Option<Rational> {
    let (a, b) = (a.interval(), b.interval());
    let gap = Enclosure::new(a.hi().min(b.hi()), a.lo().max(b.lo()));
    let quarter = gap.width() / 4u32;
    (!a.meets(b)).then(|| Enclosure::new(quarter.clone() + gap.lo(), gap.hi() - quarter).simplest())
}

/// Narrows the numbers until `attempt` has an answer.
fn refining<T>(numbers: &mut [Algebraic], attempt: impl Fn(&[Algebraic]) -> Option<T>) -> Result<T, Reason> {
    for bits in (0..10).map(|round| 16u32 << round) {
        if let Some(answer) = attempt(numbers) {
            return Ok(answer);
        }
        numbers.iter_mut().for_each(|number| number.refine(&(Rational::from(1) >> bits)));
    }
    Err(Reason::Precision)
}

/// The pairs of carriers that may both be nearest at a point of the bisector.
fn rivals<'f>(
    curves: &[Curve; 2],
    features: &'f [Features; 2],
    region: &[Enclosure],
    settings: &Settings,
) -> Result<Vec<[&'f Carrier; 2]>, Reason> {
    let frame = Frame::new(curves);
    let whole = frame.rect(region);
    let (mut open, mut pairs) = (vec![(whole, Pair::all(curves, &frame), 0)], Vec::new());
    while let Some((rect, feet, level)) = open.pop() {
        settings.limits.check()?;
        let feet = feet.narrowed(rect);
        let [a, b] = [0, 1].map(|k| features[k].carriers(&curves[k], &feet.0[k]));
        let mut unknown = a.iter().flat_map(|&a| b.iter().map(move |&b| [a, b]));
        if unknown.clone().all(|pair| pairs.contains(&pair)) || feet.excludes(rect) {
            continue;
        } else if level < LEVELS {
            let halves = rect.map(|side| [Range { hi: side.middle(), ..side }, Range { lo: side.middle(), ..side }]);
            open.extend(halves[0].iter().flat_map(|&x| halves[1].map(|y| ([x, y], feet.clone(), level + 1))));
            continue;
        }
        unknown.try_for_each(|pair| {
            pairs.extend((!pairs.contains(&pair)).then_some(pair));
            if pairs.len() > MAX_DEGREE as usize { Err(Reason::Work) } else { Ok(()) }
        })?;
    }
    Ok(pairs)
}

impl<'a> Arrangement<'a> {
    pub(super) fn new(
        curves: &'a [Curve; 2],
        features: [Features; 2],
        region: &'a [Enclosure],
        settings: &'a Settings,
    ) -> Result<Self, Reason> {
        let pairs = rivals(curves, &features, region, settings)?;
        let mut factors: Vec<Polynomial> = pairs.iter().map(|[a, b]| a.tie(b)).filter(|tie| !tie.is_zero()).collect();
        if factors.iter().map(Polynomial::total_degree).sum::<u32>() > MAX_DEGREE {
            return Err(Reason::Work);
        }
        factors.extend((0..2).flat_map(|axis| [region[axis].lo(), region[axis].hi()].map(|end| line(axis, end))));

        let centers = pairs.iter().flatten().filter_map(|carrier| carrier.center.clone()).collect();
        let points = curves.iter().flat_map(Curve::lone_points).collect();
        let outer = region.iter().map(|side| side + &Enclosure::new(side.width() / -64, side.width() / 64)).collect();
        let meter = Meter::new(&settings.limits, settings.limits.work.unwrap_or(WORK));
        Ok(Arrangement { features, centers, points, region, outer, factors, meter })
    }

    fn product(&self, map: impl Fn(&Polynomial) -> Polynomial) -> Polynomial {
        self.factors.iter().fold(Polynomial::constant(2, 1), |product, factor| &product * &map(factor))
    }

    /// False for a line that is part of the arrangement.
    fn can_cut(&self, (axis, level): &(usize, Rational)) -> bool {
        self.factors.iter().all(|factor| !factor.pinned(*axis, level).is_zero())
    }

    fn zeros(&self, equations: Vec<Polynomial>, pins: &[Place]) -> Result<ExactSet, Reason> {
        let piece = Piece { equations, inequalities: Vec::new() };
        Ok(Algebra::default().decide(&piece, std::slice::from_ref(&self.outer), pins, &self.meter)?.swap_remove(0))
    }

    fn holds(&self, point: &[Algebraic]) -> Result<bool, Reason> {
        let is_inside =
            point.iter().zip(self.region).all(|(x, side)| x.compare(side.lo()).is_ge() && x.compare(side.hi()).is_le());
        Ok(is_inside && Probe { point, meter: &self.meter }.is_tied(&self.features)?)
    }

    /// Lines across an axis that cross every edge: between its ends, or for a lone ellipse through a focus.
    fn slices(&self, set: &ExactSet) -> Result<BTreeSet<(usize, Rational)>, Reason> {
        let mut slices: BTreeSet<_> = self.centers.iter().map(|center| (0, center[0].clone())).collect();
        slices.retain(|slice| self.can_cut(slice));
        for edge in set.edges.iter().filter(|edge| edge.ends[0] != edge.ends[1]) {
            let [from, to] = edge.ends.map(|end| &set.vertices[end].point);
            let parts = |(axis, level): &(usize, Rational)| {
                from[*axis].compare(level) as i8 * to[*axis].compare(level) as i8 == -1
            };
            if !slices.iter().any(parts) {
                let slice = |ends: &[Algebraic]| {
                    (0..2).filter_map(|k| Some((k, parting(&ends[k], &ends[2 + k])?))).find(|slice| self.can_cut(slice))
                };
                slices.insert(refining(&mut [&from[..], to].concat(), slice)?);
            }
        }
        Ok(slices)
    }

    /// The points of the arrangement on a slice, and the pairs of them between which the slice is on the bisector.
    fn cut(&self, (axis, level): &(usize, Rational)) -> Result<(Vec<Place>, Vec<[Place; 2]>), Reason> {
        let set = self.zeros(vec![self.product(|factor| factor.pinned(*axis, level)), line(*axis, level)], &[])?;
        let mut stops: Vec<Algebraic> = set.vertices.iter().map(|vertex| vertex.point[1 - axis].clone()).collect();
        let are_apart =
            |all: &[Algebraic]| (0..all.len()).all(|i| (0..i).all(|j| !all[i].interval().meets(all[j].interval())));
        refining(&mut stops, |all| are_apart(all).then_some(()))?;
        stops.sort_by(|a, b| a.interval().cmp(b.interval()));
        let place = |stop: &Algebraic| {
            Vec::from_iter((0..2).map(|k| if k == *axis { level.clone().into() } else { stop.clone() }))
        };
        let mut spans = Vec::new();
        for pair in stops.windows(2) {
            if self.holds(&place(&parting(&pair[0], &pair[1]).ok_or(Reason::Precision)?.into()))? {
                spans.push([place(&pair[0]), place(&pair[1])]);
            }
        }
        Ok((stops.iter().map(place).collect(), spans))
    }

    pub(super) fn network(&self, tolerance: &Rational) -> Result<Network, Reason> {
        let mut pins: Vec<Place> =
            self.centers.iter().map(|center| center.clone().map(Algebraic::from).into()).collect();
        let (mut spans, product) = (Vec::new(), self.product(Polynomial::clone));
        for slice in &self.slices(&self.zeros(vec![product.clone()], &pins)?)? {
            let (stops, tied) = self.cut(slice)?;
            pins.extend(stops);
            spans.extend(tied);
        }
        let set = self.zeros(vec![product], &pins)?;
        let edges = self.tied_edges(&set)?;
        let (mut network, mut numbers) = (Network::default(), vec![usize::MAX; set.vertices.len()]);
        for (index, vertex) in set.vertices.iter().enumerate() {
            // A point of the bisector is isolated only where a wall cuts off the rest, or where the arms of one curve
            // surround a lone point of the other.
            let is_on_wall = vertex
                .point
                .iter()
                .zip(self.region)
                .any(|(x, side)| x.compare(side.lo()).is_eq() || x.compare(side.hi()).is_eq());
            let may_be_alone = is_on_wall || self.points.iter().any(|point| is_at(&vertex.point, point));
            if edges.iter().any(|edge| edge.ends.contains(&index)) || (may_be_alone && self.holds(&vertex.point)?) {
                let mut point = vertex.point.clone();
                point.iter_mut().for_each(|x| x.refine(&tolerance.clone().min((1, 1u64 << 40).into())));
                let bounds: Vec<Enclosure> = point.iter().map(|x| x.interval().clone()).collect();
                numbers[index] = network.nodes.len();
                network
                    .nodes
                    .push(Node { estimate: bounds.iter().map(|side| side.midpoint().to_f64()).collect(), bounds });
            }
        }
        for edge in edges {
            let inner = edge.path[1..edge.path.len() - 1].to_vec();
            network.links.push(Link {
                ends: edge.ends.map(|end| numbers[end]),
                enclosure: edge.enclosure.clone(),
                inner,
            });
        }
        for [from, to] in &spans {
            network.sheets.push([self.find(&set, &numbers, from)?, self.find(&set, &numbers, to)?]);
        }
        Ok(network)
    }

    /// An edge is tested at an end where nothing happens: one with two edges that is no centre.
    fn tied_edges<'s>(&self, set: &'s ExactSet) -> Result<Vec<&'s ExactEdge>, Reason> {
        let mut degrees = vec![0; set.vertices.len()];
        set.edges.iter().flat_map(|edge| edge.ends).for_each(|end| degrees[end] += 1);
        let is_plain = |&end: &usize| {
            degrees[end] == 2 && !self.centers.iter().any(|center| is_at(&set.vertices[end].point, center))
        };
        let (mut verdicts, mut edges) = (vec![None; degrees.len()], Vec::new());
        for edge in &set.edges {
            let end = edge.ends.into_iter().find(is_plain).ok_or(Reason::Degenerate)?;
            let holds = verdicts[end].map_or_else(|| self.holds(&set.vertices[end].point), Ok)?;
            verdicts[end] = Some(holds);
            edges.extend(holds.then_some(edge));
        }
        Ok(edges)
    }

    /// The node at a point.
    fn find(&self, set: &ExactSet, numbers: &[usize], place: &Place) -> Result<usize, Reason> {
        for (vertex, &number) in set.vertices.iter().zip(numbers).filter(|(_, number)| **number != usize::MAX) {
            let equal = |k: usize| Algebra::default().equal(&vertex.point[k], &place[k], &self.meter);
            if equal(0)? && equal(1)? {
                return Ok(number);
            }
        }
        Err(Reason::Degenerate)
    }
}

//! Inflections and extrema of curvature: where a polynomial changes sign along a curve, in a tile or across a joint.

use std::collections::BTreeMap;

use verispline_kernel::{Enclosure, Polynomial, Rational, Side};

use super::forms;
use super::reading;
use crate::complex::Complex;
use crate::polynomials::{Vector, cross, dot, slope};
use crate::roots::{deflated, is_nowhere_zero, solved};
use crate::solve::conclude;
use crate::{Answer, Point, ProblemError, Settings, Shape, Undecided};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Inflection,
    Extremum,
}

/// One tile `X/w`, with `D = X′w − Xw′` and `E = X″w − Xw″`. Its curvature is `w²·|D × E| / |D|³`.
struct Bend {
    tile: usize,
    /// `D`, without its zeros at the ends.
    tangent: Vector,
    /// The numerator and denominator of the curvature vector.
    curvature: (Vector, Polynomial),
    /// Inside the tile it has the sign of the curvature, or of its derivative. Unless it is zero, it is not at the ends.
    indicator: Polynomial,
}

impl Bend {
    fn new(complex: &Complex, tile: usize, kind: Kind, is_plane: bool) -> Result<Bend, ProblemError> {
        let map = complex.polynomials(tile);
        let (first, second, scale) = (slope(map, &[0]), slope(map, &[0, 0]), map[3].power(2));
        let (square, turn) = (dot(&first, &first), cross(&first, &second).map(|each| &each * &scale));
        let tangent = deflated(first.clone(), 0);
        if !is_nowhere_zero(&dot(&tangent, &tangent)) {
            let [from, to] = complex.range(tile, 0);
            let place = format!("from {from} to {to} of part {}", complex.part(tile).index);
            return Err(ProblemError::new(
                "shape",
                format!("its derivative vanishes in the span {place}; cut it there"),
            ));
        }
        let rate = |of: &Polynomial, power: Rational| {
            &(&of.derivative(0) * &square) - &(of * &square.derivative(0)).scaled(&power)
        };
        let indicator = match kind {
            Kind::Inflection => turn[2].clone(),
            Kind::Extremum if is_plane => rate(&turn[2], (3, 2).into()),
            Kind::Extremum => rate(&dot(&turn, &turn), 3.into()),
        };
        let ([indicator], [x, y, z]) = (deflated([indicator], 0), cross(&turn, &first));
        let [x, y, z, below] = deflated([x, y, z, square.power(2)], 0);
        Ok(Bend { tile, tangent, curvature: ([x, y, z], below), indicator })
    }

    fn sign(&self, at: Rational) -> i32 {
        self.indicator.evaluate(&[at]).cmp0() as i32
    }

    /// At an end: the direction into the tile with a largest coordinate of 1, and the curvature vector if it is finite.
    fn end(&self, side: Side) -> ([Rational; 3], Option<[Rational; 3]>) {
        let at = [Rational::from(side as i32)];
        let (tangent, below) = (self.tangent.each_ref().map(|each| each.evaluate(&at)), self.curvature.1.evaluate(&at));
        let size = tangent.iter().map(|each| each.clone().abs()).fold(Rational::new(), Ord::max) * inward(side);
        let curvature = (!below.is_zero()).then(|| self.curvature.0.each_ref().map(|each| each.evaluate(&at) / &below));
        (tangent.map(|each| each / &size), curvature)
    }
}

fn inward(side: Side) -> i32 {
    1 - 2 * side as i32
}

pub(super) fn find(shape: &Shape, kind: Kind, settings: &Settings) -> Result<Answer, ProblemError> {
    let splines = forms(shape)?;
    let complex = reading::complex(&splines, 1)?;
    let heights = splines.iter().map(|spline| spline.points()).collect::<Result<Vec<_>, _>>()?.concat();
    let height = |point: &Vec<Rational>| point.get(2).cloned().unwrap_or_default();
    let is_plane = heights.iter().all(|point| height(point) == height(&heights[0]));
    if kind == Kind::Inflection && !is_plane {
        return Err(ProblemError::new("shape", "expected a curve in the plane, or one whose z is constant"));
    }
    let mut bends = Vec::new();
    for tile in complex.live_tiles() {
        if let Err(reason) = settings.limits.check() {
            return Ok(conclude(Answer::default(), Some(reason), settings));
        }
        bends.push(Bend::new(&complex, tile, kind, is_plane)?);
    }
    // `after` is the indicator's sign beyond the point.
    let point = |tile: usize, at: Enclosure, after: i32| {
        let extremum = if after < 0 { "maximum" } else { "minimum" };
        let name = if kind == Kind::Inflection { "inflection" } else { extremum };
        Point { kind: Some(name), ..reading::point(&complex, tile, &[at]) }
    };
    let mut joints: BTreeMap<_, Vec<(&Bend, Side)>> = BTreeMap::new();
    for (bend, side) in bends.iter().flat_map(|bend| [(bend, Side::Lower), (bend, Side::Upper)]) {
        let glued = complex.glue(bend.tile, &[Some(side)]);
        joints.entry((glued.tile, glued.walls[0].map(inward))).or_default().push((bend, side));
    }
    let at_joint = |ends: &Vec<(&Bend, Side)>| {
        let [(a, own), (b, theirs)] = ends[..] else { return None };
        let ((into_a, bend_a), (into_b, bend_b)) = (a.end(own), b.end(theirs));
        // Reversing a curve flips the indicator, unless that is the derivative of a signed curvature.
        let flip = if own == theirs && !(kind == Kind::Extremum && is_plane) { -1 } else { 1 };
        let sign = a.sign((own as i32).into());
        let is_smooth =
            into_a == into_b.map(|each| -each) && (kind == Kind::Inflection || (bend_a.is_some() && bend_a == bend_b));
        let changes = sign * flip * b.sign((theirs as i32).into()) < 0;
        (is_smooth && changes).then(|| point(a.tile, Enclosure::point(own as i32), sign * inward(own)))
    };
    reading::narrowed(settings, |settings| {
        let mut answer = Answer { points: joints.values().filter_map(at_joint).collect(), ..Answer::default() };
        for bend in bends.iter().filter(|bend| !bend.indicator.is_zero()) {
            let solution = solved(&[&bend.indicator], settings);
            answer.cells += solution.cells;
            if let Some(first) = solution.undecided.first() {
                let bounds = reading::enclose(&complex, bend.tile, &[Enclosure::new(0, 1)]);
                answer.undecided.push(Undecided { bounds, reason: first.reason });
                continue;
            }
            let mut roots: Vec<&Enclosure> = solution.vertices.iter().map(|vertex| &vertex.bounds[0]).collect();
            roots.sort_by(|a, b| a.lo().cmp(b.lo()));
            let between = roots.windows(2).map(|pair| Rational::from(pair[0].hi() + pair[1].lo()) / 2u8);
            let signs: Vec<i32> =
                [0.into()].into_iter().chain(between).chain([1.into()]).map(|t| bend.sign(t)).collect();
            let changes = roots.into_iter().zip(signs.windows(2)).filter(|(_, signs)| signs[0] != signs[1]);
            answer.points.extend(changes.map(|(root, signs)| point(bend.tile, root.clone(), signs[1])));
        }
        answer
            .points
            .sort_by_cached_key(|point| point.on[0].as_ref().map(|on| (on.part, on.parameters[0].lo().clone())));
        if answer.undecided.is_empty() {
            let (topology, count) = (&mut answer.summary.topology, answer.points.len());
            (topology.dimension, topology.points) = (Some(if count == 0 { -1 } else { 0 }), Some(count));
            topology.components = Some(count);
        }
        Ok(answer)
    })
}

//! The tears, cut wherever they turn or meet a knot line, each other or themselves.

use std::cmp::Ordering;

use verispline_kernel::spline::Bernstein;
use verispline_kernel::{Algebraic, Enclosure, Meter, Rational, Reason};

use super::path::Path;
use super::real::{Outcome, Real, classes, roots};

/// How often a path is halved to tell it from a point that is not on it.
const MOST_HALVINGS: u32 = 4096;

/// A notable point of a path.
#[derive(Clone, Debug)]
pub(super) struct Mark {
    pub(super) t: Real,
    pub(super) point: [Real; 2],
    /// At an end, and where the first coordinate stands still; on an upright path, the second.
    is_turn: bool,
}

/// A part of a path along which the first coordinate strictly rises or falls.
#[derive(Clone, Debug)]
pub(super) struct Strand {
    pub(super) path: usize,
    /// Its first and last mark.
    pub(super) marks: [usize; 2],
    is_rising: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Network {
    pub(super) paths: Vec<Path>,
    /// Those of each path, in order.
    pub(super) marks: Vec<Vec<Mark>>,
    pub(super) strands: Vec<Strand>,
}

impl Network {
    pub(super) fn new(paths: Vec<Path>, breaks: &[Vec<Rational>; 2], meter: &Meter) -> Outcome<Network> {
        let mut marks = vec![Vec::new(); paths.len()];
        for (index, path) in paths.iter().enumerate() {
            let mark = |t: &Algebraic, is_turn: bool| {
                Ok::<_, Reason>(Mark { t: Real::parameter(t, meter)?, point: path.point(t, meter)?, is_turn })
            };
            let turns = roots(path.velocity(usize::from(path.is_upright())), meter)?;
            for t in [0, 1].map(|end| Rational::from(end).into()).iter().chain(&turns) {
                marks[index].push(mark(t, true)?);
            }
            for (axis, breaks) in breaks.iter().enumerate() {
                for knot in breaks.iter().filter(|knot| path.hull[axis].contains(knot)) {
                    for t in path.reaching(axis, knot, meter)? {
                        let mut on_line = mark(&t, false)?;
                        on_line.point[axis] = knot.clone().into();
                        marks[index].push(on_line);
                    }
                }
            }
            // Without a turn, a path passes no point twice.
            let first = index + usize::from(turns.is_empty());
            for (other, theirs) in paths.iter().enumerate().skip(first) {
                for both in if other == index { path.loops(meter)? } else { path.crossings(theirs, meter)? } {
                    let mut own = mark(&both[0], false)?;
                    own.point.iter_mut().zip(&theirs.point(&both[1], meter)?).for_each(|(own, same)| own.learn(same));
                    marks[other].push(Mark { t: Real::parameter(&both[1], meter)?, ..own.clone() });
                    marks[index].push(own);
                }
            }
        }
        let marks: Vec<Vec<Mark>> = marks.iter().map(|marks| merged(marks, meter)).collect::<Outcome<_>>()?;
        let mut strands = Vec::new();
        for (path, marks) in marks.iter().enumerate().filter(|(path, _)| !paths[*path].is_upright()) {
            let turns: Vec<usize> = (0..marks.len()).filter(|&mark| marks[mark].is_turn).collect();
            for ends in turns.windows(2) {
                let is_rising = marks[ends[0]].point[0].compare(&marks[ends[1]].point[0], meter)?.is_lt();
                strands.push(Strand { path, marks: [ends[0], ends[1]], is_rising });
            }
        }
        Ok(Network { paths, marks, strands })
    }

    /// Whether a path stays within the outer knot lines. It meets them only at marks.
    pub(super) fn stays_within(&self, path: usize, domain: &[Enclosure], meter: &Meter) -> Outcome<bool> {
        for ends in self.marks[path].windows(2) {
            let at = self.paths[path].at(&ends[0].t.between(&ends[1].t, meter)?);
            if !domain.iter().zip(&at).all(|(range, value)| range.contains(value)) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether a parameter lies before a strand, on it or after it.
    fn place(&self, strand: &Strand, t: &Real, meter: &Meter) -> Outcome<Ordering> {
        let [first, last] = strand.marks.map(|mark| &self.marks[strand.path][mark].t);
        Ok(if t.compare(first, meter)?.is_lt() { Ordering::Less } else { t.compare(last, meter)?.max(Ordering::Equal) })
    }

    /// The second coordinate of a strand, at a first that it reaches.
    pub(super) fn height(&self, strand: usize, u: &Rational, meter: &Meter) -> Outcome<Real> {
        let (strand, path) = (&self.strands[strand], &self.paths[self.strands[strand].path]);
        let all = path.reaching(0, u, meter)?;
        for t in &all {
            if all.len() == 1 || self.place(strand, &Real::parameter(t, meter)?, meter)?.is_eq() {
                return path.coordinate(1, t, meter);
            }
        }
        Err(Reason::Degenerate)
    }

    /// Whether a strand passes below or above a point that is not on it, and whose first coordinate is inside its range.
    ///
    /// The half of the path that holds that coordinate is kept, until the hull of its control points misses the point.
    pub(super) fn passes(&self, strand: usize, [u, v]: [&Real; 2], meter: &Meter) -> Outcome<Ordering> {
        let strand = &self.strands[strand];
        let (mut net, mut range) = (self.paths[strand.path].net.clone(), Enclosure::new(0, 1));
        let ratio = |net: &[Bernstein<Rational>; 3], axis: usize, k: usize| {
            Rational::from(&net[axis].coefficients()[k] / &net[2].coefficients()[k])
        };
        let (count, mut target) = (net[0].coefficients().len(), v.bounds().clone());
        for depth in 0..MOST_HALVINGS {
            meter.charge((count * count) as u64 * (1500 + 10 * u64::from(depth)))?;
            let hull = (1..count)
                .fold(Enclosure::point(ratio(&net, 1, 0)), |hull, k| hull.hull(&Enclosure::point(ratio(&net, 1, k))));
            if !hull.is_point() && target.width() > hull.width() {
                target = v.enclosure(&hull.width(), meter)?;
            }
            if hull.is_point() {
                return Real::from(hull.lo().clone()).compare(v, meter);
            } else if !hull.meets(&target) {
                return Ok(hull.lo().cmp(target.lo()));
            }
            let [[a, b], [c, d], [e, f]] = net.map(|each| each.split(0, &(1, 2).into()).expect("it has a variable"));
            let ([lower, upper], middle) = ([[a, c, e], [b, d, f]], range.midpoint());
            let is_early = match self.place(strand, &middle.clone().into(), meter)? {
                Ordering::Equal => Real::from(ratio(&upper, 0, 0)).compare(u, meter)?.is_lt() == strand.is_rising,
                side => side.is_lt(),
            };
            (net, range) = if is_early {
                (upper, Enclosure::new(middle, range.hi()))
            } else {
                (lower, Enclosure::new(range.lo(), middle))
            };
        }
        Err(Reason::Degenerate)
    }
}

/// In order, with one for each parameter.
fn merged(marks: &[Mark], meter: &Meter) -> Outcome<Vec<Mark>> {
    let one = |class: Vec<usize>| {
        class[1..].iter().map(|&index| &marks[index]).fold(marks[class[0]].clone(), |mut mark, same| {
            mark.t.learn(&same.t);
            mark.point.iter_mut().zip(&same.point).for_each(|(own, same)| own.learn(same));
            Mark { is_turn: mark.is_turn || same.is_turn, ..mark }
        })
    };
    Ok(classes(marks, |a, b| a.t.compare(&b.t, meter))?.into_iter().map(one).collect())
}

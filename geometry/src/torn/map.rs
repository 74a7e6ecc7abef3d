//! A domain cut into trapezoids by its knot lines, its tears, and vertical lines wherever two of these meet.

use std::ops::Range;

use verispline_kernel::{Enclosure, Rational};

/// A point or a direction in the domain.
pub(super) type Place = [Rational; 2];
/// A straight part of a tear, which has a length.
pub(super) type Segment = [Place; 2];

/// The line `v = height + slope·u`.
#[derive(Clone, Debug, PartialEq)]
struct Line {
    height: Rational,
    slope: Rational,
}

impl Line {
    /// `None` for a vertical segment.
    fn of([a, b]: &Segment) -> Option<Line> {
        let slope = (a[0] != b[0]).then(|| Rational::from(&b[1] - &a[1]) / Rational::from(&b[0] - &a[0]))?;
        Some(Line { height: &a[1] - Rational::from(&slope * &a[0]), slope })
    }

    fn at(&self, u: &Rational) -> Rational {
        Rational::from(&self.slope * u) + &self.height
    }

    fn crossing(&self, other: &Line) -> Option<Rational> {
        let slope = Rational::from(&self.slope - &other.slope);
        (!slope.is_zero()).then(|| Rational::from(&other.height - &self.height) / slope)
    }
}

/// An open trapezoid within one knot cell, which no tear enters.
#[derive(Clone, Debug)]
pub(super) struct Trapezoid {
    across: Enclosure,
    /// Below and above.
    lines: [Line; 2],
    /// Its knot span along each parameter.
    pub(super) cell: [usize; 2],
}

impl Trapezoid {
    /// The point at these fractions of its width and height.
    pub(super) fn at(&self, [s, t]: Place) -> Place {
        let u = self.across.width() * s + self.across.lo();
        let side = self.side(&u);
        [u, side.width() * t + side.lo()]
    }

    fn side(&self, u: &Rational) -> Enclosure {
        Enclosure::new(self.lines[0].at(u), self.lines[1].at(u))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Map {
    /// Slab by slab, and upward in each.
    pub(super) trapezoids: Vec<Trapezoid>,
    slabs: Vec<Range<usize>>,
    /// The pairs that share a stretch of border which is not torn.
    pub(super) windows: Vec<[usize; 2]>,
}

impl Map {
    /// The tears lie in the domain. `None` when there are more than `most` trapezoids.
    pub(super) fn new(breaks: &[Vec<Rational>; 2], tears: &[Segment], most: usize) -> Option<Map> {
        let range = |[a, b]: &Segment, axis: usize| Enclosure::new(&a[axis], &b[axis]);
        let whole = Enclosure::new(&breaks[0][0], breaks[0].last()?);
        let knot_line = |v: &Rational| (Line { height: v.clone(), slope: Rational::new() }, whole.clone(), false);
        let mut edges: Vec<_> = tears.iter().filter_map(|tear| Some((Line::of(tear)?, range(tear, 0), true))).collect();
        let slanted = edges.len();
        edges.extend(breaks[1].iter().map(knot_line));
        let mut cuts: Vec<Rational> = tears.iter().flatten().map(|end| &end[0]).chain(&breaks[0]).cloned().collect();
        for (index, (line, own, _)) in edges[..slanted].iter().enumerate() {
            let crossing = |(other, theirs, _): &(Line, Enclosure, bool)| {
                line.crossing(other).filter(|u| own.contains(u) && theirs.contains(u))
            };
            cuts.extend(edges[index + 1..].iter().filter_map(crossing));
        }
        cuts.sort();
        cuts.dedup();
        let mut map = Map { trapezoids: Vec::new(), slabs: Vec::new(), windows: Vec::new() };
        for across in cuts.windows(2).map(|ends| Enclosure::new(&ends[0], &ends[1])) {
            let (middle, first) = (across.midpoint(), map.trapezoids.len());
            let mut stack: Vec<_> = edges.iter().filter(|edge| edge.1.contains(&middle)).collect();
            // The sort is stable, so of equal lines a tear is the one that stays.
            stack.sort_by_cached_key(|edge| edge.0.at(&middle));
            stack.dedup_by(|a, b| a.0 == b.0);
            for (index, pair) in (first..).zip(stack.windows(2)) {
                let span = |axis: usize, at: &Rational| breaks[axis].partition_point(|knot| knot <= at) - 1;
                let cell = [span(0, &middle), span(1, &pair[0].0.at(&middle))];
                let lines = [pair[0].0.clone(), pair[1].0.clone()];
                map.trapezoids.push(Trapezoid { across: across.clone(), lines, cell });
                map.windows.extend((index > first && !pair[0].2).then(|| [index - 1, index]));
            }
            let (own, u) = (first..map.trapezoids.len(), across.lo());
            let walls = tears.iter().filter(|[a, b]| a[0] == *u && b[0] == *u).map(|tear| range(tear, 1));
            let mut walls: Vec<Enclosure> = walls.collect();
            walls.sort_by(|a, b| a.lo().cmp(b.lo()));
            let sides = |slab: Range<usize>| slab.map(|k| (k, map.trapezoids[k].side(u))).collect::<Vec<_>>();
            let (before, after) = (sides(map.slabs.last().cloned().unwrap_or_default()), sides(own.clone()));
            for (left, side) in &before {
                let start = after.partition_point(|(_, other)| other.hi() <= side.lo());
                for (right, other) in after[start..].iter().take_while(|(_, other)| other.lo() < side.hi()) {
                    let (lo, hi) = (side.lo().max(other.lo()), side.hi().min(other.hi()));
                    let torn_to = walls.iter().fold(lo, |to, wall| if wall.contains(to) { wall.hi() } else { to });
                    map.windows.extend((torn_to < hi).then_some([*left, *right]));
                }
            }
            map.slabs.push(own);
            if map.trapezoids.len() > most {
                return None;
            }
        }
        Some(map)
    }

    /// The trapezoid that is entered from a point of the domain in a direction. Ties go to higher parameters.
    pub(super) fn locate(&self, [u, v]: &Place, [du, dv]: &Place) -> usize {
        let has_begun = |slab: &Range<usize>| (self.trapezoids[slab.start].across.lo(), Rational::ZERO) <= (u, du);
        let slab = &self.slabs[self.slabs.partition_point(has_begun).saturating_sub(1)];
        let is_above = |each: &Trapezoid| (&each.lines[0].at(u), &Rational::from(&each.lines[0].slope * du)) <= (v, dv);
        slab.start + self.trapezoids[slab.clone()].partition_point(is_above).saturating_sub(1)
    }

    /// The parts of a segment of the domain, as fractions of it, each with the trapezoid on the side of `toward`.
    pub(super) fn along(&self, segment: &Segment, toward: &Place) -> Vec<(Enclosure, usize)> {
        let [a, b] = segment;
        let mut cuts = vec![Rational::new(), 1.into()];
        let mut cut = |from: Rational, to: Rational, slab: &Enclosure| {
            let share = (from != to).then(|| &from / (from.clone() - to));
            cuts.extend(share.filter(|t| *t > 0 && *t < 1 && slab.contains(&between(segment, t)[0])));
        };
        for Trapezoid { across, lines: [line, _], .. } in &self.trapezoids {
            cut((&a[0] - across.lo()).into(), (&b[0] - across.lo()).into(), across);
            cut(line.at(&a[0]) - &a[1], line.at(&b[0]) - &b[1], across);
        }
        cuts.sort();
        cuts.dedup();
        let part = |ends: &[Rational]| {
            let range = Enclosure::new(&ends[0], &ends[1]);
            let trapezoid = self.locate(&between(segment, &range.midpoint()), toward);
            (range, trapezoid)
        };
        cuts.windows(2).map(part).collect()
    }
}

pub(super) fn between([a, b]: &Segment, share: &Rational) -> Place {
    [0, 1].map(|k| Rational::from(&b[k] - &a[k]) * share + &a[k])
}

/// The directions to its left and to its right.
pub(super) fn sides([a, b]: &Segment) -> [Place; 2] {
    [[a, b], [b, a]].map(|[a, b]| [(&a[1] - &b[1]).into(), (&b[0] - &a[0]).into()])
}

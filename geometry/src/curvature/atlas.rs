//! All panels of a surface, with their regions joined wherever they share a stretch of wall.

use std::collections::BTreeMap;

use verispline_kernel::solver::Partition;
use verispline_kernel::{Enclosure, Polynomial, Rational, Reason, Side};

use super::panel::{Panel, Survey};
use super::{Bend, Doubt, Region, in_space};
use crate::complex::{Complex, wall_at};
use crate::slice::{is_inhabited, solve_on};
use crate::{Location, Settings};

/// A part of a line on which one parameter of a tile is fixed.
#[derive(Clone, PartialEq)]
pub(super) struct Edge {
    pub(super) tile: usize,
    pub(super) axis: usize,
    pub(super) at: Rational,
    /// Boxes around its start and its end. Where they meet, it may be empty.
    pub(super) ends: [Enclosure; 2],
}

impl Edge {
    /// The box in its tile of a range along it.
    pub(super) fn sides(&self, range: Enclosure) -> Vec<Enclosure> {
        let mut sides = vec![range; 2];
        sides[self.axis] = Enclosure::point(&self.at);
        sides
    }

    pub(super) fn hull(&self) -> Enclosure {
        Enclosure::new(self.ends[0].lo(), self.ends[1].hi())
    }

    /// The part that is sure to lie in it, if that has a length.
    pub(super) fn core(&self) -> Option<Enclosure> {
        (self.ends[0].hi() < self.ends[1].lo()).then(|| Enclosure::new(self.ends[0].hi(), self.ends[1].lo()))
    }
}

/// A wall of a panel, on the line that stands for all those glued to it.
#[derive(Clone, Copy)]
struct Rim<'a> {
    panel: &'a Panel,
    /// The number of the panel's first region.
    first: usize,
    axis: usize,
    end: usize,
    is_reversed: bool,
}

impl Rim<'_> {
    fn on_line(&self, [from, to]: &[Enclosure; 2]) -> [Enclosure; 2] {
        if self.is_reversed { [to, from].map(|each| &Enclosure::point(1) - each) } else { [from.clone(), to.clone()] }
    }

    fn stretches(&self) -> impl Iterator<Item = ([Enclosure; 2], usize, Bend)> {
        let stretches = self.panel.rims[self.axis][self.end].iter();
        stretches.map(|each| (self.on_line(&each.ends), self.first + each.region, self.panel.regions[each.region].0))
    }

    /// Zero at its parabolic points, in the line's parameter.
    fn polynomial(&self) -> Option<Polynomial> {
        let (t, one) = (Polynomial::variable(1, 0), Polynomial::constant(1, 1));
        let mut at = [
            Polynomial::constant(1, self.panel.wall(self.axis, self.end)),
            if self.is_reversed { &one - &t } else { t },
        ];
        at.swap(0, self.axis);
        Some(self.panel.parabolic.as_ref()?.polynomial.compose(1, &at))
    }
}

pub(super) struct Atlas {
    pub(super) panels: Vec<Panel>,
    pub(super) doubts: Vec<Doubt>,
    /// The walls that are parabolic throughout, poles aside.
    pub(super) parabolic_edges: Vec<Edge>,
    /// Where the curvature jumps from convex to something else.
    pub(super) steps: Vec<Edge>,
    /// For each region of the surface, a panel and one of its regions.
    members: Vec<(usize, usize)>,
}

impl Atlas {
    pub(super) fn new(complex: &Complex, surveys: Vec<Survey>, settings: &Settings) -> Atlas {
        let (mut panels, mut doubts) = (Vec::new(), Vec::new());
        for survey in surveys {
            panels.extend(survey.panels);
            doubts.extend(survey.doubts);
        }
        let (mut lines, mut members) = (BTreeMap::<_, Vec<Rim>>::new(), Vec::new());
        for (index, panel) in panels.iter().enumerate() {
            for (axis, end) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                let (at, mut walls) = (panel.wall(axis, end), [None; 2]);
                walls[axis] = wall_at(&Enclosure::point(at));
                let glued = complex.glue(panel.tile, &walls);
                let across = glued.axes[axis].axis;
                let at = glued.walls[across].map_or(at.clone(), |side| u8::from(side == Side::Upper).into());
                let rim = Rim { panel, first: members.len(), axis, end, is_reversed: glued.axes[1 - axis].reversed };
                if !glued.is_pole {
                    lines.entry((glued.tile, across, at)).or_default().push(rim);
                }
            }
            members.extend((0..panel.regions.len()).map(|region| (index, region)));
        }
        let (mut regions, mut unsure) = (Partition::new(members.len()), Vec::new());
        let (mut parabolic_edges, mut steps) = (Vec::new(), Vec::new());
        for ((tile, axis, at), rims) in &lines {
            let edge = |ends: [Enclosure; 2]| Edge { tile: *tile, axis: *axis, at: at.clone(), ends };
            let (parabolic, open): (Vec<&Rim>, _) =
                rims.iter().partition(|rim| rim.panel.is_parabolic[rim.axis][rim.end]);
            let range = |rim: &Rim| rim.on_line(&[0, 1].map(|end| Enclosure::point(rim.panel.wall(1 - rim.axis, end))));
            parabolic_edges.extend(merged(parabolic.into_iter().map(range).collect()).into_iter().map(edge));
            for (&a, &b) in open.iter().enumerate().flat_map(|(rank, a)| open[..rank].iter().map(move |b| (a, b))) {
                for (p, q) in a.stretches().flat_map(|p| b.stretches().map(move |q| (p.clone(), q))) {
                    let pick = |end: usize, by: fn(Rational, Rational) -> Rational| {
                        let (p, q) = (&p.0[end], &q.0[end]);
                        Enclosure::new(by(p.lo().clone(), q.lo().clone()), by(p.hi().clone(), q.hi().clone()))
                    };
                    let common = edge([pick(0, Ord::max), pick(1, Ord::min)]);
                    if common.ends[0].lo() >= common.ends[1].hi() {
                        continue;
                    }
                    if p.2 != q.2 {
                        steps.extend([p.2, q.2].contains(&Bend::Convex).then_some(common));
                    } else if common.core().is_some() {
                        regions.join(p.1, q.1);
                    } else {
                        unsure.push(([*a, *b], [p.1, q.1], common));
                    }
                }
            }
        }
        for (rims, [p, q], common) in unsure {
            if regions.class(p) != regions.class(q) && !end_together(rims, &common, settings) {
                doubts.push((common.tile, common.sides(common.hull()), Reason::Precision));
            }
        }
        let mut numbers = 0..;
        members.retain(|_| numbers.next().is_some_and(|number| regions.class(number) == number));
        Atlas { panels, doubts, parabolic_edges, steps, members }
    }

    pub(super) fn regions(&self, complex: &Complex) -> Vec<Region> {
        let region = |&(panel, region): &(usize, usize)| {
            let panel: &Panel = &self.panels[panel];
            let point: Vec<Enclosure> = panel.inner_point(region).into_iter().map(Enclosure::point).collect();
            let on = Location { part: complex.part(panel.tile).index, parameters: complex.in_part(panel.tile, &point) };
            Region { bend: panel.regions[region].0, on, bounds: in_space(complex, panel.tile, &point) }
        };
        self.members.iter().map(region).collect()
    }
}

/// Whether one stretch is proved to end just where the other begins. Their boxes meet in `common`, and each holds one
/// zero of its rim, so it is enough that the rims have a common zero there.
fn end_together(rims: [Rim; 2], common: &Edge, settings: &Settings) -> bool {
    let ([Some(a), Some(b)], Some(both)) =
        (rims.map(|rim| rim.polynomial()), common.ends[0].intersection(&common.ends[1]))
    else {
        return false;
    };
    if both.is_point() {
        return [a, b].iter().all(|each| each.evaluate(std::slice::from_ref(both.lo())).is_zero());
    }
    is_inhabited(&solve_on(&[both], &[&a, &b], &[], settings)) == Some(true)
}

/// The union of ranges whose ends are exact.
fn merged(mut ranges: Vec<[Enclosure; 2]>) -> Vec<[Enclosure; 2]> {
    ranges.sort();
    ranges.dedup_by(|next, kept| {
        let meets = next[0] <= kept[1];
        if meets {
            kept[1] = kept[1].clone().max(next[1].clone());
        }
        meets
    });
    ranges
}

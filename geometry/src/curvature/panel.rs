//! A box of a tile whose parabolic curves enclose nothing, and its regions as they show on its rim.

use verispline_backends::Ball;
use verispline_kernel::solver::{Branch, Partition, Solution};
use verispline_kernel::spline::{Bernstein, Patch, SplineError};
use verispline_kernel::{Enclosure, Polynomial, Rational, Reason};

use super::forms::{Forms, shared_sign};
use super::{Bend, Doubt};
use crate::Settings;
use crate::complex::Complex;
use crate::slice::solve_on;

/// How often a box may be cut through a loop.
const MAX_DEPTH: usize = 48;

/// An open interval of a wall between two parabolic points or corners. Its ends are disjoint boxes in rising order.
pub(super) struct Stretch {
    pub(super) ends: [Enclosure; 2],
    pub(super) region: usize,
}

/// The zeros of the Gaussian curvature in a panel, less any whole wall.
pub(super) struct Parabolic {
    /// Zero just there, in the parameters of the tile.
    pub(super) polynomial: Polynomial,
    /// The same on the panel as a unit square.
    pub(super) controls: Bernstein<Rational>,
    pub(super) solution: Solution,
}

pub(super) struct Panel {
    pub(super) tile: usize,
    pub(super) sides: Vec<Enclosure>,
    pub(super) parabolic: Option<Parabolic>,
    /// For each axis and end, whether the whole wall is parabolic, so that no region crosses it.
    pub(super) is_parabolic: [[bool; 2]; 2],
    /// For each axis and end, that wall in rising order.
    pub(super) rims: [[Vec<Stretch>; 2]; 2],
    /// How each region bends, and a point of the rim in its closure at which `parabolic` is not zero.
    pub(super) regions: Vec<(Bend, Vec<Rational>)>,
}

/// The panels of one tile.
#[derive(Default)]
pub(super) struct Survey {
    pub(super) panels: Vec<Panel>,
    pub(super) doubts: Vec<Doubt>,
    pub(super) cells: u64,
}

impl Survey {
    pub(super) fn of_tile(
        complex: &Complex,
        tile: usize,
        patch: &Patch<Ball>,
        settings: &Settings,
    ) -> Result<Survey, SplineError> {
        let (mut survey, unit) = (Survey { cells: 1, ..Survey::default() }, vec![Enclosure::new(0, 1); 2]);
        if let Err(reason) = settings.limits.check() {
            survey.doubts.push((tile, unit, reason));
        } else if let Some(bend) = Forms::of(patch)?.bend() {
            survey.panels.push(Panel::plain(tile, unit, bend));
        } else {
            let forms = Forms::of(complex.patch(tile))?;
            match forms.bend() {
                Some(bend) => survey.panels.push(Panel::plain(tile, unit, bend)),
                None => survey.add(tile, &forms, unit, 0, settings)?,
            }
        }
        Ok(survey)
    }

    fn add(
        &mut self,
        tile: usize,
        whole: &Forms<Rational>,
        sides: Vec<Enclosure>,
        depth: usize,
        settings: &Settings,
    ) -> Result<(), SplineError> {
        let (forms, is_parabolic) = whole.within(&sides)?;
        let mut panel =
            Panel { tile, sides, parabolic: None, is_parabolic, rims: Default::default(), regions: Vec::new() };
        if shared_sign(&forms.gauss).is_none() {
            let polynomial = forms.gauss.to_polynomial(&panel.sides)?;
            let solution = solve_on(&panel.sides, &[&polynomial], &[], settings);
            self.cells += solution.cells;
            if !solution.undecided.is_empty() {
                self.doubts.extend(solution.undecided.into_iter().map(|each| (tile, each.bounds, each.reason)));
                return Ok(());
            }
            if let Some(branch) = branch_on_a_loop(&solution).filter(|_| depth < MAX_DEPTH) {
                let (axis, at) = cut_through(branch, &panel.sides);
                for end in [panel.sides[axis].lo(), panel.sides[axis].hi()] {
                    let mut half = panel.sides.clone();
                    half[axis] = Enclosure::new(end, &at);
                    self.add(tile, whole, half, depth + 1, settings)?;
                }
                return Ok(());
            }
            panel.parabolic = Some(Parabolic { polynomial, controls: forms.gauss.clone(), solution });
        }
        let has_loops = panel.parabolic.as_ref().is_some_and(|each| each.solution.topology.loops != Some(0));
        match if has_loops { None } else { panel.read_rim(&forms) } {
            Some(()) => self.panels.push(panel),
            None => self.doubts.push((tile, panel.sides, Reason::Precision)),
        }
        Ok(())
    }
}

fn branch_on_a_loop(solution: &Solution) -> Option<&Branch> {
    let mut trees = Partition::new(solution.vertices.len());
    solution.branches.iter().find(|branch| {
        let [Some(a), Some(b)] = branch.ends else { return true };
        let closes = trees.class(a) == trees.class(b);
        trees.join(a, b);
        closes
    })
}

/// An axis and an inner value of it at which a line probably crosses the branch.
fn cut_through(branch: &Branch, sides: &[Enclosure]) -> (usize, Rational) {
    let extent = |axis: usize| {
        let values =
            branch.segments.iter().flat_map(|each| &each.path).filter_map(|point| Rational::from_f64(point[axis]));
        let estimate = values.map(Enclosure::point).reduce(|a, b| a.hull(&b));
        let estimate = estimate.filter(|each| each.width() > 1e-14).and_then(|each| each.intersection(&sides[axis]));
        let proved = branch.segments.iter().map(|each| each.enclosure().swap_remove(axis)).reduce(|a, b| a.hull(&b));
        (
            estimate.filter(|each| !each.is_point()),
            proved.filter(|each| !each.is_point()).unwrap_or(sides[axis].clone()),
        )
    };
    let [(first, across_first), (second, across_second)] = [extent(0), extent(1)];
    let (axis, range) = match (first, second) {
        (Some(first), second) if second.as_ref().is_none_or(|second| second.width() <= first.width()) => (0, first),
        (_, Some(second)) => (1, second),
        // Doubles cannot resolve it. The tighter of the proved ranges is the one that follows the curve.
        _ if across_first.width() <= across_second.width() => (0, across_first),
        _ => (1, across_second),
    };
    (axis, off_centre(&range))
}

/// A short fraction strictly inside a range that has width, away from where a symmetric shape has its coincidences.
pub(super) fn off_centre(range: &Enclosure) -> Rational {
    let at = |share: i32| range.width() * Rational::from((share, 100)) + range.lo();
    Enclosure::new(at(43), at(44)).simplest()
}

impl Panel {
    fn plain(tile: usize, sides: Vec<Enclosure>, bend: Bend) -> Panel {
        let wall = |_| vec![Stretch { ends: [0, 1].map(Enclosure::point), region: 0 }];
        let (rims, regions) = ([0, 1].map(|_| [0, 1].map(wall)), vec![(bend, vec![Rational::new(); 2])]);
        Panel { tile, sides, parabolic: None, is_parabolic: [[false; 2]; 2], rims, regions }
    }

    pub(super) fn wall(&self, axis: usize, end: usize) -> &Rational {
        [self.sides[axis].lo(), self.sides[axis].hi()][end]
    }

    /// A point of the tile as one of the panel's unit square.
    pub(super) fn shares(&self, point: &[Rational]) -> Vec<Rational> {
        point.iter().zip(&self.sides).map(|(x, side)| Rational::from(x - side.lo()) / side.width()).collect()
    }

    /// Fills in the rims and the regions; `None` when the boxes on a wall are too wide to be put in order.
    ///
    /// The curves are trees. Going round the rim, the region that ends at a point of a tree is the one that began at
    /// that tree's previous point on the rim, and no other stretches are joined except round a corner.
    fn read_rim(&mut self, forms: &Forms<Rational>) -> Option<()> {
        let empty = Solution::default();
        let solution = self.parabolic.as_ref().map_or(&empty, |each| &each.solution);
        let mut trees = Partition::new(solution.vertices.len());
        solution.branches.iter().filter_map(|each| each.ends[0].zip(each.ends[1])).for_each(|(a, b)| trees.join(a, b));
        // Counterclockwise: each stretch's wall, its ends, and the tree at which it stops.
        let mut round: Vec<([usize; 2], [Enclosure; 2], Option<usize>)> = Vec::new();
        for (axis, end, rises) in [(1, 0, true), (0, 1, true), (1, 1, false), (0, 0, false)] {
            let on_wall =
                |index: &usize| solution.vertices[*index].bounds[axis] == Enclosure::point(self.wall(axis, end));
            let stop = |index: usize| (solution.vertices[index].bounds[1 - axis].clone(), Some(trees.class(index)));
            let mut stops: Vec<_> = (0..solution.vertices.len()).filter(on_wall).map(stop).collect();
            for corner in [0, 1].map(|k| Enclosure::point(self.wall(1 - axis, k))) {
                stops.extend(stops.iter().all(|(at, _)| *at != corner).then_some((corner, None)));
            }
            stops.sort();
            if !stops.is_sorted_by(|a, b| a.0.hi() < b.0.lo()) {
                return None;
            }
            let stretch = |pair: &[(Enclosure, Option<usize>)]| {
                ([axis, end], [pair[0].0.clone(), pair[1].0.clone()], pair[usize::from(rises)].1)
            };
            let stretches = stops.windows(2).map(stretch);
            if rises { round.extend(stretches) } else { round.extend(stretches.rev()) }
        }
        let (count, mut regions) = (round.len(), Partition::new(round.len()));
        for (index, (_, _, tree)) in round.iter().enumerate() {
            let mut earlier = (1..=count).map(|back| (index + count - back) % count);
            let previous = if tree.is_some() { earlier.find(|&other| round[other].2 == *tree)? } else { index };
            regions.join(index, (previous + 1) % count);
        }
        let mut numbers = vec![0; count];
        for (index, ([axis, end], ends, _)) in round.into_iter().enumerate() {
            if regions.class(index) == index {
                numbers[index] = self.regions.len();
                self.regions.push(self.sample(forms, axis, end, Enclosure::new(ends[0].hi(), ends[1].lo()))?);
            }
            self.rims[axis][end].push(Stretch { ends, region: numbers[regions.class(index)] });
        }
        self.rims.iter_mut().flatten().for_each(|rim| rim.sort_by(|a, b| a.ends.cmp(&b.ends)));
        Some(())
    }

    /// How the surface bends next to a part of a wall. `normal` has no more zeros there than its degree.
    fn sample(
        &self,
        forms: &Forms<Rational>,
        axis: usize,
        end: usize,
        mut gap: Enclosure,
    ) -> Option<(Bend, Vec<Rational>)> {
        (0..=forms.normal.degrees()[1 - axis]).find_map(|_| {
            let mut point = vec![off_centre(&gap); 2];
            gap = Enclosure::new(&point[0], gap.hi());
            point[axis] = self.wall(axis, end).clone();
            Some((forms.bend_at(&self.shares(&point))?, point))
        })
    }

    /// A point off the rim in one of its regions: the end of a step from the rim along which nothing is parabolic.
    pub(super) fn inner_point(&self, region: usize) -> Vec<Rational> {
        let Some(parabolic) = &self.parabolic else { return self.sides.iter().map(Enclosure::midpoint).collect() };
        let mut point = self.regions[region].1.clone();
        let axis = usize::from((0..2).all(|end| point[0] != *self.wall(0, end)));
        let (shares, mut reach) = (self.shares(&point), Rational::from((3, 4)));
        let line = parabolic.controls.face(1 - axis, &shares[1 - axis]).expect("a panel has two axes");
        let step = |reach: &Rational| Enclosure::new(&shares[axis], Rational::from(&shares[axis] - reach).abs());
        // Only a guess can have a zero at the start, and never get clear of it.
        for _ in 0..4 * super::RIM_BITS[3] {
            if line.restrict(&[step(&reach)]).is_ok_and(|part| shared_sign(&part).is_some()) {
                break;
            }
            reach /= 2;
        }
        point[axis] = step(&reach).midpoint() * self.sides[axis].width() + self.sides[axis].lo();
        point
    }
}

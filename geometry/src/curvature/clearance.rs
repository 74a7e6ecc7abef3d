//! The parts of isocurves that a flat-end tool may cut without gouging locally, after Elber's surface region optimization.
//!
//! A point is for the flat end when the surface is convex there, and every parabolic point, and every point where the
//! curvature jumps from convex, is farther away than the tool's radius. That can change along a curve only where the
//! sphere of that radius touches such an obstacle or passes its end. Between those events, one point decides.

use rayon::prelude::*;
use verispline_kernel::solver::Inequality;
use verispline_kernel::{Enclosure, Polynomial, Rational, Reason};

use super::atlas::{Atlas, Edge};
use super::forms::Forms;
use super::panel::{Panel, Parabolic, off_centre};
use super::{Bend, Cut, Doubt, Tool, ToolPath, arcs, in_space};
use crate::complex::Complex;
use crate::polynomials::embedded;
use crate::slice::{is_inhabited, solve_on};
use crate::{Branch, Settings};

/// The work for the events of one span and one panel, which have three variables.
const EVENT_WORK: u64 = 10_000_000_000;

enum Obstacle<'a> {
    Curves(&'a Panel, &'a Parabolic),
    Edge(&'a Edge),
}

pub(super) fn split(complex: &Complex, atlas: &Atlas, path: &ToolPath, settings: &Settings) -> (Vec<Cut>, Vec<Doubt>) {
    let mut obstacles: Vec<(Obstacle, Vec<Vec<Enclosure>>)> = Vec::new();
    for (panel, parabolic) in atlas.panels.iter().filter_map(|panel| Some((panel, panel.parabolic.as_ref()?))) {
        let arcs = parabolic.solution.branches.iter().flat_map(|each| &each.segments).map(|each| each.enclosure());
        let boxes = arcs.chain(parabolic.solution.vertices.iter().map(|each| each.bounds.clone()));
        obstacles.push((
            Obstacle::Curves(panel, parabolic),
            boxes.map(|sides| in_space(complex, panel.tile, &sides)).collect(),
        ));
    }
    let edges = atlas.parabolic_edges.iter().chain(&atlas.steps);
    obstacles
        .extend(edges.map(|edge| (Obstacle::Edge(edge), vec![in_space(complex, edge.tile, &edge.sides(edge.hull()))])));
    let (across, tiles) = (1 - path.along, complex.live_tiles().collect::<Vec<usize>>());
    let mut passes = Vec::new();
    for tiles in tiles.chunk_by(|&a, &b| complex.part(a).index == complex.part(b).index) {
        let range = &complex.part(tiles[0]).spline.domain()[across];
        passes.extend(path.values(range).into_iter().map(|at| (tiles, at)));
    }
    let pass = |(tiles, at): (&[usize], Rational)| {
        let (mut cuts, mut doubts) = (Vec::<Cut>::new(), Vec::new());
        // On a knot line, or in a strip of no width, the first row of tiles that reaches it serves.
        let reaches = |tile: &usize| *complex.range(*tile, across)[1] >= at;
        let row = complex.range(tiles.iter().copied().find(reaches).unwrap_or(tiles[tiles.len() - 1]), across);
        let share = (Rational::from(&at - row[0]) / Rational::from(row[1] - row[0])).clamp(&0, &1);
        for &tile in tiles.iter().filter(|&&tile| complex.range(tile, across) == row) {
            let span = Span::new(complex, tile, path, &share, &obstacles, settings);
            let may_be_convex = atlas
                .panels
                .iter()
                .any(|panel| panel.tile == tile && panel.regions.iter().any(|each| each.0 == Bend::Convex));
            for (tool, ends, follows_event) in span.stretches(may_be_convex, &mut doubts) {
                let Branch { fits, .. } =
                    arcs::isocurve(complex, tile, &span.sides(Enclosure::new(ends[0].hi(), ends[1].lo())), settings);
                let [from, to] = ends.map(|end| complex.in_part(tile, &span.sides(end)).swap_remove(path.along));
                // An event between two flat stretches is a point that needs the ball end.
                let goes_on = |last: &&mut Cut| {
                    last.tool == tool && last.ends[1].meets(&from) && (tool == Tool::Ball || !follows_event)
                };
                match cuts.last_mut().filter(goes_on) {
                    Some(last) => {
                        last.ends[1] = to;
                        last.fits.extend(fits);
                    }
                    None => {
                        cuts.push(Cut { tool, part: complex.part(tile).index, at: at.clone(), ends: [from, to], fits })
                    }
                }
            }
        }
        (cuts, doubts)
    };
    let (cuts, doubts): (Vec<_>, Vec<_>) = passes.into_par_iter().map(pass).unzip();
    (cuts.concat(), doubts.concat())
}

/// A pass within one tile. Its systems have the variables `t, u, v`: along it, and on an obstacle's tile.
struct Span<'a> {
    complex: &'a Complex<'a>,
    tile: usize,
    path: &'a ToolPath,
    share: &'a Rational,
    near: Vec<&'a Obstacle<'a>>,
    settings: Settings,
}

impl<'a> Span<'a> {
    fn new(
        complex: &'a Complex<'a>,
        tile: usize,
        path: &'a ToolPath,
        share: &'a Rational,
        obstacles: &'a [(Obstacle<'a>, Vec<Vec<Enclosure>>)],
        settings: &Settings,
    ) -> Self {
        let [lo, hi] = complex.range(tile, path.along);
        let tolerance = &settings.tolerance / (Rational::from(hi - lo).max(1.into()) * 16u32);
        let settings = Settings { tolerance, samples: 0, ..settings.with_default_work(EVENT_WORK) };
        let mut span = Span { complex, tile, path, share, near: Vec::new(), settings };
        let boxes: Vec<_> =
            (0..8).map(|k| in_space(complex, tile, &span.sides(Enclosure::new((k, 8), (k + 1, 8))))).collect();
        let reach = path.radius.clone().square();
        let is_near = |other: &Vec<Enclosure>| {
            boxes.iter().any(|own| {
                own.iter().zip(other).map(|(a, b)| (a - b).least_magnitude().square()).sum::<Rational>() <= reach
            })
        };
        span.near = obstacles.iter().filter(|(_, boxes)| boxes.iter().any(is_near)).map(|(each, _)| each).collect();
        span
    }

    fn sides(&self, range: Enclosure) -> Vec<Enclosure> {
        let mut sides = vec![Enclosure::point(self.share); 2];
        sides[self.path.along] = range;
        sides
    }

    /// A positive multiple of the squared distance to a point of an obstacle's tile, less the squared radius.
    fn clearance(&self, obstacle: &Obstacle) -> Polynomial {
        let mut at = [Polynomial::variable(3, 0), Polynomial::constant(3, self.share)];
        at.swap(0, self.path.along);
        let own = self.complex.polynomials(self.tile).each_ref().map(|each| each.compose(3, &at));
        let (&Obstacle::Curves(&Panel { tile, .. }, _) | &Obstacle::Edge(&Edge { tile, .. })) = obstacle;
        let other = self.complex.polynomials(tile).each_ref().map(|each| embedded(each, 1, 3));
        let reach = (&own[3] * &other[3]).scaled(&self.path.radius).power(2);
        (0..3).fold(-&reach, |sum, k| &sum + &(&(&own[k] * &other[3]) - &(&other[k] * &own[3])).power(2))
    }

    /// Adds ranges of `t` that hold all events with one obstacle, each with the reason why it may be wide.
    fn add_events(&self, obstacle: &Obstacle, clearance: &Polynomial, events: &mut Vec<(Enclosure, Reason)>) {
        let mut solve = |sides: &[Enclosure], equations: &[&Polynomial]| {
            let solution = solve_on(&[&[Enclosure::new(0, 1)], sides].concat(), equations, &[], &self.settings);
            let arcs =
                solution.branches.iter().flat_map(|each| &each.segments).map(|each| each.enclosure().swap_remove(0));
            let all = (solution.topology.dimension == Some(2)).then(|| Enclosure::new(0, 1));
            events.extend(arcs.chain(all).map(|range| (range, Reason::Degenerate)));
            events.extend(solution.vertices.iter().map(|each| (each.bounds[0].clone(), Reason::Precision)));
            events.extend(solution.undecided.iter().map(|each| (each.bounds[0].clone(), each.reason)));
        };
        match obstacle {
            Obstacle::Curves(panel, Parabolic { polynomial, solution, .. }) => {
                let gauss = embedded(polynomial, 1, 3);
                let turn = |a: usize, b: usize| &gauss.derivative(a) * &clearance.derivative(b);
                solve(&panel.sides, &[&gauss, clearance, &(&turn(1, 2) - &turn(2, 1))]);
                for (axis, end) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                    let mut wall = panel.sides.clone();
                    wall[axis] = Enclosure::point(panel.wall(axis, end));
                    if solution.vertices.iter().any(|each| each.bounds[axis] == wall[axis]) {
                        solve(&wall, &[&gauss, clearance]);
                    }
                }
            }
            Obstacle::Edge(edge) => {
                solve(&edge.sides(edge.hull()), &[clearance, &clearance.derivative(2 - edge.axis)]);
                // Any other end is a parabolic point on a panel's rim.
                let corners = [0, 1].map(|k| Enclosure::point([edge.ends[0].lo(), edge.ends[1].hi()][k]));
                let is_exact = |k: &usize| edge.ends[*k].is_point();
                (0..2).filter(is_exact).for_each(|k| solve(&edge.sides(corners[k].clone()), &[clearance]));
            }
        }
    }

    /// Whether the obstacle is within the radius of the point at `t`.
    fn is_hit(&self, obstacle: &Obstacle, clearance: &Polynomial, t: &Rational) -> Option<bool> {
        let solve = |sides: &[Enclosure], equations: &[&Polynomial], inequalities: &[Inequality]| {
            is_inhabited(&solve_on(&[&[Enclosure::point(t)], sides].concat(), equations, inequalities, &self.settings))
        };
        match obstacle {
            Obstacle::Curves(panel, parabolic) => {
                let inside = Inequality { polynomial: -clearance, strict: false };
                solve(&panel.sides, &[&embedded(&parabolic.polynomial, 1, 3)], &[inside])
            }
            Obstacle::Edge(edge) => {
                let reaches = |range: Enclosure| {
                    let sides = edge.sides(range);
                    let is_inside = clearance.evaluate(&[t, sides[0].lo(), sides[1].lo()].map(Rational::clone)) <= 0;
                    if is_inside { Some(true) } else { solve(&sides, &[clearance], &[]) }
                };
                match reaches(edge.hull()) {
                    Some(false) => Some(false),
                    _ => reaches(edge.core()?).filter(|&is_hit| is_hit),
                }
            }
        }
    }

    /// The tool between each two events, the boxes of those, and whether the first is more than the span's start.
    fn stretches(&self, may_be_convex: bool, doubts: &mut Vec<Doubt>) -> Vec<(Tool, [Enclosure; 2], bool)> {
        let (start, end) = (Enclosure::point(0), Enclosure::point(1));
        if !may_be_convex {
            return vec![(Tool::Ball, [start, end], false)];
        }
        let forms =
            self.settings.limits.check().and_then(|()| Forms::of(self.complex.patch(self.tile)).or(Err(Reason::Work)));
        let Ok(forms) = forms.inspect_err(|&why| doubts.push((self.tile, self.sides(start.hull(&end)), why))) else {
            return Vec::new();
        };
        let near: Vec<_> = self.near.iter().map(|&each| (each, self.clearance(each))).collect();
        let mut events = Vec::new();
        near.iter().for_each(|(obstacle, clearance)| self.add_events(obstacle, clearance, &mut events));
        let begins_with_event = events.iter().any(|(range, _)| range.meets(&start));
        events.extend([start, end].map(|range| (range, Reason::Precision)));
        events.sort();
        events.dedup_by(|next, kept| {
            let meets = next.0.meets(&kept.0);
            if meets {
                *kept = (kept.0.hull(&next.0), kept.1.min(next.1));
            }
            meets
        });
        let is_wide = |(range, _): &&(Enclosure, Reason)| range.width() > self.settings.tolerance.clone() * 8u32;
        doubts.extend(events.iter().filter(is_wide).map(|(range, why)| (self.tile, self.sides(range.clone()), *why)));
        let mut stretches = Vec::new();
        for (index, pair) in events.windows(2).enumerate() {
            let gap = Enclosure::new(pair[0].0.hi(), pair[1].0.lo());
            let t = off_centre(&gap);
            let point: Vec<Rational> = self.sides(Enclosure::point(&t)).iter().map(|side| side.lo().clone()).collect();
            let (mut is_ball, mut is_sure) = (forms.bend_at(&point) != Some(Bend::Convex), true);
            for (obstacle, clearance) in &near {
                let is_hit = if is_ball { Some(true) } else { self.is_hit(obstacle, clearance, &t) };
                (is_ball, is_sure) = (is_hit == Some(true), is_sure && is_hit.is_some());
            }
            if is_ball || is_sure {
                let tool = if is_ball { Tool::Ball } else { Tool::Flat };
                stretches.push((tool, [pair[0].0.clone(), pair[1].0.clone()], index > 0 || begins_with_event));
            } else {
                doubts.push((
                    self.tile,
                    self.sides(gap),
                    self.settings.limits.check().err().unwrap_or(Reason::Degenerate),
                ));
            }
        }
        stretches
    }
}

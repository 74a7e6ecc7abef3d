//! What each system contributes: its solution in the parameters of tiles, less the pairs of a point with itself.

use verispline_kernel::solver::{self, Count, Solution, System};
use verispline_kernel::{Enclosure, Rational, Reason};

use super::chart::{Chart, Form};
use super::distant::Distant;
use super::follow::follow;
use super::quotient::difference;
use super::stitch::GUESS_GAP;
use crate::boxes::hull;
use crate::complex::Complex;
use crate::intersect::{Pieces, fit, in_space};
use crate::slice::solve_on;
use crate::{Settings, solve};

/// The work for a chart of a surface whose contact is singular, which exact algebra decides at low degrees only.
const CONTACT_WORK: u64 = 3_000_000_000;

pub(super) struct Vertex {
    pub(super) tiles: [usize; 2],
    pub(super) sides: Vec<Enclosure>,
    /// The part of the two tiles that its system covers.
    pub(super) reach: Vec<Enclosure>,
    pub(super) is_diagonal: bool,
    pub(super) is_on_border: bool,
    pub(super) singular: bool,
}

pub(super) struct Arc {
    pub(super) ends: [Option<usize>; 2],
    pub(super) closed: bool,
    pub(super) singular: bool,
    pub(super) enclosure: Vec<Vec<Enclosure>>,
    /// Fitted stretches in order, each on two tiles.
    pub(super) stretches: Vec<([usize; 2], Pieces)>,
}

#[derive(Default)]
pub(super) struct Harvest {
    pub(super) vertices: Vec<Vertex>,
    pub(super) arcs: Vec<Arc>,
    /// Boxes in space.
    pub(super) undecided: Vec<(Vec<Enclosure>, Reason)>,
    /// For a set of dimension two: a box in space around it, and its components if they are known.
    pub(super) sheet: Option<(Vec<Enclosure>, Option<usize>)>,
    /// Whether a curve lies in a wall that another system shares, and so would be counted twice.
    pub(super) has_shared_curve: bool,
    /// Whether some singular points may not be marked.
    pub(super) hides_singular_points: bool,
    /// Whether an undecided part is proved to hold a double pair.
    pub(super) has_witness: bool,
    pub(super) cells: u64,
}

/// One box in space around boxes of tiles.
pub(super) fn hull_in_space<'a>(
    complex: &Complex,
    boxes: impl Iterator<Item = (usize, &'a [Enclosure])>,
) -> Vec<Enclosure> {
    let boxes = boxes.map(|(tile, sides)| in_space(complex, tile, sides));
    boxes.reduce(hull).unwrap_or_default()
}

impl Harvest {
    pub(super) fn is_empty(&self) -> bool {
        self.vertices.iter().all(|each| each.is_diagonal) && self.arcs.is_empty() && self.sheet.is_none()
    }

    pub(super) fn of_distant(system: &Distant, settings: &Settings) -> Harvest {
        let solution = solve::solution(system, settings);
        let (complex, unit) = (system.complex, system.domain(0).to_vec());
        let tiles = |patch: usize| system.difference.tiles(patch);
        let vertex = |each: &solver::Vertex| Vertex {
            tiles: tiles(each.patch),
            sides: each.bounds.clone(),
            reach: unit.clone(),
            is_diagonal: false,
            is_on_border: each.is_on_border,
            singular: each.singular,
        };
        let arc = |branch: &solver::Branch| {
            let segments = || branch.segments.iter();
            Arc {
                ends: branch.ends,
                closed: branch.closed,
                singular: segments().any(|each| each.singular),
                enclosure: segments().map(|each| in_space(complex, tiles(each.patch)[0], &each.enclosure())).collect(),
                stretches: segments().map(|s| (tiles(s.patch), fit(&system.difference, s, settings))).collect(),
            }
        };
        let undecided = |each: &solver::Undecided| (in_space(complex, tiles(each.patch)[0], &each.bounds), each.reason);
        let everything =
            || hull_in_space(complex, system.patches().into_iter().map(|patch| (tiles(patch)[0], &unit[..])));
        Harvest {
            vertices: solution.vertices.iter().map(vertex).collect(),
            arcs: solution.branches.iter().map(arc).collect(),
            undecided: solution.undecided.iter().map(undecided).collect(),
            sheet: (solution.topology.dimension == Some(2)).then(|| (everything(), solution.topology.components)),
            has_shared_curve: false,
            has_witness: solution
                .undecided
                .iter()
                .take(4)
                .any(|each| overlaps(complex, tiles(each.patch), &each.bounds, each.reason, settings)),
            hides_singular_points: solution.topology.singular.is_none(),
            cells: solution.cells,
        }
    }

    pub(super) fn of_chart(chart: &Chart, settings: &Settings) -> Harvest {
        let is_hard = chart.complex.parameters == 2 && matches!(chart.form, Form::Touching(_));
        let mut settings = if is_hard { settings.with_default_work(CONTACT_WORK) } else { settings.clone() };
        settings.samples = 4;
        let solution = solve::solution(chart, &settings);
        let mut harvest = Harvest { cells: solution.cells, ..Harvest::default() };
        let sides = |each: &solver::Undecided| chart.in_tiles(each.patch, &each.bounds);
        harvest.has_witness = solution
            .undecided
            .iter()
            .take(4)
            .any(|each| overlaps(chart.complex, chart.tiles, &sides(each), each.reason, &settings));
        match solution.topology.dimension {
            Some(-1) => {}
            Some(2) => harvest.add_sheet(chart, &settings),
            _ => harvest.add_graph(chart, &solution, &settings),
        }
        harvest
    }

    /// The solver's surface may lie in the diagonal or be joined by it, so it is found again without that.
    fn add_sheet(&mut self, chart: &Chart, settings: &Settings) {
        let (mut open, whole) = (chart.clone(), in_space(chart.complex, chart.tiles[0], &chart.sides));
        open.is_open = true;
        let topology = solve::solution(&open, settings).topology;
        // Taking the closure could join components, but cannot part one.
        let is_closed = matches!(chart.form, Form::Apart(_));
        match topology.dimension {
            Some(2) => self.sheet = Some((whole, topology.components.filter(|&count| is_closed || count == 1))),
            Some(-1) => {}
            _ => self.undecided.push((whole, Reason::Dimension)),
        }
    }

    fn add_graph(&mut self, chart: &Chart, solution: &Solution, settings: &Settings) {
        let slack = if settings.backend.is_rigorous() { 0.0 } else { GUESS_GAP };
        let gaps = chart.gaps();
        let is_diagonal = |bounds: &[Enclosure]| gaps.iter().any(|gap| *gap.range(bounds).hi() <= slack);
        let placed =
            |patch, bounds: &[Enclosure]| in_space(chart.complex, chart.tiles[0], &chart.in_tiles(patch, bounds));
        self.vertices.extend(solution.vertices.iter().map(|each| Vertex {
            tiles: chart.tiles,
            sides: chart.in_tiles(each.patch, &each.bounds),
            reach: chart.sides.clone(),
            is_diagonal: is_diagonal(&each.bounds),
            is_on_border: each.is_on_border,
            singular: each.singular,
        }));
        self.undecided.extend(solution.undecided.iter().map(|each| (placed(each.patch, &each.bounds), each.reason)));
        // A branch ends wherever it meets the border, so it lies in the diagonal wholly or not at all.
        for branch in solution.branches.iter().filter(|each| !is_diagonal(&chart.face(&each.segments[0].walls))) {
            let enclosure: Vec<_> = branch.segments.iter().map(|each| placed(each.patch, &each.enclosure())).collect();
            let mut rims = branch.segments.iter().flat_map(|each| chart.rims(each.patch, &each.walls));
            if rims.any(|rim| rim.is_none_or(|rim| !rim.is_border)) {
                self.has_shared_curve = true;
                self.undecided.extend(enclosure.iter().map(|bounds| (bounds.clone(), Reason::Degenerate)));
            }
            let singular = branch.segments.iter().any(|each| each.singular);
            let stretches = vec![(chart.tiles, follow(chart, solution, branch, settings))];
            self.arcs.push(Arc { ends: branch.ends, closed: branch.closed, singular, enclosure, stretches });
        }
        self.hides_singular_points = match solution.topology.singular {
            Some(Count::Infinite) => !self.arcs.is_empty() && !self.arcs.iter().any(|arc| arc.singular),
            count => count.is_none() && !self.is_empty(),
        };
    }
}

/// Whether, in a box that may hold a surface of pairs, one of a few points is proved to have a twin.
fn overlaps(complex: &Complex, tiles: [usize; 2], sides: &[Enclosure], reason: Reason, settings: &Settings) -> bool {
    if reason != Reason::Dimension || complex.parameters != 2 {
        return false;
    }
    let (equations, unit) = (difference(complex, tiles), Enclosure::new(0, 1));
    [1, 3, 6].into_iter().flat_map(|a| [1, 4, 6].map(|b| [a, b])).any(|sevenths| {
        let point = [0, 1].map(|k| sides[k].width() * Rational::from((sevenths[k], 7)) + sides[k].lo());
        let sides = [Enclosure::point(&point[0]), Enclosure::point(&point[1]), unit.clone(), unit.clone()];
        let twins = solve_on(&sides, &equations.iter().collect::<Vec<_>>(), &[], settings).vertices;
        let is_other =
            |twin: &solver::Vertex| tiles[0] != tiles[1] || (0..2).any(|k| !twin.bounds[k].contains(&point[k]));
        point.iter().all(|x| *x > 0 && *x < 1) && twins.iter().any(is_other)
    })
}

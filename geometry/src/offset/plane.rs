//! The trimmed offset of a plane curve, as a graph.
//!
//! Kept cells are disjoint arcs. Open cells shrink to small clusters in the plane, and no corner is ever solved for: where
//! the ways from all nearest points lie in one open half-plane, the distance rises strictly along a direction, so its
//! level set has no end, junction or loop there. Two arcs that enter such a cluster are one. This holds however small a
//! swallowtail is, and at the distance where it is born. Any other cluster is divided by exact algebra.

use std::collections::BTreeMap;

use rayon::prelude::*;
use verispline_kernel::solver::Partition;

use super::cell::{Cell, Verdict};
use super::division::Division;
use super::graph::{Arc, Graph, Node};
use super::pair::Referee;
use super::place::Place;
use super::search::Search;
use super::sheet::Joint;
use super::zone::{covering, share_a_half_plane};
use crate::hierarchy::overlapping_pairs;
use crate::net::{Bounds, hull};
use crate::{Answer, Settings};

/// Cells with one verdict that follow each other, with the offset continuous between them.
struct Run {
    cells: Vec<Cell>,
    /// The runs before and after it.
    neighbours: [Option<usize>; 2],
}

/// Open runs whose images may meet.
struct Cluster {
    runs: Vec<usize>,
    /// The kept runs that reach it.
    arms: Vec<usize>,
    bounds: Bounds,
    /// Whether its arms are proved to be all that matters in it: none, one that ends, or two that join.
    is_proved: bool,
}

fn runs(search: &Search<2>, mut cells: Vec<Cell>) -> Vec<Run> {
    cells.sort_by(|a, b| a.place.order(&b.place));
    let goes_on = |Cell { place, .. }: &Cell| {
        !place.touches(0, true) || matches!(search.sheet.beyond(place.tile, 0, true).0, Joint::Smooth | Joint::Round)
    };
    let count = cells.len();
    let is_last = |k: usize| !goes_on(&cells[k]) || cells[k].verdict != cells[(k + 1) % count].verdict;
    let start = (0..count).rev().find(|&k| is_last(k)).map_or(0, |k| (k + 1) % count);
    cells.rotate_left(start);
    let mut runs: Vec<Run> = Vec::new();
    for cell in cells {
        match runs
            .last_mut()
            .filter(|run| run.cells.last().is_some_and(|last| last.verdict == cell.verdict && goes_on(last)))
        {
            Some(run) => run.cells.push(cell),
            None => runs.push(Run { cells: vec![cell], neighbours: [None; 2] }),
        }
    }
    for index in 0..runs.len() {
        let next = (index + 1) % runs.len();
        if runs[index].cells.last().is_some_and(goes_on) {
            (runs[index].neighbours[1], runs[next].neighbours[0]) = (Some(next), Some(index));
        }
    }
    runs
}

impl Run {
    fn verdict(&self) -> Verdict {
        self.cells[0].verdict
    }

    fn bounds(&self) -> Bounds {
        self.cells.iter().fold(self.cells[0].image, |all, cell| hull(&all, &cell.image))
    }

    /// The first or the last place, drawn together to its outer end.
    fn end(&self, upper: bool) -> Place {
        let place = self.cells[if upper { self.cells.len() - 1 } else { 0 }].place;
        place.with(0, [place.rect[0][usize::from(upper)]; 2])
    }
}

/// What the nearest points to the offset points of a run can be.
struct Contacts {
    /// The ways from them to the offset points.
    ways: Vec<Bounds>,
    /// Whether each has the offset on its own side and is no end, so that the level set goes on within the offset.
    are_in_front: bool,
    /// Whether none but the run's own points has the offset point as its own.
    are_behind: bool,
}

fn contacts(search: &Search<2>, run: &Run) -> Contacts {
    let mut contacts = Contacts { ways: Vec::new(), are_in_front: true, are_behind: true };
    for cell in &run.cells {
        let stance = search.tool.stance::<0>(search.sheet, cell.place);
        let touches = |place: &Place, joint: Joint| search.sheet.joints_at(place).any(|each| each == joint);
        contacts.ways.push(search.tool.facing(&stance.normal).map(|each| each.bounds()));
        contacts.are_in_front &= !touches(&cell.place, Joint::Open);
        for place in cell.rivals.iter().map(|rival| rival.place) {
            let (side, way) = Cell::facing(search, &stance, place);
            let (is_round, is_point) = (touches(&place, Joint::Round), place.width() == 0.0);
            let is_hidden = touches(&place, Joint::Open) || touches(&place, Joint::Crease);
            // A rival that is a point is proved not to have the way as its normal.
            contacts.are_in_front &= if is_point { is_round } else { side == Some(true) && !is_hidden };
            contacts.are_behind &= !is_round && (is_point || side == Some(false));
            contacts.ways.push(way);
        }
    }
    contacts
}

fn clusters(search: &Search<2>, runs: &[Run]) -> Vec<Cluster> {
    let beside = |run: usize, verdict: Verdict| {
        runs[run].neighbours.into_iter().flatten().filter(move |&k| runs[k].verdict() == verdict)
    };
    let open = (0..runs.len()).into_par_iter().filter(|&k| runs[k].verdict() == Verdict::Open);
    let contacts: BTreeMap<usize, Contacts> = open.map(|k| (k, contacts(search, &runs[k]))).collect();
    // The offset ends where an end of the curve, or its other side, comes within the distance, and does so once.
    let is_cut = |k: usize| {
        let slope = runs[k].cells[0].slopes[0];
        let is_monotone = slope.is_some() && runs[k].cells.iter().all(|cell| cell.slopes[0] == slope);
        let is_between = [Verdict::Kept, Verdict::Trimmed].into_iter().all(|verdict| beside(k, verdict).count() == 1);
        contacts[&k].are_behind && is_monotone && is_between
    };
    let boxes: Vec<(usize, Bounds)> =
        contacts.keys().filter(|&&k| !is_cut(k)).map(|&k| (k, runs[k].bounds())).collect();
    let (mut partition, mut classes) = (Partition::new(runs.len()), BTreeMap::<usize, Vec<usize>>::new());
    overlapping_pairs(&boxes, &boxes).into_iter().for_each(|[a, b]| partition.join(a, b));
    contacts.keys().for_each(|&k| classes.entry(partition.class(k)).or_default().push(k));
    let cluster = |members: Vec<usize>| {
        let arms: Vec<usize> = members.iter().flat_map(|&k| beside(k, Verdict::Kept)).collect();
        let ways: Vec<Bounds> = members.iter().flat_map(|k| &contacts[k].ways).copied().collect();
        let is_level = members.iter().all(|k| contacts[k].are_in_front) && share_a_half_plane(&ways);
        let bounds = members.iter().fold(runs[members[0]].bounds(), |all, &k| hull(&all, &runs[k].bounds()));
        Cluster {
            is_proved: is_cut(members[0]) || (is_level && matches!(arms.len(), 0 | 2)),
            runs: members,
            arms,
            bounds,
        }
    };
    classes.into_values().map(cluster).collect()
}

/// Shrinks the clusters until they are proved or too small. Unless `is_patient`, what looks like a tie is left.
fn settle(search: &Search<2>, mut cells: Vec<Cell>, is_patient: bool, settings: &Settings) -> (Vec<Run>, Vec<Cluster>) {
    let mut size = (settings.tolerance.to_f64() / search.sheet.unit / 16.0).clamp(1e-13, 1e-6);
    let mut settled = Vec::new();
    loop {
        settled.extend(search.refine(cells, size, is_patient));
        let runs = runs(search, settled);
        let clusters = clusters(search, &runs);
        let mut is_doubtful = vec![false; runs.len()];
        clusters
            .iter()
            .filter(|cluster| !cluster.is_proved)
            .flat_map(|cluster| &cluster.runs)
            .for_each(|&k| is_doubtful[k] = true);
        if !is_doubtful.contains(&true) || size <= 1e-13 || search.budget.check().is_err() {
            return (runs, clusters);
        }
        (cells, settled, size) = (Vec::new(), Vec::new(), size / 8.0);
        for (run, is_doubtful) in runs.into_iter().zip(is_doubtful) {
            if is_doubtful { &mut cells } else { &mut settled }.extend(run.cells);
        }
    }
}

impl Cluster {
    fn node(&self, search: &Search<2>, runs: &[Run]) -> Node {
        let mut neighbours = self.runs.iter().flat_map(|&k| runs[k].neighbours);
        let is_sharp = |cell: &Cell| {
            search.spans[covering(&search.spans, &cell.place)].iter().any(|span| span.is_gentle == Some(false))
        };
        let is_corner = neighbours.any(|run| run.is_none_or(|k| runs[k].verdict() == Verdict::Trimmed))
            || self.cells(runs).any(is_sharp);
        Node { bounds: self.bounds, is_corner, is_proved: self.is_proved }
    }

    fn cells<'a>(&self, runs: &'a [Run]) -> impl Iterator<Item = &'a Cell> {
        self.runs.iter().flat_map(move |&k| &runs[k].cells)
    }

    /// Adds its exact nodes and arcs. Returns the nodes at the two ends of each of its runs.
    fn divide(
        &self,
        search: &Search<2>,
        runs: &[Run],
        referee: &Referee,
        graph: &mut Graph,
    ) -> Option<Vec<[Option<usize>; 2]>> {
        let mut division = Division::new(search, referee, self.cells(runs).collect()).ok()?;
        let arcs = division.arcs().ok()?;
        let first = graph.add_division(search, &division, &arcs);
        let node = |end: Place| Some(first + division.class_at(&end)?);
        Some(self.runs.iter().map(|&k| [false, true].map(|upper| node(runs[k].end(upper)))).collect())
    }
}

/// The graph, and the clusters in it that are only guessed.
fn graph<'a>(
    search: &Search<2>,
    runs: &[Run],
    clusters: &'a [Cluster],
    referee: Option<&Referee>,
) -> (Graph, Vec<&'a Cluster>) {
    let (mut graph, mut guessed, mut ends) = (Graph::default(), Vec::new(), vec![[None; 2]; runs.len()]);
    let mut divided = Vec::new();
    for cluster in clusters.iter().filter(|cluster| !cluster.is_proved || !cluster.arms.is_empty()) {
        let first = graph.nodes.len();
        let nodes = referee
            .filter(|_| !cluster.is_proved)
            .and_then(|referee| cluster.divide(search, runs, referee, &mut graph));
        divided.extend(first..graph.nodes.len());
        let nodes = nodes.unwrap_or_else(|| {
            guessed.extend((!cluster.is_proved).then_some(cluster));
            vec![[graph.add(cluster.node(search, runs)); 2]; cluster.runs.len()]
        });
        cluster.runs.iter().zip(nodes).for_each(|(&k, nodes)| ends[k] = nodes);
    }
    for run in runs.iter().filter(|run| run.verdict() == Verdict::Kept) {
        let ends = [0, 1].map(|end| match run.neighbours[end] {
            Some(other) => ends[other][1 - end],
            None => {
                let bounds = search.tool.stance::<0>(search.sheet, run.end(end == 1)).image();
                graph.add(Node { bounds, is_corner: false, is_proved: true })
            }
        });
        graph.arcs.push(Arc { parts: run.cells.iter().map(|cell| (cell.place, cell.image)).collect(), ends });
    }
    divided.into_iter().for_each(|node| graph.smooth(search, node));
    (graph, guessed)
}

pub(super) fn offset(search: &Search<2>, settings: &Settings) -> Answer {
    let (mut cells, mut referee) = (search.assessed_roots(), Referee::new(settings));
    loop {
        let (runs, clusters) = settle(search, cells, referee.is_none(), settings);
        let (graph, guessed) = graph(search, &runs, &clusters, referee.as_ref());
        // What is too hard for exact algebra may yet be no tie.
        if guessed.is_empty() || referee.take().is_none() || search.budget.check().is_err() {
            let undecided = guessed.iter().flat_map(|cluster| search.undecided(cluster.cells(&runs))).collect();
            return Answer { undecided, ..graph.answer(search, settings) };
        }
        cells = runs.into_iter().flat_map(|run| run.cells).collect();
    }
}

//! The trimmed offset of a plane curve, as a graph.
//!
//! Kept cells are disjoint arcs. Open cells shrink to small clusters in the plane, and no corner is ever solved for: where
//! the ways from all nearest points lie in one open half-plane, the distance rises strictly along a direction, so its
//! level set has no end, junction or loop there. Two arcs that enter such a cluster are one. This holds however small a
//! swallowtail is, and at the distance where it is born.

use std::collections::BTreeMap;

use rayon::prelude::*;
use verispline_kernel::solver::{Partition, Topology};

use super::cell::{Cell, Verdict};
use super::fit;
use super::search::Search;
use super::sheet::{Joint, Place};
use super::zone::{covering, is_acute};
use crate::hierarchy::overlapping_pairs;
use crate::net::{Bounds, hull};
use crate::{Answer, Branch, Point, Settings};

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
    cells.sort_by(|a, b| a.place.tile.cmp(&b.place.tile).then(a.place.rect[0][0].total_cmp(&b.place.rect[0][0])));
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

fn share_a_half_plane(ways: &[Bounds]) -> bool {
    let [x, y, _] = ways[0].map(|[lo, hi]| lo + hi);
    let corners = ways.iter().flat_map(|[xs, ys, _]| xs.iter().flat_map(move |a| ys.map(|b| (*a, b))));
    let angles = corners.map(|(a, b)| (x * b - y * a).atan2(x * a + y * b));
    let [least, most] = angles.fold([0.0f64; 2], |[least, most], angle| [least.min(angle), most.max(angle)]);
    let (sine, cosine) = (y.atan2(x) + 0.5 * (least + most)).sin_cos();
    ways.iter().all(|way| is_acute(way, &[[cosine; 2], [sine; 2], [0.0; 2]]))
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

/// Splits the open cells while they are wanted and their images exceed a size. Returns all that they became.
fn refine(search: &Search<2>, cells: Vec<Cell>, size: f64) -> Vec<Cell> {
    let (mut done, mut open) = (Vec::new(), cells);
    loop {
        let is_wanted = |cell: &Cell| cell.verdict == Verdict::Open && cell.extent() > size && search.can_split(cell);
        let (wanted, rest): (Vec<Cell>, Vec<Cell>) = open.into_iter().partition(is_wanted);
        done.extend(rest);
        if wanted.is_empty() || search.budget.check().is_err() {
            done.extend(wanted);
            return done;
        }
        let (parts, left) = search.map(wanted, |cell| search.split(&cell, [true; 2]), |_| false);
        open = parts;
        open.extend(left);
    }
}

pub(super) fn offset(search: &Search<2>, settings: &Settings) -> Answer {
    let (mut cells, left) = search.map(search.roots(), |root| vec![search.part(&root, root.place)], |_| false);
    cells.extend(left);
    let mut size = (settings.tolerance.to_f64() / search.sheet.unit / 16.0).clamp(1e-13, 1e-6);
    let mut settled = Vec::new();
    loop {
        settled.extend(refine(search, cells, size));
        let runs = runs(search, settled);
        let clusters = clusters(search, &runs);
        let mut is_doubtful = vec![false; runs.len()];
        clusters
            .iter()
            .filter(|cluster| !cluster.is_proved)
            .flat_map(|cluster| &cluster.runs)
            .for_each(|&k| is_doubtful[k] = true);
        if !is_doubtful.contains(&true) || size <= 1e-13 || search.budget.check().is_err() {
            return answer(search, &runs, &clusters, settings);
        }
        (cells, settled, size) = (Vec::new(), Vec::new(), size / 8.0);
        for (run, is_doubtful) in runs.into_iter().zip(is_doubtful) {
            if is_doubtful { &mut cells } else { &mut settled }.extend(run.cells);
        }
    }
}

fn answer(search: &Search<2>, runs: &[Run], clusters: &[Cluster], settings: &Settings) -> Answer {
    let (sheet, mut answer) = (search.sheet, Answer::default());
    let kept: Vec<usize> = (0..runs.len()).filter(|&k| runs[k].verdict() == Verdict::Kept).collect();
    let (mut partition, mut cycles, mut degrees) = (Partition::new(runs.len()), 0, Vec::new());
    for cluster in clusters {
        if !cluster.is_proved {
            answer.undecided.extend(search.undecided(cluster.runs.iter().flat_map(|&k| &runs[k].cells)));
        }
        for pair in cluster.arms.windows(2) {
            cycles += usize::from(partition.class(pair[0]) == partition.class(pair[1]));
            partition.join(pair[0], pair[1]);
        }
        if cluster.is_proved && cluster.arms.is_empty() {
            continue;
        }
        degrees.push(cluster.arms.len());
        if cluster.is_proved || !settings.backend.is_rigorous() {
            let mut point =
                Point { bounds: search.in_space(&cluster.bounds), branches: cluster.arms.len(), ..Point::default() };
            let mut neighbours = cluster.runs.iter().flat_map(|&k| runs[k].neighbours);
            let mut cells = cluster.runs.iter().flat_map(|&k| &runs[k].cells);
            let is_sharp = |cell: &Cell| {
                search.spans[covering(&search.spans, &cell.place)].iter().any(|span| span.is_gentle == Some(false))
            };
            let is_cut =
                neighbours.any(|run| run.is_none_or(|k| runs[k].verdict() == Verdict::Trimmed)) || cells.any(is_sharp);
            point.kind = (point.branches == 2).then_some(if is_cut { "corner" } else { "join" });
            if point.branches == 0 { &mut answer.points } else { &mut answer.vertices }.push(point);
        }
    }
    for (run, upper) in kept.iter().flat_map(|&k| [(&runs[k], false), (&runs[k], true)]) {
        if run.neighbours[usize::from(upper)].is_none() {
            let bounds = search.in_space(&search.tool.stance::<0>(sheet, run.end(upper)).image());
            answer.vertices.push(Point { bounds, branches: 1, ..Point::default() });
            degrees.push(1);
        }
    }
    let is_loop = |k: usize| runs[k].neighbours[0] == Some(k);
    let branch = |&k: &usize| {
        let mut places: Vec<Place> = Vec::new();
        for Cell { place, .. } in &runs[k].cells {
            match places.last_mut().filter(|last| last.tile == place.tile && last.rect[0][1] == place.rect[0][0]) {
                Some(last) => last.rect[0][1] = place.rect[0][1],
                None => places.push(*place),
            }
        }
        let stretches = places.chunk_by(|a, b| a.tile < b.tile);
        let fits: Vec<_> =
            stretches.map(|stretch| fit::curve(sheet, &search.tool, stretch, settings.fit, search.budget)).collect();
        let steps = settings.samples + 1;
        let mut path = Vec::new();
        for fit in &fits {
            let pieces = fit.breaks.len() - 1;
            let inner = (0..pieces * steps).map(|k| (k / steps, (k % steps) as f64 / steps as f64));
            path.extend(inner.chain([(pieces - 1, 1.0)]).filter_map(|(piece, t)| fit.space.evaluate(piece, t)));
        }
        let enclosure = runs[k].cells.iter().map(|cell| search.in_space(&cell.image)).collect();
        let is_closed = is_loop(k) || clusters.iter().any(|cluster| cluster.is_proved && cluster.arms == [k, k]);
        Branch { closed: is_closed, enclosure, path, fits, ..Branch::default() }
    };
    answer.branches = kept.par_iter().map(branch).collect();
    degrees.sort_unstable();
    let with = |degree: usize| degrees.iter().filter(|&&each| each == degree).count();
    let topology: &mut Topology = &mut answer.summary.topology;
    topology.dimension = Some(if kept.is_empty() { i32::from(with(0) > 0) - 1 } else { 1 });
    topology.components = Some(with(0) + kept.iter().filter(|&&k| partition.class(k) == k).count());
    topology.loops = Some(cycles + kept.iter().filter(|&&k| is_loop(k)).count());
    (topology.points, topology.ends) = (Some(with(0)), Some(with(1)));
    topology.junctions = Some(degrees.iter().copied().filter(|&degree| degree > 2).collect());
    answer
}

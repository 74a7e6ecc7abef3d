//! Asks the oracle, and joins its answer to what subdivision found.

use std::sync::Arc;

use super::curves::Stop;
use super::face::Face;
use super::findings::{Cover, Findings, FoundEdge, FoundVertex, Sighting};
use super::job::{Job, Mode};
use super::point::{Point, Registry};
use super::run::Source;
use super::search::Outline;
use super::span::Span;
use super::{ExactEdge, ExactSet, Inequality, Oracle, Piece};
use crate::{Algebraic, Enclosure, Meter, Polynomial, Reason, Side};

/// More cells than this are decided faster as one.
const MAX_CELLS: usize = 48;

pub(crate) enum Decided {
    /// What lies in the cells that were asked about.
    Cells(Findings),
    /// What lies on the whole face.
    Whole(Findings),
}

impl Decided {
    /// The findings of the face, given those outside the cells that were asked about.
    pub(crate) fn completing(self, mut settled: Findings) -> Findings {
        match self {
            Decided::Whole(findings) => Findings { cells: settled.cells, ..findings },
            Decided::Cells(findings) => {
                settled.absorb(findings);
                settled
            }
        }
    }
}

/// The piece and the box in the variables along which the box has width. No polynomial may use the others.
pub(crate) fn compress(piece: &Piece, region: &[Enclosure]) -> (Piece, Vec<Enclosure>) {
    let free: Vec<usize> = (0..region.len()).filter(|&axis| !region[axis].is_point()).collect();
    let shorten = |polynomial: &Polynomial| {
        let mut short = Polynomial::zero(free.len());
        for (exponents, value) in polynomial.terms() {
            short.add_term(&free.iter().map(|&axis| exponents[axis]).collect::<Vec<u32>>(), value.clone());
        }
        short
    };
    let equations = piece.equations.iter().map(shorten).collect();
    let inequality = |each: &Inequality| Inequality { polynomial: shorten(&each.polynomial), strict: each.strict };
    let inequalities = piece.inequalities.iter().map(inequality).collect();
    (Piece { equations, inequalities }, free.iter().map(|&axis| region[axis].clone()).collect())
}

/// Decides the given cells, or the whole face when there are none, too many, or they cannot be joined.
pub(crate) fn decide(
    job: &Job,
    oracle: &dyn Oracle,
    cells: Option<&[Outline]>,
    meter: &Meter,
) -> Result<Decided, Reason> {
    let (piece, whole) = compress(&job.exact().piece, &job.exact().ranges);
    if whole.is_empty() {
        return Err(Reason::Precision);
    }
    let mut joiner = Joiner { job, oracle, meter, registry: Registry::default(), findings: Findings::default() };
    if let Some(cells) = cells.filter(|cells| cells.len() <= MAX_CELLS) {
        let free_sides = |cell: &Outline| job.region(&cell.spans).into_iter().filter(|side| !side.is_point()).collect();
        let sets = oracle.decide(&piece, &cells.iter().map(free_sides).collect::<Vec<_>>(), &[], meter)?;
        // Only the search for curves knows where a curve leaves a cell.
        if job.mode == Mode::Curves || sets.iter().all(|set| set.edges.is_empty() && set.sheets.is_empty()) {
            cells.iter().zip(sets).try_for_each(|(cell, set)| joiner.join(set, Some(cell)))?;
            return Ok(Decided::Cells(joiner.findings));
        }
    }
    for set in oracle.decide(&piece, &[whole], &[], meter)? {
        if job.is_patch() || (set.edges.is_empty() && set.sheets.is_empty()) {
            joiner.join(set, None)?;
        } else {
            joiner.findings.is_infinite = true;
        }
    }
    Ok(Decided::Whole(joiner.findings))
}

/// The curves in the shared walls that a patch owns, cut at `pins`: the vertices that any patch found in those walls.
pub(crate) fn shared_curves(job: &Job, oracle: &dyn Oracle, pins: &[Vec<Algebraic>]) -> Result<Findings, Reason> {
    let meter = &job.meter();
    let mut joiner = Joiner { job, oracle, meter, registry: Registry::default(), findings: Findings::default() };
    for set in oracle.decide(&job.exact().piece, std::slice::from_ref(&job.exact().ranges), pins, meter)? {
        for edge in &set.edges {
            if joiner.ownership(edge) == Ownership::OwnsShared {
                let [from, to] = edge.ends.map(|end| joiner.vertex(&set, end, None));
                joiner.edge(edge, [from?, to?]);
            }
        }
    }
    Ok(joiner.findings)
}

#[derive(PartialEq)]
enum Ownership {
    Alone,
    OwnsShared,
    Neighbour,
}

struct Joiner<'a> {
    job: &'a Job<'a>,
    oracle: &'a dyn Oracle,
    meter: &'a Meter<'a>,
    registry: Registry,
    findings: Findings,
}

impl Joiner<'_> {
    fn join(&mut self, set: ExactSet, cell: Option<&Outline>) -> Result<(), Reason> {
        let points = (0..set.vertices.len()).map(|index| self.vertex(&set, index, cell));
        let points: Vec<Arc<Point>> = points.collect::<Result<_, _>>()?;
        self.findings.is_infinite |= !set.edges.is_empty() || !set.sheets.is_empty();
        for edge in &set.edges {
            if cell.is_some() && edge.walls.iter().any(Option::is_some) {
                return Err(Reason::Degenerate);
            }
            self.findings.has_singular_curve |= edge.singular;
            match self.ownership(edge) {
                Ownership::Alone => self.edge(edge, edge.ends.map(|end| points[end].clone())),
                Ownership::OwnsShared => self.findings.owns_shared_curves = true,
                Ownership::Neighbour => {}
            }
        }
        let sheets = set.sheets.iter().map(|sheet| sheet.iter().map(|&index| points[index].clone()).collect());
        self.findings.sheets.extend(sheets);
        Ok(())
    }

    fn face_of(&self, walls: &[Option<Side>]) -> Face {
        let pinned = walls.iter().enumerate().filter_map(|(axis, side)| Some((axis, (*side)?)));
        pinned.fold(self.job.face().clone(), |face, (axis, side)| face.wall(axis, side, self.job.run.axes))
    }

    fn ownership(&self, edge: &ExactEdge) -> Ownership {
        let (face, axes) = (self.face_of(&edge.walls), self.job.run.axes);
        let is_own =
            |(axis, side): (usize, &Option<Side>)| side.is_none_or(|side| side == face.side_in_owner(axis, axes));
        match (face.is_shared(axes), edge.walls.iter().enumerate().all(is_own)) {
            (false, _) => Ownership::Alone,
            (true, true) => Ownership::OwnsShared,
            (true, false) => Ownership::Neighbour,
        }
    }

    fn edge(&mut self, edge: &ExactEdge, ends: [Arc<Point>; 2]) {
        self.findings.edges.push(FoundEdge {
            ends,
            cover: Cover::Exact(edge.enclosure.clone()),
            monotone: None,
            path: edge.path.clone(),
            singular: edge.singular,
            on_pole: self.face_of(&edge.walls).is_on_pole(self.job.run.axes),
        });
    }

    /// Records a vertex under the identity that the rest of the run knows it by.
    fn vertex(&mut self, set: &ExactSet, index: usize, cell: Option<&Outline>) -> Result<Arc<Point>, Reason> {
        let (job, vertex) = (self.job, &set.vertices[index]);
        let ranges = &job.exact().ranges;
        let mut coordinates: Vec<Algebraic> = ranges.iter().map(|range| range.lo().clone().into()).collect();
        let mut walls = vec![None; ranges.len()];
        for (axis, coordinate) in job.face().free_axes().zip(&vertex.point) {
            coordinates[axis] = coordinate.clone();
            walls[axis] = end_of(coordinate, &ranges[axis]);
        }
        let face = self.face_of(&walls);
        for axis in (0..ranges.len()).filter(|&axis| walls[axis].is_some()) {
            coordinates[axis] = face.range(axis, job.run.axes).lo().clone().into();
        }
        let is_unseen_by_others = cell.is_none() && job.is_patch() && !face.is_shared(job.run.axes);
        let known = if face == *job.face() {
            cell.filter(|_| job.mode == Mode::Curves).map_or(Ok(None), |cell| self.crossing(cell, &coordinates))?
        } else if is_unseen_by_others {
            None
        } else {
            self.wall_point(&face, &coordinates)?
        };
        let point = match known {
            Some(point) => point,
            None => {
                let source = if face == *job.face() { job.source.clone() } else { Source::new(face) };
                let point = Arc::new(Point::known_exactly(job.run, source, coordinates));
                self.registry.intern(job.run, &point, self.meter)?
            }
        };
        let mut sighting = Sighting { spans: point.spans.clone(), point: point.clone() };
        for (span, side) in sighting.spans.iter_mut().zip(walls) {
            *span = side.map_or(span.clone(), Span::wall);
        }
        self.findings.vertices.push(FoundVertex { sighting, included: vertex.included, singular: vertex.singular });
        Ok(point)
    }

    /// The stop that a solution on one of our own walls is; `None` for a solution inside the cell.
    fn crossing(&self, cell: &Outline, coordinates: &[Algebraic]) -> Result<Option<Arc<Point>>, Reason> {
        if coordinates.iter().zip(self.job.region(&cell.spans)).all(|(x, side)| end_of(x, &side).is_none()) {
            return Ok(None);
        }
        let own = cell.stops.iter().filter_map(|stop| match stop {
            Stop::Known(known) if known.signs.is_none() => Some(&known.sighting.point),
            _ => None,
        });
        self.find(own, coordinates, Reason::Degenerate).map(Some)
    }

    /// The wall's own point at these coordinates; `None` when the wall holds a curve and so lists no points.
    fn wall_point(&self, face: &Face, coordinates: &[Algebraic]) -> Result<Option<Arc<Point>>, Reason> {
        let wall = self.job.run.wall(face);
        if wall.is_infinite {
            return Ok(None);
        }
        let points = wall.vertices.iter().map(|vertex| &vertex.sighting.point).filter(|point| point.face() == face);
        self.find(points, coordinates, wall.undecided.first().map_or(Reason::Degenerate, |each| each.1)).map(Some)
    }

    fn find<'p>(
        &self,
        points: impl Iterator<Item = &'p Arc<Point>>,
        coordinates: &[Algebraic],
        otherwise: Reason,
    ) -> Result<Arc<Point>, Reason> {
        for point in points {
            if point.is_at(self.job.run, self.oracle, coordinates, self.meter)? {
                return Ok(point.clone());
            }
        }
        Err(otherwise)
    }
}

fn end_of(coordinate: &Algebraic, range: &Enclosure) -> Option<Side> {
    let ends = [(range.lo(), Side::Lower), (range.hi(), Side::Upper)];
    ends.into_iter().find(|(end, _)| coordinate.compare(end).is_eq()).map(|(_, side)| side)
}

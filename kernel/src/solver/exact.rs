//! Asks the oracle, and joins its answer to what subdivision found.

use std::sync::Arc;

use super::curves::{Known, Stop};
use super::findings::{Cover, Findings, FoundEdge, FoundVertex, Sighting};
use super::job::{Job, Mode};
use super::lowering::pin;
use super::point::{Point, Registry};
use super::search::Outline;
use super::source::Source;
use super::star::Star;
use super::{ExactEdge, ExactSet, ExactVertex, Gluing, Inequality, Maps, Oracle, Piece};
use crate::{Algebraic, Enclosure, Integer, Meter, Polynomial, Rational, Reason, Side};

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
    let shorten = |polynomial: &Polynomial| shortened(polynomial, &free);
    let equations = piece.equations.iter().map(shorten).collect();
    let inequality = |each: &Inequality| Inequality { polynomial: shorten(&each.polynomial), strict: each.strict };
    let inequalities = piece.inequalities.iter().map(inequality).collect();
    (Piece { equations, inequalities }, free.iter().map(|&axis| region[axis].clone()).collect())
}

fn shortened(polynomial: &Polynomial, free: &[usize]) -> Polynomial {
    let mut short = Polynomial::zero(free.len());
    for (exponents, value) in polynomial.terms() {
        short.add_term(&free.iter().map(|&axis| exponents[axis]).collect::<Vec<u32>>(), value.clone());
    }
    short
}

/// The system's maps on the face, if it has any and they may help: in two variables the oracle needs no help.
fn maps(job: &Job) -> Option<Maps> {
    let (free, ranges): (Vec<usize>, _) = (job.face().free_axes().collect(), job.source.ranges());
    let Maps { sides, first } = (free.len() > 2).then(|| job.run.system.maps(job.face().patch()))??;
    let sides = sides.map(|side| side.map(|each| shortened(&pin(&each, &ranges), &free)));
    Some(Maps { sides, first: free.iter().filter(|&&axis| axis < first).count() })
}

/// Decides the whole face as two maps; `None` if it is not of that form, or the form is of no help.
pub(crate) fn decide_maps(job: &Job, oracle: &dyn Oracle, meter: &Meter) -> Result<Option<Decided>, Reason> {
    let Some(set) = maps(job).map_or(Ok(None), |maps| oracle.decide_maps(&maps, &[], meter))? else { return Ok(None) };
    let mut joiner = Joiner::new(job, oracle, meter);
    joiner.join_whole(set)?;
    Ok(Some(Decided::Whole(joiner.findings)))
}

/// What lies in a cell, if that is a [`Star`].
pub(crate) fn decide_star(job: &Job, oracle: &dyn Oracle, cell: &Outline) -> Option<Findings> {
    let equations = Piece { equations: job.exact().equations.clone(), inequalities: Vec::new() };
    let (piece, region) = compress(&equations, &job.region(&cell.spans));
    let Star { centre, arms } = Star::find(&piece.equations, &region)?;
    // On a wall between two cells, both would report the centre.
    let ranges = job.face().free_axes().map(|axis| &job.source.domain[axis]);
    let is_end = |at: &Rational, side: &Enclosure| at == side.lo() || at == side.hi();
    let mut sides = centre.iter().zip(&region).zip(ranges);
    let has_regular_arms = job.mode == Mode::Curves && !job.has_redundant_equations(piece.equations.len());
    if sides.any(|((at, side), range)| is_end(at, side) && !is_end(at, range)) || (arms > 0 && !has_regular_arms) {
        return None;
    }
    let (meter, start) = (&job.meter(), centre.iter().map(Rational::to_f64).collect::<Vec<f64>>());
    let vertex =
        ExactVertex { point: centre.into_iter().map(Algebraic::from).collect(), included: true, singular: true };
    let mut joiner = Joiner::new(job, oracle, meter);
    let centre = joiner.vertex(&ExactSet { vertices: vec![vertex], ..ExactSet::default() }, 0, Some(cell)).ok()?;
    let mut findings = joiner.findings;
    for stop in &cell.stops {
        let Stop::Known(Known { sighting, signs, .. }) = stop else { return None };
        if Arc::ptr_eq(&sighting.point, &centre) {
            continue;
        }
        findings.vertices.extend(signs.as_ref().map(|_| FoundVertex::regular(sighting.clone())));
        findings.is_infinite = true;
        findings.edges.push(FoundEdge {
            ends: [centre.clone(), sighting.point.clone()],
            cover: Cover::Cell(cell.spans.clone()),
            monotone: None,
            crossed: [None; 2],
            path: vec![start.clone(), job.source.estimate(&sighting.spans, &vec![0.5; start.len()])],
            singular: false,
            walls: Vec::new(),
            on_pole: false,
        });
    }
    // Each arm has a stop of its own, so with no stop to spare there is nothing else.
    (findings.edges.len() == arms).then_some(findings)
}

/// Decides the given cells, or the whole face when there are none, too many, or they cannot be joined.
pub(crate) fn decide(
    job: &Job,
    oracle: &dyn Oracle,
    cells: Option<&[Outline]>,
    meter: &Meter,
) -> Result<Decided, Reason> {
    let on_wall = || Piece { equations: job.exact().equations.clone(), inequalities: Vec::new() };
    let (piece, whole) =
        compress(&if job.is_patch() { job.exact().piece.clone() } else { on_wall() }, &job.source.ranges());
    if whole.is_empty() {
        return Err(Reason::Precision);
    }
    let mut joiner = Joiner::new(job, oracle, meter);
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
        joiner.join_whole(set)?;
    }
    Ok(Decided::Whole(joiner.findings))
}

/// The curves in the shared walls that a patch owns, cut at `pins`: the vertices that any patch found in those walls.
pub(crate) fn shared_curves(job: &Job, oracle: &dyn Oracle, pins: &[Vec<Algebraic>]) -> Result<Findings, Reason> {
    let meter = &job.meter();
    let mut joiner = Joiner::new(job, oracle, meter);
    let sets = match maps(job).map_or(Ok(None), |maps| oracle.decide_maps(&maps, pins, meter))? {
        Some(set) => vec![set],
        None => oracle.decide(&job.exact().piece, &[job.source.ranges()], pins, meter)?,
    };
    for set in sets {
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

impl<'a> Joiner<'a> {
    fn new(job: &'a Job<'a>, oracle: &'a dyn Oracle, meter: &'a Meter<'a>) -> Self {
        Joiner { job, oracle, meter, registry: Registry::default(), findings: Findings::default() }
    }

    /// A wall that holds a curve lists nothing.
    fn join_whole(&mut self, set: ExactSet) -> Result<(), Reason> {
        if self.job.is_patch() || (set.edges.is_empty() && set.sheets.is_empty()) {
            return self.join(set, None);
        }
        self.findings.is_infinite = true;
        Ok(())
    }

    fn join(&mut self, set: ExactSet, cell: Option<&Outline>) -> Result<(), Reason> {
        let points = (0..set.vertices.len()).map(|index| self.vertex(&set, index, cell));
        let points: Vec<Arc<Point>> = points.collect::<Result<_, _>>()?;
        self.findings.is_infinite |= !set.edges.is_empty() || !set.sheets.is_empty();
        for edge in &set.edges {
            if cell.is_some() && edge.walls.iter().any(Option::is_some) {
                return Err(Reason::Degenerate);
            }
            self.findings.has_singular_curve |= edge.singular && !self.glue(&edge.walls).is_pole;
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

    fn glue(&self, walls: &[Option<Side>]) -> Gluing {
        let face = self.job.face().within(walls);
        if face.is_whole() { Gluing::alone(face) } else { self.job.run.system.glue(&face) }
    }

    fn ownership(&self, edge: &ExactEdge) -> Ownership {
        let gluing = self.glue(&edge.walls);
        match (gluing.is_shared, gluing.face == self.job.face().within(&edge.walls)) {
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
            crossed: [None; 2],
            path: edge.path.clone(),
            singular: edge.singular,
            walls: edge.walls.clone(),
            on_pole: self.glue(&edge.walls).is_pole,
        });
    }

    /// Records a vertex under the identity that the rest of the run knows it by.
    fn vertex(&mut self, set: &ExactSet, index: usize, cell: Option<&Outline>) -> Result<Arc<Point>, Reason> {
        let (job, vertex) = (self.job, &set.vertices[index]);
        let ranges = job.source.ranges();
        let mut coordinates: Vec<Algebraic> = ranges.iter().map(|range| range.lo().clone().into()).collect();
        let mut walls = vec![None; ranges.len()];
        for (axis, coordinate) in job.face().free_axes().zip(&vertex.point) {
            coordinates[axis] = coordinate.clone();
            walls[axis] = end_of(coordinate, &ranges[axis]);
        }
        let (face, gluing) = (job.face().within(&walls), self.glue(&walls));
        let (source, known) = if face == *job.face() {
            let cell = cell.filter(|_| job.mode == Mode::Curves);
            (job.source.clone(), cell.map_or(Ok(None), |cell| self.crossing(cell, &coordinates))?)
        } else {
            let source = Source::new(job.run.system, gluing.clone());
            let mut moved: Vec<Algebraic> = source.ranges().iter().map(|range| range.lo().clone().into()).collect();
            for (axis, image) in face.free_axes().map(|axis| (axis, gluing.axes[axis])) {
                moved[image.axis] =
                    carried(&coordinates[axis], &ranges[axis], &source.domain[image.axis], image.reversed);
            }
            coordinates = moved;
            let is_seen_by_others = cell.is_some() || !job.is_patch() || gluing.is_shared;
            (source, if is_seen_by_others { self.wall_point(&gluing, &coordinates)? } else { None })
        };
        let point = match known {
            Some(point) => point,
            None => self.registry.intern(job.run, &Arc::new(Point::known_exactly(source, coordinates)), self.meter)?,
        };
        let sighting = Sighting::of(point.clone()).through(&face, &gluing);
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
    fn wall_point(&self, gluing: &Gluing, coordinates: &[Algebraic]) -> Result<Option<Arc<Point>>, Reason> {
        let wall = self.job.run.wall(gluing);
        if wall.is_infinite {
            return Ok(None);
        }
        let points =
            wall.vertices.iter().map(|vertex| &vertex.sighting.point).filter(|point| *point.face() == gluing.face);
        self.find(points, coordinates, wall.undecided.first().map_or(Reason::Degenerate, |each| each.1)).map(Some)
    }

    fn find<'p>(
        &self,
        points: impl Iterator<Item = &'p Arc<Point>>,
        coordinates: &[Algebraic],
        otherwise: Reason,
    ) -> Result<Arc<Point>, Reason> {
        for point in points {
            if point.is_at(self.oracle, coordinates, self.meter)? {
                return Ok(point.clone());
            }
        }
        Err(otherwise)
    }
}

/// The number at the same place of `to` as `number` is of `from`, or at the mirrored place.
fn carried(number: &Algebraic, from: &Enclosure, to: &Enclosure, reversed: bool) -> Algebraic {
    if from == to && !reversed {
        return number.clone();
    }
    let (start, slope) =
        if reversed { (to.hi(), -to.width() / from.width()) } else { (to.lo(), to.width() / from.width()) };
    let offset = start - Rational::from(&slope * from.lo());
    let forward = |x: &Rational| Rational::from(&slope * x) + &offset;
    let backward = (&Polynomial::variable(1, 0) - &Polynomial::constant(1, &offset)).scaled(&slope.clone().recip());
    let horner = |sum: Polynomial, coefficient: &Integer| &(&sum * &backward) + &Polynomial::constant(1, coefficient);
    let composed = number.polynomial().iter().rev().fold(Polynomial::zero(1), horner);
    let common = composed.terms().fold(Integer::from(1), |common, (_, value)| common.lcm(value.denom()));
    let whole =
        |degree: u32| composed.coefficient(&[degree]).map_or_else(Rational::new, |value| (value * &common).into());
    let polynomial = (0..=composed.degree(0)).map(|degree| whole(degree).into_numer_denom().0).collect();
    Algebraic::new(polynomial, Enclosure::new(forward(number.interval().lo()), forward(number.interval().hi())))
}

fn end_of(coordinate: &Algebraic, range: &Enclosure) -> Option<Side> {
    let ends = [(range.lo(), Side::Lower), (range.hi(), Side::Upper)];
    ends.into_iter().find(|(end, _)| coordinate.compare(end).is_eq()).map(|(_, side)| side)
}

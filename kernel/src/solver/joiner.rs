//! Joins the oracle's graph to what subdivision found.

use std::sync::Arc;

use super::curves::Stop;
use super::findings::{Cover, Findings, FoundEdge, FoundVertex, Sighting};
use super::job::{Job, Mode};
use super::point::{Point, Registry};
use super::search::Outline;
use super::source::Source;
use super::{ExactEdge, ExactSet, Gluing, Oracle};
use crate::basis_change::BasisChange;
use crate::{Algebraic, Enclosure, Lines, Meter, Rational, Reason, Side};

#[derive(PartialEq)]
enum Ownership {
    Alone,
    OwnsShared,
    Neighbour,
}

pub(crate) struct Joiner<'a> {
    job: &'a Job<'a>,
    oracle: &'a dyn Oracle,
    meter: &'a Meter<'a>,
    registry: Registry,
    pub(crate) findings: Findings,
}

impl<'a> Joiner<'a> {
    pub(crate) fn new(job: &'a Job<'a>, oracle: &'a dyn Oracle, meter: &'a Meter<'a>) -> Self {
        Joiner { job, oracle, meter, registry: Registry::default(), findings: Findings::default() }
    }

    /// A wall that holds a curve lists nothing.
    pub(crate) fn join_whole(&mut self, set: ExactSet) -> Result<(), Reason> {
        if self.job.is_patch() || (set.edges.is_empty() && set.sheets.is_empty()) {
            return self.join(set, None);
        }
        self.findings.is_infinite = true;
        Ok(())
    }

    pub(crate) fn join(&mut self, set: ExactSet, cell: Option<&Outline>) -> Result<(), Reason> {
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

    /// Records only the edges in the shared walls that the patch owns.
    pub(crate) fn join_shared(&mut self, set: &ExactSet) -> Result<(), Reason> {
        for edge in &set.edges {
            if self.ownership(edge) == Ownership::OwnsShared {
                let [from, to] = edge.ends.map(|end| self.vertex(set, end, None));
                self.edge(edge, [from?, to?]);
            }
        }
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
    pub(crate) fn vertex(
        &mut self,
        set: &ExactSet,
        index: usize,
        cell: Option<&Outline>,
    ) -> Result<Arc<Point>, Reason> {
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
                    carried(&coordinates[axis], &ranges[axis], &source.domain[image.axis], image.reversed, self.meter)?;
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
fn carried(
    number: &Algebraic,
    from: &Enclosure,
    to: &Enclosure,
    reversed: bool,
    meter: &Meter,
) -> Result<Algebraic, Reason> {
    if from == to && !reversed {
        return Ok(number.clone());
    }
    let (start, slope) =
        if reversed { (to.hi(), -to.width() / from.width()) } else { (to.lo(), to.width() / from.width()) };
    let offset = start - Rational::from(&slope * from.lo());
    let forward = |x: &Rational| Rational::from(&slope * x) + &offset;
    let (mut polynomial, back) = (number.polynomial().to_vec(), slope.clone().recip());
    let lines = Lines::along(&[polynomial.len()], 0);
    BasisChange::substitution(&(-back.clone() * &offset), &back, lines.len - 1, meter)?.apply(
        &mut polynomial,
        lines,
        0,
        meter,
    )?;
    Ok(Algebraic::new(
        polynomial.into(),
        Enclosure::new(forward(number.interval().lo()), forward(number.interval().hi())),
    ))
}

fn end_of(coordinate: &Algebraic, range: &Enclosure) -> Option<Side> {
    let ends = [(range.lo(), Side::Lower), (range.hi(), Side::Upper)];
    ends.into_iter().find(|(end, _)| coordinate.compare(end).is_eq()).map(|(_, side)| side)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_carried_to_the_mirrored_place_of_another_range() {
        let root_two = Algebraic::new([-2, 0, 1].map(Into::into).into(), Enclosure::new(1, 2));
        let (from, to) = (Enclosure::new(0, 3), Enclosure::new(1, 2));
        // 2 − √2/3 = 1.52859…
        let moved = Meter::unlimited(|meter| carried(&root_two, &from, &to, true, meter));
        assert!(moved.compare(&(15_285, 10_000).into()).is_gt() && moved.compare(&(15_286, 10_000).into()).is_lt());
    }
}

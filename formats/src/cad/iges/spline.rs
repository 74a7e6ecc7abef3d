//! Rational B-spline curves (type 126) and surfaces (type 128).

use rug::Rational;
use verispline_geometry::Shape;
use verispline_kernel::Enclosure;
use verispline_kernel::spline::{Knots, Nurbs, SplineError};

use super::directory::Entity;
use super::record::Record;
use super::transform::Transform;
use crate::budget::{self, Budget, DEGREE, FILE_BYTES};
use crate::cad::row_major;
use crate::contents::Entry;
use crate::{InputError, closure};

pub(super) fn read(
    mut record: Record,
    entity: &Entity,
    transform: Option<&Transform>,
    budget: &Budget,
) -> Result<Entry, InputError> {
    let parameters = if entity.kind == 126 { 1 } else { 2 };
    let mut counts = |count, what, most| (0..count).map(|_| record.count(what, most)).collect::<Result<Vec<_>, _>>();
    let lengths: Vec<usize> = counts(parameters, "an upper index", FILE_BYTES)?.iter().map(|last| last + 1).collect();
    let degrees = counts(parameters, "a degree", DEGREE as usize)?;
    // Of the flags, the third marks a polynomial. The others are hints, which the numbers overrule.
    let is_polynomial = counts(parameters + 3, "a flag", usize::MAX)?[2] == 1;
    let mut knots = Vec::new();
    for (&degree, length) in degrees.iter().zip(&lengths) {
        knots.push(Knots::new(degree, record.numbers(length + degree + 1, "knots", budget)?));
    }
    let size = lengths.iter().copied().fold(1, usize::saturating_mul);
    let weights = row_major(record.numbers(size, "weights", budget)?, &lengths);
    let weights =
        Some(&weights[..]).filter(|weights| !is_polynomial || weights.iter().any(|weight| *weight != weights[0]));
    let points = record.numbers(3 * size, "coordinates", budget)?.chunks(3).map(<[Rational]>::to_vec).collect();
    let points = row_major(points, &lengths);
    let ends =
        if record.is_finished() { Vec::new() } else { record.numbers(2 * parameters, "ends of ranges", budget)? };
    // A curve has the normal of its plane here.
    record.finish(if parameters == 1 { 3 } else { 0 })?;
    let moved_bytes = size as u64 * transform.map_or(0, Transform::bytes);
    let cut_bytes = ends.iter().map(budget::bytes).sum::<u64>();
    budget.hold(moved_bytes + cut_bytes).map_err(|cause| record.error_at_end(cause))?;

    let mut notes = Vec::new();
    if entity.is_parametric {
        notes.push("lies in the parameter plane of a surface, not in space".to_owned());
    }
    let build = || {
        let knots = knots.into_iter().collect::<Result<Vec<_>, _>>()?;
        let written = Nurbs::new(knots.clone(), &points, weights)?;
        let moved = transform.map(|transform| points.iter().map(|point| transform.apply(point)).collect::<Vec<_>>());
        let moved = moved.map_or_else(|| Ok(written.clone()), |points| Nurbs::new(knots, &points, weights))?;
        Ok::<_, SplineError>((written, moved))
    };
    Ok(match build() {
        Ok((written, moved)) => {
            Entry { shape: cut(moved, &ends, &mut notes).map(Shape::Spline), written: Some(written), notes }
        }
        Err(error) => Entry::spline(Err(error)),
    })
}

/// The part of the spline that lies in the parameter ranges with these ends.
fn cut(spline: Nurbs<Rational>, ends: &[Rational], notes: &mut Vec<String>) -> Result<Nurbs<Rational>, String> {
    let mut region = spline.domain();
    for (side, [start, end]) in region.iter_mut().zip(ends.as_chunks().0) {
        let (lo, hi) = (start.max(side.lo()).clone(), end.min(side.hi()).clone());
        if lo >= hi {
            notes.push("its parameter range is empty or outside its knots, so the knots' range is taken".to_owned());
            continue;
        } else if (&lo, &hi) != (start, end) {
            notes.push("its parameter range reaches past its knots, and is cut at them".to_owned());
        }
        *side = Enclosure::new(lo, hi);
    }
    notes.dedup();
    if region == spline.domain() {
        return Ok(spline);
    } else if !spline.knots().iter().all(closure::is_cheap_to_cut) || ends.iter().any(|end| budget::bits(end) > 1024) {
        return Err("cutting it to its parameter range is past the limit on degree and digits".to_owned());
    }
    spline.restrict(&region).map_err(|error| error.to_string())
}

//! A point against a closed plane curve.

use verispline_kernel::spline::Bernstein;
use verispline_kernel::{Enclosure, Polynomial, Rational, Reason};

use super::forms;
use crate::construct::homogeneous;
use crate::solve::conclude;
use crate::{Answer, ProblemError, Settings, Shape};

/// A piece of curve as seen from the point, up to a positive factor.
type Arc = [Bernstein<Rational>; 2];

pub(super) fn around(shape: &Shape, point: &[Rational], settings: &Settings) -> Result<Answer, ProblemError> {
    if point.len() != 2 {
        return Err(ProblemError::new("point", "expected two coordinates"));
    }
    let (mut pieces, mut ends) = (Vec::new(), [Vec::new(), Vec::new()]);
    for curve in forms(shape)? {
        let is_flat = curve.components().iter().skip(2).flat_map(|each| each.coefficients()).all(Rational::is_zero);
        if curve.parameters() != 1 || curve.dimension() < 2 || !is_flat {
            return Err(ProblemError::new("shape", "expected curves in the plane"));
        }
        for piece in 0..curve.piece_count() {
            let all = homogeneous(&curve, piece)?;
            let weight = &all[curve.dimension()];
            for (t, list) in ends.iter_mut().enumerate() {
                list.push([0, 1].map(|k| all[k].evaluate(&[t.into()]) / weight.evaluate(&[t.into()])));
            }
            pieces.push([0, 1].map(|k| &all[k] - &weight.scaled(&point[k])));
        }
    }
    ends.iter_mut().for_each(|list| list.sort());
    if let Some((a, b)) = ends[0].iter().zip(&ends[1]).find(|(a, b)| a != b) {
        let [x, y] = a.min(b).each_ref().map(Rational::to_f64);
        return Err(ProblemError::new("shape", format!("it is not closed, head to tail: it has an end at ({x}, {y})")));
    }
    let mut answer = Answer::default();
    let (mut arcs, unit) = (Vec::new(), [Enclosure::new(0, 1)]);
    for [x, y] in &pieces {
        let arc = [Bernstein::from_polynomial(x, &unit)?, Bernstein::from_polynomial(y, &unit)?];
        if !is_aside(&arc) {
            match passes_through_zero([x, y], settings, &mut answer.cells) {
                Ok(false) => {}
                Ok(true) => answer.summary.side = Some("on"),
                Err(reason) => return Ok(conclude(answer, Some(reason), settings)),
            }
        }
        if answer.summary.side.is_some() {
            return Ok(conclude(answer, None, settings));
        }
        arcs.push(arc);
    }
    let mut eighths = 0;
    let mut stack: Vec<(Arc, u32)> = arcs.into_iter().map(|arc| (arc, 0)).collect();
    while let Some((arc, depth)) = stack.pop() {
        answer.cells += 1;
        if is_aside(&arc) {
            // Within an open half-plane the octant changes by at most two.
            let [from, to] = [<[Rational]>::first, <[Rational]>::last].map(|end| {
                let [x, y] = arc.each_ref().map(|each| end(each.coefficients()).map_or(0, |c| c.cmp0() as i64));
                [[5, 4, 3], [6, 0, 2], [7, 0, 1]][(x + 1) as usize][(y + 1) as usize]
            });
            eighths += (to - from + 12) % 8 - 4;
        } else if let Err(reason) = settings.limits.check() {
            return Ok(conclude(answer, Some(reason), settings));
        } else if depth > 256 && !settings.backend.is_rigorous() {
            answer.summary.side = Some("on");
            return Ok(conclude(answer, None, settings));
        } else {
            let ([a, b], [c, d]) = (arc[0].split(0, &(1, 2).into())?, arc[1].split(0, &(1, 2).into())?);
            stack.extend([([a, c], depth + 1), ([b, d], depth + 1)]);
        }
    }
    answer.summary.winding = Some(eighths / 8);
    answer.summary.side = Some(if eighths == 0 { "outside" } else { "inside" });
    Ok(conclude(answer, None, settings))
}

fn is_aside(arc: &Arc) -> bool {
    arc.iter().any(|each| crate::roots::has_one_sign(each.coefficients()))
}

fn passes_through_zero(both: [&Polynomial; 2], settings: &Settings, cells: &mut u64) -> Result<bool, Reason> {
    let solution = crate::roots::solved(&both, settings);
    *cells += solution.cells;
    match solution.undecided.first() {
        Some(undecided) if solution.vertices.is_empty() => Err(undecided.reason),
        _ => Ok(solution.topology.dimension != Some(-1)),
    }
}

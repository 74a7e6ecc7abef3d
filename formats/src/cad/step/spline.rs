//! B-spline curves and surfaces in all their forms.

use std::iter::repeat_n;

use rug::Rational;
use verispline_kernel::spline::{Knots, Nurbs, SplineError};

use super::exchange::{Attribute, Exchange, Instance};
use crate::InputError;
use crate::budget::{self, Budget, DEGREE};
use crate::contents::Entry;

/// The types that tell the knots come before those that do not.
pub(super) const FORMS: &[&str] = &[
    "B_SPLINE_SURFACE_WITH_KNOTS",
    "UNIFORM_SURFACE",
    "QUASI_UNIFORM_SURFACE",
    "BEZIER_SURFACE",
    "B_SPLINE_CURVE_WITH_KNOTS",
    "UNIFORM_CURVE",
    "QUASI_UNIFORM_CURVE",
    "BEZIER_CURVE",
    "RATIONAL_B_SPLINE_SURFACE",
    "B_SPLINE_SURFACE",
    "RATIONAL_B_SPLINE_CURVE",
    "B_SPLINE_CURVE",
];

pub(super) fn read(exchange: &Exchange, instance: &Instance, form: &str, budget: &Budget) -> Result<Entry, InputError> {
    let base = if form.contains("CURVE") { "B_SPLINE_CURVE" } else { "B_SPLINE_SURFACE" };
    let (degrees, net, listed) = match (form.contains("CURVE"), form.ends_with("WITH_KNOTS")) {
        _ if form.ends_with(base) => return Ok(Entry::new(Err("its type does not say what its knots are".to_owned()))),
        (true, true) => {
            let [degree, net, _, _, _, multiplicities, knots] = exchange.attributes(instance, 1, &[base, form])?;
            (vec![degree], net, vec![(multiplicities, knots)])
        }
        (true, false) => exchange.attributes(instance, 1, &[base]).map(|[u, net]| (vec![u], net, Vec::new()))?,
        (false, true) => {
            let [u, v, net, _, _, _, _, u_counts, v_counts, u_knots, v_knots] =
                exchange.attributes(instance, 1, &[base, form])?;
            (vec![u, v], net, vec![(u_counts, u_knots), (v_counts, v_knots)])
        }
        (false, false) => exchange.attributes(instance, 1, &[base]).map(|[u, v, net]| (vec![u, v], net, Vec::new()))?,
    };
    let (counts, references) = grid(net, degrees.len())?;
    let point = |reference: Attribute| reference.coordinates("CARTESIAN_POINT", budget);
    let points = references.into_iter().map(point).collect::<Result<Vec<_>, _>>()?;
    let (rational, mut weights) = (format!("RATIONAL_{base}"), None);
    if instance.part(&rational).is_some() {
        let [list] = exchange.attributes(instance, 0, &[&rational])?;
        let (weight_counts, items) = grid(list, degrees.len())?;
        if weight_counts != counts {
            return Err(list.error(format!("{counts:?} control points have {weight_counts:?} weights")));
        }
        weights = Some(items.into_iter().map(|item| item.number(budget)).collect::<Result<Vec<_>, _>>()?);
    }
    let mut knots = Vec::new();
    for (axis, (degree, count)) in degrees.into_iter().zip(counts).enumerate() {
        let degree = degree.count("a degree", DEGREE as usize)?;
        let values = match listed.get(axis) {
            Some(&(multiplicities, values)) => listed_knots(multiplicities, values, budget)?,
            None if count <= degree => {
                return Err(net.error(format!("{count} control points are too few for degree {degree}")));
            }
            None => implied_knots(form, degree, count),
        };
        knots.push(Knots::for_points(degree, count, values));
    }
    let knots: Result<Vec<Knots>, SplineError> = knots.into_iter().collect();
    Ok(Entry::spline(knots.and_then(|knots| Nurbs::new(knots, &points, weights.as_deref()))))
}

/// The lengths and the items of a list, or of a list of rows.
fn grid(list: Attribute<'_>, parameters: usize) -> Result<(Vec<usize>, Vec<Attribute<'_>>), InputError> {
    let outer = list.list()?;
    if parameters == 1 {
        return Ok((vec![outer.len()], outer));
    }
    let rows = outer.into_iter().map(Attribute::list).collect::<Result<Vec<_>, _>>()?;
    let length = rows.first().map_or(0, Vec::len);
    if let Some(row) = rows.iter().position(|row| row.len() != length) {
        return Err(list.error(format!("row {row} has {} items, but row 0 has {length}", rows[row].len())));
    }
    Ok((vec![rows.len(), length], rows.concat()))
}

fn listed_knots(multiplicities: Attribute, values: Attribute, budget: &Budget) -> Result<Vec<Rational>, InputError> {
    let (counts, items, mut knots) = (multiplicities.list()?, values.list()?, Vec::new());
    if counts.len() != items.len() {
        return Err(values.error(format!("{} knots have {} multiplicities", items.len(), counts.len())));
    }
    for (count, item) in counts.into_iter().zip(items) {
        let (count, knot) = (count.count("a multiplicity", DEGREE as usize + 1)?, item.number(budget)?);
        budget.hold(count as u64 * budget::bytes(&knot)).map_err(|cause| item.error(cause))?;
        knots.extend(repeat_n(knot, count));
    }
    Ok(knots)
}

/// Knots one apart: from `−degree` when uniform, and otherwise clamped from 0. A Bézier form may have several pieces.
fn implied_knots(form: &str, degree: usize, count: usize) -> Vec<Rational> {
    let (degree, count) = (degree as i64, count as i64);
    let uniform = -degree..=count;
    if form.starts_with("UNIFORM") {
        uniform.map(Rational::from).collect()
    } else if form.starts_with("QUASI") || degree == 0 {
        uniform.map(|knot| knot.clamp(0, count - degree).into()).collect()
    } else {
        let pieces = (count - 1) / degree;
        let inner = (0..=pieces).flat_map(|knot| repeat_n(knot, degree as usize));
        [0].into_iter().chain(inner).chain([pieces]).map(Rational::from).collect()
    }
}

//! B-splines in JSON, as shapes and as functions.

use verispline_kernel::Rational;
use verispline_kernel::spline::{Knots, Nurbs, SplineError};

use crate::InputError;
use crate::budget::{self, Budget, DEGREE, VARIABLES};
use crate::document::{Node, Object};

pub(crate) const FIELDS: &[&str] = &["degrees", "points", "knots", "weights", "periodic"];

pub(crate) fn read(object: &Object, budget: &Budget) -> Result<Nurbs<Rational>, InputError> {
    let degrees = read_degrees(object.required("degrees")?)?;
    let net = object.required("points")?;
    let counts = net_counts(net, degrees.len())?;
    let point_nodes = leaves(net, &counts, "items, like the first list at this depth")?;
    let points = read_points(net, &point_nodes, budget)?;
    let knots = read_knots(object, &degrees, &counts, budget)?;
    let weight_nodes =
        object.optional("weights").map(|node| leaves(node, &counts, "items, as in points")).transpose()?;
    let weight = |node: &Node| {
        let weight = node.number(budget)?;
        // Each coordinate is multiplied by it.
        budget.hold(points[0].len() as u64 * budget::bits(&weight) / 8).map_err(|cause| node.error(cause))?;
        Ok(weight)
    };
    let weights: Option<Vec<Rational>> =
        weight_nodes.as_ref().map(|nodes| nodes.iter().map(weight).collect()).transpose()?;
    Nurbs::new(knots, &points, weights.as_deref()).map_err(|error| match (&error, &weight_nodes) {
        (SplineError::ZeroWeight { index } | SplineError::WeightSign { index }, Some(nodes)) => {
            nodes[*index].error(error.to_string())
        }
        _ => net.error(error.to_string()),
    })
}

fn read_degrees(node: Node) -> Result<Vec<usize>, InputError> {
    let items = node.list()?;
    if !(1..=VARIABLES).contains(&items.len()) {
        return Err(node.error(format!("expected one degree for each of 1 to {VARIABLES} parameters")));
    }
    items.into_iter().map(|item| item.count(DEGREE as usize)).collect()
}

/// The number of control points along each parameter, as the first list at each depth has it.
fn net_counts(mut node: Node, parameters: usize) -> Result<Vec<usize>, InputError> {
    let mut counts = Vec::new();
    for _ in 0..parameters {
        let items = node.list()?;
        counts.push(items.len());
        node = *items.first().ok_or_else(|| node.error("there must be at least one control point"))?;
    }
    Ok(counts)
}

/// The entries of nested lists with these lengths, the last index running fastest.
fn leaves<'a>(node: Node<'a>, counts: &[usize], what: &str) -> Result<Vec<Node<'a>>, InputError> {
    counts.iter().try_fold(vec![node], |level, &count| {
        let mut next = Vec::new();
        level.into_iter().try_for_each(|list| list.list_of(count, what).map(|items| next.extend(items)))?;
        Ok(next)
    })
}

/// A bare number is a point with one coordinate.
fn read_points(net: Node, nodes: &[Node], budget: &Budget) -> Result<Vec<Vec<Rational>>, InputError> {
    let dimension = if nodes[0].is_list() { nodes[0].coordinates(budget)?.len() } else { 1 };
    budget.expect(nodes.len() * dimension).map_err(|cause| net.error(cause))?;
    let point = |node: &Node| match node.is_list() {
        false if dimension == 1 => Ok(vec![node.number(budget)?]),
        _ => node.numbers(dimension, "coordinates, like the first point", budget),
    };
    nodes.iter().map(point).collect()
}

fn read_knots(object: &Object, degrees: &[usize], counts: &[usize], budget: &Budget) -> Result<Vec<Knots>, InputError> {
    let per_parameter = |name, what| object.optional(name).map(|node| node.list_of(degrees.len(), what)).transpose();
    let vectors = per_parameter("knots", "lists of knots, one for each degree")?;
    let flags = per_parameter("periodic", "of true or false, one for each degree")?;
    let mut all = Vec::new();
    for (axis, (&degree, &count)) in degrees.iter().zip(counts).enumerate() {
        let periodic = flags.as_ref().map(|flags| flags[axis].flag()).transpose()?.unwrap_or(false);
        let vector = vectors.as_ref().map(|vectors| vectors[axis]);
        let place = vector.unwrap_or(object.required("points")?);
        let knots = match (vector, periodic) {
            (Some(vector), false) => {
                let what = format!("knots for {count} control points of degree {degree}");
                Knots::new(degree, vector.numbers(count + degree + 1, &what, budget)?)
            }
            (None, false) if count == degree + 1 => Knots::bezier(degree),
            (None, false) => {
                let cause = format!("without knots, degree {degree} needs {} control points, not {count}", degree + 1);
                return Err(place.error(format!("parameter {axis}: {cause}")));
            }
            (_, true) => {
                let values = match vector {
                    Some(vector) => {
                        vector.numbers(count + 1, &format!("knots for a period of {count} points"), budget)?
                    }
                    None => (0..=count).map(|index| Rational::from((index, count))).collect(),
                };
                // The period is continued by `degree` knots at each end.
                let largest = values.iter().map(budget::bytes).max().unwrap_or(0);
                budget.hold(2 * degree as u64 * largest).map_err(|cause| place.error(cause))?;
                Knots::periodic(degree, values)
            }
        };
        all.push(knots.map_err(|error| match error {
            SplineError::DecreasingKnots { index } | SplineError::Multiplicity { index, .. } if vector.is_some() => {
                place.list().ok().and_then(|items| items.get(index).copied()).unwrap_or(place).error(error.to_string())
            }
            _ => place.error(error.to_string()),
        })?);
    }
    Ok(all)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::document::Document;

    fn value(text: &str, at: &[(i32, i32)]) -> Vec<Rational> {
        let document = Document::parse("test", text.to_owned()).unwrap();
        let spline = read(&document.root().object().unwrap(), &Budget::default()).unwrap();
        spline.evaluate(&at.iter().map(|&value| value.into()).collect::<Vec<_>>()).unwrap()
    }

    #[test]
    fn the_first_index_runs_along_the_first_parameter() {
        let patch = r#"{"degrees": [1, 2], "points": [[0, 1, 2], [[10], [11], [12]]]}"#;
        assert_eq!(value(patch, &[(1, 5), (1, 2)]), [3]);
    }

    #[test]
    fn weights_apply_to_euclidean_points() {
        let arc = r#"{"degrees": [2], "points": [[5, 0], [5, 5], [0, 5]], "weights": [1, 1, 2], "knots": [[2, 2, 2, 4, 4, 4]]}"#;
        assert_eq!(value(arc, &[(3, 1)]), [3, 4]);
    }

    #[test]
    fn a_periodic_spline_returns_to_its_first_point() {
        assert_eq!(value(r#"{"degrees": [1], "points": [2, 6, 10], "periodic": [true]}"#, &[(5, 6)]), [6]);
        let uneven = r#"{"degrees": [1], "points": [2, 6, 10], "periodic": [true], "knots": [[0, 1, 2, 6]]}"#;
        assert_eq!(value(uneven, &[(5, 1)]), [4]);
    }
}

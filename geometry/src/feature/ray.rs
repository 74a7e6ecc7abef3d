//! Ray hits, as the intersection with a segment that reaches past them all.

use verispline_kernel::spline::{Knots, Nurbs};
use verispline_kernel::{Polynomial, Rational};

use super::{direction_in_space, in_space};
use crate::{Answer, ProblemError, Settings, Shape};

pub(super) fn hits(
    shape: &Shape,
    origin: &[Rational],
    direction: &[Rational],
    settings: &Settings,
) -> Result<Answer, ProblemError> {
    let dimension = origin.len().max(direction.len());
    let (origin, direction) = (in_space(origin, "origin")?, direction_in_space(direction, "direction")?);
    let steep = (0..3).max_by_key(|&k| direction[k].clone().abs()).unwrap_or(0);
    let line =
        [0, 1, 2].map(|k| &Polynomial::variable(1, 0).scaled(&direction[k]) + &Polynomial::constant(1, &origin[k]));
    let mut reach = Rational::new();
    for part in shape.parts() {
        if let Some(implicit) = part.implicit().filter(|_| !matches!(part, Shape::Point(_))) {
            // Cauchy's bound on the roots.
            let along = implicit.compose(1, &line);
            let Some(leading) = along.coefficient(&[along.degree(0)]) else {
                return Err(ProblemError::new("direction", format!("the whole ray lies in the {}", part.kind())));
            };
            reach = along.terms().map(|(_, value)| Rational::from(value / leading).abs() + 1u8).fold(reach, Ord::max);
        } else {
            let height = |point: Vec<Rational>| point.get(steep).cloned().unwrap_or_default() - &origin[steep];
            let points = super::form(part)?.points()?.into_iter();
            reach = points.map(|point| height(point) / &direction[steep]).fold(reach, Ord::max);
        }
    }
    let ends = [Rational::new(), reach.floor() + 1u8];
    let points =
        ends.each_ref().map(|t| line[..dimension].iter().map(|x| x.evaluate(std::slice::from_ref(t))).collect());
    let segment = Nurbs::new(vec![Knots::new(1, [&ends[0], &ends[0], &ends[1], &ends[1]])?], &points, None)?;
    let mut answer = super::meeting(shape, &Shape::Spline(segment), settings)?;
    answer.points.sort_by_cached_key(|point| point.bounds[steep].midpoint() / &direction[steep]);
    Ok(answer)
}

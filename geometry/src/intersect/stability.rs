//! The stability of an intersection.

use verispline_kernel::solver::System;
use verispline_kernel::{Enclosure, Limits, Polynomial, Rational, Reason};

use super::difference::Difference;
use super::operand::{Implicit, Operand};
use super::pairing::Pairing;
use super::primitives::undecided;
use super::projective::{Space, lifted, nearness};
use super::seat::enclose;
use super::substitution::Substitution;
use crate::complex::conformed;
use crate::stability::{Row, anchor, doubts, forms, rounded};
use crate::{ProblemError, Shape, Undecided, torus_sphere};

/// The places where the topology may change, and whether the number of whole circles is proved not to.
pub(crate) fn stability(
    a: &Shape,
    b: &Shape,
    radius: &Rational,
    limits: &Limits,
) -> Result<(Vec<Undecided>, bool), ProblemError> {
    let [a, b] = [a, b].map(|shape| conformed(shape, limits));
    let (first, second) = (blurred_operands(&a, "a", radius)?, blurred_operands(&b, "b", radius)?);
    let (mut found, mut keeps_circles) = (Vec::new(), true);
    for (a, b) in first.iter().flat_map(|a| second.iter().map(move |b| (a, b))) {
        if let Some(keeps) = by_signs(a, b, radius) {
            keeps_circles &= keeps;
            continue;
        }
        keeps_circles = false;
        found.extend(match (a, b) {
            (Operand::Splines(a), Operand::Splines(b)) => of_pairing(&Difference::new(a, b), limits),
            (Operand::Splines(splines), Operand::Implicit(implicit))
            | (Operand::Implicit(implicit), Operand::Splines(splines)) => {
                let (origin, point) = (anchor(&implicit.shape), [0, 1, 2, 3].map(|k| Polynomial::variable(4, k)));
                match forms(&implicit.shape, radius, &origin, &point) {
                    Some(forms) => of_pairing(&Substitution::of_family(splines, implicit, &origin, &forms), limits),
                    None => vec![around_anchor(implicit, radius)],
                }
            }
            (Operand::Implicit(point), Operand::Implicit(other))
            | (Operand::Implicit(other), Operand::Implicit(point))
                if matches!(*point.shape, Shape::Point(_)) =>
            {
                if stays_off(point, other, radius) {
                    Vec::new()
                } else {
                    vec![around_anchor(point, radius)]
                }
            }
            (Operand::Implicit(a), Operand::Implicit(b)) => of_primitives([a, b], radius, limits),
            _ => return Err(ProblemError::new("uncertainty", "a ruled, ringed or swept surface takes none")),
        });
    }
    if first.iter().chain(&second).all(|operand| operand.dimension() <= 2) {
        found.iter_mut().for_each(|doubt| doubt.bounds.truncate(2));
    }
    Ok((found, keeps_circles))
}

fn blurred_operands<'a>(shape: &'a Shape, field: &str, radius: &Rational) -> Result<Vec<Operand<'a>>, ProblemError> {
    if shape.parts().iter().any(|part| matches!(part, Shape::Sweep(_))) {
        return Err(ProblemError::new(field, "a ruled, ringed or swept surface takes no uncertainty"));
    }
    let mut operands = Operand::all_of(shape, field)?;
    for operand in &mut operands {
        if let Operand::Splines(complex) = operand {
            complex.blur(Enclosure::point(radius).to_doubles()[1]);
        }
    }
    Ok(operands)
}

/// For a torus with a sphere whose signs prove the topology: whether they prove the circles too.
fn by_signs(a: &Operand, b: &Operand, radius: &Rational) -> Option<bool> {
    let (Operand::Implicit(a), Operand::Implicit(b)) = (a, b) else { return None };
    let ((Shape::Torus(torus), Shape::Sphere(sphere)) | (Shape::Sphere(sphere), Shape::Torus(torus))) =
        (&*a.shape, &*b.shape)
    else {
        return None;
    };
    // The signs mean something only where all the numbers describe shapes.
    let point = [0, 0, 0, 1].map(|value| Polynomial::constant(1, value));
    [a, b].iter().try_for_each(|each| forms(&each.shape, radius, &anchor(&each.shape), &point).map(drop))?;
    torus_sphere::stable_summary(torus, sphere, radius).map(|summary| summary.circles.is_some())
}

/// Whether some equation of the other shape keeps its sign wherever the point may be.
fn stays_off(point: &Implicit, other: &Implicit, radius: &Rational) -> bool {
    let cube = vec![Enclosure::new(-radius.clone(), radius); 3];
    let within = [0, 1, 2, 3].map(|k| if k < 3 { Polynomial::variable(3, k) } else { Polynomial::constant(3, 1) });
    let forms = forms(&other.shape, radius, &anchor(&point.shape), &within).unwrap_or_default();
    forms.iter().map(|form| form.row(&cube)).any(|row| row.middle.range(&cube).least_magnitude() > row.radius)
}

/// The doubt about a point, or about a primitive that may lose its size or its direction.
fn around_anchor(implicit: &Implicit, radius: &Rational) -> Undecided {
    let bounds =
        anchor(&implicit.shape).iter().map(|middle| Enclosure::new(middle - radius, middle + radius)).collect();
    Undecided { bounds, reason: Reason::Uncertainty }
}

fn of_pairing(pairing: &impl Pairing, limits: &Limits) -> Vec<Undecided> {
    let family = |patch| pairing.rounded(patch);
    doubts(pairing, &family, &|each| enclose(pairing.seat(each.patch), &each.bounds, None), limits).0
}

/// Infinity is a wall like any other, so curves must reach it transversally or not at all.
fn of_primitives(shapes: [&Implicit; 2], radius: &Rational, limits: &Limits) -> Vec<Undecided> {
    let space = Space::new(shapes);
    let mut facets: Vec<Vec<Row>> = Vec::new();
    for facet in space.patches() {
        let all = lifted(facet, (0..3).map(|k| Polynomial::variable(3, k)), |value| Polynomial::constant(3, value));
        let point = [0, 1, 2, 3].map(|k| if k < 3 { all[k].scaled(&space.scale) } else { all[k].clone() });
        let mut rows = Vec::new();
        for each in shapes {
            let Some(forms) = forms(&each.shape, radius, &space.center, &point) else {
                return vec![around_anchor(each, radius)];
            };
            rows.extend(forms.iter().map(|form| form.row(&space.domain(facet))));
        }
        facets.push(rows);
    }
    let families: Vec<_> = facets.iter().enumerate().map(|(facet, rows)| rounded(rows, &space.domain(facet))).collect();
    let place = |each: &verispline_kernel::solver::Undecided| {
        let horizon = (nearness(each.patch, &each.bounds).hi().clone() >> 64u32).max(Rational::from(1) >> 4096u32);
        undecided(&space, each, &horizon).bounds
    };
    doubts(&space, &|facet| families[facet].clone(), &place, limits).0
}

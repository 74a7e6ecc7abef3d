//! An algebraic curve under an affine motion: its equations, after the inverse motion by Cramer's rule.

use verispline_kernel::spline::Nurbs;
use verispline_kernel::{Polynomial, Rational};

use super::stretch::{self, Stretch, T};
use super::{Family, Span};
use crate::polynomials::{Vector, cross, dot, homogenized};
use crate::{ProblemError, construct};

const MOST_SECTION_DEGREE: u32 = 8;
const MOST_DEGREE_IN_T: u32 = 120;

/// `curves` are the path and the axes.
pub(super) fn family(section: &[Polynomial], curves: &[Nurbs<Rational>]) -> Result<Family, ProblemError> {
    let refuse = |field: &str, cause: &str| Err(ProblemError::new(field, cause));
    if section.iter().any(|each| each.variables() != 3 || !(1..=MOST_SECTION_DEGREE).contains(&each.total_degree())) {
        return refuse(
            "section",
            &format!("an equation must have a degree of 1 to {MOST_SECTION_DEGREE} in x, y and z"),
        );
    }
    let section = match (section, curves.len() - 1) {
        ([plane], 2 | 3) if plane.degree(2) == 0 => [plane.clone(), Polynomial::variable(3, 2)],
        ([first, second], 3) => [first.clone(), second.clone()],
        ([_, _], _) => return refuse("axes", "a section in space needs three axes"),
        ([plane], _) if plane.degree(2) == 0 => return refuse("axes", "expected two or three axes"),
        _ => return refuse("section", "expected one equation in x and y, or two in x, y and z"),
    };
    let axes = construct::joined(&curves[1..]).map_err(super::at("axes"))?;
    stretch::check_size(&axes).map_err(|cause| ProblemError::new("axes", cause))?;
    let (breaks, stretches) = stretch::stretches(&[curves[0].clone(), axes]);
    let normal = |curves: &[Stretch]| cross(&curves[1].vector(0), &curves[1].vector(1));
    // Any third axis does for a plane section, and a constant one keeps the degree low.
    let leads = |k: &Vector| stretches.iter().all(|curves| stretch::is_plainly_positive(&dot(&normal(curves), k)));
    let (has_third, leader) = (curves.len() == 4, stretch::simple_directions().find(leads));
    let mut spans = Vec::new();
    for (curves, ends) in stretches.into_iter().zip(breaks.windows(2)) {
        let (path, axes) = (&curves[0], &curves[1]);
        let third = if has_third { axes.vector(2) } else { leader.clone().unwrap_or_else(|| normal(&curves)) };
        let vectors = vec![axes.vector(0), axes.vector(1), third];
        let volume = dot(&normal(&curves), &vectors[2]);
        if !stretch::is_positive(&volume) && !stretch::is_positive(&-&volume) {
            return refuse("axes", &format!("they are dependent somewhere between t = {} and {}", ends[0], ends[1]));
        }
        let coordinate =
            |k: usize| &dot(&path.offset(0), &cross(&vectors[(k + 1) % 3], &vectors[(k + 2) % 3])) * &axes.weight;
        let local = [coordinate(0), coordinate(1), coordinate(2), &volume * &path.weight];
        if local.iter().any(|each| section.iter().any(|form| form.total_degree() * each.degree(T) > MOST_DEGREE_IN_T)) {
            return refuse(
                "section",
                &format!("under this motion its degree in t is past the limit of {MOST_DEGREE_IN_T}"),
            );
        }
        let equations = section.each_ref().map(|equation| homogenized(equation).compose(4, &local));
        spans.push(Span { equations, inequalities: Vec::new(), extent: None, curves, vectors });
    }
    let family = Family { section: Some(section), ..Family::new(&breaks, spans) };
    family.check().map_err(|cause| ProblemError::new("path", cause))?;
    Ok(family)
}

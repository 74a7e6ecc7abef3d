//! A circle as a plane and a sphere.

use verispline_kernel::spline::{BSpline, Knots, Nurbs};
use verispline_kernel::{Enclosure, Polynomial, Rational};

use super::stretch::{self, Stretch, T};
use super::{Family, Span};
use crate::polynomials::dot;
use crate::{ProblemError, construct};

/// A form of a higher degree in `t` would cost more than it gives.
const MOST_FORM_DEGREE: u32 = 40;

/// `curves` are the centre, the radius and perhaps the normal.
pub(super) fn family(curves: &[Nurbs<Rational>]) -> Result<Family, ProblemError> {
    let (breaks, stretches) = stretch::stretches(curves);
    let (count, mut tips, mut spans) = (stretches.len(), [false; 2], Vec::new());
    for (index, curves) in stretches.into_iter().enumerate() {
        let refuse = |field: &str, cause: &str| {
            Err(ProblemError::new(field, format!("{cause} between t = {} and {}", breaks[index], breaks[index + 1])))
        };
        let (center, radius) = (&curves[0], &curves[1]);
        let velocity = |c: Polynomial| &(&c.derivative(T) * &center.weight) - &(&c * &center.weight.derivative(T));
        let normal = curves.get(2).map_or_else(|| center.vector(0).map(velocity), |normal| normal.vector(0));
        if !stretch::is_positive(&dot(&normal, &normal)) {
            return match curves.len() {
                2 => refuse("center", "give a normal, since the centre has no tangent somewhere"),
                _ => refuse("normal", "it is zero somewhere"),
            };
        }
        let ends = [0, 1].map(|end| stretch::value(&radius.numerators[0], &end.into()) == 0);
        if !stretch::is_positive_inside(&radius.numerators[0])
            || (ends[0] && index > 0)
            || (ends[1] && index + 1 < count)
        {
            return refuse("radius", "it must be above zero except at the two ends, and is not");
        }
        tips = [tips[0] || ends[0], ends[1]];
        let (normal, offset, reach) = (stretch::direction(normal), center.offset(0), radius.range(0));
        let sphere =
            &(&dot(&offset, &offset) * &radius.weight.power(2)) - &(&radius.numerators[0] * &center.weight).power(2);
        spans.push(Span {
            equations: [dot(&offset, &normal), sphere],
            inequalities: Vec::new(),
            extent: Some([0, 1, 2].map(|k| &center.range(k) + &Enclosure::new(-reach.hi().clone(), reach.hi()))),
            vectors: vec![normal],
            curves,
        });
    }
    let family = Family { tips, ..Family::new(&breaks, spans) };
    family.check().map_err(|cause| ProblemError::new("center", cause))?;
    Ok(family)
}

/// The surface as a spline. It takes a rational frame, and so a normal whose length is rational in `t`.
pub(super) fn form(family: &Family) -> Option<Nurbs<Rational>> {
    let length = |span: &Span| stretch::polynomial_root(&dot(&span.vectors[0], &span.vectors[0]));
    let lengths: Vec<Polynomial> = family.spans.iter().map(length).collect::<Option<_>>()?;
    [(2, 1), (1, 1), (0, 1), (2, -1), (1, -1), (0, -1)].into_iter().find_map(|(axis, side)| {
        let motion = |(span, length): (&Span, &Polynomial)| {
            let (center, radius) = (&span.curves[0], &span.curves[1]);
            let (axes, weight) = construct::reflected_axes(&span.vectors[0], length, axis, side);
            let (shift, scale) = (&weight * &radius.weight, &radius.numerators[0] * &center.weight);
            let origin = center.numerators.iter().map(|each| each * &shift);
            let numerators: Vec<Polynomial> = origin.chain(axes.iter().flatten().map(|each| each * &scale)).collect();
            let whole = &center.weight * &shift;
            let degree = numerators.iter().fold(whole.degree(T), |degree, each| degree.max(each.degree(T)));
            let is_usable = degree <= MOST_FORM_DEGREE && stretch::is_positive(&weight);
            is_usable.then_some(Stretch { numerators, weight: whole, degree: degree as usize })
        };
        let stretches: Vec<Stretch> = family.spans.iter().zip(&lengths).map(motion).collect::<Option<_>>()?;
        construct::moved(&construct::unit_circle(), &spline(&stretches, family.clock.knots()[0].breakpoints())?, &())
            .ok()
    })
}

/// The stretches end to end, halved until the weight's coefficients are positive.
fn spline(stretches: &[Stretch], mut breaks: Vec<Rational>) -> Option<Nurbs<Rational>> {
    let degree = stretches.iter().map(|stretch| stretch.degree).max()?;
    let knots = Knots::new(degree, breaks.iter().flat_map(|knot| vec![knot.clone(); degree + 1])).ok()?;
    let gathered = |pick: &dyn Fn(&Stretch) -> &Polynomial| {
        let values = stretches.iter().flat_map(|each| stretch::coefficients(pick(each), degree));
        BSpline::new(vec![knots.clone()], values.collect()).ok()
    };
    let components = (0..9).map(|k| gathered(&|each| &each.numerators[k]));
    let mut splines: Vec<BSpline<Rational>> =
        components.chain([gathered(&|each| &each.weight)]).collect::<Option<_>>()?;
    for _ in 0..4 {
        if splines[9].coefficients().iter().all(Rational::is_positive) {
            break;
        }
        let middles: Vec<Rational> = breaks.windows(2).map(|ends| Rational::from(&ends[0] + &ends[1]) / 2).collect();
        splines = splines.iter().map(|spline| spline.insert_knots(0, &middles).ok()).collect::<Option<_>>()?;
        breaks = splines[0].knots()[0].breakpoints();
    }
    let weight = splines.pop();
    Nurbs::from_homogeneous(splines, weight).ok()
}

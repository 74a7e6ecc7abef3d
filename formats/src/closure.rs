//! Whether the opposite borders of a spline meet.

use rug::{Float, Rational};
use verispline_geometry::Shape;
use verispline_kernel::spline::{Knots, Nurbs};

use crate::budget;

/// Borders nearly meet when they are within the spline's size over this. It only decides whether a note is given.
const NEAR: u32 = 1_000_000;

/// How the two borders across one parameter lie, point for point.
pub(crate) enum Closure {
    Closed,
    /// No coordinate differs by more than this.
    Nearly(Rational),
    Open,
    /// Finding the borders would take too long.
    Unknown,
}

/// Whether inserting knots takes a bounded time for each control point.
pub(crate) fn is_cheap_to_cut(knots: &Knots) -> bool {
    let bits = knots.values().iter().map(budget::bits).max().unwrap_or(0);
    knots.degree() <= 32 && knots.degree() as u64 * bits <= 8192
}

/// One for each parameter.
pub(crate) fn closures(spline: &Nurbs<Rational>) -> Vec<Closure> {
    let cheap = spline.knots().iter().all(|knots| knots.is_clamped() || is_cheap_to_cut(knots));
    let near = size(spline) / NEAR;
    let closure = |(axis, knots): (usize, &Knots)| match cheap.then(|| gap(spline, axis, &near)).flatten() {
        _ if knots.is_periodic() && spline.is_continuous() => Closure::Closed,
        Some(gap) if gap.is_zero() => Closure::Closed,
        Some(gap) if gap < near => Closure::Nearly(gap),
        Some(_) => Closure::Open,
        None => Closure::Unknown,
    };
    spline.knots().iter().enumerate().map(closure).collect()
}

/// A note for each parameter along which a spline of the shape nearly closes.
pub(crate) fn notes(shape: &Shape) -> Vec<String> {
    let splines =
        shape.parts().into_iter().filter_map(|part| if let Shape::Spline(spline) = part { Some(spline) } else { None });
    let closures = splines.flat_map(|spline| closures(spline).into_iter().enumerate());
    closures.filter_map(|(axis, closure)| closure.note(axis)).collect()
}

fn parameter_name(axis: usize) -> String {
    ["u", "v", "w"].get(axis).map_or_else(|| format!("parameter {axis}"), |name| (*name).to_owned())
}

impl Closure {
    pub(crate) fn word(&self) -> &'static str {
        match self {
            Closure::Closed => "closed",
            Closure::Nearly(_) => "nearly",
            Closure::Open => "open",
            Closure::Unknown => "unknown",
        }
    }

    pub(crate) fn note(&self, axis: usize) -> Option<String> {
        let Closure::Nearly(gap) = self else { return None };
        let (name, gap) = (parameter_name(axis), Float::with_val(24, gap));
        Some(format!(
            "nearly closes along {name} but does not: its borders differ by about {gap:.2e}, so it is taken as open"
        ))
    }
}

/// The longest side of the box around the control points.
fn size(spline: &Nurbs<Rational>) -> Rational {
    let points = spline.points().unwrap_or_default();
    let side = |coordinate: usize| {
        let values = || points.iter().map(|point| &point[coordinate]);
        Some(values().max()?.clone() - values().min()?)
    };
    (0..spline.dimension()).filter_map(side).max().unwrap_or_default()
}

/// Zero exactly when the borders are equal. Below `near`, it bounds the difference of their coordinates.
fn gap(spline: &Nurbs<Rational>, axis: usize, near: &Rational) -> Option<Rational> {
    let domain = spline.knots()[axis].domain();
    let (a, b) = (spline.face(axis, domain.lo()).ok()?.clamped(), spline.face(axis, domain.hi()).ok()?.clamped());
    let distance = |(p, q): (&Vec<Rational>, &Vec<Rational>)| p.iter().zip(q).map(|(x, y)| (x.clone() - y).abs()).max();
    let gaps: Vec<Rational> = a.points().ok()?.iter().zip(&b.points().ok()?).filter_map(distance).collect();
    let same_basis = a.weight().zip(b.weight()).is_none_or(|(v, w)| {
        let (v, w) = (v.coefficients(), w.coefficients());
        v.iter().zip(w).all(|(x, y)| x.clone() * &w[0] == y.clone() * &v[0])
    });
    // The first control point lies on a clamped border.
    if same_basis || gaps[0] > *near {
        return gaps.into_iter().max();
    }
    let cheap = a.parameters() == 1 && is_cheap_to_cut(&a.knots()[0]);
    cheap.then(|| a.difference(&b).ok()?.points().ok()?.into_iter().flatten().map(Rational::abs).max())?
}

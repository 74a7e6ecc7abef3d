//! What a sweep needs to know of a curve.

use rug::Rational;

use super::bivariate::Bivariate;
use super::context::{Context, Outcome};
use super::multivariate::Multivariate;
use super::number::Number;
use super::point::Point;
use super::site::Site;
use super::univariate::Univariate;

/// An algebraic curve in a region, with finitely many points over each value of the first variable, x.
pub trait Curve {
    /// For each later variable, a square-free polynomial in x and it that vanishes on the curve and has no factor in
    /// x alone.
    fn projections(&self) -> &[Bivariate];

    /// Polynomials in x such that, between their roots and those of the projections' discriminants, the curve consists
    /// of whole branches, and each of `watched` has one sign on each branch.
    fn events(&self, watched: &[Multivariate], cx: &Context) -> Outcome<Vec<Univariate>>;

    /// The points over an `x` between events, each with its indices into the projections' `roots` in the region.
    fn branches(&self, x: &Rational, roots: &[Vec<Number>], cx: &Context) -> Outcome<Vec<(Vec<usize>, Point)>>;

    /// Whether a solution of the system lies on all projections.
    fn covers(&self, point: &Point, cx: &Context) -> Outcome<bool>;

    /// Whether a site on all projections, at which no real branch ends, is a solution. May be false outside the region.
    fn holds(&self, site: &Site, cx: &Context) -> Outcome<bool>;

    /// Whether all `polynomials` vanish at a site of the curve.
    fn vanish(&self, site: &Site, polynomials: &[Multivariate], cx: &Context) -> Outcome<bool>;

    /// The coordinates of a site of the curve, at which `zeros` are known to vanish.
    fn point(&self, site: &Site, zeros: &[Multivariate], cx: &Context) -> Outcome<Point>;
}

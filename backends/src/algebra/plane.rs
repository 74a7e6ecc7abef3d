//! Curves in two variables.

use rug::Rational;
use verispline_kernel::{Enclosure, Sign};

use super::ball::resolution;
use super::bivariate::Bivariate;
use super::context::{Context, Outcome};
use super::curve::Curve;
use super::divisor::gcd;
use super::multivariate::Multivariate;
use super::number::Number;
use super::point::{Point, every};
use super::real::Real;
use super::site::Site;
use super::univariate::Univariate;

pub struct PlaneCurve {
    sparse: Multivariate,
    dense: [Bivariate; 1],
    resolution: u32,
}

impl PlaneCurve {
    /// The zeros of a square-free polynomial, unless they hold a vertical line that meets `region`.
    pub fn new(polynomial: &Multivariate, region: &[Enclosure], cx: &Context) -> Outcome<Option<Self>> {
        let (vertical, rest) = Bivariate::from_sparse(polynomial, [0, 1], cx)?.split_content(cx)?;
        let curve = PlaneCurve { sparse: rest.to_sparse(1), dense: [rest], resolution: resolution(region) };
        Ok(Number::simple_roots(vertical, &region[0], cx)?.is_empty().then_some(curve))
    }
}

impl Curve for PlaneCurve {
    fn projections(&self) -> &[Bivariate] {
        &self.dense
    }

    fn events(&self, watched: &[Multivariate], cx: &Context) -> Outcome<Vec<Univariate>> {
        let crossings = |other: &Multivariate| {
            let apart = self.sparse.without(&gcd([&self.sparse, other], cx)?, cx)?;
            Bivariate::from_sparse(&apart, [0, 1], cx)?.eliminant(&Bivariate::from_sparse(other, [0, 1], cx)?, cx)
        };
        watched.iter().map(crossings).collect()
    }

    fn branches(&self, x: &Rational, roots: &[Vec<Number>], _: &Context) -> Outcome<Vec<(Vec<usize>, Point)>> {
        let branch = |(index, y): (usize, &Number)| (vec![index], Point::new(vec![x.clone().into(), y.clone()]));
        Ok(roots[0].iter().enumerate().map(branch).collect())
    }

    fn covers(&self, point: &Point, cx: &Context) -> Outcome<bool> {
        Ok(point.sign(&self.sparse, cx)? == Sign::Zero)
    }

    fn holds(&self, _: &Site, _: &Context) -> Outcome<bool> {
        Ok(true)
    }

    fn vanish(&self, site: &Site, polynomials: &[Multivariate], cx: &Context) -> Outcome<bool> {
        Ok(site.may_vanish(polynomials, self.resolution, cx)?
            && every(polynomials, |other| site.heights[0].is_root_of(&Bivariate::from_sparse(other, [0, 1], cx)?, cx))?)
    }

    fn point(&self, site: &Site, zeros: &[Multivariate], cx: &Context) -> Outcome<Point> {
        let mut witnesses = vec![self.sparse.clone()];
        let mut defining = match site.x.as_rational() {
            Some(x) => self.dense[0].at_x(&x, cx)?,
            None => Univariate::default(),
        };
        let (slope, abscissa) = (self.sparse.derivative(1), Multivariate::from_univariate(&site.x.polynomial(), 0)?);
        let transposed = Bivariate::from_sparse(&self.sparse, [1, 0], cx)?;
        // The last partner shares no factor with the curve, but its resultant is the largest.
        for (index, partner) in zeros.iter().chain([&slope, &abscissa]).enumerate() {
            if defining.is_zero() && (index != zeros.len() || self.vanish(site, std::slice::from_ref(&slope), cx)?) {
                defining = transposed.eliminant(&Bivariate::from_sparse(partner, [1, 0], cx)?, cx)?;
                witnesses.push(partner.clone());
            }
        }
        let y = Number::identify(&defining, |bits| site.heights[0].enclosure(bits, cx), cx)?;
        Ok(Point { witnesses, ..Point::new(vec![site.x.clone(), y]) })
    }
}

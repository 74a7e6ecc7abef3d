//! Curves in three or more variables, known through their plane projections.

use std::rc::Rc;

use rug::Rational;
use verispline_kernel::{Enclosure, Reason, Sign};

use super::ball::resolution;
use super::bivariate::Bivariate;
use super::context::{Context, Memo, Outcome};
use super::curve::Curve;
use super::fibre::Height;
use super::ideal::Ideal;
use super::multivariate::Multivariate;
use super::number::Number;
use super::point::{Point, every};
use super::real::{Real, locate};
use super::representation::zeros;
use super::scene;
use super::site::Site;
use super::univariate::Univariate;

pub struct SpaceCurve<'a> {
    equations: &'a [Multivariate],
    ideal: Rc<Ideal>,
    region: &'a [Enclosure],
    /// Those of the region, whose crossings the sweep finds by itself.
    walls: Vec<Multivariate>,
    /// Polynomials known to vanish at every isolated real solution.
    at_isolated: Vec<Multivariate>,
    projections: Vec<Bivariate>,
    /// The factors in x alone that were taken out of the projections. Only isolated solutions can hide there.
    strays: Vec<Univariate>,
    solved: Memo<Vec<Multivariate>, Rc<[Point]>>,
}

impl<'a> SpaceCurve<'a> {
    /// `ideal` is that of `equations`, has dimension one, and is finite over the first variable.
    pub fn new(
        equations: &'a [Multivariate],
        ideal: Rc<Ideal>,
        region: &'a [Enclosure],
        at_isolated: Vec<Multivariate>,
        cx: &Context,
    ) -> Outcome<Self> {
        let split = |y| Bivariate::from_sparse(&ideal.projection(y, cx)?, [0, y], cx)?.split_content(cx);
        let (mut strays, projections): (Vec<_>, _) = (1..region.len()).map(split).collect::<Outcome<_>>()?;
        strays.retain(|stray| stray.degree() > 0);
        let mut walls = Vec::new();
        for (index, side) in region.iter().enumerate() {
            walls.extend(scene::walls(&Multivariate::variable(index), side, cx)?);
        }
        Ok(SpaceCurve { equations, ideal, region, walls, at_isolated, projections, strays, solved: Memo::default() })
    }

    /// Solutions in the region, among which are all that the projections miss.
    pub fn stray_points(&self, cx: &Context) -> Outcome<Vec<Point>> {
        let mut points = Vec::new();
        for stray in &self.strays {
            points.extend_from_slice(&self.section(stray, &[], cx)?);
        }
        Ok(points)
    }

    /// The solutions in the region at which `extra` and a nonzero polynomial in x vanish.
    fn section(&self, at: &Univariate, extra: &[Multivariate], cx: &Context) -> Outcome<Rc<[Point]>> {
        let system = [self.equations, extra, &[Multivariate::from_univariate(at, 0)?]].concat();
        self.solved.get(system.clone(), || {
            let ideal = Ideal::new(self.region.len(), system.clone(), cx)?;
            Ok(zeros(&ideal, &system, self.region, cx)?.into())
        })
    }

    /// The site as a point, if it is a solution in the region at which `extra` vanish.
    fn find(&self, site: &Site, extra: &[Multivariate], cx: &Context) -> Outcome<Option<Point>> {
        for point in self.section(&site.x.polynomial(), extra, cx)?.iter() {
            let agrees = |(height, y): (&Height, &Number)| height.equals_root(y, cx);
            if point.coordinates[0].compare(&site.x, cx)?.is_eq()
                && self.covers(point, cx)?
                && every(site.heights.iter().zip(&point.coordinates[1..]), agrees)?
            {
                return Ok(Some(point.clone()));
            }
        }
        Ok(None)
    }
}

impl Curve for SpaceCurve<'_> {
    fn projections(&self) -> &[Bivariate] {
        &self.projections
    }

    fn events(&self, watched: &[Multivariate], cx: &Context) -> Outcome<Vec<Univariate>> {
        let mut events = self.strays.clone();
        // Fewer equations than variables have no isolated complex zero.
        if self.equations.len() >= self.region.len() {
            events.extend(self.ideal.torsion(cx)?);
        }
        // A zero of `other` is isolated, or on a component of zeros. Branches leave that at a root of a discriminant.
        for other in watched.iter().filter(|other| !self.walls.contains(other)) {
            let cut = [self.equations, std::slice::from_ref(other)].concat();
            events.extend(Ideal::new(self.region.len(), cut, cx)?.torsion(cx)?);
        }
        Ok(events)
    }

    fn branches(&self, x: &Rational, roots: &[Vec<Number>], cx: &Context) -> Outcome<Vec<(Vec<usize>, Point)>> {
        let branch = |point: &Point| {
            let index = |(roots, y): (&Vec<Number>, &Number)| locate(roots, |bits| y.enclosure(bits, cx), cx);
            Ok((roots.iter().zip(&point.coordinates[1..]).map(index).collect::<Outcome<_>>()?, point.clone()))
        };
        self.section(&Univariate::with_root(x), &[], cx)?.iter().map(branch).collect()
    }

    fn covers(&self, point: &Point, cx: &Context) -> Outcome<bool> {
        let lies_on =
            |(projection, y): (&Bivariate, usize)| Ok(point.sign(&projection.to_sparse(y), cx)? == Sign::Zero);
        Ok(every(&self.strays, |stray| Ok(!point.coordinates[0].is_root_of(stray, cx)?))?
            || every(self.projections.iter().zip(1..), lies_on)?)
    }

    fn holds(&self, site: &Site, cx: &Context) -> Outcome<bool> {
        if !site.may_vanish(self.equations, resolution(self.region), cx)? {
            return Ok(false);
        }
        // It is isolated, or on a wall that the curve touches from outside.
        let misses = |wall| Ok(!self.vanish(site, std::slice::from_ref(wall), cx)?);
        Ok(self.vanish(site, &self.at_isolated, cx)? || !every(&self.walls, misses)?)
    }

    fn vanish(&self, site: &Site, polynomials: &[Multivariate], cx: &Context) -> Outcome<bool> {
        Ok(site.may_vanish(polynomials, resolution(self.region), cx)? && self.find(site, polynomials, cx)?.is_some())
    }

    fn point(&self, site: &Site, zeros: &[Multivariate], cx: &Context) -> Outcome<Point> {
        self.find(site, zeros, cx)?.ok_or(Reason::Degenerate)
    }
}

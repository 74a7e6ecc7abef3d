//! Vector-valued splines, polynomial or rational.

use std::ops::Neg;

use rug::Rational;

use super::{BSpline, Knots, SplineError};
use crate::{Enclosure, Scalar, Sign};

/// A map from any number of parameters to one or more coordinates: homogeneous components over an optional weight.
///
/// Operations follow the conventions of [`BSpline`].
///
/// ```
/// # use verispline_kernel::{Enclosure, Polynomial, Rational};
/// # use verispline_kernel::spline::*;
/// let points = [[1, 0], [1, 1], [0, 1]].map(|point| point.map(Rational::from).to_vec());
/// let arc = Nurbs::new(vec![Knots::bezier(2)?], &points, Some(&[1, 1, 2].map(Rational::from)))?;
/// assert_eq!(arc.evaluate(&[(1, 2).into()])?, [(3, 5), (4, 5)].map(Rational::from));
/// assert_eq!(arc.derivative(0)?.evaluate(&[0.into()])?, [0, 2]);
/// # Ok::<(), SplineError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Nurbs<S: Scalar> {
    /// At least one. They and the weight have the same knots.
    components: Vec<BSpline<S>>,
    /// Its exact coefficients are positive.
    weight: Option<BSpline<S>>,
}

impl Nurbs<Rational> {
    /// A spline from row-major Euclidean points, not multiplied by their weights.
    ///
    /// The weights must share one sign. Negative ones are negated, and equal ones dropped: neither changes the map.
    pub fn new(knots: Vec<Knots>, points: &[Vec<Rational>], weights: Option<&[Rational]>) -> Result<Self, SplineError> {
        let count = SplineError::check_size(knots.iter().map(Knots::count))?;
        SplineError::check_count("control points", count, points.len())?;
        let expected = points[0].len();
        if let Some(index) = points.iter().position(|point| point.len() != expected) {
            return Err(SplineError::RaggedPoint { index, expected, found: points[index].len() });
        }
        if let Some(weights) = weights {
            SplineError::check_count("weights", count, weights.len())?;
            shared_sign(weights)?;
        }
        let weights = weights.filter(|weights| weights.iter().any(|weight| *weight != weights[0]));
        let component = |coordinate: usize| {
            let values = points.iter().map(|point| point[coordinate].clone());
            let values = match weights {
                Some(weights) => values.zip(weights).map(|(value, weight)| value * weight).collect(),
                None => values.collect(),
            };
            BSpline::new(knots.clone(), values)
        };
        let weight = weights.map(|weights| BSpline::new(knots.clone(), weights.to_vec())).transpose()?;
        Self::from_homogeneous((0..expected).map(component).collect::<Result<_, _>>()?, weight)
    }

    /// The spline in another arithmetic.
    pub fn convert<S: Scalar>(&self, context: &S::Context) -> Nurbs<S> {
        let convert = |spline: &BSpline<Rational>| spline.convert(context);
        Nurbs { components: self.components.iter().map(convert).collect(), weight: self.weight().map(convert) }
    }
}

impl<S: Scalar> Nurbs<S> {
    /// The map `components / weight`, from splines on one domain, of any knots and degrees.
    ///
    /// The weight's coefficients must share one known sign.
    pub fn from_homogeneous(components: Vec<BSpline<S>>, weight: Option<BSpline<S>>) -> Result<Self, SplineError> {
        let sign = weight.as_ref().map(|weight| shared_sign(weight.coefficients())).transpose()?;
        let nurbs = Self::over_shared_knots(components, weight)?;
        if sign == Some(Sign::Negative) { nurbs.map(|spline| Ok(-spline)) } else { Ok(nurbs) }
    }

    /// The number of parameters.
    pub fn parameters(&self) -> usize {
        self.knots().len()
    }

    /// The number of coordinates.
    pub fn dimension(&self) -> usize {
        self.components.len()
    }

    /// The knots of each parameter.
    pub fn knots(&self) -> &[Knots] {
        self.components[0].knots()
    }

    /// The degree in each parameter.
    pub fn degrees(&self) -> Vec<usize> {
        self.components[0].degrees()
    }

    /// The range of each parameter.
    pub fn domain(&self) -> Vec<Enclosure> {
        self.components[0].domain()
    }

    /// Each coordinate times the weight.
    pub fn components(&self) -> &[BSpline<S>] {
        &self.components
    }

    /// The denominator, whose exact coefficients are positive; `None` stands for 1.
    pub fn weight(&self) -> Option<&BSpline<S>> {
        self.weight.as_ref()
    }

    /// The Euclidean control points, row-major.
    pub fn points(&self) -> Result<Vec<Vec<S>>, SplineError> {
        let count = self.components[0].coefficients().len();
        (0..count).map(|index| self.project(|spline| Ok(spline.coefficients()[index].clone()))).collect()
    }

    /// The Euclidean point at some parameters.
    pub fn evaluate(&self, point: &[Rational]) -> Result<Vec<S>, SplineError> {
        self.project(|spline| spline.evaluate(point))
    }

    /// The [blossom](BSpline::blossom) of each component, followed by that of the weight if there is one.
    pub fn blossom(&self, piece: usize, arguments: &[Vec<Rational>]) -> Result<Vec<S>, SplineError> {
        self.components.iter().chain(&self.weight).map(|spline| spline.blossom(piece, arguments)).collect()
    }

    /// The partial derivative. That of `a / w` is `(a′w − aw′) / w²`, of twice the degrees.
    pub fn derivative(&self, axis: usize) -> Result<Self, SplineError> {
        let Some(weight) = &self.weight else { return self.map(|spline| spline.derivative(axis)) };
        let slope = weight.derivative(axis)?;
        let numerator = |a: &BSpline<S>| a.derivative(axis)?.product(weight)?.difference(&a.product(&slope)?);
        let components = self.components.iter().map(numerator).collect::<Result<_, _>>()?;
        Self::over_shared_knots(components, Some(weight.product(weight)?))
    }

    /// See [`BSpline::insert_knots`].
    pub fn insert_knots(&self, axis: usize, values: &[Rational]) -> Result<Self, SplineError> {
        self.map(|spline| spline.insert_knots(axis, values))
    }

    /// See [`BSpline::raise_degree`].
    pub fn raise_degree(&self, axis: usize, by: usize) -> Result<Self, SplineError> {
        self.map(|spline| spline.raise_degree(axis, by))
    }

    /// See [`BSpline::split`].
    pub fn split(&self, axis: usize, at: &Rational) -> Result<[Self; 2], SplineError> {
        let split = |spline: &BSpline<S>| spline.split(axis, at).map(<(_, _)>::from);
        let (lower, upper) = self.components.iter().map(split).collect::<Result<_, _>>()?;
        let (lower_weight, upper_weight) = self.weight().map(split).transpose()?.unzip();
        Ok([Nurbs { components: lower, weight: lower_weight }, Nurbs { components: upper, weight: upper_weight }])
    }

    /// See [`BSpline::restrict`].
    pub fn restrict(&self, region: &[Enclosure]) -> Result<Self, SplineError> {
        self.map(|spline| spline.restrict(region))
    }

    /// See [`BSpline::clamped`].
    pub fn clamped(&self) -> Self {
        let components = self.components.iter().map(BSpline::clamped).collect();
        Nurbs { components, weight: self.weight().map(BSpline::clamped) }
    }

    /// See [`BSpline::face`].
    pub fn face(&self, axis: usize, at: &Rational) -> Result<Self, SplineError> {
        self.map(|spline| spline.face(axis, at))
    }

    /// The sum with a map of the same domain and dimension.
    pub fn sum(&self, other: &Self) -> Result<Self, SplineError> {
        SplineError::check_count("coordinates", self.dimension(), other.dimension())?;
        let pairs = self.components.iter().zip(&other.components);
        let components = pairs.map(|(a, b)| other.weighted(a)?.sum(&self.weighted(b)?));
        Self::over_shared_knots(components.collect::<Result<_, _>>()?, self.weight_times(other)?)
    }

    /// The difference from a map of the same domain and dimension.
    pub fn difference(&self, other: &Self) -> Result<Self, SplineError> {
        self.sum(&-other)
    }

    /// The product, coordinate by coordinate. A factor with one coordinate multiplies all those of the other.
    pub fn product(&self, other: &Self) -> Result<Self, SplineError> {
        if self.dimension().min(other.dimension()) > 1 {
            SplineError::check_count("coordinates", self.dimension(), other.dimension())?;
        }
        let pairs = self.components.iter().cycle().zip(other.components.iter().cycle());
        let components = pairs.take(self.dimension().max(other.dimension())).map(|(a, b)| a.product(b));
        Self::over_shared_knots(components.collect::<Result<_, _>>()?, self.weight_times(other)?)
    }

    /// A change of basis takes convex combinations, so positive weights stay positive.
    fn over_shared_knots(components: Vec<BSpline<S>>, weight: Option<BSpline<S>>) -> Result<Self, SplineError> {
        let first = components.first().ok_or(SplineError::NoCoordinates)?.knots.clone();
        let knots =
            components.iter().chain(&weight).try_fold(first, |knots, spline| spline.knots_shared_with(&knots))?;
        let rebase = |spline: BSpline<S>| if spline.knots == knots { spline } else { spline.rebased(&knots) };
        Ok(Nurbs { components: components.into_iter().map(rebase).collect(), weight: weight.map(rebase) })
    }

    fn map(&self, map: impl Fn(&BSpline<S>) -> Result<BSpline<S>, SplineError>) -> Result<Self, SplineError> {
        let components = self.components.iter().map(&map).collect::<Result<_, _>>()?;
        Ok(Nurbs { components, weight: self.weight().map(map).transpose()? })
    }

    /// What `read` finds in each component, over what it finds in the weight.
    fn project(&self, read: impl Fn(&BSpline<S>) -> Result<S, SplineError>) -> Result<Vec<S>, SplineError> {
        let values = self.components.iter().map(&read);
        let Some(weight) = self.weight().map(&read).transpose()? else { return values.collect() };
        values.map(|value| value?.checked_div(&weight).ok_or(SplineError::UncertainDenominator)).collect()
    }

    fn weighted(&self, spline: &BSpline<S>) -> Result<BSpline<S>, SplineError> {
        self.weight().map_or_else(|| Ok(spline.clone()), |weight| spline.product(weight))
    }

    fn weight_times(&self, other: &Self) -> Result<Option<BSpline<S>>, SplineError> {
        self.weight().map_or_else(|| Ok(other.weight.clone()), |weight| other.weighted(weight).map(Some))
    }
}

/// Equal knots, components and weights.
impl<S: Scalar + PartialEq> PartialEq for Nurbs<S> {
    fn eq(&self, other: &Self) -> bool {
        self.components == other.components && self.weight == other.weight
    }
}

impl<S: Scalar + Eq> Eq for Nurbs<S> {}

impl<S: Scalar> From<BSpline<S>> for Nurbs<S> {
    fn from(spline: BSpline<S>) -> Self {
        Nurbs { components: vec![spline], weight: None }
    }
}

impl<S: Scalar> Neg for &Nurbs<S> {
    type Output = Nurbs<S>;

    fn neg(self) -> Nurbs<S> {
        Nurbs { components: self.components.iter().map(Neg::neg).collect(), weight: self.weight.clone() }
    }
}

/// The sign of all the weights, of which there is at least one.
fn shared_sign<S: Scalar>(weights: &[S]) -> Result<Sign, SplineError> {
    let sign = |index: usize| {
        weights[index].sign().filter(|&sign| sign != Sign::Zero).ok_or(SplineError::ZeroWeight { index })
    };
    let first = sign(0)?;
    for index in 1..weights.len() {
        if sign(index)? != first {
            return Err(SplineError::WeightSign { index });
        }
    }
    Ok(first)
}

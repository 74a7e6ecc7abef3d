//! The exact linear maps of one parameter. They depend on knots alone, so each weight is rounded once, when applied.

use std::iter::repeat_n;

use rug::Rational;

use super::Knots;
use crate::Side;
use crate::basis_change::binomial;

/// The combination `Σ weights[k] · c[first + k]` of the coefficients along an axis, whose indices wrap round.
#[derive(Clone, Debug)]
pub(super) struct Stencil {
    pub first: usize,
    pub weights: Vec<Rational>,
}

impl Stencil {
    /// The blossom of the piece on a nonempty `span`, by the Cox-de Boor recurrence with one argument for each level.
    pub fn blossom<'a>(knots: &Knots, span: usize, arguments: impl IntoIterator<Item = &'a Rational>) -> Self {
        let t = knots.values();
        let mut weights = vec![Rational::from(1)];
        for argument in arguments {
            let level = weights.len();
            let mut carried = Rational::new();
            for (weight, i) in weights.iter_mut().zip(span + 1 - level..) {
                let mut upper = Rational::new();
                if !weight.is_zero() && *argument != t[i] {
                    upper = Rational::from(argument - &t[i]) / Rational::from(&t[i + level] - &t[i]) * &*weight;
                    *weight -= &upper;
                }
                *weight += std::mem::replace(&mut carried, upper);
            }
            weights.push(carried);
        }
        Stencil { first: span - knots.degree(), weights }
    }

    /// The limit at a parameter in the domain from one side; at an end of the domain, from inside.
    pub fn limit(knots: &Knots, at: &Rational, side: Side) -> Self {
        Self::blossom(knots, knots.span_beside(at, side), repeat_n(at, knots.degree()))
    }

    /// The coefficients over `target` of a spline over `source`, which that basis must be able to express.
    ///
    /// A coefficient is the blossom at its window of knots. At a higher degree, that is the mean of the blossom over
    /// the window's subsequences.
    pub fn conversion(source: &Knots, target: &Knots) -> Vec<Self> {
        let coefficient = |index| {
            let window = Window::of(target, index);
            let span = source.span_beside(window.anchor, Side::Upper);
            if source.degree() == target.degree() {
                return Self::blossom(source, span, window.knots);
            }
            let mut weights = vec![Rational::new(); source.degree() + 1];
            for partition in window.partitions(source.degree()) {
                let blossom = Self::blossom(source, span, partition.taken);
                weights.iter_mut().zip(blossom.weights).for_each(|(sum, weight)| *sum += weight * &partition.share);
            }
            Stencil { first: span - source.degree(), weights }
        };
        (0..target.count()).map(coefficient).collect()
    }

    /// The knots and coefficients of the derivative, piece by piece: a jump adds nothing.
    pub fn derivative(knots: &Knots) -> (Knots, Vec<Self>) {
        let (degree, t) = (knots.degree(), knots.values());
        if degree == 0 {
            return (knots.clone(), vec![Stencil { first: 0, weights: Vec::new() }; knots.count()]);
        }
        let (lowered, firsts) = knots.differentiated();
        let difference = |first: usize| {
            let slope = Rational::from(degree) / Rational::from(&t[first + degree + 1] - &t[first + 1]);
            Stencil { first, weights: vec![-slope.clone(), slope] }
        };
        (lowered, firsts.into_iter().map(difference).collect())
    }
}

/// The knots at which the blossom equals one coefficient.
pub(super) struct Window<'a> {
    pub knots: &'a [Rational],
    /// The start of a piece of the domain on which the coefficient acts.
    pub anchor: &'a Rational,
}

/// One way to part a window in two.
pub(super) struct Partition<'a> {
    pub taken: Vec<&'a Rational>,
    pub left: Vec<&'a Rational>,
    /// The fraction of all subsets of positions that give these values.
    pub share: Rational,
}

impl<'a> Window<'a> {
    /// The window of a coefficient whose basis function does not vanish on the whole domain.
    pub fn of(knots: &'a Knots, index: usize) -> Self {
        let t = knots.values();
        Window { knots: &t[index + 1..=index + knots.degree()], anchor: &t[index.max(knots.degree())] }
    }

    /// The distinct ways to take `size` of its knots. Repeated knots keep them few.
    pub fn partitions(&self, size: usize) -> Vec<Partition<'a>> {
        let rest = self.knots.len() - size;
        let share = Rational::from((1, binomial(self.knots.len(), size)));
        let mut partitions = vec![Partition { taken: Vec::new(), left: Vec::new(), share }];
        for run in self.knots.chunk_by(|a, b| a == b) {
            let mut longer = Vec::new();
            for Partition { taken, left, share } in &partitions {
                let counts = run.len().saturating_sub(rest - left.len())..=run.len().min(size - taken.len());
                longer.extend(counts.map(|count| Partition {
                    taken: taken.iter().copied().chain(&run[..count]).collect(),
                    left: left.iter().copied().chain(&run[count..]).collect(),
                    share: share.clone() * binomial(run.len(), count),
                }));
            }
            partitions = longer;
        }
        partitions
    }
}

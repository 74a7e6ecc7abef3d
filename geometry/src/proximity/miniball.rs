//! The least ball around finitely many points, exactly.

use verispline_kernel::{Rational, Reason};

use super::effort::Effort;
use crate::vector::{dot, is_zero, minus, moved, solve_definite, squared};

/// For weights `w ≥ 0` with sum 1, no ball around the points has a squared radius below `Σ wᵢ|pᵢ − c|²`, where
/// `c = Σ wᵢpᵢ`. The weights are raised by an active-set method until the ball about `c` holds every point.
pub(super) struct Miniball {
    points: Vec<Vec<Rational>>,
    /// Affinely independent points on the sphere, by index, with their positive weights.
    pub(super) support: Vec<(usize, Rational)>,
    pub(super) center: Vec<Rational>,
    pub(super) radius_squared: Rational,
}

impl Miniball {
    pub(super) fn new(point: Vec<Rational>) -> Miniball {
        Miniball { center: point.clone(), points: vec![point], support: vec![(0, 1.into())], radius_squared: 0.into() }
    }

    /// On failure it is still the least ball around its support.
    pub(super) fn add(&mut self, point: Vec<Rational>, effort: &Effort) -> Result<(), Reason> {
        self.points.push(point);
        loop {
            let distances = self.points.iter().map(|point| squared(&minus(point, &self.center)));
            let Some((_, outside)) = distances.zip(0..).max().filter(|(most, _)| *most > self.radius_squared) else {
                return Ok(());
            };
            let size = self.support.len() as u64 + 1;
            effort.charge(500 * size * (size.pow(3) + (self.points.len() * self.center.len()) as u64))?;
            self.admit(outside);
        }
    }

    fn admit(&mut self, index: usize) {
        let offset = minus(&self.points[index], &self.points[self.support[0].0]);
        let shares = self.combination(|edge| dot(edge, &offset));
        if is_zero(&minus(&self.combined(&shares), &self.points[index])) {
            // The point is in the flat of the support, so it can take over weight without moving the centre.
            let amount = self.step(&shares.into_iter().map(|share| -share).collect::<Vec<_>>(), None);
            self.support.push((index, amount));
        } else {
            self.support.push((index, Rational::new()));
        }
        loop {
            let weights = self.combination(|edge| squared(edge) >> 1u32);
            let toward: Vec<_> = weights.iter().zip(&self.support).map(|(to, (_, from))| (to - from).into()).collect();
            let center = self.combined(&weights);
            if self.step(&toward, Some(1.into())) == 1 {
                self.radius_squared = squared(&minus(&self.points[self.support[0].0], &center));
                self.center = center;
                return;
            }
        }
    }

    /// Changes the weights along a direction until one is zero or `most` is reached, and drops the zeros.
    fn step(&mut self, direction: &[Rational], most: Option<Rational>) -> Rational {
        let falling = self.support.iter().zip(direction).filter(|(_, change)| change.is_negative());
        let amount = falling.map(|((_, weight), change)| -Rational::from(weight / change)).chain(most).min();
        let amount = amount.expect("shares that add up to 1 have a positive one");
        self.support.iter_mut().zip(direction).for_each(|((_, weight), change)| *weight += amount.clone() * change);
        self.support.retain(|(_, weight)| weight.is_positive());
        amount
    }

    /// The weights of the point in the support's flat whose offset from the first has given products with the edges.
    fn combination(&self, product: impl Fn(&[Rational]) -> Rational) -> Vec<Rational> {
        let first = &self.points[self.support[0].0];
        let edges: Vec<_> = self.support[1..].iter().map(|(index, _)| minus(&self.points[*index], first)).collect();
        let row = |edge: &Vec<Rational>| edges.iter().map(|other| dot(edge, other)).chain([product(edge)]).collect();
        let rest =
            solve_definite(edges.iter().map(row).collect()).expect("the support is affinely independent").concat();
        [1u32 - rest.iter().sum::<Rational>()].into_iter().chain(rest).collect()
    }

    fn combined(&self, weights: &[Rational]) -> Vec<Rational> {
        let add =
            |sum: Vec<Rational>, ((index, _), weight): (&(usize, _), _)| moved(&sum, weight, &self.points[*index]);
        self.support.iter().zip(weights).fold(vec![Rational::new(); self.center.len()], add)
    }
}

//! The least value of a series, by removing one variable after the other.
//!
//! A bound from the terms alone is off by the square of the cell's size, which is too much along a whole valley of
//! minima. Following the valley leaves only the error of the series.

use verispline_kernel::{Enclosure, Rational, Scalar};

use super::arithmetic::{Arithmetic, magnitude, up};
use super::series::{Series, newton};

/// The function is at least `base − slack` on the whole box.
pub(super) struct Least<S> {
    base: S,
    slack: f64,
    /// The part of the slack that a higher order may remove.
    pub(super) truncation: f64,
    /// A guess at where the least value is. It may lie outside the box.
    pub(super) at: Vec<S>,
}

impl<S: Scalar> Least<S> {
    pub(super) fn exact(&self) -> Option<Rational> {
        Some(self.base.enclosure()?.lo() - Rational::from_f64(self.slack)?)
    }

    /// How far the function may be below zero.
    pub(super) fn deficit(&self) -> f64 {
        up((self.slack - self.base.bounds()[0]).max(0.0))
    }

    pub(super) fn is_above(&self, other: &Self) -> bool {
        (self.base.clone() - &other.base).bounds()[0] > self.slack - other.slack
    }
}

impl<S: Scalar> Series<S> {
    pub(super) fn range(&self, arithmetic: &Arithmetic<S>) -> Option<Enclosure> {
        Some(Enclosure::new(self.least(arithmetic).exact()?, -self.negated().least(arithmetic).exact()?))
    }

    pub(super) fn least(&self, arithmetic: &Arithmetic<S>) -> Least<S> {
        let variables = if self.order == 0 { 0 } else { self.table.variables };
        for variable in 0..variables {
            let [lo, hi] = self.slope(variable).bounds();
            if lo.max(-hi) > self.variation(variable, 1) {
                let end = if lo > 0.0 { -S::one() } else { S::one() };
                let mut least = self.face(variable, &end).least(arithmetic);
                least.at.insert(variable, end);
                return least;
            }
        }
        let plain = self.least_by_terms();
        let convexity = |variable| {
            let bend = self.terms.get(self.table.raised(0, variable, 2))?.bounds()[0];
            Some((variable, bend - self.variation(variable, 2) / 2.0)).filter(|_| bend > 0.0)
        };
        let most_convex = (0..variables).filter_map(convexity).max_by(|a, b| a.1.total_cmp(&b.1));
        let Some((variable, (floor, path))) =
            most_convex.and_then(|(variable, _)| Some((variable, self.valley(variable, arithmetic)?)))
        else {
            return plain;
        };
        let mut least = floor.shortened(arithmetic).least(arithmetic);
        least.at.insert(variable, arithmetic.settled(&path.value(&least.at)));
        if plain.is_above(&least) { Least { at: least.at, ..plain } } else { least }
    }

    /// Bounds how far the first or second derivative of the polynomial strays from its value at the centre.
    fn variation(&self, variable: usize, derivative: u8) -> f64 {
        let higher = self.terms.iter().zip(&self.table.exponents).skip(self.table.count(usize::from(derivative)));
        let size = |(term, exponents): (&S, &Vec<u8>)| match f64::from(exponents[variable]) {
            _ if exponents[variable] < derivative => 0.0,
            power if derivative == 1 => power * magnitude(term),
            power => power * (power - 1.0) * magnitude(term),
        };
        up(higher.map(size).sum())
    }

    fn least_by_terms(&self) -> Least<S> {
        let drop = |(term, exponents): (&S, &Vec<u8>)| {
            if exponents.iter().all(|power| power % 2 == 0) { (-term.bounds()[0]).max(0.0) } else { magnitude(term) }
        };
        let slack = up(self.terms.iter().zip(&self.table.exponents).skip(1).map(drop).sum::<f64>() + self.error);
        Least { base: self.terms[0].clone(), slack, truncation: self.error, at: vec![S::zero(); self.table.variables] }
    }

    /// A series in the other variables that holds a lower bound for each of their values, and the path `u*` it follows.
    ///
    /// For any polynomial `u*`, two divisions by `δ = u − u*` give `p = r₀ + r₁δ + qδ²`. Where `q ≥ μ > 0`, that is at
    /// least `r₀ − r₁²/4μ`. With `u*` near the minimum over `u` to half the order, `r₁²` is of the whole order.
    fn valley(&self, variable: usize, arithmetic: &Arithmetic<S>) -> Option<(Self, Self)> {
        let (mut slices, order) = (self.slices(variable), self.order);
        let (table, mut power) = (slices[0].table, S::zero());
        let mut slopes = Vec::new();
        for slice in &slices[1..] {
            power = power + S::one();
            slopes.push(Series::constant(table, power.clone()).times(slice, order));
        }
        let at_centre: Vec<S> = slopes.iter().map(|slope| slope.terms[0].clone()).collect();
        let start = newton(&at_centre, arithmetic)?;
        let horner = |(value, slope): (S, S), term: &S| (value.clone() * &start + term, slope * &start + value);
        let factor = (-S::one()).checked_div(&at_centre.iter().rev().fold((S::zero(), S::zero()), horner).1)?;
        let mut path = Series::constant(table, start);
        for degree in (1..=order / 2).filter(|_| table.variables > 0) {
            let horner = |sum: Self, slope: &Self| sum.times(&path, degree).plus(&slope.truncated(degree));
            let residual = slopes.iter().rev().fold(Series::zero(table, 0), horner);
            path.continue_with(degree, &factor, &residual, arithmetic);
        }
        for lowest in 0..2 {
            for power in (lowest..order).rev() {
                slices[power] = path.times(&slices[power + 1], order - power).plus(&slices[power]);
            }
        }
        let mut bend = slices[2].clone();
        bend.error = up(bend.error + slices[3..].iter().map(Series::norm).sum::<f64>());
        let (miss, bend) = (slices[1].norm(), bend.clearance()?);
        let mut floor = slices.swap_remove(0);
        floor.error = up(floor.error + self.error + miss * up(miss / (4.0 * bend)));
        Some((floor, path))
    }

    /// The polynomial up to a degree, for guesses.
    pub(super) fn truncated(&self, order: usize) -> Self {
        let order = order.min(self.order);
        Series { table: self.table, order, terms: self.terms[..self.table.count(order)].to_vec(), error: 0.0 }
    }
}

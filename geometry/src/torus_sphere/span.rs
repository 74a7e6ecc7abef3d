//! Intervals with the square roots, hulls and widths that [`Scalar`](verispline_kernel::Scalar) lacks.

use std::ops::{Add, Div, Mul, Neg, Sub};

use verispline_kernel::{Enclosure, Rational};

use super::endpoint::Endpoint;

/// A closed interval, which may be unbounded. Every operation encloses its exact result.
#[derive(Clone, Debug)]
pub(super) struct Span<E> {
    lo: E,
    hi: E,
}

/// A box in space.
pub(super) type Vector<E> = [Span<E>; 3];

pub(super) fn smaller<E: Endpoint>(a: E, b: E) -> E {
    if b < a { b } else { a }
}

pub(super) fn larger<E: Endpoint>(a: E, b: E) -> E {
    if b > a { b } else { a }
}

impl<E: Endpoint> Span<E> {
    pub fn exact(value: f64) -> Self {
        Span { lo: E::exact(value), hi: E::exact(value) }
    }

    pub fn around(value: &Rational, bits: u32) -> Self {
        let [lo, hi] = E::around(value, bits);
        Span { lo, hi }
    }

    pub fn hull(&self, other: &Self) -> Self {
        Span { lo: smaller(self.lo.clone(), other.lo.clone()), hi: larger(self.hi.clone(), other.hi.clone()) }
    }

    /// For a number that is known to lie between `lo` and `hi`.
    pub fn within(self, lo: f64, hi: f64) -> Self {
        let clamp = |end: E| match end {
            end if end < lo => E::exact(lo),
            end if end > hi => E::exact(hi),
            end => end,
        };
        Span { lo: clamp(self.lo), hi: clamp(self.hi) }
    }

    /// For a number that is known not to be negative.
    pub fn sqrt(self) -> Self {
        let Span { lo, hi } = self.within(0.0, f64::INFINITY);
        Span { lo: lo.root::<false>(), hi: hi.root::<true>() }
    }

    pub fn square(&self) -> Self {
        (self * self).within(0.0, f64::INFINITY)
    }

    /// For a number that is known to be positive.
    pub fn recip(&self) -> Self {
        let inverse =
            |end: &E, bound: fn(&E) -> E, otherwise| if *end > 0.0 { bound(end) } else { E::exact(otherwise) };
        Span {
            lo: inverse(&self.hi, E::inverse::<false>, 0.0),
            hi: inverse(&self.lo, E::inverse::<true>, f64::INFINITY),
        }
    }

    /// Whether it has a number `≥ 0`, and whether it has one `≤ 0`.
    pub fn possible_signs(&self) -> [bool; 2] {
        [self.hi >= 0.0, self.lo <= 0.0]
    }

    pub fn may_be_zero(&self) -> bool {
        self.possible_signs() == [true; 2]
    }

    pub fn width(&self) -> E {
        self.hi.plus::<true>(&-self.lo.clone())
    }

    /// The least absolute value.
    pub fn least_magnitude(&self) -> E {
        larger(larger(self.lo.clone(), -self.hi.clone()), E::exact(0.0))
    }

    /// A finite double near its middle.
    pub fn estimate(&self) -> f64 {
        let [lo, hi] = [self.lo.double::<false>(), self.hi.double::<true>()].map(|end| end.clamp(f64::MIN, f64::MAX));
        lo.midpoint(hi)
    }

    pub fn to_doubles(&self) -> Span<f64> {
        Span { lo: self.lo.double::<false>(), hi: self.hi.double::<true>() }
    }

    /// `None` when it is unbounded.
    pub fn enclosure(&self) -> Option<Enclosure> {
        Some(Enclosure::new(self.lo.rational()?, self.hi.rational()?))
    }
}

/// `None` when the box is unbounded.
pub(super) fn enclosures<E: Endpoint>([x, y, z]: &Vector<E>) -> Option<[Enclosure; 3]> {
    Some([x.enclosure()?, y.enclosure()?, z.enclosure()?])
}

impl<E: Endpoint> Add for &Span<E> {
    type Output = Span<E>;

    fn add(self, other: Self) -> Span<E> {
        Span { lo: self.lo.plus::<false>(&other.lo), hi: self.hi.plus::<true>(&other.hi) }
    }
}

impl<E: Endpoint> Neg for &Span<E> {
    type Output = Span<E>;

    fn neg(self) -> Span<E> {
        Span { lo: -self.hi.clone(), hi: -self.lo.clone() }
    }
}

impl<E: Endpoint> Sub for &Span<E> {
    type Output = Span<E>;

    fn sub(self, other: Self) -> Span<E> {
        self + &-other
    }
}

impl<E: Endpoint> Mul for &Span<E> {
    type Output = Span<E>;

    fn mul(self, other: Self) -> Span<E> {
        // The least and the greatest product of `factor` with a number of `self`.
        let least = |factor: &E| if *factor >= 0.0 { &self.lo } else { &self.hi }.times::<false>(factor);
        let greatest = |factor: &E| if *factor >= 0.0 { &self.hi } else { &self.lo }.times::<true>(factor);
        if self.lo >= 0.0 {
            Span { lo: least(&other.lo), hi: greatest(&other.hi) }
        } else if self.hi <= 0.0 {
            Span { lo: least(&other.hi), hi: greatest(&other.lo) }
        } else {
            Span {
                lo: smaller(least(&other.lo), least(&other.hi)),
                hi: larger(greatest(&other.lo), greatest(&other.hi)),
            }
        }
    }
}

/// For a divisor that is known to be positive.
impl<E: Endpoint> Div for &Span<E> {
    type Output = Span<E>;

    fn div(self, other: Self) -> Span<E> {
        self.mul(&other.recip())
    }
}

#[cfg(test)]
mod tests {
    use rug::Float;

    use super::*;

    fn operations_enclose_exact_ranges<E: Endpoint>() {
        let thirds = |numerator: i32, exponent: i32| Rational::from((numerator, 3)) << exponent;
        let ends = [
            thirds(-7, 600),
            thirds(-1, 0),
            thirds(-1, -1060),
            thirds(0, 0),
            thirds(1, -600),
            thirds(5, 0),
            thirds(1, 1100),
        ];
        let ranges: Vec<_> = ends.iter().flat_map(|a| ends.iter().map(move |b| Enclosure::new(a, b))).collect();
        let span = |range: &Enclosure| Span::<E>::around(range.lo(), 64).hull(&Span::around(range.hi(), 64));
        let holds = |span: Span<E>, range: &Enclosure| {
            span.lo.rational().map_or(span.lo < 0.0, |lo| lo <= *range.lo())
                && span.hi.rational().map_or(span.hi > 0.0, |hi| hi >= *range.hi())
        };
        for a in &ranges {
            for b in &ranges {
                assert!(holds(&span(a) + &span(b), &(a + b)), "{a:?} + {b:?}");
                assert!(holds(&span(a) - &span(b), &(a - b)), "{a:?} - {b:?}");
                assert!(holds(&span(a) * &span(b), &(a * b)), "{a:?} * {b:?}");
            }
            if *a.lo() > 0 {
                assert!(holds(span(&a.power(2)).sqrt(), a), "root of the square of {a:?}");
                assert!(holds(span(a).recip(), &Enclosure::new(a.lo().recip_ref(), a.hi().recip_ref())), "1 / {a:?}");
            }
        }
    }

    #[test]
    fn operations_enclose_through_overflow_and_underflow() {
        operations_enclose_exact_ranges::<f64>();
        operations_enclose_exact_ranges::<Float>();
    }
}

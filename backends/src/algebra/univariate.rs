//! Dense integer polynomials in one variable.

use std::rc::Rc;

use rug::{Integer, Rational};
use verispline_kernel::{Reason, Sign};

use super::ball::{Ball, height, length, longest};
use super::context::{Context, Outcome};
use super::modular::{Prime, Residues};

/// Lowest degree first; the last coefficient is not zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Univariate(Vec<Integer>);

/// The gcd of some integers.
pub fn content<'a>(values: impl IntoIterator<Item = &'a Integer>, cx: &Context) -> Outcome<Integer> {
    let mut content = Integer::new();
    for value in values {
        cx.products(2, length(value), length(&content))?;
        if content == 1 {
            break;
        } else if !value.is_divisible(&content) {
            cx.products(16, length(value), length(&content))?;
            content.gcd_mut(value);
        }
    }
    Ok(content)
}

impl Univariate {
    pub fn new(mut coefficients: Vec<Integer>) -> Self {
        while coefficients.pop_if(|last| last.is_zero()).is_some() {}
        Univariate(coefficients)
    }

    pub fn one() -> Self {
        Univariate(vec![1.into()])
    }

    pub fn with_root(root: &Rational) -> Self {
        Univariate(vec![-root.numer().clone(), root.denom().clone()])
    }

    pub fn coefficients(&self) -> &[Integer] {
        &self.0
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// 0 for the zero polynomial.
    pub fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    pub fn lead(&self) -> &Integer {
        &self.0[self.degree()]
    }

    pub fn bits(&self) -> u64 {
        longest(&self.0)
    }

    pub fn derivative(&self) -> Self {
        Univariate(self.0.iter().enumerate().skip(1).map(|(power, term)| Integer::from(term * power)).collect())
    }

    /// The multiple with coprime coefficients and a positive leading one.
    pub fn normalised(mut self, cx: &Context) -> Outcome<Self> {
        let mut content = content(self.0.iter().rev(), cx)?;
        if self.0.last().is_some_and(Integer::is_negative) {
            content = -content;
        }
        cx.products(self.0.len(), self.bits(), length(&content))?;
        cx.update(&mut self.0, |term| term.div_exact_mut(&content))?;
        Ok(self)
    }

    /// The value times the argument's denominator to the power `degree`, which is at least the polynomial's.
    pub fn cleared_value(&self, at: &Rational, degree: usize, cx: &Context) -> Outcome<Integer> {
        let (mut value, mut scale) = (Integer::new(), Integer::from(1));
        for power in (0..=degree).rev() {
            cx.products(2, length(&value).max(length(&scale)), height(at))?;
            value *= at.numer();
            if let Some(term) = self.0.get(power) {
                cx.products(1, length(term), length(&scale))?;
                value += term * &scale;
            }
            scale *= at.denom();
        }
        Ok(value)
    }

    pub fn ball(&self, at: &Ball, cx: &Context) -> Outcome<Ball> {
        let mut value = Ball::whole(&Integer::ZERO, at.bits);
        for term in self.0.iter().rev() {
            cx.products(4, length(&value.middle).max(length(&value.radius)), length(&at.middle))?;
            value = value.times(at);
            value.middle += Integer::from(term << at.bits);
        }
        Ok(value)
    }

    pub fn sign_at(&self, at: &Rational, cx: &Context) -> Outcome<Sign> {
        if self.degree() > 16
            && let Some(sign) = self.ball(&Ball::at(at, 2 * height(at) as u32 + 64), cx)?.sign()
        {
            return Ok(sign);
        }
        Ok(self.cleared_value(at, self.degree(), cx)?.cmp0().into())
    }

    /// The quotient by a nonzero divisor, if it is an integer polynomial.
    pub fn quotient(&self, divisor: &Self, cx: &Context) -> Outcome<Option<Self>> {
        let (mut rest, mut quotient) = (self.0.clone(), Vec::new());
        // Mignotte's bound on a factor's coefficients ends a failing division early.
        let (most, bits) = (self.bits() + 2 * self.0.len() as u64, divisor.bits());
        while rest.len() >= divisor.0.len() {
            let (term, left) = rest.pop().unwrap_or_default().div_rem(divisor.lead().clone());
            if !left.is_zero() || length(&term) > most {
                return Ok(None);
            }
            cx.products(divisor.0.len() + 2, length(&term), bits)?;
            cx.room(divisor.0.len(), length(&term) + bits)?;
            let offset = rest.len() - divisor.degree();
            cx.add_multiple(&mut rest[offset..], &term.as_neg(), &divisor.0)?;
            quotient.push(term);
        }
        quotient.reverse();
        Ok(rest.iter().all(Integer::is_zero).then_some(Univariate(quotient)))
    }

    /// The quotient by a primitive factor.
    pub fn without(&self, factor: &Self, cx: &Context) -> Outcome<Self> {
        self.quotient(factor, cx)?.ok_or(Reason::Degenerate)
    }

    /// The normalised greatest common divisor.
    pub fn gcd(&self, other: &Self, cx: &Context) -> Outcome<Self> {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other } else { self }.clone().normalised(cx);
        } else if self.degree() == 0 || other.degree() == 0 {
            return Ok(Self::one());
        }
        let (count, bits) = (self.0.len() + other.0.len(), self.bits().max(other.bits()));
        cx.products(4 * count, bits, 64)?;
        cx.gcds.get([self.clone(), other.clone()], || {
            cx.hold(2 * count, bits);
            if self.degree() <= other.degree() { self.modular_gcd(other, cx) } else { other.modular_gcd(self, cx) }
        })
    }

    /// A gcd modulo a prime that spares both leading coefficients has at least the true degree. So a common divisor
    /// of that degree is the greatest.
    fn modular_gcd(&self, longer: &Self, cx: &Context) -> Outcome<Self> {
        let lead = content([self.lead(), longer.lead()], cx)?;
        let mut residues = Residues::new(self.0.len() + 1);
        for prime in Prime::all() {
            cx.products(self.0.len() + longer.0.len(), self.bits().max(longer.bits()), 32)?;
            let [a, b] = [longer, self].map(|p| p.0.iter().map(|term| prime.reduce(term)).collect::<Vec<_>>());
            if a.last() == Some(&0) || b.last() == Some(&0) {
                continue;
            }
            let mut image = prime.gcd(a, b, cx)?;
            if image.len() == 1 {
                return Ok(Self::one());
            } else if image.len() > residues.values.len() {
                continue;
            } else if image.len() < residues.values.len() {
                residues = Residues::new(image.len());
            }
            prime.scale(&mut image, prime.reduce(&lead));
            let guess = if image.len() == self.0.len() {
                self.clone()
            } else if residues.absorb(&image, prime, cx)? {
                continue;
            } else {
                Univariate::new(residues.values.clone())
            };
            let guess = guess.normalised(cx)?;
            if self.quotient(&guess, cx)?.is_some() && longer.quotient(&guess, cx)?.is_some() {
                return Ok(guess);
            }
        }
        Err(Reason::Work)
    }

    pub fn square_free(&self, cx: &Context) -> Outcome<Self> {
        self.without(&self.gcd(&self.derivative(), cx)?, cx)?.normalised(cx)
    }

    /// Coprime square-free factors that have all the roots between them, one for each multiplicity. A constant has none.
    pub fn factors(&self, cx: &Context) -> Outcome<Rc<[Self]>> {
        cx.products(4 * self.0.len(), self.bits(), 64)?;
        cx.factors.get(self.clone(), || {
            cx.hold(2 * self.0.len(), self.bits());
            let mut factors = Vec::new();
            if self.degree() > 0 {
                let whole = self.clone().normalised(cx)?;
                let mut repeated = whole.gcd(&whole.derivative(), cx)?;
                let mut remaining = whole.without(&repeated, cx)?;
                while remaining.degree() > 0 {
                    let deeper = remaining.gcd(&repeated, cx)?;
                    factors.push(remaining.without(&deeper, cx)?);
                    repeated = repeated.without(&deeper, cx)?;
                    remaining = deeper;
                }
                factors.retain(|factor| factor.degree() > 0);
            }
            Ok(factors.into())
        })
    }

    /// False when a small prime shows that no root is rational.
    pub fn may_have_rational_root(&self, cx: &Context) -> Outcome<bool> {
        for prime in [11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71, 73, 79, 83, 89, 97] {
            cx.products(self.0.len(), self.bits() + 256 * u64::from(prime), 32)?;
            let image: Vec<u32> = self.0.iter().rev().map(|term| term.mod_u(prime)).collect();
            let is_root = |at| image.iter().fold(0, |value, term| (value * at + term) % prime) == 0;
            if image[0] != 0 && !(0..prime).any(is_root) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

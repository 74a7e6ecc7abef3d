//! Arithmetic modulo word-sized primes, and the way back to the integers.

use rug::Integer;
use rug::ops::RemRounding;

use super::ball::length;
use super::context::{Context, Outcome};

/// A prime between 2³⁰ and 2³¹.
#[derive(Clone, Copy)]
pub struct Prime(u32);

impl Prime {
    /// All of them, rising.
    pub fn all() -> impl Iterator<Item = Prime> {
        const FIRST: u32 = (1 << 30) + 3;
        let mut next = None;
        std::iter::from_fn(move || {
            next = next.map_or(Some(FIRST), |last| Integer::from(last).next_prime().to_u32());
            next.filter(|prime| prime >> 31 == 0).map(Prime)
        })
    }

    /// A power of it with at least so many bits.
    pub fn power(self, bits: u32) -> Integer {
        Integer::u_pow_u(self.0, bits.div_ceil(30)).into()
    }

    pub fn reduce(self, value: &Integer) -> u32 {
        value.mod_u(self.0)
    }

    pub fn product(self, a: u32, b: u32) -> u32 {
        (u64::from(a) * u64::from(b) % u64::from(self.0)) as u32
    }

    /// The inverse of a nonzero residue, by Fermat's little theorem.
    pub fn inverse(self, value: u32) -> u32 {
        (0..31).rev().fold(1, |power, bit| {
            let square = self.product(power, power);
            if (self.0 - 2) >> bit & 1 == 1 { self.product(square, value) } else { square }
        })
    }

    pub fn scale(self, row: &mut [u32], factor: u32) {
        row.iter_mut().for_each(|entry| *entry = self.product(*entry, factor));
    }

    /// `row −= factor · other`, with one division for the whole row.
    pub fn subtract(self, row: &mut [u32], factor: u32, other: &[u32]) {
        let factor = (self.0 - factor) % self.0;
        let ratio = (u64::from(factor) << 32) / u64::from(self.0);
        let fold = |value: u32| value.min(value.wrapping_sub(self.0));
        for (entry, &term) in row.iter_mut().zip(other) {
            // The estimated quotient is at most one too small, so the remainder is below 2p < 2³².
            let quotient = (ratio.wrapping_mul(u64::from(term)) >> 32) as u32;
            let product = factor.wrapping_mul(term).wrapping_sub(quotient.wrapping_mul(self.0));
            *entry = fold(entry.wrapping_add(fold(product)));
        }
    }

    /// The monic gcd of two polynomials, lowest degree first, whose last coefficients are not zero.
    pub fn gcd(self, mut a: Vec<u32>, mut b: Vec<u32>, cx: &Context) -> Outcome<Vec<u32>> {
        while let Some(&lead) = b.last() {
            let inverse = self.inverse(lead);
            cx.charge(300)?;
            while a.len() >= b.len() {
                cx.charge(20 + b.len())?;
                let (offset, factor) = (a.len() - b.len(), self.product(a[a.len() - 1], inverse));
                self.subtract(&mut a[offset..], factor, &b);
                while a.pop_if(|last| *last == 0).is_some() {}
            }
            std::mem::swap(&mut a, &mut b);
        }
        let inverse = self.inverse(a[a.len() - 1]);
        self.scale(&mut a, inverse);
        Ok(a)
    }
}

/// A vector known modulo a product of primes, by its residues of least magnitude.
pub struct Residues {
    pub values: Vec<Integer>,
    pub modulus: Integer,
}

impl Residues {
    pub fn new(count: usize) -> Self {
        Residues { values: vec![Integer::new(); count], modulus: 1.into() }
    }

    /// Takes in the image modulo another prime, and tells whether that changed anything.
    pub fn absorb(&mut self, image: &[u32], prime: Prime, cx: &Context) -> Outcome<bool> {
        cx.room(image.len(), length(&self.modulus))?;
        cx.products(3 * image.len() + 200, length(&self.modulus), 32)?;
        let inverse = prime.inverse(prime.reduce(&self.modulus));
        let mut changed = false;
        for (value, &residue) in self.values.iter_mut().zip(image) {
            let digit = prime.product(residue + prime.0 - prime.reduce(value), inverse);
            *value += &self.modulus * (i64::from(digit) - i64::from(if digit > prime.0 / 2 { prime.0 } else { 0 }));
            changed |= digit != 0;
        }
        self.modulus *= prime.0;
        Ok(changed)
    }

    /// A guess at the vector as short fractions, times their common denominator.
    pub fn cleared(&self, cx: &Context) -> Outcome<Option<Vec<Integer>>> {
        let size = length(&self.modulus);
        let short = size.saturating_sub(8) / 2;
        let mut denominator = Integer::from(1);
        let mut numerators: Vec<Integer> = Vec::new();
        for value in &self.values {
            cx.products(3, size, size)?;
            let (mut a, mut b) = (self.modulus.clone(), Integer::from(value * &denominator).rem_euc(&self.modulus));
            let (mut u, mut v) = (Integer::new(), Integer::from(1));
            while length(&b) > short {
                cx.products(4, size, 32)?;
                let (quotient, rest) = a.div_rem(b.clone());
                u -= quotient * &v;
                (a, b, u, v) = (b, rest, v, u);
            }
            denominator *= &v;
            if length(&denominator) > short {
                return Ok(None);
            }
            cx.products(numerators.len(), short, length(&v))?;
            cx.update(&mut numerators, |numerator| *numerator *= &v)?;
            numerators.push(b);
        }
        Ok(Some(numerators))
    }
}

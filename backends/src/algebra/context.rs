//! The meter and the remembered results of one call.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::hash::Hash;
use std::rc::Rc;

use verispline_kernel::{Integer, Meter, Reason};

use super::bivariate::Bivariate;
use super::ideal::Ideal;
use super::multivariate::Multivariate;
use super::subresultants::Subresultants;
use super::univariate::Univariate;

pub type Outcome<T> = Result<T, Reason>;

/// The longest integer, in bits. One product cannot be interrupted, and this keeps it near a tenth of a second.
const LONGEST: u64 = 1 << 24;
/// The largest polynomial, matrix or table, in bits (128 MB). Remembered results are dropped past the same size.
const LARGEST: u64 = 1 << 30;
/// The most that a sweep or a stack of boxes may keep of such objects (512 MB).
const KEPT: u64 = 1 << 32;

/// Results by their arguments.
pub struct Memo<K, V>(RefCell<HashMap<K, V>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Memo(RefCell::default())
    }
}

impl<K: Hash + Eq, V: Clone> Memo<K, V> {
    pub fn get(&self, key: K, compute: impl FnOnce() -> Outcome<V>) -> Outcome<V> {
        if let Some(known) = self.0.borrow().get(&key) {
            return Ok(known.clone());
        }
        let value = compute()?;
        self.0.borrow_mut().insert(key, value.clone());
        Ok(value)
    }
}

pub struct Context<'a> {
    meter: &'a Meter<'a>,
    /// Bits remembered since the tables were last emptied.
    held: Cell<u64>,
    pub gcds: Memo<[Univariate; 2], Univariate>,
    pub factors: Memo<Univariate, Rc<[Univariate]>>,
    pub common_factors: Memo<[Multivariate; 2], Multivariate>,
    pub chains: Memo<[Bivariate; 2], Rc<Subresultants>>,
    pub ideals: Memo<(usize, Vec<Multivariate>), Rc<Ideal>>,
}

impl<'a> Context<'a> {
    pub fn new(meter: &'a Meter<'a>) -> Self {
        Context {
            meter,
            held: Cell::new(0),
            gcds: Memo::default(),
            factors: Memo::default(),
            common_factors: Memo::default(),
            chains: Memo::default(),
            ideals: Memo::default(),
        }
    }

    pub fn charge(&self, units: usize) -> Outcome<()> {
        self.meter.charge(units as u64)
    }

    /// Charges `count` products of integers with so many bits.
    pub fn products(&self, count: usize, a: u64, b: u64) -> Outcome<()> {
        let (short, long) = (a.min(b) / 64 + 1, a.max(b) / 64 + 1);
        if a.max(b) > LONGEST {
            return Err(Reason::Work);
        }
        let each = 25 + long * short.min(5 * short.isqrt()).min(500);
        self.meter.charge(each.saturating_mul(count as u64))
    }

    /// Reads the clock after an operation on a long integer. Many of those may have been charged at once.
    pub fn poll(&self, value: &Integer) -> Outcome<()> {
        self.meter.poll_if_long(value)
    }

    /// Changes each of some integers, and polls.
    pub fn update<'v>(
        &self,
        values: impl IntoIterator<Item = &'v mut Integer>,
        change: impl Fn(&mut Integer),
    ) -> Outcome<()> {
        values.into_iter().try_for_each(|value| {
            change(value);
            self.poll(value)
        })
    }

    /// `values[k] += factor · terms[k]`, with polls.
    pub fn add_multiple(&self, values: &mut [Integer], factor: &Integer, terms: &[Integer]) -> Outcome<()> {
        values.iter_mut().zip(terms).try_for_each(|(value, term)| {
            *value += factor * term;
            self.poll(value)
        })
    }

    /// Refuses to keep objects of so many bits in all.
    pub fn keep(&self, bits: u64) -> Outcome<()> {
        if bits <= KEPT { Ok(()) } else { Err(Reason::Work) }
    }

    /// Refuses to store `count` integers of so many bits if they are too large.
    pub fn room(&self, count: usize, bits: u64) -> Outcome<()> {
        let fits = bits <= LONGEST && (count as u64).saturating_mul(bits + 640) <= LARGEST;
        if fits { Ok(()) } else { Err(Reason::Work) }
    }

    /// Notes that `count` integers of so many bits are about to be remembered.
    pub fn hold(&self, count: usize, bits: u64) {
        let size = count as u64 * (bits + 640);
        self.held.set(self.held.get() + size);
        if self.held.get() > LARGEST {
            self.held.set(size);
            self.gcds.0.take();
            self.factors.0.take();
            self.common_factors.0.take();
            self.chains.0.take();
            self.ideals.0.take();
        }
    }
}

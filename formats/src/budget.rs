//! The limits on input, which docs/formats.md states.

use std::cell::Cell;

use rug::Rational;

pub(crate) const FILE_BYTES: usize = 32 << 20;
pub(crate) const FILE_CHAIN: usize = 8;
const READ_BYTES: usize = 256 << 20;
pub(crate) const JSON_DEPTH: usize = 64;
pub(crate) const JSON_VALUES: usize = 2_000_000;
pub(crate) const JSON_FIELDS: usize = 1000;
pub(crate) const DIGITS: usize = 10_000;
pub(crate) const DECIMAL_EXPONENT: i64 = 10_000;
pub(crate) const BINARY_EXPONENT: i64 = 33_000;
pub(crate) const VARIABLES: usize = 32;
pub(crate) const PENDING_OPERATORS: usize = 10_000;
pub(crate) const DEGREE: u32 = 1000;
pub(crate) const TERMS: usize = 100_000;
pub(crate) const DENSE_COEFFICIENTS: u64 = 1 << 22;
pub(crate) const COEFFICIENT_BITS: u64 = 1 << 18;
pub(crate) const HELD_BYTES: u64 = 64 << 20;
/// In units of about a nanosecond.
const EXPANSION_WORK: u64 = 400_000_000;
/// In products of small fractions.
const CONSTRUCTION_WORK: u64 = 200_000_000;
/// The least that a number takes, with its two allocations.
const NUMBER_BYTES: u64 = 96;

/// What one problem has used, so that many items that are each within the limits cannot add up to a hang.
#[derive(Debug, Default)]
pub(crate) struct Budget {
    work: Cell<u64>,
    products: Cell<u64>,
    bytes: Cell<u64>,
    read: Cell<usize>,
}

impl Budget {
    pub(crate) fn spend(&self, work: u64) -> Result<(), String> {
        self.work.set(self.work.get() + work);
        if self.work.get() > EXPANSION_WORK {
            return Err("multiplying out the problem's expressions is past the limit on work".to_owned());
        }
        Ok(())
    }

    /// Counts a step of a construction. An estimate may be far too high, so none counts for more than a quarter.
    pub(crate) fn construct(&self, products: u64) -> Result<(), String> {
        self.products.set(self.products.get() + products.min(CONSTRUCTION_WORK / 4));
        if self.products.get() > CONSTRUCTION_WORK {
            return Err("together, the constructions are past the limit on work".to_owned());
        }
        Ok(())
    }

    /// Refuses so many numbers before they are read, if even the shortest would not fit.
    pub(crate) fn expect(&self, numbers: usize) -> Result<(), String> {
        let bytes = numbers as u64 * NUMBER_BYTES;
        self.hold(bytes).map(|()| self.release(bytes))
    }

    pub(crate) fn hold(&self, bytes: u64) -> Result<(), String> {
        self.bytes.set(self.bytes.get() + bytes);
        if self.bytes.get() > HELD_BYTES {
            return Err(format!("the problem's exact numbers are past the limit of {} MiB", HELD_BYTES >> 20));
        }
        Ok(())
    }

    /// Counts a file of shapes each time that it is opened, and a small one as 32 KiB.
    pub(crate) fn open(&self, length: usize) -> Result<(), String> {
        self.read.set(self.read.get() + length.max(32 << 10));
        if self.read.get() > READ_BYTES {
            let limit = READ_BYTES >> 20;
            return Err(format!("the files read are past the limit of {limit} MiB; name a file once, with a list"));
        }
        Ok(())
    }

    pub(crate) fn held(&self) -> u64 {
        self.bytes.get()
    }

    pub(crate) fn release(&self, bytes: u64) {
        self.bytes.set(self.bytes.get() - bytes);
    }
}

pub(crate) fn bits(value: &Rational) -> u64 {
    u64::from(value.numer().significant_bits()) + u64::from(value.denom().significant_bits())
}

pub(crate) fn bytes(value: &Rational) -> u64 {
    NUMBER_BYTES + bits(value) / 8
}

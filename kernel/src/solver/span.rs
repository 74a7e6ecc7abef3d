//! One side of a cell, in fixed point relative to its patch.

use std::sync::Arc;

use rug::{Integer, Rational};
use smallvec::SmallVec;

use crate::{Enclosure, Ratio, Side};

const BITS: u32 = 62;
const FULL: u64 = 1 << BITS;

/// A span with fewer units than this is magnified before it is cut.
const ROOMY: u64 = 1 << 34;

/// The sides of a cell, one for each variable. A side without width pins its variable.
pub(crate) type Spans = SmallVec<[Span; 4]>;

/// Unit `k` lies at the fraction `(offset + k) / 2^(62 + shift)` of the patch.
#[derive(Debug)]
struct Zoom {
    offset: Integer,
    shift: u32,
}

/// An exact dyadic interval within `[0, 1]`. It costs no big numbers until it is very small.
#[derive(Clone, Debug)]
pub(crate) struct Span {
    /// `lo ≤ hi ≤ 2⁶²`.
    lo: u64,
    hi: u64,
    zoom: Option<Arc<Zoom>>,
}

impl Span {
    pub(crate) const WHOLE: Span = Span { lo: 0, hi: FULL, zoom: None };

    pub(crate) fn wall(side: Side) -> Span {
        let at = if side == Side::Lower { 0 } else { FULL };
        Span { lo: at, hi: at, zoom: None }
    }

    /// A span of positive width around `inner`, a part of `range`, with a slack of about `2^log_slack` at most.
    pub(crate) fn around(inner: &Enclosure, range: &Enclosure, log_slack: i32) -> Span {
        let fraction = |value: &Rational| Rational::from(value - range.lo()) / range.width();
        let (lo, hi) = (fraction(inner.lo()).max(0.into()), fraction(inner.hi()).min(1.into()));
        let width = Rational::from(&hi - &lo);
        let log_width = width.numer().significant_bits() as i32 - width.denom().significant_bits() as i32;
        let log_size = if width.is_zero() { log_slack } else { log_width.max(log_slack) };
        let shift = (-log_size - 8).max(0).unsigned_abs();
        let scale = BITS + shift;
        let offset = (Integer::from((lo << scale).ceil_ref()) - 1u32).max(Integer::new());
        let end = (Integer::from((hi << scale).floor_ref()) + 1u32).min(Integer::from(1) << scale);
        let units = (end - &offset).to_u64().unwrap_or(FULL);
        Span { lo: 0, hi: units, zoom: Some(Arc::new(Zoom { offset, shift })) }
    }

    pub(crate) fn is_pinned(&self) -> bool {
        self.lo == self.hi
    }

    fn shift(&self) -> u32 {
        self.zoom.as_ref().map_or(0, |zoom| zoom.shift)
    }

    fn absolute(&self, unit: u64) -> Integer {
        self.zoom.as_ref().map_or_else(|| unit.into(), |zoom| Integer::from(&zoom.offset + unit))
    }

    /// The width is in `[2^k, 2^(k+1))`; very negative when pinned.
    pub(crate) fn log_width(&self) -> i32 {
        (self.hi - self.lo).checked_ilog2().map_or(i32::MIN / 2, |log| log as i32 - (BITS + self.shift()) as i32)
    }

    pub(crate) fn touches(&self, wall: Side) -> bool {
        match (&self.zoom, wall) {
            (None, Side::Lower) => self.lo == 0,
            (None, Side::Upper) => self.hi == FULL,
            (Some(zoom), Side::Lower) => self.lo == 0 && zoom.offset.is_zero(),
            (Some(zoom), Side::Upper) => self.absolute(self.hi).significant_bits() > BITS + zoom.shift,
        }
    }

    /// The exact coordinates, when the patch covers `range`.
    pub(crate) fn enclosure(&self, range: &Enclosure) -> Enclosure {
        if self.zoom.is_none() && (self.lo, self.hi) == (0, FULL) {
            return range.clone();
        }
        let small = |end: &Rational| Some((i128::from(end.numer().to_i32()?), i128::from(end.denom().to_i32()?)));
        if let (None, Some((a, p)), Some((b, q))) = (&self.zoom, small(range.lo()), small(range.hi())) {
            // The numerator is below 2¹²⁴, and a shift is far cheaper than a gcd.
            let coordinate = |at: u64| {
                let numerator = a * q * i128::from(FULL - at) + b * p * i128::from(at);
                let zeros = numerator.trailing_zeros().min(BITS);
                let dyadic = match i64::try_from(numerator >> zeros) {
                    Ok(short) => Rational::from(short),
                    Err(_) => Rational::from(numerator >> zeros),
                } >> (BITS - zeros);
                if p * q == 1 { dyadic } else { dyadic / Integer::from(p * q) }
            };
            return Enclosure::new(coordinate(self.lo), coordinate(self.hi));
        }
        let unit = range.width() >> (BITS + self.shift());
        let coordinate = |at: u64| &unit * Rational::from(self.absolute(at)) + range.lo();
        Enclosure::new(coordinate(self.lo), coordinate(self.hi))
    }

    /// An estimate of the fraction of the patch at the fraction `t` of the span.
    pub(crate) fn estimate(&self, t: f64) -> f64 {
        let local = self.lo as f64 + t * (self.hi - self.lo) as f64;
        match &self.zoom {
            None => local / FULL as f64,
            Some(zoom) => {
                let (mantissa, exponent) = zoom.offset.to_f64_exp();
                let scale = |exponent: i64| ((exponent - i64::from(BITS + zoom.shift)) as f64).exp2();
                mantissa * scale(exponent.into()) + local * scale(0)
            }
        }
    }

    /// The ends of `other` in this span's units: rounded outward, and clamped to just past the range of units.
    fn locate(&self, other: &Span) -> [i64; 2] {
        match (&self.zoom, &other.zoom) {
            (None, None) => return [other.lo as i64, other.hi as i64],
            (Some(a), Some(b)) if Arc::ptr_eq(a, b) => return [other.lo as i64, other.hi as i64],
            _ => {}
        }
        let gain = self.shift() as i32 - other.shift() as i32;
        let floor = |value: Integer| if gain >= 0 { value << gain } else { value >> -gain };
        let local = |value: Integer| (value - self.absolute(0)).clamp(&-1i64, &(FULL as i64 + 1)).to_i64_wrapping();
        [local(floor(other.absolute(other.lo))), local(-floor(-other.absolute(other.hi)))]
    }

    /// Whether no number of this span is above any of `other`.
    pub(crate) fn precedes(&self, other: &Span) -> bool {
        self.locate(other)[0] >= self.hi as i64
    }

    pub(crate) fn encloses(&self, other: &Span) -> bool {
        let [lo, hi] = self.locate(other);
        self.lo as i64 <= lo && hi <= self.hi as i64
    }

    /// The part of this span that covers its overlap with `other`; `None` only when there is no overlap.
    pub(crate) fn overlap(&self, other: &Span) -> Option<Span> {
        let [lo, hi] = self.locate(other);
        let (lo, hi) = (lo.max(self.lo as i64), hi.min(self.hi as i64));
        (lo <= hi).then(|| self.part(lo as u64, hi as u64))
    }

    /// Where `other` lies, as estimated fractions of this span.
    pub(crate) fn fractions_of(&self, other: &Span) -> [f64; 2] {
        let width = (self.hi - self.lo).max(1) as f64;
        self.locate(other).map(|unit| ((unit - self.lo as i64) as f64 / width).clamp(0.0, 1.0))
    }

    /// The side of the unit `cut` on which all of `other` lies strictly, if any.
    pub(crate) fn side_of(&self, cut: u64, other: &Span) -> Option<Side> {
        let [lo, hi] = self.locate(other);
        if hi < cut as i64 { Some(Side::Lower) } else { (lo > cut as i64).then_some(Side::Upper) }
    }

    /// Whether the size of a unit may be what keeps it from being narrower.
    pub(crate) fn is_cramped(&self) -> bool {
        self.hi - self.lo < 1 << 8
    }

    /// Renumbers the units so that there are enough of them to cut. The interval stays the same.
    pub(crate) fn magnify(&mut self) {
        let width = self.hi - self.lo;
        if width > 0 && width < ROOMY {
            let gain = BITS - 1 - width.ilog2();
            let zoom = Zoom { offset: self.absolute(self.lo) << gain, shift: self.shift() + gain };
            *self = Span { lo: 0, hi: width << gain, zoom: Some(Arc::new(zoom)) };
        }
    }

    /// A unit strictly inside a magnified span, near the fraction `t` in `[1/8, 7/8]`.
    ///
    /// It is an odd multiple of about 2⁻²⁴ of the width: no place that input favours, yet short for exact arithmetic.
    pub(crate) fn cut_near(&self, t: f64) -> u64 {
        let grain = (self.hi - self.lo).ilog2() - 24;
        (((self.lo + (t * (self.hi - self.lo) as f64) as u64) >> grain) | 1) << grain
    }

    /// The place of a unit that is strictly inside.
    pub(crate) fn ratio(&self, cut: u64) -> Ratio {
        Ratio { below: cut - self.lo, above: self.hi - cut }
    }

    fn part(&self, lo: u64, hi: u64) -> Span {
        Span { lo, hi, zoom: self.zoom.clone() }
    }

    pub(crate) fn half(&self, cut: u64, side: Side) -> Span {
        if side == Side::Lower { self.part(self.lo, cut) } else { self.part(cut, self.hi) }
    }

    pub(crate) fn end(&self, side: Side) -> Span {
        let at = if side == Side::Lower { self.lo } else { self.hi };
        self.part(at, at)
    }

    /// The interval mirrored about the middle of the patch.
    pub(crate) fn mirrored(&self) -> Span {
        let Some(zoom) = &self.zoom else { return self.part(FULL - self.hi, FULL - self.lo) };
        let offset = (Integer::from(1) << (BITS + zoom.shift)) - self.absolute(self.hi);
        Span { lo: 0, hi: self.hi - self.lo, zoom: Some(Arc::new(Zoom { offset, shift: zoom.shift })) }
    }

    /// Doubles around the fractions of the patch that it covers.
    pub(crate) fn doubles(&self) -> [f64; 2] {
        if self.zoom.is_some() {
            return self.enclosure(&Enclosure::new(0, 1)).to_doubles();
        }
        // Multiples of 2¹⁰ up to 2⁶² convert exactly.
        [self.lo >> 10 << 10, self.hi.next_multiple_of(1 << 10)].map(|unit| unit as f64 / FULL as f64)
    }

    /// A part that holds the fractions `from` to `to`, and holds them strictly wherever it has a new end.
    pub(crate) fn narrowed(&self, [from, to]: [f64; 2]) -> Span {
        let width = self.hi - self.lo;
        // Covers the roundings of the conversion and the product, each below 2⁻⁵³ of the width.
        let slack = (width >> 50) + 2;
        let lo = self.lo + ((from * width as f64) as u64).min(width).saturating_sub(slack);
        let hi = self.lo + ((to * width as f64) as u64).saturating_add(slack).min(width);
        let grain = (hi - lo).checked_ilog2().unwrap_or(0).saturating_sub(5);
        self.part((lo >> grain << grain).max(self.lo), hi.next_multiple_of(1 << grain).min(self.hi))
    }

    /// The cuts that reduce this span to `part`, which has the same units and a positive width.
    pub(crate) fn cuts_to(&self, part: &Span) -> impl Iterator<Item = (Ratio, Side)> + use<> {
        let upper_end = (part.hi < self.hi).then(|| (self.ratio(part.hi), Side::Lower));
        let lower_end = (part.lo > self.lo).then(|| (self.part(self.lo, part.hi).ratio(part.lo), Side::Upper));
        upper_end.into_iter().chain(lower_end)
    }

    /// The width of `part`, which has the same units, as an estimated share of this one.
    pub(crate) fn share(&self, part: &Span) -> f64 {
        (part.hi - part.lo) as f64 / (self.hi - self.lo) as f64
    }
}

/// A copy. `clone` goes through a general iterator, which is slower.
#[inline]
pub(crate) fn copied(spans: &[Span]) -> Spans {
    if spans.len() > 4 {
        return spans.into();
    }
    Spans::from_buf_and_len(std::array::from_fn(|axis| spans.get(axis).cloned().unwrap_or(Span::WHOLE)), spans.len())
}

/// The axes along which the cell has width.
pub(crate) fn free_axes(spans: &[Span]) -> impl Iterator<Item = usize> + Clone + '_ {
    (0..spans.len()).filter(|&axis| !spans[axis].is_pinned())
}

/// The `log_width` of the widest side.
pub(crate) fn log_size(spans: &[Span]) -> i32 {
    spans.iter().map(Span::log_width).max().unwrap_or(i32::MIN / 2)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn unit() -> Enclosure {
        Enclosure::new(0, 1)
    }

    #[test]
    fn deep_cuts_stay_exact_and_comparable() {
        let (mut span, mut sibling) = (Span::WHOLE, Span::WHOLE);
        for _ in 0..300 {
            let before = span.enclosure(&unit());
            span.magnify();
            assert_eq!(span.enclosure(&unit()), before);
            let cut = span.cut_near(0.49);
            (sibling, span) = (span.half(cut, Side::Lower), span.half(cut, Side::Upper));
        }
        assert!(span.log_width() < -280);
        assert!(span.touches(Side::Upper) && !span.touches(Side::Lower) && !sibling.touches(Side::Upper));
        assert!(sibling.precedes(&span) && !span.precedes(&sibling));
        assert!(Span::WHOLE.encloses(&span) && !span.encloses(&Span::WHOLE));
    }

    #[test]
    fn ends_are_exact_for_small_and_large_ranges() {
        let (big, small) = (Rational::from(1) << 70u32, Rational::from((i32::MIN, i32::MAX)));
        for range in [Enclosure::new(-3, 5), Enclosure::new(small, (i32::MAX, 7)), Enclosure::new((1, 3), big)] {
            let at = |unit: u64| range.width() * Rational::from((unit, FULL)) + range.lo();
            for (lo, hi) in [(0, FULL / 8 * 3), (12_345, FULL - 1), (FULL / 2, FULL)] {
                assert_eq!(Span::WHOLE.part(lo, hi).enclosure(&range), Enclosure::new(at(lo), at(hi)));
            }
        }
    }

    #[test]
    fn span_around_a_number_holds_it_at_any_depth() {
        let (third, range) = (Enclosure::point((1, 3)), Enclosure::new(-1, 2));
        for log_slack in [0, -30, -200] {
            let span = Span::around(&third, &range, log_slack);
            assert!(span.enclosure(&range).encloses(&third));
            assert!(!span.is_pinned() && span.log_width() <= log_slack);
        }
    }
}

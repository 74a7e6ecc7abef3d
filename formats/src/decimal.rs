//! Exact bounds as decimals, rounded outward.

use rug::ops::Pow;
use rug::{Integer, Rational};
use verispline_kernel::Enclosure;

use crate::budget;

/// A number of significant digits to print bounds with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Digits(u32);

/// `mantissa · 10^exponent`.
struct Decimal {
    mantissa: Integer,
    exponent: i32,
}

impl Digits {
    /// Enough for a double.
    pub(crate) const LEAST: Digits = Digits(17);

    /// Enough that rounding neither joins two of the boxes nor widens one past the relative tolerance.
    pub(crate) fn keeping(boxes: &[&[Enclosure]], tolerance: &Rational) -> Digits {
        let fits = |side: &Enclosure| side.width() <= side.least_magnitude().max(1.into()) * tolerance;
        let quality = |boxes: &[&[Enclosure]]| {
            (meeting_pairs(boxes), boxes.iter().copied().flatten().filter(|side| fits(side)).count())
        };
        // Two different fractions of this size differ within as many digits. Only a width that equals the tolerance
        // exactly, between ends that no decimal writes, is still lost then.
        let ends = boxes.iter().copied().flatten().flat_map(|side| [side.lo(), side.hi()]);
        let most = 2 * ends.map(budget::bits).max().unwrap_or(0) + budget::bits(tolerance);
        let (wanted, mut digits) = (quality(boxes), Digits::LEAST);
        while u64::from(digits.0) < most {
            let rounded: Vec<Vec<Enclosure>> = boxes.iter().map(|sides| digits.widen(sides)).collect();
            if quality(&rounded.iter().map(Vec::as_slice).collect::<Vec<_>>()) == wanted {
                break;
            }
            digits.0 += digits.0 / 2;
        }
        digits
    }

    /// Enough that rounding does not widen a value past the absolute tolerance.
    pub(crate) fn within(value: &Enclosure, tolerance: &Rational) -> Digits {
        Digits::keeping(&[std::slice::from_ref(value)], &(tolerance / value.least_magnitude().max(1.into())))
    }

    /// The box that the printed bounds describe.
    pub(crate) fn widen(self, sides: &[Enclosure]) -> Vec<Enclosure> {
        sides.iter().map(|side| self.round(side)).map(|[lo, hi]| Enclosure::new(lo.value(), hi.value())).collect()
    }

    pub(crate) fn print(self, side: &Enclosure) -> [String; 2] {
        self.round(side).map(|end| end.text())
    }

    fn round(self, side: &Enclosure) -> [Decimal; 2] {
        let above = self.round_down(&side.hi().as_neg());
        [self.round_down(side.lo()), Decimal { mantissa: -above.mantissa, ..above }]
    }

    fn round_down(self, value: &Rational) -> Decimal {
        if value.is_zero() {
            return Decimal { mantissa: Integer::new(), exponent: 0 };
        }
        // The estimate is below the true exponent, and the loop drops the digits that are too many.
        let bits = f64::from(value.numer().significant_bits()) - f64::from(value.denom().significant_bits());
        let mut exponent = (bits * std::f64::consts::LOG10_2).floor() as i32 - 1 - self.0 as i32;
        let scale = Integer::from(10).pow(exponent.unsigned_abs());
        let (mut mantissa, _) = match exponent {
            ..0 => (value.numer() * scale).div_rem_floor(value.denom().clone()),
            _ => value.numer().clone().div_rem_floor(value.denom() * scale),
        };
        let limit = Integer::from(10).pow(self.0);
        while *mantissa.as_abs() >= limit {
            (mantissa, exponent) = (mantissa.div_rem_floor(10.into()).0, exponent + 1);
        }
        Decimal { mantissa, exponent }
    }
}

impl Decimal {
    fn value(self) -> Rational {
        Rational::from(10).pow(self.exponent) * self.mantissa
    }

    fn text(&self) -> String {
        let all = self.mantissa.as_abs().to_string();
        let (digits, sign) = (all.trim_end_matches('0'), if self.mantissa.is_negative() { "-" } else { "" });
        let point = all.len() as i32 + self.exponent;
        let places = point.unsigned_abs() as usize;
        match point {
            _ if digits.is_empty() => "0".to_owned(),
            -4..=0 => format!("{sign}0.{}{digits}", "0".repeat(places)),
            1..=21 if digits.len() <= places => format!("{sign}{digits:0<places$}"),
            1..=21 => format!("{sign}{}.{}", &digits[..places], &digits[places..]),
            _ if digits.len() == 1 => format!("{sign}{digits}e{}", point - 1),
            _ => format!("{sign}{}.{}e{}", &digits[..1], &digits[1..], point - 1),
        }
    }
}

/// How many pairs of the boxes share a point, by a sweep along the first coordinate.
pub fn meeting_pairs(boxes: &[&[Enclosure]]) -> usize {
    let mut sorted: Vec<&[Enclosure]> = boxes.iter().copied().filter(|sides| !sides.is_empty()).collect();
    sorted.sort_by(|a, b| a[0].lo().cmp(b[0].lo()));
    let later_met = |(index, a): (usize, &&[Enclosure])| {
        let near = sorted[index + 1..].iter().take_while(|b| b[0].lo() <= a[0].hi());
        near.filter(|b| a.iter().zip(**b).all(|(a, b)| a.meets(b))).count()
    };
    sorted.iter().enumerate().map(later_met).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parse_number;

    fn number(text: &str) -> Rational {
        parse_number(text).unwrap()
    }

    #[test]
    fn bounds_round_outward_at_any_scale() {
        for (value, lo, hi) in [
            ("1/3", "0.33333333333333333", "0.33333333333333334"),
            ("-200/3", "-66.666666666666667", "-66.666666666666666"),
            ("0", "0", "0"),
            ("1200", "1200", "1200"),
            ("-0.00125", "-0.00125", "-0.00125"),
            ("0.999999999999999999999", "0.99999999999999999", "1"),
            ("-0.999999999999999999999", "-1", "-0.99999999999999999"),
            ("1e-400/3", "3.3333333333333333e-401", "3.3333333333333334e-401"),
            ("-7e400", "-7e400", "-7e400"),
        ] {
            assert_eq!(Digits::LEAST.print(&Enclosure::point(number(value))), [lo, hi]);
        }
    }

    #[test]
    fn a_large_value_is_printed_within_an_absolute_tolerance() {
        let (value, tolerance) = (Enclosure::point(number("1e20/3")), number("1e-9"));
        let [lo, hi] = Digits::within(&value, &tolerance).print(&value).map(|end| number(&end));
        assert!(lo < *value.lo() && *value.hi() < hi && hi - lo <= tolerance);
    }

    #[test]
    fn close_boxes_stay_apart_and_narrow_ones_stay_narrow() {
        let (third, gap) = (number("1/3"), number("1e-60"));
        let (a, b) = ([Enclosure::point(&third)], [Enclosure::point(third + &gap)]);
        let digits = Digits::keeping(&[&a, &b], &number("1e-9"));
        assert!(number(&digits.print(&a[0])[1]) < number(&digits.print(&b[0])[0]));
        let [lo, hi] = Digits::keeping(&[&a], &gap).print(&a[0]);
        assert!(number(&hi) - number(&lo) <= gap);
        assert_eq!(Digits::keeping(&[&a], &number("1e-9")), Digits::LEAST);
    }
}

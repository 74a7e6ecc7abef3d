//! Numbers, read exactly as written.

use rug::ops::Pow;
use rug::{Integer, Rational};

use crate::budget::{self, BINARY_EXPONENT, Budget, DECIMAL_EXPONENT, DIGITS};
use crate::error::{DECIMAL_COMMA, quoted};

/// The hyphen, and what word processors and typeset pages put in its place.
pub(crate) const MINUS_SIGNS: [char; 5] = ['-', '\u{2212}', '\u{2013}', '\u{2010}', '\u{2011}'];

/// Reads a decimal, a fraction of two decimals, or a hex float. The error is the cause in words.
///
/// ```
/// # use verispline_formats::parse_number;
/// assert_eq!(parse_number("1e-1"), parse_number("1/10"));
/// assert_eq!(parse_number("0x1.8p-3"), parse_number("3/16"));
/// assert!(parse_number("0,5").unwrap_err().contains("with a point"));
/// ```
pub fn parse_number(text: &str) -> Result<Rational, String> {
    parse_counted(text, &Budget::default())
}

/// A fraction counts as large as it is written, since it costs as much to read when all of it cancels.
pub(crate) fn parse_counted(text: &str, budget: &Budget) -> Result<Rational, String> {
    let whole = |part: &str| {
        let (negative, part) = split_sign(part.trim());
        match leading_number(part)? {
            Some((value, length)) if length == part.len() => Ok(if negative { -value } else { value }),
            _ if text.contains(',') => Err(format!("{} has a comma; {DECIMAL_COMMA}", quoted(text))),
            _ => Err(format!("{} is not a number such as 0.5, 1/3, 1e-40 or 0x1.8p-3", quoted(text))),
        }
    };
    let Some((above, below)) = text.split_once('/') else {
        return whole(text).and_then(|value| budget.hold(budget::bytes(&value)).map(|()| value));
    };
    let (above, below) = (whole(above)?, whole(below)?);
    budget.hold(budget::bytes(&above) + budget::bits(&below) / 8)?;
    if below.is_zero() { Err(format!("{} divides by zero", quoted(text))) } else { Ok(above / below) }
}

/// The unsigned number with which `text` begins, if any, and its length in bytes.
pub(crate) fn leading_number(text: &str) -> Result<Option<(Rational, usize)>, String> {
    let hex = (text.strip_prefix("0x").or_else(|| text.strip_prefix("0X")))
        .filter(|rest| rest.trim_start_matches('.').starts_with(|c: char| c.is_ascii_hexdigit()));
    let (radix, markers, limit) = match hex {
        Some(_) => (16, ['p', 'P'], BINARY_EXPONENT),
        None => (10, ['e', 'E'], DECIMAL_EXPONENT),
    };
    let (whole, rest) = split_digits(hex.unwrap_or(text), radix);
    let (fraction, mut rest) = rest.strip_prefix('.').map_or(("", rest), |rest| split_digits(rest, radix));
    match whole.len() + fraction.len() {
        0 => return Ok(None),
        digits if digits > DIGITS => return Err(format!("a number of {digits} digits is past the limit of {DIGITS}")),
        _ => {}
    }
    let mut exponent = 0;
    if let Some((negative, unsigned)) = rest.strip_prefix(markers).map(split_sign)
        && let (digits, after) = split_digits(unsigned, 10)
        && !digits.is_empty()
    {
        let size = (digits.parse::<i64>().ok().filter(|size| *size <= limit))
            .ok_or_else(|| format!("the exponent {} is past the limit of {limit}", quoted(digits)))?;
        (exponent, rest) = (if negative { -size } else { size }, after);
    }
    let digits = Integer::from_str_radix(&[whole, fraction].concat(), radix as i32).map_err(|e| e.to_string())?;
    let (base, places) = if hex.is_some() { (2, 4 * fraction.len()) } else { (10, fraction.len()) };
    let scale = Rational::from(base).pow(if digits.is_zero() { 0 } else { (exponent - places as i64) as i32 });
    Ok(Some((scale * digits, text.len() - rest.len())))
}

/// A decimal if the number has one that ends, and otherwise a fraction.
pub fn exact_text(value: &Rational) -> String {
    let (rest, places) = without_tens(value.denom());
    if rest != 1 || places == 0 {
        return value.to_string();
    }
    let digits = (Integer::from(10).pow(places) * value.numer() / value.denom()).abs().to_string();
    let digits = "0".repeat((places as usize + 1).saturating_sub(digits.len())) + &digits;
    let (whole, fraction) = digits.split_at(digits.len() - places as usize);
    format!("{}{whole}.{fraction}", if value.is_negative() { "-" } else { "" })
}

/// What is left without the factors 2 and 5, and the higher of their powers.
pub(crate) fn without_tens(denominator: &Integer) -> (Integer, u32) {
    let (odd, twos) = denominator.clone().remove_factor(&2.into());
    let (rest, fives) = odd.remove_factor(&5.into());
    (rest, twos.max(fives))
}

fn split_sign(text: &str) -> (bool, &str) {
    text.strip_prefix(MINUS_SIGNS).map_or((false, text.strip_prefix('+').unwrap_or(text)), |rest| (true, rest))
}

fn split_digits(text: &str, radix: u32) -> (&str, &str) {
    text.split_at(text.find(|c: char| !c.is_digit(radix)).unwrap_or(text.len()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_is_exact() {
        for (text, above, below) in [
            ("0.1", 1, 10),
            ("-.5", -1, 2),
            (" +3. ", 3, 1),
            ("−2.5E−1", -1, 4),
            ("1.5/-0.9", -5, 3),
            ("12e+2", 1200, 1),
            ("-0x1.8p-3", -3, 16),
            ("0XfE", 254, 1),
            ("0.1000000000000000001", 10i128.pow(18) + 1, 10i128.pow(19)),
        ] {
            assert_eq!(parse_number(text), Ok(Rational::from((above, below))), "{text}");
        }
    }

    #[test]
    fn other_text_is_refused() {
        for text in ["", ".", "1e", "1/0", "1/2/3", "nan", "inf", "1 000", "1_0", "--1", "0x", "1e10001", "1.2.3"] {
            assert!(parse_number(text).is_err(), "{text}");
        }
    }
}

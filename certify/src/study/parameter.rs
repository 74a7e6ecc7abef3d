//! The values of one parameter.

use serde::Deserialize;
use serde_json::Value;
use verispline_formats::{exact_text, parse_number};
use verispline_kernel::{Integer, Rational};

use super::random::Random;
use super::template::number;

/// A random value is one of so many steps of its range.
const STEPS: u32 = 1_000_000_000;

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case", expecting = "a list of numbers, or a range")]
struct Fields {
    linear: Option<[Value; 2]>,
    log: Option<[Value; 2]>,
    random: Option<[Value; 2]>,
    log_random: Option<[Value; 2]>,
    count: Option<usize>,
    #[serde(default)]
    then: Vec<Value>,
}

#[derive(Clone, Debug)]
struct Range {
    ends: [Rational; 2],
    is_log: bool,
    is_random: bool,
    /// `None` when each problem draws a value of its own.
    count: Option<usize>,
}

/// The values of a range, if there is one, and then those of a list.
#[derive(Clone, Debug)]
pub(crate) struct Parameter {
    pub(crate) name: String,
    range: Option<Range>,
    listed: Vec<Rational>,
}

/// A parameter's value in one problem.
pub(crate) struct Setting {
    /// The exact number.
    pub(crate) text: String,
    /// How far along the parameter's values it comes, strictly between 0 and 1.
    pub(crate) position: f64,
}

impl Parameter {
    pub(super) fn read(name: &str, given: &Value, most: usize) -> Result<Parameter, String> {
        if !name.starts_with(char::is_alphabetic) || !name.chars().all(|c| c.is_alphanumeric() || c == '_') {
            return Err("a name is a letter, then letters, digits or _".to_owned());
        }
        let fields = match given {
            Value::Array(list) if list.is_empty() => return Err("the list is empty".to_owned()),
            Value::Array(list) => Fields { then: list.clone(), ..Fields::default() },
            // By way of text, since a number that is no integer is a map to a `Value`'s deserializer.
            _ => serde_json::from_str(&given.to_string()).map_err(|error| match error.is_syntax() {
                // The text is valid, so only a list that is too long can look otherwise.
                true => "a range has two ends".to_owned(),
                false => error.to_string().split(" at line ").next().unwrap_or_default().to_owned(),
            })?,
        };
        let kinds = [
            (&fields.linear, false, false),
            (&fields.log, true, false),
            (&fields.random, false, true),
            (&fields.log_random, true, true),
        ];
        let mut ranges =
            kinds.into_iter().filter_map(|(ends, is_log, is_random)| Some((ends.as_ref()?, is_log, is_random)));
        let range = match (ranges.next(), ranges.next()) {
            (None, _) if given.is_array() => None,
            (Some(([from, to], is_log, is_random)), None) => {
                let ends = [number(from, &[])?, number(to, &[])?];
                if is_log && !Rational::from(&ends[0] * &ends[1]).is_positive() {
                    return Err("the ends of a logarithmic range have one sign; add 0 by \"then\": [0]".to_owned());
                } else if !fields.count.map_or(is_random && fields.then.is_empty(), |count| (1..=most).contains(&count))
                {
                    return Err(format!("this range needs a \"count\" from 1 to {most}"));
                }
                Some(Range { ends, is_log, is_random, count: fields.count })
            }
            _ => return Err("give one of \"linear\", \"log\", \"random\" and \"log-random\", or a list".to_owned()),
        };
        let listed = fields.then.iter().map(|value| number(value, &[])).collect::<Result<_, _>>()?;
        Ok(Parameter { name: name.to_owned(), range, listed })
    }

    /// How many values it has; `None` when each problem draws its own.
    pub(crate) fn count(&self) -> Option<usize> {
        Some(self.range.as_ref().map_or(Some(0), |range| range.count)? + self.listed.len())
    }

    /// Its value with the number `step`, in the problem with the number `problem`.
    pub(super) fn setting(&self, step: usize, problem: usize, seed: u64) -> Setting {
        let draw = |index: usize| Rational::from((1 + Random::new(seed, &self.name, index).below(STEPS - 1), STEPS));
        let mut position = (step as f64 + 0.5) / self.count().unwrap_or(1) as f64;
        let value = match &self.range {
            Some(range @ Range { count: None, .. }) => {
                position = draw(problem).to_f64();
                range.at(draw(problem))
            }
            // One draw in each of `count` equal parts, so that the values come in order.
            Some(range @ Range { count: Some(count), is_random: true, .. }) if step < *count => {
                range.at(((draw(step) + step) / *count * STEPS).floor() / STEPS)
            }
            Some(range @ Range { count: Some(count), .. }) if step < *count => {
                range.at(Rational::from((step, (count - 1).max(1))))
            }
            range => self.listed[step - range.as_ref().and_then(|range| range.count).unwrap_or(0)].clone(),
        };
        Setting { text: compact(&value), position }
    }
}

impl Range {
    /// Between its ends, a logarithmic range is rounded to as few digits as keep its values apart.
    fn at(&self, fraction: Rational) -> Rational {
        let [from, to] = &self.ends;
        if !self.is_log || fraction == 0 || fraction == 1 {
            return Rational::from(to - from) * fraction + from;
        }
        let log = |value: &Integer| {
            let (mantissa, exponent) = value.to_f64_exp();
            mantissa.abs().log10() + f64::from(exponent) * std::f64::consts::LOG10_2
        };
        let [first, last] = [from, to].map(|end| log(end.numer()) - log(end.denom()));
        let power = first + fraction.to_f64() * (last - first);
        let places =
            if !self.is_random && (last - first).abs() > 0.05 * self.count.unwrap_or(0) as f64 { 2 } else { 8 };
        let size = parse_number(&format!("{:.places$}e{}", 10f64.powf(power - power.floor()), power.floor()));
        size.map_or_else(|_| from.clone(), |size| size * from.clone().signum())
    }
}

/// The exact number, with an exponent where that spares zeros.
fn compact(value: &Rational) -> String {
    let text = exact_text(&value.clone().abs());
    let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
    let all = [whole, fraction].concat();
    let digits = all.trim_matches('0');
    let sign = if value.is_negative() { "-" } else { "" };
    if text.contains('/') || all.len() - digits.len() < 4 {
        return format!("{sign}{text}");
    }
    let exponent = whole.len() as i64 - 1 - (all.len() - all.trim_start_matches('0').len()) as i64;
    let (first, rest) = digits.split_at(1);
    format!("{sign}{first}{}{rest}e{exponent}", if rest.is_empty() { "" } else { "." })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn compact_numbers_are_exact() {
        for text in ["0", "-1/3", "0.001", "1e-4", "-1.25e-30", "1000", "1e4", "1.5e20", "10000.5", "1.00001"] {
            assert_eq!(compact(&parse_number(text).unwrap()), text);
        }
    }
}

//! Exact numbers and lists out of JSON.

use std::fmt::Display;

use rug::ops::Pow;
use rug::{Integer, Rational};
use serde_json::Value;

use crate::{Checked, require};

const LARGEST_EXPONENT: u32 = 100_000;
/// Each takes about a hundred bytes of memory.
const MOST_VALUES: usize = 10_000_000;
pub const RESERVED: &str = "a field has a reserved name";

/// Puts the place before the cause.
pub fn at<T>(place: impl Display, result: Checked<T>) -> Checked<T> {
    result.map_err(|cause| format!("{place}: {cause}"))
}

/// The tree of a well-formed text, unless a person would read other fields in it, and so perhaps another problem.
///
/// Of a field that is given twice only one is kept, and serde_json replaces an object with a private name of its own.
pub fn tree(text: &str) -> Checked<Value> {
    fn fields(value: &Value) -> usize {
        match value {
            Value::Object(object) => object.len() + object.values().map(fields).sum::<usize>(),
            Value::Array(items) => items.iter().map(fields).sum(),
            _ => 0,
        }
    }
    // Outside strings, each field has one colon.
    let (mut bytes, mut is_quoted, mut opening, mut colons, mut values) = (text.bytes().enumerate(), false, 0, 0, 0);
    while let Some((offset, byte)) = bytes.next() {
        match byte {
            b'\\' => _ = bytes.next(),
            b'"' if is_quoted => is_quoted = false,
            b'"' => (is_quoted, opening) = (true, offset),
            _ if is_quoted => {}
            b':' => {
                let name = serde_json::from_str::<String>(&text[opening..offset]);
                require(name.is_ok_and(|name| !name.starts_with("$serde_json")), RESERVED)?;
                colons += 1;
            }
            b',' | b'[' | b'{' if values == MOST_VALUES => {
                return Err(format!("the file is past the limit of {MOST_VALUES} values"));
            }
            b',' | b'[' | b'{' => values += 1,
            _ => {}
        }
    }
    let tree = serde_json::from_str(text).map_err(|error| format!("not JSON: {error}"))?;
    require(colons == fields(&tree), "a field is given twice in one object").map(|()| tree)
}

pub fn list(value: &Value) -> Checked<&[Value]> {
    value.as_array().map(Vec::as_slice).ok_or_else(|| "a list is expected".to_owned())
}

pub fn each<T>(value: &Value, read: impl FnMut(&Value) -> Checked<T>) -> Checked<Vec<T>> {
    list(value)?.iter().map(read).collect()
}

pub fn text(value: &Value) -> Checked<&str> {
    value.as_str().ok_or_else(|| "a string is expected".to_owned())
}

/// Refuses a field that might change the meaning unseen.
pub fn only(value: &Value, fields: &[&str]) -> Checked {
    let object = value.as_object().ok_or("an object is expected")?;
    match object.keys().find(|key| !fields.contains(&key.as_str())) {
        Some(key) => Err(format!("the field {key:?} is not covered")),
        None => Ok(()),
    }
}

pub fn count(value: &Value) -> Checked<usize> {
    value.as_u64().and_then(|count| count.try_into().ok()).ok_or_else(|| "a count is expected".to_owned())
}

pub fn number(value: &Value) -> Checked<Rational> {
    match value {
        Value::Number(number) => parse(number.as_str()),
        _ => parse(text(value).map_err(|_| "a number is expected")?),
    }
}

pub fn numbers(value: &Value, length: usize) -> Checked<Vec<Rational>> {
    Some(each(value, number)?).filter(|all| all.len() == length).ok_or_else(|| format!("{length} numbers are expected"))
}

/// A decimal with an optional exponent, or a fraction of whole numbers.
pub fn parse(text: &str) -> Checked<Rational> {
    let fraction = |(above, below)| Some(Rational::from((whole(above)?, whole(below).filter(|below| *below > 0)?)));
    text.split_once('/').map_or_else(|| decimal(text), fraction).ok_or_else(|| format!("{text:?} is not a number"))
}

pub fn whole(text: &str) -> Option<Integer> {
    let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
    digits.bytes().all(|digit| digit.is_ascii_digit()).then(|| text.parse().ok())?
}

fn decimal(text: &str) -> Option<Rational> {
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (before, after) = digits.split_once('.').unwrap_or((digits, ""));
    let exponent = exponent.parse::<i32>().ok()?.checked_sub(after.len().try_into().ok()?)?;
    (exponent.unsigned_abs() <= LARGEST_EXPONENT && !after.starts_with(['-', '+']))
        .then(|| Some(Rational::from(10).pow(exponent) * whole(&format!("{before}{after}"))?))?
}

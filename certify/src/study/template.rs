//! Putting values in the place of names.

use serde_json::Value;
use verispline_formats::{evaluate, exact_text, parse_number};
use verispline_kernel::Rational;

/// Names, each with the text that takes its place.
pub(crate) type Values<'a> = [(&'a str, String)];

/// Fields that hold words.
const WORDS: &[&str] = &["op", "type", "name", "comment", "path", "variables", "source", "tags", "relation", "$schema"];

/// Fields whose strings are statements, and stay so.
pub(super) const STATEMENTS: [&str; 2] = ["equations", "inequalities"];

/// Replaces whole names only: the `e` of `1e-3` is part of a number.
pub(crate) fn substituted(text: &str, values: &Values) -> String {
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_' || c == '.';
    let (mut result, mut rest) = (String::new(), text);
    while let Some(start) = rest.find(is_in_word) {
        let end = rest[start..].find(|c| !is_in_word(c)).map_or(rest.len(), |length| start + length);
        result += &match values.iter().find(|(name, _)| *name == &rest[start..end]) {
            Some((_, value)) => format!("{}({value})", &rest[..start]),
            None => rest[..end].to_owned(),
        };
        rest = &rest[end..];
    }
    result + rest
}

pub(super) fn number(value: &Value, values: &Values) -> Result<Rational, String> {
    match value {
        Value::Number(number) => parse_number(number.as_str()),
        Value::String(text) => parse_number(text).or_else(|_| evaluate(&substituted(text, values))),
        _ => Err("expected a number".to_owned()),
    }
}

/// Whether `name` stands anywhere that [`fill`] looks.
pub(super) fn mentions(value: &Value, name: &str) -> bool {
    match value {
        Value::String(text) => substituted(text, &[(name, String::new())]) != *text,
        Value::Array(items) => items.iter().any(|item| mentions(item, name)),
        Value::Object(fields) => fields.iter().any(|(key, item)| !holds_words(key, item) && mentions(item, name)),
        _ => false,
    }
}

/// The `path` of a swept surface is a shape.
fn holds_words(key: &str, value: &Value) -> bool {
    WORDS.contains(&key) && !value.is_object()
}

/// Works out every expression. The error has the path to the field, and the cause.
pub(super) fn fill(value: &mut Value, values: &Values) -> Result<(), (String, String)> {
    fill_within(value, values, false)
}

fn fill_within(value: &mut Value, values: &Values, is_statement: bool) -> Result<(), (String, String)> {
    match value {
        Value::String(text) if is_statement => *text = substituted(text, values),
        Value::String(text) if parse_number(text).is_err() => {
            let filled = substituted(text, values);
            match evaluate(&filled) {
                Ok(number) => *text = exact_text(&number),
                Err(cause) if filled != *text => return Err((String::new(), cause)),
                // It may be a word that the problem's reader knows.
                Err(_) => {}
            }
        }
        Value::Array(items) => {
            for (index, item) in items.iter_mut().enumerate() {
                fill_within(item, values, is_statement).map_err(|(path, cause)| (format!("[{index}]{path}"), cause))?;
            }
        }
        Value::Object(fields) => {
            for (key, item) in fields.iter_mut().filter(|(key, item)| !holds_words(key, item)) {
                let filled = fill_within(item, values, STATEMENTS.contains(&key.as_str()));
                filled.map_err(|(path, cause)| (format!(".{}{path}", key.escape_debug()), cause))?;
            }
        }
        _ => {}
    }
    Ok(())
}

//! The words of an equation.

use rug::Rational;

use super::Fault;
use crate::error::{DECIMAL_COMMA, quoted};
use crate::number::{MINUS_SIGNS, leading_number};

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/// How two sides compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Equal,
    Above { strict: bool },
    Below { strict: bool },
}

impl Relation {
    /// Longer spellings come before their prefixes.
    pub(crate) const SPELLINGS: &[(&str, Relation)] = &[
        (">=", Relation::Above { strict: false }),
        ("<=", Relation::Below { strict: false }),
        (">", Relation::Above { strict: true }),
        ("<", Relation::Below { strict: true }),
        ("≥", Relation::Above { strict: false }),
        ("≤", Relation::Below { strict: false }),
        ("==", Relation::Equal),
        ("=", Relation::Equal),
    ];
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Number(Rational),
    Name(&'a str),
    /// One of `+ - * / ^ ( )`.
    Symbol(char),
    /// The exponent in `x²`.
    Superscript(Rational),
    Relation(Relation),
    End,
}

pub(super) struct Tokens<'a> {
    pub(super) text: &'a str,
    pub(super) offset: usize,
}

pub(crate) fn is_name(text: &str) -> bool {
    !text.is_empty() && leading_name(text) == text
}

fn leading_name(text: &str) -> &str {
    if !text.starts_with(|c: char| c.is_alphabetic() || c == '_') {
        return "";
    }
    let inside = |c: char| c.is_alphabetic() || matches!(c, '_' | '0'..='9' | '₀'..='₉');
    &text[..text.find(|c| !inside(c)).unwrap_or(text.len())]
}

impl<'a> Tokens<'a> {
    /// The next token and its offset. `variables` serve to refuse numbers that could be read as products.
    pub(super) fn next(&mut self, variables: &[String]) -> Result<(Token<'a>, usize), Fault> {
        let rest = self.text[self.offset..].trim_start();
        let offset = self.text.len() - rest.len();
        let (token, length) = first_token(rest, variables).map_err(|cause| Fault { offset, cause })?;
        self.offset = offset + length;
        Ok((token, offset))
    }
}

fn first_token<'a>(text: &'a str, variables: &[String]) -> Result<(Token<'a>, usize), String> {
    let Some(first) = text.chars().next() else { return Ok((Token::End, 0)) };
    if let Some((value, length)) = leading_number(text)? {
        let tail = text.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
        let (swallowed, name) = (text.len() - tail.len() < length, leading_name(tail));
        let bare_hex = tail.starts_with(['x', 'X']) && !text[..length].contains(['p', 'P']);
        if swallowed && (bare_hex || variables.iter().any(|variable| variable == name)) {
            let written = quoted(&text[..length]);
            return Err(format!("{written} may be one number or a product with {name}; write * or a plain number"));
        }
        return Ok((Token::Number(value), length));
    }
    if let name = leading_name(text)
        && !name.is_empty()
    {
        return Ok((Token::Name(name), name.len()));
    }
    if let Some((spelling, relation)) = Relation::SPELLINGS.iter().find(|(spelling, _)| text.starts_with(spelling)) {
        return Ok((Token::Relation(*relation), spelling.len()));
    }
    let symbol = match first {
        '*' if text.starts_with("**") => return Ok((Token::Symbol('^'), 2)),
        '+' | '*' | '/' | '^' | '(' | ')' => first,
        '×' | '·' | '⋅' | '∗' => '*',
        _ if MINUS_SIGNS.contains(&first) => '-',
        _ if SUPERSCRIPTS.contains(first) => {
            let length = text.len() - text.trim_start_matches(|c| SUPERSCRIPTS.contains(c)).len();
            let digits = text[..length].chars().filter_map(|c| SUPERSCRIPTS.chars().position(|digit| digit == c));
            let exponent = digits.fold(0usize, |sum, digit| sum.saturating_mul(10).saturating_add(digit));
            return Ok((Token::Superscript(exponent.into()), length));
        }
        ',' if text[1..].starts_with(|c: char| c.is_ascii_digit()) => {
            return Err(format!("unexpected comma; {DECIMAL_COMMA}"));
        }
        ',' | ';' => return Err(format!("unexpected {first:?}; give each equation on its own")),
        _ => return Err(format!("unexpected {first:?}; use numbers, variables, + - * / ^ and parentheses")),
    };
    Ok((Token::Symbol(symbol), first.len_utf8()))
}

//! The syntax of an exchange file.

use std::borrow::Cow;

use super::exchange::{Instance, Part, Value, joined};
use crate::InputError;
use crate::cad::Source;
use crate::error::quoted;

const DEPTH: usize = 32;
const PARTS: usize = 64;
const END: &str = "END-ISO-10303-21";

struct Parser<'a> {
    source: Source<'a>,
    rest: &'a str,
}

/// The instances of all data sections, in order.
pub(super) fn instances(source: Source<'_>) -> Result<Vec<Instance<'_>>, InputError> {
    let (mut parser, mut instances) = (Parser { source, rest: source.text }, Vec::new());
    if !parser.keyword().is_ok_and(|word| word == "ISO-10303-21") {
        return Err(source.error(source.text, "this is not a STEP file: it does not begin with ISO-10303-21"));
    }
    loop {
        parser.expect(';')?;
        if parser.peek()? == '#' {
            instances.push(parser.instance()?);
        } else if parser.keyword()? == END {
            return Ok(instances);
        } else if parser.peek()? == '(' {
            parser.list(0)?;
        }
    }
}

/// The keyword in capitals.
fn capitals(word: &str) -> Cow<'_, str> {
    match joined(word) {
        word if word.bytes().any(|byte| byte.is_ascii_lowercase()) => word.to_ascii_uppercase().into(),
        word => word,
    }
}

impl<'a> Parser<'a> {
    fn instance(&mut self) -> Result<Instance<'a>, InputError> {
        let at = self.word()?;
        let id = joined(&at[1..])
            .parse()
            .map_err(|_| self.source.error(at, format!("{} is no entity number", quoted(at))))?;
        self.expect('=')?;
        let is_complex = self.take('(')?;
        let mut parts = vec![self.part()?];
        while is_complex && !self.take(')')? {
            if parts.len() == PARTS {
                return Err(self.source.error(at, format!("the entity is past the limit of {PARTS} types")));
            }
            parts.push(self.part()?);
        }
        Ok(Instance { id, at, is_complex, parts })
    }

    fn part(&mut self) -> Result<Part<'a>, InputError> {
        Ok(Part { keyword: self.keyword()?, values: self.list(0)? })
    }

    fn list(&mut self, depth: usize) -> Result<Box<[Value<'a>]>, InputError> {
        if depth == DEPTH {
            return Err(self.source.error(self.rest, format!("the nesting is past the limit of {DEPTH} levels")));
        }
        self.expect('(')?;
        let mut values = Vec::new();
        while !self.take(')')? {
            if !values.is_empty() {
                self.expect(',')?;
            }
            values.push(self.value(depth)?);
        }
        Ok(values.into())
    }

    fn value(&mut self, depth: usize) -> Result<Value<'a>, InputError> {
        match self.peek()? {
            '(' => Ok(Value::List(self.list(depth + 1)?)),
            quote @ ('\'' | '"') => self.text(quote),
            first => {
                let word = self.word()?;
                // A typed value, such as LENGTH_MEASURE(25.4), stands for what is inside.
                if (first.is_ascii_alphabetic() || first == '!') && self.peek()? == '(' {
                    return Ok(self.list(depth + 1)?.into_vec().pop().unwrap_or(Value::Word(word)));
                }
                Ok(Value::Word(word))
            }
        }
    }

    /// A quote inside a string is doubled, or follows `\S\`.
    fn text(&mut self, quote: char) -> Result<Value<'a>, InputError> {
        let (body, mut end) = (&self.rest[1..], 0);
        loop {
            let unclosed = || self.source.error(self.rest, "this string is not closed; the file may be cut short");
            end += body[end..].find(quote).ok_or_else(unclosed)?;
            if body[..end].ends_with("\\S\\")
                && !body[..end].ends_with("\\\\S\\")
                && !body[end + 1..].starts_with([',', ')'])
            {
                end += 1;
            } else if body[end + 1..].starts_with(quote) {
                end += 2;
            } else {
                self.rest = &body[end + 1..];
                return Ok(Value::Text(&body[..end]));
            }
        }
    }

    fn keyword(&mut self) -> Result<Cow<'a, str>, InputError> {
        self.word().map(capitals)
    }

    /// Line ends mean nothing, and some writers put them inside words and numbers.
    fn word(&mut self) -> Result<&'a str, InputError> {
        self.peek()?;
        let ends = |c: char| "(),;='\"/".contains(c) || (c.is_whitespace() && !matches!(c, '\r' | '\n'));
        let word = self.rest[..self.rest.find(ends).unwrap_or(self.rest.len())].trim_end();
        if word.is_empty() {
            return Err(self.unexpected("a name or a value"));
        }
        self.rest = &self.rest[word.len()..];
        Ok(word)
    }

    fn expect(&mut self, sign: char) -> Result<(), InputError> {
        if self.take(sign)? { Ok(()) } else { Err(self.unexpected(&format!("\"{sign}\""))) }
    }

    fn take(&mut self, sign: char) -> Result<bool, InputError> {
        let found = self.peek()? == sign;
        self.rest = &self.rest[usize::from(found)..];
        Ok(found)
    }

    /// The next character after blanks and comments.
    fn peek(&mut self) -> Result<char, InputError> {
        self.rest = self.rest.trim_start();
        while let Some(comment) = self.rest.strip_prefix("/*") {
            let unclosed = || self.source.error(self.rest, "this comment is not closed");
            self.rest = comment.split_once("*/").ok_or_else(unclosed)?.1.trim_start();
        }
        self.rest.chars().next().ok_or_else(|| self.source.cut_short(END))
    }

    fn unexpected(&self, expected: &str) -> InputError {
        let found = self.rest.lines().next().unwrap_or_default();
        self.source.error(self.rest, format!("expected {expected}, found {}", quoted(found)))
    }
}

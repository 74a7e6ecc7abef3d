//! The tokens of a file: brackets, quoted strings and words.

use rug::Rational;

use crate::InputError;
use crate::budget::Budget;
use crate::cad::Source;
use crate::error::quoted;

#[derive(Clone, Copy)]
pub(super) struct Scanner<'a> {
    source: Source<'a>,
    rest: &'a str,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(source: Source<'a>) -> Self {
        Scanner { source, rest: source.text }
    }

    /// An error at the next token.
    pub(super) fn error(mut self, cause: impl std::fmt::Display) -> InputError {
        self.skip_blanks();
        self.source.error(self.rest, cause)
    }

    /// Passes over free text, in which quotes mean nothing. A line that begins with `#` may hold brackets too.
    pub(super) fn next_bracket(&mut self) -> Option<&'a str> {
        loop {
            self.skip_blanks();
            self.advance(self.rest.find(['[', ']', '\n', '\r'])?);
            if self.rest.starts_with(['[', ']']) {
                return Some(self.advance(1));
            }
        }
    }

    /// A token other than a bracket.
    pub(super) fn word(&mut self, expected: &str) -> Result<&'a str, InputError> {
        match self.token()? {
            bracket @ ("[" | "]") => Err(self.unexpected(bracket, expected)),
            word => Ok(word),
        }
    }

    /// The one of `keywords` that comes next, in any letter case.
    pub(super) fn keyword(&mut self, keywords: &[&'static str]) -> Result<&'static str, InputError> {
        let token = self.token()?;
        let found = keywords.iter().copied().find(|keyword| keyword.eq_ignore_ascii_case(token));
        found
            .ok_or_else(|| self.unexpected(token, &keywords.iter().map(|k| quoted(k)).collect::<Vec<_>>().join(" or ")))
    }

    pub(super) fn count(&mut self, what: &str, most: usize) -> Result<usize, InputError> {
        self.source.count(self.word(what)?, what, most)
    }

    /// Attributes, then `count` numbers, then the closing bracket.
    pub(super) fn numbers(&mut self, count: usize, what: &str, budget: &Budget) -> Result<Vec<Rational>, InputError> {
        self.skip_attributes()?;
        let (start, mut numbers) = (*self, Vec::new());
        while !self.is_at(']') {
            numbers.push(self.source.number(self.word("a number")?, budget)?);
        }
        self.advance(1);
        if numbers.len() == count {
            Ok(numbers)
        } else {
            Err(start.error(format!("expected {count} {what}, found {}", numbers.len())))
        }
    }

    pub(super) fn is_at(&mut self, bracket: char) -> bool {
        self.skip_blanks();
        self.rest.starts_with(bracket)
    }

    pub(super) fn skip_attributes(&mut self) -> Result<(), InputError> {
        while self.is_at('[') {
            self.advance(1);
            self.skip_to_close()?;
        }
        Ok(())
    }

    /// Moves past the bracket that closes the open one.
    pub(super) fn skip_to_close(&mut self) -> Result<(), InputError> {
        let mut depth = 1usize;
        while depth > 0 {
            match self.token()? {
                "[" => depth += 1,
                "]" => depth -= 1,
                _ => {}
            }
        }
        Ok(())
    }

    fn token(&mut self) -> Result<&'a str, InputError> {
        self.skip_blanks();
        let length = match self.rest.chars().next() {
            None => return Err(self.source.cut_short("a closing bracket")),
            Some('[' | ']') => 1,
            Some('"') => {
                let mut escaped = false;
                let closes = |&(at, c): &(usize, char)| {
                    // In Shift JIS and Big5, a letter's second byte may look like a backslash.
                    let ends_letter =
                        || self.rest[..at].ends_with("\u{FFFD}\\") && self.rest[at + 1..].starts_with(']');
                    let closes = c == '"' && (!escaped || ends_letter());
                    escaped = c == '\\' && !escaped;
                    closes
                };
                let end = self.rest.char_indices().skip(1).find(closes);
                1 + end.ok_or_else(|| self.error("this string is not closed"))?.0
            }
            _ => self.rest.find(|c: char| c.is_whitespace() || c == '[' || c == ']').unwrap_or(self.rest.len()),
        };
        Ok(self.advance(length))
    }

    fn skip_blanks(&mut self) {
        self.rest = self.rest.trim_start();
        while self.rest.starts_with('#') {
            self.advance(self.rest.find(['\n', '\r']).unwrap_or(self.rest.len()));
            self.rest = self.rest.trim_start();
        }
    }

    fn advance(&mut self, length: usize) -> &'a str {
        let (passed, rest) = self.rest.split_at(length);
        self.rest = rest;
        passed
    }

    fn unexpected(&self, token: &str, expected: &str) -> InputError {
        self.source.error(token, format!("expected {expected}, found {}", quoted(token)))
    }
}

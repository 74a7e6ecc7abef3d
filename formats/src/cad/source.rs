//! The text of a file, whose slices know where they stand.

use std::fmt::Display;
use std::path::Path;

use rug::Rational;

use crate::InputError;
use crate::budget::Budget;
use crate::error::quoted;
use crate::number::parse_counted;

#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    pub(crate) path: &'a Path,
    pub(crate) text: &'a str,
}

impl<'a> Source<'a> {
    /// An error where `at`, a slice of the text, begins.
    pub(super) fn error(self, at: &str, cause: impl Display) -> InputError {
        let offset = at.as_ptr().addr().saturating_sub(self.text.as_ptr().addr());
        InputError::in_text(self.path.display(), self.text, offset, cause)
    }

    /// An error on the last line that is not blank.
    pub(super) fn cut_short(self, missing: impl Display) -> InputError {
        self.error(&self.text[self.text.trim_end().len()..], format!("the file is cut short: it ends before {missing}"))
    }

    /// The lines that are not blank, with any line ends.
    pub(super) fn lines(self) -> impl Iterator<Item = &'a str> {
        self.text.split(['\n', '\r']).filter(|line| !line.trim().is_empty())
    }

    pub(super) fn number(self, word: &str, budget: &Budget) -> Result<Rational, InputError> {
        number(word, budget).map_err(|cause| self.error(word, cause))
    }

    pub(super) fn count(self, word: &str, what: &str, most: usize) -> Result<usize, InputError> {
        count(word, what, most).map_err(|cause| self.error(word, cause))
    }
}

/// A number, exactly. Its exponent may be marked with Fortran's `D`.
pub(super) fn number(word: &str, budget: &Budget) -> Result<Rational, String> {
    let fortran = || word.contains(['d', 'D']).then(|| parse_counted(&word.replace(['d', 'D'], "e"), budget));
    // Past the budget, that is the cause to give.
    parse_counted(word, budget).or_else(|cause| match fortran() {
        Some(Err(_)) if budget.hold(0).is_ok() => Err(cause),
        other => other.unwrap_or(Err(cause)),
    })
}

pub(super) fn count(word: &str, what: &str, most: usize) -> Result<usize, String> {
    let whole =
        word.split_once('.').filter(|(_, zeros)| zeros.bytes().all(|byte| byte == b'0')).map_or(word, |parts| parts.0);
    let count = whole.parse().ok().filter(|count| *count <= most);
    count.ok_or_else(|| format!("expected {what}, a whole number from 0 to {most}, found {}", quoted(word)))
}

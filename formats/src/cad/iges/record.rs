//! The parameters of one entity, which are all numbers in the entities that are read.

use std::fmt::Display;

use rug::Rational;

use crate::InputError;
use crate::budget::Budget;
use crate::cad::{Source, source};
use crate::error::DECIMAL_COMMA;

pub(super) struct Record<'a> {
    source: Source<'a>,
    entity: usize,
    words: std::vec::IntoIter<&'a str>,
    end: &'a str,
}

impl<'a> Record<'a> {
    /// There is at least one line.
    pub(super) fn new(
        source: Source<'a>,
        entity: usize,
        lines: &[&'a str],
        delimiters: [char; 2],
    ) -> Result<Self, InputError> {
        let mut record = Record { source, entity, words: Default::default(), end: lines[lines.len() - 1] };
        // A number whose delimiter stands on the next line.
        let (mut words, mut pending) = (Vec::new(), None);
        for piece in lines.iter().flat_map(|line| line.split_inclusive(delimiters)) {
            let word = piece.trim_end_matches(delimiters).trim();
            if !word.is_empty() && pending.replace(word).is_some() {
                return Err(record.error(word, "a number is split over two lines, or a delimiter is missing"));
            } else if piece.ends_with(delimiters) {
                words.push(pending.take().unwrap_or(word));
            }
            if piece.ends_with(delimiters[1]) {
                (record.words, record.end) = (words.into_iter(), piece);
                return Ok(record);
            }
        }
        Err(record.error(record.end, format!("the parameters do not end with \"{}\"", delimiters[1])))
    }

    pub(super) fn error(&self, at: &str, cause: impl Display) -> InputError {
        InputError { place: format!("D{}", self.entity), ..self.source.error(at, cause) }
    }

    pub(super) fn error_at_end(&self, cause: impl Display) -> InputError {
        self.error(self.end, cause)
    }

    pub(super) fn is_finished(&self) -> bool {
        self.words.len() == 0
    }

    /// A parameter that is left out is 0.
    pub(super) fn word(&mut self) -> Result<&'a str, InputError> {
        let word = self.words.next().ok_or_else(|| self.error_at_end("the parameters end too soon"))?;
        Ok(if word.is_empty() { "0" } else { word })
    }

    pub(super) fn count(&mut self, what: &str, most: usize) -> Result<usize, InputError> {
        let word = self.word()?;
        source::count(word, what, most).map_err(|cause| self.error(word, cause))
    }

    /// Passes over `spare` numbers. Only two counted lists of pointers may follow them, so a number too many shows.
    pub(super) fn finish(&mut self, spare: usize) -> Result<(), InputError> {
        let whole = |word: &&str| if word.is_empty() { Some(0) } else { word.parse::<usize>().ok() };
        let rest: Option<Vec<usize>> = self.words.as_slice().iter().skip(spare).map(whole).collect();
        let after_list = |rest: Vec<usize>| match rest.split_first() {
            Some((&count, rest)) => rest.get(count..).map(<[usize]>::to_vec),
            None => Some(rest),
        };
        match rest.and_then(after_list).and_then(after_list) {
            Some(rest) if rest.iter().all(|&word| word == 0) => Ok(()),
            _ => Err(self.error_at_end(format!("there are more numbers than the entity has; {DECIMAL_COMMA}"))),
        }
    }

    pub(super) fn numbers(&mut self, count: usize, what: &str, budget: &Budget) -> Result<Vec<Rational>, InputError> {
        if count > self.words.len() {
            return Err(
                self.error_at_end(format!("expected {count} {what}, but only {} numbers follow", self.words.len()))
            );
        }
        let number = |_| {
            let word = self.word()?;
            source::number(word, budget).map_err(|cause| self.error(word, cause))
        };
        (0..count).map(number).collect()
    }
}

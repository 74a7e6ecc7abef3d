//! The global section: delimiters, scale and unit.

use std::rc::Rc;

use super::sections::WIDTH;
use crate::cad::{Source, source};
use crate::{InputError, budget::Budget};

/// The unit's flag is its place here, from 1. Flag 3 defers to the name.
const UNITS: [(&[&str], &str); 11] = [
    (&["IN", "INCH"], "inch"),
    (&["MM"], "millimetre"),
    (&[], ""),
    (&["FT"], "foot"),
    (&["MI"], "mile"),
    (&["M"], "metre"),
    (&["KM"], "kilometre"),
    (&["MIL"], "mil"),
    (&["UM"], "micrometre"),
    (&["CM"], "centimetre"),
    (&["UIN"], "microinch"),
];

pub(super) struct Global {
    /// Between parameters, and after the last.
    pub(super) delimiters: [char; 2],
    pub(super) unit: Option<Rc<str>>,
    pub(super) notes: Vec<String>,
}

impl Global {
    pub(super) fn read(source: Source, lines: &[&str]) -> Result<Self, InputError> {
        // Strings run on over lines, so blanks that were cut from a line count.
        let padded = |line: &&str| if line.is_ascii() { format!("{line:WIDTH$}") } else { (*line).to_owned() };
        let text: String = lines.iter().map(padded).collect();
        let (separator, rest) = delimiter(&text, ',');
        let malformed = || source.error(lines[0], "the global section must begin with its two delimiters");
        let (terminator, rest) = delimiter(rest.trim_start().strip_prefix(separator).ok_or_else(malformed)?, ';');
        let delimiters = [separator, terminator];
        if separator == terminator || delimiters.iter().any(|c| c.is_alphanumeric() || " +-.".contains(*c)) {
            return Err(source.error(lines[0], "the delimiters must differ, and be no part of a number"));
        }
        let Some([.., scale, flag, name]) = fields(rest, delimiters) else {
            let note = "the length unit is unknown: a string in the global section does not have its stated length";
            return Ok(Global { delimiters, unit: None, notes: vec![note.to_owned()] });
        };
        let mut notes = Vec::new();
        if source::number(scale, &Budget::default()).is_ok_and(|scale| scale != 1) {
            notes.push(format!("the model space scale {scale:.40} is not applied"));
        }
        let by_name = UNITS.iter().find(|(names, _)| names.iter().any(|known| known.eq_ignore_ascii_case(name.trim())));
        let unit = match source::count(flag, "", UNITS.len()) {
            Ok(flag @ (1 | 2 | 4..)) => Some(UNITS[flag - 1].1),
            _ if flag.is_empty() && name.is_empty() => Some("inch"),
            _ => by_name.map(|(_, unit)| *unit),
        };
        Ok(Global { delimiters, unit: unit.map(Rc::from), notes })
    }
}

/// A string of one character, or the default.
fn delimiter(text: &str, default: char) -> (char, &str) {
    let text = text.trim_start();
    let mut rest = text.strip_prefix("1H").or_else(|| text.strip_prefix("1h")).unwrap_or_default().chars();
    rest.next().map_or((default, text), |delimiter| (delimiter, rest.as_str()))
}

/// Parameters 3 to 15, from the delimiter before them. Those left out are empty.
fn fields(mut rest: &str, delimiters: [char; 2]) -> Option<[&str; 13]> {
    let mut fields = [""; 13];
    for field in &mut fields {
        let Some(text) = rest.trim_start().strip_prefix(delimiters[0]).map(str::trim_start) else { break };
        let (digits, after) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
        (*field, rest) = match after.strip_prefix(['H', 'h']).filter(|_| !digits.is_empty()) {
            Some(string) => hollerith(string, digits.parse().ok()?, delimiters)?,
            None => text.split_at(text.find(delimiters).unwrap_or(text.len())),
        };
        *field = field.trim_end();
    }
    Some(fields)
}

/// The string and what follows. Its length may count characters, or the bytes of an encoding that is gone; then it
/// ends at the delimiter nearest to that length.
fn hollerith(text: &str, length: usize, delimiters: [char; 2]) -> Option<(&str, &str)> {
    let ends_here = |cut: &usize| text.get(*cut..).is_some_and(|rest| rest.trim_start().starts_with(delimiters));
    let by_characters = text.char_indices().nth(length).map_or(text.len(), |(cut, _)| cut);
    let nearest = || {
        let cuts = text.match_indices(delimiters).map(|(cut, _)| cut);
        cuts.min_by_key(|cut| cut.abs_diff(by_characters)).filter(|cut| !text[..*cut].is_ascii())
    };
    let is_lossy = text[..by_characters].contains(char::REPLACEMENT_CHARACTER);
    let cuts = if is_lossy { [by_characters; 2] } else { [length, by_characters] };
    cuts.into_iter().find(ends_here).or_else(nearest).map(|cut| text.split_at(cut))
}

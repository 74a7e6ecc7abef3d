//! The lines of a file, sorted into its sections.

use crate::InputError;
use crate::cad::Source;

/// The columns before a line's section letter.
pub(super) const WIDTH: usize = 72;

/// Each line without its section letter and sequence number.
#[derive(Default)]
pub(super) struct Sections<'a> {
    pub(super) global: Vec<&'a str>,
    pub(super) directory: Vec<&'a str>,
    pub(super) parameters: Vec<&'a str>,
}

impl<'a> Sections<'a> {
    pub(super) fn split(source: Source<'a>) -> Result<Self, InputError> {
        let mut lines: Vec<&str> = source.lines().collect();
        if let [only] = lines[..] {
            lines = cards(only);
        }
        let (mut sections, last) = (Sections::default(), lines.len().saturating_sub(1));
        for (index, line) in lines.into_iter().enumerate() {
            match letter(line) {
                Some((data, 'G')) if sections.directory.is_empty() => sections.global.push(data),
                Some((data, 'D')) if !sections.global.is_empty() => sections.directory.push(data),
                Some((data, 'P')) if !sections.global.is_empty() => sections.parameters.push(data),
                Some((data, 'T')) if !sections.global.is_empty() && is_tally(data) => return Ok(sections),
                Some((_, 'B' | 'C')) if index == 0 => {
                    return Err(source.error(line, "binary and compressed IGES are not read"));
                }
                // The start section is free text.
                _ if sections.global.is_empty() => {}
                _ if index == last => break,
                _ => {
                    return Err(
                        source.error(line, "expected the section letter G, D, P or T and a number at the line's end")
                    );
                }
            }
        }
        if sections.global.is_empty() {
            return Err(source.error(source.text, "this is not an IGES file: no line has the section letter G"));
        }
        Err(source.cut_short("its terminate line (T)"))
    }
}

/// Whether it is like the terminate line's counts of lines, and so is no string that was cut short.
fn is_tally(data: &str) -> bool {
    data.chars().all(|c| c.is_ascii_digit() || " SGDPsgdp".contains(c))
}

/// The records of a file that has no line ends.
fn cards(text: &str) -> Vec<&str> {
    let starts: Vec<usize> = text.char_indices().step_by(WIDTH + 8).map(|(at, _)| at).chain([text.len()]).collect();
    starts.windows(2).map(|pair| &text[pair[0]..pair[1]]).collect()
}

/// The data and the section letter: in column 73, or else before the number that ends the line.
fn letter(line: &str) -> Option<(&str, char)> {
    let at = |cut: usize| {
        let (data, rest) = line.split_at_checked(cut)?;
        let letter = rest.chars().next().filter(|c| "SGDPTBCsgdptbc".contains(*c))?;
        Some((data, letter.to_ascii_uppercase()))
    };
    let is_numeric = |c: char| c.is_ascii_digit() || c.is_whitespace();
    let is_numbered = |cut: &usize| line[*cut..].chars().skip(1).take(7).all(is_numeric);
    let standard = line.char_indices().nth(WIDTH).map(|(cut, _)| cut).filter(is_numbered);
    let unnumbered = Some(line.trim_end_matches(is_numeric)).filter(|rest| rest.len() < line.trim_end().len());
    standard.and_then(at).or_else(|| at(unnumbered?.len().checked_sub(1)?))
}

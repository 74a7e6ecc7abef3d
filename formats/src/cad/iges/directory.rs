//! The directory: two lines for each entity, in fields of eight columns.

use super::record::Record;
use super::sections::Sections;
use crate::InputError;
use crate::cad::{Source, source};

pub(super) struct Entity<'a> {
    /// The number of its first line, by which others refer to it.
    pub(super) number: usize,
    pub(super) kind: usize,
    /// The number of its transformation, or 0.
    pub(super) transform: usize,
    /// Its label, with the subscript.
    pub(super) name: Option<String>,
    /// Whether it lies in the parameter plane of a surface.
    pub(super) is_parametric: bool,
    line: &'a str,
    first_parameter_line: usize,
}

pub(super) struct Directory<'a> {
    source: Source<'a>,
    delimiters: [char; 2],
    pub(super) entities: Vec<Entity<'a>>,
    parameters: Vec<&'a str>,
}

impl<'a> Directory<'a> {
    pub(super) fn read(source: Source<'a>, sections: Sections<'a>, delimiters: [char; 2]) -> Result<Self, InputError> {
        let (pairs, odd) = sections.directory.as_chunks();
        let entity = |(index, [line, second]): (usize, &[&'a str; 2])| {
            let count = |line: &str, place, what| match field(line, place) {
                "" => Ok(0),
                word => source.count(word, what, 99_999_999),
            };
            let kind = count(line, 0, "an entity type")?;
            if count(second, 0, "an entity type")? != kind {
                return Err(source.error(second, format!("expected the second line of an entity of type {kind}")));
            }
            let name = match (field(second, 7), field(second, 8).trim_start_matches('0')) {
                ("" | "0", _) => None,
                (label, "") => Some(label.to_owned()),
                (label, subscript) => Some(format!("{label}-{subscript}")),
            };
            Ok(Entity {
                number: 2 * index + 1,
                kind,
                transform: count(line, 6, "a pointer to a transformation")?,
                name,
                // The status has four pairs of digits, of which the third tells the use.
                is_parametric: field(line, 8).chars().rev().nth(2) == Some('5'),
                line,
                first_parameter_line: if kind == 0 { 0 } else { count(line, 1, "a pointer to parameters")? },
            })
        };
        let entities = pairs.iter().enumerate().map(entity).collect::<Result<_, _>>()?;
        match odd.first() {
            Some(line) => Err(source.error(line, "this entity lacks its second line")),
            None => Ok(Directory { source, delimiters, entities, parameters: sections.parameters }),
        }
    }

    pub(super) fn error(&self, entity: &Entity, cause: String) -> InputError {
        InputError { place: format!("D{}", entity.number), ..self.source.error(entity.line, cause) }
    }

    pub(super) fn find(&self, number: usize) -> Option<&Entity<'a>> {
        self.entities.get(number / 2).filter(|entity| entity.number == number)
    }

    /// The parameters after the type. Each line names its entity, so no line is read for two.
    pub(super) fn record(&self, entity: &Entity<'a>) -> Result<Record<'a>, InputError> {
        let lines = self.parameters.get(entity.first_parameter_line.wrapping_sub(1)..).unwrap_or_default();
        let lines: Vec<&str> = lines.iter().map_while(|line| data(line, entity.number)).collect();
        if lines.is_empty() {
            let cause = format!("parameter line {} is missing, or is not this entity's", entity.first_parameter_line);
            return Err(self.error(entity, cause));
        }
        let mut record = Record::new(self.source, entity.number, &lines, self.delimiters)?;
        let first = record.word()?;
        if source::count(first, "", usize::MAX) != Ok(entity.kind) {
            return Err(record.error(first, format!("expected the parameters of an entity of type {}", entity.kind)));
        }
        Ok(record)
    }
}

fn field(line: &str, place: usize) -> &str {
    let cut = |column| line.char_indices().nth(column).map_or(line.len(), |(cut, _)| cut);
    line[cut(8 * place)..cut(8 * place + 8)].trim()
}

/// A parameter line without the entity's number at its end, if it has that number.
fn data(line: &str, number: usize) -> Option<&str> {
    let line = line.trim_end();
    let digits = line.bytes().rev().take(8).take_while(u8::is_ascii_digit).count();
    let (data, owner) = line.split_at(line.len() - digits);
    (owner.parse() == Ok(number)).then_some(data)
}

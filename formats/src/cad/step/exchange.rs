//! The entity instances of a file, and the references between them.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt::Display;

use rug::Rational;

use crate::InputError;
use crate::budget::Budget;
use crate::cad::{Source, source};
use crate::error::DECIMAL_COMMA;

pub(super) enum Value<'a> {
    /// A number, a reference, an enumeration, `$` or `*`.
    Word(&'a str),
    /// What stands between the quotes.
    Text(&'a str),
    List(Box<[Value<'a>]>),
}

pub(super) struct Part<'a> {
    pub(super) keyword: Cow<'a, str>,
    pub(super) values: Box<[Value<'a>]>,
}

/// A simple instance has one part, with the attributes of its supertypes first. A complex one has a part for each type.
pub(super) struct Instance<'a> {
    pub(super) id: u64,
    pub(super) at: &'a str,
    pub(super) is_complex: bool,
    pub(super) parts: Vec<Part<'a>>,
}

pub(super) struct Exchange<'a> {
    source: Source<'a>,
    pub(super) instances: Vec<Instance<'a>>,
    places: HashMap<u64, usize>,
}

/// A value, with the instance that errors about it point to.
#[derive(Clone, Copy)]
pub(super) struct Attribute<'a> {
    exchange: &'a Exchange<'a>,
    owner: &'a Instance<'a>,
    pub(super) value: &'a Value<'a>,
}

/// The text without line ends.
pub(super) fn joined(text: &str) -> Cow<'_, str> {
    if text.contains(['\r', '\n']) { text.replace(['\r', '\n'], "").into() } else { text.into() }
}

impl<'a> Instance<'a> {
    pub(super) fn part(&self, keyword: &str) -> Option<&Part<'a>> {
        self.parts.iter().find(|part| part.keyword == keyword)
    }

    pub(super) fn first_of(&self, keywords: &[&'static str]) -> Option<&'static str> {
        keywords.iter().copied().find(|keyword| self.part(keyword).is_some())
    }

    /// The name of a representation item, unless it is blank or a placeholder.
    pub(super) fn name(&self) -> Option<String> {
        let part = if self.is_complex { self.part("REPRESENTATION_ITEM")? } else { &self.parts[0] };
        let Value::Text(text) = part.values.first()? else { return None };
        Some(decoded(joined(text).trim())).filter(|name| !name.is_empty() && !name.eq_ignore_ascii_case("none"))
    }
}

impl<'a> Exchange<'a> {
    pub(super) fn new(source: Source<'a>, instances: Vec<Instance<'a>>) -> Result<Self, InputError> {
        let mut places = HashMap::with_capacity(instances.len());
        for (place, instance) in instances.iter().enumerate() {
            if places.insert(instance.id, place).is_some() {
                return Err(source.error(instance.at, format!("#{} is defined twice", instance.id)));
            }
        }
        Ok(Exchange { source, instances, places })
    }

    pub(super) fn error(&self, instance: &Instance, cause: impl Display) -> InputError {
        InputError { place: format!("#{}", instance.id), ..self.source.error(instance.at, cause) }
    }

    /// Where the instance stands to which a value refers.
    pub(super) fn place(&self, value: &Value) -> Option<usize> {
        let Value::Word(word) = value else { return None };
        self.places.get(&joined(word.strip_prefix('#')?).parse().ok()?).copied()
    }

    /// The first attributes that these types, supertypes first, add to the `inherited` ones of a simple instance.
    pub(super) fn attributes<const N: usize>(
        &'a self,
        owner: &'a Instance<'a>,
        inherited: usize,
        types: &[&str],
    ) -> Result<[Attribute<'a>; N], InputError> {
        let values: Vec<&Value> = match owner.is_complex {
            true => types.iter().filter_map(|name| owner.part(name)).flat_map(|part| &part.values).take(N).collect(),
            false => owner.parts[0].values.iter().skip(inherited).take(N).collect(),
        };
        let values: [&Value; N] =
            values.try_into().map_err(|_| self.error(owner, "the entity has too few attributes"))?;
        Ok(values.map(|value| Attribute { exchange: self, owner, value }))
    }
}

impl<'a> Attribute<'a> {
    pub(super) fn error(self, cause: impl Display) -> InputError {
        let error = self.exchange.error(self.owner, &cause);
        let (Value::Word(at) | Value::Text(at)) = self.value else { return error };
        InputError { place: error.place, ..self.exchange.source.error(at, cause) }
    }

    pub(super) fn is_unset(self) -> bool {
        matches!(self.value, Value::Word("$"))
    }

    pub(super) fn word(self, expected: &str) -> Result<Cow<'a, str>, InputError> {
        let Value::Word(word) = self.value else { return Err(self.error(format!("expected {expected}"))) };
        Ok(joined(word))
    }

    pub(super) fn number(self, budget: &Budget) -> Result<Rational, InputError> {
        source::number(&self.word("a number")?, budget).map_err(|cause| self.error(cause))
    }

    pub(super) fn count(self, what: &str, most: usize) -> Result<usize, InputError> {
        source::count(&self.word(what)?, what, most).map_err(|cause| self.error(cause))
    }

    pub(super) fn list(self) -> Result<Vec<Self>, InputError> {
        let Value::List(values) = self.value else { return Err(self.error("expected a list")) };
        Ok(values.iter().map(|value| Attribute { value, ..self }).collect())
    }

    pub(super) fn target(self) -> Result<&'a Instance<'a>, InputError> {
        match (self.exchange.place(self.value), self.word("a reference")?) {
            (Some(place), _) => Ok(&self.exchange.instances[place]),
            (None, word) if word.starts_with('#') => Err(self.error(format!("{word:.24} is not in the file"))),
            _ => Err(self.error("expected a reference")),
        }
    }

    /// The attributes after the name of the item referred to, which must be of the last of the types.
    pub(super) fn item<const N: usize>(self, types: &[&str]) -> Result<[Self; N], InputError> {
        let (target, kind) = (self.target()?, types[types.len() - 1]);
        target.part(kind).ok_or_else(|| self.error(format!("#{} is not a {kind}", target.id)))?;
        self.exchange.attributes(target, 1, types)
    }

    /// Those of the `CARTESIAN_POINT` or `DIRECTION` referred to.
    pub(super) fn coordinates(self, kind: &str, budget: &Budget) -> Result<Vec<Rational>, InputError> {
        let [list] = self.item(&[kind])?;
        match list.list()? {
            items if (1..=3).contains(&items.len()) => items.into_iter().map(|item| item.number(budget)).collect(),
            items if items.len() > 3 => {
                Err(list.error(format!("expected 1 to 3 coordinates, found {}; {DECIMAL_COMMA}", items.len())))
            }
            items => Err(list.error(format!("expected 1 to 3 coordinates, found {}", items.len()))),
        }
    }
}

/// Resolves doubled quotes and backslashes, `\S\c`, `\X\hh`, and runs of `\X2\` and `\X4\`.
fn decoded(mut text: &str) -> String {
    let mut name = String::new();
    while let Some(first) = text.chars().next() {
        let (piece, rest) = escape(text).unwrap_or_else(|| (first.into(), &text[first.len_utf8()..]));
        name += &piece;
        text = rest;
    }
    name
}

fn escape(text: &str) -> Option<(String, &str)> {
    if text.starts_with("''") || text.starts_with("\\\\") {
        return Some((text[..1].to_owned(), &text[2..]));
    } else if let Some(rest) = text.strip_prefix("\\S\\") {
        return Some((char::from(rest.bytes().next().filter(u8::is_ascii)? + 128).into(), &rest[1..]));
    } else if let Some(rest) = text.strip_prefix("\\X\\") {
        return Some((char::from(u8::from_str_radix(rest.get(..2)?, 16).ok()?).into(), &rest[2..]));
    }
    let (width, rest) =
        text.strip_prefix("\\X2\\").map(|rest| (4, rest)).or(text.strip_prefix("\\X4\\").map(|rest| (8, rest)))?;
    let (digits, rest) = rest.split_at(rest.find('\\')?);
    let codes = (0..digits.len()).step_by(width).map(|at| u32::from_str_radix(digits.get(at..at + width)?, 16).ok());
    let piece = match width {
        4 => String::from_utf16_lossy(&codes.map(|code| code?.try_into().ok()).collect::<Option<Vec<u16>>>()?),
        _ => codes.map(|code| char::from_u32(code?)).collect::<Option<String>>()?,
    };
    Some((piece, rest.strip_prefix("\\X0\\")?))
}

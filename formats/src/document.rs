//! JSON that remembers where each value stands.
//!
//! A node is a slice of the text, parsed only when it is read. So numbers keep their digits, and an error's line and
//! path follow from the slice's offset.

use std::collections::HashSet;
use std::fmt;

use rug::Rational;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::InputError;
use crate::budget::{Budget, JSON_DEPTH, JSON_FIELDS, JSON_VALUES, VARIABLES};
use crate::error::{DECIMAL_COMMA, NOT_UNICODE, quoted, unknown};
use crate::number::parse_counted;
use crate::version::check_format;

/// A well-formed JSON text.
#[derive(Clone, Debug)]
pub(crate) struct Document {
    name: String,
    text: String,
}

/// One value in a [`Document`].
#[derive(Clone, Copy)]
pub(crate) struct Node<'a> {
    document: &'a Document,
    raw: &'a str,
}

/// An object without repeated keys.
pub(crate) struct Object<'a> {
    pub(crate) node: Node<'a>,
    fields: Vec<(String, Node<'a>)>,
}

/// Checks a JSON object that another crate reads: its syntax, the limits, its `format`, that its own fields are among
/// `fields`, and repeated fields at any depth. Errors call it `name`.
pub fn check_json(name: &str, text: &str, fields: &[&str]) -> Result<(), InputError> {
    let document = Document::parse(name, text.to_owned())?;
    let object = document.root().object()?;
    check_format(&object)?;
    object.allow(&[fields])?;
    let mut nodes = vec![document.root()];
    while let Some(node) = nodes.pop() {
        let children = match node {
            _ if node.is_object() => node.object()?.fields.into_iter().map(|(_, value)| value).collect(),
            _ => node.list()?,
        };
        nodes.extend(children.into_iter().filter(|child| child.is_object() || child.is_list()));
    }
    Ok(())
}

impl Document {
    pub(crate) fn parse(name: impl fmt::Display, text: String) -> Result<Self, InputError> {
        let document = Document { name: name.to_string(), text };
        if document.text.trim().is_empty() {
            return Err(InputError::in_file(name, "the file is empty"));
        }
        document.check_size()?;
        match serde_json::from_str::<&RawValue>(&document.text) {
            Ok(_) => Ok(document),
            Err(error) => Err(document.syntax_error(&error)),
        }
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn root(&self) -> Node<'_> {
        Node { document: self, raw: self.text.trim() }
    }

    /// An error at a path such as `a.knots[0]`, or at as much of it as the document has.
    pub(crate) fn error_at_path(&self, path: &str, cause: String) -> InputError {
        let mut node = self.root();
        for step in path.split(['.', '[']) {
            let child = match step.strip_suffix(']').and_then(|index| index.parse::<usize>().ok()) {
                Some(index) => node.list().ok().and_then(|items| items.get(index).copied()),
                None => node.members().into_iter().find(|(key, _)| key == step).map(|(_, value)| value),
            };
            let Some(child) = child else { break };
            node = child;
        }
        InputError { place: path.to_owned(), ..self.error_at(node.offset(), cause) }
    }

    fn error_at(&self, offset: usize, cause: String) -> InputError {
        InputError::in_text(&self.name, &self.text, offset, cause)
    }

    fn check_size(&self) -> Result<(), InputError> {
        let (mut depth, mut values, mut in_string, mut escaped) = (0usize, 0, false, false);
        // Of the object that is open at each depth.
        let mut fields = [0; JSON_DEPTH + 2];
        for (offset, byte) in self.text.bytes().enumerate() {
            match byte {
                _ if escaped => escaped = false,
                b'\\' => escaped = in_string,
                b'"' => in_string = !in_string,
                _ if in_string => {}
                b'[' | b'{' => {
                    fields[depth + 1] = 0;
                    (depth, values) = (depth + 1, values + 1);
                }
                b']' | b'}' => depth = depth.saturating_sub(1),
                b',' => values += 1,
                // A field costs several times as much to hold as an item of a list.
                b':' => (values, fields[depth]) = (values + 4, fields[depth] + 1),
                _ => {}
            }
            if depth > JSON_DEPTH {
                return Err(self.error_at(offset, format!("the nesting is past the limit of {JSON_DEPTH} levels")));
            } else if fields[depth] > JSON_FIELDS {
                return Err(self.error_at(offset, format!("the object is past the limit of {JSON_FIELDS} fields")));
            } else if values > JSON_VALUES {
                return Err(self.error_at(offset, format!("the file is past the limit of {JSON_VALUES} values")));
            }
        }
        Ok(())
    }

    fn syntax_error(&self, error: &serde_json::Error) -> InputError {
        let line_start: usize =
            self.text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
        let offset = self.text.floor_char_boundary(line_start + error.column().saturating_sub(1));
        let (before, after) = self.text.split_at(offset);
        let after_digit = |text: &str| text.ends_with(|c: char| c.is_ascii_digit());
        let hint = match after.chars().next() {
            _ if error.is_eof() => "a bracket or a quote is not closed",
            Some('0'..='9') if before.strip_suffix(',').is_some_and(after_digit) => DECIMAL_COMMA,
            Some(']' | '}') if before.trim_end().ends_with(',') => "remove the comma before this bracket",
            Some('/' | 'x') if after_digit(before) => "put fractions and hex floats in quotes, as in \"1/3\"",
            Some('N' | 'I') if after.starts_with("NaN") || after.starts_with("Inf") => "numbers must be finite",
            Some('`') => "remove the Markdown fence",
            Some('/' | '#') => "JSON has no comments",
            Some('\'' | '“' | '”' | '‘' | '’') => "use straight double quotes",
            Some('.' | '+' | '−') => "put this number in quotes",
            Some('\u{A0}') => "this is a no-break space",
            Some(char::REPLACEMENT_CHARACTER) => NOT_UNICODE,
            _ => "",
        };
        let message = error.to_string();
        let message = message.split(" at line ").next().unwrap_or_default();
        self.error_at(offset, format!("malformed JSON: {message}{}{hint}", if hint.is_empty() { "" } else { "; " }))
    }
}

impl<'a> Node<'a> {
    pub(crate) fn error(self, cause: impl Into<String>) -> InputError {
        InputError { place: self.path(), ..self.document.error_at(self.offset(), cause.into()) }
    }

    pub(crate) fn is_object(self) -> bool {
        self.raw.starts_with('{')
    }

    pub(crate) fn is_list(self) -> bool {
        self.raw.starts_with('[')
    }

    pub(crate) fn object(self) -> Result<Object<'a>, InputError> {
        if !self.is_object() {
            return Err(self.mismatch("an object"));
        }
        let fields = self.members();
        let mut seen = HashSet::new();
        if let Some((key, value)) = fields.iter().find(|(key, _)| !seen.insert(key)) {
            return Err(value.error(format!("the field {} is given twice", quoted(key))));
        }
        Ok(Object { node: self, fields })
    }

    pub(crate) fn list(self) -> Result<Vec<Node<'a>>, InputError> {
        let items: Vec<&RawValue> = serde_json::from_str(self.raw).map_err(|_| self.mismatch("a list"))?;
        Ok(items.into_iter().map(|item| Node { raw: item.get(), ..self }).collect())
    }

    /// A list that must have `count` items, which `what` describes.
    pub(crate) fn list_of(self, count: usize, what: &str) -> Result<Vec<Node<'a>>, InputError> {
        let items = self.list()?;
        if items.len() == count {
            return Ok(items);
        }
        let tight_comma = |w: &[u8]| w[0].is_ascii_digit() && w[1] == b',' && w[2].is_ascii_digit();
        let split = items.len() > count && !items[0].is_list() && self.raw.as_bytes().windows(3).any(tight_comma);
        let hint = if split { format!("; {DECIMAL_COMMA}") } else { String::new() };
        Err(self.error(format!("expected {count} {what}, found {}{hint}", items.len())))
    }

    /// A string that is only shown, so that a legacy code page does no harm.
    pub(crate) fn prose(self) -> Result<String, InputError> {
        serde_json::from_str(self.raw).map_err(|_| self.mismatch("a string"))
    }

    pub(crate) fn text(self) -> Result<String, InputError> {
        let text = self.prose()?;
        if text.contains(char::REPLACEMENT_CHARACTER) { Err(self.error(NOT_UNICODE)) } else { Ok(text) }
    }

    /// The entry of `table` that this string names, in any letter case.
    pub(crate) fn choice<T: Copy>(
        self,
        kind: &str,
        table: &[(&'static str, T)],
    ) -> Result<(&'static str, T), InputError> {
        let word = self.text()?;
        let found = table.iter().find(|(name, _)| name.eq_ignore_ascii_case(word.trim()));
        found.copied().ok_or_else(|| self.unknown(kind, &word, &table.iter().map(|e| e.0).collect::<Vec<_>>()))
    }

    fn unknown(self, kind: &str, word: &str, known: &[&str]) -> InputError {
        InputError {
            known: known.iter().map(|&each| each.to_owned()).collect(),
            ..self.error(unknown(kind, word, known))
        }
    }

    pub(crate) fn flag(self) -> Result<bool, InputError> {
        self.raw.parse().map_err(|_| self.mismatch("true or false"))
    }

    pub(crate) fn number(self, budget: &Budget) -> Result<Rational, InputError> {
        let value = match self.raw.as_bytes()[0] {
            b'"' => parse_counted(&self.text()?, budget),
            b'-' | b'0'..=b'9' => parse_counted(self.raw, budget),
            _ => return Err(self.mismatch("a number")),
        };
        value.map_err(|cause| self.error(cause))
    }

    /// A number as it is written, without quotes.
    pub(crate) fn literal(self) -> Result<String, InputError> {
        if self.raw.starts_with('"') { self.prose() } else { Ok(self.raw.to_owned()) }
    }

    pub(crate) fn numbers(self, count: usize, what: &str, budget: &Budget) -> Result<Vec<Rational>, InputError> {
        // Collecting would leave spare room in each point of a net.
        let (items, mut numbers) = (self.list_of(count, what)?, Vec::with_capacity(count));
        items.into_iter().try_for_each(|item| item.number(budget).map(|number| numbers.push(number)))?;
        Ok(numbers)
    }

    /// A point in any number of dimensions within the limit.
    pub(crate) fn coordinates(self, budget: &Budget) -> Result<Vec<Rational>, InputError> {
        match self.list()? {
            items if items.len() <= VARIABLES => items.into_iter().map(|item| item.number(budget)).collect(),
            items => Err(self.error(format!("{} coordinates are past the limit of {VARIABLES}", items.len()))),
        }
    }

    /// A whole number from 0 to `most`.
    pub(crate) fn count(self, most: usize) -> Result<usize, InputError> {
        let value = self.number(&Budget::default())?;
        let count = value.numer().to_usize().filter(|count| value.is_integer() && *count <= most);
        count.ok_or_else(|| self.error(format!("expected a whole number from 0 to {most}")))
    }

    pub(crate) fn mismatch(self, expected: &str) -> InputError {
        let found = match self.raw.as_bytes()[0] {
            b'{' => "an object",
            b'[' => "a list",
            b'"' => "a string",
            b'-' | b'0'..=b'9' => "a number",
            _ => self.raw,
        };
        self.error(format!("expected {expected}, found {found}"))
    }

    fn offset(self) -> usize {
        self.raw.as_ptr().addr() - self.document.text.as_ptr().addr()
    }

    /// The keys and values in the order of the text; none unless this is an object.
    fn members(self) -> Vec<(String, Node<'a>)> {
        let members = serde_json::Deserializer::from_str(self.raw).deserialize_map(Members).unwrap_or_default();
        let name = |key: &RawValue| serde_json::from_str(key.get()).unwrap_or_else(|_| key.get().to_owned());
        members.into_iter().map(|(key, value)| (name(key), Node { raw: value.get(), ..self })).collect()
    }

    pub(crate) fn path(self) -> String {
        let (mut node, mut path) = (self.document.root(), String::new());
        let holds = |child: &Node| (child.offset()..child.offset() + child.raw.len()).contains(&self.offset());
        while node.offset() != self.offset() {
            if let Some((key, child)) = node.members().into_iter().find(|(_, child)| holds(child)) {
                path.push('.');
                path.extend(key.escape_debug().take(40));
                node = child;
            } else {
                let items = if node.is_list() { node.list().unwrap_or_default() } else { Vec::new() };
                let Some(index) = items.iter().position(holds) else { break };
                path += &format!("[{index}]");
                node = items[index];
            }
        }
        path.trim_start_matches('.').to_owned()
    }
}

impl<'a> Object<'a> {
    /// Refuses any field that is in none of the lists.
    pub(crate) fn allow(&self, lists: &[&[&str]]) -> Result<(), InputError> {
        let known = lists.concat();
        match self.fields.iter().find(|(key, _)| !known.contains(&key.as_str())) {
            Some((key, value)) => Err(value.unknown("field", key, &known)),
            None => Ok(()),
        }
    }

    /// A field, unless it is absent or `null`.
    pub(crate) fn optional(&self, name: &str) -> Option<Node<'a>> {
        self.fields.iter().find(|(key, value)| key == name && value.raw != "null").map(|(_, value)| *value)
    }

    /// The items of a list that may be left out.
    pub(crate) fn optional_list(&self, name: &str) -> Result<Vec<Node<'a>>, InputError> {
        self.optional(name).map_or(Ok(Vec::new()), Node::list)
    }

    pub(crate) fn required(&self, name: &str) -> Result<Node<'a>, InputError> {
        self.optional(name).ok_or_else(|| {
            let misspelt = |key: &str| {
                let near = || strsim::osa_distance(&key.to_lowercase(), name) <= 1;
                name.len() > 1 && key != name && key.len() <= 2 * name.len() && near()
            };
            match self.fields.iter().find(|(key, _)| misspelt(key)) {
                Some((key, value)) => value.error(format!("unknown field {}; did you mean {name:?}?", quoted(key))),
                None => self.node.error(format!("the field {name:?} is missing")),
            }
        })
    }
}

/// Keeps repeated keys, which a map would silently drop.
struct Members;

impl<'a> Visitor<'a> for Members {
    type Value = Vec<(&'a RawValue, &'a RawValue)>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(self, mut map: M) -> Result<Self::Value, M::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}

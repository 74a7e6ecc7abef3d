//! A shape as it is named on a command line.

use std::path::Path;

use serde_json::{Value, json};
use verispline_geometry::Shape;

use crate::contents::{self, Contents};
use crate::document::Document;
use crate::error::quoted;
use crate::query::Context;
use crate::selection::{Key, Selection};
use crate::{InputError, shape};

pub(crate) fn shape(text: &str, context: &Context) -> Result<Shape, InputError> {
    if text.trim_start().starts_with('{') {
        return shape::read(Document::parse("<argument>", text.to_owned())?.root(), context);
    }
    let (kind, values) = text.split_once(':').unwrap_or((text, ""));
    match shape::primitive_fields(kind) {
        Some(fields) if !Path::new(text).is_file() => primitive(kind, fields, values, context)
            .map_err(|error| InputError::in_file(quoted(text), InputError::at(error.place, error.cause))),
        _ => open(text, context, |selection, contents, context| selection.shape(contents, context, &blame(text))),
    }
}

/// Opens `FILE` or `FILE#KEYS`.
pub(crate) fn open<T>(
    text: &str,
    context: &Context,
    visit: impl FnOnce(Selection, &Contents, &Context) -> Result<T, InputError>,
) -> Result<T, InputError> {
    // The names of files and folders may hold the sign too.
    let mut cuts = text.match_indices('#').map(|(cut, _)| (Path::new(&text[..cut]), Some(&text[cut + 1..])));
    let whole = (Path::new(text), None);
    let (path, keys) = match whole.0.is_file() {
        true => whole,
        false => cuts.find(|(path, _)| contents::reader(path).is_ok() && !path.is_dir()).unwrap_or(whole),
    };
    if !path.exists() && contents::reader(path).is_err() {
        let cause = "expected a file of shapes, such as part.stp or part.stp#3, or a shape such as plane:0,0,0:0,0,1";
        return Err(InputError::in_file(quoted(text), cause));
    }
    contents::reader(path).map_err(|cause| InputError::in_file(path.display(), cause))?;
    contents::open(path, context, &|cause| InputError::at("", cause), |contents, context| {
        let mut selection = Selection { keys: Vec::new(), is_list: false };
        for key in keys.into_iter().flat_map(|keys| keys.split(',')) {
            add_key(key.trim(), &mut selection, contents, context).map_err(|cause| blame(text)(None, cause))?;
        }
        visit(selection, contents, context)
    })
}

pub(crate) fn blame(text: &str) -> impl Fn(Option<usize>, String) -> InputError {
    move |_, cause| InputError::in_file(text, cause)
}

/// An index, a range of them such as `4-11`, or else a name.
fn add_key(key: &str, selection: &mut Selection, contents: &Contents, context: &Context) -> Result<(), String> {
    let (first, last) = key.split_once('-').unwrap_or((key, key));
    let (Ok(first), Ok(last)) = (first.parse::<usize>(), last.parse::<usize>()) else {
        selection.keys.push(Key::Name(key.to_owned()));
        return Ok(());
    };
    let entity = Some(format!("#{key}"));
    let is_entity = contents.labels.iter().any(|label| label.entity == entity);
    let hint = format!("for the entity #{key}, write ##{key}");
    match contents.labels.len() {
        _ if first > last => return Err(format!("the range {key} runs backwards")),
        count if last >= count => {
            let hint = if is_entity { format!("; {hint}") } else { String::new() };
            return Err(format!("there is no index {last} among {count} shapes, counted from 0{hint}"));
        }
        _ if is_entity => {
            let title = contents.labels[first].title(first);
            context.notes.on_file(&context.path.display().to_string(), format!("#{key} is taken as {title}; {hint}"));
        }
        _ => {}
    }
    selection.keys.extend((first..=last).map(Key::Index));
    Ok(())
}

/// The fields in order, between colons, with commas between coordinates.
fn primitive(kind: &str, fields: &[&str], values: &str, context: &Context) -> Result<Shape, InputError> {
    let values: Vec<&str> = values.split(':').collect();
    if values.len() != fields.len() {
        return Err(InputError::at("", format!("expected {kind}:{}", fields.join(":").to_uppercase())));
    }
    let mut object = json!({"type": kind});
    for (field, value) in fields.iter().zip(values) {
        let is_number = matches!(*field, "radius" | "slope" | "major" | "minor");
        let coordinates = || value.trim().trim_matches(['(', ')', '[', ']']).split(',').collect::<Value>();
        object[field] = if is_number { value.into() } else { coordinates() };
    }
    shape::read(Document::parse("", object.to_string())?.root(), context)
}

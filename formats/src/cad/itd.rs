//! IRIT's `.itd` files: nested objects, which hold entities in brackets.

mod entity;
mod scanner;
mod writer;

use std::rc::Rc;

use self::scanner::Scanner;
pub(crate) use self::writer::object;
use super::Source;
use super::omissions::Omissions;
use crate::InputError;
use crate::contents::{Contents, Label};
use crate::error::{quoted, unknown};

const DEPTH: usize = 64;
const SHAPES: usize = 200_000;
const NAME_BYTES: usize = 1024;
const READ: &[&str] = &["CURVE", "SURFACE", "TRIVAR", "MULTIVAR", "TRIMSRF", "POINT", "CTLPT"];
const UNREAD: &[&str] =
    &["POLYGON", "POLYLINE", "POINTLIST", "POLYSTRIP", "PLANE", "TRISRF", "MODEL", "VMODEL", "INSTANCE"];
const NOT_SHAPES: &[&str] = &["NUMBER", "VECTOR", "STRING", "MATRIX"];

pub(crate) fn read(source: Source<'_>) -> Result<Contents<'_>, InputError> {
    let mut scanner = Scanner::new(source);
    let (mut labels, mut starts, mut omissions, mut notes) = (Vec::new(), Vec::new(), Omissions::default(), Vec::new());
    let mut objects: Vec<Option<Rc<str>>> = Vec::new();
    while let Some(bracket) = scanner.next_bracket() {
        if bracket == "]" {
            objects.pop().ok_or_else(|| source.error(bracket, "this bracket closes nothing"))?;
            continue;
        }
        let keyword = scanner.word("a keyword")?;
        let among =
            |keywords: &[&'static str]| keywords.iter().copied().find(|known| known.eq_ignore_ascii_case(keyword));
        if among(&["OBJECT"]).is_some() {
            scanner.skip_attributes()?;
            let name = scanner.word("the object's name")?;
            if objects.len() == DEPTH {
                return Err(source.error(bracket, format!("the nesting is past the limit of {DEPTH} levels")));
            } else if name.len() > NAME_BYTES {
                return Err(
                    source.error(name, format!("the name {} is past the limit of {NAME_BYTES} bytes", quoted(name)))
                );
            }
            objects.push(Some(name.trim_matches('"')).filter(|name| !name.eq_ignore_ascii_case("none")).map(Rc::from));
            continue;
        }
        if let Some(form) = among(READ) {
            if labels.len() == SHAPES {
                return Err(source.error(bracket, format!("the file is past the limit of {SHAPES} shapes")));
            }
            starts.push((form, scanner));
            let (name, groups) = (objects.last().cloned().flatten(), objects.iter().flatten().cloned().collect());
            labels.push(Label { name, groups, form: Some(form), is_curve: form == "CURVE", ..Label::default() });
        } else if let Some(kind) = among(UNREAD) {
            omissions.add(kind);
            if kind == "INSTANCE" && notes.is_empty() {
                notes.push(
                    "assembly placement is not applied: each shape stands once, and its instances do not".to_owned(),
                );
            }
        } else if among(NOT_SHAPES).is_none() {
            return Err(source.error(keyword, unknown("keyword", keyword, &[&["OBJECT"], READ, UNREAD].concat())));
        }
        scanner.skip_to_close()?;
    }
    if !objects.is_empty() {
        return Err(source.cut_short("the bracket that closes an object"));
    }
    Ok(Contents {
        labels,
        notes,
        omissions: omissions.notes("points and tensor-product splines"),
        build: Box::new(move |index, context| {
            let (form, mut scanner) = starts[index];
            entity::read(&mut scanner, form, context.budget)
        }),
    })
}

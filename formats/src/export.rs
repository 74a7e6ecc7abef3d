//! Shapes written for another program.

use std::path::PathBuf;

use verispline_geometry::Shape;

use crate::budget::Budget;
use crate::cad::itd;
use crate::notes::Notes;
use crate::query::Context;
use crate::selection::Key;
use crate::{InputError, operand, shape};

/// Writes one named shape or says why it cannot, and tells of changes.
type Writer = fn(&str, &Shape, &Budget, &dyn Fn(String)) -> Result<String, String>;

/// The text of a file of shapes.
///
/// ```
/// # use verispline_formats::*;
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("wire.json").display().to_string();
/// std::fs::write(&path, r#"{"name": "wire", "type": "spline", "degrees": [1], "points": [[0, 0], ["1/8", 3]]}"#)?;
/// let export = Export::itd(&path)?;
/// assert!(export.text.starts_with("[OBJECT wire") && export.text.contains("[0.125 3]"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Export {
    /// The file's contents.
    pub text: String,
    /// How many shapes it holds; at least one.
    pub shapes: usize,
    /// The file that they came from.
    pub source: PathBuf,
    /// What was left out or changed.
    pub notes: Vec<String>,
}

impl Export {
    /// The splines and points of `part.stp`, or of a choice such as `part.stp#3`, in IRIT's `.itd` format.
    pub fn itd(shapes: &str) -> Result<Self, InputError> {
        Self::write(shapes, ".itd", itd::object, |objects| objects.concat())
    }

    /// The same as a JSON file of shapes, in which each construction is multiplied out.
    pub fn json(shapes: &str) -> Result<Self, InputError> {
        let whole = |objects: &[String]| format!("{{\"format\": 1, \"shapes\": [\n{}\n]}}\n", objects.join(",\n"));
        Self::write(shapes, "the file", |name, shape, _, _| shape::writer::object(name, shape), whole)
    }

    /// One spline or point as the JSON that reads back to it exactly, or why it has none.
    #[doc(hidden)]
    pub fn shape(name: &str, shape: &Shape) -> Result<String, String> {
        shape::writer::object(name, shape)
    }

    fn write(shapes: &str, format: &str, object: Writer, whole: fn(&[String]) -> String) -> Result<Self, InputError> {
        let (budget, notes) = (Budget::default(), Notes::default());
        operand::open(shapes, &Context::of_arguments(&budget, &notes), |mut selection, contents, context| {
            let file = context.path.display().to_string();
            if selection.keys.is_empty() {
                selection.keys = (0..contents.labels.len()).map(Key::Index).collect();
                contents.omissions.iter().for_each(|note| notes.on_file(&file, note.clone()));
            }
            let mut objects = Vec::new();
            for (index, shape) in selection.choose(contents, context, &operand::blame(shapes))? {
                let label = &contents.labels[index];
                let name = label.name.as_deref().or(label.entity.as_deref()).map_or(index.to_string(), str::to_owned);
                let note = |note| notes.about(&file, || label.title(index), note);
                for part in shape.parts() {
                    match object(&name, part, &budget, &note) {
                        Ok(object) => objects.push(object),
                        Err(cause) => note(format!("not written: {cause}")),
                    }
                }
            }
            if objects.is_empty() {
                return Err(InputError::in_file(shapes, format!("there is no spline or point that {format} can hold")));
            }
            Ok(Export {
                text: whole(&objects),
                shapes: objects.len(),
                source: context.path.to_owned(),
                notes: notes.sentences(),
            })
        })
    }
}

//! The list of a file's shapes.

mod text;

use std::collections::BTreeSet;
use std::path::Path;

use serde_json::{Value, json};
use verispline_geometry::Shape;

use crate::InputError;
use crate::budget::{Budget, HELD_BYTES};
use crate::closure::{self, Closure};
use crate::contents::{self, Contents, Entry, Label};
use crate::notes::Notes;
use crate::number::exact_text;
use crate::query::Context;

/// The `format` of the JSON.
const FORMAT: u32 = 1;

/// Shapes are read one at a time, so more can be listed than one problem can hold.
const LISTED_BYTES: u64 = 8 * HELD_BYTES;

/// What a file of shapes holds. It displays as a table.
///
/// ```
/// # use verispline_formats::*;
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("wire.itd");
/// std::fs::write(&path, "[OBJECT WIRE [CURVE BEZIER 3 E2 [0 0] [1 1] [2 0]]]")?;
/// let wire = &Inventory::read(&path)?.to_json()["shapes"][0];
/// assert!(wire["name"] == "WIRE" && wire["degrees"][0] == 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Inventory {
    file: String,
    units: BTreeSet<String>,
    shapes: Vec<Value>,
    /// Those on the whole file, and those on shapes, joined where they say the same.
    notes: Vec<String>,
}

impl Inventory {
    /// Reads every shape of a STEP, IGES, `.itd`, `.bpt` or JSON file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, InputError> {
        let (path, budget, notes) = (path.as_ref(), Budget::default(), Notes::default());
        contents::reader(path).map_err(|cause| InputError::in_file(path.display(), cause))?;
        contents::open(path, &Context::of_arguments(&budget, &notes), &|cause| InputError::at("", cause), Self::list)
    }

    /// What `verispline inspect --json` prints.
    pub fn to_json(&self) -> Value {
        let unit = self.units.first().filter(|_| self.units.len() == 1);
        json!({"format": FORMAT, "kind": "inventory", "file": self.file, "unit": unit,
            "shapes": self.shapes, "notes": self.notes})
    }

    fn list(contents: &Contents, context: &Context) -> Result<Self, InputError> {
        let (file, mut shapes, mut bytes) = (context.path.display().to_string(), Vec::new(), 0);
        contents.notes.iter().chain(&contents.omissions).for_each(|note| context.notes.on_file("", note.clone()));
        for (index, label) in contents.labels.iter().enumerate() {
            let (shape, notes) = describe(index, label, (contents.build)(index, context)?);
            notes.into_iter().for_each(|note| context.notes.about("", || label.title(index), note));
            shapes.push(shape);
            // A description takes about as much memory as twenty numbers.
            bytes += context.budget.held() + 2048;
            context.budget.release(context.budget.held());
            if bytes > LISTED_BYTES {
                let cause = format!("the shapes are past the limit of {} MiB in memory", LISTED_BYTES >> 20);
                return Err(InputError::in_file(file, cause));
            }
        }
        let units = contents.labels.iter().filter_map(|label| label.unit.as_deref()).map(str::to_owned).collect();
        Ok(Inventory { file, units, shapes, notes: context.notes.sentences() })
    }
}

/// Degrees, mesh and first point are as written; the domain and closedness are those of the shape that is used.
fn describe(index: usize, label: &Label, entry: Entry) -> (Value, Vec<String>) {
    let mut notes = entry.notes;
    let mut value = json!({
        "index": index,
        "name": label.name.as_deref(),
        "entity": label.entity,
        "form": label.form,
        "type": entry.shape.as_ref().map_or("skipped", Shape::kind),
        "unit": label.unit.as_deref(),
    });
    match &entry.shape {
        Ok(Shape::Spline(spline)) => {
            let (written, closures) = (entry.written.as_ref().unwrap_or(spline), closure::closures(spline));
            let weight = written.weight().map_or(1.into(), |weight| weight.coefficients()[0].clone());
            let first = written.components().iter().map(|component| component.coefficients()[0].clone() / &weight);
            value["dimension"] = spline.dimension().into();
            value["degrees"] = written.degrees().into();
            value["mesh"] = written.knots().iter().map(|knots| knots.count()).collect();
            value["rational"] = written.weight().is_some().into();
            value["first_point"] = first.map(|coordinate| exact_text(&coordinate)).collect();
            value["domain"] =
                spline.domain().iter().map(|side| json!([side.lo(), side.hi()].map(exact_text))).collect();
            value["closure"] = closures.iter().map(Closure::word).collect();
            notes.extend(closures.iter().enumerate().filter_map(|(axis, closure)| closure.note(axis)));
        }
        Ok(Shape::Model(parts)) => value["parts"] = parts.len().into(),
        Ok(_) => {}
        Err(cause) => notes.push(format!("skipped: {cause}")),
    }
    value["notes"] = notes.clone().into();
    (value, notes)
}

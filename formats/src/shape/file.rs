//! Shapes that stand in another file.

use std::path::{Path, PathBuf};

use verispline_geometry::Shape;

use crate::InputError;
use crate::budget::FILE_CHAIN;
use crate::document::{Document, Node, Object};
use crate::error::{quoted, unknown};
use crate::query::{Context, check_format};

type Reader = fn(String, &Selector, &Context) -> Result<Shape, InputError>;

/// The readers of files of shapes, by extension. Each lists its shapes' names and lets the [`Selector`] pick one.
const READERS: &[(&str, Reader)] = &[("json", read_json)];

/// The `name` or `index` of a `file` shape.
struct Selector<'a>(&'a Object<'a>);

pub(super) fn read(object: &Object, context: &Context) -> Result<Shape, InputError> {
    let node = object.required("path")?;
    // Backslashes, as Windows writes them, separate folders everywhere.
    let path: PathBuf = context.path.parent().unwrap_or(Path::new("")).join(node.text()?.replace('\\', "/"));
    let chain = || std::iter::successors(Some(context), |context| context.parent);
    let identity = context.files.identity(&path);
    if chain().any(|earlier| context.files.identity(earlier.path) == identity) {
        return Err(node.error(format!("{} refers to itself", path.display())));
    } else if chain().count() > FILE_CHAIN {
        return Err(node.error(format!("the chain of files is past the limit of {FILE_CHAIN}")));
    }
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let Some((_, reader)) = READERS.iter().find(|(known, _)| *known == extension) else {
        let known: Vec<&str> = READERS.iter().map(|(extension, _)| *extension).collect();
        return Err(node.error(unknown("file extension", &extension, &known)));
    };
    let text = context.files.read_text(&path).map_err(|error| node.error(error.to_string()))?;
    reader(text, &Selector(object), &Context { path: &path, parent: Some(context), ..*context })
}

impl Selector<'_> {
    /// The index of the chosen one among shapes with these names.
    fn pick(&self, names: &[Option<String>]) -> Result<usize, InputError> {
        let (object, count) = (self.0, names.len());
        match (object.optional("name"), object.optional("index")) {
            _ if count == 0 => Err(object.node.error("the file holds no shape")),
            (Some(_), Some(index)) => Err(index.error("give a name or an index, not both")),
            (None, Some(index)) => index.count(count - 1),
            (None, None) if count == 1 => Ok(0),
            (None, None) => Err(object.node.error(format!("the file holds {count} shapes; give a name or an index"))),
            (Some(node), None) => {
                let name = node.text()?;
                let mut found = (0..count).filter(|index| names[*index].as_ref() == Some(&name));
                match (found.next(), found.next()) {
                    (Some(index), None) => Ok(index),
                    (None, _) => Err(node.error(unknown("shape", &name, &names.iter().flatten().collect::<Vec<_>>()))),
                    _ => Err(node.error(format!("several shapes are named {}; give an index", quoted(&name)))),
                }
            }
        }
    }
}

fn read_json(text: String, selector: &Selector, context: &Context) -> Result<Shape, InputError> {
    let document = Document::parse(context.path.display(), text)?;
    let object = document.root().object()?;
    check_format(&object)?;
    let shapes = object.required("shapes")?.list()?;
    let name = |shape: &Node| shape.object()?.optional("name").map(Node::prose).transpose();
    let names = shapes.iter().map(name).collect::<Result<Vec<_>, _>>()?;
    super::read(shapes[selector.pick(&names)?], context)
}

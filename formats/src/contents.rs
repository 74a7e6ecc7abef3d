//! A file of shapes in any format: its labels at once, and each shape on demand.

use std::path::Path;
use std::rc::Rc;

use verispline_geometry::Shape;
use verispline_kernel::Rational;
use verispline_kernel::spline::{Nurbs, SplineError};

use crate::budget::FILE_CHAIN;
use crate::cad::{self, Source};
use crate::document::{Document, Node};
use crate::error::unknown;
use crate::query::Context;
use crate::version::check_format;
use crate::{InputError, shape};

type Reader = for<'a> fn(Source<'a>) -> Result<Contents<'a>, InputError>;
type Builder<'a> = Box<dyn Fn(usize, &Context) -> Result<Entry, InputError> + 'a>;

/// The readers of formats other than JSON, by extension.
const READERS: &[(&str, Reader)] = &[
    ("stp", cad::step::read),
    ("step", cad::step::read),
    ("p21", cad::step::read),
    ("igs", cad::iges::read),
    ("iges", cad::iges::read),
    ("itd", cad::itd::read),
    ("bpt", cad::bpt::read),
];

/// What a file holds.
pub(crate) struct Contents<'a> {
    pub(crate) labels: Vec<Label>,
    /// Reads the shape that has this index among the labels.
    pub(crate) build: Builder<'a>,
    /// What holds for any shape taken from the file.
    pub(crate) notes: Vec<String>,
    /// Notes on geometry that has no label, which matter only when the file is taken as a whole.
    pub(crate) omissions: Vec<String>,
}

/// What is known of a shape before it is read.
#[derive(Clone, Default)]
pub(crate) struct Label {
    pub(crate) name: Option<Rc<str>>,
    /// The format's own identifier: `#274` in STEP, `D5` in IGES.
    pub(crate) entity: Option<String>,
    /// The format's own word for its type.
    pub(crate) form: Option<&'static str>,
    /// The names of the objects that hold it.
    pub(crate) groups: Vec<Rc<str>>,
    pub(crate) unit: Option<Rc<str>>,
    /// Known to be a curve, so that it need not be read when surfaces are wanted.
    pub(crate) is_curve: bool,
}

/// A shape that was read.
pub(crate) struct Entry {
    /// Or why it is skipped: the text is well formed, but describes nothing that a [`Shape`] can hold.
    pub(crate) shape: Result<Shape, String>,
    /// The spline as the file has it, where the shape was moved or cut from it.
    pub(crate) written: Option<Nurbs<Rational>>,
    pub(crate) notes: Vec<String>,
}

impl Entry {
    pub(crate) fn new(shape: Result<Shape, String>) -> Self {
        Entry { shape, written: None, notes: Vec::new() }
    }

    pub(crate) fn spline(spline: Result<Nurbs<Rational>, SplineError>) -> Self {
        Self::new(spline.map(Shape::Spline).map_err(|error| error.to_string()))
    }
}

impl Label {
    /// How a note speaks of the shape.
    pub(crate) fn title(&self, index: usize) -> String {
        match self.entity.as_deref().or(self.name.as_deref()) {
            Some(name) => format!("shape {index} ({})", name.chars().take(40).collect::<String>().escape_debug()),
            None => format!("shape {index}"),
        }
    }
}

/// Hands the contents of a file to `visit`, with the context to build them in. `blame` locates faults of the path.
pub(crate) fn open<T>(
    path: &Path,
    context: &Context,
    blame: &dyn Fn(String) -> InputError,
    visit: impl FnOnce(&Contents, &Context) -> Result<T, InputError>,
) -> Result<T, InputError> {
    let chain = || std::iter::successors(Some(context), |context| context.parent);
    let identity = context.files.identity(path);
    if chain().any(|earlier| earlier.path != Path::new("") && context.files.identity(earlier.path) == identity) {
        return Err(blame(format!("{} refers to itself", path.display())));
    } else if chain().count() > FILE_CHAIN {
        return Err(blame(format!("the chain of files is past the limit of {FILE_CHAIN}")));
    }
    let reader = reader(path).map_err(blame)?;
    let text = context.files.read_text(path).map_err(|error| blame(error.to_string()))?;
    context.budget.open(text.len()).map_err(blame)?;
    let context = Context { path, parent: Some(context), ..*context };
    match reader {
        Some(_) if text.trim().is_empty() => Err(InputError::in_file(path.display(), "the file is empty")),
        Some(reader) => visit(&reader(Source { path, text: &text })?, &context),
        None => visit(&read_json(&Document::parse(path.display(), text)?)?, &context),
    }
}

/// The reader for a path's extension, or none for JSON.
pub(crate) fn reader(path: &Path) -> Result<Option<Reader>, String> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let reader = READERS.iter().find(|(known, _)| *known == extension).map(|(_, reader)| *reader);
    if reader.is_none() && extension != "json" {
        let known: Vec<&str> = READERS.iter().map(|(extension, _)| *extension).chain(["json"]).collect();
        return Err(unknown("file extension", &extension, &known));
    }
    Ok(reader)
}

/// Reads `{"shapes": [...]}`, or one shape by itself.
fn read_json(document: &Document) -> Result<Contents<'_>, InputError> {
    let object = document.root().object()?;
    check_format(&object)?;
    let shapes = match (object.optional("type"), object.optional("shapes")) {
        (Some(_), None) => vec![object.node],
        _ => object.required("shapes")?.list()?,
    };
    let label = |shape: &Node| {
        let name = shape.object()?.optional("name").filter(|name| !name.is_list()).map(Node::prose).transpose()?;
        Ok(Label { name: name.map(Rc::from), ..Label::default() })
    };
    Ok(Contents {
        labels: shapes.iter().map(label).collect::<Result<_, _>>()?,
        build: Box::new(move |index, context| Ok(Entry::new(Ok(shape::read(shapes[index], context)?)))),
        notes: Vec::new(),
        omissions: Vec::new(),
    })
}

//! Shapes that stand in another file.

use std::path::{Path, PathBuf};

use verispline_geometry::Shape;

use crate::document::{Node, Object};
use crate::query::Context;
use crate::selection::{Key, Selection};
use crate::{InputError, contents};

pub(super) fn read(object: &Object, context: &Context) -> Result<Shape, InputError> {
    let node = object.required("path")?;
    // Backslashes, as Windows writes them, separate folders everywhere.
    let path: PathBuf = context.path.parent().unwrap_or(Path::new("")).join(node.text()?.replace('\\', "/"));
    let (name, index) = (object.optional("name"), object.optional("index"));
    if let (Some(_), Some(index)) = (name, index) {
        return Err(index.error("give a name or an index, not both"));
    }
    let is_list = name.or(index).is_some_and(Node::is_list);
    let nodes = match name.or(index) {
        Some(list) if is_list => {
            Some(list.list()?).filter(|items| !items.is_empty()).ok_or_else(|| list.error("the list is empty"))?
        }
        one => one.into_iter().collect(),
    };
    let key =
        |node: &Node| if name.is_some() { node.text().map(Key::Name) } else { node.count(usize::MAX).map(Key::Index) };
    let selection = Selection { keys: nodes.iter().map(key).collect::<Result<_, _>>()?, is_list };
    let blame = |key: Option<usize>, cause| key.map_or(object.node, |key| nodes[key]).error(cause);
    contents::open(&path, context, &|cause| node.error(cause), |contents, context| {
        selection.shape(contents, context, &blame)
    })
}

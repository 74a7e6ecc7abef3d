//! Which of a file's shapes are meant.

use std::collections::{HashMap, HashSet};

use verispline_geometry::Shape;

use crate::contents::{Contents, Label};
use crate::error::{quoted, unknown};
use crate::query::Context;
use crate::{InputError, closure};

/// Each pattern costs a pass over all the names.
const PATTERNS: usize = 100;

/// Turns a cause into an error at one of the keys, or at the selection as a whole.
pub(crate) type Blame<'a> = &'a dyn Fn(Option<usize>, String) -> InputError;

pub(crate) enum Key {
    Index(usize),
    /// A name or an entity's identifier, in which `*` stands for any text.
    Name(String),
}

/// With no key: the file's only shape, or else its surfaces, or else its curves.
pub(crate) struct Selection {
    pub(crate) keys: Vec<Key>,
    /// Whether even one shape makes a model.
    pub(crate) is_list: bool,
}

/// The shapes as one model, with no model among its parts.
pub(crate) fn model(shapes: impl IntoIterator<Item = Shape>) -> Shape {
    let parts = shapes.into_iter().flat_map(|shape| if let Shape::Model(parts) = shape { parts } else { vec![shape] });
    Shape::Model(parts.collect())
}

impl Selection {
    pub(crate) fn shape(&self, contents: &Contents, context: &Context, blame: Blame) -> Result<Shape, InputError> {
        let mut chosen = self.choose(contents, context, blame)?;
        let is_pattern = |key: &Key| matches!(key, Key::Name(name) if name.contains('*'));
        let is_whole = self.keys.is_empty() && contents.labels.len() > 1;
        if chosen.len() > 1 || self.is_list || is_whole || self.keys.iter().any(is_pattern) {
            return Ok(model(chosen.into_iter().map(|(_, shape)| shape)));
        }
        Ok(chosen.swap_remove(0).1)
    }

    /// At least one shape, each with its index. The notes on them go to the context.
    pub(crate) fn choose(
        &self,
        contents: &Contents,
        context: &Context,
        blame: Blame,
    ) -> Result<Vec<(usize, Shape)>, InputError> {
        let (labels, file) = (&contents.labels, context.path.display().to_string());
        if labels.is_empty() {
            let causes = ["the file holds no shape".to_owned()].into_iter().chain(contents.omissions.iter().cloned());
            return Err(blame(None, causes.collect::<Vec<_>>().join("; ")));
        }
        let omissions = contents.omissions.iter().filter(|_| self.keys.is_empty());
        contents.notes.iter().chain(omissions).for_each(|note| context.notes.on_file(&file, note.clone()));
        let mut skipped = None;
        let mut build = |indices: Vec<usize>| {
            let mut built = Vec::new();
            for index in indices {
                let entry = (contents.build)(index, context)?;
                match entry.shape {
                    Ok(shape) => built.push((index, shape, entry.notes)),
                    Err(cause) => {
                        skipped.get_or_insert_with(|| format!("{} is skipped: {cause}", labels[index].title(index)));
                        context.notes.about(&file, || labels[index].title(index), format!("skipped: {cause}"));
                    }
                }
            }
            Ok::<_, InputError>(built)
        };
        let built = if self.keys.is_empty() {
            let (curves, others) = (0..labels.len()).partition(|&index| labels[index].is_curve);
            let mut built = build(others)?;
            let holds = |shape: &Shape, count| shape.parts().into_iter().any(|part| parameters(part) == count);
            if !built.iter().any(|(_, shape, _)| holds(shape, 2)) {
                built.extend(build(curves)?);
                built.sort_by_key(|(index, ..)| *index);
            }
            let mut kinds = [(2, "surfaces"), (1, "curves")].into_iter();
            if let Some((count, kind)) = kinds.find(|kind| built.iter().any(|(_, shape, _)| holds(shape, kind.0))) {
                built.retain(|(_, shape, _)| holds(shape, count));
                if built.len() < labels.len() {
                    let (taken, all) = (built.len(), labels.len());
                    context.notes.on_file(&file, format!("only its {kind} are taken: {taken} of its {all} shapes"));
                }
            }
            built
        } else {
            build(self.indices(labels, blame)?)?
        };
        if let (true, Some(cause)) = (built.is_empty(), skipped) {
            return Err(blame(None, cause));
        }
        let record = |(index, shape, notes): (usize, Shape, Vec<String>)| {
            for note in notes.into_iter().chain(closure::notes(&shape)) {
                context.notes.about(&file, || labels[index].title(index), note);
            }
            labels[index].unit.iter().for_each(|unit| context.notes.use_unit(&file, unit));
            (index, shape)
        };
        Ok(built.into_iter().map(record).collect())
    }

    /// In the order of the keys, and each once.
    fn indices(&self, labels: &[Label], blame: Blame) -> Result<Vec<usize>, InputError> {
        let mut named: HashMap<String, Vec<usize>> = HashMap::new();
        for (index, label) in labels.iter().enumerate() {
            let folded: HashSet<String> = names(label).map(str::to_lowercase).collect();
            folded.into_iter().for_each(|name| named.entry(name).or_default().push(index));
        }
        let (mut indices, mut seen, mut asked, mut patterns) = (Vec::new(), HashSet::new(), HashSet::new(), 0);
        for (place, key) in self.keys.iter().enumerate() {
            let found = match key {
                Key::Index(index) if *index < labels.len() => Ok(vec![*index]),
                Key::Index(_) => Err(format!("expected a whole number from 0 to {}", labels.len() - 1)),
                Key::Name(name) if !asked.insert(name) => continue,
                Key::Name(name) => match named.get(&name.to_lowercase()) {
                    Some(candidates) => by_name(name, candidates, labels),
                    None if name.contains('*') && patterns == PATTERNS => {
                        Err(format!("the list is past the limit of {PATTERNS} patterns"))
                    }
                    None if name.contains('*') => {
                        patterns += 1;
                        by_pattern(name, &named)
                    }
                    None => Err(unknown("shape", name, &labels.iter().flat_map(names).collect::<Vec<_>>())),
                },
            };
            let found = found.map_err(|cause| blame(Some(place), cause))?;
            indices.extend(found.into_iter().filter(|index| seen.insert(*index)));
        }
        Ok(indices)
    }
}

fn names(label: &Label) -> impl Iterator<Item = &str> {
    let groups = label.groups.iter().map(|group| &**group);
    label.entity.as_deref().into_iter().chain(label.name.as_deref()).chain(groups)
}

/// Letter case counts only where it tells shapes apart. Only a group's name may stand for several.
fn by_name(name: &str, candidates: &[usize], labels: &[Label]) -> Result<Vec<usize>, String> {
    let exact: Vec<usize> =
        candidates.iter().copied().filter(|&index| names(&labels[index]).any(|known| known == name)).collect();
    let found = if exact.is_empty() { candidates.to_vec() } else { exact };
    if found.len() > 1 && labels[found[0]].groups.is_empty() {
        return Err(format!("several shapes are named {}; give an index", quoted(name)));
    }
    Ok(found)
}

fn by_pattern(pattern: &str, named: &HashMap<String, Vec<usize>>) -> Result<Vec<usize>, String> {
    let folded = pattern.to_lowercase();
    let mut pieces: Vec<&str> = folded.split('*').collect();
    let (first, last) = (pieces.remove(0), pieces.pop().unwrap_or_default());
    pieces.retain(|piece| !piece.is_empty());
    let matches = |name: &str| {
        let middle = name.strip_prefix(first)?.strip_suffix(last)?;
        pieces.iter().try_fold(middle, |rest, piece| Some(rest.split_once(piece)?.1)).map(|_| ())
    };
    let mut found: Vec<usize> =
        named.iter().filter(|(name, _)| matches(name).is_some()).flat_map(|(_, indices)| indices).copied().collect();
    found.sort_unstable();
    if found.is_empty() { Err(format!("no shape's name matches {}", quoted(pattern))) } else { Ok(found) }
}

/// 1 for a curve and 2 for a surface.
fn parameters(shape: &Shape) -> usize {
    match shape {
        Shape::Point(_) => 0,
        Shape::Spline(spline) => spline.parameters(),
        _ => 2,
    }
}

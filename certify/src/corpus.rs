//! A set of named cases.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tempfile::TempDir;
use verispline_formats::{Case, Disk, Files, InputError};

use crate::embedded::Embedded;

/// A case, with its place in a corpus.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// `group/file` without the extension; the whole path where two cases would share that.
    pub name: String,
    /// The name of its folder.
    pub group: String,
    /// The problem and its known answer.
    pub case: Case,
    pub(crate) path: PathBuf,
}

/// Cases with distinct names, in the order of these.
#[derive(Clone, Debug)]
pub struct Corpus {
    entries: Vec<Entry>,
    /// Where the files were unpacked, which lasts as long as the corpus.
    folder: Option<Arc<TempDir>>,
}

/// Which cases to run. An empty list asks for nothing.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Filter {
    /// Keep the cases with one of these tags.
    pub tags: Vec<String>,
    /// Leave out the cases with one of these tags.
    pub skipped_tags: Vec<String>,
    /// Keep the cases whose name contains one of these texts.
    pub names: Vec<String>,
}

impl Corpus {
    /// Reads these files, and the `.json` files at any depth in these folders. Gives every error that it meets.
    pub fn read(paths: &[impl AsRef<Path>]) -> Result<Self, Vec<InputError>> {
        let (mut seen, mut files) = (BTreeSet::new(), Vec::new());
        for path in paths {
            collect(path.as_ref(), &mut seen, &mut files).map_err(|error| vec![error])?;
        }
        Self::from_files(&Disk, files)
    }

    /// Reads files that are held in memory, each with a relative path. Cases may refer to the other files.
    pub fn embedded(files: &[(&str, &[u8])]) -> Result<Self, Vec<InputError>> {
        let paths = files.iter().map(|(name, _)| PathBuf::from(name)).filter(|path| is_json(path));
        Self::from_files(&Embedded(files), paths.collect())
    }

    /// As [`Corpus::embedded`], but with the files in a temporary folder, where an [`External`](crate::External) can
    /// read them.
    pub fn unpacked(files: &[(&str, &[u8])]) -> Result<Self, Vec<InputError>> {
        let unpack = || {
            let folder = TempDir::new()?;
            for (name, bytes) in files {
                let path = folder.path().join(name);
                fs::create_dir_all(path.parent().unwrap_or(folder.path())).and_then(|()| fs::write(&path, bytes))?;
            }
            std::io::Result::Ok(folder)
        };
        let folder = unpack().map_err(|error| vec![InputError::in_file(std::env::temp_dir().display(), error)])?;
        let mut corpus = Self::embedded(files)?;
        corpus.entries.iter_mut().for_each(|entry| entry.path = folder.path().join(&entry.path));
        corpus.folder = Some(Arc::new(folder));
        Ok(corpus)
    }

    fn from_files(files: &dyn Files, paths: Vec<PathBuf>) -> Result<Self, Vec<InputError>> {
        let (mut by_name, mut errors) = (BTreeMap::<String, Vec<_>>::new(), Vec::new());
        for path in paths {
            match Case::read(files, &path) {
                Ok(Some(case)) => {
                    let folder = path.parent().filter(|folder| folder.file_name().is_some()).map(Path::to_owned);
                    let folder = folder.or_else(|| files.identity(&path).parent().map(Path::to_owned));
                    let group = folder.as_deref().and_then(Path::file_name).unwrap_or(".".as_ref()).to_string_lossy();
                    let name = format!("{group}/{}", path.file_stem().unwrap_or_default().display());
                    by_name.entry(name).or_default().push((path, group.into_owned(), case));
                }
                Ok(None) => {}
                Err(error) => errors.push(error),
            }
        }
        let mut entries = Vec::new();
        for (short, namesakes) in by_name {
            let alone = namesakes.len() == 1;
            for (path, group, case) in namesakes {
                entries.push(Entry {
                    name: if alone { short.clone() } else { path.display().to_string() },
                    group,
                    case,
                    path,
                });
            }
        }
        entries.sort_by(|a, b| a.name.cmp(&b.name));
        if errors.is_empty() { Ok(Corpus { entries, folder: None }) } else { Err(errors) }
    }

    /// The cases.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// Keeps the cases that pass the filter.
    pub fn retain(&mut self, filter: &Filter) {
        self.entries.retain(|Entry { name, case, .. }| {
            let tagged = |tags: &[String]| tags.iter().any(|tag| case.tags.contains(tag));
            (filter.tags.is_empty() || tagged(&filter.tags))
                && !tagged(&filter.skipped_tags)
                && (filter.names.is_empty() || filter.names.iter().any(|part| name.contains(part)))
        });
    }
}

fn is_json(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"))
}

/// `seen` stops loops of links, and files that are named twice. Hidden files, such as an editor's, are passed over.
fn collect(path: &Path, seen: &mut BTreeSet<PathBuf>, files: &mut Vec<PathBuf>) -> Result<(), InputError> {
    if !seen.insert(Disk.identity(path)) {
        return Ok(());
    } else if !path.is_dir() {
        files.push(path.to_owned());
        return Ok(());
    }
    let listing = fs::read_dir(path).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let children: BTreeSet<PathBuf> =
        listing.map_err(|error| InputError::in_file(path.display(), format!("cannot be read: {error}")))?;
    let hidden = |child: &Path| child.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    let mut wanted = children.iter().filter(|child| !hidden(child) && (is_json(child) || child.is_dir()));
    wanted.try_for_each(|child| collect(child, seen, files))
}

#[cfg(test)]
mod tests {
    use super::*;

    const CASE: &[u8] = br#"{"op": "intersect", "tags": ["ball"], "a": {"type": "file", "path": "../shapes.json"},
        "b": {"type": "point", "at": [0, 0, 0]}}"#;
    const SHAPES: &[u8] = br#"{"shapes": [{"type": "sphere", "center": [0, 0, 0], "radius": 1}]}"#;

    fn names(corpus: &Corpus) -> Vec<&str> {
        corpus.entries().iter().map(|entry| entry.name.as_str()).collect()
    }

    #[test]
    fn embedded_cases_find_their_shapes_and_get_distinct_names() {
        let cases = [("a/g/same.json", CASE), ("a/g/other.json", CASE), ("b/g/same.json", CASE)];
        assert_eq!(Corpus::embedded(&cases).unwrap_err().len(), 3);
        let mut corpus =
            Corpus::embedded(&[&cases[..], &[("a/shapes.json", SHAPES), ("b/shapes.json", SHAPES)]].concat()).unwrap();
        assert_eq!(names(&corpus), ["a/g/same.json", "b/g/same.json", "g/other"]);
        corpus.retain(&Filter { tags: vec!["ball".into()], names: vec!["oth".into()], ..Filter::default() });
        assert_eq!(names(&corpus), ["g/other"]);
        corpus.retain(&Filter { skipped_tags: vec!["ball".into()], ..Filter::default() });
        assert!(corpus.entries().is_empty());
    }
}

//! The files that commands write.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use verispline_formats::write_atomically;

use super::Failure;

/// A picture, table or report never replaces such a file, which is most likely an input or a journal.
const INPUT_EXTENSIONS: &[&str] = &["json", "jsonl", "stp", "step", "p21", "igs", "iges", "itd", "bpt"];

/// The files that a command reads or will write. It refuses a bad output before any time is spent.
pub(super) struct Outputs(Vec<PathBuf>);

impl Outputs {
    pub(super) fn beside<'a>(inputs: impl IntoIterator<Item = &'a PathBuf>) -> Self {
        Outputs(inputs.into_iter().map(|path| identity(path)).collect())
    }

    /// Adds an input, which the outputs that were claimed before may replace.
    pub(super) fn keep(&mut self, input: Option<&Path>) {
        self.0.extend(input.map(identity));
    }

    /// For a kind of file that is never read.
    pub(super) fn claim(&mut self, path: &Path) -> Result<(), Failure> {
        let is_input = |target: PathBuf| {
            let extension = target.extension().unwrap_or_default();
            target.is_file() && INPUT_EXTENSIONS.iter().any(|input| extension.eq_ignore_ascii_case(input))
        };
        if is_input(identity(path)) {
            return Err(unwritable(path, "it would replace a file that may be an input"));
        }
        self.claim_stored(path, |_| Ok(()))
    }

    /// For a kind of file that is read again. `recognise` says why a file that is there is not of this kind.
    pub(super) fn claim_stored(
        &mut self,
        path: &Path,
        recognise: impl FnOnce(&Path) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let target = identity(path);
        if target.is_dir() || !target.parent().is_some_and(Path::is_dir) {
            return Err(unwritable(path, "it must name a file in a folder that exists"));
        } else if path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0) {
            recognise(path).map_err(|cause| format!("{cause}; it is not replaced"))?;
        }
        if self.0.contains(&target) {
            return Err(unwritable(path, "it would replace an input, a journal or another output"));
        }
        self.0.push(target);
        Ok(())
    }
}

/// The same for all the ways to name a file, even one that is not there yet.
fn identity(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let in_folder = || Some(absolute.parent()?.canonicalize().ok()?.join(absolute.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or(absolute)
}

pub(super) fn check_folder(folder: &Path) -> Result<(), Failure> {
    match folder.ancestors().find(|each| each.exists()) {
        Some(existing) if !existing.is_dir() => Err(unwritable(folder, "it must name a folder")),
        _ => Ok(()),
    }
}

pub(super) fn write(path: &Path, text: &str) -> Result<(), Failure> {
    write_atomically(path, text.as_bytes()).map_err(|error| unwritable(path, error))
}

/// Writes named texts into a folder, which is made if need be.
pub(super) fn write_all(folder: &Path, files: &[(String, String)]) -> Result<(), Failure> {
    std::fs::create_dir_all(folder).map_err(|error| unwritable(folder, error))?;
    files.iter().try_for_each(|(name, text)| write(&folder.join(name), text))
}

pub(super) fn unwritable(path: &Path, cause: impl Display) -> Failure {
    format!("{}: cannot be written: {cause}", path.display()).into()
}

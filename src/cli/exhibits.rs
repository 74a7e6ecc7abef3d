//! The files that `compare` and `bench` write.

use std::path::{Path, PathBuf};

use verispline_certify::Presentation;
use verispline_formats::write_atomically;

use super::certify::unwritable;
use super::{Failure, print};

/// Results never replace such a file, which is most likely an input or a journal.
const KEPT_EXTENSIONS: &[&str] = &["json", "jsonl", "stp", "step", "igs", "iges", "itd", "bpt"];

#[derive(clap::Args)]
pub(super) struct Exhibits {
    /// Write every measurement as CSV
    #[arg(long, value_name = "OUT.csv")]
    csv: Option<PathBuf>,
    /// Write one self-contained page with the tables and plots
    #[arg(long, value_name = "OUT.html")]
    report: Option<PathBuf>,
    /// Write each plot as an SVG file into this folder
    #[arg(long, value_name = "DIR")]
    svg: Option<PathBuf>,
}

impl Exhibits {
    pub(super) fn is_any(&self) -> bool {
        self.csv.is_some() || self.report.is_some() || self.svg.is_some()
    }

    /// Refuses bad paths before any time is spent. `kept` are files that must not be replaced.
    pub(super) fn check(&self, kept: &[PathBuf]) -> Result<(), Failure> {
        let identity = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path));
        let mut taken = kept.iter().map(|path| identity(path)).collect::<Result<Vec<_>, _>>()?;
        for path in self.csv.iter().chain(&self.report) {
            let target = identity(path)?;
            let is_input = |extension: &&str| target.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension));
            if target.is_dir() || !target.parent().is_some_and(Path::is_dir) {
                return Err(unwritable(path, "it must name a file in a folder that exists"));
            } else if taken.contains(&target) || (target.is_file() && KEPT_EXTENSIONS.iter().any(is_input)) {
                return Err(unwritable(path, "it would replace an input, a journal or another output"));
            }
            taken.push(target);
        }
        self.svg.iter().try_for_each(|folder| check_folder(folder))
    }

    /// Part of a run is printed, but must not replace the files of a whole one.
    pub(super) fn publish(&self, presentation: &Presentation, json: bool, is_whole: bool) -> Result<(), Failure> {
        let printed = if json { print(presentation.to_json()) } else { print(presentation) };
        if is_whole {
            self.csv.iter().try_for_each(|path| write(path, &presentation.to_csv()))?;
            self.report.iter().try_for_each(|path| write(path, &presentation.to_html()))?;
            self.svg.iter().try_for_each(|folder| write_all(folder, &presentation.to_svgs()))?;
        }
        printed
    }
}

pub(super) fn check_folder(folder: &Path) -> Result<(), Failure> {
    match folder.ancestors().find(|each| each.exists()) {
        Some(existing) if !existing.is_dir() => Err(unwritable(folder, "it must name a folder")),
        _ => Ok(()),
    }
}

fn write(path: &Path, text: &str) -> Result<(), Failure> {
    write_atomically(path, text.as_bytes()).map_err(|error| unwritable(path, error))
}

/// Writes named texts into a folder, which is made if need be.
pub(super) fn write_all(folder: &Path, files: &[(String, String)]) -> Result<(), Failure> {
    std::fs::create_dir_all(folder).map_err(|error| unwritable(folder, error))?;
    files.iter().try_for_each(|(name, text)| write(&folder.join(name), text))
}

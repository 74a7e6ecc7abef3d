//! `--report`, `--svg` and `--obj`.

use std::path::{Path, PathBuf};

use verispline::{Outcome, Picture, Query};
use verispline_formats::write_atomically;

use super::Failure;

/// A picture never replaces such a file, which is most likely the input.
const INPUT_EXTENSIONS: &[&str] = &["json", "stp", "step", "igs", "iges", "itd", "bpt"];

#[derive(clap::Args)]
pub(super) struct Pictures {
    /// Write one self-contained page, with the summary and views that can be turned and zoomed
    #[arg(long, value_name = "OUT.html")]
    report: Option<PathBuf>,
    /// Write the same views as a drawing
    #[arg(long, value_name = "OUT.svg")]
    svg: Option<PathBuf>,
    /// Write the shapes, curves and points as a Wavefront model
    #[arg(long, value_name = "OUT.obj")]
    obj: Option<PathBuf>,
}

type Writer = fn(&Picture) -> String;

impl Pictures {
    fn files(&self) -> Vec<(&'static str, &Path, Writer)> {
        let all: [(_, _, Writer); 3] = [
            ("--report", &self.report, |picture| picture.to_html()),
            ("--svg", &self.svg, |picture| picture.to_svg()),
            ("--obj", &self.obj, |picture| picture.to_obj()),
        ];
        all.into_iter().filter_map(|(option, path, writer)| Some((option, path.as_deref()?, writer))).collect()
    }

    /// Refuses bad paths before any time is spent, and asks for smooth curves.
    pub(super) fn prepare(&self, query: &mut Query) -> Result<(), Failure> {
        let mut taken = Vec::new();
        for (option, path, _) in self.files() {
            let refuse = |cause: &str| Err(format!("{option} {}: {cause}", path.display()).into());
            let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
            let Ok(folder) = folder.canonicalize() else { return refuse("its folder does not exist") };
            let target = path.canonicalize().unwrap_or_else(|_| folder.join(path.file_name().unwrap_or_default()));
            let extension = target.extension().unwrap_or_default();
            if target.is_dir() {
                return refuse("this is a folder");
            } else if target.is_file() && INPUT_EXTENSIONS.iter().any(|input| extension.eq_ignore_ascii_case(input)) {
                return refuse("a picture would replace this file of problems or shapes");
            } else if taken.contains(&target) {
                return refuse("another picture is written to this file");
            }
            taken.push(target);
            query.samples = Picture::SAMPLES;
        }
        Ok(())
    }

    /// Tries every file, and gives the first failure.
    pub(super) fn write(&self, title: &str, query: &Query, outcome: &Outcome) -> Result<(), Failure> {
        let (mut picture, mut result) = (None, Ok(()));
        for (_, path, writer) in self.files() {
            let text = writer(picture.get_or_insert_with(|| Picture::new(title, query, outcome)));
            let written = write_atomically(path, text.as_bytes());
            result = result.and(written.map_err(|error| format!("{}: cannot write: {error}", path.display()).into()));
        }
        result
    }
}

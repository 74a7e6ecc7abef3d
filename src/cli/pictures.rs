//! `--report`, `--svg` and `--obj`.

use std::path::{Path, PathBuf};

use verispline::{Outcome, Picture, Query};

use super::Failure;
use super::outputs::{Outputs, write};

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
    fn files(&self) -> Vec<(&Path, Writer)> {
        let all: [(_, Writer); 3] = [
            (&self.report, |picture| picture.to_html()),
            (&self.svg, |picture| picture.to_svg()),
            (&self.obj, |picture| picture.to_obj()),
        ];
        all.into_iter().filter_map(|(path, writer)| Some((path.as_deref()?, writer))).collect()
    }

    pub(super) fn claim(&self, outputs: &mut Outputs) -> Result<(), Failure> {
        self.files().into_iter().try_for_each(|(path, _)| outputs.claim(path))
    }

    /// Asks for smooth curves, if any are drawn.
    pub(super) fn prepare(&self, query: &mut Query) {
        if !self.files().is_empty() {
            query.samples = Picture::SAMPLES;
        }
    }

    /// Tries every file, and gives the first failure.
    pub(super) fn write(&self, title: &str, query: &Query, outcome: &Outcome) -> Result<(), Failure> {
        let (mut picture, mut result) = (None, Ok(()));
        for (path, writer) in self.files() {
            let text = writer(picture.get_or_insert_with(|| Picture::new(title, query, outcome)));
            result = result.and(write(path, &text));
        }
        result
    }
}

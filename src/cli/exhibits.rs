//! The files that `compare` and `bench` write.

use std::path::PathBuf;

use verispline_certify::Presentation;

use super::outputs::{Outputs, check_folder, write, write_all};
use super::{Failure, print};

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
        let mut outputs = Outputs::beside(kept);
        self.csv.iter().chain(&self.report).try_for_each(|path| outputs.claim(path))?;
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

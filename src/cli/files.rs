//! `verispline inspect` and `verispline convert`.

use std::path::PathBuf;

use verispline::{Export, InputError, Inventory};
use verispline_formats::write_atomically;

use super::{Exit, Failure, print};

/// List the shapes in a STEP, IGES, .itd, .bpt or JSON file
#[derive(clap::Args)]
pub(super) struct Inspect {
    /// The file of shapes
    file: PathBuf,
    /// Print the list as JSON
    #[arg(long)]
    json: bool,
}

/// Write the splines of a file as IRIT .itd, with every digit
#[derive(clap::Args)]
pub(super) struct Convert {
    /// A file of shapes, or some of them, as in part.stp#3
    shapes: String,
    /// The .itd file to write
    out: PathBuf,
}

impl Inspect {
    pub(super) fn execute(self) -> Result<Exit, Failure> {
        let inventory = Inventory::read(&self.file)?;
        if self.json { print(inventory.to_json()) } else { print(inventory) }?;
        Ok(Exit::Finished)
    }
}

impl Convert {
    pub(super) fn execute(self) -> Result<Exit, Failure> {
        let refuse = |cause: String| InputError::in_file(self.out.display(), cause);
        if !self.out.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("itd")) {
            return Err(refuse("only .itd files are written".to_owned()).into());
        }
        let export = Export::itd(&self.shapes)?;
        if self.out.canonicalize().is_ok_and(|out| export.source.canonicalize().is_ok_and(|source| source == out)) {
            return Err(refuse("this is the file being read; give another name".to_owned()).into());
        }
        write_atomically(&self.out, export.text.as_bytes()).map_err(|e| refuse(format!("cannot be written: {e}")))?;
        export.notes.iter().try_for_each(|note| print(format!("note: {note}")))?;
        print(format!("shapes written to {}: {}", self.out.display(), export.shapes))?;
        Ok(Exit::Finished)
    }
}

//! `verispline inspect` and `verispline convert`, which is also `verispline build`.

use std::path::PathBuf;

use verispline::{Export, InputError, Inventory};

use super::outputs::write;
use super::{Exit, Failure, print};

/// List the shapes in a STEP, IGES, .itd, .bpt or JSON file
#[derive(clap::Args)]
#[command(after_help = "Examples:
  verispline inspect part.stp
  verispline inspect part.igs --json")]
pub(super) struct Inspect {
    /// The file of shapes
    file: PathBuf,
    /// Print the list as JSON
    #[arg(long)]
    json: bool,
}

/// Write the splines and constructions of a file as JSON or IRIT .itd, with every digit
#[derive(clap::Args)]
#[command(after_help = "Examples:
  verispline convert part.stp part.json
  verispline convert part.igs#0-2 part.itd
  verispline build constructions.json splines.json")]
pub(super) struct Convert {
    /// A file of shapes, or some of them, as in part.stp#3
    shapes: String,
    /// The .json or .itd file to write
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
        let export = match self.out.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("itd") => Export::itd(&self.shapes)?,
            Some("json") => Export::json(&self.shapes)?,
            _ => return Err(refuse("only .itd and .json files are written".to_owned()).into()),
        };
        if self.out.canonicalize().is_ok_and(|out| export.source.canonicalize().is_ok_and(|source| source == out)) {
            return Err(refuse("this is the file being read; give another name".to_owned()).into());
        }
        write(&self.out, &export.text)?;
        export.notes.iter().try_for_each(|note| print(format!("note: {note}")))?;
        print(format!("shapes written to {}: {}", self.out.display(), export.shapes))?;
        Ok(Exit::Finished)
    }
}

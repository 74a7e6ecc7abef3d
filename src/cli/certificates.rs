//! `verispline check`, and the option `--certificate`.

use std::fs;
use std::path::{Path, PathBuf};

use verispline_certify::NoCertificate;
use verispline_checker::Refusal;
use verispline_formats::{Disk, Files, write_atomically};

use super::{Exit, Failure, print, warn};

/// Above what the prover writes within its limit on cells.
const MOST_BYTES: usize = 512 << 20;

/// Verify a certificate in exact arithmetic, without the solver
#[derive(clap::Args)]
#[command(after_help = "Examples:
  verispline run corpus/curves/trott.json --certificate trott.cert
  verispline check trott.cert")]
pub(super) struct Check {
    /// A file that --certificate wrote, or - for standard input
    certificate: PathBuf,
}

impl Check {
    pub(super) fn execute(self) -> Result<Exit, Failure> {
        let name = self.certificate.display();
        let text = Disk.read_text_within(&self.certificate, MOST_BYTES)?;
        match verispline_checker::check(&text) {
            Ok(summary) => print(format_args!("proved: {summary}")).map(|()| Exit::Finished),
            Err(Refusal::Unproved(cause)) => {
                print(format_args!("refused: {name}: {cause}")).map(|()| Exit::Disagreement)
            }
            Err(refusal) => Err(format!("{name}: {refusal}").into()),
        }
    }
}

/// Refuses, before the run, an output that has no folder or would replace something other than a certificate.
pub(super) fn prepare(path: &Path) -> Result<(), Failure> {
    let is_other = |bytes: Vec<u8>| !bytes.is_empty() && !bytes.starts_with(br#"{"kind":"certificate""#);
    if path.is_dir() || !std::path::absolute(path)?.parent().is_some_and(Path::is_dir) {
        Err(format!("{}: cannot be written: it must name a file in a folder that exists", path.display()).into())
    } else if path.is_file() && fs::read(path).is_ok_and(is_other) {
        Err(format!("{}: this is not a certificate, so it is not replaced", path.display()).into())
    } else {
        Ok(())
    }
}

/// Writes the certificate, or says why there is none.
pub(super) fn write(path: &Path, certificate: Result<String, NoCertificate>) -> Result<Exit, Failure> {
    match certificate {
        Ok(text) => write_atomically(path, text.as_bytes())
            .map(|()| Exit::Finished)
            .map_err(|error| format!("{}: cannot be written: {error}", path.display()).into()),
        Err(cause) => {
            warn(&cause);
            Ok(if matches!(cause, NoCertificate::Refused(_)) { Exit::Disagreement } else { Exit::Partial })
        }
    }
}

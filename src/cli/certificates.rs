//! `verispline check`, and the option `--certificate`.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use verispline_certify::NoCertificate;
use verispline_checker::Refusal;
use verispline_formats::{Disk, Files};

use super::outputs::{self, Outputs};
use super::{Exit, Failure, print, warn};

/// Above what the prover writes within its limit on cells.
const MOST_BYTES: usize = 512 << 20;

/// How the prover begins a certificate.
const OPENING: &[u8] = br#"{"kind":"certificate""#;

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

/// Only another certificate may be replaced.
pub(super) fn claim(path: &Path, outputs: &mut Outputs) -> Result<(), Failure> {
    outputs.claim_stored(path, |path| {
        let mut start = [0; OPENING.len()];
        match File::open(path).and_then(|mut file| file.read_exact(&mut start)) {
            Ok(()) if start == OPENING => Ok(()),
            _ => Err(format!("{}: this is not a certificate", path.display()).into()),
        }
    })
}

/// Writes the certificate, or says why there is none.
pub(super) fn write(path: &Path, certificate: Result<String, NoCertificate>) -> Result<Exit, Failure> {
    match certificate {
        Ok(text) => outputs::write(path, &text).map(|()| Exit::Finished),
        Err(cause) => {
            warn(&cause);
            Ok(if matches!(cause, NoCertificate::Refused(_)) { Exit::Disagreement } else { Exit::Partial })
        }
    }
}

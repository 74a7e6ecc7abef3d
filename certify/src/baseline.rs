//! Stored verdicts, and what has become worse since.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use verispline_backends::Backend;
use verispline_formats::{Disk, Files, InputError, other_format, write_atomically};

use crate::{Record, Verdict};

const FORMAT: u32 = 1;
const KIND: &str = "certify-baseline";

/// The verdict of each case and method. It holds no times, so equal runs give equal files.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Baseline {
    format: u32,
    kind: String,
    verdicts: BTreeMap<String, BTreeMap<String, Verdict>>,
}

/// What tells a baseline from other JSON, which is not held in memory.
#[derive(Deserialize)]
#[serde(expecting = "an object")]
struct Header<'a> {
    kind: Option<String>,
    #[serde(borrow)]
    format: Option<&'a RawValue>,
}

/// A verdict that is worse than the baseline's.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Regression {
    /// The case's name.
    pub case: String,
    /// As in [`Record::method`].
    pub method: String,
    /// The stored verdict.
    pub before: Verdict,
    /// This run's.
    pub now: Verdict,
    /// Whether it fails the run, as any does but `f64`'s.
    pub fails: bool,
}

impl Baseline {
    /// The verdicts of these records.
    pub fn new(records: &[Record]) -> Self {
        let mut verdicts = BTreeMap::<_, BTreeMap<_, _>>::new();
        for record in records {
            verdicts.entry(record.case.clone()).or_default().insert(record.method.clone(), record.verdict);
        }
        Baseline { format: FORMAT, kind: KIND.to_owned(), verdicts }
    }

    /// Reads a file that [`Baseline::write`] made.
    pub fn read(path: &Path) -> Result<Self, InputError> {
        let (text, refuse) = (Disk.read_text(path)?, |cause: String| InputError::in_file(path.display(), cause));
        let malformed = |error: serde_json::Error| refuse(format!("not a baseline: {error}"));
        let header: Header = serde_json::from_str(&text).map_err(malformed)?;
        if header.kind.as_deref() != Some(KIND) {
            return Err(refuse(format!("not a baseline: its \"kind\" is not {KIND:?}")));
        } else if let Some(found) = header.format.map(RawValue::get).filter(|found| *found != FORMAT.to_string()) {
            return Err(refuse(other_format(found, FORMAT)));
        }
        serde_json::from_str(&text).map_err(malformed)
    }

    /// Replaces the file atomically.
    pub fn write(&self, path: &Path) -> std::io::Result<()> {
        write_atomically(path, (serde_json::to_string_pretty(self)? + "\n").as_bytes())
    }

    fn verdict(&self, record: &Record) -> Option<Verdict> {
        self.verdicts.get(&record.case)?.get(&record.method).copied()
    }

    /// How many of the records it has a verdict for.
    pub fn covered(&self, records: &[Record]) -> usize {
        records.iter().filter_map(|record| self.verdict(record)).count()
    }

    /// The records whose verdict went from right to anything else, or from undecided to a wrong answer or none.
    pub fn regressions(&self, records: &[Record]) -> Vec<Regression> {
        let regression = |record: &Record| {
            let before = self.verdict(record).filter(|before| before.rank() < record.verdict.rank())?;
            let fails = record.method.parse().map_or(true, Backend::is_rigorous);
            Some(Regression {
                case: record.case.clone(),
                method: record.method.clone(),
                before,
                now: record.verdict,
                fails,
            })
        };
        records.iter().filter_map(regression).collect()
    }
}

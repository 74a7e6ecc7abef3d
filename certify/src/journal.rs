//! The results of a run as they come: a line of JSON that describes the run, then a line for each finished item.
//!
//! A line is written at once and counts only when it is whole, so a kill loses at most the items in progress.

use std::collections::BTreeMap;
use std::fs::{File, TryLockError};
use std::io::{Read, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use verispline_formats::{InputError, other_format};

use crate::provenance::{VERSION, digest, machine};
use crate::{Shard, Share};

const FORMAT: u32 = 1;
const KIND: &str = "journal";

/// How every journal begins.
const OPENING: &[u8] = br#"{"format":1,"kind":"journal","#;

/// A journal states its kind within so many bytes.
const OPENING_BYTES: u64 = 4096;
const FOREIGN: &str = "this is not a journal, as --journal writes them";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Header {
    format: u32,
    kind: String,
    /// `certify`, `compare` or `stress`.
    pub(crate) command: String,
    pub(crate) version: String,
    /// Equal for runs that compute the same items in the same way.
    pub(crate) fingerprint: String,
    /// The items of all shards.
    pub(crate) total: usize,
    pub(crate) shard: Shard,
    pub(crate) machine: String,
    /// What the command needs besides the items to make its report.
    pub(crate) setup: Value,
}

#[derive(Serialize, Deserialize)]
struct Line<T> {
    index: usize,
    result: T,
}

impl Header {
    /// `identity` holds all that the results depend on.
    pub(crate) fn new(command: &str, identity: &str, total: usize, shard: Shard, setup: Value) -> Header {
        let fingerprint = format!("{:016x}", digest(format!("{command} {VERSION} {total} {identity}")));
        let (kind, command, version) = (KIND.to_owned(), command.to_owned(), VERSION.to_owned());
        Header { format: FORMAT, kind, command, version, fingerprint, total, shard, machine: machine(), setup }
    }

    /// How the run of another journal differs from this one's, if it does.
    pub(crate) fn difference(&self, other: &Header) -> Option<String> {
        if other.command != self.command {
            Some(format!("it is of {:?}, not of {:?}", other.command, self.command))
        } else if other.version != self.version {
            Some(format!("it is of version {:?}, not of {:?}", other.version, self.version))
        } else if other.fingerprint != self.fingerprint || other.total != self.total {
            Some("its problems, seed, backends or limits differ".to_owned())
        } else if other.shard.count != self.shard.count {
            Some(format!("it is shard {}, not one of {}", other.shard, self.shard.count))
        } else {
            None
        }
    }
}

/// A file without the line that a kill has cut short. No beginning of an object is valid JSON.
fn whole_lines(bytes: &[u8]) -> &[u8] {
    let (ended, last) = bytes.split_at(bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1));
    if serde_json::from_slice::<IgnoredAny>(last).is_ok() { bytes } else { ended }
}

fn parse<T: DeserializeOwned>(path: &Path, bytes: &[u8]) -> Result<(Header, BTreeMap<usize, T>), InputError> {
    let refuse = |cause: String| InputError::in_file(path.display(), cause);

    // An editor may have added a byte-order mark or blank lines.
    let lines = whole_lines(bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes)).split(|&byte| byte == b'\n');
    let mut lines = lines.zip(1..).filter(|(line, _)| !line.trim_ascii().is_empty());
    let first: Value = lines.next().and_then(|(line, _)| serde_json::from_slice(line).ok()).unwrap_or_default();
    if first["kind"] != KIND {
        return Err(refuse(FOREIGN.to_owned()));
    } else if first["format"] != FORMAT {
        return Err(refuse(other_format(&first["format"], FORMAT)));
    }
    let header: Header =
        serde_json::from_value(first).map_err(|error| refuse(format!("line 1 is damaged: {error}")))?;
    let mut items = BTreeMap::new();
    for (line, number) in lines {
        match serde_json::from_slice::<Line<T>>(line) {
            Ok(Line { index, result }) if index < header.total && header.shard.holds(index) => {
                items.insert(index, result)
            }
            _ => return Err(refuse(format!("line {number} is damaged; delete it, and run the shard again"))),
        };
    }
    Ok((header, items))
}

pub(crate) fn read<T: DeserializeOwned>(path: &Path) -> Result<(Header, BTreeMap<usize, T>), InputError> {
    check_ordinary(path)?;
    parse(path, &contents(path, &File::open(path).map_err(|error| unreadable(path, error))?)?)
}

/// A journal has no limit on its size, so any other file is refused by its beginning.
fn contents(path: &Path, mut file: &File) -> Result<Vec<u8>, InputError> {
    let mut bytes = Vec::new();
    file.take(OPENING_BYTES).read_to_end(&mut bytes).map_err(|error| unreadable(path, error))?;
    if let [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [1..=0xFF, 0, ..] | [0, 1..=0xFF, ..] = bytes[..] {
        return Err(InputError::in_file(path.display(), "a journal must be saved as UTF-8, not UTF-16"));
    } else if !OPENING.starts_with(&bytes) && !String::from_utf8_lossy(&bytes).contains(&format!("{KIND:?}")) {
        return Err(InputError::in_file(path.display(), FOREIGN));
    }
    file.read_to_end(&mut bytes).map_err(|error| unreadable(path, error))?;
    Ok(bytes)
}

/// A pipe cannot be read twice, and a device may never end.
fn check_ordinary(path: &Path) -> Result<(), InputError> {
    match path.metadata() {
        Ok(file) if !file.is_file() => Err(InputError::in_file(path.display(), "a journal must be an ordinary file")),
        _ => Ok(()),
    }
}

fn unreadable(path: &Path, error: std::io::Error) -> InputError {
    InputError::in_file(path.display(), format!("cannot be read: {error}"))
}

fn unwritable(path: &Path, error: std::io::Error) -> InputError {
    InputError::in_file(path.display(), format!("cannot be written: {error}"))
}

fn append(mut file: &File, line: &impl Serialize) -> std::io::Result<()> {
    file.write_all((serde_json::to_string(line)? + "\n").as_bytes())
}

/// Begins a journal, or takes up one of the same run. Any other file is left as it is.
fn open<T: DeserializeOwned>(path: &Path, header: &Header) -> Result<(File, BTreeMap<usize, T>), InputError> {
    let (refuse, failed) = (|cause| InputError::in_file(path.display(), cause), |error| unwritable(path, error));
    check_ordinary(path)?;
    let file = File::options().read(true).append(true).create(true).open(path).map_err(failed)?;
    // Some network file systems have no locks, which is no reason to refuse them.
    if let Err(TryLockError::WouldBlock) = file.try_lock() {
        return Err(refuse("another run is writing to this journal".to_owned()));
    }
    let bytes = contents(path, &file)?;
    if whole_lines(&bytes).is_empty() && (OPENING.starts_with(&bytes) || bytes.starts_with(OPENING)) {
        file.set_len(0).and_then(|()| append(&file, header)).map_err(failed)?;
        return Ok((file, BTreeMap::new()));
    }
    let (stored, items) = parse(path, &bytes)?;
    let other_shard = || (stored.shard != header.shard).then(|| format!("it is shard {}", stored.shard));
    if let Some(cause) = header.difference(&stored).or_else(other_shard) {
        return Err(refuse(format!("this is the journal of another run: {cause}")));
    }
    let kept = whole_lines(&bytes);
    file.set_len(kept.len() as u64).map_err(failed)?;
    if !kept.ends_with(b"\n") {
        (&file).write_all(b"\n").map_err(failed)?;
    }
    Ok((file, items))
}

/// Computes, on the current rayon pool, the items of a share that its journal lacks, and gives all that are finished.
///
/// `progress` is called for each of these. An item that ends after the interrupt may have been cut short, and is lost.
pub(crate) fn complete<T: Serialize + DeserializeOwned + Send>(
    share: &Share,
    header: &Header,
    interrupt: &AtomicBool,
    progress: impl Fn(usize) + Sync,
    job: impl Fn(usize) -> Result<T, InputError> + Sync,
) -> Result<BTreeMap<usize, T>, InputError> {
    let (journal, mut finished) = match share.journal.as_deref() {
        Some(path) => open(path, header).map(|(file, items)| (Some((path, Mutex::new(file))), items))?,
        None => (None, BTreeMap::new()),
    };
    finished.keys().for_each(|&index| progress(index));
    let wanted: Vec<usize> = share.shard.items(header.total).filter(|index| !finished.contains_key(index)).collect();
    let keep = |line: Line<T>| {
        if let Some((path, file)) = &journal {
            append(&file.lock().unwrap_or_else(PoisonError::into_inner), &line).map_err(|e| unwritable(path, e))?;
        }
        progress(line.index);
        Ok(line.result)
    };
    // Each thread takes items from a counter. Were they jobs of the pool, a thread that waits inside one item could
    // steal another whole item, and spend the first one's time on it.
    let (next, stopped) = (AtomicUsize::new(0), || interrupt.load(Ordering::Relaxed));
    let take = || {
        let index = *wanted.get(next.fetch_add(1, Ordering::Relaxed)).filter(|_| !stopped())?;
        let result = Some(job(index)).filter(|_| !stopped())?.and_then(|result| keep(Line { index, result }));
        if result.is_err() {
            next.store(wanted.len(), Ordering::Relaxed);
        }
        Some((index, result))
    };
    let by_thread = rayon::broadcast(|_| std::iter::from_fn(take).collect::<Vec<_>>());
    for (index, result) in by_thread.into_iter().flatten().collect::<BTreeMap<_, _>>() {
        finished.insert(index, result?);
    }
    if let Some((path, file)) = &journal {
        file.lock().unwrap_or_else(PoisonError::into_inner).sync_all().map_err(|error| unwritable(path, error))?;
    }
    Ok(finished)
}

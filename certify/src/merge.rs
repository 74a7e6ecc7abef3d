//! The shards of a run, put together.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::de::{DeserializeOwned, IgnoredAny};
use verispline_formats::InputError;

use crate::journal::{self, Header};
use crate::{Comparison, Report};

/// What one run of all the shards would have given.
#[derive(Debug)]
#[non_exhaustive]
pub enum Merged {
    /// Of a corpus.
    Certify(Report),
    /// Of a study.
    Compare(Box<Comparison>),
}

impl Merged {
    /// Reads the journals, in any order. The errors name each shard that is missing, unfinished, repeated or foreign.
    pub fn read(paths: &[PathBuf]) -> Result<Merged, Vec<InputError>> {
        let headers = checked_headers(paths)?;
        let (first, path) = (&headers[0], &paths[0]);
        let damaged = |cause: String| vec![InputError::in_file(path.display(), format!("line 1 is damaged: {cause}"))];
        match first.command.as_str() {
            "certify" => Report::of_run(&first.setup, items(paths)?, 0).map(Merged::Certify).map_err(damaged),
            "compare" => {
                let machines = headers.iter().map(|header| header.machine.clone()).collect();
                let comparison = Comparison::of_run(first, machines, items(paths)?).map_err(damaged)?;
                Ok(Merged::Compare(Box::new(comparison)))
            }
            "stress" => Err(vec![InputError::in_file(path.display(), "journals of stress are resumed, not merged")]),
            other => Err(damaged(format!("{other:?} is no command"))),
        }
    }
}

fn items<T: DeserializeOwned>(paths: &[PathBuf]) -> Result<BTreeMap<usize, T>, Vec<InputError>> {
    let mut all = BTreeMap::new();
    for path in paths {
        all.append(&mut journal::read(path).map_err(|error| vec![error])?.1);
    }
    Ok(all)
}

/// One header for each path, if the journals are all the finished shards of one run.
fn checked_headers(paths: &[PathBuf]) -> Result<Vec<Header>, Vec<InputError>> {
    let (mut errors, mut journals) = (Vec::new(), Vec::<(&Path, Header, usize)>::new());
    for path in paths {
        match journal::read::<IgnoredAny>(path) {
            Ok((header, items)) => journals.push((path, header, items.len())),
            Err(error) => errors.push(error),
        }
    }
    // The run is the one that most journals belong to, so that the stray one is blamed.
    let kin = |header: &Header| journals.iter().filter(|other| header.difference(&other.1).is_none()).count();
    let Some((model_path, model, _)) = journals.iter().rev().max_by_key(|(_, header, _)| kin(header)) else {
        errors.extend(paths.is_empty().then(|| InputError::in_file("", "there is no journal to merge")));
        return Err(errors);
    };
    let mut seen = BTreeMap::new();
    for (path, header, done) in &journals {
        let (shard, wanted) = (header.shard, header.shard.items(header.total).len());
        let cause = if let Some(cause) = model.difference(header) {
            format!("foreign shard, not of the run of {}: {cause}", model_path.display())
        } else if let Some(other) = seen.insert(shard.number, path) {
            format!("shard {shard} is given twice, also as {}", other.display())
        } else if *done < wanted {
            format!("shard {shard} is unfinished, with {done} of {wanted} results; run it again to resume")
        } else {
            continue;
        };
        errors.push(InputError::in_file(path.display(), cause));
    }
    let count = model.shard.count;
    let missing: Vec<String> = (1..=count).filter(|k| !seen.contains_key(k)).map(|k| format!("{k}/{count}")).collect();
    if !missing.is_empty() {
        let more = if missing.len() > 20 { format!(" and {} more", missing.len() - 20) } else { String::new() };
        errors.push(InputError::in_file(
            "",
            format!("missing shard {}{more}", missing[..missing.len().min(20)].join(", ")),
        ));
    }
    if errors.is_empty() { Ok(journals.into_iter().map(|(_, header, _)| header).collect()) } else { Err(errors) }
}

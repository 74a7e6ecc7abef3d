//! `--journal`, `--shard` and `--slurm`.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use verispline_certify::{Shard, Share};

use super::{Exit, Failure, print};

/// The options that belong to the merge and not to the shards: those with a value, and those without.
const OUTPUTS: [&str; 7] =
    ["--csv", "--report", "--svg", "--save-failures", "--junit", "--baseline", "--save-baseline"];
const OUTPUT_FLAGS: [&str; 3] = ["--json", "--verbose", "--with-undecided"];

#[derive(clap::Args)]
pub(super) struct Sharing {
    /// Append each result to this file, and resume from it if it exists; with --slurm, a folder for such files
    #[arg(long, value_name = "FILE")]
    journal: Option<PathBuf>,
    /// Run only the I-th of N parts; `verispline merge` joins their journals
    #[arg(long, value_name = "I/N", requires = "journal")]
    shard: Option<Shard>,
    /// Submit N shards to Slurm as a job array, and a merge that waits for them
    #[arg(long, value_name = "N", requires = "journal", conflicts_with = "shard")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=Shard::MOST as i64))]
    slurm: Option<u32>,
}

impl Sharing {
    pub(super) fn share(&self) -> Share {
        let mut share = Share::default();
        (share.shard, share.journal) = (self.shard.unwrap_or_default(), self.journal.clone());
        share
    }

    /// Submits the command that is running, if that was asked for.
    pub(super) fn submit(&self) -> Result<Option<Exit>, Failure> {
        let (Some(count), Some(folder)) = (self.slurm, &self.journal) else { return Ok(None) };
        let unicode =
            |text: std::ffi::OsString| text.into_string().map_err(|text| format!("--slurm: {text:?} is not UTF-8"));
        let arguments = std::env::args_os().skip(1).map(unicode).collect::<Result<Vec<_>, _>>()?;
        if arguments.iter().any(|argument| argument == "-") {
            return Err("--slurm: the jobs cannot read standard input; name a file".into());
        }
        let [program, folder] =
            [std::env::current_exe()?, std::path::absolute(folder)?].map(|path| unicode(path.into()));
        let (program, folder) = (quoted(&program?), folder?);
        if folder.contains('\\') {
            return Err("--journal: Slurm cannot write its logs to a path with a backslash".into());
        }
        std::fs::create_dir_all(&folder).map_err(|error| format!("{folder}: cannot be made a folder: {error}"))?;
        let (command, inputs, outputs) = divided(&arguments);
        let journal = format!("{}/shard-\"$number\"-of-{count}.jsonl", quoted(&folder));
        let shard = format!(
            "number=$SLURM_ARRAY_TASK_ID\nexec {program} {command} --shard \"$number/{count}\" --journal {journal} {inputs}"
        );
        // The merge runs however the shards ended, since it is what says which of them are wanting.
        let merge = format!(
            "number=1\nwhile [ $number -le {count} ]; do\n  set -- \"$@\" {journal}\n  number=$((number + 1))\ndone\nexec {program} merge {outputs} \"$@\""
        );
        let log = |name: &str| format!("--output={}/{name}.log", folder.replace('%', "%%"));
        let array = sbatch(&["--job-name=verispline", &format!("--array=1-{count}"), &log("shard-%a")], &shard)?;
        print(format!("submitted {count} shards as job {array}"))?;
        let last =
            sbatch(&["--job-name=verispline-merge", &format!("--dependency=afterany:{array}"), &log("merge")], &merge)?;
        print(format!(
            "submitted the merge as job {last}; it prints to {}",
            Path::new(&folder).join("merge.log").display()
        ))?;
        Ok(Some(Exit::Finished))
    }
}

/// One word for a POSIX shell.
fn quoted(word: &str) -> String {
    format!("'{}'", word.replace('\'', r"'\''"))
}

/// The command's name, the arguments of a shard and those of the merge, as shell words.
fn divided(arguments: &[String]) -> (String, String, String) {
    let (mut inputs, mut outputs, mut rest) = (Vec::new(), Vec::new(), arguments.iter());
    let command = rest.next().map(|word| quoted(word)).unwrap_or_default();
    while let Some(argument) = rest.next() {
        let name = argument.split('=').next().unwrap_or_default();
        let is_own = ["--slurm", "--journal"].contains(&name);
        let value = ((is_own || OUTPUTS.contains(&name)) && name == argument).then(|| rest.next()).flatten();
        let words = [argument].into_iter().chain(value).map(|word| quoted(word));
        if argument == "--" {
            inputs.extend(words.chain(rest.by_ref().map(|word| quoted(word))));
        } else if OUTPUTS.contains(&name) || OUTPUT_FLAGS.contains(&name) {
            outputs.extend(words);
        } else if !is_own {
            inputs.extend(words);
        }
    }
    (command, inputs.join(" "), outputs.join(" "))
}

/// Gives the job's number.
fn sbatch(options: &[&str], script: &str) -> Result<u64, Failure> {
    let child =
        Command::new("sbatch").arg("--parsable").args(options).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
    let mut child = child.map_err(|error| format!("--slurm: sbatch cannot be started: {error}"))?;
    // Should it stop reading, its status tells why.
    let _ = child.stdin.take().map(|mut input| input.write_all(format!("#!/bin/sh\n{script}\n").as_bytes()));
    let output = child.wait_with_output()?;
    let printed = String::from_utf8_lossy(&output.stdout);
    match printed.lines().last().and_then(|line| line.split(';').next()?.trim().parse().ok()) {
        Some(job) if output.status.success() => Ok(job),
        _ => Err(format!("--slurm: sbatch gave no job number, and ended with {}", output.status).into()),
    }
}

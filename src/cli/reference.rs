//! `verispline schema` and `verispline completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Arguments, Exit, Failure, print};

/// Print the JSON Schema of problems or of results
#[derive(clap::Args)]
#[command(after_help = "Examples:
  verispline schema problem > problem.schema.json
  verispline schema result")]
pub(super) struct Schema {
    /// Which one
    subject: Subject,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Subject {
    /// Problems, cases and files of shapes
    Problem,
    /// What --json prints for run, solve and intersect
    Result,
}

/// Print a script that completes commands and options in a shell
#[derive(clap::Args)]
#[command(after_help = "Examples:
  verispline completions bash > ~/.local/share/bash-completion/completions/verispline
  verispline completions fish > ~/.config/fish/completions/verispline.fish")]
pub(super) struct Completions {
    /// The shell
    shell: Shell,
}

impl Schema {
    pub(super) fn execute(self) -> Result<Exit, Failure> {
        let text = match self.subject {
            Subject::Problem => include_str!("../../schema/problem.json"),
            Subject::Result => include_str!("../../schema/result.json"),
        };
        print(text.trim_end()).map(|()| Exit::Finished)
    }
}

impl Completions {
    pub(super) fn execute(self) -> Result<Exit, Failure> {
        // Into memory first, since the generator panics on a closed pipe.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Arguments::command(), "verispline", &mut script);
        print(String::from_utf8(script)?.trim_end()).map(|()| Exit::Finished)
    }
}

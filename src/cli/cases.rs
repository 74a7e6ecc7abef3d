//! Which cases `certify` and `bench` run.

use std::path::PathBuf;

use verispline_certify::{Corpus, Filter};

use super::{Failure, joined};

const BUILT_IN: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/corpus.rs"));

#[derive(clap::Args)]
pub(super) struct Cases {
    /// Case files, or folders of them [default: the built-in corpus]
    #[arg(value_name = "DIR|FILE")]
    paths: Vec<PathBuf>,
    /// Only cases with this tag; may be repeated
    #[arg(long = "tag", value_name = "TAG")]
    tags: Vec<String>,
    /// Leave out cases with this tag; may be repeated
    #[arg(long = "skip-tag", value_name = "TAG")]
    skipped_tags: Vec<String>,
    /// Only cases whose group/name contains this text; may be repeated
    #[arg(long = "name", value_name = "TEXT")]
    names: Vec<String>,
}

impl Cases {
    /// Takes the built-in cases with these names, unless any choice was made.
    pub(super) fn or_named(mut self, names: &[&str]) -> Self {
        if self.paths.is_empty() && [&self.tags, &self.skipped_tags, &self.names].iter().all(|list| list.is_empty()) {
            self.names = names.iter().map(|name| (*name).to_owned()).collect();
        }
        self
    }

    /// With `on_disk`, the built-in cases become files that other programs can read.
    pub(super) fn corpus(&self, on_disk: bool) -> Result<Corpus, Failure> {
        let corpus = match (self.paths.is_empty(), on_disk) {
            (true, false) => Corpus::embedded(BUILT_IN),
            (true, true) => Corpus::unpacked(BUILT_IN),
            (false, _) => Corpus::read(&self.paths),
        };
        let mut corpus = corpus.map_err(joined)?;
        let found = corpus.entries().len();
        let mut filter = Filter::default();
        (filter.tags, filter.skipped_tags, filter.names) =
            (self.tags.clone(), self.skipped_tags.clone(), self.names.clone());
        corpus.retain(&filter);
        match (found, corpus.entries().len()) {
            (0, _) => Err("there is no case in the given files and folders".into()),
            (_, 0) => Err(format!("no case passes the filters, of {found} found").into()),
            _ => Ok(corpus),
        }
    }
}

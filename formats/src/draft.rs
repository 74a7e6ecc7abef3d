//! A problem before its equations and constructions are multiplied out.

use std::fmt;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use verispline_backends::Backend;
use verispline_geometry::{Answer, Status};
use verispline_kernel::Reason;

use crate::document::Document;
use crate::{Disk, Files, InputError, Outcome, Query, query};

/// A problem file of which only the JSON syntax, the `format` and the `op` are checked, which is always quick.
#[derive(Debug)]
pub struct Draft {
    /// The kind of problem.
    pub op: &'static str,
    document: Document,
    path: PathBuf,
}

impl Draft {
    /// Reads a problem file.
    pub fn read(path: &Path) -> Result<Self, InputError> {
        let document = Document::parse(path.display(), Disk.read_text(path)?)?;
        Ok(Draft { op: query::op(&document.root().object()?)?.0, document, path: path.to_owned() })
    }

    /// Reads the rest, and the files that it refers to.
    pub fn query(self) -> Result<Query, InputError> {
        Query::from_document(self.document, &Disk, &self.path)
    }
}

/// The result for a problem whose time ran out while it was read. It displays as a short answer for a person.
#[derive(Clone, Copy, Debug)]
pub struct Unread {
    /// The kind of problem.
    pub op: &'static str,
    /// The arithmetic that was asked for.
    pub backend: Backend,
}

impl Unread {
    /// A partial result, whose one undecided box has no sides and so holds everything.
    pub fn to_json(self) -> Value {
        let mut answer = Answer::default();
        answer.status = Status::Partial;
        let (Unread { op, backend }, notes, variables) = (self, Vec::new(), Vec::new());
        let outcome =
            Outcome { op, backend, seconds: 0.0, answer, stability: None, notes, variables, tolerance: 1.into() };
        let mut result = outcome.to_json();
        result["undecided"] = json!([{"box": [], "reason": Reason::Time.name(), "message": message()}]);
        result
    }
}

fn message() -> String {
    format!("{} while the problem was being read", Reason::Time)
}

impl fmt::Display for Unread {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "partial: {}", message())
    }
}

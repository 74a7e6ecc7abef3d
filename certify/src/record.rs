//! How one method did on one case.

use serde::{Deserialize, Serialize};

/// How an answer compares with what is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    /// Finished, and as expected.
    Right,
    /// Partial, and nothing that it claims is contradicted.
    Undecided,
    /// A guess that is contradicted.
    Missed,
    /// A claim of proof that is contradicted.
    Wrong,
    /// No answer: a refusal or a panic.
    Failed,
}

impl Verdict {
    /// The word for it.
    pub fn name(self) -> &'static str {
        match self {
            Verdict::Right => "right",
            Verdict::Undecided => "undecided",
            Verdict::Missed => "missed",
            Verdict::Wrong => "wrong",
            Verdict::Failed => "failed",
        }
    }

    /// 0 for right, 1 for undecided and 2 for the rest: the three counts of a table's cell.
    pub(crate) fn rank(self) -> usize {
        match self {
            Verdict::Right => 0,
            Verdict::Undecided => 1,
            Verdict::Missed | Verdict::Wrong | Verdict::Failed => 2,
        }
    }
}

/// The verdict on one case by one method.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Record {
    /// The case's name.
    pub case: String,
    /// The case's group.
    pub group: String,
    /// A backend, `agreement` for the comparison of the rigorous backends, a cross-check, or an external program.
    pub method: String,
    /// How it did.
    pub verdict: Verdict,
    /// Whether this fails the whole run.
    pub fails: bool,
    /// Why it is not right.
    pub detail: String,
    /// The time spent solving, on a pool shared with other cases.
    pub seconds: f64,
}

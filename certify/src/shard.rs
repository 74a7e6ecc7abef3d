//! A machine's part of a run.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// Every `count`-th item of a run. It is written `I/N`, with `I` from 1 to `N`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Shard {
    pub(crate) number: usize,
    pub(crate) count: usize,
}

/// Which part of a run to do, and where to keep its results. The default is all of it, in memory.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Share {
    /// The part.
    pub shard: Shard,
    /// Each result is appended to this file, and those that it already has are not computed again.
    pub journal: Option<PathBuf>,
}

impl Shard {
    /// The most shards that a run may have.
    pub const MOST: usize = 100_000;

    /// The indices that are this shard's, among `total`.
    pub fn items(self, total: usize) -> impl ExactSizeIterator<Item = usize> {
        (self.number - 1..total).step_by(self.count)
    }

    pub(crate) fn holds(self, index: usize) -> bool {
        index % self.count == self.number - 1
    }
}

impl Default for Shard {
    fn default() -> Self {
        Shard { number: 1, count: 1 }
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = text.split_once('/').and_then(|(a, b)| Some((a.trim().parse().ok()?, b.trim().parse().ok()?)));
        match parts {
            Some((number, count)) if 1 <= number && number <= count && count <= Self::MOST => {
                Ok(Shard { number, count })
            }
            _ => Err(format!("a shard is I/N with 1 <= I <= N <= {}, such as 2/3", Self::MOST)),
        }
    }
}

impl TryFrom<String> for Shard {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> String {
        shard.to_string()
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}/{}", self.number, self.count)
    }
}

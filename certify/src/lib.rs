//! Corpus runs and cross-checks for verispline.
//!
//! A [`Plan`] runs a [`Corpus`] on several backends and gives a [`Report`], with one [`Record`] for each case and
//! method. A [`Baseline`] keeps the verdicts, to find later what has regressed.

mod baseline;
mod corpus;
mod cross_check;
mod embedded;
mod expectation;
mod plan;
mod record;
mod report;

pub use baseline::{Baseline, Regression};
pub use corpus::{Corpus, Entry, Filter};
pub use cross_check::CrossCheck;
pub use plan::Plan;
pub use record::{Record, Verdict};
pub use report::Report;

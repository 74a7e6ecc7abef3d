//! Corpus runs and cross-checks for verispline.
//!
//! A [`Plan`] runs a [`Corpus`] on several backends and gives a [`Report`], with one [`Record`] for each case and
//! method. A [`Baseline`] keeps the verdicts, to find later what has regressed.
//!
//! A plan also runs a [`Study`], which gives a [`Comparison`], and times a corpus, which gives a [`Benchmark`]. Both are
//! shown as a [`Presentation`]. A [`Share`] of a long run keeps a journal, and [`Merged`] joins those of its shards.
//!
//! A [`Stress`] makes problems with planted answers, and running it gives a [`Hunt`].

mod baseline;
mod benchmark;
mod certificate;
mod comparison;
mod corpus;
mod cross_check;
mod embedded;
mod expectation;
mod external;
mod figure;
mod journal;
mod merge;
mod plan;
mod presentation;
mod provenance;
mod record;
mod report;
mod shard;
mod statement;
mod stress;
mod study;
mod table;

pub use baseline::{Baseline, Regression};
pub use benchmark::Benchmark;
pub use certificate::{NoCertificate, certificate};
pub use comparison::Comparison;
pub use corpus::{Corpus, Entry, Filter};
pub use cross_check::CrossCheck;
pub use external::External;
pub use merge::Merged;
pub use plan::Plan;
pub use presentation::Presentation;
pub use record::{Record, Verdict};
pub use report::Report;
pub use shard::{Shard, Share};
pub use stress::{Hunt, Stress};
pub use study::Study;

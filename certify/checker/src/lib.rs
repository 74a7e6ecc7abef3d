//! Checks a certificate in exact arithmetic, with no search and no code of the solver's.
//!
//! [`check`] builds the equations from the certificate's problem, follows the proof, and derives the summary again.
//! `docs/certificates.md` gives the format, and the theorem behind each step.

#![allow(missing_docs, reason = "most public items serve only the hidden `rules`")]

mod cell;
mod complex;
mod crossing;
mod expansion;
mod expression;
mod json;
mod node;
mod point;
mod polynomial;
mod primitive;
mod problem;
mod step;
mod summary;
mod system;
mod theorem;
mod tile;
mod torus_sphere;
mod walk;

use std::collections::BTreeMap;

use serde_json::Value;
use serde_json::value::RawValue;

use crate::json::{at, list};
use crate::point::Points;
use crate::problem::Problem;
use crate::summary::Graph;

/// What a prover needs in order to try a step before it writes it. No stable interface.
#[doc(hidden)]
pub mod rules {
    pub use crate::cell::{Cell, Interval, magnitude};
    pub use crate::crossing::{Crossing, arcs, faces, paired_arcs, star};
    pub use crate::expansion::{Expansion, Weights};
    pub use crate::node::Node;
    pub use crate::point::{Point, Points};
    pub use crate::polynomial::Polynomial;
    pub use crate::problem::{Patch, Problem};
    pub use crate::step::Step;
    pub use crate::system::System;
    pub use crate::theorem::{check_along, check_convex, check_multiple};
    pub use crate::torus_sphere::summary as torus_sphere;
}

/// The `format` of certificates.
#[doc(hidden)]
pub const FORMAT: u32 = 1;

/// Why a certificate is not accepted.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Refusal {
    /// The text is no certificate of a known format.
    Unreadable(String),
    /// The proof does not prove the summary. The message names the step.
    Unproved(String),
}

impl std::fmt::Display for Refusal {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (Refusal::Unreadable(message) | Refusal::Unproved(message)) = self;
        formatter.write_str(message)
    }
}

impl std::error::Error for Refusal {}

type Checked<T = ()> = Result<T, String>;

fn require(holds: bool, otherwise: &str) -> Checked {
    if holds { Ok(()) } else { Err(otherwise.to_owned()) }
}

/// Checks the text of a certificate, and gives the summary that it proves.
///
/// Here 1/3 solves the equation, whose derivative has no zero:
///
/// ```
/// # use verispline_checker::*;
/// let certificate = r#"{"kind": "certificate", "format": 1,
///     "problem": {"op": "solve", "variables": ["x"], "domain": [[0, 1]], "equations": ["3*x = 1"]},
///     "summary": {"points": 1},
///     "proof": {"points": [{"patch": 0, "box": [[0.3, 0.4]], "weights": "1"}], "patches": [["one 0 1"]]}}"#;
/// assert_eq!(check(certificate)?["components"], 1);
/// assert!(matches!(check(&certificate.replace("3*x", "2*x")), Err(Refusal::Unproved(_))));
/// # Ok::<(), Refusal>(())
/// ```
pub fn check(text: &str) -> Result<Value, Refusal> {
    let certificate = read(text.trim_start_matches('\u{feff}')).map_err(Refusal::Unreadable)?;
    let summary = derive(&certificate["problem"], &certificate["proof"]).map_err(Refusal::Unproved)?;
    compare(&certificate["summary"], &summary).map_err(Refusal::Unproved)?;
    Ok(summary)
}

fn read(text: &str) -> Checked<Value> {
    const FOREIGN: &str = "kind: this is not a certificate";
    let malformed = |error: serde_json::Error| match error {
        _ if error.is_data() && text.trim_start().starts_with('{') => json::RESERVED.to_owned(),
        _ if error.is_data() => FOREIGN.to_owned(),
        _ if error.is_eof() => format!("the file is cut short: {error}"),
        _ => format!("not JSON: {error}"),
    };
    // A text that is cut inside a number would count as a wrong number.
    let uncut = text.trim_end_matches(['-', '+', '.', 'e', 'E']);
    // Its tree takes fifty times a file's size, so another kind of file is refused without one.
    let fields: BTreeMap<String, &RawValue> = serde_json::from_str(uncut).map_err(malformed)?;
    require(fields.get("kind").is_some_and(|kind| kind.get() == "\"certificate\""), FOREIGN)?;
    let found = fields.get("format").ok_or("format: it is missing")?.get();
    if found != FORMAT.to_string() {
        return Err(format!("the file is of format {found:.20}, and this checker reads format {FORMAT} only"));
    }
    let certificate = json::tree(text)?;
    json::only(&certificate, &["kind", "format", "problem", "summary", "proof"]).map(|()| certificate)
}

fn derive(problem: &Value, proof: &Value) -> Checked<Value> {
    if let Some(summary) = at("problem", torus_sphere::summary(problem))? {
        return Ok(summary);
    }
    let problem = at("problem", Problem::read(problem))?;
    let points = Points::read(&problem, at("proof.points", list(&proof["points"]))?)?;
    let covers = at("proof.patches", list(&proof["patches"]))?;
    if covers.len() != problem.patches() {
        return Err(format!("proof.patches: {} are covered, but the problem has {}", covers.len(), problem.patches()));
    }
    let mut graph = Graph::new(points.all.len());
    for (index, steps) in covers.iter().enumerate() {
        walk::cover(&problem, index, steps, &points, &mut graph)?;
    }
    graph.summary(&points)
}

fn compare(claimed: &Value, derived: &Value) -> Checked {
    let claims = claimed.as_object().filter(|claims| !claims.is_empty()).ok_or("summary: nothing is claimed")?;
    match claims.iter().find(|(key, value)| derived.get(key) != Some(value)) {
        Some((key, value)) => {
            Err(format!("summary.{}: {value} is claimed, but the proof gives {}", key.escape_debug(), derived[key]))
        }
        None => Ok(()),
    }
}

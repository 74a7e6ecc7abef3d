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
pub fn check(text: &str) -> Result<Value, Refusal> {
    let json = text.trim_start_matches('\u{feff}');
    let foreign = || Refusal::Unreadable("kind: this is not a certificate".to_owned());
    // Its tree takes fifty times a file's size, so another kind of file is refused without one.
    match serde_json::from_str::<BTreeMap<String, &RawValue>>(json) {
        Ok(fields) if fields.get("kind").is_none_or(|kind| kind.get() != "\"certificate\"") => return Err(foreign()),
        Err(error) if error.is_data() => return Err(foreign()),
        _ => {}
    }
    let certificate: Value = serde_json::from_str(json).map_err(|error| {
        Refusal::Unreadable(format!("{}: {error}", if error.is_eof() { "the file is cut short" } else { "not JSON" }))
    })?;
    if certificate["format"] != FORMAT {
        return Err(Refusal::Unreadable(format!("format: only format {FORMAT} can be read")));
    } else if json::repeats_a_field(text, &certificate) {
        return Err(Refusal::Unreadable("a field is given twice in one object".to_owned()));
    }
    let summary = derive(&certificate["problem"], &certificate["proof"]).map_err(Refusal::Unproved)?;
    compare(&certificate["summary"], &summary).map_err(Refusal::Unproved)?;
    Ok(summary)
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

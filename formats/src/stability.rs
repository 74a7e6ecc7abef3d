//! Answers that hold for every input near the given one.

use std::fmt;

use serde_json::{Value, json};
use verispline_geometry::{Answer, Stability, Status, Summary};
use verispline_kernel::{Limits, Rational, Reason};

use crate::decimal::Digits;
use crate::{InputError, Query, exact_text, parse_number};

/// The radii that are searched: 10, 11, ..., 99 times each power of ten from this one on.
const LEAST_EXPONENT: i32 = -31;
const DECADES: i32 = 45;
const STEPS: i32 = 90;

/// The result of a search for the largest uncertainty that can be proved harmless.
///
/// ```
/// # use verispline_formats::*;
/// // Moved by 1, the root would be on the wall.
/// let margin: Margin = Query::solve(&Statements::new(&["x = 1"], &["0:9"]))?.margin(&Default::default())?;
/// assert!(!margin.was_stopped() && margin.proved.is_some_and(|radius| 0.01 < radius && radius < 1));
/// # Ok::<(), InputError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Margin {
    /// The largest radius that was proved, if any was.
    pub proved: Option<Rational>,
    /// The failed proof for the next radius, unless the search ran out of radii.
    pub failed: Option<Stability>,
}

impl Query {
    /// Bisects among the radii with two significant digits, from 1e-30 to 9.9e14. An error points into the file.
    ///
    /// The result is proved, but a proof is not bound to succeed for all that is true: the true margin may be larger.
    pub fn margin(&self, limits: &Limits) -> Result<Margin, InputError> {
        let mut margin = Margin::default();
        let (mut below, mut above) = (-1, DECADES * STEPS);
        while above - below > 1 && (margin.failed.is_none() || limits.check().is_ok()) {
            let step = i32::midpoint(below, above).max(below + 1);
            let radius = parse_number(&format!("{}e{}", 10 + step % STEPS, LEAST_EXPONENT + step / STEPS));
            let radius = radius.map_err(|cause| InputError::at("uncertainty", cause))?;
            let stability = self.problem.stability(&radius, limits).map_err(|error| self.locate(error))?;
            if stability.doubts.is_empty() {
                (below, margin.proved) = (step, Some(radius));
            } else {
                (above, margin.failed) = (step, Some(stability));
            }
        }
        Ok(margin)
    }
}

/// Leaves in `answer` what holds for all the inputs. Its boxes stay those of the input as written.
pub(crate) fn restrict(answer: &mut Answer, stability: &Stability) {
    if !stability.keeps_circles {
        answer.summary.circles = None;
    }
    if !stability.doubts.is_empty() {
        (answer.status, answer.summary) = (Status::Partial, Summary::default());
        answer.undecided.extend(stability.doubts.iter().cloned());
    }
}

impl Margin {
    /// Whether the time ran out, or the search was interrupted, before it ended.
    pub fn was_stopped(&self) -> bool {
        let mut doubts = self.failed.iter().flat_map(|failed| &failed.doubts);
        doubts.any(|doubt| matches!(doubt.reason, Reason::Time | Reason::Interrupted))
    }

    /// The result that `verispline stability --json` prints.
    pub fn to_json(&self) -> Value {
        let digits = Digits::keeping(&[], &Rational::from((1, 1_000_000_000)));
        let doubts = self.failed.iter().flat_map(|failed| &failed.doubts).map(|doubt| {
            let sides: Vec<_> = doubt.bounds.iter().map(|side| digits.print(side)).collect();
            json!({"box": sides, "reason": doubt.reason.name(), "message": doubt.reason.to_string()})
        });
        json!({
            "format": 1,
            "kind": "stability-margin",
            "proved": self.proved.as_ref().map(exact_text),
            "failed": self.failed.as_ref().map(|failed| exact_text(&failed.radius)),
            "undecided": doubts.collect::<Vec<_>>(),
        })
    }
}

impl fmt::Display for Margin {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Two digits survive the way through a double.
        let short = |radius: &Rational| format!("{:.1e}", radius.to_f64());
        match &self.proved {
            Some(radius) => write!(out, "proved: the topology is the same for every input within {}", short(radius))?,
            None => write!(out, "no uncertainty could be proved harmless")?,
        }
        let Some(failed) = &self.failed else { return Ok(()) };
        write!(out, "\nnot proved for {}, near:", short(&failed.radius))?;
        for doubt in failed.doubts.iter().take(10) {
            let sides = doubt.bounds.iter().map(|side| side.to_doubles().map(|end| end as f32));
            let sides: Vec<String> = sides.map(|[lo, hi]| format!("[{lo:?}, {hi:?}]")).collect();
            write!(out, "\n  {}: {}", sides.join(" x "), doubt.reason)?;
        }
        match failed.doubts.len() {
            ..=10 => Ok(()),
            count => write!(out, "\n  and {} more", count - 10),
        }
    }
}

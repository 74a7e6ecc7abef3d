//! Certificates for answers.

use std::fmt;

use serde_json::Value;
use verispline_formats::{Outcome, Query};
use verispline_geometry::Status;
use verispline_kernel::Limits;

use crate::statement::statement;

/// Why an answer has no certificate.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NoCertificate {
    /// No proof was found.
    Unavailable(String),
    /// The checker refused the proof, or derived another summary than the solver's. Either is a defect.
    Refused(String),
}

impl fmt::Display for NoCertificate {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            NoCertificate::Unavailable(cause) => write!(formatter, "no certificate, because {cause}"),
            NoCertificate::Refused(cause) => {
                write!(formatter, "no certificate, because the checker refused it: {cause}")
            }
        }
    }
}

impl std::error::Error for NoCertificate {}

/// The text of a certificate for a certified outcome's summary, which the checker has accepted.
///
/// The search obeys the deadline and the interrupt of `limits`.
pub fn certificate(query: &Query, outcome: &Outcome, limits: &Limits) -> Result<String, NoCertificate> {
    if outcome.answer.status != Status::Certified {
        return Err(NoCertificate::Unavailable(format!("the result is {}", outcome.status())));
    }
    if query.uncertainty.is_some() {
        return Err(NoCertificate::Unavailable("input with an uncertainty is not covered".to_owned()));
    }
    let summary = Value::from(outcome.summary());
    let text = statement(query)
        .and_then(|problem| verispline_prover::prove(&problem, &summary, &|| limits.check().is_err()))
        .map_err(NoCertificate::Unavailable)?;
    verispline_checker::check(&text).map_err(|refusal| NoCertificate::Refused(refusal.to_string()))?;
    Ok(text)
}

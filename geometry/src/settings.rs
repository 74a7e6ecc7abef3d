//! How to run a problem.

use verispline_backends::Backend;
use verispline_kernel::{Limits, Rational};

use crate::ProblemError;

const MOST_SAMPLES: usize = 1000;

/// The choices that are not part of a problem.
///
/// ```
/// # use verispline_geometry::*; use verispline_kernel::{*, spline::*};
/// # use verispline_backends::Backend;
/// let ball = |x: i32| Sphere::new([x, 0, 0].map(Rational::from), 1.into()).map(Shape::Sphere);
/// let mut settings = Settings::default();
/// (settings.backend, settings.tolerance) = (Backend::Exact, Rational::from(1) >> 100);
/// let gap = Problem::Distance { a: ball(0)?, b: ball(5)? }.run(&settings)?.summary.value.unwrap();
/// assert!(gap.contains(&3.into()) && gap.width() < 1e-30);
/// # Ok::<(), ProblemError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The arithmetic.
    pub backend: Backend,
    /// A point's box is no wider than this positive number times the larger of 1 and its coordinate.
    pub tolerance: Rational,
    /// When to give up.
    pub limits: Limits,
    /// How many points to estimate inside each proved part of a curve, up to 1000. More make a smoother picture.
    pub samples: usize,
    /// The positive distance within which splines are fitted to intersection curves.
    pub fit: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Settings {
            backend: Backend::Auto,
            tolerance: Rational::from((1, 1_000_000_000)),
            limits: Limits::default(),
            samples: 0,
            fit: 1e-7,
        }
    }
}

impl Settings {
    pub(crate) fn check(&self) -> Result<(), ProblemError> {
        let (least, most) = Backend::MPFR_BITS.into_inner();
        let (field, cause) = match self.backend {
            Backend::Mpfr(bits) if !(least..=most).contains(&bits) => {
                ("backend", format!("MPFR takes {least} to {most} bits"))
            }
            _ if !self.tolerance.is_positive() => ("tolerance", "must be greater than 0".to_owned()),
            _ if self.fit.is_nan() || self.fit <= 0.0 => ("fit", "must be greater than 0".to_owned()),
            _ if self.samples > MOST_SAMPLES => ("samples", format!("it is past the limit of {MOST_SAMPLES}")),
            _ => return Ok(()),
        };
        Err(ProblemError::new(field, cause))
    }

    /// For a side question, which is dropped past so much work for each piece even if the caller allows more.
    pub(crate) fn with_work_at_most(&self, work: u64) -> Settings {
        let mut settings = self.clone();
        settings.limits.work = Some(self.limits.work.map_or(work, |own| own.min(work)));
        settings
    }

    /// For a step that exact algebra may never finish: so much work for each piece, unless the caller has set a limit.
    pub(crate) fn with_default_work(&self, work: u64) -> Settings {
        let mut settings = self.clone();
        settings.limits.work.get_or_insert(work);
        settings
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Problem, Shape, Sphere};

    #[test]
    fn settings_without_meaning_are_refused_by_name() {
        let ball = |x: i32| Shape::Sphere(Sphere::new([x, 0, 0].map(Rational::from), 1.into()).unwrap());
        let problem = Problem::Intersect { a: ball(0), b: ball(1) };
        let all = [
            ("backend", Settings { backend: Backend::Mpfr(0), ..Settings::default() }),
            ("tolerance", Settings { tolerance: Rational::new(), ..Settings::default() }),
            ("fit", Settings { fit: f64::NAN, ..Settings::default() }),
            ("fit", Settings { fit: -1.0, ..Settings::default() }),
            ("samples", Settings { samples: usize::MAX, ..Settings::default() }),
        ];
        for (field, settings) in all {
            assert_eq!(problem.run(&settings).unwrap_err().place, field);
        }
    }
}

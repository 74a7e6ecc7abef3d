//! The backends by name.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

/// An arithmetic to compute in.
///
/// ```
/// # use verispline_backends::Backend;
/// assert_eq!("mpfr:128".parse(), Ok(Backend::Mpfr(128)));
/// assert!("mpfr:0".parse::<Backend>().is_err());
/// assert!(Backend::default().is_rigorous() && !Backend::F64.is_rigorous());
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// Balls first; then, where that is not enough, precise recomputation and exact algebra.
    #[default]
    Auto,
    /// Plain doubles, which prove nothing.
    F64,
    /// Intervals of doubles.
    Interval,
    /// Doubles with an error bound.
    Ball,
    /// Intervals of MPFR numbers with this many bits, within [`Backend::MPFR_BITS`].
    Mpfr(u32),
    /// Rationals, and exact algebra.
    Exact,
}

impl Backend {
    /// One of each kind. The list may grow.
    pub const ALL: &[Backend] =
        &[Backend::Auto, Backend::F64, Backend::Interval, Backend::Ball, Backend::Mpfr(128), Backend::Exact];

    /// The precisions that `mpfr:BITS` accepts.
    pub const MPFR_BITS: RangeInclusive<u32> = 2..=65_536;

    /// Whether its answers are proved.
    pub fn is_rigorous(self) -> bool {
        self != Backend::F64
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Backend::Auto => formatter.pad("auto"),
            Backend::F64 => formatter.pad("f64"),
            Backend::Interval => formatter.pad("interval"),
            Backend::Ball => formatter.pad("ball"),
            Backend::Mpfr(bits) => formatter.pad(&format!("mpfr:{bits}")),
            Backend::Exact => formatter.pad("exact"),
        }
    }
}

/// A text that names no backend.
///
/// ```
/// # use verispline_backends::Backend;
/// assert!("quad".parse::<Backend>().unwrap_err().to_string().contains("use auto, f64"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownBackend(String);

impl fmt::Display for UnknownBackend {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (least, most) = Backend::MPFR_BITS.into_inner();
        write!(
            formatter,
            "{:?} is not a backend: use auto, f64, interval, ball, exact, or mpfr:BITS with {least} to {most} bits",
            self.0
        )
    }
}

impl std::error::Error for UnknownBackend {}

impl FromStr for Backend {
    type Err = UnknownBackend;

    fn from_str(text: &str) -> Result<Self, UnknownBackend> {
        let name = text.trim().to_ascii_lowercase();
        let found = match name.strip_prefix("mpfr:") {
            Some(bits) => bits.parse().ok().filter(|bits| Backend::MPFR_BITS.contains(bits)).map(Backend::Mpfr),
            None => Backend::ALL.iter().copied().find(|backend| backend.to_string() == name),
        };
        found.ok_or_else(|| UnknownBackend(text.to_owned()))
    }
}

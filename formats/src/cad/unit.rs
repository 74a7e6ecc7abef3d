//! The names of length units, which are the same for every format.

use std::rc::Rc;

use rug::{Float, Rational};

/// In nanometres.
const UNITS: &[(&str, f64)] = &[
    ("nanometre", 1.0),
    ("microinch", 25.4),
    ("micrometre", 1e3),
    ("mil", 25.4e3),
    ("millimetre", 1e6),
    ("centimetre", 1e7),
    ("inch", 25.4e6),
    ("decimetre", 1e8),
    ("foot", 304.8e6),
    ("yard", 914.4e6),
    ("metre", 1e9),
    ("kilometre", 1e12),
    ("mile", 1609.344e9),
];

/// Files round their conversion factors, so a near one is given the name. No number is ever scaled by it.
pub(super) fn length_name(metres: &Rational) -> Rc<str> {
    let known = UNITS.iter().find(|(_, size)| (metres.to_f64() * 1e9 / size - 1.0).abs() < 1e-6);
    known.map_or_else(|| format!("{:.9e} m", Float::with_val(53, metres)).into(), |(name, _)| (*name).into())
}

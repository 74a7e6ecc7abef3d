//! The units in which each entity is written.

use std::collections::HashMap;
use std::rc::Rc;

use rug::Rational;
use rug::ops::Pow;

use super::exchange::{Attribute, Exchange, Instance, Value};
use crate::InputError;
use crate::budget::{self, Budget};
use crate::cad::unit::length_name;

const CONTEXT: &str = "GLOBAL_UNIT_ASSIGNED_CONTEXT";
const CONVERSIONS: usize = 8;
const PREFIXES: &[(&str, i32)] = &[
    ("$", 0),
    (".EXA.", 18),
    (".PETA.", 15),
    (".TERA.", 12),
    (".GIGA.", 9),
    (".MEGA.", 6),
    (".KILO.", 3),
    (".HECTO.", 2),
    (".DECA.", 1),
    (".DECI.", -1),
    (".CENTI.", -2),
    (".MILLI.", -3),
    (".MICRO.", -6),
    (".NANO.", -9),
    (".PICO.", -12),
    (".FEMTO.", -15),
    (".ATTO.", -18),
];

#[derive(Clone, PartialEq)]
pub(super) enum Angle {
    /// Exactly π/180, whichever rounding of it the file gives.
    Degree,
    Radians(Rational),
}

#[derive(Clone, PartialEq)]
pub(super) struct Units {
    pub(super) length: Option<Rc<str>>,
    pub(super) angle: Angle,
}

pub(super) enum Assignment {
    Uniform(Units),
    /// For each instance, those of the first representation that leads to it.
    Mixed(Vec<Option<Rc<Units>>>),
}

impl Assignment {
    pub(super) fn read(exchange: &Exchange) -> Result<Self, InputError> {
        let (budget, mut contexts) = (Budget::default(), HashMap::new());
        for (place, instance) in exchange.instances.iter().enumerate() {
            if instance.part(CONTEXT).is_some() {
                contexts.insert(place, Rc::new(Units::of_context(exchange, instance, &budget)?));
            }
        }
        let Some(any) = contexts.values().next() else { return Ok(Assignment::Uniform(Units::unstated())) };
        if contexts.values().all(|units| units == any) {
            return Ok(Assignment::Uniform(Units::clone(any)));
        }
        let mut assigned = vec![None; exchange.instances.len()];
        for part in exchange.instances.iter().flat_map(|instance| &instance.parts) {
            // A representation: its name, its items and their context.
            let [_, items @ Value::List(_), context, ..] = &part.values[..] else { continue };
            let Some(units) = exchange.place(context).and_then(|place| contexts.get(&place)) else { continue };
            let mut pending = vec![items];
            while let Some(value) = pending.pop() {
                if let Value::List(values) = value {
                    pending.extend(values);
                } else if let Some(place) = exchange.place(value)
                    && assigned[place].is_none()
                    && exchange.instances[place].part("REPRESENTATION_MAP").is_none()
                {
                    assigned[place] = Some(units.clone());
                    pending.extend(exchange.instances[place].parts.iter().flat_map(|part| &part.values));
                }
            }
        }
        Ok(Assignment::Mixed(assigned))
    }

    pub(super) fn of(&self, place: usize) -> Option<&Units> {
        match self {
            Assignment::Uniform(units) => Some(units),
            Assignment::Mixed(assigned) => assigned[place].as_deref(),
        }
    }
}

impl Units {
    fn unstated() -> Self {
        Units { length: None, angle: Angle::Radians(1.into()) }
    }

    fn of_context(exchange: &Exchange, context: &Instance, budget: &Budget) -> Result<Self, InputError> {
        let ([list], mut units) = (exchange.attributes(context, 2, &[CONTEXT])?, Units::unstated());
        for reference in list.list()? {
            let unit = reference.target()?;
            if unit.part("LENGTH_UNIT").is_some() {
                units.length = size(exchange, reference, budget)?.as_ref().map(length_name);
            } else if unit.part("PLANE_ANGLE_UNIT").is_some()
                && let Some(radians) = size(exchange, reference, budget)?
            {
                let is_degree = (radians.to_f64().to_degrees() - 1.0).abs() < 1e-4;
                units.angle = if is_degree { Angle::Degree } else { Angle::Radians(radians) };
            }
        }
        Ok(units)
    }
}

/// In metres or radians; none for a unit that is not defined by them.
fn size<'a>(
    exchange: &'a Exchange,
    mut reference: Attribute<'a>,
    budget: &Budget,
) -> Result<Option<Rational>, InputError> {
    let mut size = Rational::from(1);
    for _ in 0..CONVERSIONS {
        let unit = reference.target()?;
        if unit.part("SI_UNIT").is_some() {
            let [prefix] = exchange.attributes(unit, 1, &["SI_UNIT"])?;
            let word = prefix.word("a prefix")?;
            let known = PREFIXES.iter().find(|(name, _)| name.eq_ignore_ascii_case(&word));
            return Ok(known.map(|(_, power)| size * Rational::from(10).pow(*power)));
        } else if unit.part("CONVERSION_BASED_UNIT").is_none() {
            return Ok(None);
        }
        let [_, measure] = exchange.attributes(unit, 1, &["CONVERSION_BASED_UNIT"])?;
        let [factor, base] = exchange.attributes(measure.target()?, 0, &["MEASURE_WITH_UNIT"])?;
        size *= factor.number(budget)?;
        budget.hold(budget::bytes(&size)).map_err(|cause| factor.error(cause))?;
        reference = base;
    }
    Err(reference.error(format!("the unit is defined by itself, or through more than {CONVERSIONS} others")))
}

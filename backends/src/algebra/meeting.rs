//! The choice of method for two maps that must agree.

use verispline_kernel::solver::{ExactSet, Maps};
use verispline_kernel::{Enclosure, Reason};

use super::bernstein::is_positive;
use super::context::{Context, Outcome};
use super::host::{Host, implicit};
use super::lifting::Lifting;
use super::map::Map;
use super::point::Point;
use super::system::System;
use super::{flat, overlap};

/// `None` if no method applies.
pub fn decide(maps: &Maps, pins: &[Point], cx: &Context) -> Outcome<Option<ExactSet>> {
    let (variables, first) = (maps.sides[0][0].variables(), maps.first);
    if variables > first + 2 || first > variables.min(2) {
        return Ok(None);
    }
    let maps = [Map::import(&maps.sides[0], 0, first, cx)?, Map::import(&maps.sides[1], first, variables - first, cx)?];
    let difference = maps[0].embedded(cx)?.difference(&maps[1].embedded(cx)?.coordinates, cx)?;
    let system = || {
        let given = difference.iter().map(|each| each.clone().primitive(cx)).collect::<Outcome<_>>()?;
        Ok(System::new(variables, given, Vec::new(), 0))
    };
    let cell = vec![Enclosure::new(0, 1); variables];
    if let Some(implied) = flat::equations(&maps, &difference, cx)?
        && let Some(set) = unless_unfit(system()?.implying(implied).decide(&cell, pins, cx))?
    {
        return Ok(Some(set));
    }
    if maps.iter().all(Map::is_polynomial) {
        let system = system()?;
        if system.is_plane(cx)?
            && let Some(set) = unless_unfit(system.decide(&cell, pins, cx))?
        {
            return Ok(Some(set));
        }
    }
    let mut choices = Vec::new();
    for [host, guest] in [[&maps[1], &maps[0]], [&maps[0], &maps[1]]] {
        choices.extend(implicit(host, cx)?.map(|equation| (host, guest, equation)));
    }
    choices.sort_by_key(|(_, guest, equation)| equation.degree().pow(2) * guest.degree_in(0) * guest.degree_in(1));
    for (host, guest, equation) in choices {
        if let Some(host) = Host::new(host, equation, cx)?
            && let Some(set) = unless_unfit(hosted(&host, guest, pins, cx))?
        {
            return Ok(Some(set));
        }
    }
    Ok(None)
}

/// `None` where a method meets what it cannot describe, so that the next may try.
fn unless_unfit(outcome: Outcome<ExactSet>) -> Outcome<Option<ExactSet>> {
    match outcome {
        Err(Reason::Degenerate | Reason::Dimension) => Ok(None),
        outcome => outcome.map(Some),
    }
}

fn hosted(host: &Host, guest: &Map, pins: &[Point], cx: &Context) -> Outcome<ExactSet> {
    let mut lifting = Lifting::new(host, guest, pins, cx)?;
    for condition in &lifting.conditions {
        if is_positive(&condition.clone().negated(), guest.parameters, &[], 24, cx)? {
            return Ok(ExactSet::default());
        }
    }
    // The host's equation is regular, so this one is singular just where the two are tangent.
    let equation = guest.pull(&host.equation, cx)?;
    if equation.is_zero() && guest.parameters == 2 {
        return overlap::decide(lifting, cx);
    }
    lifting.add(&lifting.sketch(&equation, false, cx)?, |_| true, cx)?;
    Ok(lifting.set)
}

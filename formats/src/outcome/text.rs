//! The short answer for a person.

use std::fmt;

use serde_json::Value;
use verispline_geometry::{Point, Status};
use verispline_kernel::Enclosure;

use super::Outcome;
use crate::decimal::Digits;

/// Longer lists are left to the JSON.
const LISTED: usize = 20;

impl fmt::Display for Outcome {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (answer, digits) = (&self.answer, self.digits());
        writeln!(out, "{}: {}", self.status(), self.headline())?;
        if let Some(case) = answer.case {
            writeln!(out, "case: {case}")?;
        }
        let mut summary = self.summary();
        summary.shift_remove("value");
        if !summary.is_empty() {
            let word = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
            let entries: Vec<String> = summary.iter().map(|(key, value)| format!("{key} {}", word(value))).collect();
            writeln!(out, "summary: {}", entries.join(", "))?;
        }
        if let Some(stability) = &self.stability {
            let verdict = if stability.doubts.is_empty() { "proved" } else { "not proved" };
            let radius = crate::exact_text(&stability.radius);
            writeln!(out, "uncertainty: the topology is {verdict} to be the same for every input within {radius}")?;
        }
        if !self.variables.is_empty() {
            writeln!(out, "variables: {}", self.variables.join(", "))?;
        }
        let place = |sides: &[Enclosure]| self.place(sides, digits);
        let point = |point: &Point| format!("{}{}", place(&point.bounds), remarks(point));
        list(out, "points", &answer.points, point)?;
        list(out, "points on curves", &answer.vertices, point)?;
        list(out, "edges", answer.cell.as_ref().map_or(&[], |cell| &cell.edges), super::cell::edge)?;
        list(out, "circles", &answer.circles, |circle| {
            let (center, normal) = (tuple(&circle.center, digits), tuple(&circle.normal, digits));
            format!("{}: centre {center}, normal {normal}, radius {}", circle.kind, range(&circle.radius, digits))
        })?;
        list(out, "critical sections", answer.sections.as_deref().unwrap_or_default(), |section| {
            format!("t {}, at {}", range(&section.parameter, digits), place(&section.bounds))
        })?;
        list(out, "least and greatest of each coordinate", &answer.extent, |ends| {
            ends.each_ref().map(|end| range(end, Digits::within(end, &self.tolerance))).join(" to ")
        })?;
        list(out, "a point of each component", &answer.starts, |start| place(start))?;
        list(out, "a point of each region", &answer.regions, |region| {
            format!("{} at the parameters {}", region.bend.name(), tuple(&region.on.parameters, digits))
        })?;
        list(out, "tool path", &answer.cuts, |cut| {
            let [from, to] = cut.ends.each_ref().map(|end| range(end, digits));
            format!("part {}, pass at {}: {} end from {from} to {to}", cut.part, cut.at, cut.tool.name())
        })?;
        answer.event.iter().try_for_each(|event| writeln!(out, "event: {event}"))?;
        answer.center.iter().try_for_each(|center| writeln!(out, "centre: {}", tuple(center, digits)))?;
        list(out, if answer.center.is_some() { "contacts" } else { "places" }, &answer.places, |place| {
            let shape = match place.shape {
                index if answer.center.is_some() => format!("shapes[{index}]"),
                0 => "a".to_owned(),
                _ => "b".to_owned(),
            };
            let part = if place.part > 0 { format!(", part {}", place.part) } else { String::new() };
            let at = if place.parameters.is_empty() {
                String::new()
            } else {
                format!(" at {}", tuple(&place.parameters, digits))
            };
            format!("{shape}{part}{at}: {} ({})", tuple(&place.bounds, digits), place.kind)
        })?;
        if let Some(gouge) = &answer.gouge {
            let (contact, center) = (tuple(&gouge.contact.parameters, digits), tuple(&gouge.center, digits));
            writeln!(out, "gouge: touching at the parameters {contact}, with the cutter at {center}")?;
        }
        match answer.safe_radius.as_ref().map(|radius| crate::offset::printed(radius, digits)) {
            Some((lo, Some(hi))) => writeln!(out, "largest safe radius: [{lo}, {hi}]")?,
            Some((lo, None)) => writeln!(out, "largest safe radius: at least {lo}")?,
            None => {}
        }
        list(out, "undecided", &answer.undecided, |part| format!("{}: {}", place(&part.bounds), part.reason))?;
        list(out, "cut off at", &answer.windows, |window| place(window))?;
        self.notes.iter().try_for_each(|note| writeln!(out, "note: {note}"))?;
        write!(out, "backend {}, {}, {:.3} ms", self.backend, counted(answer.cells, "cell"), self.seconds * 1e3)
    }
}

impl Outcome {
    pub(crate) fn headline(&self) -> String {
        let (answer, topology) = (&self.answer, &self.answer.summary.topology);
        let value = answer.summary.value.as_ref().map(|value| range(value, Digits::within(value, &self.tolerance)));
        if answer.status == Status::Partial {
            let known = value.map(|value| format!("value {value}, ")).unwrap_or_default();
            return format!("{known}{} undecided", counted(answer.undecided.len() as u64, "region"));
        }
        let (components, points) = (topology.components.unwrap_or(0) as u64, topology.points.unwrap_or(0) as u64);
        let curves = counted(components.saturating_sub(points), "connected curve");
        let found = match topology.dimension {
            None if let Some(side) = answer.summary.side => format!("the point is {side} the curve"),
            Some(-1) if answer.summary.free.is_some() => "free of self-intersections".to_owned(),
            None if answer.summary.regions.is_some() => counted(answer.regions.len() as u64, "region"),
            None if answer.summary.regular.is_some() => {
                let verdict = if answer.summary.regular == Some(true) { "regular" } else { "not regular" };
                format!("{verdict}, with the least determinant {}", value.unwrap_or_default())
            }
            _ if let Some(cell) = &answer.cell => super::cell::headline(cell),
            Some(-1) => "the set is empty".to_owned(),
            Some(0) => counted(components, "point"),
            Some(1) if points == 0 => curves,
            Some(1) => format!("{curves} and {}", counted(points, "isolated point")),
            Some(dimension) => format!("a set of dimension {dimension} with {}", counted(components, "component")),
            None if answer.summary.undercut == Some(true) => "the cutter gouges".to_owned(),
            None if answer.summary.undercut == Some(false) => "the cutter does not gouge".to_owned(),
            None => value.map_or("finished".to_owned(), |value| format!("value {value}")),
        };
        if answer.status == Status::Unverified { format!("{found} (a guess: f64 proves nothing)") } else { found }
    }

    fn place(&self, sides: &[Enclosure], digits: Digits) -> String {
        if self.variables.len() != sides.len() {
            return tuple(sides, digits);
        }
        let named = self.variables.iter().zip(sides).map(|(name, side)| {
            let range = range(side, digits);
            format!("{name} {} {range}", if range.starts_with('[') { "in" } else { "=" })
        });
        named.collect::<Vec<_>>().join(", ")
    }
}

fn range(side: &Enclosure, digits: Digits) -> String {
    let [lo, hi] = digits.print(side);
    if lo == hi { lo } else { format!("[{lo}, {hi}]") }
}

fn tuple(sides: &[Enclosure], digits: Digits) -> String {
    format!("({})", sides.iter().map(|side| range(side, digits)).collect::<Vec<_>>().join(", "))
}

fn remarks(point: &Point) -> String {
    let branches = match point.branches {
        0 => None,
        1 => Some("end".to_owned()),
        count => Some(format!("{count} branches")),
    };
    let words = [branches.as_deref(), point.singular.then_some("singular"), point.kind, point.change];
    let words: Vec<&str> = words.into_iter().flatten().collect();
    if words.is_empty() { String::new() } else { format!(" ({})", words.join(", ")) }
}

fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn list<T>(out: &mut fmt::Formatter<'_>, title: &str, items: &[T], line: impl Fn(&T) -> String) -> fmt::Result {
    if !items.is_empty() {
        writeln!(out, "{title}:")?;
    }
    items.iter().take(LISTED).try_for_each(|item| writeln!(out, "  {}", line(item)))?;
    if items.len() > LISTED {
        writeln!(out, "  and {} more, which --json lists", items.len() - LISTED)?;
    }
    Ok(())
}

//! The result of a run, and its JSON.

mod cell;
mod text;

use serde_json::{Map, Value, json};
use verispline_backends::Backend;
use verispline_geometry::{Answer, Bend, Cubic, Cut, Fit, Place, Point, Region, Section, Stability, Status, Tool};
use verispline_kernel::solver::Count;
use verispline_kernel::{Enclosure, Rational};

use crate::decimal::Digits;

/// The `format` of results.
const FORMAT: u32 = 1;

/// The entries that a summary may have, in order.
pub(crate) const SUMMARY_KEYS: &[&str] = &[
    "dimension",
    "components",
    "points",
    "loops",
    "ends",
    "junctions",
    "singular",
    "side",
    "winding",
    "smooth",
    "circles",
    "neighbors",
    "vertices",
    "undercut",
    "value",
    "free",
    "regular",
    "convex",
    "concave",
    "saddle",
    "developable",
    "flat_cuts",
    "ball_cuts",
];

/// An answer, with how it was found. It displays as a short answer for a person.
///
/// ```
/// # use verispline_formats::*; use verispline_backends::Backend;
/// let query = Query::intersect("sphere:0,0,0:2", "plane:0,0,1:0,0,1")?;
/// let outcome: Outcome = query.run(Backend::Auto, Default::default())?;
/// assert!(outcome.status() == "certified" && outcome.summary()["loops"] == 1);
/// assert!(outcome.to_string().starts_with("certified: 1 connected curve"));
/// # Ok::<(), InputError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The kind of problem, as in a problem file.
    pub op: &'static str,
    /// The arithmetic.
    pub backend: Backend,
    /// The time spent solving.
    pub seconds: f64,
    /// The answer, with exact bounds.
    pub answer: Answer,
    /// What was proved about nearby inputs, if the query has an uncertainty and the backend is rigorous.
    pub stability: Option<Stability>,
    /// What a user should know about how the shapes were read.
    pub notes: Vec<String>,
    pub(crate) variables: Vec<String>,
    pub(crate) tolerance: Rational,
}

impl Outcome {
    /// The word for the answer's status.
    pub fn status(&self) -> &'static str {
        match self.answer.status {
            Status::Certified => "certified",
            Status::Partial => "partial",
            Status::Unverified => "unverified",
        }
    }

    /// The entries of the summary that are known.
    pub fn summary(&self) -> Map<String, Value> {
        let (summary, topology) = (&self.answer.summary, &self.answer.summary.topology);
        let singular = topology.singular.map(|count| match count {
            Count::Finite(count) => json!(count),
            Count::Infinite => json!("infinite"),
        });
        let regions = |bend: Bend| json!(summary.regions.map(|counts| counts[bend as usize]));
        let cuts = |tool: Tool| json!(summary.cuts.map(|counts| counts[tool as usize]));
        let values: [Value; SUMMARY_KEYS.len()] = [
            json!(topology.dimension),
            json!(topology.components),
            json!(topology.points),
            json!(topology.loops),
            json!(topology.ends),
            json!(topology.junctions),
            json!(singular),
            json!(summary.side),
            json!(summary.winding),
            json!(summary.smooth),
            json!(summary.circles),
            json!(summary.neighbors),
            json!(summary.vertices),
            json!(summary.undercut),
            json!(summary.value.as_ref().map(|value| Digits::within(value, &self.tolerance).print(value))),
            json!(summary.free),
            json!(summary.regular),
            regions(Bend::Convex),
            regions(Bend::Concave),
            regions(Bend::Saddle),
            regions(Bend::Developable),
            cuts(Tool::Flat),
            cuts(Tool::Ball),
        ];
        let entries = SUMMARY_KEYS.iter().map(|key| (*key).to_owned()).zip(values);
        entries.filter(|(_, value)| !value.is_null()).collect()
    }

    /// The boxes of the isolated points, as they are printed.
    #[doc(hidden)]
    pub fn point_boxes(&self) -> Vec<Vec<Enclosure>> {
        let digits = self.digits();
        self.answer.points.iter().map(|point| digits.widen(&point.bounds)).collect()
    }

    /// The result that `verispline run --json` prints.
    pub fn to_json(&self) -> Value {
        let (answer, digits) = (&self.answer, self.digits());
        let sides = |sides: &[Enclosure]| -> Value { sides.iter().map(|side| json!(digits.print(side))).collect() };
        let boxes = |boxes: &[Vec<Enclosure>]| -> Value { boxes.iter().map(|each| sides(each)).collect() };
        let point = |point: &Point| {
            let mut entry =
                json!({"box": sides(&point.bounds), "branches": point.branches, "singular": point.singular});
            if let Some(kind) = point.kind {
                entry["kind"] = kind.into();
            }
            if let Some(change) = point.change {
                entry["change"] = change.into();
            }
            for (name, on) in ["a", "b"].into_iter().zip(&point.on).filter_map(|(name, on)| Some((name, on.as_ref()?)))
            {
                entry[name] = json!({"part": on.part, "parameters": sides(&on.parameters)});
            }
            entry
        };
        let mut result = json!({
            "format": FORMAT,
            "op": self.op,
            "backend": self.backend.to_string(),
            "status": self.status(),
            "seconds": self.seconds,
            "cells": answer.cells,
            "summary": self.summary(),
        });
        if !self.variables.is_empty() {
            result["variables"] = json!(self.variables);
        }
        if let Some(stability) = &self.stability {
            let radius = crate::exact_text(&stability.radius);
            result["uncertainty"] = json!({"radius": radius, "proved": stability.doubts.is_empty()});
        }
        if let Some(case) = answer.case {
            result["case"] = case.into();
        }
        if let Some(method) = answer.method {
            result["method"] = method.into();
        }
        if let Some(sections) = &answer.sections {
            let section = |each: &Section| json!({"t": digits.print(&each.parameter), "box": sides(&each.bounds)});
            result["sections"] = sections.iter().map(section).collect();
        }
        result["points"] = answer.points.iter().map(point).collect();
        result["vertices"] = answer.vertices.iter().map(point).collect();
        if !answer.extent.is_empty() {
            let ends = |ends: &[Enclosure; 2]| {
                json!(ends.each_ref().map(|end| Digits::within(end, &self.tolerance).print(end)))
            };
            result["extent"] = answer.extent.iter().map(ends).collect();
        }
        if !answer.windows.is_empty() {
            result["windows"] = boxes(&answer.windows);
        }
        result["starts"] = boxes(&answer.starts);
        result["circles"] = (answer.circles.iter())
            .map(|circle| {
                let (center, normal) = (sides(&circle.center), sides(&circle.normal));
                json!({"kind": circle.kind, "center": center, "normal": normal, "radius": digits.print(&circle.radius)})
            })
            .collect();
        result["branches"] = (answer.branches.iter())
            .map(|branch| {
                let mut entry =
                    json!({"closed": branch.closed, "enclosure": boxes(&branch.enclosure), "path": branch.path});
                if branch.unbounded {
                    entry["unbounded"] = true.into();
                }
                if !branch.fits.is_empty() {
                    entry["fits"] = branch.fits.iter().map(fit_json).collect();
                }
                entry
            })
            .collect();
        let region = |Region { bend, on, bounds, .. }: &Region| json!({"kind": bend.name(), "box": sides(bounds), "part": on.part, "parameters": sides(&on.parameters)});
        let cut = |Cut { tool, part, at, ends, fits, .. }: &Cut| {
            let [from, to] = ends.each_ref().map(|end| Digits::within(end, &self.tolerance).print(end));
            let fits: Value = fits.iter().map(fit_json).collect();
            json!({"tool": tool.name(), "part": part, "at": at.to_string(), "from": from, "to": to, "fits": fits})
        };
        if answer.summary.regions.is_some() {
            result["regions"] = answer.regions.iter().map(region).collect();
            result["cuts"] = answer.cuts.iter().map(cut).collect();
        }
        if let Some(own) = &answer.cell {
            result["cell"] = cell::json(own, digits);
        }
        if let Some(event) = answer.event {
            result["event"] = event.into();
        }
        if let Some(center) = &answer.center {
            result["center"] = sides(center);
        }
        if !answer.places.is_empty() {
            let place = |place: &Place| {
                let (parameters, bounds) = (sides(&place.parameters), sides(&place.bounds));
                json!({"shape": place.shape, "part": place.part, "parameters": parameters, "box": bounds, "kind": place.kind})
            };
            result["places"] = answer.places.iter().map(place).collect();
        }
        crate::offset::write(&mut result, answer, digits);
        result["undecided"] = (answer.undecided.iter())
            .map(|part| json!({"box": sides(&part.bounds), "reason": part.reason.name(), "message": part.reason.to_string()}))
            .collect();
        result["notes"] = json!(self.notes);
        result
    }

    fn digits(&self) -> Digits {
        let answer = &self.answer;
        let points: Vec<&[Enclosure]> = answer.points.iter().chain(&answer.vertices).map(|p| &*p.bounds).collect();
        let starts: Vec<&[Enclosure]> = answer.starts.iter().map(Vec::as_slice).collect();
        let places = answer.places.iter().flat_map(|place| place.bounds.iter().chain(&place.parameters));
        let measured = places.chain(answer.center.iter().flatten()).map(|side| Digits::within(side, &self.tolerance));
        let counted = Digits::keeping(&points, &self.tolerance).max(Digits::keeping(&starts, &self.tolerance));
        measured.fold(counted, Digits::max)
    }
}

fn fit_json(fit: &Fit) -> Value {
    let points = |curve: &Cubic| -> Value { curve.points().collect() };
    let mut entry = json!({"error": fit.error, "degree": 3, "knots": fit.knots(), "points": points(&fit.space)});
    for (name, on) in ["a", "b"].into_iter().zip(&fit.on).filter_map(|(name, on)| Some((name, on.as_ref()?))) {
        entry[name] = json!({"part": on.part, "points": points(&on.curve)});
    }
    entry
}

//! Holds an answer against a case, and against another answer.

use serde_json::{Map, Value};
use verispline_formats::{Case, Outcome, Query, meeting_pairs, parse_number};
use verispline_geometry::Status;
use verispline_kernel::{Enclosure, Rational};

/// What a comparison needs of an answer, as it is printed.
#[derive(Clone, Debug)]
pub(crate) struct Claims {
    pub(crate) status: Status,
    pub(crate) summary: Map<String, Value>,
    pub(crate) points: Vec<Vec<Enclosure>>,
}

impl From<&Outcome> for Claims {
    fn from(outcome: &Outcome) -> Self {
        Claims { status: outcome.answer.status, summary: outcome.summary(), points: outcome.point_boxes() }
    }
}

impl Claims {
    /// Each way in which the claims contradict the case.
    pub(crate) fn against_case(&self, case: &Case) -> Vec<String> {
        let mut found = self.against_summary(&case.expect);
        if self.status != Status::Partial {
            let missing = case.expect.keys().filter(|key| !self.summary.contains_key(*key));
            found.extend(missing.map(|key| format!("{key} is missing")));
            if self.summary.get("value").and_then(enclosure).is_some_and(|value| value.width() > case.query.tolerance) {
                found.push("value is wider than the tolerance".to_owned());
            }
            found.extend(case.at.iter().flat_map(|at| self.against_points(at, &case.query)));
        }
        found
    }

    /// The entries that both summaries have, and in which they differ.
    pub(crate) fn against_summary(&self, wanted: &Map<String, Value>) -> Vec<String> {
        let differing = |(key, wanted): (&String, &Value)| {
            let found = self.summary.get(key).filter(|found| *found != wanted)?;
            if let ("value", Some(ours), Some(theirs)) = (key.as_str(), enclosure(found), enclosure(wanted)) {
                // A guess is allowed its rounding errors.
                let slack = Rational::from((u8::from(self.status == Status::Unverified), 10u64.pow(9)));
                return ((&ours - &theirs).least_magnitude() > slack).then(|| format!("value {found} misses {wanted}"));
            }
            Some(format!("{key} is {found}, not {wanted}"))
        };
        wanted.iter().filter_map(differing).collect()
    }

    /// Each way in which two proved answers to one problem cannot both be true.
    pub(crate) fn against_proof(&self, other: &Claims) -> Vec<String> {
        let strays = |some: &Claims, all: &Claims| {
            let met = |a: &Vec<Enclosure>| all.points.iter().any(|b| a.iter().zip(b).all(|(a, b)| a.meets(b)));
            // Without a count, points are only witnesses, and other ones would serve as well.
            all.status == Status::Certified && all.summary.contains_key("points") && !some.points.iter().all(met)
        };
        let mut found = self.against_summary(&other.summary);
        if strays(self, other) || strays(other, self) {
            found.push("a point's box meets no box of the other".to_owned());
        }
        found
    }

    fn against_points(&self, at: &[Vec<Rational>], query: &Query) -> Vec<String> {
        // A case writes its points to finitely many digits, and a guess is allowed its rounding errors.
        let guess = self.status == Status::Unverified;
        let margin = Rational::from((if guess { 1001 } else { 1 }, 10u64.pow(12)));
        let near = |x: &Rational, side: &Enclosure| side.meets(&Enclosure::new(x - &margin, x + &margin));
        let held = |point: &[Rational]| {
            self.points
                .iter()
                .any(|sides| sides.len() == point.len() && point.iter().zip(sides).all(|(x, s)| near(x, s)))
        };
        let lost = at.iter().enumerate().filter(|(_, point)| !held(point));
        let mut found: Vec<String> = lost.map(|(index, _)| format!("no box holds at[{index}]")).collect();
        let count = self.summary.get("points").unwrap_or(&Value::Null);
        if *count != self.points.len() {
            found.push(format!("{} boxes for {count} points", self.points.len()));
        }
        if self
            .points
            .iter()
            .flatten()
            .any(|side| side.width() > side.lo().clone().abs().max(1.into()) * &query.tolerance)
        {
            found.push("a box is wider than the tolerance".to_owned());
        }
        // Points on shapes are told apart by their parameters, and may even share their place in space.
        let are_apart = !guess && !query.variables().is_empty();
        if are_apart && meeting_pairs(&self.points.iter().map(Vec::as_slice).collect::<Vec<_>>()) > 0 {
            found.push("two boxes overlap".to_owned());
        }
        found
    }
}

/// The points of the case's `through` that lie in no box of a rigorous answer, with no margin.
pub(crate) fn uncovered(case: &Case, outcome: &Outcome) -> Vec<String> {
    let answer = &outcome.answer;
    // The boxes of a surface of solutions are not listed.
    if !outcome.backend.is_rigorous() || answer.summary.topology.dimension > Some(1) {
        return Vec::new();
    }
    let is_held = |point: &[Rational]| {
        let mut boxes = (answer.points.iter().chain(&answer.vertices).map(|each| &each.bounds))
            .chain(answer.branches.iter().flat_map(|branch| &branch.enclosure))
            .chain(answer.undecided.iter().map(|part| &part.bounds));
        boxes.any(|sides| sides.iter().zip(point).all(|(side, x)| side.contains(x)))
    };
    let lost = case.through.iter().enumerate().filter(|(_, point)| !is_held(point));
    lost.map(|(index, _)| format!("no box of the {} answer holds through[{index}]", outcome.status())).collect()
}

/// Reads `[lo, hi]`.
fn enclosure(value: &Value) -> Option<Enclosure> {
    let end = |index: usize| parse_number(value.get(index)?.as_str()?).ok();
    Some(Enclosure::new(end(0)?, end(1)?))
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::Corpus;

    fn claims(status: Status, summary: Value, sides: &[[&str; 2]]) -> Claims {
        let side = |[lo, hi]: &[&str; 2]| vec![Enclosure::new(parse_number(lo).unwrap(), parse_number(hi).unwrap())];
        Claims { status, summary: summary.as_object().unwrap().clone(), points: sides.iter().map(side).collect() }
    }

    fn check(status: Status, summary: Value, sides: &[[&str; 2]]) -> Vec<String> {
        let text = br#"{"op": "solve", "variables": ["x"], "domain": [[0, 1]], "equations": ["x^2 = x"],
            "expect": {"points": 2.0, "loops": "0"}, "at": [[0], [1]]}"#;
        let corpus = Corpus::embedded(&[("g/case.json", text)]).unwrap();
        claims(status, summary, sides).against_case(&corpus.entries()[0].case)
    }

    #[test]
    fn a_partial_answer_may_omit_entries_but_not_contradict_them() {
        let ends = [["0", "0"], ["1", "1"]];
        assert!(check(Status::Certified, json!({"points": 2, "loops": 0, "ends": 0}), &ends).is_empty());
        assert_eq!(check(Status::Certified, json!({"points": 2}), &ends), ["loops is missing"]);
        assert!(check(Status::Partial, json!({}), &[]).is_empty());
        assert_eq!(check(Status::Partial, json!({"loops": 1}), &[]), ["loops is 1, not 0"]);
    }

    #[test]
    fn boxes_must_be_placed_narrow_counted_and_disjoint() {
        let with = |status, sides: &[[&str; 2]]| check(status, json!({"points": 2, "loops": 0}), sides);
        let (zero, one, off) = (["0", "0"], ["1", "1"], ["1e-11", "1e-10"]);
        assert_eq!(with(Status::Certified, &[off, one]), ["no box holds at[0]"]);
        assert!(with(Status::Unverified, &[off, one]).is_empty());
        assert_eq!(with(Status::Certified, &[["0", "2e-9"], one]), ["a box is wider than the tolerance"]);
        assert_eq!(with(Status::Certified, &[zero, one, ["0", "1e-9"]]), ["3 boxes for 2 points", "two boxes overlap"]);
    }

    #[test]
    fn a_value_must_meet_the_expected_one_and_be_narrow() {
        let text = br#"{"op": "solve", "variables": ["x"], "domain": [[0, 1]], "equations": ["x"],
            "expect": {"value": [0.5, "1/2"]}}"#;
        let corpus = Corpus::embedded(&[("g/case.json", text)]).unwrap();
        let faults = |status, value: [&str; 2]| {
            claims(status, json!({"value": value}), &[]).against_case(&corpus.entries()[0].case).len()
        };
        let (right, off, wide) = (["0.5", "0.500000001"], ["0.5000000001", "0.5000000002"], ["0", "1"]);
        assert_eq!([right, off, wide].map(|value| faults(Status::Certified, value)), [0, 1, 1]);
        assert_eq!([right, off, wide].map(|value| faults(Status::Partial, value)), [0, 1, 0]);
        assert_eq!([right, off, wide].map(|value| faults(Status::Unverified, value)), [0, 0, 1]);
    }

    #[test]
    fn a_point_of_the_set_gets_no_margin() {
        let text = br#"{"op": "solve", "variables": ["x", "y"], "domain": [[0, 1], [0, 1]], "equations": ["x = y"],
            "through": [["1/3", "1/3"], [1, 1], [1, "1.0000000000000000000000001"]]}"#;
        let corpus = Corpus::embedded(&[("g/case.json", text)]).unwrap();
        let case = &corpus.entries()[0].case;
        let outcome = case.query.run(verispline_backends::Backend::Exact, Default::default()).unwrap();
        assert_eq!(uncovered(case, &outcome), ["no box of the certified answer holds through[2]"]);
    }

    #[test]
    fn proofs_disagree_by_an_entry_or_by_a_point() {
        let whole = claims(Status::Certified, json!({"points": 1}), &[["1", "2"]]);
        assert!(claims(Status::Partial, json!({}), &[["2", "3"]]).against_proof(&whole).is_empty());
        assert_eq!(claims(Status::Partial, json!({"points": 2}), &[]).against_proof(&whole), ["points is 2, not 1"]);
        assert_eq!(whole.against_proof(&claims(Status::Partial, json!({}), &[["3", "4"]])).len(), 1);
    }
}

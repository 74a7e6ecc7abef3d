//! A family of problems: one problem with parameters in its numbers, and the values that these take.

mod motion;
mod parameter;
mod random;
mod template;

use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::{Map, Value};
use verispline_backends::Backend;
use verispline_formats::{Disk, Files, InputError, Query, check_json};

use crate::external::anchor_files;
use crate::provenance::digest;
use motion::Motion;
pub(crate) use motion::Similarity;
pub(crate) use parameter::{Parameter, Setting};
pub(crate) use random::Random;
pub(crate) use template::substituted;

const MOST_PROBLEMS: usize = 1_000_000;

macro_rules! built_in {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("../studies/", $name, ".json")))),*] };
}

const FIELDS: &[&str] =
    &["format", "kind", "title", "comment", "problem", "parameters", "motion", "repeats", "seed", "backends"];

#[derive(Deserialize)]
#[serde(expecting = "a study")]
struct Fields {
    kind: Option<String>,
    title: Option<String>,
    #[serde(default)]
    comment: String,
    problem: Map<String, Value>,
    parameters: Map<String, Value>,
    motion: Option<Motion>,
    repeats: Option<usize>,
    seed: Option<u64>,
    #[serde(default)]
    backends: Vec<String>,
}

/// What tells a problem from a study, without holding the rest.
#[derive(Deserialize)]
struct Problem {
    #[serde(rename = "op")]
    _op: String,
}

/// A study file. Its problems are numbered, and each follows from its number and the seed alone.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Study {
    /// Decides all that is random.
    pub seed: u64,
    /// The backends that the file asks for, if any.
    pub backends: Vec<Backend>,
    pub(crate) name: String,
    pub(crate) title: String,
    pub(crate) comment: String,
    pub(crate) text: String,
    pub(crate) folder: PathBuf,
    /// The first is the gap.
    pub(crate) parameters: Vec<Parameter>,
    problem: Value,
    motion: Option<Motion>,
    size: usize,
}

impl Study {
    /// The names and texts of the studies that come with the library.
    pub const BUILT_IN: &[(&str, &str)] =
        built_in!("tangency", "tiny-loop", "villarceau", "close-roots", "far-offsets", "torus-sphere-10000");

    /// Reads a study file.
    pub fn read(path: &Path) -> Result<Study, InputError> {
        Study::from_json(&path.display().to_string(), &Disk.read_text(path)?, path.parent().unwrap_or(Path::new("")))
    }

    /// Reads the text of a study, which errors call `name`. Paths in it are relative to `folder`.
    pub fn from_json(name: &str, text: &str, folder: &Path) -> Result<Study, InputError> {
        let refuse = |place: &str, cause: String| {
            let mut error = InputError::in_file(name, cause);
            error.place = place.to_owned();
            error
        };
        check_json(name, text, FIELDS).map_err(|error| {
            let is_problem = !error.known.is_empty() && serde_json::from_str::<Problem>(text).is_ok();
            let cause = "this is a problem; a study holds it as \"problem\", beside \"parameters\"";
            if is_problem { refuse("", cause.to_owned()) } else { error }
        })?;
        let fields: Fields = serde_json::from_str(text).map_err(|error| refuse("", error.to_string()))?;
        if fields.kind.is_some_and(|kind| kind != "study") {
            return Err(refuse("kind", "expected \"study\"".to_owned()));
        } else if fields.parameters.is_empty() {
            return Err(refuse("parameters", "there must be at least one".to_owned()));
        }
        let problem = Value::Object(fields.problem);
        let used = [Some(problem.clone()), fields.motion.as_ref().map(Motion::numbers)];
        let parameter = |(name, range): (&String, &Value)| {
            let parameter = Parameter::read(name, range, MOST_PROBLEMS).and_then(|parameter| {
                if problem["variables"].as_array().is_some_and(|all| all.iter().any(|each| each == name)) {
                    Err("a variable of the problem has this name".to_owned())
                } else if !used.iter().flatten().any(|value| template::mentions(value, name)) {
                    Err("neither the problem nor the motion uses it".to_owned())
                } else {
                    Ok(parameter)
                }
            });
            parameter.map_err(|cause| refuse(&format!("parameters.{}", name.escape_debug()), cause))
        };
        let parameters: Vec<Parameter> = fields.parameters.iter().map(parameter).collect::<Result<_, _>>()?;
        let mut counts = parameters.iter().map(|parameter| parameter.count().unwrap_or(1));
        let size = counts.try_fold(fields.repeats.unwrap_or(1), usize::checked_mul);
        let size = (size.filter(|size| (1..=MOST_PROBLEMS).contains(size)))
            .ok_or_else(|| refuse("", format!("a study must have from 1 to {MOST_PROBLEMS} problems")))?;
        let backends = fields.backends.iter().map(|each| each.parse::<Backend>()).collect::<Result<_, _>>();
        Ok(Study {
            seed: fields.seed.unwrap_or(1),
            backends: backends.map_err(|error| refuse("backends", error.to_string()))?,
            name: name.to_owned(),
            title: fields
                .title
                .unwrap_or_else(|| Path::new(name).file_name().unwrap_or_default().display().to_string()),
            comment: fields.comment,
            text: text.to_owned(),
            folder: std::path::absolute(folder.join(".")).unwrap_or_else(|_| folder.to_owned()),
            parameters,
            problem,
            motion: fields.motion,
            size,
        })
    }

    /// Its title.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// How many problems it has.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The value of each parameter in one problem. The first parameter changes slowest, and the repeat fastest.
    pub(crate) fn settings(&self, index: usize) -> Vec<Setting> {
        let mut stride = self.size;
        let setting = |parameter: &Parameter| {
            let count = parameter.count().unwrap_or(1);
            stride /= count;
            parameter.setting(index / stride % count, index, self.seed)
        };
        self.parameters.iter().map(setting).collect()
    }

    /// `eps = 1e-9, side = -1`.
    pub(crate) fn describe(&self, index: usize) -> String {
        let named = self.parameters.iter().zip(self.settings(index));
        named
            .map(|(parameter, setting)| format!("{} = {}", parameter.name, setting.text))
            .collect::<Vec<_>>()
            .join(", ")
    }

    /// One problem, as a file and as read. An error says at which values it arose.
    pub fn problem(&self, index: usize) -> Result<(Value, Query), InputError> {
        let refuse = |place: String, cause: String| {
            let mut error = InputError::in_file(&self.name, format!("{cause} (with {})", self.describe(index)));
            error.place = place.trim_end_matches('.').to_owned();
            error
        };
        let names = self.parameters.iter().map(|parameter| parameter.name.as_str());
        let values: Vec<(&str, String)> = names.zip(self.settings(index).into_iter().map(|each| each.text)).collect();
        let mut problem = self.problem.clone();
        template::fill(&mut problem, &values).map_err(|(place, cause)| refuse(format!("problem{place}"), cause))?;
        anchor_files(&mut problem, &self.folder);
        let read = |problem: &Value| {
            Query::from_json(&problem.to_string()).map_err(|error| match error.file.as_str() {
                "<text>" => refuse(format!("problem.{}", error.place), error.cause),
                _ => error,
            })
        };
        let mut query = read(&problem)?;
        if let Some(motion) = &self.motion {
            let random = Random::new(self.seed, "", index);
            motion.apply(&mut problem, &values, random).map_err(|cause| refuse("motion".to_owned(), cause))?;
            query = read(&problem)?;
        }
        Ok((problem, query))
    }

    /// All that its problems depend on, wherever its files lie.
    pub(crate) fn identity(&self) -> String {
        let files = anchor_files(&mut self.problem.clone(), &self.folder);
        let digests: Vec<u64> = files.iter().map(|path| digest(std::fs::read(path).unwrap_or_default())).collect();
        format!("{} {} {digests:?}", serde_json::from_str::<Value>(&self.text).unwrap_or_default(), self.seed)
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn study(file: Value) -> Result<Study, InputError> {
        Study::from_json("s.json", &file.to_string(), Path::new(""))
    }

    #[test]
    fn a_grid_is_filled_in_exactly() {
        let problem =
            json!({"op": "solve", "variables": ["x"], "domain": [[0, "2*e + 1/3"]], "equations": ["x^k = 1e-3*e"]});
        let parameters = json!({"e": {"log": [-1, "-1e-40"], "count": 5, "then": [0]}, "k": [2, 3]});
        let study = study(json!({"problem": problem, "parameters": parameters})).unwrap();
        assert_eq!(
            (study.size(), study.describe(5), study.describe(10)),
            (12, "e = -1e-20, k = 3".into(), "e = 0, k = 2".into())
        );
        let (filled, _) = study.problem(11).unwrap();
        assert_eq!((&filled["domain"][0][1], &filled["equations"][0]), (&json!("1/3"), &json!("x^(3) = 1e-3*(0)")));
        let error = study.problem(0).unwrap_err().to_string();
        assert!(error.starts_with("s.json: problem.domain[0]: ") && error.ends_with("(with e = -1, k = 2)"), "{error}");
    }

    #[test]
    fn a_motion_scales_then_turns_then_shifts() {
        let (a, b) = (
            json!({"type": "sphere", "center": [1, 2, 3], "radius": 1}),
            json!({"type": "plane", "point": [0, 0, 0], "normal": [1, 0, 0]}),
        );
        // The quaternion 1 + k is a quarter turn about z.
        let motion = json!({"rotate": [1, 0, 0, 1], "scale": "s", "translate": [0, 0, "1/3"]});
        let file = json!({"problem": {"op": "intersect", "a": a, "b": b}, "parameters": {"s": [2]}, "motion": motion});
        let (moved, _) = study(file).unwrap().problem(0).unwrap();
        assert_eq!(moved["a"], json!({"type": "sphere", "center": ["-4", "2", "19/3"], "radius": "2"}));
        assert_eq!(moved["b"]["normal"], json!(["0", "1", "0"]));
    }

    #[test]
    fn random_values_follow_the_seed_and_keep_to_their_range() {
        let problem = json!({"op": "solve", "variables": ["x"], "domain": [[0, 9]], "equations": ["x = t"]});
        let mut study =
            study(json!({"problem": problem, "parameters": {"t": {"random": [3, 4]}}, "repeats": 50})).unwrap();
        let values = |study: &Study| (0..50).map(|k| study.settings(k)[0].text.parse().unwrap()).collect::<Vec<f64>>();
        let first = values(&study);
        assert!(first.iter().all(|t| (3.0..=4.0).contains(t)) && first.windows(2).all(|pair| pair[0] != pair[1]));
        study.seed = 2;
        assert_ne!(values(&study), first);
    }

    #[test]
    fn built_in_studies_give_problems() {
        for (name, text) in Study::BUILT_IN {
            let study = Study::from_json(name, text, Path::new("")).unwrap();
            assert_ne!(study.problem(0).unwrap().0, study.problem(study.size() - 1).unwrap().0);
        }
    }
}

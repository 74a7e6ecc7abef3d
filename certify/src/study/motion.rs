//! Exact similarities, which change a problem's numbers and not its topology.

use serde::Deserialize;
use serde_json::{Map, Value, json};
use verispline_formats::exact_text;
use verispline_kernel::Rational;

use super::random::Random;
use super::template::{STATEMENTS, Values, number, substituted};

/// The fields of a problem that a motion leaves as they are.
const UNMOVED: &[&str] = &[
    "op",
    "variables",
    "parameters",
    "tolerance",
    "uncertainty",
    "fit",
    "format",
    "$schema",
    "name",
    "comment",
    "expect",
    "at",
    "through",
    "source",
    "tags",
    "may_be_undecided",
];

/// `x ↦ rotate(scale·x) + translate`, with expressions for its numbers.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a motion")]
pub(super) struct Motion {
    /// A quaternion `[w, x, y, z]` of any length, or `"random"`.
    rotate: Option<Value>,
    #[serde(default)]
    translate: Vec<Value>,
    scale: Option<Value>,
}

/// `x ↦ rotation·scale·x + shift`.
pub(crate) struct Similarity {
    rotation: Option<[[Rational; 3]; 3]>,
    shift: Vec<Rational>,
    scale: Rational,
}

impl Motion {
    pub(super) fn numbers(&self) -> Value {
        json!([self.rotate, self.translate, self.scale])
    }

    /// Moves a problem that is known to be well formed.
    pub(super) fn apply(&self, problem: &mut Value, values: &Values, mut random: Random) -> Result<(), String> {
        let numbers = |list: &[Value]| list.iter().map(|each| number(each, values)).collect::<Result<Vec<_>, _>>();
        let scale = self.scale.as_ref().map_or(Ok(1.into()), |scale| number(scale, values))?;
        if !scale.is_positive() {
            return Err("the scale must be above zero".to_owned());
        }
        let moved = |quaternion: Option<&[Rational]>| {
            Similarity::new(quaternion, numbers(&self.translate)?, scale.clone())?.problem(problem.clone())
        };
        *problem = match &self.rotate {
            None => moved(None),
            Some(Value::Array(entries)) => moved(Some(&numbers(entries)?)),
            Some(word) if word == "random" => {
                let mut entry = || Rational::from(2 * i64::from(random.below(20)) - 19);
                let [w, x, y, z] = [entry(), entry(), entry(), entry()];
                let planar = [w.clone(), 0.into(), 0.into(), z.clone()];
                moved(Some(&[w, x, y, z])).or_else(|_| moved(Some(&planar)))
            }
            Some(_) => Err("\"rotate\" is a quaternion [w, x, y, z], or \"random\"".to_owned()),
        }?;
        Ok(())
    }
}

/// The matrix of `v ↦ q·v·q⁻¹`, which is rational for any rational `q`.
fn rotation(quaternion: &[Rational]) -> Result<[[Rational; 3]; 3], String> {
    let norm: Rational = quaternion.iter().map(|entry| entry.clone().square()).sum();
    if quaternion.len() != 4 || norm.is_zero() {
        return Err("a quaternion has four entries, not all zero".to_owned());
    }
    let twice = |i: usize, j: usize| quaternion[i].clone() * &quaternion[j] * 2u32 / &norm;
    let entry = |i: usize, j: usize| match (j + 3 - i) % 3 {
        0 => twice(0, 0) + twice(i + 1, i + 1) - 1u32,
        1 => twice(i + 1, j + 1) - twice(0, 4 - i - j),
        _ => twice(i + 1, j + 1) + twice(0, 4 - i - j),
    };
    Ok([0, 1, 2].map(|i| [0, 1, 2].map(|j| entry(i, j))))
}

impl Similarity {
    pub(crate) fn new(quaternion: Option<&[Rational]>, shift: Vec<Rational>, scale: Rational) -> Result<Self, String> {
        Ok(Similarity { rotation: quaternion.map(rotation).transpose()?, shift, scale })
    }

    pub(crate) fn point(&self, point: &[Rational]) -> Vec<Rational> {
        self.turned(point).into_iter().enumerate().map(|(axis, x)| x * &self.scale + self.shift(axis)).collect()
    }

    fn turned(&self, vector: &[Rational]) -> Vec<Rational> {
        let Some(rows) = &self.rotation else { return vector.to_vec() };
        rows[..vector.len()]
            .iter()
            .map(|row| row.iter().zip(vector).map(|(a, b)| Rational::from(a * b)).sum())
            .collect()
    }

    fn shift(&self, axis: usize) -> Rational {
        self.shift.get(axis).cloned().unwrap_or_default()
    }

    pub(crate) fn problem(&self, mut problem: Value) -> Result<Value, String> {
        let variables = problem["variables"].as_array().cloned().unwrap_or_default();
        let most = if variables.is_empty() { 3 } else { variables.len() };
        if self.shift.len() > most {
            return Err(format!("\"translate\" has more than {most} entries"));
        }
        let back = |(axis, name): (usize, &str)| format!("({name} - ({}))/({})", self.shift(axis), self.scale);
        let names = variables.iter().filter_map(Value::as_str);
        let inverse: Vec<(&str, String)> = names.clone().zip(names.enumerate().map(back)).collect();
        for (key, value) in problem.as_object_mut().into_iter().flatten().filter(|(_, value)| !value.is_null()) {
            match key.as_str() {
                "domain" | "box" => self.sides(value)?,
                "distance" | "radius" => self.length(value)?,
                "direction" => self.vectors(value, false)?,
                "eye" | "origin" | "point" => self.vectors(value, true)?,
                _ if UNMOVED.contains(&key.as_str()) => {}
                _ if STATEMENTS.contains(&key.as_str()) => {
                    for statement in value.as_array_mut().into_iter().flatten() {
                        let text = statement.as_str().ok_or("only equations that are written as text can be moved")?;
                        *statement = substituted(text, &inverse).into();
                    }
                }
                _ if value.is_object() || value[0].is_object() => self.shapes(value)?,
                _ => return Err(format!("a problem with the field {key:?} cannot be moved")),
            }
        }
        Ok(problem)
    }

    fn sides(&self, sides: &mut Value) -> Result<(), String> {
        if self.rotation.is_some() {
            return Err("a problem with a box cannot be turned, since the box would not stay one".to_owned());
        }
        for (axis, side) in sides.as_array_mut().into_iter().flatten().enumerate() {
            for end in side.as_array_mut().into_iter().flatten() {
                *end = exact_text(&(number(end, &[])? * &self.scale + self.shift(axis))).into();
            }
        }
        Ok(())
    }

    fn length(&self, length: &mut Value) -> Result<(), String> {
        *length = exact_text(&(number(length, &[])? * &self.scale)).into();
        Ok(())
    }

    fn shapes(&self, value: &mut Value) -> Result<(), String> {
        match value {
            Value::Array(items) => items.iter_mut().try_for_each(|item| self.shapes(item)),
            Value::Object(fields) => self.shape(fields),
            _ => Ok(()),
        }
    }

    fn shape(&self, fields: &mut Map<String, Value>) -> Result<(), String> {
        let kind = fields.get("type").and_then(Value::as_str).unwrap_or_default().trim().to_lowercase();
        if !["spline", "point", "plane", "sphere", "cylinder", "cone", "torus", "model", "ruled"].contains(&&*kind) {
            return Err(format!("a shape of the type {kind:?} cannot be moved; write it as a spline"));
        }
        fields.iter_mut().try_for_each(|(key, value)| match key.as_str() {
            "points" | "at" | "point" | "center" | "apex" => self.vectors(value, true),
            "axis" | "normal" => self.vectors(value, false),
            "radius" | "major" | "minor" => self.length(value),
            "shapes" | "from" | "to" => self.shapes(value),
            _ => Ok(()),
        })
    }

    /// Moves a point or turns a direction, or each of nested lists of them.
    fn vectors(&self, value: &mut Value, is_point: bool) -> Result<(), String> {
        let Some(items) = value.as_array_mut() else { return Ok(()) };
        if items.iter().any(Value::is_array) {
            return items.iter_mut().try_for_each(|item| self.vectors(item, is_point));
        } else if !(2..=3).contains(&items.len()) {
            return Err("only shapes in the plane or in space can be moved".to_owned());
        }
        let given = items.iter().map(|item| number(item, &[])).collect::<Result<Vec<_>, _>>()?;
        let leaves_plane = self.rotation.iter().any(|rows| rows[2][2] != 1) || self.shift(2) != 0;
        if given.len() == 2 && leaves_plane {
            return Err("a shape in the plane may only be turned about z, and moved along x and y".to_owned());
        }
        *value = if is_point { self.point(&given) } else { self.turned(&given) }.iter().map(exact_text).collect();
        Ok(())
    }
}

//! Shapes that are given by equations.

use rug::Rational;
use serde_json::Value;

use crate::json::{at, each, number, numbers, only};
use crate::polynomial::Polynomial;
use crate::{Checked, require};

pub fn vector(shape: &Value, field: &str) -> Checked<Vec<Rational>> {
    let vector = at(field, numbers(&shape[field], 3))?;
    let is_direction = ["axis", "normal"].contains(&field);
    require(!is_direction || vector.iter().any(|value| *value != 0), "a direction is zero").map(|()| vector)
}

pub fn length(shape: &Value, field: &str) -> Checked<Rational> {
    at(field, number(&shape[field]).and_then(|value| require(value > 0, "it must be above zero").map(|()| value)))
}

/// The equations of a shape in `dimension` coordinates, homogeneous in these and a weight after them.
pub fn equations(shape: &Value, dimension: usize) -> Checked<Vec<Polynomial>> {
    let kind = shape["type"].as_str().unwrap_or_default();
    let fields: &[&str] = match kind {
        "point" => &["at"],
        "plane" => &["point", "normal"],
        "sphere" => &["center", "radius"],
        "cylinder" => &["point", "axis", "radius"],
        "cone" => &["apex", "axis", "slope"],
        "torus" => &["center", "axis", "major", "minor"],
        _ => return Err(format!("shapes of type {kind:?} are not covered")),
    };
    only(shape, &[fields, &["type", "name", "comment"]].concat())?;
    let origin = if kind == "point" { at("at", each(&shape["at"], number))? } else { vector(shape, fields[0])? };
    require(origin.len() == dimension && dimension < 8, "shapes of different dimensions are not covered")?;
    let weight = Polynomial::variable(dimension);
    let offset: Vec<Polynomial> =
        origin.iter().enumerate().map(|(k, value)| &Polynomial::variable(k) - &weight.scaled(value)).collect();
    let distance = Polynomial::sum(offset.iter().flat_map(|each| (each * each).0));
    let squared = |field| length(shape, field).map(|value| (&weight * &weight).scaled(&value.square()));
    match kind {
        "point" => return Ok(offset),
        "sphere" => return Ok(vec![&distance - &squared("radius")?]),
        _ => {}
    }
    let axis = vector(shape, fields[1])?;
    let along = Polynomial::sum(offset.iter().zip(&axis).flat_map(|(each, value)| each.scaled(value).0));
    // Like `distance`, these two are squares.
    let height = (&along * &along).scaled(&axis.into_iter().map(Rational::square).sum::<Rational>().recip());
    let radial = &distance - &height;
    Ok(vec![match kind {
        "plane" => along,
        "cylinder" => &radial - &squared("radius")?,
        "cone" => &radial - &height.scaled(&length(shape, "slope")?.square()),
        _ => {
            require(length(shape, "minor")? < length(shape, "major")?, "the minor radius must be the smaller")?;
            let sum = &(&distance + &squared("major")?) - &squared("minor")?;
            &(&sum * &sum) - &(&radial * &squared("major")?).scaled(&4.into())
        }
    }])
}

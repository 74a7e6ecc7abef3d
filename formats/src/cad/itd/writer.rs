//! Shapes as IRIT objects, in decimals that are exact.

use rug::{Integer, Rational};
use verispline_geometry::Shape;
use verispline_kernel::spline::Nurbs;

use crate::budget::{self, Budget};
use crate::cad::row_major;
use crate::number::{exact_text, without_tens};

/// IRIT's point types end at `E9`.
const COORDINATES: usize = 9;
const SCALE_BITS: u32 = 8192;

/// One object, or why the format cannot hold the shape. `note` hears of changes.
pub(crate) fn object(name: &str, shape: &Shape, budget: &Budget, note: &dyn Fn(String)) -> Result<String, String> {
    let entity = match shape {
        Shape::Sweep(sweep) if let Some(form) = sweep.form() => return object(name, form, budget, note),
        Shape::Spline(spline) => self::spline(spline, budget, note)?,
        Shape::Point(point) => {
            let (kind, rows) = points(vec![point.at().to_vec()], false, budget)?;
            format!("CTLPT {kind} {}", rows[0])
        }
        _ => return Err(format!("the format has no {}", shape.kind())),
    };
    let plain = |c: char| if c.is_ascii_alphanumeric() || c == '-' { c } else { '_' };
    let name: String = name.trim_start_matches('#').chars().take(64).map(plain).collect();
    let prefix = if name.starts_with(|c: char| c.is_ascii_alphabetic()) { "" } else { "S" };
    Ok(format!("[OBJECT {prefix}{name}\n    [{entity}]\n]\n"))
}

fn spline(spline: &Nurbs<Rational>, budget: &Budget, note: &dyn Fn(String)) -> Result<String, String> {
    let is_periodic = spline.knots().iter().any(|knots| knots.is_periodic());
    let spline = if is_periodic { &spline.clamped() } else { spline };
    let lengths: Vec<usize> = spline.knots().iter().map(|knots| knots.count()).collect();
    let columns = || spline.weight().into_iter().chain(spline.components());
    let point = |index: usize| columns().map(|column| column.coefficients()[index].clone()).collect::<Vec<_>>();
    let reversed: Vec<usize> = lengths.iter().copied().rev().collect();
    let net = row_major((0..lengths.iter().product()).map(point).collect(), &reversed);
    let (kind, rows) = points(net, spline.weight().is_some(), budget)?;
    let mut text = match ["CURVE", "SURFACE", "TRIVAR"].get(lengths.len() - 1) {
        Some(form) => format!("{form} BSPLINE"),
        None => format!("MULTIVAR BSPLINE {}", lengths.len()),
    };
    let orders = spline.degrees().into_iter().map(|degree| degree + 1);
    text.extend(lengths.into_iter().chain(orders).map(|count| format!(" {count}")));
    text += &format!(" {kind}");
    for (axis, knots) in spline.knots().iter().enumerate() {
        let scale = scale(knots.values().iter(), budget)?;
        if scale != 1 {
            note(format!("parameter {axis} is multiplied by {scale}, so that its knots are exact decimals"));
        }
        text += &format!("\n        [KV {}]", scaled(knots.values(), &scale));
    }
    text.extend(rows.iter().map(|row| format!("\n        [{row}]")));
    Ok(text)
}

/// The point type and the rows. A common factor in the weights clears denominators such as 3, and moves no point.
fn points(mut net: Vec<Vec<Rational>>, has_weights: bool, budget: &Budget) -> Result<(String, Vec<String>), String> {
    let (scale, dimension) = (scale(net.iter().flatten(), budget)?, net[0].len() - usize::from(has_weights));
    if dimension > COORDINATES {
        return Err(format!("the format has at most {COORDINATES} coordinates"));
    } else if !has_weights && scale != 1 {
        net.iter_mut().for_each(|point| point.insert(0, 1.into()));
    }
    let letter = if net[0].len() > dimension { 'P' } else { 'E' };
    Ok((format!("{letter}{dimension}"), net.iter().map(|point| scaled(point, &scale)).collect()))
}

fn scaled(values: &[Rational], scale: &Integer) -> String {
    values.iter().map(|value| exact_text(&(value.clone() * scale))).collect::<Vec<_>>().join(" ")
}

/// The least factor that gives every value a decimal that ends.
fn scale<'a>(values: impl Iterator<Item = &'a Rational>, budget: &Budget) -> Result<Integer, String> {
    let (mut scale, mut count) = (Integer::from(1), 0);
    for value in values {
        scale.lcm_mut(&without_tens(value.denom()).0);
        count += 1;
        if scale.significant_bits() > SCALE_BITS {
            return Err("exact decimals for it are past the limit on digits".to_owned());
        }
    }
    budget.hold(count * budget::bits(&scale.clone().into()) / 3).map(|()| scale)
}

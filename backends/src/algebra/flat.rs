//! Two maps that agree only on a flat of their parameters: at a corner, along a common edge, or as copies.
//!
//! The flat is guessed from the corners of each map that lie on the other. If the difference vanishes on it, it is
//! `Σ λᵢ·Gᵢ`, where the `λᵢ` are the flat's equations. In a box where the vectors `Gᵢ`, with any signs that the `λᵢ`
//! can have, lie strictly on one side of a plane, the sum vanishes only where all `λᵢ` do.

use rug::Rational;
use verispline_kernel::Enclosure;

use super::bernstein::{Bernstein, Part};
use super::context::{Context, Outcome};
use super::hull::{Vector, are_one_sided, direction, dot};
use super::map::Map;
use super::multivariate::Multivariate;
use super::point::every;

/// The most boxes for one proof, and the most halvings of one side.
const BOXES: usize = 6000;
const DEPTH: u32 = 10;

/// Linear equations that hold exactly where the `difference` of the maps vanishes in the unit box, if any are found.
pub fn equations(maps: &[Map; 2], difference: &[Multivariate], cx: &Context) -> Outcome<Option<Vec<Multivariate>>> {
    let mut all = Vec::new();
    for [own, other] in [[&maps[0], &maps[1]], [&maps[1], &maps[0]]] {
        for corner in 0..1 << own.parameters {
            let corner: Vec<Rational> = (0..own.parameters).map(|axis| Rational::from(corner >> axis & 1)).collect();
            if let Some(found) = preimage(other, &own.at(&corner, cx)?, cx)? {
                all.push(if own.first == 0 { [corner, found] } else { [found, corner] }.concat());
            }
        }
    }
    let unit = Enclosure::new(0, 1);
    let inside: Vec<_> = all.iter().filter(|point| point.iter().all(|x| unit.contains(x))).cloned().collect();
    let mut tried = Vec::new();
    for points in [inside, all].iter().filter(|points| !points.is_empty()) {
        let flat = span(points, cx)?;
        let (mut rest, mut forms, mut factors) = (difference.to_vec(), Vec::new(), Vec::new());
        for (axis, value) in &flat {
            let parts = rest.iter().map(|each| each.divided(*axis, value, cx)).collect::<Outcome<Vec<_>>>()?;
            let quotients: Vec<Multivariate>;
            (quotients, rest) = parts.into_iter().map(|[quotient, rest]| (quotient, rest)).unzip();
            forms.push(Multivariate::variable(*axis).plus(-1, value, cx)?.primitive(cx)?);
            factors.push(quotients);
        }
        if rest.iter().all(Multivariate::is_zero)
            && tried != forms
            && is_all(difference, &forms, &factors, points[0].len(), cx)?
        {
            return Ok(Some(forms));
        }
        tried = forms;
    }
    Ok(None)
}

/// Short fractions at which a map, perhaps outside its box, has exactly this point. Gauss–Newton steps guess them.
fn preimage(map: &Map, point: &[Multivariate], cx: &Context) -> Outcome<Option<Vec<Rational>>> {
    let difference = map.difference(point, cx)?;
    let is_root = |at: &[Rational]| every(&difference, |each| Ok(each.at(at, cx)?.is_zero()));
    let size = difference.iter().map(|each| each.bits() as i32 - each.denominator().significant_bits() as i32).max();
    let rounded = |each: &Multivariate| -> Vec<(i32, i32, f64)> {
        let value = |value| (Rational::from((value, each.denominator())) >> size.unwrap_or(0)).to_f64();
        each.terms().iter().map(|term| (term.0.exponent(0) as i32, term.0.exponent(1) as i32, value(&term.1))).collect()
    };
    let jets: Vec<_> =
        difference.iter().map(|each| [each, &each.derivative(0), &each.derivative(1)].map(rounded)).collect();
    let jet = |[s, t]: [f64; 2]| -> [Vector; 3] {
        let value = |terms: &Vec<(i32, i32, f64)>| terms.iter().map(|&(i, j, c)| c * s.powi(i) * t.powi(j)).sum();
        [0, 1, 2].map(|order| [0, 1, 2].map(|k| value(&jets[k][order])))
    };
    cx.charge(2000 * jets.iter().map(|jet| jet[0].len()).sum::<usize>())?;
    let distance = |at: &[f64; 2]| dot(&jet(*at)[0], &jet(*at)[0]);
    let starts = (0..25).map(|k| [k % 5, k / 5].map(|step| f64::from(step) / 4.0));
    let mut at = starts.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or_default();
    for _ in 0..24 {
        let [value, ds, dt] = jet(at);
        let (a, b, c) = (dot(&ds, &ds), dot(&ds, &dt), dot(&dt, &dt));
        let (a, c, x, y) = (a + 1e-12 * c, c + 1e-12 * a, dot(&ds, &value), dot(&dt, &value));
        at = [at[0] - (c * x - b * y) / (a * c - b * b), at[1] - (a * y - b * x) / (a * c - b * b)];
    }
    for slack in [1e-13, 1e-10] {
        let short =
            |x: &f64| Some(Enclosure::new(Rational::from_f64(x - slack)?, Rational::from_f64(x + slack)?).simplest());
        if let Some(guess) = at[..map.parameters].iter().map(short).collect::<Option<Vec<_>>>()
            && is_root(&guess)?
        {
            return Ok(Some(guess));
        }
    }
    Ok(None)
}

/// The variables that, at all the points, are constant or affine in one earlier variable that is neither.
fn span(points: &[Vec<Rational>], cx: &Context) -> Outcome<Vec<(usize, Multivariate)>> {
    let (origin, mut constant, mut bound) = (&points[0], Vec::new(), Vec::new());
    let offset = |point: &Vec<Rational>, axis: usize| Rational::from(&point[axis] - &origin[axis]);
    let mut free: Vec<usize> = Vec::new();
    for (axis, start) in origin.iter().enumerate() {
        let Some(moved) = points.iter().find(|point| point[axis] != *start) else {
            constant.push((axis, Multivariate::constant(start)));
            continue;
        };
        let is_in_step = |&&other: &&usize| {
            points.iter().all(|p| offset(p, axis) * offset(moved, other) == offset(p, other) * offset(moved, axis))
        };
        if let Some(&other) = free.iter().find(is_in_step) {
            let slope = offset(moved, axis) / offset(moved, other);
            let shift = Multivariate::constant(start - slope.clone() * &origin[other]);
            bound.push((
                axis,
                Multivariate::variable(other).times(&Multivariate::constant(slope), cx)?.plus(1, &shift, cx)?,
            ));
        } else {
            free.push(axis);
        }
    }
    Ok([constant, bound].concat())
}

/// Whether `difference = Σ forms[i]·factors[i]`, up to positive numbers, is proved to vanish only where all forms do.
fn is_all(
    difference: &[Multivariate],
    forms: &[Multivariate],
    factors: &[Vec<Multivariate>],
    variables: usize,
    cx: &Context,
) -> Outcome<bool> {
    let vectors = [difference].into_iter().chain(factors.iter().map(Vec::as_slice));
    let all = vectors.chain(forms.iter().map(std::slice::from_ref)).map(|each| Bernstein::new(each, variables, cx));
    let mut open = vec![(all.collect::<Outcome<Vec<_>>>()?, vec![Part::default(); variables])];
    for _ in 0..BOXES {
        let Some((tensors, parts)) = open.pop() else { break };
        let directions = |Bernstein { rows, .. }: &Bernstein| -> Outcome<Vec<Vector>> {
            cx.charge(400 * rows[0].len())?;
            Ok((0..rows[0].len()).map(|place| direction([0, 1, 2].map(|k| &rows[k][place]))).collect())
        };
        if are_one_sided(&directions(&tensors[0])?) {
            continue;
        }
        let (factors, forms) = tensors[1..].split_at(forms.len());
        let factors = factors.iter().map(directions).collect::<Outcome<Vec<_>>>()?;
        // Each bit of a choice says that one form is negative.
        let can_be = |index: usize, negative: bool| {
            forms[index].rows[0].iter().any(|value| if negative { value.is_negative() } else { value.is_positive() })
        };
        let is_clear = |choice: usize| {
            let is_negative = |index: usize| choice >> index & 1 == 1;
            let signed = |(index, factor): (usize, &Vec<Vector>)| -> Vec<Vector> {
                factor.iter().map(|each| each.map(|entry| if is_negative(index) { -entry } else { entry })).collect()
            };
            !(0..forms.len()).all(|index| can_be(index, is_negative(index)))
                || are_one_sided(&factors.iter().enumerate().flat_map(signed).collect::<Vec<_>>())
        };
        if (0..1 << forms.len()).all(is_clear) {
            continue;
        }
        let axis = (0..variables).min_by_key(|&axis| parts[axis].depth).unwrap_or(0);
        if parts[axis].depth == DEPTH {
            return Ok(false);
        }
        cx.keep(tensors.iter().map(Bernstein::footprint).sum::<u64>() * (open.len() as u64 + 2))?;
        for upper in [false, true] {
            let mut parts = parts.clone();
            parts[axis] = parts[axis].half(upper);
            open.push((tensors.iter().map(|each| each.half(axis, upper, cx)).collect::<Outcome<_>>()?, parts));
        }
    }
    Ok(open.is_empty())
}

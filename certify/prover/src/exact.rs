//! Guesses of exact points and curves from many digits.

use rug::Rational;
use rug::ops::Pow;
use serde_json::{Value, json};
use verispline_checker::rules::{Cell, Polynomial, System};

use crate::lattice::relation;
use crate::newton::enclose;

/// How many binary digits a guess starts from.
pub(crate) const DIGITS: u32 = 1000;
const HIGHEST_DEGREE: u32 = 8;
const CURVE_SAMPLES: u32 = 6;

/// The coefficients of `value` as a combination of `basis`.
fn express(value: Rational, basis: &[Rational]) -> Option<Vec<Rational>> {
    let mut found = relation(&[basis, &[-value]].concat(), DIGITS - 24)?;
    let below = found.pop().filter(|below| *below != 0)?;
    Some(found.into_iter().map(|above| Rational::from((above, &below))).collect())
}

pub(crate) fn texts<T: ToString>(values: &[T]) -> Value {
    values.iter().map(T::to_string).collect()
}

/// A certificate's entry for an algebraic point in a very small box.
pub(crate) fn point(near: &Cell) -> Option<Value> {
    // Unless by chance, this combination generates the field of all coordinates.
    let mixed = near.free().into_iter().zip([1, 3, 7, 17, 29, 43, 61, 83]);
    let root: Rational = mixed.map(|(axis, weight)| near.middle(axis) * weight).sum();
    let powers: Vec<Rational> = (0..=HIGHEST_DEGREE).map(|power| root.clone().pow(power)).collect();
    let polynomial = (2..=powers.len()).find_map(|length| relation(&powers[..length], DIGITS - 40))?;
    let coordinate = |axis| match near.is_free(axis) {
        true => express(near.middle(axis), &powers[..polynomial.len() - 1]).map(|found| texts(&found)),
        false => Some(texts(&[near.middle(axis)])),
    };
    let coordinates: Value = (0..near.sides.len()).map(coordinate).collect::<Option<_>>()?;
    let between = [-1, 1].map(|side| ((root.clone() << (DIGITS / 2)).round() + side) >> (DIGITS / 2));
    Some(json!({"polynomial": texts(&polynomial), "between": texts(&between), "coordinates": coordinates}))
}

/// The polynomial that is 1 at `node` and 0 at the other nodes.
pub(crate) fn lagrange(nodes: &[Rational], node: &Rational) -> Polynomial {
    nodes.iter().filter(|other| *other != node).fold(Polynomial::constant(1), |product, other| {
        (&product * &Polynomial::univariate(0, &[-other.clone(), 1.into()])).scaled(&(node.clone() - other).recip())
    })
}

/// The curve in a cell as polynomials in one axis, if it has rational points over that axis.
pub(crate) fn curve(system: &System, cell: &Cell, axis: usize) -> Option<Vec<Vec<Rational>>> {
    let nodes: Vec<Rational> =
        (1..=CURVE_SAMPLES).map(|rank| cell.width(axis) * rank / 8u32 + &cell.sides[axis][0]).collect();
    let mut curve = vec![Polynomial::default(); cell.sides.len()];
    for node in &nodes {
        let near = enclose(system, &cell.slice(axis, node), DIGITS)?;
        for (other, sum) in curve.iter_mut().enumerate() {
            *sum = &*sum + &lagrange(&nodes, node).scaled(&express(near.middle(other), &[1.into()])?[0]);
        }
    }
    Some(curve.iter().map(|each| (0..=each.degree()).map(|power| each.coefficient(power)).collect()).collect())
}

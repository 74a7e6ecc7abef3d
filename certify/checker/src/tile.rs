//! A spline's pieces between its knots.

use rug::{Integer, Rational};
use serde_json::Value;

use crate::cell::Interval;
use crate::json::{at, count, each, list, number, only};
use crate::polynomial::Polynomial;
use crate::{Checked, require};

const HIGHEST_DEGREE: usize = 64;

/// One rational piece, on [0, 1] or its square.
pub struct Tile {
    /// The coordinates times the weight, and last the weight, which is nowhere zero.
    pub map: Vec<Polynomial>,
    /// The box of its Bézier points, which holds it.
    pub bounds: Vec<Interval>,
    /// For each parameter, how many tiles back lies the one that it continues without a jump.
    pub continues: Vec<Option<usize>>,
}

/// Weighted points, with the weight last.
type Row = Vec<Vec<Rational>>;

/// A stretch between two knots. `shares[i][j]` is the share of control point `first + j` in Bézier point `i`.
struct Span {
    first: usize,
    shares: Row,
    continues: bool,
}

fn mix<'a>(shares: &[Rational], points: impl Iterator<Item = &'a Vec<Rational>>) -> Vec<Rational> {
    let mut sum = Vec::new();
    for (share, point) in shares.iter().zip(points).filter(|(share, _)| !share.is_zero()) {
        sum.resize(point.len(), Rational::new());
        sum.iter_mut().zip(point).for_each(|(sum, value)| *sum += Rational::from(share * value));
    }
    sum
}

fn spans(degree: usize, points: usize, knots: Option<&Value>) -> Checked<Vec<Span>> {
    let bezier = || (0..2 * degree + 2).map(|index| Rational::from(u8::from(index > degree))).collect();
    let knots: Vec<Rational> = knots.map_or_else(|| Ok(bezier()), |knots| each(knots, number))?;
    require(knots.len() == points + degree + 1 && knots.is_sorted(), "they must rise, and fit the points")?;
    let starts: Vec<usize> = (degree..points).filter(|&index| knots[index] < knots[index + 1]).collect();
    require(!starts.is_empty(), "the domain is empty")?;
    // Bézier point `i` is the blossom at `i` upper ends and else lower ends, which de Boor's scheme gives.
    let blossom = |start: usize, uppers: usize| {
        let unit = |j| (0..=degree).map(|k| Rational::from(u8::from(j == k))).collect();
        let mut row: Row = (0..=degree).map(unit).collect();
        for (level, j) in (1..=degree).flat_map(|level| (level..=degree).rev().map(move |j| (level, j))) {
            let (lo, hi) = (&knots[start - degree + j], &knots[start + 1 + j - level]);
            let share = Rational::from(&knots[start + usize::from(level <= uppers)] - lo) / Rational::from(hi - lo);
            row[j] = mix(&[1 - share.clone(), share], row[j - 1..].iter());
        }
        row.swap_remove(degree)
    };
    let span = |(rank, &start): (usize, &usize)| Span {
        first: start - degree,
        shares: (0..=degree).map(|uppers| blossom(start, uppers)).collect(),
        continues: rank > 0 && start - starts[rank - 1] <= degree,
    };
    Ok(starts.iter().enumerate().map(span).collect())
}

/// The control points as rows along the second parameter; a curve's rows have one point each.
fn net(spline: &Value, parameters: usize) -> Checked<Vec<Row>> {
    fn grid<T>(value: &Value, parameters: usize, read: fn(&Value) -> Checked<T>) -> Checked<Vec<Vec<T>>> {
        each(value, |row| if parameters == 1 { Ok(vec![read(row)?]) } else { each(row, read) })
    }
    let mut net = at("points", grid(&spline["points"], parameters, |point| each(point, number)))?;
    let first = net.first().and_then(|row| Some((row.len(), row.first()?.len())));
    let (columns, dimension) = first.filter(|(_, dimension)| (1..=8).contains(dimension)).ok_or("points: no point")?;
    let weights = match &spline["weights"] {
        Value::Null => vec![vec![Rational::from(1); columns]; net.len()],
        weights => at("weights", grid(weights, parameters, number))?,
    };
    require(weights.len() == net.len(), "weights: they do not fit the points")?;
    for (row, own) in net.iter_mut().zip(&weights) {
        require(row.len() == columns && own.len() == columns, "the rows differ in length")?;
        for (point, weight) in row.iter_mut().zip(own) {
            require(point.len() == dimension, "points: they differ in length")?;
            require(Rational::from(weight * &weights[0][0]) > 0, "weights: they must have one sign")?;
            point.push(1.into());
            point.iter_mut().for_each(|value| *value *= weight);
        }
    }
    Ok(net)
}

/// Turns Bézier points into coefficients of powers, by forward differences.
fn powers(mut row: Row) -> Row {
    let degree = row.len() - 1;
    for index in (1..=degree).flat_map(|level| (level..=degree).rev()) {
        let (before, own) = row.split_at_mut(index);
        own[0].iter_mut().zip(&before[index - 1]).for_each(|(value, before)| *value -= before);
    }
    for (power, point) in (0..).zip(&mut row) {
        point.iter_mut().for_each(|value| *value *= Integer::from(degree).binomial(power));
    }
    row
}

impl Tile {
    /// The tiles of a curve or surface, with the second parameter running fastest.
    pub fn all(spline: &Value) -> Checked<Vec<Tile>> {
        only(spline, &["type", "name", "comment", "degrees", "points", "knots", "weights"])?;
        let degrees = at("degrees", each(&spline["degrees"], count))?;
        require((1..=2).contains(&degrees.len()), "only curves and surfaces are covered")?;
        require(degrees.iter().all(|degree| (1..=HIGHEST_DEGREE).contains(degree)), "a degree is not from 1 to 64")?;
        let (net, knots) = (net(spline, degrees.len())?, &spline["knots"]);
        require(knots.is_null() || list(knots)?.len() == degrees.len(), "knots: one list is due for each degree")?;
        let along = at("knots", spans(degrees[0], net.len(), knots.get(0)))?;
        let across = at("knots", spans(degrees.get(1).copied().unwrap_or(0), net[0].len(), knots.get(1)))?;
        let mut tiles = Vec::new();
        for u in &along {
            let column = |shares: &[Rational], j: usize| mix(shares, net[u.first..].iter().map(|row| &row[j]));
            let strip: Vec<Row> =
                u.shares.iter().map(|shares| (0..net[0].len()).map(|j| column(shares, j)).collect()).collect();
            for v in &across {
                let row = |row: &Row| v.shares.iter().map(|shares| mix(shares, row[v.first..].iter())).collect();
                let continues = [u.continues.then_some(across.len()), v.continues.then_some(1)];
                tiles.push(Tile::new(strip.iter().map(row).collect(), continues[..degrees.len()].to_vec()));
            }
        }
        Ok(tiles)
    }

    fn new(net: Vec<Row>, continues: Vec<Option<usize>>) -> Tile {
        let dimension = net[0][0].len() - 1;
        let side = |k: usize| {
            let values: Vec<Rational> =
                net.iter().flatten().map(|point| point[k].clone() / &point[dimension]).collect();
            [values.iter().min(), values.iter().max()].map(|end| end.cloned().unwrap_or_default())
        };
        let bounds = (0..dimension).map(side).collect();
        let rows: Vec<Row> = net.into_iter().map(powers).collect();
        let mut terms = vec![Vec::new(); dimension + 1];
        for j in 0..rows[0].len() {
            for (i, point) in powers(rows.iter().map(|row| row[j].clone()).collect()).into_iter().enumerate() {
                let exponents = [i as u32, j as u32, 0, 0, 0, 0, 0, 0];
                terms.iter_mut().zip(point).for_each(|(terms, value)| terms.push((exponents, value)));
            }
        }
        Tile { map: terms.into_iter().map(Polynomial::sum).collect(), bounds, continues }
    }

    /// The map with `values` for its parameters, scaled so that the weight is 1 at zero.
    pub fn restricted(&self, values: &[Polynomial]) -> Vec<Polynomial> {
        let map: Vec<Polynomial> = self.map.iter().map(|each| each.compose(values)).collect();
        let scale = map[map.len() - 1].coefficient(0).recip();
        map.iter().map(|each| each.scaled(&scale)).collect()
    }
}

/// Whether a weighted map does not move with a parameter.
pub fn stands_still(map: &[Polynomial], axis: usize) -> bool {
    let weight = &map[map.len() - 1];
    map.iter().all(|each| &each.derivative(axis) * weight == each * &weight.derivative(axis))
}

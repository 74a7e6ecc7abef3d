//! The steps of a proof, and their text.

use std::fmt;
use std::slice::from_ref;

use rug::Rational;

use crate::expansion::Weights;
use crate::node::Node;
use crate::{Checked, json};

/// What is claimed of the current cell. The steps for its parts or faces follow at once.
#[derive(Clone, Debug)]
pub enum Step {
    /// It is cut across an axis at a value.
    Split(usize, Rational),
    /// Its solutions lie in a smaller cell.
    Clip(Weights),
    /// It has no solution.
    Empty(Weights),
    /// This point is its only solution, and a regular one.
    One(usize, Weights),
    /// It is a segment whose only solution is this point, a root of this order.
    Multiple(usize, usize),
    /// Its solutions are a graph over this axis.
    Graph(usize, Weights),
    /// Its solutions lie on a polynomial curve over the first axis, in a wall across the second.
    Along(usize, usize, Weights, Vec<Vec<Rational>>),
    /// It holds two graphs over this axis at most, one on each side of a polynomial.
    Pair(usize, Vec<Rational>),
    /// It has no solution, by this bound on the curvature across a polynomial over this axis.
    Valley(usize, Rational, Vec<Rational>),
    /// It holds this singular point, with a regular Hessian.
    Node(usize, Node),
}

fn table<T>(text: &str, read: impl Fn(&str) -> Checked<T>) -> Checked<Vec<Vec<T>>> {
    text.split(';').filter(|_| text != "-").map(|row| row.split(',').map(&read).collect()).collect()
}

pub fn weights(text: &str) -> Checked<Weights> {
    table(text, |entry| json::whole(entry).ok_or_else(|| "a weight is not a whole number".to_owned()))
}

impl Step {
    pub fn parse(text: &str) -> Checked<Step> {
        let index = |word: &str| word.parse::<usize>().map_err(|_| format!("{word:?} is not an index"));
        Ok(match text.split(' ').collect::<Vec<_>>()[..] {
            ["split", axis, at] => Step::Split(index(axis)?, json::parse(at)?),
            ["clip", rows] => Step::Clip(weights(rows)?),
            ["empty", rows] => Step::Empty(weights(rows)?),
            ["one", point, rows] => Step::One(index(point)?, weights(rows)?),
            ["multiple", point, order] => Step::Multiple(index(point)?, index(order)?),
            ["graph", axis, rows] => Step::Graph(index(axis)?, weights(rows)?),
            ["along", axis, wall, rows, curve] => {
                Step::Along(index(axis)?, index(wall)?, weights(rows)?, table(curve, json::parse)?)
            }
            ["pair", axis, curve] => Step::Pair(index(axis)?, table(curve, json::parse)?.concat()),
            ["valley", axis, bend, curve] => {
                Step::Valley(index(axis)?, json::parse(bend)?, table(curve, json::parse)?.concat())
            }
            ["node", point, last, solved, sheet, critical] => {
                let range = |row: Vec<String>| match &row[..] {
                    [axis, lo, hi] => Ok((index(axis)?, [json::parse(lo)?, json::parse(hi)?])),
                    _ => Err("an axis and its range are expected".to_owned()),
                };
                let solved =
                    table(solved, |word| Ok(word.to_owned()))?.into_iter().map(range).collect::<Checked<_>>()?;
                let (sheet_weights, critical_weights) = (weights(sheet)?, weights(critical)?);
                Step::Node(index(point)?, Node { last: index(last)?, solved, sheet_weights, critical_weights })
            }
            _ => return Err("there is no such step".to_owned()),
        })
    }

    /// Rows as a step writes them.
    pub fn table<T: ToString>(rows: &[Vec<T>]) -> String {
        let row = |row: &Vec<T>| row.iter().map(T::to_string).collect::<Vec<_>>().join(",");
        if rows.is_empty() { "-".to_owned() } else { rows.iter().map(row).collect::<Vec<_>>().join(";") }
    }
}

impl fmt::Display for Step {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Step::Split(axis, at) => write!(out, "split {axis} {at}"),
            Step::Clip(rows) => write!(out, "clip {}", Step::table(rows)),
            Step::Empty(rows) => write!(out, "empty {}", Step::table(rows)),
            Step::One(point, rows) => write!(out, "one {point} {}", Step::table(rows)),
            Step::Multiple(point, order) => write!(out, "multiple {point} {order}"),
            Step::Graph(axis, rows) => write!(out, "graph {axis} {}", Step::table(rows)),
            Step::Along(axis, wall, rows, curve) => {
                write!(out, "along {axis} {wall} {} {}", Step::table(rows), Step::table(curve))
            }
            Step::Pair(axis, curve) => write!(out, "pair {axis} {}", Step::table(from_ref(curve))),
            Step::Valley(axis, bend, curve) => write!(out, "valley {axis} {bend} {}", Step::table(from_ref(curve))),
            Step::Node(point, node) => {
                let solved: Vec<_> =
                    node.solved.iter().map(|(axis, [lo, hi])| vec![format!("{axis},{lo},{hi}")]).collect();
                let [sheet, critical] = [&node.sheet_weights, &node.critical_weights].map(|rows| Step::table(rows));
                write!(out, "node {point} {} {} {sheet} {critical}", node.last, Step::table(&solved))
            }
        }
    }
}

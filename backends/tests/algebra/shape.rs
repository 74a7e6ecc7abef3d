//! Runs the algebra, checks the contract of its answer, and reads off the topology.

use verispline_backends::Algebra;
use verispline_kernel::solver::{ExactSet, Inequality, Oracle, Piece};
use verispline_kernel::{Algebraic, Enclosure, Limits, Meter, Rational, Reason, Side, Sign};

use crate::expression::parse;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Shape {
    pub components: usize,
    /// The rising branch counts of the included vertices, but for those with two branches.
    pub degrees: Vec<usize>,
    pub loops: usize,
    /// `None` along a whole edge.
    pub singular: Option<usize>,
}

pub fn shape(components: usize, degrees: &[usize], loops: usize, singular: impl Into<Option<usize>>) -> Shape {
    Shape { components, degrees: degrees.to_vec(), loops, singular: singular.into() }
}

/// Statements between semicolons. Each is `= 0`, unless it ends in `>` or `>=`.
pub fn piece(variables: usize, text: &str) -> Piece {
    let mut piece = Piece::default();
    for statement in text.split_terminator(';') {
        match statement.split_once('>') {
            None => piece.equations.push(parse(variables, statement)),
            Some((left, rest)) => {
                piece.inequalities.push(Inequality { polynomial: parse(variables, left), strict: rest.is_empty() });
            }
        }
    }
    piece
}

pub fn cube(variables: usize, radius: i32) -> Vec<Enclosure> {
    vec![Enclosure::new(-radius, radius); variables]
}

pub fn metered<T>(run: impl FnOnce(&Meter) -> T) -> T {
    run(&Meter::new(&Limits::default(), 20_000_000_000))
}

pub fn decide(piece: &Piece, cell: &[Enclosure], pins: &[Vec<Algebraic>]) -> Result<ExactSet, Reason> {
    let set = metered(|meter| Algebra::default().decide(piece, &[cell.to_vec()], pins, meter))?.remove(0);
    check(piece, cell, &set);
    Ok(set)
}

pub fn solve(text: &str, cell: &[Enclosure]) -> Shape {
    let set = decide(&piece(cell.len(), text), cell, &[]);
    Shape::of(&set.unwrap_or_else(|reason| panic!("{text}: {reason}")))
}

pub fn same(a: &[Algebraic], b: &[Algebraic]) -> bool {
    a.iter().zip(b).all(|(a, b)| metered(|meter| Algebra::default().equal(a, b, meter)).unwrap())
}

fn check(piece: &Piece, cell: &[Enclosure], set: &ExactSet) {
    let may_solve = |region: &[Enclosure]| {
        piece.equations.iter().all(|equation| equation.range(region).contains(&0.into()))
            && piece.inequalities.iter().all(|bound| bound.polynomial.range(region).sign() != Some(Sign::Negative))
    };
    for (index, vertex) in set.vertices.iter().enumerate() {
        assert!(may_solve(&vertex.point.iter().map(|x| x.interval().clone()).collect::<Vec<_>>()));
        assert!(
            vertex.point.iter().zip(cell).all(|(x, side)| x.compare(side.lo()).is_ge() && x.compare(side.hi()).is_le())
        );
        assert!(set.vertices[..index].iter().all(|other| !same(&other.point, &vertex.point)));
    }
    for edge in &set.edges {
        let near = |value: &f64| {
            let (value, error) =
                (Rational::from_f64(*value).unwrap(), Rational::from_f64(1e-12 * (1.0 + value.abs())).unwrap());
            Enclosure::new(value.clone() - &error, value + error)
        };
        let path: Vec<Vec<Enclosure>> = edge.path.iter().map(|point| point.iter().map(near).collect()).collect();
        assert!(path.len() > 16 && may_solve(&path[1]) && may_solve(&path[path.len() / 2]));
        assert!(path.iter().all(|point| point.iter().zip(&edge.enclosure).all(|(x, side)| x.meets(side))));
        for (end, drawn) in edge.ends.into_iter().zip([&path[0], &path[path.len() - 1]]) {
            for (axis, x) in set.vertices[end].point.iter().enumerate() {
                assert!(x.interval().meets(&drawn[axis]));
                let wall =
                    edge.walls[axis].map(|side| if side == Side::Lower { cell[axis].lo() } else { cell[axis].hi() });
                assert!(wall.is_none_or(|wall| x.compare(wall).is_eq()));
            }
        }
        assert!(set.sheets.is_empty() || edge.ends.iter().any(|&end| set.vertices[end].included));
    }
    assert!(set.sheets.iter().all(|sheet| !sheet.is_empty() && sheet.iter().all(|&at| set.vertices[at].included)));
}

impl Shape {
    pub fn of(set: &ExactSet) -> Shape {
        // Labels for the vertices, then the edges. An excluded vertex joins nothing.
        let count = set.vertices.len();
        let mut labels: Vec<usize> = (0..count + set.edges.len()).collect();
        let (mut degrees, mut loops) = (vec![0; count], 0);
        let mut join = |a: usize, b: usize| {
            let (a, b) = (labels[a], labels[b]);
            labels.iter_mut().filter(|label| **label == a).for_each(|label| *label = b);
            a == b
        };
        for (index, edge) in set.edges.iter().enumerate() {
            for end in edge.ends.into_iter().filter(|&end| set.vertices[end].included) {
                degrees[end] += 1;
                loops += usize::from(join(count + index, end));
            }
        }
        for pair in set.sheets.iter().flat_map(|sheet| sheet.windows(2)) {
            join(pair[0], pair[1]);
        }
        let is_included = |index: &usize| set.vertices.get(*index).is_none_or(|vertex| vertex.included);
        let components = (0..labels.len()).filter(is_included).filter(|&index| labels[index] == index).count();
        let mut degrees: Vec<usize> =
            (0..count).filter(is_included).map(|at| degrees[at]).filter(|&k| k != 2).collect();
        degrees.sort_unstable();
        let singular = set.vertices.iter().filter(|vertex| vertex.included && vertex.singular).count();
        Shape { components, degrees, loops, singular: set.edges.iter().all(|edge| !edge.singular).then_some(singular) }
    }
}

//! Two patches of one surface: their common part is known by its outline.
//!
//! In the guest's square the common part is compact, and its outline lies on the walls of either patch. The pieces of
//! outline of one component are joined, unless one of them bounds a hole and stays clear of the square's walls.

use rug::Rational;
use verispline_kernel::solver::{ExactEdge, ExactSet, Partition};
use verispline_kernel::{Enclosure, Reason};

use super::context::{Context, Outcome};
use super::lifting::Lifting;
use super::multivariate::Multivariate;
use super::point::{Point, every};
use super::scene::walls;

/// The set of a guest that is a surface, and solves the host's equation everywhere.
pub fn decide(mut lifting: Lifting, cx: &Context) -> Outcome<ExactSet> {
    let on_guest = lifting.guest.first..lifting.guest.first + 2;
    let wall_count = |edge: &ExactEdge| edge.walls.iter().flatten().count();
    let is_inner = |edge: &ExactEdge| edge.walls[on_guest.clone()].iter().all(Option::is_none);
    for index in 0..4 {
        let wall = lifting.conditions[index].clone();
        if wall.is_zero() {
            return Err(Reason::Degenerate);
        }
        lifting.add(&lifting.sketch(&wall, false, cx)?, |edge| wall_count(edge) == 0, cx)?;
    }
    for axis in 0..2 {
        for wall in walls(&Multivariate::variable(axis), &Enclosure::new(0, 1), cx)? {
            lifting.add(&lifting.sketch(&wall, true, cx)?, |_| true, cx)?;
        }
    }

    // Edges within a pole of the host keep the guest's parameters, and are no part of the outline.
    let (edges, vertices) = (&lifting.set.edges, &lifting.set.vertices);
    let moves = |edge: &&ExactEdge| edge.path.len() > 2;
    let inner: Vec<&ExactEdge> = edges.iter().filter(moves).filter(|edge| is_inner(edge)).collect();
    // Beside an edge on which only one condition vanishes, and changes sign, all are positive.
    let beside = edges.iter().filter(moves).filter(|edge| wall_count(edge) == 1 && !edge.singular);
    let mut covered: Vec<usize> = beside.map(|edge| edge.ends[0]).collect();
    if inner.iter().any(|edge| wall_count(edge) > 1 || edge.singular) {
        return Err(Reason::Degenerate);
    }

    let mut parts = Partition::new(vertices.len());
    edges.iter().for_each(|edge| parts.join(edge.ends[0], edge.ends[1]));
    let labels: Vec<usize> = (0..vertices.len()).map(|vertex| parts.class(vertex)).collect();
    let is_on_wall = |vertex: usize| {
        let mut parameters = vertices[vertex].point[on_guest.clone()].iter();
        parameters.any(|x| x.compare(Rational::ZERO).is_eq() || x.compare(Rational::ONE).is_eq())
    };
    let members = |label: usize| (0..labels.len()).filter(|&vertex| labels[vertex] == label).collect::<Vec<_>>();
    let is_split = labels.iter().any(|&label| label != labels[0]);
    if is_split && labels.iter().any(|&label| !members(label).into_iter().any(is_on_wall)) {
        return Err(Reason::Degenerate);
    }

    // With no outline inside the square, the host covers all of it or none.
    if covered.is_empty() && !vertices.is_empty() {
        let centre = vec![Rational::from((1, 2)); 2];
        if !(0..labels.len()).any(is_on_wall) {
            return Err(Reason::Degenerate);
        } else if every(&lifting.conditions, |condition| Ok(condition.at(&centre, cx)?.is_positive()))?
            && lifting.holds(&Point::new(centre.iter().cloned().map(Into::into).collect()), cx)?
        {
            covered.push(0);
        }
    }
    let mut covered: Vec<usize> = covered.into_iter().map(|vertex| labels[vertex]).collect();
    covered.sort_unstable();
    covered.dedup();
    let mut set = ExactSet { sheets: covered.into_iter().map(members).collect(), ..lifting.set };
    set.vertices.iter_mut().for_each(|vertex| vertex.singular = true);
    set.edges.iter_mut().for_each(|edge| edge.singular = true);
    Ok(set)
}

//! The intersection of any two shapes.
//!
//! A shape is taken apart into operands: its curves, its surfaces, and each of its points and primitives. Each pair of
//! operands states one system for the solver, and the answer is the disjoint union of their solutions.

mod borders;
mod difference;
mod field;
mod fit;
mod operand;
mod pairing;
mod primitives;
mod projective;
mod reading;
mod reduced;
mod repeats;
mod run;
mod seat;
mod sections;
mod spatial;
mod stability;
mod substitution;
mod sweeps;
mod tracing;

use verispline_kernel::solver::{Count, Topology};

use crate::complex::conformed;
use crate::{Answer, ProblemError, Settings, Shape, Status, torus_sphere};
pub(crate) use difference::{Difference, rounded_difference};
pub(crate) use fit::{Pieces, Sample, Tracer};
use operand::Operand;
pub(crate) use reading::{fit, truncate};
pub(crate) use run::Run;
pub(crate) use seat::{Seat, enclose, in_space};
pub(crate) use stability::stability;
use substitution::Substitution;

pub(crate) fn intersect(a: &Shape, b: &Shape, settings: &Settings) -> Result<Answer, ProblemError> {
    let [a, b] = [a, b].map(|shape| conformed(shape, &settings.limits));
    let is_large = |shape: &Shape| matches!(shape, Shape::Spline(spline) if spline.piece_count() > 64);
    let (first, second) = (|| Operand::all_of(&a, "a"), || Operand::all_of(&b, "b"));
    let (first, second) = if is_large(&a) && is_large(&b) { rayon::join(first, second) } else { (first(), second()) };
    let (first, second) = (first?, second?);
    let mut answers = Vec::new();
    for (a, b) in first.iter().flat_map(|a| second.iter().map(move |b| (a, b))) {
        answers.push(intersect_operands(a, b, settings)?);
    }
    let mut answer = answers.into_iter().reduce(union).ok_or_else(|| ProblemError::new("a", "a model has no parts"))?;
    if first.iter().chain(&second).all(|operand| operand.dimension() <= 2) {
        reading::truncate(&mut answer, 2);
    }
    Ok(answer)
}

fn intersect_operands(a: &Operand, b: &Operand, settings: &Settings) -> Result<Answer, ProblemError> {
    Ok(match (a, b) {
        (Operand::Swept(a), b) => sweeps::intersect(a, b, 0, settings)?,
        (a, Operand::Swept(b)) => sweeps::intersect(b, a, 1, settings)?,
        (Operand::Splines(a), Operand::Splines(b)) => reading::answer(&Difference::new(a, b), settings),
        (Operand::Splines(a), Operand::Implicit(b)) => reading::answer(&Substitution::new(a, b, 0), settings),
        (Operand::Implicit(a), Operand::Splines(b)) => reading::answer(&Substitution::new(b, a, 1), settings),
        (Operand::Implicit(a), Operand::Implicit(b)) => match (&*a.shape, &*b.shape) {
            (Shape::Torus(torus), Shape::Sphere(sphere)) | (Shape::Sphere(sphere), Shape::Torus(torus)) => {
                let mut answer = torus_sphere::intersect(torus, sphere, settings);
                let is_tangential = answer.summary.topology.singular == Some(Count::Infinite);
                for branch in &mut answer.branches {
                    tracing::fit_branch(branch, [a, b], is_tangential, !answer.vertices.is_empty(), settings);
                }
                answer
            }
            _ => primitives::intersect(a, b, settings),
        },
    })
}

fn union(mut all: Answer, other: Answer) -> Answer {
    fn both<T>(a: Option<T>, b: Option<T>, combine: impl FnOnce(T, T) -> T) -> Option<T> {
        Some(combine(a?, b?))
    }
    let (a, b) = (std::mem::take(&mut all.summary).topology, other.summary.topology);
    let mut sum = Topology::default();
    sum.dimension = both(a.dimension, b.dimension, i32::max);
    sum.components = both(a.components, b.components, |a, b| a + b);
    sum.points = both(a.points, b.points, |a, b| a + b);
    sum.loops = both(a.loops, b.loops, |a, b| a + b);
    sum.ends = both(a.ends, b.ends, |a, b| a + b);
    sum.junctions = both(a.junctions, b.junctions, |a, b| [a, b].concat());
    sum.junctions.iter_mut().for_each(|junctions| junctions.sort_unstable());
    sum.singular = both(a.singular, b.singular, |a, b| match (a, b) {
        (Count::Finite(a), Count::Finite(b)) => Count::Finite(a + b),
        _ => Count::Infinite,
    });
    all.summary.topology = sum;
    all.status = if other.status == Status::Partial { Status::Partial } else { all.status };
    (all.case, all.sections, all.method) = (None, None, all.method.or(other.method));
    all.windows.extend(other.windows);
    all.points.extend(other.points);
    all.vertices.extend(other.vertices);
    all.branches.extend(other.branches);
    all.starts.extend(other.starts);
    all.circles.extend(other.circles);
    all.undecided.extend(other.undecided);
    all.undecided_on.iter_mut().zip(other.undecided_on).for_each(|(all, other)| all.extend(other));
    all.cells += other.cells;
    all
}

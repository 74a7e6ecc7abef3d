//! The points where a system's Jacobian loses rank. `docs/critical-points.md` has the proofs.

mod arithmetic;
mod conditions;
mod creases;
mod direction;
mod gauss_newton;
mod jacobian;
mod kind;
mod minimal_norm;
mod normal_form;
mod smoothness;
mod window;

use rayon::prelude::*;
use verispline_kernel::{Enclosure, Reason};

use crate::{Answer, ProblemError, Settings, System, Undecided, solve};
use conditions::Conditions;
use creases::Block;
use jacobian::Stop;
use kind::Classifier;
pub use minimal_norm::minimal_norm_system;
use smoothness::RoughKnots;

/// The question where the Jacobian of a system's equations has a rank below their number.
///
/// ```
/// use verispline_geometry::{CriticalPoints, Function, Problem, Settings, System};
/// use verispline_kernel::{Enclosure, Polynomial};
///
/// let mut system = System::default();
/// system.variables = vec!["x".into(), "y".into()];
/// system.domain = vec![Enclosure::new(-1, 1); 2];
/// system.equations = vec![Function::Polynomial(&Polynomial::variable(2, 0) * &Polynomial::variable(2, 1))];
/// let answer = Problem::CriticalPoints(CriticalPoints::new(system)).run(&Settings::default()).unwrap();
/// assert_eq!(answer.points[0].kind, Some("crossing"));
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CriticalPoints {
    /// The equations. Its domain and inequalities only bound the search.
    pub system: System,
    /// The indices of the variables that are left out of the Jacobian. The points are then a moving system's events.
    pub parameters: Vec<usize>,
    /// Whether points count at which the equations' functions have any values, and not only zero.
    pub all_levels: bool,
}

impl CriticalPoints {
    /// The critical points among the solutions of `system`, with no parameter.
    pub fn new(system: System) -> Self {
        CriticalPoints { system, parameters: Vec::new(), all_levels: false }
    }

    fn check(&self) -> Result<(), ProblemError> {
        for (index, &parameter) in self.parameters.iter().enumerate() {
            let cause = match self.system.variables.get(parameter) {
                None => format!("there is no variable number {parameter}"),
                Some(name) if self.parameters[..index].contains(&parameter) => format!("{name} is given twice"),
                Some(_) => continue,
            };
            return Err(ProblemError::new(format!("parameters[{index}]"), cause));
        }
        Ok(())
    }

    /// The variables that are not parameters.
    fn columns(&self) -> Vec<usize> {
        (0..self.system.domain.len()).filter(|axis| !self.parameters.contains(axis)).collect()
    }
}

pub(crate) fn critical_points(problem: &CriticalPoints, settings: &Settings) -> Result<Answer, ProblemError> {
    let conditions = Conditions::new(problem, &settings.limits)?;
    let is_degenerate = conditions.is_everywhere_degenerate();
    let domain = &problem.system.domain;
    let mut answer =
        if is_degenerate && problem.all_levels && problem.system.inequalities.is_empty() && domain.len() > 1 {
            whole_box(domain.len(), settings)
        } else {
            search(&conditions, settings)
        };
    match conditions.stop() {
        Some(Stop::Size) => return Err(ProblemError::new("equations", jacobian::past_limit())),
        Some(Stop::Limits(reason)) => return Ok(undecided(domain, reason)),
        None => {}
    }
    answer.case = is_degenerate.then_some("everywhere-degenerate");
    answer.summary.topology.singular = None;
    answer.points.iter_mut().chain(&mut answer.vertices).for_each(|point| point.singular = true);
    Ok(answer)
}

fn search(conditions: &Conditions, settings: &Settings) -> Answer {
    let problem = conditions.problem;
    let creases = RoughKnots::creases(problem);
    let classifier = Classifier::new(conditions, &creases, settings);
    let block = |region: Vec<Enclosure>| {
        let window = conditions.window(region);
        if !settings.backend.is_rigorous() {
            return Block { answer: minimal_norm::guess(&window, settings), exact: Vec::new() };
        }
        let mut solution = solve::solution(&window, settings);
        creases::recognise_fractions(&window, &creases, &mut solution);
        let mut answer = solve::answer(&solution, settings);
        let (isolated, on_curves): (Vec<_>, Vec<_>) =
            solution.vertices.iter().filter(|each| solve::is_notable(each)).partition(|each| each.branches == 0);
        let exact = isolated.iter().map(|vertex| vertex.exact.clone()).collect();
        for (points, vertices) in [(&mut answer.points, isolated), (&mut answer.vertices, on_curves)] {
            points.par_iter_mut().zip(vertices).for_each(|(point, vertex)| classifier.label(point, vertex));
        }
        Block { answer, exact }
    };
    let mut regions = creases.blocks(&problem.system.domain);
    if regions.len() > 1 {
        let blocks = regions.into_par_iter().map(block).collect();
        return creases::join(blocks, &creases, &problem.system.domain, settings);
    }
    let mut answer = block(regions.remove(0)).answer;
    direction::add(&mut answer, conditions, settings);
    answer
}

fn whole_box(dimension: usize, settings: &Settings) -> Answer {
    let mut answer = Answer { status: solve::status_of(true, settings), ..Answer::default() };
    answer.summary.topology.dimension = Some(dimension as i32);
    answer.summary.topology.components = Some(1);
    answer
}

fn undecided(domain: &[Enclosure], reason: Reason) -> Answer {
    Answer { undecided: vec![Undecided { bounds: domain.to_vec(), reason }], ..Answer::default() }
}

//! The intersection of a torus with a sphere, in closed form. `docs/torus-sphere.md` has the proofs.

mod arc;
mod case;
mod circles;
mod drawing;
mod endpoint;
mod signs;
mod span;
mod trace;

use verispline_backends::{Backend, Ball};
use verispline_kernel::{Enclosure, Limits, Rational, Reason, Rung, Scalar};

use crate::{Answer, Function, Settings, Sphere, Status, Summary, System, Torus, Undecided};
use case::Case;

/// The input of the query.
struct Pair<'a> {
    torus: &'a Torus,
    sphere: &'a Sphere,
    /// From the torus's centre to the sphere's. It is exact, so a distant origin costs no precision.
    offset: [Rational; 3],
}

impl<'a> Pair<'a> {
    fn new(torus: &'a Torus, sphere: &'a Sphere) -> Self {
        let offset = std::array::from_fn(|index| Rational::from(&sphere.center()[index] - &torus.center()[index]));
        Pair { torus, sphere, offset }
    }
}

pub(crate) fn intersect(torus: &Torus, sphere: &Sphere, settings: &Settings) -> Answer {
    let pair = Pair::new(torus, sphere);
    let partial = |summary, reason| Answer {
        status: Status::Partial,
        summary,
        undecided: vec![Undecided { bounds: surrounding_box(torus, sphere), reason }],
        ..Answer::default()
    };

    let cases = possible_cases(&pair, settings.backend, &settings.limits);
    let status = match cases.len() {
        _ if !settings.backend.is_rigorous() => Status::Unverified,
        1 => Status::Certified,
        _ => return partial(Case::common_summary(&cases), Reason::Precision),
    };
    let case = cases[0];
    let answer = match drawing::draw(&pair, case, settings) {
        Ok(drawing) => Answer { status, summary: case.summary(), ..drawing },
        Err(reason) => partial(case.summary(), reason),
    };
    Answer { case: Some(case.name()), ..answer }
}

/// The cases that `backend` cannot rule out. There is at least one.
fn possible_cases(pair: &Pair, backend: Backend, limits: &Limits) -> Vec<Case> {
    let cases = backend.dispatch(pair).completions().map(Case::from_signs);
    let cases = cases.fold(Vec::new(), |mut distinct, case| {
        if !distinct.contains(&case) {
            distinct.push(case);
        }
        distinct
    });
    if backend == Backend::Auto && cases.len() > 1 {
        limits.timed(Rung::Algebra, || possible_cases(pair, Backend::Exact, limits))
    } else {
        cases
    }
}

/// What all pairs share whose numbers lie within `radius` of these, if that includes the whole topology.
pub(crate) fn stable_summary(torus: &Torus, sphere: &Sphere, radius: &Rational) -> Option<Summary> {
    let signs = Pair::new(torus, sphere).signs(|value, exponent, summands| {
        let spread = Enclosure::point(Rational::from(radius >> exponent) * summands).to_doubles()[1];
        Ball::from_rational(&Rational::from(value >> exponent), &()) + Ball::new(0.0, spread)
    });
    let cases: Vec<Case> = signs.completions().map(Case::from_signs).collect();
    Some(Case::common_summary(&cases)).filter(|common| common.topology == cases[0].summary().topology)
}

/// The intersection of a torus with a sphere as their two implicit equations, in a box whose interior holds it.
///
/// Solving this system is a second method, which shares no step with [`Problem::Intersect`](crate::Problem).
pub fn torus_sphere_system(torus: &Torus, sphere: &Sphere) -> System {
    System {
        variables: ["x", "y", "z"].map(String::from).into(),
        domain: surrounding_box(torus, sphere),
        equations: [torus.implicit(), sphere.implicit()].map(Function::Polynomial).into(),
        ..System::default()
    }
}

/// A cube whose interior holds the smaller of the two shapes.
fn surrounding_box(torus: &Torus, sphere: &Sphere) -> Vec<Enclosure> {
    let reach = Rational::from(torus.major() + torus.minor());
    let (reach, center) = (&reach, torus.center()).min((sphere.radius(), sphere.center()));
    let reach = reach * Rational::from((9, 8));
    center.iter().map(|middle| Enclosure::new(middle - &reach, middle + &reach)).collect()
}

//! The scene of equations in a box.

use verispline_geometry::{Answer, Function, System};
use verispline_kernel::spline::{BSpline, Bernstein, Knots};
use verispline_kernel::{Enclosure, Rational};

use super::answer;
use super::contour::Field;
use super::lattice::{Axis, Lattice, Stop};
use super::scene::{Figure, Mesh, Role, Scene, View};
use super::vector::{Extent, Vector};

/// Grid points along each axis, for one, two and three variables.
const SIDES: [usize; 3] = [801, 241, 41];
/// Functions past these limits are not sketched.
const MOST_FUNCTIONS: usize = 5;
const MOST_COEFFICIENTS: u64 = 20_000;

pub(super) fn scene(system: &System, answer: &Answer) -> Scene {
    let count = system.variables.len();
    let view = |title: String, axes: &[usize]| {
        let (names, frame) =
            (axes.iter().map(|&axis| system.variables[axis].clone()), answer::extent(&system.domain, axes));
        let mut view = View::new(title, names.collect(), Some(frame));
        let sides = &frame.size().as_slice()[..axes.len()].to_vec();
        view.is_to_scale = count > 1 && sides.iter().all(|side| 4.0 * side >= frame.size().max());
        answer::draw(&mut view, answer, axes);
        view
    };
    let mut scene = Scene::new(view(String::new(), &[0, 1, 2][..count.min(3)]));
    if count > 3 {
        scene.remarks.push(format!("The main view shows the first 3 of {count} variables."));
    } else if let Some(frame) = scene.main.frame {
        sketch(&mut scene, system, answer, frame);
    }
    let pairs = (0..count).flat_map(|second| (0..second).map(move |first| [first, second])).filter(|_| count > 2);
    let title =
        |axes: [usize; 2]| format!("projection to {}, {}", system.variables[axes[0]], system.variables[axes[1]]);
    scene.add_panels(pairs.collect(), |axes| view(title(axes), &axes));
    scene
}

/// Draws each equation by itself, and the region of the inequalities in a plane.
fn sketch(scene: &mut Scene, system: &System, answer: &Answer, frame: Extent) {
    let (view, count) = (&mut scene.main, system.variables.len());
    let placed = |point: &Vector| frame.lo + point.component_mul(&frame.size());
    let placed_mesh = |mesh: Mesh| Figure::Mesh(Mesh { points: mesh.points.iter().map(placed).collect(), ..mesh });
    if count == 1 {
        view.axes.push("value, scaled".to_owned());
        view.frame = Some(Extent { lo: frame.lo - 1.1 * Vector::y(), hi: frame.hi + 1.1 * Vector::y() });
        view.add(Role::Guide, "", Figure::Line(vec![frame.lo, frame.hi]));
    }
    // The answer's own curve is better than a sketch of it.
    let is_drawn =
        count == 2 && system.equations.len() == 1 && answer.undecided.is_empty() && system.inequalities.is_empty();
    let mut is_whole = system.equations.len() <= MOST_FUNCTIONS;
    for (index, function) in system.equations.iter().enumerate().take(if is_drawn { 0 } else { MOST_FUNCTIONS }) {
        let Some(field) = field(function, &system.domain) else {
            is_whole = false;
            continue;
        };
        let figures = match count {
            1 => {
                let largest = field.values.iter().fold(f64::MIN_POSITIVE, |largest, value| largest.max(value.abs()));
                let x = |step: usize| placed(&(Vector::x() * step as f64 / (field.side - 1) as f64));
                let points = field.values.iter().enumerate().map(|(step, y)| x(step) + Vector::y() * (y / largest));
                vec![Figure::Line(points.collect())]
            }
            2 => field.segments().iter().map(|ends| Figure::Line(ends.iter().map(placed).collect())).collect(),
            _ => vec![placed_mesh(field.surface())],
        };
        figures.into_iter().for_each(|figure| view.add(Role::Input(index), &format!("equation {}", index + 1), figure));
    }
    if count == 2 {
        let fields: Option<Vec<Field>> =
            system.inequalities.iter().map(|each| field(&each.function, &system.domain)).collect();
        is_whole &= fields.is_some();
        let least =
            |a: Field, b: Field| Field { values: a.values.iter().zip(b.values).map(|(a, b)| a.min(b)).collect(), ..a };
        if let Some(least) = fields.into_iter().flatten().reduce(least) {
            view.add(Role::Guide, "inequalities hold", placed_mesh(least.region()));
        }
    }
    if !is_whole {
        scene.remarks.push("Not every equation and inequality is sketched.".to_owned());
    }
}

/// A positive multiple of the function on a regular grid.
fn field(function: &Function, domain: &[Enclosure]) -> Option<Field> {
    let spline: BSpline<Rational> = match function {
        Function::Polynomial(polynomial) => {
            let size: u64 = (0..domain.len()).map(|axis| u64::from(polynomial.degree(axis)) + 1).product();
            let form = (size <= MOST_COEFFICIENTS).then(|| Bernstein::from_polynomial(polynomial, domain).ok())??;
            let knots = form.degrees().into_iter().map(Knots::bezier).collect::<Result<_, _>>().ok()?;
            BSpline::new(knots, form.into_coefficients()).ok()?
        }
        Function::Spline(spline) => spline.components()[0].restrict(domain).ok()?.clamped(),
        _ => return None,
    };
    let side = SIDES[domain.len() - 1];
    let stops = |axis: Axis| (0..side).map(|step| axis.at(step as f64 / (side - 1) as f64)).collect();
    let stops: Vec<Vec<Stop>> = spline.knots().iter().map(Axis::new).map(stops).collect();
    Some(Field {
        values: Lattice::normalized(&spline).sample(&stops.iter().map(Vec::as_slice).collect::<Vec<_>>()),
        side,
    })
}

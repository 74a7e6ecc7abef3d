//! Shapes as meshes and lines.

use std::f64::consts::TAU;

use verispline_geometry::Shape;
use verispline_kernel::Rational;
use verispline_kernel::spline::Nurbs;

use super::lattice::{self, Axis, Lattice, Stop};
use super::scene::{Figure, Mesh, Role, View};
use super::vector::{self, Extent, Vector, rounded};

/// About how many quads the splines of one shape get.
const QUADS: usize = 12_000;
/// More shapes than this share one entry in the legend.
const NAMED: usize = 12;

/// The most coordinates that a part has.
pub(super) fn dimension(shapes: &[(String, &Shape)]) -> usize {
    let dimensions = shapes.iter().flat_map(|(_, shape)| shape.parts()).map(|part| match part {
        Shape::Point(point) => point.at().len(),
        Shape::Spline(spline) => spline.dimension(),
        _ => 3,
    });
    dimensions.max().unwrap_or(3)
}

/// Draws named shapes. Infinite ones are cut off around all else that the view has.
pub(super) fn draw(view: &mut View, shapes: &[(String, &Shape)]) {
    let mut infinite = Vec::new();
    for (index, (name, shape)) in shapes.iter().enumerate() {
        let (parts, is_crowd) = (shape.parts(), shapes.len() > NAMED);
        let (index, name) =
            if is_crowd { (0, "shapes".to_owned()) } else { (index, format!("{name}: {}", shape.kind())) };
        let steps = (QUADS / (parts.len().max(1) * if is_crowd { shapes.len() } else { 1 })).isqrt().clamp(4, 64);
        for part in parts {
            match finite(part, steps) {
                Some(figures) => figures.into_iter().for_each(|figure| view.add(Role::Input(index), &name, figure)),
                None => infinite.push((index, name.clone(), part)),
            }
        }
    }
    let anchors: Vec<(Vector, f64)> = infinite.iter().filter_map(|(_, _, part)| anchor(part)).collect();
    // Sweeps come first, so that planes reach around them.
    for are_sweeps in [true, false] {
        let around = view.contents().or_else(|| Extent::of(anchors.iter().map(|(point, _)| point)));
        let (center, size) = around.map_or((Vector::zeros(), 0.0), |around| (around.center(), around.size().norm()));
        let reach = anchors.iter().fold(0.55 * size, |reach, (_, radius)| reach.max(2.0 * radius));
        for (index, name, part) in infinite.iter().filter(|(_, _, part)| matches!(part, Shape::Sweep(_)) == are_sweeps)
        {
            for mesh in cut_off(part, center, if reach > 0.0 { reach } else { 1.0 }) {
                view.add(Role::Input(*index), name, Figure::Mesh(mesh));
            }
        }
    }
}

fn finite(shape: &Shape, steps: usize) -> Option<Vec<Figure>> {
    Some(match shape {
        Shape::Point(point) => vec![Figure::Marker(rounded(point.at()), String::new())],
        Shape::Sphere(sphere) => vec![Figure::Mesh(Mesh::sphere(rounded(sphere.center()), sphere.radius().to_f64()))],
        Shape::Torus(torus) => {
            let (major, minor) = (torus.major().to_f64(), torus.minor().to_f64());
            let profile = |t: f64| (major + minor * (TAU * t).cos(), minor * (TAU * t).sin());
            vec![Figure::Mesh(revolved(rounded(torus.center()), direction(torus.axis()), 40, profile))]
        }
        Shape::Spline(shape) => spline(shape, steps),
        Shape::Torn(torn) => torn.sketch().into_iter().map(grid).map(Figure::Mesh).collect(),
        _ => return None,
    })
}

/// A point by which an infinite shape is placed, and its radius.
fn anchor(shape: &Shape) -> Option<(Vector, f64)> {
    match shape {
        Shape::Plane(plane) => Some((rounded(plane.point()), 0.0)),
        Shape::Cylinder(cylinder) => Some((rounded(cylinder.point()), cylinder.radius().to_f64())),
        Shape::Cone(cone) => Some((rounded(cone.apex()), 0.0)),
        _ => None,
    }
}

/// The part of an infinite shape within about `reach` of `center`.
fn cut_off(shape: &Shape, center: Vector, reach: f64) -> Vec<Mesh> {
    match shape {
        Shape::Sweep(sweep) => sweep.sketch(center.into(), reach).into_iter().map(grid).collect(),
        Shape::Plane(plane) => {
            let [x, y, normal] = vector::frame(direction(plane.normal()));
            let foot = center - normal * normal.dot(&(center - rounded(plane.point())));
            vec![Mesh::of([8, 8], |u, v| foot + 1.7 * reach * ((u - 0.5) * x + (v - 0.5) * y))]
        }
        Shape::Cylinder(cylinder) => {
            let (base, axis) = (rounded(cylinder.point()), direction(cylinder.axis()));
            let (middle, radius) = (axis.dot(&(center - base)), cylinder.radius().to_f64());
            vec![revolved(base, axis, 12, |t| (radius, middle + reach * (2.0 * t - 1.0)))]
        }
        Shape::Cone(cone) => {
            let (apex, axis, slope) = (rounded(cone.apex()), direction(cone.axis()), cone.slope().to_f64());
            let (middle, across) = (axis.dot(&(center - apex)), axis.cross(&(center - apex)).norm());
            let highest = (across + reach) / slope;
            let [from, to] = [middle - reach, middle + reach].map(|height| height.max(-highest).min(highest));
            let nappes =
                [[from.min(0.0), to.min(0.0)], [from.max(0.0), to.max(0.0)]].into_iter().filter(|[a, b]| a < b);
            let nappe =
                |[a, b]: [f64; 2]| revolved(apex, axis, 12, |t| (slope * (a + t * (b - a)).abs(), a + t * (b - a)));
            nappes.map(nappe).collect()
        }
        _ => Vec::new(),
    }
}

fn grid(rows: Vec<Vec<[f64; 3]>>) -> Mesh {
    Mesh::grid(rows.iter().flatten().map(|&at| at.into()).collect(), rows[0].len())
}

fn direction(exact: &[Rational; 3]) -> Vector {
    let longest = exact.iter().map(|each| each.clone().abs()).max().unwrap_or(1.into());
    rounded(&exact.each_ref().map(|each| Rational::from(each / &longest))).normalize()
}

/// `profile` gives the distance from the axis and the height along it.
fn revolved(base: Vector, axis: Vector, steps: usize, profile: impl Fn(f64) -> (f64, f64)) -> Mesh {
    let [x, y, z] = vector::frame(axis);
    Mesh::of([steps, 72], |t, turn| {
        let (radius, height) = profile(t);
        base + radius * ((TAU * turn).cos() * x + (TAU * turn).sin() * y) + height * z
    })
}

/// A curve, a surface, or the walls of a volume.
fn spline(shape: &Nurbs<Rational>, steps: usize) -> Vec<Figure> {
    if shape.parameters() > 3 {
        return Vec::new();
    }
    if shape.parameters() == 3 {
        let domain = shape.domain();
        let walls = (0..3).flat_map(|axis| [domain[axis].lo(), domain[axis].hi()].map(|end| shape.face(axis, end)));
        return walls.flatten().flat_map(|wall| spline(&wall, steps / 2)).collect();
    }
    let shape = shape.clamped();
    let scale = shape.weight().map_or(1.into(), lattice::largest);
    let components: Vec<Lattice> = shape.components().iter().take(3).map(|each| Lattice::new(each, &scale)).collect();
    let weight = shape.weight().map(Lattice::normalized);
    let points = |stops: &[&[Stop]]| -> Vec<Vector> {
        let values: Vec<Vec<f64>> = components.iter().map(|each| each.sample(stops)).collect();
        let weights = weight.as_ref().map(|weight| weight.sample(stops));
        let point = |at: usize| Vector::from_fn(|k, _| values.get(k).map_or(0.0, |values| values[at]));
        (0..values[0].len()).map(|at| point(at) / weights.as_ref().map_or(1.0, |weights| weights[at])).collect()
    };
    match &shape.knots().iter().map(Axis::new).collect::<Vec<_>>()[..] {
        [along] => along.runs(8 * steps).iter().map(|run| Figure::Line(points(&[run]))).collect(),
        [down, across] => {
            let (down, across) = (down.runs(steps), across.runs(steps));
            let pairs = down.iter().flat_map(|u| across.iter().map(move |v| (u, v)));
            pairs.map(|(u, v)| Figure::Mesh(Mesh::grid(points(&[u, v]), v.len()))).collect()
        }
        _ => Vec::new(),
    }
}

//! Planted problems of `intersect`.

use std::cmp::Ordering;

use serde_json::{Value, json};
use verispline_kernel::Rational;

use super::draw::{Draw, composed, number, value};
use super::figure::Figure;
use super::plant::{Known, Plant, Set};
use super::roots::Roots;
use super::spline::{curve, graph, rational_curve};
use super::systems::lifted;

fn pair(draw: &mut Draw, dimension: usize, mut shapes: [Value; 2], set: Set) -> Plant {
    draw.shuffle(&mut shapes);
    let [a, b] = shapes;
    Plant { problem: json!({"op": "intersect", "a": a, "b": b}), dimension, known: Known::Set(set) }
}

/// The points of a curve at the roots.
pub(super) fn along(roots: &Roots, coordinates: &[&str]) -> Set {
    roots.set().mapped(|root| coordinates.iter().map(|text| value(text, &[&root[0]])).collect())
}

fn point(coordinates: [&str; 3]) -> Vec<Rational> {
    coordinates.map(number).to_vec()
}

fn plane(at: [&str; 3], normal: [i32; 3]) -> Value {
    json!({"type": "plane", "point": at.map(|text| number(text).to_string()), "normal": normal})
}

fn sphere(center: [&str; 3], radius: &str) -> Value {
    let text = |text| number(text).to_string();
    json!({"type": "sphere", "center": center.map(text), "radius": text(radius)})
}

/// About the z axis. It lies between the distances 1/2 and 1 from it.
fn torus() -> Value {
    json!({"type": "torus", "center": [0, 0, 0], "axis": [0, 0, 1], "major": "3/4", "minor": "1/4"})
}

/// The set for a negative, a zero and a positive offset.
fn by_sign(offset: &Rational, [below, at, above]: [Set; 3]) -> Set {
    match offset.cmp0() {
        Ordering::Less => below,
        Ordering::Equal => at,
        Ordering::Greater => above,
    }
}

/// Two graphs that differ by `p`, in the plane or in space.
pub(super) fn curve_curve(draw: &mut Draw) -> Plant {
    let (p, g, h, dimension) = (Roots::to_the_walls(draw, 4), draw.bend(), draw.bend(), draw.pick(&[2, 2, 3]));
    let raised = format!("{g} + 16*{}", p.text);
    let (first, second) = (&["x", &g, &h][..dimension], &["x", &raised, &h][..dimension]);
    let shapes = [curve(draw, first), curve(draw, second)];
    pair(draw, dimension, shapes, along(&p, first))
}

/// An arc of the unit circle whose radius is changed by `p`, with a primitive that meets its plane in that circle.
pub(super) fn curve_primitive(draw: &mut Draw) -> Plant {
    let p = Roots::to_the_walls(draw, 3);
    let primitive = match draw.whole(0, 4) {
        0 => sphere(["0", "0", "3/4"], "5/4"),
        1 => json!({"type": "cylinder", "point": [0, 0, 0], "axis": [0, 0, 1], "radius": 1}),
        2 => json!({"type": "cone", "apex": [0, 0, 3], "axis": [0, 0, 1], "slope": "1/3"}),
        3 => torus(),
        _ => {
            let coordinates = ["x", &draw.bend(), &p.text];
            let shapes = [curve(draw, &coordinates), plane(["0"; 3], [0, 0, 1])];
            return pair(draw, 3, shapes, along(&p, &coordinates));
        }
    };
    let shapes = [wavy_arc(draw, &p.text), primitive];
    pair(draw, 3, shapes, along(&p, &["(4 - x^2)/(4 + x^2)", "4*x/(4 + x^2)", "0"]))
}

/// An arc in the plane `z = 0`, at the distance `1 + excess` from the origin.
pub(super) fn wavy_arc(draw: &mut Draw, excess: &str) -> Value {
    let [x, y] = ["(4 - x^2)", "4*x"].map(|factor| format!("{factor}*(1 + {excess})"));
    rational_curve(draw, &[&x, &y, "0"], Some("4 + x^2"))
}

/// A curve that lies `p` above a surface, and may end on its border.
pub(super) fn curve_surface(draw: &mut Draw) -> Plant {
    let (p, g, h) = (Roots::to_the_walls(draw, 3), draw.bend(), draw.twist());
    let (height, reach) = (format!("{} + 8*{}", composed(&h, &["x", &g]), p.text), draw.pick(&[1.0, 1.25]));
    let shapes = [curve(draw, &["x", &g, &height]), graph(draw, &h, reach)];
    pair(draw, 3, shapes, along(&p, &["x", &g, &height]))
}

pub(super) fn surface_plane(draw: &mut Draw) -> Plant {
    let Figure { text, set } = Figure::new(draw, 4);
    let shapes = [graph(draw, &text, 1.0), plane(["0"; 3], [0, 0, 1])];
    pair(draw, 3, shapes, set.mapped(|point| lifted(point, "0")))
}

/// Two graphs that differ by a figure's polynomial.
pub(super) fn surface_surface(draw: &mut Draw) -> Plant {
    let (Figure { text, set }, h, reach) = (Figure::new(draw, 2), draw.twist(), draw.pick(&[1.0, 1.25, 1.25]));
    let shapes = [graph(draw, &format!("{h} + {text}"), 1.0), graph(draw, &h, reach)];
    pair(draw, 3, shapes, set.mapped(|point| lifted(point, &h)))
}

/// A flat patch or a bowl, whose lowest point nearly touches the top of a sphere or a cylinder.
pub(super) fn surface_primitive(draw: &mut Draw) -> Plant {
    let (offset, x) = (draw.offset(), (draw.fraction() / 2u32).to_string());
    let (is_flat, top) = (draw.one_in(2), point([&x, "0", "0"]));
    let height = if is_flat { offset.to_string() } else { format!("{offset} + (x - ({x}))^2/3 + y^2/2") };
    let cylinder = json!({"type": "cylinder", "point": [x, 0, "-1/3"], "axis": [0, 1, 0], "radius": "1/3"});
    let lines = |count| Set { components: count, ends: 2 * count, ..Set::default() };
    let (primitive, sets) = match draw.one_in(2) {
        true if is_flat => (cylinder, [lines(2), Set { is_singular: true, others: vec![top], ..lines(1) }, lines(0)]),
        true => (cylinder, [Set::loops(1), Set::touch(top), Set::default()]),
        false => (sphere([&x, "0", "-1/3"], "1/3"), [Set::loops(1), Set::touch(top), Set::default()]),
    };
    let shapes = [graph(draw, &height, 1.0), primitive];
    pair(draw, 3, shapes, by_sign(&offset, sets))
}

/// Two primitives that touch at (1, 0, 0) or (1/2, 0, 0), but for an offset along the x axis.
pub(super) fn primitives(draw: &mut Draw) -> Plant {
    let offset = draw.offset();
    let (shifted, unit) = (|x: &str| format!("{x} + ({offset})"), sphere(["0"; 3], "1"));
    let wall = |x| plane([&shifted(x), "0", "0"], [1, 0, 0]);
    let touching = [Set::loops(1), Set::touch(point(["1", "0", "0"])), Set::default()];
    let eight = |x| [Set::loops(2), Set { others: vec![point([x, "0", "0"])], ..Set::chain(1) }, Set::loops(1)];
    let (shapes, sets) = match draw.whole(0, 7) {
        0..=2 => ([unit, wall("1")], touching),
        3 | 4 => ([unit, sphere([&shifted("4/3"), "0", "0"], "1/3")], touching),
        5 => {
            // Viviani's curve.
            let axis = [number(&shifted("1/2")).to_string(), "0".into(), "0".into()];
            ([unit, json!({"type": "cylinder", "point": axis, "axis": [0, 0, 1], "radius": "1/2"})], eight("1"))
        }
        6 => ([torus(), wall("1")], touching),
        _ => ([torus(), wall("1/2")], eight("1/2")),
    };
    pair(draw, 3, shapes, by_sign(&offset, sets))
}

/// A small sphere near a point of a torus, inside the tube or outside. Its radius is below every radius of curvature.
pub(super) fn torus_sphere(draw: &mut Draw) -> Plant {
    let ([c, s], [out, up]) = (draw.direction(), draw.direction());
    let (radius, clearance, side) = (number(draw.pick(&["1/5", "1/8", "1/10"])), draw.offset(), draw.pick(&[-1, 1]));
    let at = |height: &str| {
        let ring = format!("(3/4 + ({out})*({height}))");
        [format!("({c})*{ring}"), format!("({s})*{ring}"), format!("({up})*({height})")]
    };
    let (center, contact) = (at(&format!("1/4 + ({side})*({radius} + ({clearance}))")), at("1/4"));
    let sets = [Set::loops(1), Set::touch(contact.map(|text| number(&text)).to_vec()), Set::default()];
    let shapes = [torus(), sphere(center.each_ref().map(String::as_str), &radius.to_string())];
    pair(draw, 3, shapes, by_sign(&clearance, sets))
}

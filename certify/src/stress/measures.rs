//! Planted distances and self-intersections.

use serde_json::json;
use verispline_kernel::Rational;

use super::draw::{Draw, composed};
use super::intersections::{along, wavy_arc};
use super::plant::{Known, Plant};
use super::roots::Roots;
use super::spline::{curve, graph};

/// A square that is zero at one or two places in [-1, 1], and at most 1 there.
fn dip(draw: &mut Draw) -> String {
    let mut factor = || format!("(x - ({}))/2", draw.fraction());
    let factors = [factor(), factor()];
    format!("({})^2", factors[..draw.pick(&[1, 2])].join("*"))
}

/// A shape whose lowest points lie a planted length above another.
pub(super) fn distance(draw: &mut Draw) -> Plant {
    let length = if draw.one_in(2) { draw.offset() } else { draw.fraction() }.abs();
    let height = format!("{length} + {}", dip(draw));
    let (dimension, mut shapes) = match draw.whole(0, 3) {
        0 => (2, [curve(draw, &["x", &height]), curve(draw, &["x", "0"])]),
        1 => (3, [wavy_arc(draw, &height), json!({"type": "sphere", "center": [0, 0, 0], "radius": 1})]),
        2 => {
            let y = draw.bend();
            (3, [curve(draw, &["x", &y, &height]), graph(draw, "0", 1.0)])
        }
        _ => {
            let bowl = format!("{height} + (y - ({}))^2", draw.fraction());
            (3, [graph(draw, &bowl, 1.0), json!({"type": "plane", "point": [0, 0, 0], "normal": [0, 0, 1]})])
        }
    };
    draw.shuffle(&mut shapes);
    let [a, b] = shapes;
    Plant { problem: json!({"op": "distance", "a": a, "b": b}), dimension, known: Known::Value(length) }
}

/// A graph over a segment, whose highest points lie a planted length above it. No point of the segment is farther
/// from the graph than from the point above it.
pub(super) fn hausdorff(draw: &mut Draw) -> Plant {
    let length = draw.fraction().abs() + draw.gap();
    let height = format!("({length})*(1 - {})", dip(draw));
    let problem = json!({"op": "hausdorff", "a": curve(draw, &["x", &height]), "b": curve(draw, &["x", "0"])});
    Plant { problem, dimension: 2, known: Known::Value(length) }
}

/// `(s, g(s) + t·p(s))` with `s = 2t² − 1`, which is the same point for `t` and `−t` at each root of `p`. A root just
/// above −1 makes a tiny loop.
pub(super) fn self_intersect(draw: &mut Draw) -> Plant {
    let p = match draw.one_in(3) {
        true => Roots::new(draw, 1).with(draw.gap() * draw.pick(&[-1, 1]) - Rational::from(1)),
        false => Roots::new(draw, 2),
    };
    let (g, s) = (draw.bend(), "2*x^2 - 1");
    let height = format!("{} + x*{}", composed(&g, &[s]), composed(&p.text, &[s]));
    let problem = json!({"op": "self-intersect", "shape": curve(draw, &[s, &height])});
    Plant { problem, dimension: 2, known: Known::Set(along(&p, &["x", &g])) }
}

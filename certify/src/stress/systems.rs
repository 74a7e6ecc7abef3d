//! Planted problems of `solve`.

use std::cmp::Ordering;

use serde_json::{Value, json};
use verispline_kernel::Rational;

use super::draw::{Draw, composed, number, value};
use super::figure::Figure;
use super::plant::{Known, Plant, Set};
use super::roots::Roots;

/// A system in the first of `x` in [-1, 1], and `y` and `z` in [-2, 2]. The variables are shuffled, and each equation
/// may get a multiple of the next, which changes neither the set nor the rank of the Jacobian.
fn system(draw: &mut Draw, dimension: usize, mut equations: Vec<String>, set: Set) -> Plant {
    draw.shuffle(&mut equations);
    for index in (1..equations.len()).rev() {
        let factor = draw.fraction() * draw.whole(0, 3);
        equations[index - 1] = format!("{} + ({factor})*({})", equations[index - 1], equations[index]);
    }
    let digits = draw.pick(&[0, 0, 0, 0, 0, 0, 9, -9, 160, -160, 320, -320]);
    equations[0] = format!("({})*10^({digits})", equations[0]);
    let mut order: Vec<usize> = (0..dimension).collect();
    draw.shuffle(&mut order);
    let variables: Value = order.iter().map(|&axis| ["x", "y", "z"][axis]).collect();
    let domain: Value = order.iter().map(|&axis| if axis == 0 { [-1, 1] } else { [-2, 2] }).collect();
    let set = set.mapped(|point| order.iter().map(|&axis| point[axis].clone()).collect());
    let problem = json!({"op": "solve", "variables": variables, "domain": domain, "equations": equations});
    Plant { problem, dimension, known: Known::Set(set) }
}

pub(super) fn roots(draw: &mut Draw) -> Plant {
    let roots = Roots::to_the_walls(draw, 8);
    system(draw, 1, vec![roots.text.clone()], roots.set())
}

/// `p(x) = q(y − g(x)) = z − h(x, y) = 0`: a bent grid of roots, which are singular where `p` or `q` has a multiple one.
pub(super) fn grid(draw: &mut Draw, dimension: usize) -> Plant {
    let (p, q) = (Roots::to_the_walls(draw, 5 - dimension as i32), Roots::new(draw, 2));
    let (g, h) = (draw.bend(), draw.twist());
    let mut set = Set::points(p.roots.len() * q.roots.len(), 0);
    for (first, second) in p.roots.iter().flat_map(|first| q.roots.iter().map(move |second| (first, second))) {
        set.singular += usize::from(first.multiplicity * second.multiplicity > 1);
        if let (Some(x), Some(rise)) = (&first.at, &second.at) {
            let y = value(&g, &[x]) + rise;
            let z = value(&h, &[x, &y]);
            set.isolated.push([x.clone(), y, z][..dimension].to_vec());
        }
    }
    let equations = [p.text, composed(&q.text, &[format!("y - {g}")]), format!("z - {h}")];
    system(draw, dimension, equations[..dimension].to_vec(), set)
}

/// A circle and a line that nearly touches it, as an equation or as an inequality.
pub(super) fn circle_cut(draw: &mut Draw) -> Plant {
    let (radius, clearance) = (number(draw.pick(&["1/2", "2/3", "7/10", "1/1000"])), draw.offset());
    let [a, b] = draw.direction();
    let top = vec![radius.clone() * &a, radius.clone() * &b];
    let circle = format!("x^2 + y^2 - ({radius})^2");
    let line = format!("({a})*x + ({b})*y - ({radius})*(1 + ({clearance}))");
    let relation = draw.pick(&["=", ">="]);
    let set = match (clearance.cmp0(), relation) {
        (Ordering::Greater, _) => Set::default(),
        (Ordering::Equal, "=") => Set::touch(top),
        (Ordering::Equal, _) => Set { singular: 0, ..Set::touch(top) },
        (Ordering::Less, "=") => Set::points(2, 0),
        (Ordering::Less, _) => Set { components: 1, ends: 2, others: vec![top], ..Set::default() },
    };
    if relation == "=" {
        return system(draw, 2, vec![circle, line], set);
    }
    let mut plant = system(draw, 2, vec![circle], set);
    plant.problem["inequalities"] = json!([format!("{line} >= 0")]);
    plant
}

pub(super) fn plane_curve(draw: &mut Draw) -> Plant {
    let Figure { text, set } = Figure::new(draw, 4);
    system(draw, 2, vec![text], set)
}

/// A figure, lifted to the graph of a function.
pub(super) fn space_curve(draw: &mut Draw) -> Plant {
    let (Figure { text, set }, height) = (Figure::new(draw, 3), draw.twist());
    system(draw, 3, vec![text, format!("z - {height}")], set.mapped(|point| lifted(point, &height)))
}

/// The point of the graph of `height` above a point of the plane.
pub(super) fn lifted(point: &[Rational], height: &str) -> Vec<Rational> {
    [point, &[value(height, &[&point[0], &point[1]])]].concat()
}

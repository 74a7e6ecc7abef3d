//! A plane curve in [-1, 1] × [-2, 2] whose topology is planted. It stays off the walls `y = ±2`.

use std::cmp::Ordering;

use verispline_kernel::Rational;

use super::draw::{Draw, number, value};
use super::plant::Set;
use super::roots::Roots;

pub(super) struct Figure {
    /// It is zero on the curve.
    pub(super) text: String,
    pub(super) set: Set,
}

impl Figure {
    /// Of degree `most` in `x` at most, or two circles if that is 4 or more.
    pub(super) fn new(draw: &mut Draw, most: i32) -> Figure {
        draw.soften();
        let most = draw.whole(2, most);
        match draw.whole(0, 5) {
            0 | 2 if most >= 4 => circles(draw),
            1 => crossings(draw, most),
            _ => ovals(draw, most),
        }
    }
}

/// `(y − slope·x)² = c·p(x)`: two arcs wherever the right side is positive. They close into ovals at simple roots, and
/// make cusps, nodes, tacnodes and lone points at multiple ones.
fn ovals(draw: &mut Draw, most: i32) -> Figure {
    let Roots { text: p, roots } = Roots::new(draw, most);
    let (slope, x) = (draw.fraction() / 2u32, number(draw.pick(&Roots::BETWEEN)));
    let on_axis = |x: &Rational| vec![x.clone(), Rational::from(x * &slope)];
    // The factor c is at most 8 in size, and most often makes a point above x rational.
    let (height, mut y) = (value(&p, &[&x]), Rational::from((3, 2)));
    while y.clone().square() > height.clone().abs() * 8u32 {
        y *= Rational::from((2, 3));
    }
    let (mut c, mut set) = (y.clone().square() / height, Set::default());
    if draw.one_in(5) {
        c = -c;
    } else {
        set.others.extend([y.clone(), -y].map(|y| vec![x.clone(), y + &on_axis(&x)[1]]));
    }
    // From right to left. The two arcs that come from the wall belong to one component once a root joins them.
    let mut has_arcs = c.is_positive();
    let mut is_joined = false;
    set.ends = if has_arcs { 2 } else { 0 };
    for root in roots.iter().rev() {
        let had_arcs = has_arcs;
        has_arcs ^= root.multiplicity % 2 == 1;
        set.singular += usize::from(root.multiplicity > 1);
        set.points += usize::from(!had_arcs && !has_arcs);
        set.components += usize::from(!(had_arcs && is_joined));
        set.loops += usize::from(had_arcs && is_joined);
        set.crossings += usize::from(had_arcs && has_arcs);
        if had_arcs || has_arcs { &mut set.others } else { &mut set.isolated }.extend(root.at.iter().map(on_axis));
        is_joined = true;
    }
    if has_arcs {
        set.ends += 2;
        set.components += if is_joined { 0 } else { 2 };
    }
    Figure { text: format!("((y - ({slope})*x)^2 - ({c})*{p})"), set }
}

/// A line and a graph that meet at the roots of `p`.
fn crossings(draw: &mut Draw, most: i32) -> Figure {
    let Roots { text: p, roots } = Roots::new(draw, most - 1);
    let (line, x) = (format!("(({})*x/2)", draw.fraction()), draw.fraction());
    let graph = format!("({line} + 5*{p})");
    let on = |curve: &str, x: &Rational| vec![x.clone(), value(curve, &[x])];
    let meetings = roots.iter().filter_map(|root| Some(on(&line, root.at.as_ref()?)));
    let (others, count) = (meetings.chain([on(&line, &x), on(&graph, &x)]).collect(), roots.len());
    let (components, loops) = if count == 0 { (2, 0) } else { (1, count - 1) };
    let set = Set { components, loops, ends: 4, crossings: count, singular: count, others, ..Set::default() };
    Figure { text: format!("((y - {line})*(y - {graph}))"), set }
}

/// A small circle that nearly touches a large one, from inside or from outside.
fn circles(draw: &mut Draw) -> Figure {
    let (large, small) = (Rational::from((1, 2)), Rational::from((1, draw.whole(5, 9))));
    let (side, clearance) = (draw.pick(&[-1, 1]), draw.offset());
    let (toward, other) = (draw.direction(), draw.direction());
    let distance = (small.clone() + &clearance) * side + &large;
    let [a, b] = toward.clone().map(|entry| entry * &distance);
    let mut set = match clearance.cmp0() {
        Ordering::Greater => Set::loops(2),
        Ordering::Equal => Set::chain(1),
        Ordering::Less => Set::chain(2),
    };
    let on_small = vec![small.clone() * &other[0] + &a, small.clone() * &other[1] + &b];
    set.others = vec![toward.map(|entry| entry * &large).to_vec(), on_small];
    Figure { text: format!("((x^2 + y^2 - ({large})^2)*((x - ({a}))^2 + (y - ({b}))^2 - ({small})^2))"), set }
}

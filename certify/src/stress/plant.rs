//! A problem with its planted answer, and its disguise.

use serde_json::{Value, json};
use verispline_formats::exact_text;
use verispline_kernel::Rational;

use super::draw::Draw;
use super::spline;
use crate::study::Similarity;

type Point = Vec<Rational>;

/// The topology of a set of points and curves, and some of its points.
#[derive(Default)]
pub(super) struct Set {
    pub(super) components: usize,
    pub(super) points: usize,
    pub(super) loops: usize,
    pub(super) ends: usize,
    /// Junctions of four branches.
    pub(super) crossings: usize,
    pub(super) singular: usize,
    /// Whether a whole curve is singular.
    pub(super) is_singular: bool,
    /// Some of the isolated points.
    pub(super) isolated: Vec<Point>,
    /// Some points of the curves.
    pub(super) others: Vec<Point>,
}

impl Set {
    pub(super) fn points(points: usize, singular: usize) -> Set {
        Set { components: points, points, singular, ..Set::default() }
    }

    pub(super) fn touch(at: Point) -> Set {
        Set { isolated: vec![at], ..Set::points(1, 1) }
    }

    pub(super) fn loops(loops: usize) -> Set {
        Set { components: loops, loops, ..Set::default() }
    }

    /// Two loops that share so many points.
    pub(super) fn chain(crossings: usize) -> Set {
        Set { components: 1, loops: crossings + 1, crossings, singular: crossings, ..Set::default() }
    }

    /// Its image under a map that keeps the topology.
    pub(super) fn mapped(mut self, map: impl Fn(&[Rational]) -> Point) -> Set {
        self.isolated.iter_mut().chain(&mut self.others).for_each(|point| *point = map(point));
        self
    }

    fn write(&self, case: &mut Value) {
        let dimension = i32::from(self.components > self.points) - i32::from(self.components == 0);
        let singular = if self.is_singular { json!("infinite") } else { json!(self.singular) };
        case["expect"] = json!({"dimension": dimension, "components": self.components, "points": self.points,
            "loops": self.loops, "ends": self.ends, "junctions": vec![4; self.crossings], "singular": singular});
        let text = |point: &Point| point.iter().map(exact_text).collect::<Value>();
        case["at"] = self.isolated.iter().map(text).collect();
        case["through"] = self.isolated.iter().chain(&self.others).map(text).collect();
    }
}

pub(super) enum Known {
    Set(Set),
    /// A length.
    Value(Rational),
}

pub(super) struct Plant {
    pub(super) problem: Value,
    /// The number of variables, or of the shapes' coordinates.
    pub(super) dimension: usize,
    pub(super) known: Known,
}

impl Plant {
    /// The case, after an exact motion and scaling. Equations may become splines.
    pub(super) fn disguised(self, draw: &mut Draw) -> Value {
        let is_system = self.problem["op"] == "solve";
        let digits = draw.pick(&[0, 0, 0, 1, 1, 3, 3, 3, 8, 8, 8, 30, 30, 200]);
        let digits = draw.whole(-digits, digits);
        let scale = draw.power(digits);
        let distance = draw.pick(&[0, 1, 1, 1, 1000, 1_000_000_000]);
        let shift = (0..self.dimension).map(|_| draw.fraction() * distance * &scale).collect();
        let mut quaternion = [1, 0, 0, 0].map(Rational::from);
        for axis in [0, 3, 1, 2].into_iter().take(if self.dimension == 3 { 4 } else { 2 }) {
            quaternion[axis] += draw.whole(0, 4) * if axis == 0 { 1 } else { draw.pick(&[-1, 1]) };
        }
        let quaternion = (!is_system && !draw.one_in(3)).then_some(&quaternion[..]);
        let motion = Similarity::new(quaternion, shift, scale.clone()).expect("the quaternion is not zero");
        let mut case = motion.problem(self.problem).expect("every planted problem can be moved");
        match self.known {
            Known::Set(set) => set.mapped(|point| motion.point(point)).write(&mut case),
            Known::Value(length) => {
                case["tolerance"] = exact_text(&(scale.clone() / 10u32.pow(draw.pick(&[4, 9])))).into();
                case["expect"] = json!({"value": vec![exact_text(&(length * &scale)); 2]});
            }
        }
        if case["op"] == "intersect" || case["op"] == "self-intersect" {
            // Fits are not proved, so they need not be close.
            case["fit"] = "1e300".into();
        }
        if is_system && draw.one_in(3) {
            case["equations"] = spline::equations(draw, &case);
        }
        case
    }
}

//! One Bézier patch of a shape, in the frame of the problem.

use std::any::Any;
use std::cell::{OnceCell, RefCell};

use verispline_backends::{Ball, Double};
use verispline_kernel::{Enclosure, Rational, Scalar};

use super::arithmetic::Arithmetic;
use super::bezier::Bezier;
use super::bounds::{self, Bounds};
use super::carrier::Carrier;
use super::field::Field;
use super::host::host;

/// Which part of which of the problem's shapes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Label {
    pub(super) shape: usize,
    pub(super) part: usize,
}

/// The range of one of a spline's parameters on a tile.
pub(super) struct Span {
    pub(super) range: Enclosure,
    /// Whether each end is one of the whole spline.
    pub(super) is_border: [bool; 2],
}

/// A patch, or a point, which has no parameters. Every coordinate on it is within `[−1, 1]`.
pub(super) struct Tile {
    pub(super) label: Label,
    /// Empty unless it is a piece of a spline.
    pub(super) spans: Vec<Span>,
    pub(super) exact: Bezier<Rational>,
    pub(super) rounded: Bezier<Double>,
    pub(super) bounds: Bounds,
    /// Estimated points on a grid of parameters.
    pub(super) samples: OnceCell<Vec<f64>>,
    /// Parameters of nearest points that a proof found, from which later guesses also start.
    pub(super) hints: RefCell<Vec<Vec<f64>>>,
    carrier: OnceCell<Carrier>,
    host: OnceCell<Option<Box<Field>>>,
    /// A `Bezier` in the arithmetic of each rung.
    converted: [OnceCell<Box<dyn Any>>; 3],
}

impl Tile {
    pub(super) fn new(label: Label, spans: Vec<Span>, exact: Bezier<Rational>) -> Tile {
        let balls = exact.map(|value| Ball::from_rational(value, &()));
        Tile {
            label,
            spans,
            rounded: balls.map(|value| Double(value.midpoint())),
            bounds: bounds::around(&controls(&balls), exact.dimension()),
            exact,
            samples: OnceCell::new(),
            hints: RefCell::default(),
            carrier: OnceCell::new(),
            host: OnceCell::new(),
            converted: Default::default(),
        }
    }

    pub(super) fn point(label: Label, at: &[Rational]) -> Tile {
        let components = at.iter().map(|coordinate| vec![coordinate.clone()]).collect();
        Tile::new(label, Vec::new(), Bezier { lengths: Vec::new(), components, is_rational: false })
    }

    pub(super) fn parameters(&self) -> usize {
        self.exact.lengths.len()
    }

    pub(super) fn carrier(&self) -> &Carrier {
        self.carrier.get_or_init(|| Carrier::of(&self.exact))
    }

    /// The cylinder or torus that it is known to lie on.
    pub(super) fn host(&self) -> Option<&Field> {
        self.host.get_or_init(|| host(self.label, &self.exact).map(Box::new)).as_deref()
    }

    pub(super) fn converted<S: Scalar>(&self, arithmetic: &Arithmetic<S>) -> &Bezier<S> {
        let convert = || -> Box<dyn Any> { Box::new(self.exact.map(|value| arithmetic.number(value))) };
        self.converted[arithmetic.rung].get_or_init(convert).downcast_ref().expect("a rung has one number type")
    }

    /// The multiplications that restricting or expanding it takes, roughly.
    pub(super) fn work(&self) -> usize {
        let per_value: usize = self.exact.lengths.iter().map(|length| length + length * length / 8).sum();
        self.exact.components.len() * self.exact.components[0].len() * (per_value + 1)
    }
}

/// Bounds on the control points of a part of a tile, as a flat list.
pub(super) fn controls<S: Scalar>(patch: &Bezier<S>) -> Bounds {
    let side = |value: Option<S>| value.map_or([-1.0, 1.0], |value| value.bounds().map(|end| end.clamp(-1.0, 1.0)));
    (0..patch.components[0].len()).flat_map(|index| patch.control(index).map(side)).collect()
}

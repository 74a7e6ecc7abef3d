//! One cell of a system, as seen in a frame.

use std::cell::RefCell;

use verispline_kernel::solver::ExactVertex;
use verispline_kernel::{Enclosure, Sign};

use super::ball::resolution;
use super::context::{Context, Outcome};
use super::frame::Frame;
use super::jacobian::Jacobian;
use super::multivariate::Multivariate;
use super::number::Number;
use super::point::Point;

/// The condition `polynomial ≥ 0`, or `> 0` when strict.
#[derive(Clone)]
pub struct Condition {
    pub polynomial: Multivariate,
    pub strict: bool,
}

/// A frame, with the rest of the system in its variables.
pub struct View {
    pub frame: Frame,
    pub inequalities: Vec<Condition>,
    pub jacobian: Jacobian,
}

pub struct Scene<'a> {
    pub view: &'a View,
    pub cell: &'a [Enclosure],
    /// A box around the cell in the frame's variables.
    pub region: Vec<Enclosure>,
    /// The lower and upper wall of each axis in turn, then the inequalities.
    pub conditions: Vec<Condition>,
    pub samples: RefCell<Samples>,
}

/// A point in the frame, with the conditions' signs there, for each vertex and each edge made so far.
#[derive(Default)]
pub struct Samples {
    pub vertices: Vec<(Point, Signs)>,
    pub edges: Vec<(Point, Signs)>,
}

/// The signs of a scene's conditions somewhere, up to the first negative one.
#[derive(Clone, PartialEq, Eq)]
pub struct Signs(pub Vec<Sign>);

impl Signs {
    /// Whether the conditions hold with no inequality taken as strict.
    pub fn hold_weakly(&self) -> bool {
        self.0.last() != Some(&Sign::Negative)
    }

    /// The wall of an axis that holds the place: false for the lower, true for the upper.
    pub fn wall(&self, axis: usize) -> Option<bool> {
        [false, true].into_iter().find(|&upper| self.0[2 * axis + usize::from(upper)] == Sign::Zero)
    }
}

/// Polynomials that are not negative where `coordinate` is above the lower end of `side`, and below its upper end.
pub fn walls(coordinate: &Multivariate, side: &Enclosure, cx: &Context) -> Outcome<[Multivariate; 2]> {
    let past = |end| coordinate.clone().plus(-1, &Multivariate::constant(end), cx)?.primitive(cx);
    Ok([past(side.lo())?, past(side.hi())?.negated()])
}

impl<'a> Scene<'a> {
    pub fn new(view: &'a View, cell: &'a [Enclosure], cx: &Context) -> Outcome<Self> {
        let mut conditions = Vec::new();
        for (coordinate, side) in view.frame.lift.iter().zip(cell) {
            conditions.extend(walls(coordinate, side, cx)?.map(|polynomial| Condition { polynomial, strict: false }));
        }
        conditions.extend_from_slice(&view.inequalities);
        Ok(Scene { view, cell, region: view.frame.region(cell), conditions, samples: RefCell::default() })
    }

    /// The conditions that may change sign in the region.
    pub fn boundaries(&self, cx: &Context) -> Outcome<Vec<Multivariate>> {
        let mut boundaries = Vec::new();
        for Condition { polynomial, .. } in &self.conditions {
            if polynomial.degree() > 0 && polynomial.sign_on(&self.region, cx)?.is_none() {
                boundaries.push(polynomial.clone());
            }
        }
        Ok(boundaries)
    }

    pub fn signs(&self, mut sign: impl FnMut(usize, &Multivariate) -> Outcome<Sign>) -> Outcome<Signs> {
        let mut signs = Signs(Vec::new());
        for (index, condition) in self.conditions.iter().enumerate() {
            if signs.hold_weakly() {
                signs.0.push(sign(index, &condition.polynomial)?);
            }
        }
        Ok(signs)
    }

    pub fn signs_at(&self, point: &Point, cx: &Context) -> Outcome<Signs> {
        self.signs(|_, polynomial| point.sign(polynomial, cx))
    }

    /// Whether a solution with these signs belongs to the set.
    pub fn admits(&self, signs: &Signs) -> bool {
        signs.hold_weakly()
            && !self.conditions.iter().zip(&signs.0).any(|(condition, sign)| condition.strict && *sign == Sign::Zero)
    }

    /// A point of the cell as a vertex. `original` has its coordinates in the cell, if they are known already.
    pub fn vertex(
        &self,
        point: &Point,
        original: Option<&Point>,
        signs: &Signs,
        singular: bool,
        cx: &Context,
    ) -> Outcome<ExactVertex> {
        self.samples.borrow_mut().vertices.push((point.clone(), signs.clone()));
        let coordinate = |axis: usize| {
            let number: Number = match (signs.wall(axis), original) {
                (Some(upper), _) => if upper { self.cell[axis].hi() } else { self.cell[axis].lo() }.clone().into(),
                (None, Some(original)) => original.coordinates[axis].clone(),
                (None, None) => point.value(&self.view.frame.lift[axis], cx)?,
            };
            number.export(resolution(self.cell) + 64, cx)
        };
        let point = (0..self.cell.len()).map(coordinate).collect::<Outcome<_>>()?;
        Ok(ExactVertex { point, included: self.admits(signs), singular })
    }

    /// Those of some solutions that belong to the set.
    pub fn vertices(&self, points: &[Point], cx: &Context) -> Outcome<Vec<ExactVertex>> {
        let mut vertices = Vec::new();
        for point in points {
            let signs = self.signs_at(point, cx)?;
            if self.admits(&signs) {
                vertices.push(self.vertex(point, None, &signs, self.view.jacobian.is_singular(point, cx)?, cx)?);
            }
        }
        Ok(vertices)
    }
}

//! The bounds on cells, in one backend's arithmetic. The searches see them through one object.

use std::rc::Rc;

use verispline_kernel::{Enclosure, Integer, Rational, Scalar};

use super::arithmetic::Arithmetic;
use super::bezier::Bezier;
use super::bounds::Bounds;
use super::cell::Cell;
use super::centred::Centred;
use super::cover::Cover;
use super::extreme::Least;
use super::field::Field;
use super::monomials::Monomials;
use super::series::Series;
use super::tile::{self, Tile};

/// A proved bound on a distance over a cell, with guesses that come from its proof.
pub(super) struct Bound {
    pub(super) value: Rational,
    /// How much of its gap to the truth a higher order may close.
    pub(super) truncation: f64,
    /// Where the distance may be extreme, in coordinates in which the cells are `[−1, 1]ⁿ`.
    pub(super) at: Vec<Rational>,
    /// An estimate of the distance there.
    pub(super) attained: Rational,
    /// An axis and a parameter at which the nearest point passes to another tile.
    pub(super) cut: Option<(usize, Rational)>,
}

/// What a point of a cell may be nearest to.
#[derive(Clone)]
pub(super) enum Foot {
    /// A tile, near these parameters.
    Tile(Rc<Tile>, Vec<f64>),
    Field(Rc<Field>),
}

/// Each bound is from series of a given order, and is `None` where they do not converge.
pub(super) trait Prover {
    /// The control points of a tile over a box.
    fn hull(&self, tile: &Tile, sides: &[Enclosure]) -> Bounds;

    /// A lower bound on the distance between two cells.
    fn between(&self, cells: [&Cell; 2], order: usize) -> Option<Bound>;

    /// A lower bound on the distance between a cell and a primitive.
    fn clearance(&self, cell: &Cell, field: &Field, order: usize) -> Option<Bound>;

    /// An upper bound on the distance from each point of a cell to the tiles and primitives of some feet. One that is
    /// at most `enough` is not improved, and errors below `negligible` are not either.
    fn cover(&self, cell: &Cell, feet: &[Foot], order: usize, enough: &Rational, negligible: f64) -> Option<Bound>;
}

impl<S: Scalar> Prover for Arithmetic<S> {
    fn hull(&self, tile: &Tile, sides: &[Enclosure]) -> Bounds {
        let mut patch = tile.converted(self).clone();
        for (axis, side) in sides.iter().enumerate() {
            let share = if side.lo().is_zero() { Rational::new() } else { (side.lo() / side.hi()).into() };
            patch.restrict(axis, &self.number(&share), &self.number(side.hi()));
        }
        tile::controls(&patch)
    }

    fn between(&self, [a, b]: [&Cell; 2], order: usize) -> Option<Bound> {
        let table = Monomials::of(a.sides.len() + b.sides.len());
        let difference =
            |(x, y): (&Series<S>, &Series<S>)| x.embedded(table, 0).minus(&y.embedded(table, a.sides.len()));
        let offset: Vec<_> = self.point(a, order)?.iter().zip(&self.point(b, order)?).map(difference).collect();
        let squared = Series::dot(&offset, &offset, order).shortened(self);
        let least = squared.least(self);
        self.rooted(self.grid.root(&least.exact()?).lo(), &least, &self.middle(&squared.value(&least.at)))
    }

    fn clearance(&self, cell: &Cell, field: &Field, order: usize) -> Option<Bound> {
        let sheets = field.series(&self.point(cell, order)?, order, self)?;
        let bounds: Option<Vec<Bound>> = sheets.into_iter().map(|signed| self.least_size(signed)).collect();
        bounds?.into_iter().min_by(|a, b| (&a.value, &a.attained).cmp(&(&b.value, &b.attained)))
    }

    fn cover(&self, cell: &Cell, feet: &[Foot], order: usize, enough: &Rational, negligible: f64) -> Option<Bound> {
        Cover::new(self, cell, order, enough, negligible).bound(feet)
    }
}

impl<S: Scalar> Arithmetic<S> {
    /// The coefficients of a tile in the powers of `(t − centre)/radius`, for each parameter.
    pub(super) fn expanded(&self, tile: &Tile, about: impl Iterator<Item = (S, Rational)>) -> Bezier<S> {
        let mut powers = tile.converted(self).clone();
        for (axis, (centre, radius)) in about.enumerate() {
            let (degree, radius, mut power) = (powers.lengths[axis] as u32 - 1, self.number(&radius), S::one());
            let mut factors = Vec::new();
            for k in 0..=degree {
                factors.push(self.number(&Integer::from(Integer::binomial_u(degree, k)).into()) * &power);
                power = power * &radius;
            }
            powers.expand(axis, &centre, &factors);
        }
        powers
    }

    /// Moves the origin of a patch in powers to near its constant term, and gives that point.
    pub(super) fn centre(&self, powers: &mut Bezier<S>) -> Vec<S> {
        let dimension = powers.dimension();
        let (coordinates, [weights]) = powers.components.split_at_mut(dimension) else {
            return vec![S::zero(); dimension];
        };
        let centre = |values: &mut Vec<S>| {
            let centre = values[0].checked_div(&weights[0]).map_or_else(S::zero, |centre| self.settled(&centre));
            values
                .iter_mut()
                .zip(&*weights)
                .for_each(|(value, weight)| *value = value.clone() - centre.clone() * weight);
            centre
        };
        coordinates.iter_mut().map(centre).collect()
    }

    pub(super) fn centred(&self, cell: &Cell, order: usize) -> Centred<S> {
        let about = cell.sides.iter().map(|side| (self.number(&side.midpoint()), side.width() >> 1u32));
        let mut powers = self.expanded(&cell.tile, about);
        let (centre, Bezier { lengths, components, is_rational }) = (self.centre(&mut powers), powers);
        let series = |powers| Series::from_powers(&lengths, powers, order).shortened(self);
        let mut all: Vec<_> = components.into_iter().map(series).collect();
        let weight = all.pop_if(|_| is_rational);
        Centred { centre, offset: (all, weight) }
    }

    fn point(&self, cell: &Cell, order: usize) -> Option<Vec<Series<S>>> {
        self.centred(cell, order).divided(self, order)
    }

    /// A lower bound on the size of a signed distance.
    fn least_size(&self, signed: Series<S>) -> Option<Bound> {
        let signed =
            if self.middle(&signed.terms[0]).is_negative() { signed.negated() } else { signed }.shortened(self);
        let mut least = signed.least(self);
        if self.middle(&signed.value(&least.at)).is_negative()
            && let Some(variable) = signed.steepest()
            && let Some(crossing) = signed.crossing(variable, &least.at, self)
        {
            least.at[variable] = crossing;
        }
        Some(Bound {
            value: least.exact()?.max(Rational::new()),
            truncation: least.truncation,
            at: least.at.iter().map(|x| self.middle(x)).collect(),
            attained: self.middle(&signed.value(&least.at)).abs(),
            cut: None,
        })
    }

    /// The bound `value` on a distance, which comes from `least` for its square.
    pub(super) fn rooted(&self, value: &Rational, least: &Least<S>, attained_squared: &Rational) -> Option<Bound> {
        let attained = self.grid.root(attained_squared).lo().clone();
        let (near, error) = (attained.to_f64(), least.truncation);
        let truncation = error / (near + (near * near + error).sqrt()).max(f64::MIN_POSITIVE);
        let at = least.at.iter().map(|x| self.middle(x)).collect();
        truncation.is_finite().then(|| Bound { value: value.clone(), truncation, at, attained, cut: None })
    }
}

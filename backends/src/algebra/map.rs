//! A rational map from the unit box into space.

use rug::{Integer, Rational};
use verispline_kernel::Polynomial;

use super::ball::Ball;
use super::bernstein::Wall;
use super::context::{Context, Outcome};
use super::divisor::gcd;
use super::multivariate::Multivariate;

#[derive(Clone)]
pub struct Map {
    /// `(x·w, y·w, z·w, w)` with integer coefficients, in the variables from 0 on. `w` is positive on the box.
    pub coordinates: Vec<Multivariate>,
    pub parameters: usize,
    /// Where its parameters begin among the variables of the system.
    pub first: usize,
}

impl Map {
    pub fn import(side: &[Polynomial; 4], first: usize, parameters: usize, cx: &Context) -> Outcome<Map> {
        let own = |variable: usize| Multivariate::variable(variable.saturating_sub(first));
        let own: Vec<Multivariate> = (0..first + parameters).map(own).collect();
        let exact = side.iter().map(|each| Multivariate::exactly(each, cx)?.compose(&own, cx));
        let exact = exact.collect::<Outcome<Vec<_>>>()?;
        let common = exact.iter().fold(Integer::from(1), |common, each| common.lcm(each.denominator()));
        let common = Multivariate::constant(common);
        let coordinates = exact.iter().map(|each| each.times(&common, cx)).collect::<Outcome<_>>()?;
        Ok(Map { coordinates, parameters, first })
    }

    /// The map in other variables, of which its own are these polynomials.
    pub fn composed(&self, values: &[Multivariate], cx: &Context) -> Outcome<Map> {
        let coordinates = self.coordinates.iter().map(|each| each.compose(values, cx)).collect::<Outcome<_>>()?;
        Ok(Map { coordinates, ..*self })
    }

    /// The map in the variables of the system.
    pub fn embedded(&self, cx: &Context) -> Outcome<Map> {
        self.composed(&(self.first..self.first + self.parameters).map(Multivariate::variable).collect::<Vec<_>>(), cx)
    }

    pub fn degree_in(&self, axis: usize) -> usize {
        self.coordinates.iter().map(|each| each.degree_in(axis)).max().unwrap_or(0)
    }

    pub fn is_polynomial(&self) -> bool {
        self.coordinates[3].degree() == 0
    }

    /// Three polynomials that vanish where the two maps, in the same variables, agree.
    pub fn difference(&self, other: &[Multivariate], cx: &Context) -> Outcome<Vec<Multivariate>> {
        let own = &self.coordinates;
        (0..3).map(|k| own[k].times(&other[3], cx)?.plus(-1, &other[k].times(&own[3], cx)?, cx)).collect()
    }

    pub fn at(&self, parameters: &[Rational], cx: &Context) -> Outcome<Vec<Multivariate>> {
        self.coordinates.iter().map(|each| Ok(Multivariate::constant(each.at(parameters, cx)?))).collect()
    }

    /// Encloses `(x, y, z, 1)`, unless the weight's enclosure holds zero.
    pub fn balls(&self, at: &[Ball], cx: &Context) -> Outcome<Option<Vec<Ball>>> {
        let values = self.coordinates.iter().map(|each| each.ball(at, cx)).collect::<Outcome<Vec<_>>>()?;
        let one = Ball::whole(Integer::ONE, at[0].bits);
        Ok(values[..3].iter().map(|value| value.over(&values[3])).chain([Some(one)]).collect())
    }

    /// A homogeneous polynomial in space at the map's points, up to a factor that is positive on the box.
    pub fn pull(&self, polynomial: &Multivariate, cx: &Context) -> Outcome<Multivariate> {
        let mut pulled = polynomial.compose(&self.coordinates, cx)?.primitive(cx)?;
        while !pulled.is_zero() && !self.is_polynomial() {
            let factor = gcd([&self.coordinates[3], &pulled], cx)?;
            if factor.degree() == 0 {
                break;
            }
            // A factor of the weight has the sign of its constant term all over the box.
            pulled = pulled.without(&if factor.terms()[0].1.is_negative() { factor.negated() } else { factor }, cx)?;
        }
        Ok(pulled)
    }

    /// The walls of a surface that are one point, each with that point.
    pub fn poles(&self, cx: &Context) -> Outcome<Vec<(Wall, Vec<Multivariate>)>> {
        let mut poles = Vec::new();
        for (axis, upper) in [(0, false), (0, true), (1, false), (1, true)] {
            let end = Rational::from(u8::from(upper));
            let point = self.at(&[end.clone(), end.clone()], cx)?;
            let wall = self.coordinates.iter().map(|each| each.pinned(axis, &end, cx)).collect::<Outcome<_>>()?;
            if (Map { coordinates: wall, ..*self }).difference(&point, cx)?.iter().all(Multivariate::is_zero) {
                poles.push(((axis, upper), point));
            }
        }
        Ok(poles)
    }
}

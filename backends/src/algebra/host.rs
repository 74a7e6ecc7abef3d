//! A surface patch of low degree, described by polynomials in space.
//!
//! Besides its implicit equation, each parameter `s` has a family of *levels* `R(X, σ)` that, at the patch's point with
//! that parameter, has the sign of `σ − s`. So the patch lies in the set where the equation holds and
//! `R(X, 0) ≤ 0 ≤ R(X, 1)` for both parameters. The equation is proved to be regular along the patch, so off its poles
//! the patch is open and closed in that set: an arc of the set that avoids them lies on the patch wholly or not at all.

use rug::Rational;
use verispline_kernel::{Enclosure, Reason, Sign};

use super::ball::Ball;
use super::bernstein::{Wall, is_positive};
use super::context::{Context, Outcome};
use super::jacobian::proved_rank;
use super::map::Map;
use super::monomial::Monomial;
use super::multivariate::Multivariate;
use super::relation::first_relation;

/// Variables 0 to 3 are homogeneous coordinates, and this one is a level's `σ`.
const LEVEL: usize = 4;

/// The highest degrees of levels in space and in `σ`.
const LEVEL_DEGREES: [usize; 2] = [2, 6];

/// The most boxes for the proof of one sign.
const BOXES: usize = 400;

pub struct Host {
    pub map: Map,
    pub equation: Multivariate,
    pub levels: [Multivariate; 2],
    /// The walls that are one point, each with that point. They lie across one axis.
    pub poles: Vec<(Wall, Vec<Multivariate>)>,
}

/// The monomials of one degree in homogeneous coordinates, rising, each with its value on the map.
type Powers = Vec<(Monomial, Multivariate)>;

fn raised(powers: &Powers, map: &Map, cx: &Context) -> Outcome<Powers> {
    let mut next = Powers::new();
    for (monomial, value) in powers {
        let last = (0..4).rfind(|&variable| monomial.exponent(variable) > 0).unwrap_or(0);
        for variable in last..4 {
            next.push((monomial.times(&Monomial::power(variable, 1)), value.times(&map.coordinates[variable], cx)?));
        }
    }
    next.sort_by_key(|power| power.0);
    Ok(next)
}

fn constants() -> Powers {
    vec![(Monomial::default(), Multivariate::constant(1))]
}

/// The first combination of the monomials whose value is zero. The last monomial that it uses is removed.
fn take_relation(powers: &mut Powers, cx: &Context) -> Outcome<Option<Multivariate>> {
    let next = |earlier: &[Multivariate]| Ok(powers.get(earlier.len()).ok_or(Reason::Dimension)?.1.clone());
    let factors = match first_relation(next, cx) {
        Err(Reason::Dimension) => return Ok(None),
        outcome => outcome?.0,
    };
    let last = factors.len() - 1;
    let relation = Multivariate::new(powers.iter().map(|power| power.0).zip(factors));
    powers.remove(last);
    relation.primitive(cx).map(Some)
}

/// The implicit equation of a surface, if its degree is low.
pub fn implicit(map: &Map, cx: &Context) -> Outcome<Option<Multivariate>> {
    let area = map.degree_in(0) * map.degree_in(1);
    if map.parameters < 2 || area == 0 {
        return Ok(None);
    }
    let highest_degree = match area {
        ..=6 => 6,
        7..=9 => 4,
        _ => 2,
    };
    let mut powers = constants();
    for _ in 0..highest_degree {
        powers = raised(&powers, map, cx)?;
        if let Some(equation) = take_relation(&mut powers, cx)? {
            return Ok(Some(equation));
        }
    }
    Ok(None)
}

impl Host {
    /// `None` unless the equation is proved regular and both parameters have levels.
    pub fn new(map: &Map, equation: Multivariate, cx: &Context) -> Outcome<Option<Host>> {
        let poles = map.poles(cx)?;
        let walls: Vec<Wall> = poles.iter().map(|pole| pole.0).collect();
        if walls.iter().any(|wall| wall.0 != walls[0].0) {
            return Ok(None);
        }
        let mut steepness = Multivariate::constant(0);
        for variable in 0..3 {
            let slope = equation.derivative(variable).compose(&map.coordinates, cx)?;
            steepness = steepness.plus(1, &slope.times(&slope, cx)?, cx)?;
        }
        if !is_positive(&steepness, 2, &walls, BOXES, cx)? {
            return Ok(None);
        }
        let Some(first) = levels(map, &equation, 0, &walls, cx)? else { return Ok(None) };
        let Some(second) = levels(map, &equation, 1, &walls, cx)? else { return Ok(None) };
        Ok(Some(Host { map: map.clone(), equation, levels: [first, second], poles }))
    }

    /// Polynomials that are not negative on the patch. The first four vanish there on the lower and upper wall of
    /// each parameter, and each later one at a pole, and nowhere else but at poles.
    pub fn conditions(&self, cx: &Context) -> Outcome<Vec<Multivariate>> {
        let mut conditions = Vec::new();
        for level in &self.levels {
            conditions.extend([level.slice(LEVEL, 0).negated(), level.pinned(LEVEL, Rational::ONE, cx)?]);
        }
        let space = Map { coordinates: (0..4).map(Multivariate::variable).collect(), ..self.map };
        for (_, point) in &self.poles {
            let add_square = |sum: Multivariate, each: &Multivariate| sum.plus(1, &each.times(each, cx)?, cx);
            conditions.push(space.difference(point, cx)?.iter().try_fold(Multivariate::constant(0), add_square)?);
        }
        Ok(conditions)
    }

    /// A part of the unit interval, at best `2^−steps` wide, that holds a zero of the level at each point in the balls
    /// that meets the conditions.
    pub fn bracket(&self, axis: usize, point: &[Ball], steps: u32, cx: &Context) -> Outcome<Enclosure> {
        let (level, bits) = (&self.levels[axis], point[0].bits);
        let powers = (0..=level.degree_in(LEVEL)).rev();
        let coefficients =
            powers.map(|power| level.slice(LEVEL, power).ball(point, cx)).collect::<Outcome<Vec<_>>>()?;
        let mut bracket = Ball::around(&Enclosure::new(0, 1), bits);
        let sign = |at: &rug::Integer| {
            let at = Ball { middle: at.clone(), radius: 0.into(), bits };
            let horner = |sum: Ball, coefficient: &Ball| {
                let mut sum = sum.times(&at);
                sum.add(coefficient);
                sum
            };
            coefficients[1..].iter().fold(coefficients[0].clone(), horner).sign()
        };
        for _ in 0..steps.min(bits - 2) {
            cx.products(6 * coefficients.len(), level.bits() + u64::from(bits), bits.into())?;
            let half = bracket.radius.clone() >> 1u32;
            match sign(&bracket.middle) {
                Some(Sign::Negative) => bracket.middle += &half,
                Some(_) => bracket.middle -= &half,
                None if sign(&(bracket.middle.clone() - &half)) == Some(Sign::Negative)
                    && sign(&(bracket.middle.clone() + &half)) == Some(Sign::Positive) => {}
                None => break,
            }
            bracket.radius = half;
        }
        Ok(bracket.enclosure())
    }

    /// Whether a point of the surface is on the patch, if the balls can tell. Each of its levels has a zero in that
    /// axis' bracket, which holds its parameter if it has one.
    pub fn holds(&self, point: &[Ball], brackets: &[Enclosure], cx: &Context) -> Outcome<Option<bool>> {
        let bits = point[0].bits;
        let parameters: Vec<Ball> = brackets.iter().map(|side| Ball::around(side, bits)).collect();
        let Some(image) = self.map.balls(&parameters, cx)? else { return Ok(None) };
        let pairs = point.iter().zip(&image).map(|(a, b)| (a.enclosure(), b.enclosure()));
        if pairs.clone().any(|(a, b)| !a.meets(&b)) {
            return Ok(Some(false));
        }
        // The point and the image of those zeros solve the same three equations. Where they are regular, only one does.
        let around: Vec<Ball> = pairs.map(|(a, b)| Ball::around(&a.hull(&b), bits)).collect();
        let row = |(polynomial, level): (&Multivariate, &Ball)| {
            let at = [&around, std::slice::from_ref(level)].concat();
            (0..3).map(|variable| polynomial.derivative(variable).ball(&at, cx)).collect()
        };
        let rows = self.levels.iter().zip(&parameters).chain([(&self.equation, &parameters[0])]);
        Ok((proved_rank(rows.map(row).collect::<Outcome<_>>()?, cx)? == 3).then_some(true))
    }
}

/// Levels for one parameter, of the least degree in space that works.
fn levels(
    map: &Map,
    equation: &Multivariate,
    axis: usize,
    poles: &[Wall],
    cx: &Context,
) -> Outcome<Option<Multivariate>> {
    let (own, mut powers) = (Multivariate::variable(axis), constants());
    let values = [&map.coordinates[..], &[Multivariate::variable(2)]].concat();
    for _ in 0..LEVEL_DEGREES[0] {
        powers = raised(&powers, map, cx)?;
        // Leaving these out leaves out the multiples of the equation.
        let mut layer: Powers = powers.iter().filter(|power| !equation.lead().0.divides(&power.0)).cloned().collect();
        let (mut members, mut candidates) = (layer.clone(), Vec::new());
        for power in 1..=LEVEL_DEGREES[1] {
            for (monomial, value) in &mut layer {
                (*monomial, *value) = (monomial.with(LEVEL, power), value.times(&own, cx)?);
            }
            members.extend_from_slice(&layer);
            while candidates.len() < 3
                && let Some(level) = take_relation(&mut members, cx)?
            {
                // The level at the point `(s, t)`, over `σ − s`.
                let [slope, _] = level.compose(&values, cx)?.divided(2, &own, cx)?;
                candidates.push([level, slope]);
            }
            if !candidates.is_empty() {
                break;
            }
        }
        // A pencil of levels may turn about any curve of the surface, so this takes one off the patch.
        if let [a, b, ..] = &candidates[..] {
            let mut outside = vec![Rational::from((1, 2)); 3];
            outside[axis] = Rational::from(-1);
            let [x, y] = [a[1].at(&outside, cx)?, b[1].at(&outside, cx)?];
            let (x, y) = if y.is_zero() { (1.into(), 0.into()) } else { (x / y).into_numer_denom() };
            let mix = |k: usize| a[k].times(&Multivariate::constant(&y), cx)?.plus(-x.clone(), &b[k], cx);
            candidates.push([mix(0)?, mix(1)?]);
        }
        for [level, slope] in candidates {
            let falls = slope.at(&vec![Rational::from((1, 2)); 3], cx)?.is_negative();
            let [level, slope] = [level, slope].map(|each| if falls { each.negated() } else { each });
            if is_positive(&slope, 3, poles, BOXES, cx)? {
                return Ok(Some(level));
            }
        }
    }
    Ok(None)
}

//! One polynomial or rational piece of a tear.

use verispline_kernel::spline::{Bernstein, Nurbs};
use verispline_kernel::{Algebraic, Enclosure, Meter, Polynomial, Rational};

use super::real::{Outcome, Real, roots, solutions};
use crate::ProblemError;
use crate::construct::{homogeneous, hull};
use crate::polynomials::embedded;

/// A point or a direction in the domain.
pub(super) type Place = [Rational; 2];

/// A curve on `[0, 1]` that is not one point.
#[derive(Clone, Debug)]
pub(super) struct Path {
    /// Times the weight, which comes last.
    pub(super) polynomials: [Polynomial; 3],
    /// The same, at one degree, at which the weight's coefficients are positive.
    pub(super) net: [Bernstein<Rational>; 3],
    pub(super) hull: [Enclosure; 2],
}

impl Path {
    /// The pieces of a plane curve.
    pub(super) fn all(curve: &Nurbs<Rational>) -> Result<Vec<Path>, ProblemError> {
        // A segment is the same set whatever its weights are.
        let plain = (curve.degrees() == [1]).then(|| Nurbs::new(curve.knots().to_vec(), &curve.points()?, None));
        let plain = plain.transpose()?;
        let (curve, mut all) = (plain.as_ref().unwrap_or(curve), Vec::new());
        for (index, piece) in curve.pieces().into_iter().enumerate() {
            let hull = [0, 1].map(|axis| hull(&piece, axis));
            if hull.iter().all(Enclosure::is_point) {
                continue;
            }
            let ones = Bernstein::new(&curve.degrees(), vec![1.into(); curve.degrees()[0] + 1])?;
            let net = [piece.components[0].clone(), piece.components[1].clone(), piece.weight.unwrap_or(ones)];
            let polynomials = homogeneous(curve, index)?.try_into().expect("there are two coordinates");
            all.push(Path { polynomials, net, hull });
        }
        Ok(all)
    }

    pub(super) fn degree(&self) -> usize {
        self.polynomials.iter().map(|each| each.degree(0) as usize).fold(0, usize::max)
    }

    fn is_segment(&self) -> bool {
        self.degree() == 1 && self.polynomials[2].degree(0) == 0
    }

    /// Whether its first coordinate is constant.
    pub(super) fn is_upright(&self) -> bool {
        self.hull[0].is_point()
    }

    pub(super) fn is_near(&self, region: &[Enclosure; 2]) -> bool {
        self.hull.iter().zip(region).all(|(own, side)| own.meets(side))
    }

    pub(super) fn at(&self, t: &Rational) -> Place {
        let [u, v, weight] = self.polynomials.each_ref().map(|each| each.evaluate(std::slice::from_ref(t)));
        [u / &weight, v / weight]
    }

    pub(super) fn coordinate(&self, axis: usize, t: &Algebraic, meter: &Meter) -> Outcome<Real> {
        if self.hull[axis].is_point() {
            return Ok(self.hull[axis].lo().clone().into());
        }
        Real::of([&self.polynomials[axis], &self.polynomials[2]], t, meter)
    }

    pub(super) fn point(&self, t: &Algebraic, meter: &Meter) -> Outcome<[Real; 2]> {
        Ok([self.coordinate(0, t, meter)?, self.coordinate(1, t, meter)?])
    }

    /// A coordinate's derivative times the square of the weight.
    pub(super) fn velocity(&self, axis: usize) -> Polynomial {
        let (own, weight) = (&self.polynomials[axis], &self.polynomials[2]);
        &(&own.derivative(0) * weight) - &(own * &weight.derivative(0))
    }

    /// Where a coordinate has a value, unless it has it throughout.
    pub(super) fn reaching(&self, axis: usize, value: &Rational, meter: &Meter) -> Outcome<Vec<Algebraic>> {
        roots(&self.polynomials[axis] - &self.polynomials[2].scaled(value), meter)
    }

    /// The multiples of a direction at which the line through a point meets it, unless it lies in that line.
    pub(super) fn hits(&self, from: &Place, [du, dv]: &Place, meter: &Meter) -> Outcome<Vec<Real>> {
        let [u, v] = [0, 1].map(|axis| &self.polynomials[axis] - &self.polynomials[2].scaled(&from[axis]));
        let square = self.polynomials[2].scaled(&(du.clone().square() + dv.clone().square()));
        let along = &u.scaled(du) + &v.scaled(dv);
        roots(&u.scaled(dv) - &v.scaled(du), meter)?.iter().map(|t| Real::of([&along, &square], t, meter)).collect()
    }

    /// The parameters on both where it meets another. Of a stretch that they share, only some points are given.
    pub(super) fn crossings(&self, other: &Path, meter: &Meter) -> Outcome<Vec<Vec<Algebraic>>> {
        if !self.is_near(&other.hull) || (self.is_upright() && other.is_upright()) {
            return Ok(Vec::new());
        } else if !self.is_segment() || !other.is_segment() {
            let term = |own: usize, theirs: usize| {
                &embedded(&self.polynomials[own], 0, 2) * &embedded(&other.polynomials[theirs], 1, 2)
            };
            return solutions([0, 1].map(|axis| &term(axis, 2) - &term(2, axis)).to_vec(), meter);
        }
        meter.charge(20_000)?;
        let [[a, b], [c, d]] = [self, other].map(|path| [0, 1].map(|end| path.at(&end.into())));
        let step = |from: &Place, to: &Place| [0, 1].map(|axis| Rational::from(&to[axis] - &from[axis]));
        let area = |p: &Place, q: &Place| Rational::from(&p[0] * &q[1]) - Rational::from(&p[1] * &q[0]);
        let (own, theirs, offset) = (step(&a, &b), step(&c, &d), step(&a, &c));
        let both = Some(area(&own, &theirs)).filter(|whole| !whole.is_zero());
        let both = both.map(|whole| [area(&offset, &theirs) / &whole, area(&offset, &own) / &whole]);
        let within = both.filter(|both| both.iter().all(|t| *t >= 0 && *t <= 1));
        Ok(within.map(|both| both.map(Algebraic::from).to_vec()).into_iter().collect())
    }

    /// As [`Path::crossings`], with itself. The factor `s − t` is taken out of the equations.
    pub(super) fn loops(&self, meter: &Meter) -> Outcome<Vec<Vec<Algebraic>>> {
        let divided = |axis: usize| {
            let mut quotient = Polynomial::zero(2);
            for (i, a) in self.polynomials[axis].terms() {
                for (j, b) in self.polynomials[2].terms() {
                    let (lo, hi, sign) = if i[0] > j[0] { (j[0], i[0], 1) } else { (i[0], j[0], -1) };
                    (lo..hi).for_each(|k| quotient.add_term(&[k, lo + hi - 1 - k], a.clone() * b * sign));
                }
            }
            quotient
        };
        solutions(vec![divided(0), divided(1)], meter)
    }
}

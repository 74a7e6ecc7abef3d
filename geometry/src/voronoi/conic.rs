//! The edges that are conics (Hanniel and Elber 2008, table 2).
//!
//! A plane's sheet is linear in `x`, `y`, `z` and `r`, and so is the difference of two spheres'. Two linear equations
//! give `r` and a plane, and the third sheet then gives a quadric. Site `k`'s irrational length is variable `4 + k`.

use verispline_backends::Algebra;
use verispline_kernel::solver::Oracle;
use verispline_kernel::{Algebraic, Integer, Meter, Polynomial, Rational, Sign};

use super::Conic;
use super::conditions::square_root;
use super::locus::Locus;
use super::probe::sign_along;
use super::site::{DISTANCE, Kind, Side, Site};
use crate::polynomials::embedded;
use crate::vector::rational_root;

const VARIABLES: usize = 7;

/// The squares of the variables that stand for lengths.
struct Surds<'a> {
    squares: [Rational; 3],
    meter: &'a Meter<'a>,
}

impl Surds<'_> {
    /// The root of a number that is no square: a multiple of an earlier one, or else the new variable `4 + k`.
    fn root(&mut self, k: usize, square: &Rational) -> Polynomial {
        let known = (0..k).filter(|&own| !self.squares[own].is_zero()).find_map(|own| {
            Some(
                Polynomial::variable(VARIABLES, 4 + own).scaled(&rational_root(&(square / &self.squares[own]).into())?),
            )
        });
        known.unwrap_or_else(|| {
            self.squares[k] = square.clone();
            Polynomial::variable(VARIABLES, 4 + k)
        })
    }

    /// The sign of a polynomial in the lengths alone.
    fn sign(&self, number: &Polynomial) -> Option<Sign> {
        let point: Vec<Algebraic> =
            (0..4).map(|_| Rational::new().into()).chain(self.squares.iter().map(square_root)).collect();
        Algebra::default().sign(&self.reduced(number), &point, self.meter).ok()
    }

    fn reduced(&self, polynomial: &Polynomial) -> Polynomial {
        let mut result = Polynomial::zero(VARIABLES);
        for (powers, value) in polynomial.terms() {
            let (mut powers, mut value) = (powers.to_vec(), value.clone());
            for (power, square) in powers[4..].iter_mut().zip(&self.squares) {
                (0..*power / 2).for_each(|_| value *= square);
                *power %= 2;
            }
            result.add_term(&powers, value);
        }
        result
    }

    /// With coprime whole coefficients.
    fn text(&self, polynomial: &Polynomial) -> String {
        let polynomial = self.reduced(polynomial);
        let (above, below) =
            polynomial.terms().fold((Integer::new(), Integer::from(1)), |(above, below), (_, value)| {
                (above.gcd(value.numer()), below.lcm(value.denom()))
            });
        let names = ["x", "y", "z", "r"]
            .map(str::to_owned)
            .into_iter()
            .chain(self.squares.iter().map(|square| format!("sqrt({square})")));
        let (names, mut text): (Vec<String>, String) = (names.collect(), String::new());
        for (powers, value) in polynomial.terms().rev() {
            let size = value.clone().abs() * &below / &above;
            let factor = |(name, &power): (&String, &u32)| {
                (power > 0).then(|| if power == 1 { name.clone() } else { format!("{name}^{power}") })
            };
            let mut factors: Vec<String> = names.iter().zip(powers).filter_map(factor).collect();
            if size != 1 || factors.is_empty() {
                factors.insert(0, size.to_string());
            }
            text += [["", "-"], [" + ", " - "]][usize::from(!text.is_empty())][usize::from(value.is_negative())];
            text += &factors.join("*");
        }
        text
    }
}

fn determinant(rows: &[Vec<Polynomial>]) -> Polynomial {
    let Some((first, rest)) = rows.split_first() else { return Polynomial::constant(VARIABLES, 1) };
    let entries = first.iter().enumerate().filter(|(_, entry)| !entry.is_zero());
    entries.fold(Polynomial::zero(VARIABLES), |sum, (column, entry)| {
        let minor: Vec<Vec<Polynomial>> =
            rest.iter().map(|row| [&row[..column], &row[column + 1..]].concat()).collect();
        let term = entry * &determinant(&minor);
        if column % 2 == 0 { &sum + &term } else { &sum - &term }
    })
}

/// The quadric's matrix bordered by the plane has, up to sign, the determinant of the conic; and without the
/// homogeneous coordinate, that of its points at infinity.
fn kind(plane: &Polynomial, quadric: &Polynomial, surds: &Surds) -> Option<&'static str> {
    let constant = |each: &Polynomial| (0..3).fold(each.clone(), |rest, axis| rest.pinned(axis, &0.into()));
    let bordered = |axes: &[usize]| {
        let part = |each: &Polynomial, axis: usize| if axis < 3 { each.derivative(axis) } else { each.clone() };
        let entry =
            |i: usize, j: usize| constant(&part(&part(quadric, i), j)).scaled(&(1 + u8::from(i + j == 6)).into());
        let border: Vec<Polynomial> = axes.iter().map(|&axis| surds.reduced(&constant(&part(plane, axis)))).collect();
        let row = |(&i, end): (&usize, &Polynomial)| {
            axes.iter().map(|&j| surds.reduced(&entry(i, j))).chain([end.clone()]).collect()
        };
        let last = border.iter().cloned().chain([Polynomial::zero(VARIABLES)]).collect();
        surds.sign(&determinant(&Vec::from_iter(axes.iter().zip(&border).map(row).chain([last]))))
    };
    Some(match (bordered(&[0, 1, 2, 3])?, bordered(&[0, 1, 2])?) {
        (Sign::Zero, _) => "line",
        (_, Sign::Negative) => "ellipse",
        (_, Sign::Zero) => "parabola",
        (_, Sign::Positive) => "hyperbola",
    })
}

/// The conic of a branch of a locus, if it is of one of the five cases.
pub(super) fn find(sites: &[Site], locus: &Locus, branch: usize, meter: &Meter) -> Option<Conic> {
    let r = Polynomial::variable(VARIABLES, DISTANCE);
    let mut surds = Surds { squares: [0, 0, 0].map(Rational::from), meter };
    let mut linear = Vec::from_iter(locus.tie.is_on_base.then(|| r.clone()));
    let mut round: Option<(Kind, Polynomial)> = None;
    for (k, &index) in [&0].into_iter().chain(&locus.tie.sites).enumerate() {
        let (site, side) = (&sites[index], locus.sides[index]);
        let sheet = embedded(&site.sheet(side).scaled(&side.sign()), 0, VARIABLES);
        match (site.kind, &round) {
            (Kind::Plane, _) if locus.tie.is_on_base => linear.push(embedded(&site.form, 0, VARIABLES)),
            (Kind::Plane, _) if site.has_one_sheet() => {
                let sign = || sign_along(&site.form, locus, branch, meter);
                let is_above =
                    if locus.conditions.squares.is_empty() { sign()? == Sign::Positive } else { side == Side::Outside };
                let height = site.surface(if is_above { Side::Outside } else { Side::Inside });
                let length = surds.root(k, &site.size);
                linear.push(&embedded(&height, 0, VARIABLES) - &(&r * &length));
            }
            (Kind::Plane, _) => linear.push(sheet),
            (kind, None) => round = Some((kind, sheet)),
            (Kind::Sphere, Some((Kind::Sphere, first))) => linear.push(&sheet - first),
            _ => return None,
        }
    }
    let slope = |each: &Polynomial| each.derivative(DISTANCE);
    let Some(pivot) = linear.iter().position(|each| !slope(each).is_zero()) else {
        return Some(Conic { kind: "line", equations: [0, 1].map(|k| surds.text(&linear[k])) });
    };
    // The pivot is `c·r + e`; with `r = −e/c`, an equation of degree `n` in `r` is multiplied by `cⁿ`.
    let pivot = linear.remove(pivot);
    let (c, e) = (slope(&pivot), -&pivot.pinned(DISTANCE, &0.into()));
    let without_distance = |each: &Polynomial| {
        let (mut term, mut sum) = (each.clone(), Polynomial::zero(VARIABLES));
        for power in 0..=each.degree(DISTANCE) {
            sum = &(&sum * &c) + &(&term.pinned(DISTANCE, &0.into()) * &e.power(power));
            term = slope(&term).scaled(&(1, power + 1).into());
        }
        sum
    };
    let [plane, second] = [&linear[0], round.as_ref().map_or(linear.last()?, |round| &round.1)].map(without_distance);
    let kind = if round.is_some() { kind(&plane, &second, &surds)? } else { "line" };
    Some(Conic { kind, equations: [surds.text(&plane), surds.text(&second)] })
}

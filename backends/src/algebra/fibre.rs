//! The real roots of a polynomial in y over an algebraic x.

use std::cell::RefCell;
use std::rc::Rc;

use rug::{Integer, Rational};
use verispline_kernel::{Enclosure, Sign};

use super::ball::{Ball, footprint, length};
use super::bivariate::Bivariate;
use super::bracket::Bracket;
use super::context::{Context, Outcome};
use super::isolation::isolate;
use super::number::Number;
use super::real::{Real, persist};

/// The square-free part of a polynomial at one x. It is known exactly as a quotient, and evaluated in balls.
struct Fibre {
    x: Number,
    polynomial: Bivariate,
    /// Its gcd with its derivative, at `x`.
    repeated: Bivariate,
    /// The best enclosure so far.
    coefficients: RefCell<Rc<[Ball]>>,
}

impl Fibre {
    /// `polynomial` is not zero, and comes from [`Bivariate::over`].
    fn new(polynomial: Bivariate, x: &Number, cx: &Context) -> Outcome<Fibre> {
        let repeated = polynomial.gcd_over(&polynomial.derivative(), x, cx)?;
        Ok(Fibre { x: x.clone(), polynomial, repeated, coefficients: RefCell::default() })
    }

    fn coefficients(&self, bits: u32, cx: &Context) -> Outcome<Rc<[Ball]>> {
        if self.coefficients.borrow().first().is_none_or(|ball| ball.bits < bits) {
            let enclosed = persist(bits.next_power_of_two().max(128), cx, |bits| self.divide(bits, cx))?;
            self.coefficients.replace(enclosed.into());
        }
        Ok(self.coefficients.borrow().clone())
    }

    /// Long division by the monic repeated part, whose remainder is known to be zero.
    fn divide(&self, bits: u32, cx: &Context) -> Outcome<Option<Vec<Ball>>> {
        let x = self.x.ball(bits, cx)?;
        let balls = |of: &Bivariate| of.coefficients().iter().map(|row| row.ball(&x, cx)).collect::<Outcome<Vec<_>>>();
        let (divisor, degree) = (balls(&self.repeated)?, self.repeated.degree());
        let monic: Option<Vec<Ball>> = divisor[..degree].iter().map(|ball| ball.over(&divisor[degree])).collect();
        let Some(monic) = monic else { return Ok(None) };
        let mut rest = balls(&self.polynomial)?;
        for top in (degree..rest.len()).rev() {
            cx.products(6 * degree, length(&rest[top].middle), bits.into())?;
            for (power, factor) in monic.iter().enumerate() {
                let product = rest[top].times(factor);
                cx.poll(&product.middle)?;
                rest[top - degree + power].subtract(&product);
            }
        }
        Ok(Some(rest.split_off(degree)))
    }

    fn value(&self, y: &Rational, bits: u32, cx: &Context) -> Outcome<Ball> {
        let coefficients = self.coefficients(bits, cx)?;
        let y = Ball::at(y, coefficients[0].bits);
        let mut value = Ball::whole(&Integer::ZERO, y.bits);
        for term in coefficients.iter().rev() {
            cx.products(4, length(&value.middle), length(&y.middle))?;
            value = value.times(&y);
            value.add(term);
        }
        Ok(value)
    }

    /// The sign at a `y` that is known not to be a root.
    fn sign(&self, y: &Rational, cx: &Context) -> Outcome<Sign> {
        persist(64, cx, |bits| Ok(self.value(y, bits, cx)?.sign()))
    }
}

/// One root of a polynomial in y over an algebraic x. Clones share their interval.
#[derive(Clone)]
pub struct Height {
    fibre: Rc<Fibre>,
    bracket: Rc<RefCell<Bracket>>,
    /// The first isolating interval, whose ends are short.
    first: Enclosure,
}

impl Height {
    /// The rising roots in `range`, and perhaps some just outside it; `None` if the polynomial vanishes all along `x`.
    pub fn all(polynomial: &Bivariate, x: &Number, range: &Enclosure, cx: &Context) -> Outcome<Option<Vec<Height>>> {
        let polynomial = polynomial.over(x, cx)?;
        if polynomial.degree() == 0 {
            return Ok((!polynomial.is_zero()).then(Vec::new));
        }
        let fibre = Rc::new(Fibre::new(polynomial, x, cx)?);
        let brackets = isolate(range, |bits| Ok(fibre.coefficients(bits, cx)?.to_vec()), cx)?;
        let height = |bracket: Bracket| Height {
            fibre: fibre.clone(),
            first: bracket.interval.clone(),
            bracket: Rc::new(bracket.into()),
        };
        Ok(Some(brackets.into_iter().map(height).collect()))
    }

    /// The memory in bits that it shares with the other roots of its polynomial.
    pub fn footprint(&self) -> u64 {
        let rows = self.fibre.polynomial.coefficients().iter().chain(self.fibre.repeated.coefficients());
        footprint(rows.flat_map(|row| row.coefficients()))
    }

    /// Whether this is `root`, which is known to be a root of the same polynomial over the same x.
    pub fn equals_root(&self, root: &Number, cx: &Context) -> Outcome<bool> {
        root.is_within(&self.first, cx)
    }

    /// Whether another polynomial vanishes here: then the square-free part of the gcd changes sign.
    pub fn is_root_of(&self, other: &Bivariate, cx: &Context) -> Outcome<bool> {
        let Fibre { x, polynomial, .. } = &*self.fibre;
        let common = polynomial.gcd_over(&other.over(x, cx)?, x, cx)?;
        if common.degree() == 0 || common.degree() == polynomial.degree() {
            return Ok(common.degree() > 0);
        }
        let common = Fibre::new(common, x, cx)?;
        Ok(common.sign(self.first.lo(), cx)? != common.sign(self.first.hi(), cx)?)
    }
}

impl Real for Height {
    fn enclosure(&self, bits: u32, cx: &Context) -> Outcome<Enclosure> {
        let mut bracket = self.bracket.borrow_mut();
        cx.charge(400)?;
        bracket.narrow(bits, |y, precision| self.fibre.value(y, precision, cx), cx)?;
        Ok(bracket.interval.clone())
    }
}

//! Real algebraic numbers that narrow their intervals and shed factors as they are used.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::rc::Rc;

use rug::{Integer, Rational};
use verispline_kernel::{Algebraic, Enclosure, Reason, Sign};

use super::ball::{Ball, accuracy, height, length};
use super::bracket::Bracket;
use super::context::{Context, Outcome};
use super::isolation::isolate;
use super::real::{Real, locate, persist};
use super::univariate::Univariate;

/// Clones share what is learnt about the number.
#[derive(Clone, Debug)]
pub struct Number(Rc<RefCell<Root>>);

#[derive(Clone, Debug)]
struct Root {
    polynomial: Rc<Univariate>,
    /// A point exactly when the polynomial is linear.
    bracket: Bracket,
    /// The first isolating interval, whose ends are short.
    first: Enclosure,
}

impl Root {
    fn rational(value: Rational) -> Root {
        let (polynomial, first) = (Rc::new(Univariate::with_root(&value)), Enclosure::point(value));
        Root { polynomial, bracket: Bracket::new(first.clone(), Sign::Zero), first }
    }

    fn new(polynomial: Rc<Univariate>, bracket: Bracket) -> Root {
        match polynomial.coefficients() {
            [constant, slope] => Root::rational((-constant.clone(), slope).into()),
            _ => Root { polynomial, first: bracket.interval.clone(), bracket },
        }
    }
}

impl From<Root> for Number {
    fn from(root: Root) -> Self {
        Number(Rc::new(RefCell::new(root)))
    }
}

impl From<Rational> for Number {
    fn from(value: Rational) -> Self {
        Root::rational(value).into()
    }
}

impl Real for Number {
    fn enclosure(&self, bits: u32, cx: &Context) -> Outcome<Enclosure> {
        let Root { polynomial, bracket, .. } = &mut *self.0.borrow_mut();
        cx.products(12, height(bracket.interval.lo()), 256)?;
        bracket.narrow(bits, |at, precision| polynomial.ball(&Ball::at(at, precision), cx), cx)?;
        Ok(bracket.interval.clone())
    }
}

impl Number {
    pub fn import(number: &Algebraic, cx: &Context) -> Outcome<Number> {
        if let Some(value) = number.as_rational() {
            return Ok(value.clone().into());
        }
        let polynomial = Univariate::new(number.polynomial().to_vec()).normalised(cx)?;
        let below = polynomial.sign_at(number.interval().lo(), cx)?;
        Ok(Root::new(polynomial.into(), Bracket::new(number.interval().clone(), below)).into())
    }

    /// The number with an interval about `2^−bits` wide.
    pub fn export(&self, bits: u32, cx: &Context) -> Outcome<Algebraic> {
        if let Some(value) = self.as_rational() {
            return Ok(value.into());
        }
        let rounded = self.ball(bits, cx)?.enclosure();
        let Root { polynomial, first, .. } = &*self.0.borrow();
        let interval = rounded.intersection(first).ok_or(Reason::Degenerate)?;
        let size = height(interval.lo()).max(height(interval.hi()));
        cx.products(4 * polynomial.degree(), size * polynomial.degree() as u64 / 2, size + polynomial.bits() / 2)?;
        Ok(Algebraic::new(polynomial.coefficients().into(), interval))
    }

    /// The rising roots in the closed `range` of a nonzero polynomial without multiple real roots.
    pub fn simple_roots(polynomial: Univariate, range: &Enclosure, cx: &Context) -> Outcome<Vec<Number>> {
        let bits = accuracy(&range.width()).max(0) as u32 + 64;
        if polynomial.degree() == 0 || polynomial.ball(&Ball::around(range, bits), cx)?.sign().is_some() {
            return Ok(Vec::new());
        }
        let exact = |_| Ok(polynomial.coefficients().iter().map(|term| Ball::whole(term, 0)).collect());
        let brackets = isolate(range, exact, cx)?;
        let (polynomial, mut roots) = (Rc::new(polynomial), Vec::new());
        for bracket in brackets {
            let root = Number::from(Root::new(polynomial.clone(), bracket));
            if root.is_within(range, cx)? {
                roots.push(root);
            }
        }
        Ok(roots)
    }

    /// The distinct roots in the closed `range`, in no order, with rational ones recognised. A constant has none.
    pub fn roots(polynomial: &Univariate, range: &Enclosure, cx: &Context) -> Outcome<Vec<Number>> {
        let mut all = Vec::new();
        for factor in polynomial.factors(cx)?.iter() {
            let roots = Number::simple_roots(factor.clone(), range, cx)?;
            if !roots.is_empty() && factor.may_have_rational_root(cx)? {
                let mut rest = factor.clone();
                for root in &roots {
                    // A rational root's denominator divides the leading coefficient.
                    let interval = root.enclosure(length(factor.lead()) as u32 + 16, cx)?;
                    let numerator = Rational::from(interval.lo() * factor.lead()).fract_ceil(Integer::new()).1;
                    let guess = Rational::from((numerator, factor.lead()));
                    if root.compare_to(&guess, cx)?.is_eq() {
                        rest = rest.without(&Univariate::with_root(&guess), cx)?;
                    }
                }
                for root in roots.iter().filter(|root| rest.degree() < factor.degree() && root.degree() > 1) {
                    root.redefine(rest.clone(), cx)?;
                }
            }
            all.extend(roots);
        }
        Ok(all)
    }

    /// The root of a nonzero polynomial to which the enclosures of `target` converge.
    pub fn identify(
        polynomial: &Univariate,
        target: impl Fn(u32) -> Outcome<Enclosure>,
        cx: &Context,
    ) -> Outcome<Number> {
        let mut roots = Number::roots(polynomial, &Ball::around(&target(16)?, 16).enclosure(), cx)?;
        Ok(roots.swap_remove(locate(&roots, target, cx)?))
    }

    pub fn polynomial(&self) -> Rc<Univariate> {
        self.0.borrow().polynomial.clone()
    }

    /// A bound on its degree.
    pub fn degree(&self) -> usize {
        self.0.borrow().polynomial.degree()
    }

    pub fn interval(&self) -> Enclosure {
        self.0.borrow().bracket.interval.clone()
    }

    pub fn as_rational(&self) -> Option<Rational> {
        (self.degree() == 1).then(|| self.0.borrow().first.lo().clone())
    }

    pub fn is_within(&self, range: &Enclosure, cx: &Context) -> Outcome<bool> {
        Ok(self.compare_to(range.lo(), cx)?.is_ge() && self.compare_to(range.hi(), cx)?.is_le())
    }

    pub fn compare_to(&self, value: &Rational, cx: &Context) -> Outcome<Ordering> {
        let root = &mut *self.0.borrow_mut();
        let interval = &root.bracket.interval;
        cx.products(4, height(value), height(interval.lo()))?;
        if interval.is_point() || !interval.contains(value) {
            return Ok(interval.lo().cmp(value));
        }
        Ok(match root.polynomial.sign_at(value, cx)? {
            Sign::Zero => {
                *root = Root::rational(value.clone());
                Ordering::Equal
            }
            sign if sign == root.bracket.below => Ordering::Greater,
            _ => Ordering::Less,
        })
    }

    pub fn compare(&self, other: &Number, cx: &Context) -> Outcome<Ordering> {
        if let Some(value) = other.as_rational() {
            return self.compare_to(&value, cx);
        } else if let Some(value) = self.as_rational() {
            return Ok(other.compare_to(&value, cx)?.reverse());
        } else if self.interval().meets(&other.interval())
            && self.is_root_of(&other.polynomial(), cx)?
            && self.is_within(&other.interval(), cx)?
        {
            let shared = self.0.borrow().clone();
            *other.0.borrow_mut() = shared;
            return Ok(Ordering::Equal);
        }
        persist(0, cx, |bits| {
            let (a, b) = (self.enclosure(bits, cx)?, other.enclosure(bits, cx)?);
            Ok((!a.meets(&b)).then(|| a.lo().cmp(b.lo())))
        })
    }

    pub fn is_root_of(&self, polynomial: &Univariate, cx: &Context) -> Outcome<bool> {
        let own = self.polynomial();
        if let Some(value) = self.as_rational() {
            return Ok(polynomial.sign_at(&value, cx)? == Sign::Zero);
        } else if polynomial.is_zero() || *own == *polynomial {
            return Ok(true);
        } else if polynomial.ball(&self.ball(48, cx)?, cx)?.sign().is_some() {
            return Ok(false);
        }
        let common = own.gcd(polynomial, cx)?;
        if common.degree() == 0 || common.degree() == own.degree() {
            return Ok(common.degree() > 0);
        }
        let first = self.0.borrow().first.clone();
        let is_root = common.sign_at(first.lo(), cx)? != common.sign_at(first.hi(), cx)?;
        self.redefine(if is_root { common } else { own.without(&common, cx)? }, cx)?;
        Ok(is_root)
    }

    pub fn sign_of(&self, polynomial: &Univariate, cx: &Context) -> Outcome<Sign> {
        if self.is_root_of(polynomial, cx)? {
            return Ok(Sign::Zero);
        }
        persist(48, cx, |bits| Ok(polynomial.ball(&self.ball(bits, cx)?, cx)?.sign()))
    }

    /// Replaces the polynomial by a factor of it that keeps the root.
    fn redefine(&self, factor: Univariate, cx: &Context) -> Outcome<()> {
        let root = &mut *self.0.borrow_mut();
        let bracket = Bracket::new(root.bracket.interval.clone(), factor.sign_at(root.first.lo(), cx)?);
        let first = root.first.clone();
        *root = Root::new(factor.into(), bracket);
        if root.polynomial.degree() > 1 {
            root.first = first;
        }
        Ok(())
    }
}

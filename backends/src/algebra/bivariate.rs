//! Polynomials in y whose coefficients are polynomials in x.

use rug::{Integer, Rational};

use super::context::{Context, Outcome};
use super::monomial::Monomial;
use super::multivariate::Multivariate;
use super::number::Number;
use super::subresultants::Subresultants;
use super::univariate::Univariate;

/// Lowest power of y first; the last coefficient is not zero.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Bivariate(Vec<Univariate>);

impl Bivariate {
    pub fn new(mut coefficients: Vec<Univariate>) -> Self {
        while coefficients.pop_if(|last| last.is_zero()).is_some() {}
        Bivariate(coefficients)
    }

    /// The numerator of a polynomial in which only the variables `x` and `y` occur.
    pub fn from_sparse(polynomial: &Multivariate, [x, y]: [usize; 2], cx: &Context) -> Outcome<Self> {
        let (rows, columns) = (polynomial.degree_in(y) + 1, polynomial.degree_in(x) + 1);
        cx.room(rows * columns, polynomial.bits())?;
        cx.products(rows * columns, polynomial.bits(), 1)?;
        let mut table = vec![vec![Integer::new(); columns]; rows];
        for (monomial, value) in polynomial.terms() {
            table[monomial.exponent(y)][monomial.exponent(x)] = value.clone();
        }
        Ok(Self::new(table.into_iter().map(Univariate::new).collect()))
    }

    /// The polynomial with x as variable 0 and y as variable `y`.
    pub fn to_sparse(&self, y: usize) -> Multivariate {
        Multivariate::new(self.0.iter().enumerate().flat_map(|(j, row)| {
            let terms = row.coefficients().iter().enumerate();
            terms.map(move |(i, value)| (Monomial::power(0, i).with(y, j), value.clone()))
        }))
    }

    fn in_y(polynomial: &Univariate) -> Self {
        Bivariate(polynomial.coefficients().iter().map(|value| Univariate::new(vec![value.clone()])).collect())
    }

    pub fn one() -> Self {
        Bivariate(vec![Univariate::one()])
    }

    pub fn coefficients(&self) -> &[Univariate] {
        &self.0
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// The degree in y; 0 for the zero polynomial.
    pub fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    pub fn degree_in_x(&self) -> usize {
        self.0.iter().map(Univariate::degree).max().unwrap_or(0)
    }

    pub fn total_degree(&self) -> usize {
        self.0.iter().enumerate().map(|(power, row)| power + row.degree()).max().unwrap_or(0)
    }

    pub fn bits(&self) -> u64 {
        self.0.iter().map(Univariate::bits).max().unwrap_or(0)
    }

    /// The derivative by y.
    pub fn derivative(&self) -> Self {
        let scaled = |(power, row): (usize, &Univariate)| {
            Univariate::new(row.coefficients().iter().map(|value| Integer::from(value * power)).collect())
        };
        Bivariate(self.0.iter().enumerate().skip(1).map(scaled).collect())
    }

    /// The factor in x alone of a nonzero polynomial, and the rest.
    pub fn split_content(&self, cx: &Context) -> Outcome<(Univariate, Self)> {
        let content = self.0.iter().rev().try_fold(Univariate::default(), |common, row| common.gcd(row, cx))?;
        let rest = self.0.iter().map(|row| row.without(&content, cx)).collect::<Outcome<_>>()?;
        Ok((content, Bivariate(rest)))
    }

    /// A positive multiple of the polynomial in y at one x, and the polynomial itself at an integer.
    pub fn at_x(&self, x: &Rational, cx: &Context) -> Outcome<Univariate> {
        let degree = self.degree_in_x();
        Ok(Univariate::new(self.0.iter().map(|row| row.cleared_value(x, degree, cx)).collect::<Outcome<_>>()?))
    }

    /// A positive multiple of the polynomial in x at one y.
    pub fn at_y(&self, y: &Rational, cx: &Context) -> Outcome<Univariate> {
        let column = |power: usize| {
            let entries = self.0.iter().map(|row| row.coefficients().get(power).cloned().unwrap_or_default());
            Univariate::new(entries.collect()).cleared_value(y, self.degree(), cx)
        };
        Ok(Univariate::new((0..=self.degree_in_x()).map(column).collect::<Outcome<_>>()?))
    }

    /// A polynomial in x that vanishes wherever both do, and is zero only if they share a factor.
    pub fn eliminant(&self, other: &Self, cx: &Context) -> Outcome<Univariate> {
        match (&self.0[..], &other.0[..]) {
            ([row], _) | (_, [row]) => Ok(row.clone()),
            ([], _) | (_, []) => Ok(Univariate::default()),
            _ => Subresultants::of(self, other, cx)?.coefficient(0, 0, cx),
        }
    }

    /// A polynomial that at `x` is a positive multiple of this one, and whose leading coefficient does not vanish there.
    pub fn over(&self, x: &Number, cx: &Context) -> Outcome<Self> {
        if let Some(x) = x.as_rational() {
            return Ok(Self::in_y(&self.at_x(&x, cx)?));
        }
        let mut count = self.0.len();
        while count > 0 && x.is_root_of(&self.0[count - 1], cx)? {
            count -= 1;
        }
        Ok(Bivariate(self.0[..count].to_vec()))
    }

    /// The gcd at `x`. Both come from [`Self::over`], and `self` is not zero.
    pub fn gcd_over(&self, other: &Self, x: &Number, cx: &Context) -> Outcome<Self> {
        if other.is_zero() {
            return Ok(self.clone());
        } else if self.degree() == 0 || other.degree() == 0 {
            return Ok(Self::one());
        } else if let Some(x) = x.as_rational() {
            return Ok(Self::in_y(&self.at_x(&x, cx)?.gcd(&other.at_x(&x, cx)?, cx)?));
        }
        // The gcd is the first subresultant whose leading coefficient survives.
        let chain = Subresultants::of(self, other, cx)?;
        let shorter = if self.degree() < other.degree() { self } else { other };
        for index in 0..shorter.degree() {
            if !x.is_root_of(&chain.coefficient(index, index, cx)?, cx)? {
                let row = |power| if index == 0 { Ok(Univariate::one()) } else { chain.coefficient(index, power, cx) };
                return Ok(Bivariate((0..=index).map(row).collect::<Outcome<_>>()?));
            }
        }
        Ok(shorter.clone())
    }
}

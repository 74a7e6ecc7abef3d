//! Polynomials from text, in the variables x, y, z and w.

use std::iter::Peekable;
use std::str::Chars;

use verispline_kernel::{Polynomial, Rational};

/// Reads sums, products, powers and brackets. A number may be a fraction; `*` may be left out.
pub fn parse(variables: usize, text: &str) -> Polynomial {
    let text = text.replace(' ', "");
    let mut reader = Reader { variables, rest: text.chars().peekable() };
    let polynomial = reader.sum();
    assert_eq!(reader.rest.next(), None, "in {text}");
    polynomial
}

struct Reader<'a> {
    variables: usize,
    rest: Peekable<Chars<'a>>,
}

impl Reader<'_> {
    fn sum(&mut self) -> Polynomial {
        let mut sum = Polynomial::zero(self.variables);
        while self.rest.peek().is_some_and(|&next| next != ')') {
            let sign = if self.rest.next_if(|next| "+-".contains(*next)) == Some('-') { -1 } else { 1 };
            let mut product = Polynomial::constant(self.variables, sign);
            while self.rest.peek().is_some_and(|&next| !"+-)".contains(next)) {
                self.rest.next_if_eq(&'*');
                product = &product * &self.power();
            }
            sum = &sum + &product;
        }
        sum
    }

    fn power(&mut self) -> Polynomial {
        let base = match self.rest.next_if(|next| !next.is_ascii_digit()) {
            Some('(') => {
                let inner = self.sum();
                assert_eq!(self.rest.next(), Some(')'));
                inner
            }
            Some(name) => Polynomial::variable(self.variables, "xyzw".find(name).unwrap()),
            None => Polynomial::constant(self.variables, self.digits().parse::<Rational>().unwrap()),
        };
        if self.rest.next_if_eq(&'^').is_some() { base.power(self.digits().parse().unwrap()) } else { base }
    }

    fn digits(&mut self) -> String {
        std::iter::from_fn(|| self.rest.next_if(|next| next.is_ascii_digit() || *next == '/')).collect()
    }
}

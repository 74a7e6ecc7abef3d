//! Equations and inequalities as text: numbers, names, `+ - * / ^` and parentheses, with every product written out.

use crate::polynomial::Polynomial;
use crate::{Checked, json, require};

const DEEPEST: usize = 100;
const HIGHEST_DEGREE: u32 = 500;
const MOST_PRODUCTS: usize = 10_000_000;
const LONGEST_NUMBER: u32 = 1 << 22;

/// The polynomial that is to be zero.
pub fn equation(text: &str, names: &[&str]) -> Checked<Polynomial> {
    let (left, right) = text.split_once('=').unwrap_or((text, "0"));
    Ok(&parse(left, names)? - &parse(right, names)?)
}

/// The polynomial that is to be above zero, and whether strictly.
pub fn inequality(text: &str, names: &[&str]) -> Checked<(Polynomial, bool)> {
    let (left, right) = text.split_once(['<', '>']).ok_or("an inequality needs < or >")?;
    let difference = &parse(left, names)? - &parse(right.strip_prefix('=').unwrap_or(right), names)?;
    Ok((difference.scaled(&if text.contains('<') { -1 } else { 1 }.into()), !right.starts_with('=')))
}

fn parse(text: &str, names: &[&str]) -> Checked<Polynomial> {
    let mut parser = Parser { rest: text, names, depth: 0 };
    let value = parser.sum()?;
    require(parser.rest.trim().is_empty(), "an operator is expected")?;
    Ok(value)
}

fn multiply(a: &Polynomial, b: &Polynomial) -> Checked<Polynomial> {
    let is_short =
        |value: &rug::Rational| value.numer().significant_bits().max(value.denom().significant_bits()) < LONGEST_NUMBER;
    let is_small = a.degree() + b.degree() <= HIGHEST_DEGREE && a.0.len() * b.0.len() <= MOST_PRODUCTS;
    require(is_small && a.0.values().all(is_short), "the expression is too large")?;
    Ok(a * b)
}

struct Parser<'a> {
    rest: &'a str,
    names: &'a [&'a str],
    depth: usize,
}

impl Parser<'_> {
    fn take(&mut self, sign: char) -> bool {
        self.rest.trim_start().strip_prefix(sign).map(|rest| self.rest = rest).is_some()
    }

    fn sum(&mut self) -> Checked<Polynomial> {
        let mut terms = Vec::from_iter(self.product()?.0);
        // A sign is left for `factor` to read.
        while self.rest.trim_start().starts_with(['+', '-']) {
            terms.extend(self.product()?.0);
        }
        Ok(Polynomial::sum(terms))
    }

    fn product(&mut self) -> Checked<Polynomial> {
        let mut value = self.factor()?;
        loop {
            if self.take('*') {
                value = multiply(&value, &self.factor()?)?;
            } else if self.take('/') {
                let divisor = self.factor()?;
                require(divisor.degree() == 0 && !divisor.is_zero(), "a divisor must be a constant other than zero")?;
                value = value.scaled(&divisor.coefficient(0).recip());
            } else {
                return Ok(value);
            }
        }
    }

    fn factor(&mut self) -> Checked<Polynomial> {
        self.depth += 1;
        require(self.depth < DEEPEST, "the expression is nested too deeply")?;
        let value = if self.take('-') {
            self.factor()?.scaled(&(-1).into())
        } else if self.take('+') {
            self.factor()?
        } else {
            self.power()?
        };
        self.depth -= 1;
        Ok(value)
    }

    fn power(&mut self) -> Checked<Polynomial> {
        let base = self.atom()?;
        if !self.take('^') {
            return Ok(base);
        }
        let exponent = self.factor()?;
        let whole = Some(exponent.coefficient(0)).filter(|value| exponent.degree() == 0 && value.is_integer());
        let power = whole.and_then(|value| value.numer().to_u32()).filter(|power| *power <= HIGHEST_DEGREE);
        (0..power.ok_or("an exponent must be a small whole number")?)
            .try_fold(Polynomial::constant(1), |value, _| multiply(&value, &base))
    }

    fn atom(&mut self) -> Checked<Polynomial> {
        if self.take('(') {
            let value = self.sum()?;
            return require(self.take(')'), "a parenthesis is not closed").map(|()| value);
        }
        let text = self.rest.trim_start();
        let is_number = text.starts_with(|first: char| first.is_ascii_digit() || first == '.');
        let continues = |&(index, next): &(usize, char)| {
            let signs_exponent = is_number && "+-".contains(next) && text[..index].ends_with(['e', 'E']);
            next.is_alphanumeric() || "_.".contains(next) || signs_exponent
        };
        let word;
        (word, self.rest) =
            text.split_at(text.char_indices().find(|next| !continues(next)).map_or(text.len(), |end| end.0));
        if is_number {
            return json::parse(word).map(Polynomial::constant);
        }
        let axis = self.names.iter().position(|name| *name == word && !word.is_empty());
        axis.map(Polynomial::variable).ok_or_else(|| format!("{word:?} is not a variable"))
    }
}

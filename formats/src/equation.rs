//! Equations and inequalities as text.
//!
//! The parser is an operator-precedence one with its own stacks, so a polynomial in Horner form may nest deeply.

mod expansion;
mod token;

use verispline_geometry::{Constraint, Function};
use verispline_kernel::Rational;

use crate::budget::{Budget, PENDING_OPERATORS, VARIABLES};
use crate::error::{quoted, unknown};
use expansion::Expansion;
pub(crate) use token::{Relation, is_name};
use token::{Token, Tokens};

pub(crate) enum Statement {
    Equation(Function),
    /// One for each relation of a chain such as `0 < x <= 1`.
    Inequalities(Vec<Constraint>),
}

/// A cause, at a byte of the text.
struct Fault {
    offset: usize,
    cause: String,
}

impl Fault {
    fn describe(self, text: &str) -> String {
        let (before, after) = text.split_at(self.offset);
        let near = if after.is_empty() { "at the end".to_owned() } else { format!("at {}", quoted(after)) };
        format!("column {}, {near}: {}", before.chars().count() + 1, self.cause)
    }
}

fn fault<T>(offset: usize, cause: impl Into<String>) -> Result<T, Fault> {
    Err(Fault { offset, cause: cause.into() })
}

/// Reads a statement. An expression alone means `= 0`. The error gives the column and the cause.
pub(crate) fn parse(text: &str, variables: &[String], budget: &Budget) -> Result<Statement, String> {
    let tokens = Tokens { text, offset: 0 };
    let mut parser = Parser { tokens, variables, budget, operands: Vec::new(), operators: Vec::new() };
    parser.statement().map_err(|fault| fault.describe(text))
}

/// The exact value of an expression without variables, such as `5 + 1/3^2`. The error gives the column and the cause.
pub fn evaluate(text: &str) -> Result<Rational, String> {
    match parse(text, &[], &Budget::default())? {
        Statement::Equation(Function::Polynomial(constant)) if !text.contains('=') => Ok(constant.evaluate(&[])),
        _ => Err(format!("{} is a relation, not a number", quoted(text))),
    }
}

/// Adds the names in `text` that `names` lacks.
pub(crate) fn collect_names(text: &str, names: &mut Vec<String>) -> Result<(), String> {
    let mut tokens = Tokens { text, offset: 0 };
    loop {
        match tokens.next(&[]).map_err(|fault| fault.describe(text))?.0 {
            Token::End => return Ok(()),
            Token::Name(name) if !names.iter().any(|known| known == name) => names.push(name.to_owned()),
            _ => {}
        }
        if names.len() > VARIABLES {
            return Err(format!("the number of variables is past the limit of {VARIABLES}"));
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Operator {
    Open,
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,
    Power,
}

impl Operator {
    fn precedence(self) -> u8 {
        match self {
            Operator::Open => 0,
            Operator::Add | Operator::Subtract => 1,
            Operator::Multiply | Operator::Divide => 2,
            Operator::Negate => 3,
            Operator::Power => 4,
        }
    }
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    variables: &'a [String],
    budget: &'a Budget,
    operands: Vec<Expansion<'a>>,
    /// With their offsets.
    operators: Vec<(Operator, usize)>,
}

impl<'a> Parser<'a> {
    fn statement(&mut self) -> Result<Statement, Fault> {
        let function = |sum: Result<Expansion, String>, offset| {
            sum.and_then(Expansion::finish).map(Function::Polynomial).or_else(|cause| fault(offset, cause))
        };
        let (mut left, mut next) = self.side()?;
        let mut chain = Vec::new();
        while let Some((relation, offset)) = next {
            let right;
            (right, next) = self.side()?;
            let (difference, strict) = match relation {
                Relation::Equal if chain.is_empty() && next.is_none() => {
                    return function(left.minus(&right), offset).map(Statement::Equation);
                }
                Relation::Equal => return fault(offset, "an equation has one = and no other relation; use >= or <="),
                Relation::Above { strict } => (left.minus(&right), strict),
                Relation::Below { strict } => (left.negated().and_then(|left| left.plus(&right)), strict),
            };
            chain.push(Constraint { function: function(difference, offset)?, strict });
            left = right;
        }
        if chain.is_empty() {
            function(Ok(left), 0).map(Statement::Equation)
        } else {
            Ok(Statement::Inequalities(chain))
        }
    }

    /// An expression, and the relation that ends it, if any.
    fn side(&mut self) -> Result<(Expansion<'a>, Option<(Relation, usize)>), Fault> {
        self.operand()?;
        loop {
            let (token, offset) = self.tokens.next(self.variables)?;
            let operator = match token {
                Token::Symbol('+') => Operator::Add,
                Token::Symbol('-') => Operator::Subtract,
                Token::Symbol('*') => Operator::Multiply,
                Token::Symbol('/') => Operator::Divide,
                Token::Symbol('^') => Operator::Power,
                Token::Symbol(')') => {
                    self.reduce(1)?;
                    if self.operators.pop().is_none() {
                        return fault(offset, "this parenthesis closes nothing");
                    }
                    continue;
                }
                Token::Superscript(exponent) => {
                    self.push_operator(Operator::Power, offset)?;
                    self.push_term(None, exponent, offset)?;
                    continue;
                }
                Token::Number(_) => return fault(offset, "an operator is missing before this number"),
                Token::Name(_) | Token::Symbol(_) => {
                    self.reduce(Operator::Negate.precedence())?;
                    if self.operators.last().is_some_and(|(operator, _)| *operator == Operator::Divide) {
                        return fault(offset, "this factor may be above or below the line; write * or parentheses");
                    }
                    self.tokens.offset = offset;
                    Operator::Multiply
                }
                Token::Relation(relation) => return Ok((self.finish_side()?, Some((relation, offset)))),
                Token::End => return Ok((self.finish_side()?, None)),
            };
            // Powers group from the right.
            self.reduce(operator.precedence() + u8::from(operator == Operator::Power))?;
            self.push_operator(operator, offset)?;
            self.operand()?;
        }
    }

    fn finish_side(&mut self) -> Result<Expansion<'a>, Fault> {
        self.reduce(1)?;
        match self.operators.last() {
            Some((_, offset)) => fault(*offset, "this parenthesis is not closed"),
            None => Ok(self.pop()),
        }
    }

    /// Reads signs and opening parentheses up to a number or a variable.
    fn operand(&mut self) -> Result<(), Fault> {
        loop {
            match self.tokens.next(self.variables)? {
                (Token::Symbol('+'), offset) => self.budget.spend(100).or_else(|cause| fault(offset, cause))?,
                (Token::Symbol('-'), offset) => self.push_operator(Operator::Negate, offset)?,
                (Token::Symbol('('), offset) => self.push_operator(Operator::Open, offset)?,
                (Token::Number(value), offset) => return self.push_term(None, value, offset),
                (Token::Name(name), offset) => {
                    return match self.variables.iter().position(|variable| variable == name) {
                        Some(index) => self.push_term(Some(index), 1.into(), offset),
                        None => fault(offset, self.unknown_name(name)),
                    };
                }
                (_, offset) => return fault(offset, "expected a number, a variable or an opening parenthesis"),
            }
        }
    }

    fn unknown_name(&self, name: &str) -> String {
        if let Some(product) = as_product(name, self.variables) {
            format!("unknown variable {}; for the product, write {product}", quoted(name))
        } else if self.tokens.text[self.tokens.offset..].starts_with('(') {
            format!("{} is not a variable, and equations are polynomial: there are no functions", quoted(name))
        } else {
            unknown("variable", name, self.variables)
        }
    }

    fn push_term(&mut self, variable: Option<usize>, coefficient: Rational, offset: usize) -> Result<(), Fault> {
        let exponents: Vec<u32> = (0..self.variables.len()).map(|index| u32::from(Some(index) == variable)).collect();
        self.operands
            .push(Expansion::term(&exponents, coefficient, self.budget).or_else(|cause| fault(offset, cause))?);
        Ok(())
    }

    fn push_operator(&mut self, operator: Operator, offset: usize) -> Result<(), Fault> {
        if self.operators.len() == PENDING_OPERATORS {
            return fault(offset, format!("the nesting is past the limit of {PENDING_OPERATORS} levels"));
        }
        self.operators.push((operator, offset));
        Ok(())
    }

    /// Applies the pending operators of this precedence or more.
    fn reduce(&mut self, precedence: u8) -> Result<(), Fault> {
        while let Some((operator, offset)) = self.operators.pop_if(|(operator, _)| operator.precedence() >= precedence)
        {
            let right = self.pop();
            let result = match operator {
                Operator::Open => unreachable!("only a closing parenthesis removes an opening one"),
                Operator::Negate => right.negated(),
                Operator::Add => self.pop().plus(&right),
                Operator::Subtract => self.pop().minus(&right),
                Operator::Multiply => self.pop().times(&right),
                Operator::Divide => self.pop().over(&right),
                Operator::Power => self.pop().power(&right),
            };
            self.operands.push(result.or_else(|cause| fault(offset, cause))?);
        }
        Ok(())
    }

    fn pop(&mut self) -> Expansion<'a> {
        self.operands.pop().expect("an operand follows every operator")
    }
}

/// `x*y` for `xy`, when a short name is other variables run together.
pub(crate) fn as_product(name: &str, variables: &[String]) -> Option<String> {
    let (mut rest, mut factors) = (name, Vec::new());
    while !rest.is_empty() && factors.len() < 8 {
        let fitting = variables.iter().filter(|variable| *variable != name && rest.starts_with(variable.as_str()));
        let factor = fitting.max_by_key(|variable| variable.len())?;
        factors.push(factor.as_str());
        rest = &rest[factor.len()..];
    }
    rest.is_empty().then(|| factors.join("*"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<Statement, String> {
        parse(text, &["x", "y", "e1"].map(String::from), &Budget::default())
    }

    fn at_3_5(function: &Function) -> Rational {
        let Function::Polynomial(polynomial) = function else { panic!("text gives a polynomial") };
        polynomial.evaluate(&[3.into(), 5.into(), 7.into()])
    }

    #[test]
    fn operators_bind_as_in_mathematics() {
        for (text, value) in [
            ("-x^2", -9),
            ("(-x)^2", 9),
            ("2^3^2", 512),
            ("x - y - 1", -3),
            ("60/5/2", 6),
            ("2x^2y", 90),
            ("x**2 − 2(x+1)(y-1)", -23),
            ("x²y³ × 2", 2250),
            ("-x²", -9),
            ("2^-1 * 4x", 6),
            ("x*-y + +1", -14),
            ("x y = 1e+1", 5),
            ("0x1.8p1 == x + 0x", 0),
            ("(1/3)x + 0^0 + e1", 9),
        ] {
            let Ok(Statement::Equation(function)) = read(text) else { panic!("{text} is an equation") };
            assert_eq!(at_3_5(&function), value, "{text}");
        }
    }

    #[test]
    fn a_chain_gives_one_constraint_for_each_relation() {
        let Ok(Statement::Inequalities(chain)) = read("-1 < x ≤ 2y >= 4") else { panic!("a chain") };
        let found: Vec<_> = chain.iter().map(|constraint| (at_3_5(&constraint.function), constraint.strict)).collect();
        assert_eq!(found, [(4.into(), true), (7.into(), false), (6.into(), false)]);
    }

    #[test]
    fn high_powers_of_sums_are_within_the_limits() {
        use rug::ops::Pow;
        for (text, base, exponent) in [("(x - 0.5)^1000", (5, 2), 1000u32), ("(x/2 + y - 1)^150", (11, 2), 150)] {
            let Ok(Statement::Equation(function)) = read(text) else { panic!("{text} is an equation") };
            assert_eq!(at_3_5(&function), Rational::from(base).pow(exponent));
        }
    }

    #[test]
    fn horner_form_may_nest_to_the_highest_degree() {
        let text = format!("{}1{}", "x*(".repeat(1000), ")".repeat(1000));
        let Ok(Statement::Equation(Function::Polynomial(polynomial))) = read(&text) else { panic!("an equation") };
        assert_eq!(polynomial.degree(0), 1000);
    }

    #[test]
    fn errors_give_the_column_and_the_cause() {
        for (text, column, cause) in [
            ("", 1, "expected a number"),
            ("x + * y", 5, "expected a number"),
            ("−(x + 1", 2, "not closed"),
            ("x + 1)", 6, "closes nothing"),
            ("1/x", 2, "division by a constant"),
            ("x/(1-1)", 2, "division by zero"),
            ("0^-1", 2, "division by zero"),
            ("1/2x", 4, "above or below"),
            ("x^0.5", 2, "whole number"),
            ("x^y", 2, "whole number"),
            ("x^-1", 2, "negative exponent"),
            ("x = 0,5", 6, "with a point"),
            ("x = 1 000", 7, "operator is missing"),
            ("xy", 1, "write x*y"),
            ("2e1", 1, "one number or a product"),
            ("0x10", 1, "one number or a product"),
            ("sin(x)", 1, "no functions"),
            ("X", 1, "did you mean \"x\""),
            ("x = y = 1", 3, "one ="),
            ("x != 1", 3, "unexpected '!'"),
            ("x^1000000000", 2, "degree is past the limit"),
            ("x^600 * x^600", 7, "degree is past the limit"),
            ("(x*y*e1)^999", 1, "Bernstein coefficients"),
            ("((9^999)^999)^999", 9, "bits"),
            ("(-1)^99999999999999999998", 5, "bits"),
        ] {
            let error = read(text).err().unwrap_or_else(|| panic!("{text} is refused"));
            assert!(error.starts_with(&format!("column {column},")) && error.contains(cause), "{text}: {error}");
        }
    }
}

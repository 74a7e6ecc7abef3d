//! A system as it is typed on a command line.

use verispline_geometry::System;
use verispline_kernel::Enclosure;

use crate::budget::Budget;
use crate::equation::{self, Statement};
use crate::error::{quoted, unknown};
use crate::{InputError, parse_number, system};

/// Names that would be misread as variables.
const RESERVED: &[&str] = &["sin", "cos", "tan", "exp", "log", "ln", "sqrt", "abs", "pi", "π"];

/// Equations and inequalities as text, with their box.
///
/// ```
/// # use verispline_formats::*;
/// let mut statements = Statements::new(&["y = x^2", "0 < x <= 1"], &["y=0:4", "-2:2"]);
/// assert_eq!(Query::solve(&statements)?.variables(), ["x", "y"]);
/// statements.variables = vec!["y".into(), "x".into()];
/// assert_eq!(Query::solve(&statements)?.variables(), ["y", "x"]);
/// # Ok::<(), InputError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Statements {
    /// Equations and inequalities, in any order.
    pub texts: Vec<String>,
    /// `NAME=LO:HI` for one variable, and `LO:HI` for all the others; or one `LO:HI` for each variable, in order.
    pub ranges: Vec<String>,
    /// The variables in order. When empty, they are the names in the texts, sorted with `x2` before `x10`.
    pub variables: Vec<String>,
}

impl Statements {
    /// The texts, on the box that the ranges give.
    pub fn new(texts: &[impl AsRef<str>], ranges: &[impl AsRef<str>]) -> Self {
        Statements {
            texts: texts.iter().map(|text| text.as_ref().trim().to_owned()).collect(),
            ranges: ranges.iter().map(|range| range.as_ref().trim().to_owned()).collect(),
            variables: Vec::new(),
        }
    }

    pub(crate) fn system(&self) -> Result<System, InputError> {
        let mut system = System::default();
        system.variables = if self.variables.is_empty() { self.names()? } else { self.variables.clone() };
        system::check_variables(&system.variables).map_err(|cause| InputError::at("variables", cause))?;
        let budget = Budget::default();
        for text in &self.texts {
            match equation::parse(text, &system.variables, &budget).map_err(|e| InputError::at(quoted(text), e))? {
                Statement::Equation(function) => system.equations.push(function),
                Statement::Inequalities(chain) => system.inequalities.extend(chain),
            }
        }
        system.domain = self.domain(&system.variables).map_err(|cause| InputError::at("box", cause))?;
        Ok(system)
    }

    fn names(&self) -> Result<Vec<String>, InputError> {
        let mut names = Vec::new();
        for text in &self.texts {
            equation::collect_names(text, &mut names).map_err(|cause| InputError::at(quoted(text), cause))?;
        }
        for name in &names {
            let cause = match equation::as_product(name, &names) {
                Some(product) => format!("for the product, write {product}"),
                None if RESERVED.contains(&name.to_lowercase().as_str()) => {
                    "equations are polynomial, with no functions or named constants".to_owned()
                }
                None => continue,
            };
            return Err(InputError::at(quoted(name), format!("{cause}; if it is a variable, list the variables")));
        }
        names.sort_by_cached_key(|name| {
            let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
            (stem.to_owned(), name.len(), name.clone())
        });
        Ok(names)
    }

    fn domain(&self, variables: &[String]) -> Result<Vec<Enclosure>, String> {
        let (mut named, mut unnamed) = (vec![None; variables.len()], Vec::new());
        for text in self.ranges.iter().flat_map(|text| split_ranges(text)) {
            let Some((name, ends)) = text.split_once('=') else {
                unnamed.push(range(text)?);
                continue;
            };
            let index = variables.iter().position(|variable| variable == name.trim());
            if named[index.ok_or_else(|| unknown("variable", name, variables))?].replace(range(ends)?).is_some() {
                return Err(format!("the range of {name} is given twice"));
            }
        }
        if unnamed.len() > 1 {
            let fits = unnamed.len() == variables.len() && named.iter().all(Option::is_none);
            let cause = format!("give one LO:HI for all, one for each of {}, or NAME=LO:HI", variables.join(", "));
            return if fits { Ok(unnamed) } else { Err(cause) };
        }
        let sides = named.into_iter().zip(variables).map(|(side, name)| {
            side.or_else(|| unnamed.first().cloned()).ok_or_else(|| format!("{name} has no range; add {name}=LO:HI"))
        });
        sides.collect()
    }
}

/// Commas separate ranges only where each part is one, so that `0,5:1` is reported as a decimal comma.
fn split_ranges(text: &str) -> Vec<&str> {
    if text.split(',').all(|part| part.contains(':')) { text.split(',').collect() } else { vec![text] }
}

fn range(text: &str) -> Result<Enclosure, String> {
    let (lo, hi) = text.split_once(':').ok_or_else(|| format!("{} is not a range such as -1:1", quoted(text)))?;
    system::side(&parse_number(lo)?, &parse_number(hi)?).map_err(|cause| format!("{}: {cause}", quoted(text)))
}

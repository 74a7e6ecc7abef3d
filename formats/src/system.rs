//! The fields of a system of equations.

use verispline_geometry::{Constraint, Function, System};
use verispline_kernel::spline::Nurbs;
use verispline_kernel::{Enclosure, Rational};

use crate::budget::{Budget, VARIABLES};
use crate::document::{Node, Object};
use crate::equation::{self, Relation, Statement};
use crate::error::quoted;
use crate::{InputError, shape, spline};

pub(crate) const FIELDS: &[&str] = &["variables", "domain", "equations", "inequalities"];

pub(crate) fn read(object: &Object, budget: &Budget) -> Result<System, InputError> {
    let mut system = System::default();
    let variables = object.required("variables")?;
    system.variables = variables.list()?.into_iter().map(Node::text).collect::<Result<_, _>>()?;
    check_variables(&system.variables).map_err(|cause| variables.error(cause))?;
    for range in object.required("domain")?.list_of(system.variables.len(), "[lo, hi], one for each variable")? {
        let ends = range.numbers(2, "numbers, lo and hi", budget)?;
        system.domain.push(side(&ends[0], &ends[1]).map_err(|cause| range.error(cause))?);
    }
    for node in object.required("equations")?.list()? {
        let equation = read_equation(node, &system, budget)?;
        system.equations.push(equation);
    }
    for node in object.optional_list("inequalities")? {
        let chain = read_inequalities(node, &system, budget)?;
        system.inequalities.extend(chain);
    }
    Ok(system)
}

pub(crate) fn check_variables(names: &[String]) -> Result<(), String> {
    if names.is_empty() {
        return Err("there must be at least one variable".to_owned());
    } else if names.len() > VARIABLES {
        return Err(format!("{} variables are past the limit of {VARIABLES}", names.len()));
    }
    for (index, name) in names.iter().enumerate() {
        if !equation::is_name(name) {
            return Err(format!("{} is not a name: use a letter, then letters, digits or _", quoted(name)));
        } else if names[..index].contains(name) {
            return Err(format!("the variable {} is given twice", quoted(name)));
        }
    }
    Ok(())
}

pub(crate) fn side(lo: &Rational, hi: &Rational) -> Result<Enclosure, &'static str> {
    if lo <= hi { Ok(Enclosure::new(lo, hi)) } else { Err("the range is empty: its lower end is above its upper end") }
}

fn read_statement(node: Node, system: &System, budget: &Budget) -> Result<Statement, InputError> {
    equation::parse(&node.text()?, &system.variables, budget).map_err(|cause| node.error(cause))
}

fn read_equation(node: Node, system: &System, budget: &Budget) -> Result<Function, InputError> {
    if node.is_object() {
        return read_spline(node, system, budget).map(Function::Spline);
    }
    match read_statement(node, system, budget)? {
        Statement::Equation(function) => Ok(function),
        Statement::Inequalities(_) => Err(node.error("this is an inequality; move it to \"inequalities\"")),
    }
}

fn read_inequalities(node: Node, system: &System, budget: &Budget) -> Result<Vec<Constraint>, InputError> {
    const NO_RELATION: &str = "an inequality needs one of >=, <=, > and <";
    if !node.is_object() {
        return match read_statement(node, system, budget)? {
            Statement::Inequalities(chain) => Ok(chain),
            Statement::Equation(_) => Err(node.error(NO_RELATION)),
        };
    }
    let object = node.object()?;
    object.allow(&[&["function", "relation"]])?;
    let (function, relation) =
        (read_spline(object.required("function")?, system, budget)?, object.required("relation")?);
    let (function, strict) = match relation.choice("relation", Relation::SPELLINGS)?.1 {
        Relation::Above { strict } => (function, strict),
        Relation::Below { strict } => {
            let negated = Nurbs::from_homogeneous(vec![-&function.components()[0]], function.weight().cloned());
            (negated.map_err(|error| node.error(error.to_string()))?, strict)
        }
        Relation::Equal => return Err(relation.error(NO_RELATION)),
    };
    Ok(vec![Constraint { function: Function::Spline(function), strict }])
}

/// A spline that is a function of the system's variables on all of its domain.
fn read_spline(node: Node, system: &System, budget: &Budget) -> Result<Nurbs<Rational>, InputError> {
    let object = node.object()?;
    object.required("type")?.choice("type", &[("spline", ())])?;
    object.allow(&[spline::FIELDS, shape::COMMON_FIELDS])?;
    object.required("degrees")?.list_of(system.variables.len(), "degrees, one for each variable")?;
    let function = spline::read(&object, budget)?;
    if function.dimension() != 1 {
        return Err(object.required("points")?.error("each control point of a function is one number"));
    }
    let mut ranges = function.domain().into_iter().zip(&system.domain).zip(&system.variables);
    match ranges.find(|((own, wanted), _)| !own.encloses(wanted)) {
        Some(((own, _), name)) => {
            Err(node.error(format!("the domain of {name} leaves the spline's, which is [{}, {}]", own.lo(), own.hi())))
        }
        None => Ok(function),
    }
}

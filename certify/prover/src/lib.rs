//! Searches for a proof that `verispline-checker` accepts. Nothing here has to be trusted.
//!
//! It subdivides each patch, guesses witnesses in floating point, and tries them by the checker's own rules.

mod elimination;
mod exact;
mod lattice;
mod newton;
mod search;
mod sites;

use serde_json::{Value, json};
use verispline_checker::rules::{Points, Problem, Step, torus_sphere};

use crate::search::Search;
use crate::sites::Sites;

/// The search recurses once for each cut.
const STACK: usize = 1 << 28;

/// Whether the checker reads this statement of a problem.
pub fn can_read(problem: &Value) -> bool {
    torus_sphere(problem).is_ok_and(|summary| summary.is_some() || Problem::read(problem).is_ok())
}

/// The text of a certificate that claims `summary` for `problem`, or why there is none. It is not checked yet.
///
/// The search gives up as soon as `stop` says so.
pub fn prove(problem: &Value, summary: &Value, stop: &(dyn Fn() -> bool + Sync)) -> Result<String, String> {
    let proof = match torus_sphere(problem)? {
        Some(_) => json!({}),
        None if summary["singular"] == "infinite" || summary["dimension"].as_i64() > Some(1) => {
            return Err("a set with a surface or a whole curve of singular points is not covered".to_owned());
        }
        None => std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().stack_size(STACK).spawn_scoped(scope, || proof(problem, stop));
            thread.map_err(|error| error.to_string())?.join().map_err(|_| "the search failed".to_owned())?
        })?,
    };
    let format = verispline_checker::FORMAT;
    Ok(format!(
        "{{\"kind\":\"certificate\",\"format\":{format},\n\"problem\":{problem},\n\"summary\":{summary},\n\"proof\":{proof}}}\n"
    ))
}

fn proof(problem: &Value, stop: &dyn Fn() -> bool) -> Result<Value, String> {
    let problem = Problem::read(problem)?;
    let (mut sites, mut cells) = (Sites::default(), 0);
    let mut covers = Vec::new();
    for index in 0..problem.patches() {
        covers.push(Search::cover(&problem, index, &mut sites, &mut cells, stop)?);
    }
    // Attempts that were given up leave points that no step names.
    let (mut numbers, mut points) = (vec![None; sites.entries.len()], Vec::new());
    for step in covers.iter_mut().flatten() {
        if let Step::One(point, _) | Step::Multiple(point, _) | Step::Node(point, _) = step {
            *point = *numbers[*point].get_or_insert_with(|| {
                points.push(sites.entries[*point].take());
                points.len() - 1
            });
        }
    }
    Points::read(&problem, &points)?;
    let patches: Vec<Vec<String>> = covers.iter().map(|steps| steps.iter().map(Step::to_string).collect()).collect();
    Ok(json!({"points": points, "patches": patches}))
}

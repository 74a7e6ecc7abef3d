//! A problem as patches: polynomial systems on unit boxes.

use rug::Rational;
use serde_json::Value;

use crate::cell::{Cell, boxes_meet};
use crate::complex::Complex;
use crate::json::{at, each, list, numbers, only, text};
use crate::polynomial::{Polynomial, VARIABLES};
use crate::system::System;
use crate::{Checked, expression, primitive, require};

/// The equations on one unit box.
pub struct Patch {
    pub axes: usize,
    pub equations: Vec<Polynomial>,
    /// Each is to be above zero; strictly, where it says so.
    pub inequalities: Vec<(Polynomial, bool)>,
    pub system: System,
    pub conditions: System,
    /// The inequality that has been made the last equation, if any.
    pub on: Option<usize>,
}

impl Patch {
    fn new(axes: usize, equations: Vec<Polynomial>, inequalities: Vec<(Polynomial, bool)>) -> Patch {
        let conditions: Vec<Polynomial> = inequalities.iter().map(|(function, _)| function.clone()).collect();
        let (system, conditions) = (System::new(axes, &equations), System::new(axes, &conditions));
        Patch { axes, equations, inequalities, system, conditions, on: None }
    }

    /// The system for the solutions at which one of the inequalities is an equality.
    pub fn bounded_by(&self, inequality: usize) -> Patch {
        let equations = self.equations.iter().chain([&self.inequalities[inequality].0]).cloned().collect();
        Patch { on: Some(inequality), ..Patch::new(self.axes, equations, self.inequalities.clone()) }
    }

    /// The inequalities that are not proved to hold strictly all over a cell.
    pub fn undecided(&self, cell: &Cell) -> Vec<usize> {
        self.conditions.expand(cell).signs().enumerate().filter(|(_, sign)| sign.is_le()).map(|each| each.0).collect()
    }
}

#[derive(Default)]
pub struct Problem {
    axes: usize,
    /// The operands that are splines, whose parameters are the axes in this order.
    splines: Vec<Complex>,
    /// With no spline, the system. With one, the other shape's homogeneous equations.
    equations: Vec<Polynomial>,
    inequalities: Vec<(Polynomial, bool)>,
    /// For each patch, a tile of each spline; sorted. Pairs of tiles whose boxes are apart are left out.
    patches: Vec<Vec<usize>>,
}

impl Problem {
    pub fn read(problem: &Value) -> Checked<Problem> {
        match problem["op"].as_str() {
            Some("solve") => Self::solve(problem),
            Some("intersect") => Self::intersect(problem),
            _ => Err("only solve and intersect are covered".to_owned()),
        }
    }

    fn solve(problem: &Value) -> Checked<Problem> {
        only(problem, &["op", "variables", "domain", "equations", "inequalities"])?;
        let names: Vec<&str> =
            at("variables", list(&problem["variables"]).and_then(|all| all.iter().map(text).collect()))?;
        require((1..=VARIABLES).contains(&names.len()), "only one to eight variables are covered")?;
        require((0..names.len()).all(|k| !names[..k].contains(&names[k])), "a variable is given twice")?;
        let domain = at("domain", each(&problem["domain"], |side| numbers(side, 2)))?;
        require(domain.len() == names.len(), "domain: one range is due for each variable")?;
        require(domain.iter().all(|side| side[0] < side[1]), "a domain with no width is not covered")?;
        let stretch = |(axis, side): (usize, &Vec<Rational>)| {
            Polynomial::univariate(axis, &[side[0].clone(), Rational::from(&side[1] - &side[0])])
        };
        let values: Vec<Polynomial> = domain.iter().enumerate().map(stretch).collect();
        let equation = |each: &Value| Ok(expression::equation(text(each)?, &names)?.compose(&values));
        let inequality = |each: &Value| {
            expression::inequality(text(each)?, &names).map(|(function, strict)| (function.compose(&values), strict))
        };
        let inequalities = problem.get("inequalities").map_or(Ok(Vec::new()), |all| each(all, inequality));
        Ok(Problem {
            axes: names.len(),
            splines: Vec::new(),
            equations: at("equations", each(&problem["equations"], equation))?,
            inequalities: at("inequalities", inequalities)?,
            patches: vec![Vec::new()],
        })
    }

    fn intersect(json: &Value) -> Checked<Problem> {
        only(json, &["op", "a", "b"])?;
        let (splines, others): (Vec<&str>, Vec<&str>) =
            ["a", "b"].into_iter().partition(|&name| json[name]["type"] == "spline" || json[name]["type"] == "model");
        let splines = splines.iter().map(|&name| at(name, Complex::read(&json[name]))).collect::<Checked<Vec<_>>>()?;
        let mut problem = Problem { axes: splines.iter().map(|each| each.parameters).sum(), ..Problem::default() };
        let dimension = |complex: &Complex| complex.tiles[0].bounds.len();
        match &splines[..] {
            [a, b] => {
                require(dimension(a) == dimension(b), "shapes of different dimensions are not covered")?;
                for (i, tile) in a.tiles.iter().enumerate() {
                    let near = (0..b.tiles.len()).filter(|&j| boxes_meet(&tile.bounds, &b.tiles[j].bounds));
                    problem.patches.extend(near.map(|j| vec![i, j]));
                }
            }
            [spline] => {
                problem.equations = at(others[0], primitive::equations(&json[others[0]], dimension(spline)))?;
                problem.patches = (0..spline.tiles.len()).map(|tile| vec![tile]).collect();
            }
            _ => return Err("of two shapes that are no splines, only a torus with a sphere is covered".to_owned()),
        }
        Ok(Problem { splines, ..problem })
    }

    pub fn patches(&self) -> usize {
        self.patches.len()
    }

    pub fn patch(&self, index: usize) -> Patch {
        let map = |operand: usize| &self.splines[operand].tiles[self.patches[index][operand]].map;
        let equations: Vec<Polynomial> = match self.splines.len() {
            0 => self.equations.clone(),
            1 => self.equations.iter().map(|each| each.compose(map(0))).collect(),
            _ => {
                let b: Vec<Polynomial> = map(1).iter().map(|each| each.shifted(self.splines[0].parameters)).collect();
                let (a, weight) = (map(0), b.len() - 1);
                (0..weight).map(|k| &(&a[k] * &b[weight]) - &(&b[k] * &a[weight])).collect()
            }
        };
        Patch::new(self.axes, equations, self.inequalities.clone())
    }

    /// Every patch in which a solution lies, each with its box there.
    pub fn images(&self, patch: usize, bounds: &Cell) -> Checked<Vec<(usize, Cell)>> {
        require(Cell::unit(self.axes).holds(bounds), "its box crosses or leaves the patch's walls")?;
        if self.splines.is_empty() {
            return Ok(vec![(patch, bounds.clone())]);
        }
        let (mut images, mut rest) = (vec![(Vec::new(), Vec::new())], &bounds.sides[..]);
        for (complex, &tile) in self.splines.iter().zip(&self.patches[patch]) {
            let own;
            (own, rest) = rest.split_at(complex.parameters);
            let places = complex.places((tile, own.to_vec()))?;
            let pairs = images.iter().flat_map(|image| places.iter().map(move |place| (image, place)));
            images = pairs.map(|(a, b)| ([&a.0[..], &[b.0]].concat(), [&a.1[..], &b.1].concat())).collect();
        }
        let find = |tiles| self.patches.binary_search(&tiles).map_err(|_| "it lies in tiles that are apart".to_owned());
        images.into_iter().map(|(tiles, sides)| Ok((find(tiles)?, Cell::new(sides)))).collect()
    }

    /// Refuses two points that may be one place in space on unglued borders, as at a T-junction.
    pub fn check_borders(&self, images: &[Vec<(usize, Cell)>]) -> Checked {
        for (operand, complex) in self.splines.iter().enumerate() {
            let (offset, mut seen) = (operand * self.splines[0].parameters, Vec::<(usize, Vec<_>)>::new());
            for (point, images) in images.iter().enumerate() {
                for (patch, bounds) in images {
                    let own = complex.on_border(self.patches[*patch][operand], &bounds.sides[offset..]);
                    let Some(own) = at(format_args!("proof.points[{point}]"), own)? else { continue };
                    if seen.iter().any(|(other, bounds)| *other != point && boxes_meet(bounds, &own)) {
                        return Err(format!(
                            "proof.points[{point}]: borders that meet there without being glued are not covered"
                        ));
                    }
                    seen.push((point, own));
                }
            }
        }
        Ok(())
    }

    /// Whether a curve in this wall of the patch is counted here, and not in a patch that is glued to it.
    pub fn owns(&self, patch: usize, mut axis: usize, end: usize) -> Checked<bool> {
        for (complex, &tile) in self.splines.iter().zip(&self.patches[patch]) {
            if axis < complex.parameters {
                return complex.owns((tile, axis, end));
            }
            axis -= complex.parameters;
        }
        Ok(true)
    }
}

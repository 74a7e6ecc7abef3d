//! Solutions that are proved to exist, and to differ.

use std::cmp::Ordering;

use serde_json::Value;

use crate::cell::{Cell, Interval};
use crate::json::{at, count, each, number, numbers, text};
use crate::polynomial::Polynomial;
use crate::problem::{Patch, Problem};
use crate::{Checked, require, step};

const MOST_COEFFICIENTS: usize = 65;

/// A solution of one patch's equations.
#[derive(Clone)]
pub struct Point {
    pub bounds: Cell,
    /// For an algebraic point: a polynomial, and the coordinates as polynomials in one of its roots.
    exact: Option<(Polynomial, Vec<Polynomial>)>,
    /// Whether it satisfies the inequalities.
    pub is_admitted: bool,
    /// The inequalities that are equalities there.
    pub zeros: Vec<usize>,
}

fn interval(value: &Value) -> Checked<Interval> {
    let ends = numbers(value, 2)?;
    require(ends[0] <= ends[1], "an interval is empty").map(|()| [ends[0].clone(), ends[1].clone()])
}

fn univariate(value: &Value) -> Checked<Polynomial> {
    let coefficients = each(value, number)?;
    require(coefficients.len() <= MOST_COEFFICIENTS, "a degree is too high")?;
    Ok(Polynomial::univariate(0, &coefficients))
}

impl Point {
    pub fn read(patch: &Patch, json: &Value) -> Checked<Point> {
        let mut point = if json["polynomial"].is_null() {
            Point {
                bounds: Cell::new(each(&json["box"], interval)?),
                exact: None,
                is_admitted: true,
                zeros: Vec::new(),
            }
        } else {
            let (polynomial, between) = (univariate(&json["polynomial"])?, interval(&json["between"])?);
            let [below, above] = between.clone().map(|end| polynomial.range(&[end.clone(), end])[0].cmp0() as i32);
            require(polynomial.degree() > 0 && below * above <= 0, "its polynomial does not change sign")?;
            let coordinates = each(&json["coordinates"], univariate)?;
            let bounds = Cell::new(coordinates.iter().map(|each| each.range(&between)).collect());
            Point { bounds, exact: Some((polynomial, coordinates)), is_admitted: true, zeros: Vec::new() }
        };
        require(point.bounds.sides.len() == patch.axes, "it has the wrong number of coordinates")?;
        let exists = match point.exact {
            Some(_) => patch.equations.iter().all(|equation| point.is_zero_of(equation)),
            None => patch
                .system
                .expand(&point.bounds)
                .has_root(&step::weights(text(&json["weights"])?)?, &point.bounds.free()),
        };
        require(exists, "it is not proved to be a solution")?;
        let signs: Vec<Ordering> = patch.conditions.expand(&point.bounds).signs().collect();
        for (index, (sign, (function, strict))) in signs.into_iter().zip(&patch.inequalities).enumerate() {
            let is_decided = sign.is_ne() || patch.on == Some(index) || point.is_zero_of(function);
            require(is_decided, "an inequality is not decided there")?;
            point.zeros.extend(sign.is_eq().then_some(index));
            point.is_admitted &= sign.is_gt() || (sign.is_eq() && !strict);
        }
        Ok(point)
    }

    /// Whether the point is algebraic, and a function on its own patch is proved to vanish at it.
    pub fn is_zero_of(&self, function: &Polynomial) -> bool {
        self.exact.as_ref().is_some_and(|(polynomial, values)| function.compose(values).is_multiple_of(polynomial))
    }
}

/// Points that are pairwise distinct.
pub struct Points {
    pub all: Vec<Point>,
    /// For each point, the patches that it lies in and its boxes there. The first is where it was given.
    pub images: Vec<Vec<(usize, Cell)>>,
    /// For each patch, its points and their boxes, which are disjoint.
    pub within: Vec<Vec<(usize, Cell)>>,
}

impl Points {
    pub fn read(problem: &Problem, entries: &[Value]) -> Checked<Points> {
        let mut points = Points { all: Vec::new(), images: Vec::new(), within: vec![Vec::new(); problem.patches()] };
        let mut current: Option<(usize, Patch)> = None;
        for (index, entry) in entries.iter().enumerate() {
            let mut read = || {
                let home = count(&entry["patch"])?;
                require(home < problem.patches(), "there is no such patch")?;
                current.take_if(|(last, _)| *last != home);
                let patch = &current.get_or_insert_with(|| (home, problem.patch(home))).1;
                let on = entry.get("on").map(count).transpose()?;
                require(on.is_none_or(|on| on < patch.inequalities.len()), "there is no such inequality")?;
                let point = Point::read(on.map(|on| patch.bounded_by(on)).as_ref().unwrap_or(patch), entry)?;
                Ok((problem.images(home, &point.bounds)?, point))
            };
            let (images, point) = at(format_args!("proof.points[{index}]"), read())?;
            images.iter().for_each(|(patch, bounds)| points.within[*patch].push((index, bounds.clone())));
            points.images.push(images);
            points.all.push(point);
        }
        problem.check_borders(&points.images)?;
        for boxes in &mut points.within {
            boxes.sort_by(|a, b| a.1.sides[0][0].cmp(&b.1.sides[0][0]));
            for (rank, (index, own)) in boxes.iter().enumerate() {
                let mut near = boxes[rank + 1..].iter().take_while(|other| other.1.sides[0][0] <= own.sides[0][1]);
                if let Some((other, _)) = near.find(|other| own.meets(&other.1)) {
                    return Err(format!("proof.points[{index}]: its box meets that of point {other}"));
                }
            }
        }
        Ok(points)
    }

    /// The box of a point that the cell holds.
    pub fn inside(&self, point: usize, patch: usize, cell: &Cell) -> Checked<&Cell> {
        let images = self.images.get(point).ok_or("there is no such point")?;
        let image = images.iter().find(|(own, bounds)| *own == patch && cell.holds(bounds));
        Ok(&image.ok_or("the point is not proved to lie in the cell")?.1)
    }

    /// A point that was given in this patch, at a place that the cell holds.
    pub fn native(&self, point: usize, patch: usize, cell: &Cell) -> Checked<&Point> {
        self.inside(point, patch, cell)?;
        let is_native = self.images[point][0].0 == patch && cell.holds(&self.all[point].bounds);
        require(is_native, "the point must be given in this cell").map(|()| &self.all[point])
    }
}

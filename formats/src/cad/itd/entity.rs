//! Points, and splines of any number of parameters.

use rug::{Integer, Rational};
use verispline_geometry::{Position, Shape};
use verispline_kernel::spline::{BSpline, Knots, Nurbs, SplineError};

use super::scanner::Scanner;
use crate::InputError;
use crate::budget::{self, Budget, DEGREE, FILE_BYTES, VARIABLES};
use crate::cad::row_major;
use crate::contents::Entry;

/// Leaving the power basis takes a time that grows with the degree for each coefficient.
const POWER_LENGTH: usize = 129;

/// Reads what follows the keyword `form`.
pub(super) fn read(scanner: &mut Scanner, form: &str, budget: &Budget) -> Result<Entry, InputError> {
    match form {
        "POINT" | "CTLPT" => {
            scanner.skip_attributes()?;
            let (is_rational, width) = if form == "POINT" { (false, 3) } else { point_type(scanner)? };
            let mut at = scanner.numbers(width, "numbers", budget)?;
            let weight = if is_rational { at.remove(0) } else { 1.into() };
            if weight.is_zero() {
                return Ok(Entry::new(Err("its weight is zero".to_owned())));
            }
            let position = Position::new(at.into_iter().map(|coordinate| coordinate / &weight).collect());
            Ok(Entry::new(position.map(Shape::Point).map_err(|error| error.cause)))
        }
        "TRIMSRF" => {
            // The surface follows the attributes, and is in brackets as they are.
            scanner.keyword(&["["])?;
            while !scanner.word("a surface")?.eq_ignore_ascii_case("SURFACE") {
                scanner.skip_to_close()?;
                scanner.keyword(&["["])?;
            }
            let notes = vec!["trimming is not applied: the surface is taken whole".to_owned()];
            Ok(Entry { notes, ..spline(scanner, "SURFACE", budget)? })
        }
        _ => spline(scanner, form, budget),
    }
}

fn spline(scanner: &mut Scanner, form: &str, budget: &Budget) -> Result<Entry, InputError> {
    let basis = scanner.keyword(&["BEZIER", "BSPLINE", "POWER"])?;
    scanner.skip_attributes()?;
    let parameters = match ["CURVE", "SURFACE", "TRIVAR"].iter().position(|known| *known == form) {
        Some(place) => place + 1,
        None => positive(scanner, "the number of parameters", VARIABLES)?,
    };
    let mut counts = |what, most| (0..parameters).map(|_| positive(scanner, what, most)).collect::<Result<Vec<_>, _>>();
    let most = match basis {
        "BSPLINE" => FILE_BYTES,
        "POWER" => POWER_LENGTH,
        _ => DEGREE as usize + 1,
    };
    let lengths = counts("a number of points", most)?;
    let orders = if basis == "BSPLINE" { counts("an order", DEGREE as usize + 1)? } else { lengths.clone() };
    let (is_rational, width) = point_type(scanner)?;
    let (mut knots, mut wraps) = (Vec::new(), vec![0; parameters]);
    for (axis, (length, order)) in lengths.iter().zip(orders).enumerate() {
        if basis != "BSPLINE" {
            knots.push(Knots::bezier(order - 1));
            continue;
        }
        scanner.keyword(&["["])?;
        wraps[axis] = if scanner.keyword(&["KV", "KVP"])? == "KVP" { order - 1 } else { 0 };
        knots.push(Knots::new(order - 1, scanner.numbers(length + order + wraps[axis], "knots", budget)?));
    }
    let mut points = Vec::new();
    while !scanner.is_at(']') {
        scanner.keyword(&["["])?;
        points.push(scanner.numbers(width, "numbers in a point", budget)?);
    }
    if points.len() != lengths.iter().copied().fold(1, usize::saturating_mul) {
        return Err(scanner.error(format!("expected {lengths:?} points, found {}", points.len())));
    }
    let mut points = row_major(points, &lengths);
    for axis in (0..parameters).rev() {
        let wrapped = |later: usize| lengths[later] + wraps[later];
        let (length, stride) = (lengths[axis], (axis + 1..parameters).map(wrapped).product());
        let added = match basis {
            "POWER" => points.len() * length.div_ceil(4),
            _ => points.len() / length * wraps[axis],
        };
        let largest = points.iter().map(|point| point.iter().map(budget::bytes).sum::<u64>()).max().unwrap_or(0);
        budget
            .hold((added as u64).saturating_mul(largest).min(u32::MAX.into()))
            .map_err(|cause| scanner.error(cause))?;
        if basis == "POWER" {
            points.chunks_mut(length * stride).for_each(|block| to_bernstein(block, stride));
        } else if wraps[axis] > 0 {
            // A periodic spline is the ordinary one whose first points come again.
            let blocks = points.chunks(length * stride);
            points = blocks.flat_map(|block| block.iter().cycle().take(wrapped(axis) * stride)).cloned().collect();
        }
    }
    let mut build = |knots: Vec<Knots>| {
        let column =
            |k: usize| BSpline::new(knots.clone(), points.iter_mut().map(|p| std::mem::take(&mut p[k])).collect());
        let mut columns = (0..width).map(column).collect::<Result<Vec<_>, _>>()?;
        let weight = is_rational.then(|| columns.remove(0));
        // Through Euclidean points, so that equal weights are dropped.
        let spline = Nurbs::from_homogeneous(columns, weight)?;
        Nurbs::new(knots, &spline.points()?, spline.weight().map(BSpline::coefficients))
    };
    Ok(Entry::spline(knots.into_iter().collect::<Result<_, SplineError>>().and_then(&mut build)))
}

fn positive(scanner: &mut Scanner, what: &str, most: usize) -> Result<usize, InputError> {
    let start = *scanner;
    Some(scanner.count(what, most)?)
        .filter(|count| *count > 0)
        .ok_or_else(|| start.error(format!("{what} cannot be 0")))
}

/// Whether a weight comes first, and how many numbers a point has with it.
fn point_type(scanner: &mut Scanner) -> Result<(bool, usize), InputError> {
    let (start, word) = (*scanner, scanner.word("a point type")?);
    let dimension = word.strip_prefix(['E', 'e', 'P', 'p']).and_then(|digits| digits.parse::<usize>().ok());
    let dimension = dimension.filter(|dimension| (1..=VARIABLES).contains(dimension));
    let is_rational = word.starts_with(['P', 'p']);
    let dimension = dimension.ok_or_else(|| start.error("expected a point type such as E3 or P3"))?;
    Ok((is_rational, dimension + usize::from(is_rational)))
}

/// `bⱼ = Σᵢ C(j, i)·aᵢ / C(n, i)` along the slowest index of a block, with the sums taken by Pascal's rule.
fn to_bernstein(block: &mut [Vec<Rational>], stride: usize) {
    let degree = block.len() / stride - 1;
    for (place, point) in block.iter_mut().enumerate() {
        let binomial = Integer::from(degree).binomial((place / stride) as u32);
        point.iter_mut().for_each(|coordinate| *coordinate /= &binomial);
    }
    for round in 1..=degree {
        for place in (round * stride..block.len()).rev() {
            let (before, from) = block.split_at_mut(place);
            from[0].iter_mut().zip(&before[place - stride]).for_each(|(sum, term)| *sum += term);
        }
    }
}

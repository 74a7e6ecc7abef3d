//! A surface that lies on one quadric, where the gradient alone tells whether a ball fits.
//!
//! Let the quadric be `xᵀAx + 2b·x + c = 0`, signed so that `n = Ap + b` points away from the ball at `p`. A point `p + δ`
//! of it has `2n·δ = −δᵀAδ`, so its clearance is `|δ|² − δᵀAδ·radius/|n|`. With `λ` the largest eigenvalue, the ball is clear
//! where `|n| ≥ λ·radius`. If `λ` is multiple, its eigenvectors meet every tangent plane, so the ball gouges everywhere else.

use std::array::from_fn;
use std::collections::BTreeSet;

use verispline_kernel::{Enclosure, Polynomial, Rational};

use super::cell::Verdict;
use super::dense::{Dense, shed};
use super::model::Model;
use super::outline::{Curve, Outline};
use super::place::Place;
use super::search::Search;
use super::sheet::{Joint, Sheet, exact};
use super::tile::Tile;
use super::tiled::{is_never_positive, solved};
use super::tool::{Stance, Tool};
use crate::polynomials::{cross, dot};
use crate::triple;
use crate::{Answer, Settings, roots};

/// Products of homogeneous coordinates, those of a plane first.
const MONOMIALS: [[usize; 2]; 10] = [[3, 3], [0, 3], [1, 3], [2, 3], [0, 0], [0, 1], [0, 2], [1, 1], [1, 2], [2, 2]];

/// No quadric is sought under a tile with more coefficients.
const MOST_TERMS: usize = 100;

/// The largest eigenvalue.
struct Top {
    /// At least zero and at least the eigenvalue.
    bound: Rational,
    /// Whether the bound is itself a positive, multiple eigenvalue.
    is_multiple: bool,
}

pub(super) struct Quadric {
    /// The rows of `A`, each with its entry of `b`. All eigenvalues are less than 1 in size.
    rows: [[Rational; 4]; 3],
    rounded: [[Model<4>; 4]; 3],
    /// Of `A`, and of `−A`.
    tops: [Top; 2],
}

fn top(rows: &[[Rational; 4]; 3], sign: i32) -> Top {
    let row = |i: usize| -> [Polynomial; 3] {
        from_fn(|j| {
            &Polynomial::variable(1, 0).scaled(&u8::from(i == j).into())
                - &Polynomial::constant(1, &rows[i][j] * Rational::from(sign))
        })
    };
    let characteristic = dot(&row(0), &cross(&row(1), &row(2)));
    let zeros = roots::zeros(&characteristic, Rational::from(1) >> 400u32);
    let Some((bounds, is_alone)) = zeros.into_iter().max_by(|a, b| a.0.hi().cmp(b.0.hi())) else {
        return Top { bound: 0.into(), is_multiple: false };
    };
    let guess = [bounds.simplest()];
    if is_alone && characteristic.evaluate(&guess) == 0 {
        let is_multiple = guess[0] > 0 && characteristic.derivative(0).evaluate(&guess) == 0;
        return Top { bound: guess[0].clone(), is_multiple };
    }
    Top { bound: exact(bounds.to_doubles()[1]), is_multiple: false }
}

impl Quadric {
    /// Each coefficient of the products is a linear condition on the equation, so what is left holds exactly.
    pub(super) fn under(tiles: &[Tile]) -> Option<Quadric> {
        let mut equations: Vec<[Rational; 10]> = (0..10).map(|i| from_fn(|j| u8::from(i == j).into())).collect();
        for tile in tiles {
            tile.exact.iter().all(|each| each.terms().len() <= MOST_TERMS).then_some(())?;
            let products = MONOMIALS.map(|[i, j]| &tile.exact[i] * &tile.exact[j]);
            let powers: BTreeSet<&[u32]> = products.iter().flat_map(Polynomial::terms).map(|term| term.0).collect();
            for power in powers {
                let residual = |equation: &[Rational; 10]| -> Rational {
                    equation
                        .iter()
                        .zip(&products)
                        .filter_map(|(k, each)| Some(k.clone() * each.coefficient(power)?))
                        .sum()
                };
                let Some(index) = equations.iter().position(|each| residual(each) != 0) else { continue };
                let pivot = equations.remove(index);
                for equation in &mut equations[index..] {
                    let factor = residual(equation) / residual(&pivot);
                    equation.iter_mut().zip(&pivot).for_each(|(entry, above)| *entry -= factor.clone() * above);
                }
                equations.first()?;
            }
        }
        let equation = equations.first()?;
        let size = equation[1..].iter().map(|each| each.clone().abs()).max().filter(|size| *size > 0)? * 8u8;
        let entry = |i: usize, j: usize| {
            let index = MONOMIALS.iter().position(|each| *each == [i.min(j), i.max(j)]).unwrap_or(0);
            equation[index].clone() * if i == j { 2 } else { 1 } / &size
        };
        let rows = from_fn(|i| from_fn(|j| entry(i, j)));
        let rounded = rows.each_ref().map(|row: &[Rational; 4]| row.each_ref().map(Model::rounded));
        Some(Quadric { tops: [1, -1].map(|sign| top(&rows, sign)), rows, rounded })
    }

    /// The verdict on all of a place, if it is plain; and whether the ball gouges at its centre.
    pub(super) fn verdict<const V: usize>(&self, tool: &Tool<V>, stance: &Stance<V, 2>) -> (Verdict, bool) {
        let point = stance.point.map(|each| each.value);
        let gradient =
            self.rounded.map(|row| row.map(Model::fixed::<V>)).map(|[x, y, z, b]| triple::dot(&[x, y, z], &point) + b);
        let height = triple::dot(&tool.facing(&stance.normal), &gradient);
        let Some(is_reversed) = height.sign() else { return (Verdict::Open, false) };
        let top = &self.tops[usize::from(is_reversed)];
        let slack =
            if is_reversed { height } else { -height } - Model::rounded(&(tool.size.clone().abs() * &top.bound));
        let verdict = match slack.sign() {
            Some(true) => Verdict::Kept,
            Some(false) if top.is_multiple => Verdict::Trimmed,
            _ => Verdict::Open,
        };
        (verdict, top.is_multiple && slack.bounds_along(0)[1] < 0.0)
    }

    /// `n·w`.
    fn gradient(&self, tile: &Tile) -> [Polynomial; 3] {
        let sum =
            |row: &[Rational; 4]| (0..4).fold(Polynomial::zero(2), |sum, k| &sum + &tile.exact[k].scaled(&row[k]));
        self.rows.each_ref().map(sum)
    }

    /// Positive where `|n| < λ·radius`.
    fn excess(&self, tile: &Tile, top: &Top, radius: &Rational) -> Polynomial {
        let gradient = self.gradient(tile);
        &tile.exact[3].scaled(&Rational::from(radius * &top.bound)).power(2) - &dot(&gradient, &gradient)
    }

    /// The index of the eigenvalue that counts, if the ball is proved to be on one side of the quadric throughout.
    pub(super) fn side(&self, sheet: &Sheet, is_positive: bool, settings: &Settings) -> Option<usize> {
        let height = |tile: &Tile| dot(&cross(&tile.slope(0), &tile.slope(1)), &self.gradient(tile));
        let reduced = |tile: &Tile| (0..2).fold(height(tile), |rest, axis| shed([rest], axis).0[0].clone());
        sheet.tiles.iter().all(|tile| !height(tile).is_zero()).then_some(())?;
        (0..2).find(|&side| {
            let sign = Rational::from(if is_positive == (side == 0) { 1 } else { -1 });
            is_never_positive(&sheet.tiles, |tile| reduced(tile).scaled(&sign), settings)
        })
    }

    /// Whether the ball is proved to gouge nowhere, be it by a tie.
    pub(super) fn is_clear(&self, sheet: &Sheet, side: usize, radius: &Rational, settings: &Settings) -> bool {
        is_never_positive(&sheet.tiles, |tile| self.excess(tile, &self.tops[side], radius), settings)
    }

    /// The offset, if nothing is trimmed or the quadric is one of revolution that is trimmed along circles. The centres of
    /// the balls on one circle are one point of the axis, and the sign of `n` along the axis tells which of at most two.
    pub(super) fn offset(&self, search: &Search<4>, settings: &Settings) -> Option<Answer> {
        let (sheet, radius, mut outline) = (search.sheet, &search.tool.size, Outline::default());
        let side = self.side(sheet, *radius > 0, settings)?;
        if self.is_clear(sheet, side, radius, settings) {
            return Some(outline.answer(search, |_| true, settings));
        }
        let top = Some(&self.tops[side]).filter(|top| top.is_multiple)?;
        let excess: Vec<Dense> = sheet.tiles.iter().map(|tile| Dense::new(&self.excess(tile, top, radius))).collect();
        let eigenvalue: Rational = top.bound.clone() * if side == 0 { 1 } else { -1 };
        let row =
            |i: usize| from_fn(|j| Polynomial::constant(2, eigenvalue.clone() * u8::from(i == j) - &self.rows[i][j]));
        let axis = (0..3).map(row).find(|row: &[Polynomial; 3]| !row.iter().all(Polynomial::is_zero));
        let settings = &Settings { samples: settings.samples.max(8), ..settings.clone() };
        let circles = |bound: &dyn Fn(&Tile) -> Polynomial| {
            solved(
                &sheet.tiles,
                sheet.joints[1].len(),
                |tile| (Some(self.excess(tile, top, radius)), bound(tile)),
                settings,
            )
        };
        let all = circles(&|_| Polynomial::constant(2, 1))?;
        let segments = || all.branches.iter().flat_map(|branch| &branch.segments);
        let is_plain = segments().all(|each| !each.singular && each.walls.iter().all(Option::is_none))
            && all.vertices.iter().all(|vertex| !vertex.singular)
            && all.topology.dimension != Some(2);
        let has_seam = sheet.joints.iter().any(|joints| !joints.contains(&Joint::Open));
        (is_plain && (!has_seam || all.branches.is_empty())).then_some(())?;
        for sign in [1, -1].map(Rational::from).iter().filter(|_| !all.branches.is_empty()) {
            let axis = axis.as_ref()?;
            outline.components +=
                usize::from(!circles(&|tile| dot(&self.gradient(tile), axis).scaled(sign))?.branches.is_empty());
        }
        (all.branches.is_empty() == (outline.components == 0)).then_some(())?;
        for branch in &all.branches {
            let (mut cover, mut points) = (Vec::new(), Vec::new());
            for segment in &branch.segments {
                let (tile, shift) = (segment.patch, sheet.strips(segment.patch).map(|strip| 2 * strip));
                let sides = segment.enclosure();
                let place = Place { tile, rect: from_fn(|k| (&sides[k] - &Enclosure::point(shift[k])).to_doubles()) };
                cover.push((place, search.tool.stance::<0>(sheet, place).image()));
                let point =
                    |at: &Vec<f64>| Place { tile, rect: from_fn(|k| [(at[k] - shift[k] as f64).clamp(-1.0, 1.0); 2]) };
                points.extend(segment.path.iter().map(point));
            }
            let leftward = |step: &[Place]| {
                let ([u, v], [s, t]) = (step[0].rect.map(|side| side[0]), step[1].rect.map(|side| side[0]));
                let [du, dv] = [[1, 0], [0, 1]].map(|order| excess[step[0].tile].at(order, [u, v]));
                if step[0].tile == step[1].tile { (s - u) * dv - (t - v) * du } else { 0.0 }
            };
            if points.windows(2).map(leftward).sum::<f64>() > 0.0 {
                points.reverse();
            }
            outline.curves.push(Curve { is_closed: branch.closed, cover, points });
        }
        let is_needed = |place: &Place| !excess[place.tile].model::<2>([0, 0], &place.rect, 0).is_positive();
        Some(outline.answer(search, is_needed, settings))
    }
}

//! The loci of a tie, as systems for the solver.

use std::collections::BTreeSet;

use verispline_kernel::solver::{Inequality, Piece};
use verispline_kernel::{Enclosure, Polynomial, Rational, Reason};

use super::{Loci, Shield};
use crate::Settings;
use crate::polynomials::embedded;
use crate::range::Range;
use crate::vector::rational_root;
use crate::voronoi::conditions::Conditions;
use crate::voronoi::locus::{Locus, Slice, Tie};
use crate::voronoi::site::{DISTANCE, Kind, Side, Site};
use crate::voronoi::survey::distances;

/// The most ways to choose a side of every site for one tie.
const MAX_CHOICES: usize = 256;

/// An interval with short ends that reaches a little beyond a range, and further above, since input is often symmetric.
fn around(range: Range) -> Result<Enclosure, Reason> {
    let exact = range.enclosure().ok_or(Reason::Precision)?;
    let margin = Enclosure::new(exact.width() / 61, exact.width() / 47);
    let [below, above] =
        [&Enclosure::point(exact.lo()) - &margin, &(&Enclosure::point(exact.hi()) + &margin) + &margin];
    Ok(Enclosure::new(below.simplest(), above.simplest()))
}

impl Loci<'_> {
    /// The points of a tie, or those in a slice. Solutions touch the border of the domain only on the box's walls,
    /// and a slice in a wall does not count as touching it.
    pub(in crate::voronoi) fn solve(
        &self,
        tie: &Tie,
        slice: Option<&Slice>,
        settings: &Settings,
    ) -> Result<Vec<Locus>, Reason> {
        let Some(bounds) = self.bounds(tie) else { return Ok(Vec::new()) };
        let mut domain = bounds.into_iter().map(around).collect::<Result<Vec<_>, _>>()?;
        for axis in (0..3).filter(|&axis| slice.is_none_or(|slice| slice.0 != axis)) {
            domain[axis] = domain[axis].intersection(&self.region[axis]).ok_or(Reason::Precision)?;
        }
        if slice.is_some_and(|(axis, value)| !domain[*axis].contains(value) || !self.region[*axis].contains(value)) {
            return Ok(Vec::new());
        }
        let whole = [0, 1, 2, 3].map(|k| Range::of(domain[k].lo()).hull(Range::of(domain[k].hi())));
        let is_far =
            |site: usize| distances(&self.sites[site], [whole[0], whole[1], whole[2]]).abs().lo > whole[DISTANCE].hi;
        let bystanders: Vec<usize> = (1..self.sites.len())
            .filter(|site| !tie.sites.contains(site) && !self.redundant.contains(site) && !is_far(*site))
            .collect();
        // A plane's squared equation is singular where `r` is zero, so curves that get there take its length as a variable.
        let mut squares: Vec<Rational> = Vec::new();
        if !tie.is_on_base && tie.order() < 3 && bounds[DISTANCE].lo <= 0.0 {
            for site in [&0].into_iter().chain(&tie.sites).map(|&site| &self.sites[site]) {
                if site.has_irrational_length() && length(site, &squares).is_none() {
                    let root = Range::of(&site.size).sqrt() * Range { lo: 1.0 - 1e-6, hi: 1.0 + 1e-6 };
                    domain.push(around(root)?);
                    squares.push(site.size.clone());
                }
            }
        }
        let mut loci = Vec::new();
        for sides in self.choices(tie, &bystanders, !squares.is_empty())? {
            let Some(bystanders) = self.unshielded(tie, &bystanders, &sides) else { continue };
            let piece = self.piece(tie, &bystanders, &sides, &squares, domain[DISTANCE].lo());
            let conditions = Conditions { piece, domain: domain.clone(), squares: squares.clone() };
            let conditions = slice.into_iter().fold(conditions, Conditions::in_slice);
            let solution = conditions.solve(&[], settings)?;
            loci.push(Locus { tie: tie.clone(), sides, bystanders, conditions, solution });
        }
        Ok(loci)
    }

    /// The bystanders that no site shields from these sides. `None` if a tied site is shielded, or if the side of a
    /// shielded one is not that of its shield.
    fn unshielded(&self, tie: &Tie, bystanders: &[usize], sides: &[Side]) -> Option<Vec<usize>> {
        let takes_part =
            |site: &usize| *site == 0 || tie.sites.contains(site) || bystanders.binary_search(site).is_ok();
        let mut shielded = BTreeSet::new();
        for Shield { site, hidden, facing } in self.shields.iter().filter(|_| !tie.is_on_base) {
            if sides[*site] != facing[0] && takes_part(site) && takes_part(hidden) {
                if tie.sites.contains(hidden) || !(sides[*hidden] == facing[1] || self.sites[*hidden].has_one_sheet()) {
                    return None;
                }
                shielded.insert(*hidden);
            }
        }
        Some(bystanders.iter().copied().filter(|site| !shielded.contains(site)).collect())
    }

    /// Each way to put the tie's points on a side of every site. Off the base, no edge changes sides.
    fn choices(&self, tie: &Tie, bystanders: &[usize], is_lifted: bool) -> Result<Vec<Vec<Side>>, Reason> {
        let (blocks, mut choices) = (self.blocks(tie), vec![vec![Side::Outside; self.sites.len()]]);
        let tied = [&0].into_iter().chain(&tie.sites).filter(|_| !tie.is_on_base);
        for &site in tied.chain(bystanders) {
            let with = |side: Side, mut choice: Vec<Side>| {
                choice[site] = side;
                choice
            };
            let is_linear = tie.is_on_base || (is_lifted && !bystanders.contains(&site));
            let mut sides = self.sides(site, &blocks, is_linear);
            if site == 0 && (is_linear || !self.sites[0].has_one_sheet()) {
                sides.retain(|side| tie.sites.iter().all(|&own| self.facing[own][1].is_none_or(|own| own == *side)));
            }
            choices = choices.iter().flat_map(|choice| sides.iter().map(|&side| with(side, choice.clone()))).collect();
            if choices.len() > MAX_CHOICES {
                return Err(Reason::Work);
            }
        }
        Ok(choices)
    }

    /// The variables after `r` are the roots of `squares`.
    fn piece(
        &self,
        tie: &Tie,
        bystanders: &[usize],
        sides: &[Side],
        squares: &[Rational],
        least_distance: &Rational,
    ) -> Piece {
        let count = 4 + squares.len();
        let (tied, r) = (|| [&0].into_iter().chain(&tie.sites), Polynomial::variable(count, DISTANCE));
        let function = |&index: &usize| {
            let (site, side) = (&self.sites[index], sides[index]);
            match length(site, squares).filter(|_| !bystanders.contains(&index)) {
                Some(length) => &embedded(&site.surface(side), 0, count) - &(&length * &r),
                None => embedded(&if tie.is_on_base { site.surface(side) } else { site.sheet(side) }, 0, count),
            }
        };
        // Less the equation of the first round site in the tie, a sphere's is linear, which tightens enclosures.
        let is_round = |site: &&usize| self.sites[**site].kind != Kind::Plane;
        let reduced = |site: &usize| match tied().find(is_round) {
            Some(first) if first != site && is_round(&site) => {
                &function(site) - &function(first).scaled(&(sides[*first].sign() * sides[*site].sign()))
            }
            _ => function(site),
        };
        let mut equations: Vec<Polynomial> = tied().map(reduced).collect();
        for (index, square) in squares.iter().enumerate() {
            equations.push(&Polynomial::variable(count, 4 + index).power(2) - &Polynomial::constant(count, square));
        }
        let mut inequalities: Vec<Polynomial> = bystanders.iter().map(reduced).collect();
        if tie.is_on_base {
            equations.push(r);
        } else {
            let provisos = tied().chain(bystanders).filter_map(|&site| self.sites[site].proviso(sides[site]));
            inequalities.extend(provisos.map(|own| embedded(&own, 0, count)));
            inequalities.extend((*least_distance < 0).then_some(r));
        }
        let inequalities =
            inequalities.into_iter().map(|polynomial| Inequality { polynomial, strict: false }).collect();
        Piece { equations, inequalities }
    }
}

/// The length of a plane's normal as a multiple of a variable after `r`, which are the roots of `squares`.
fn length(site: &Site, squares: &[Rational]) -> Option<Polynomial> {
    squares.iter().enumerate().filter(|_| site.kind == Kind::Plane).find_map(|(index, square)| {
        Some(Polynomial::variable(4 + squares.len(), 4 + index).scaled(&rational_root(&(&site.size / square).into())?))
    })
}

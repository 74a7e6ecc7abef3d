//! The pairs of points on one tile, or on two that touch, cut into what cones clear and charts for the solver.

use verispline_kernel::{Enclosure, Limits, Rational, Reason, Side};

use super::block::{Block, is_pointed};
use super::capsule::Capsule;
use super::chart::{Chart, Form};
use super::contact::{Contact, Touch, free_axis};
use crate::complex::Complex;
use crate::net::{Net, overlap};

/// No side shorter than two to the minus this is cut.
const FLOOR_BITS: u32 = 30;

/// The most blocks and pairs of blocks that are examined for one tile or pair of tiles.
const MAX_STEPS: usize = 20_000;

const MAX_DEAD_ENDS: usize = 4;

/// Where the first and the second block of a pair are cut, in 64ths. They differ, and are not a half, since symmetric
/// shapes have solutions there.
const CUTS: [i32; 2] = [29, 37];

pub(super) struct Cover<'a> {
    complex: &'a Complex<'a>,
    /// The pairs within one of these are left out.
    capsules: &'a [Capsule],
    limits: &'a Limits,
    /// Their interiors are disjoint.
    pub(super) charts: Vec<Chart<'a>>,
    /// Boxes of a tile that hold one point of each pair that is not accounted for.
    pub(super) undecided: Vec<(usize, Vec<Enclosure>, Reason)>,
    /// The least boxes at which cutting ended in vain.
    pub(super) dead_ends: Vec<(usize, Vec<Enclosure>)>,
    pub(super) steps: usize,
}

impl<'a> Cover<'a> {
    /// Of one tile if the blocks are the same, and otherwise of two with their contacts.
    pub(super) fn new(
        complex: &'a Complex<'a>,
        blocks: [&Block; 2],
        contacts: &[Contact],
        capsules: &'a [Capsule],
        limits: &'a Limits,
    ) -> Self {
        let mut cover = Cover {
            complex,
            capsules,
            limits,
            dead_ends: Vec::new(),
            charts: Vec::new(),
            undecided: Vec::new(),
            steps: 0,
        };
        let is_alone = blocks[0].tile == blocks[1].tile;
        let outcome = if is_alone { cover.single(blocks[0]) } else { cover.pair(blocks, contacts, false) };
        if let Err(reason) = outcome {
            (cover.charts, cover.undecided) = (Vec::new(), vec![(blocks[0].tile, blocks[0].sides.clone(), reason)]);
        }
        cover
    }

    fn step(&mut self) -> Result<(), Reason> {
        self.steps += 1;
        if self.steps > MAX_STEPS { Err(Reason::Degenerate) } else { self.limits.check() }
    }

    fn is_in_capsule(&self, blocks: [&Block; 2]) -> bool {
        self.capsules.iter().any(|capsule| blocks.iter().all(|block| capsule.holds(block.tile, &block.sides)))
    }

    /// For each block, the box of a capsule with which both share some area.
    fn capsule_under(&self, blocks: [&Block; 2]) -> Option<[&'a [Enclosure]; 2]> {
        let under = |capsule: &'a Capsule, block: &Block| {
            let overlaps =
                |own: &&[Enclosure]| own.iter().zip(&block.sides).all(|(a, b)| a.lo() < b.hi() && b.lo() < a.hi());
            capsule.meeting(block.tile, &block.sides).filter(overlaps)
        };
        self.capsules.iter().find_map(|capsule| Some([under(capsule, blocks[0])?, under(capsule, blocks[1])?]))
    }

    /// The block, the axis and the share at which to cut: the longest side, and along a capsule once that is near.
    fn cut(&self, blocks: [&Block; 2]) -> Option<(usize, usize, Rational)> {
        let capsule = self.capsule_under(blocks);
        let cut = |(which, axis): (usize, usize)| {
            let (side, usual) = (&blocks[which].sides[axis], Rational::from((CUTS[which], 64)));
            let share = match capsule.map(|boxes| &boxes[which][axis]) {
                None => (side.width() > Rational::from(1) >> FLOOR_BITS).then_some(usual)?,
                Some(own) => {
                    let rim = [own.lo(), own.hi()].into_iter().find(|&end| side.lo() < end && end < side.hi())?;
                    let is_near = own.width() * 6u32 > side.width()
                        || own.meets(&Enclosure::point(side.width() * &usual + side.lo()));
                    if is_near { Rational::from(rim - side.lo()) / side.width() } else { usual }
                }
            };
            Some((side.width(), (which, axis, share)))
        };
        let sides = (0..2).rev().flat_map(|which| (0..self.complex.parameters).map(move |axis| (which, axis)));
        sides.filter_map(cut).max_by(|a, b| a.0.cmp(&b.0)).map(|(_, cut)| cut)
    }

    fn single(&mut self, block: &Block) -> Result<(), Reason> {
        self.step()?;
        if self.is_in_capsule([block; 2]) || block.is_injective() {
            return Ok(());
        }
        let form = match self.complex.parameters {
            1 => Some(Form::Within { axis: 0, height: None }),
            _ => block.monotone_axis().map(|(axis, height)| Form::Within { axis: 1 - axis, height: Some(height) }),
        };
        if let Some(form) = form.filter(|_| self.capsule_under([block; 2]).is_none()) {
            self.charts.push(Chart::new(self.complex, [block, block], form));
        } else if let Some((_, axis, share)) = self.cut([block; 2]) {
            let [lower, upper] = block.halves(axis, &share);
            self.single(&lower)?;
            self.single(&upper)?;
            self.pair([&lower, &upper], &Contact::of_halves(self.complex, &lower, axis), false)?;
        } else {
            self.undecided.push((block.tile, block.sides.clone(), Reason::Degenerate));
        }
        Ok(())
    }

    /// With `has_fallback`, a larger pair has a chart of its own, and takes over when this one fails.
    fn pair(&mut self, blocks: [&Block; 2], contacts: &[Contact], has_fallback: bool) -> Result<(), Reason> {
        self.step()?;
        if self.is_in_capsule(blocks) {
            return Ok(());
        }
        let is_clear = self.capsule_under(blocks).is_none();
        let touches: Vec<Touch> = contacts.iter().filter_map(|contact| contact.between(blocks)).collect();
        if touches.is_empty() && is_clear {
            let nets = blocks.map(|block| Net::new(&block.patch));
            if overlap(&nets[0].bounds(), &nets[1].bounds()) {
                self.charts.push(Chart::new(self.complex, blocks, Form::Apart(nets)));
            }
            return Ok(());
        }
        if touches.iter().any(|touch| touch.is_all(blocks)) {
            return Ok(());
        }
        let fallback = if has_fallback || !is_clear { None } else { fallback(blocks, &touches) };
        let before = self.charts.len();
        let cut = self.cut(blocks);
        if cut.is_none() && self.dead_ends.len() < MAX_DEAD_ENDS {
            self.dead_ends.push((blocks[0].tile, blocks[0].sides.clone()));
        }
        let outcome = cut.ok_or(Reason::Degenerate).and_then(|(which, axis, share)| {
            blocks[which].halves(axis, &share).iter().try_for_each(|half| {
                let pair = if which == 0 { [half, blocks[1]] } else { [blocks[0], half] };
                self.pair(pair, contacts, has_fallback || fallback.is_some())
            })
        });
        match (outcome, fallback) {
            (Err(Reason::Degenerate), Some(form)) => {
                self.charts.truncate(before);
                self.charts.push(Chart::new(self.complex, blocks, form));
            }
            (Err(Reason::Degenerate), None) if !has_fallback && self.steps <= MAX_STEPS => {
                self.undecided.push((blocks[0].tile, blocks[0].sides.clone(), Reason::Degenerate));
            }
            (outcome, _) => return outcome,
        }
        Ok(())
    }
}

/// A form for blocks whose pairs of one and the same point are exactly the solutions on one face.
fn fallback(blocks: [&Block; 2], touches: &[Touch]) -> Option<Form> {
    let (first, parameters) = (&touches[0], blocks[0].sides.len());
    let lies_in_first = |other: &Touch| {
        let mut walls = first.walls.as_flattened().iter().zip(other.walls.as_flattened());
        other.contact.edge.is_none() && walls.all(|(own, other)| own.is_none() || own == other)
    };
    if !touches[1..].iter().all(lies_in_first) {
        return None;
    }
    let walls: Vec<Option<Side>> = first.walls.iter().flat_map(|walls| &walls[..parameters]).copied().collect();
    match (first.along(blocks), walls.iter().filter(|wall| wall.is_none()).count()) {
        (Some(along), _) => is_pointed(&along).then_some(Form::Touching(walls)),
        (None, 0 | 1) => Some(Form::Touching(walls)),
        (None, _) => {
            let [a, b] = first.walls.each_ref().map(|walls| 1 - free_axis(walls));
            // With equal depths, the double curve of a cone would lie between the fan's two halves.
            let differ = blocks[0].sides[a].width() != blocks[1].sides[b].width();
            differ.then_some(Form::Fan([(a, walls[a]?), (2 + b, walls[2 + b]?)]))
        }
    }
}

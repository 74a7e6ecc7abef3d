//! An octree around the cell's boundary, which tells which sites can be tied where. Distances change no faster than
//! the point moves, so one value for each site bounds a whole block.

use std::collections::BTreeSet;

use verispline_kernel::{Enclosure, Limits, Reason};

use super::site::{Side, Site, length};
use crate::range::Range;

/// Blocks with at least one, two and three rivals are halved while they are fewer than this.
const CROWDS: [usize; 3] = [2500, 2500, 600];
/// The most levels that blocks with at least one, two and three rivals get beyond those with fewer.
const LEVELS: [usize; 3] = [44, 3, 4];

/// A box that may meet the boundary.
#[derive(Clone)]
pub(super) struct Block {
    pub(super) sides: [Range; 3],
    /// The sites that may be as near as the base. All others are farther throughout.
    pub(super) rivals: Vec<usize>,
    /// The distances from the base at the boundary's points in it.
    pub(super) distance: Range,
}

pub(super) struct Survey {
    /// They cover the boundary within the box.
    pub(super) blocks: Vec<Block>,
    /// The sites that are proved to have a face.
    pub(super) witnessed: BTreeSet<usize>,
    pub(super) examined: u64,
    /// The box, rounded inward.
    pub(super) inner: [Range; 3],
}

/// A site's signed distances on a box.
pub(super) fn distances(site: &Site, sides: [Range; 3]) -> Range {
    let center = sides.map(|side| Range::point(side.middle()));
    let reach = length([0, 1, 2].map(|k| sides[k] - center[k])).hi;
    site.distance(center) + Range { lo: -reach, hi: reach }
}

impl Block {
    fn new(sides: [Range; 3], candidates: &[usize], sites: &[Site]) -> Option<Block> {
        let (base, mut rivals) = (distances(&sites[0], sides).abs(), Vec::new());
        let mut distance = base;
        for &index in candidates {
            let own = distances(&sites[index], sides).abs();
            if own.hi < base.lo {
                return None;
            } else if own.lo <= base.hi {
                rivals.push(index);
                distance.hi = distance.hi.min(own.hi);
            }
        }
        (!rivals.is_empty()).then_some(Block { sides, rivals, distance })
    }

    /// Its halves along each side that is not much shorter than the longest, and has a double inside.
    pub(super) fn parts(&self, sites: &[Site]) -> Vec<Block> {
        let length = |side: Range| if side.lo < side.middle() && side.middle() < side.hi { side.width() } else { 0.0 };
        let longest = self.sides.into_iter().map(length).fold(f64::MIN_POSITIVE, f64::max);
        let mut boxes = vec![self.sides];
        for axis in (0..3).filter(|&axis| length(self.sides[axis]) >= 0.6 * longest) {
            let side = self.sides[axis];
            let halves = [Range { hi: side.middle(), ..side }, Range { lo: side.middle(), ..side }];
            let with = |sides: [Range; 3], half| std::array::from_fn(|k| if k == axis { half } else { sides[k] });
            boxes = boxes.into_iter().flat_map(|sides| halves.map(|half| with(sides, half))).collect();
        }
        boxes.into_iter().filter_map(|sides| Block::new(sides, &self.rivals, sites)).collect()
    }

    /// Whether its one rival is nearer than the base at one corner and farther at another. What parts them is a face.
    fn shows_face(&self, sites: &[Site], inner: [Range; 3]) -> bool {
        let sides = [0, 1, 2].map(|k| self.sides[k].within(inner[k]));
        let corner =
            |bits: usize| [0, 1, 2].map(|k| Range::point(if bits >> k & 1 == 0 { sides[k].lo } else { sides[k].hi }));
        let lead = |at| (sites[0].distance(at).abs() - sites[self.rivals[0]].distance(at).abs()).is_positive();
        let signs: Vec<bool> = (0..8).map(corner).filter_map(lead).collect();
        sides.iter().all(|side| side.lo < side.hi) && signs.contains(&true) && signs.contains(&false)
    }

    /// The sides of a site on which the boundary's points in it can lie.
    pub(super) fn sides_of(&self, site: &Site) -> impl Iterator<Item = Side> + use<> {
        let (own, least) = (distances(site, self.sides), self.distance.lo);
        let possible = [(Side::Outside, own.hi >= least), (Side::Inside, -own.lo >= least)];
        possible.into_iter().filter_map(|(side, is_possible)| is_possible.then_some(side))
    }
}

impl Survey {
    /// Only the `candidates` compete with the base.
    pub(super) fn new(
        sites: &[Site],
        candidates: &[usize],
        region: &[Enclosure],
        limits: &Limits,
    ) -> Result<Survey, Reason> {
        let ends = [0, 1, 2].map(|k| [region[k].lo(), region[k].hi()].map(Range::of));
        let (outer, inner) = (ends.map(|[lo, hi]| lo.hull(hi)), ends.map(|[lo, hi]| Range { lo: lo.hi, hi: hi.lo }));

        let mut survey = Survey {
            blocks: Vec::from_iter(Block::new(outer, candidates, sites)),
            witnessed: BTreeSet::new(),
            examined: 1,
            inner,
        };
        for (fewer, (crowd, levels)) in CROWDS.into_iter().zip(LEVELS).enumerate() {
            for level in 0..levels {
                limits.check()?;
                let (open, mut blocks): (Vec<Block>, Vec<Block>) =
                    survey.blocks.into_iter().partition(|block| block.rivals.len() > fewer);
                if open.len() > crowd * if level == 0 { 8 } else { 1 } {
                    survey.blocks = blocks.into_iter().chain(open).collect();
                    break;
                }
                survey.examined += 8 * open.len() as u64;
                for block in open.iter().flat_map(|block| block.parts(sites)) {
                    if matches!(block.rivals[..], [only] if !survey.witnessed.contains(&only))
                        && block.shows_face(sites, inner)
                    {
                        survey.witnessed.insert(block.rivals[0]);
                    }
                    blocks.push(block);
                }
                survey.blocks = blocks;
            }
        }
        Ok(survey)
    }
}

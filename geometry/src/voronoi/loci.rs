//! Which sites can be tied with the base, where, and on which of their sides.

mod systems;

use std::collections::{BTreeMap, BTreeSet};

use verispline_kernel::{Enclosure, Polynomial, Reason};

use super::locus::{Slice, Tie};
use super::redundancy::is_in_cone;
use super::site::{DISTANCE, Kind, Side, Site};
use super::survey::{Block, Survey};
use crate::Settings;
use crate::range::Range;

const MAX_TIES: usize = 20_000;

pub(super) struct Loci<'a> {
    pub(super) sites: &'a [Site],
    pub(super) region: &'a [Enclosure],
    pub(super) settings: &'a Settings,
    pub(super) survey: Survey,
    /// The sites whose inequality follows from the others', so that they have no face.
    redundant: BTreeSet<usize>,
    /// For each site, its side that holds the base, and the base's side that holds it, if they do not cross.
    facing: Vec<[Option<Side>; 2]>,
    shields: Vec<Shield>,
}

/// A site that has another wholly on one side. From its other side, that one is never nearer, and is as near only on
/// the normals where the two touch. So there it has no face and bounds none.
struct Shield {
    site: usize,
    hidden: usize,
    /// The side of `site` that holds `hidden`, and the side of `hidden` that holds `site`.
    facing: [Side; 2],
}

fn subsets(items: &[usize], most: usize) -> Vec<Vec<usize>> {
    items.iter().fold(vec![Vec::new()], |mut all, &item| {
        let longer: Vec<Vec<usize>> =
            all.iter().filter(|set| set.len() < most).map(|set| [&set[..], &[item]].concat()).collect();
        all.extend(longer);
        all
    })
}

impl<'a> Loci<'a> {
    pub(super) fn new(sites: &'a [Site], region: &'a [Enclosure], settings: &'a Settings) -> Result<Self, Reason> {
        // A point is never nearer than a site on which it lies, so its cell has no volume.
        let is_void = |site: usize| sites.iter().any(|other| sites[site].lies_on(other));
        let is_empty = is_void(0);
        let (void, rest): (Vec<usize>, Vec<usize>) = (1..sites.len()).partition(|&site| is_empty || is_void(site));
        let survey = Survey::new(sites, &rest, region, &settings.limits)?;
        let facing = sites.iter().map(|site| [site.side_of(&sites[0]), sites[0].side_of(site)]).collect();
        let redundant = BTreeSet::from_iter(void);
        let mut loci = Loci { sites, region, settings, survey, redundant, facing, shields: Vec::new() };
        for site in &loci.rivals() - &loci.survey.witnessed {
            if loci.is_redundant(site)? {
                loci.redundant.insert(site);
            }
        }
        loci.shields = loci.find_shields()?;
        Ok(loci)
    }

    /// The sites that may have a face.
    pub(super) fn rivals(&self) -> BTreeSet<usize> {
        &self.survey.blocks.iter().flat_map(|block| block.rivals.iter().copied()).collect() - &self.redundant
    }

    /// Whether the cell is that of the centres: the sites that matter are equal spheres, and none cuts the base.
    pub(super) fn is_convex(&self) -> bool {
        let is_like_base = |&site: &usize| {
            let own = &self.sites[site];
            own.kind == Kind::Sphere && own.size == self.sites[0].size && self.facing[site][1].is_some()
        };
        self.sites[0].kind == Kind::Sphere && self.rivals().iter().all(is_like_base)
    }

    /// The six walls of the box.
    pub(super) fn walls(&self) -> Vec<Slice> {
        (0..3)
            .flat_map(|axis| [self.region[axis].lo(), self.region[axis].hi()].map(|end| (axis, end.clone())))
            .collect()
    }

    /// The sides of a site that the boundary can be on. A plane has two when its equation `is_linear`.
    fn sides(&self, site: usize, blocks: &[&Block], is_linear: bool) -> Vec<Side> {
        if self.sites[site].has_one_sheet() && !(is_linear && self.sites[site].kind == Kind::Plane) {
            return vec![Side::Outside];
        }
        let is_open = |block: &Block, side: Side| match site {
            0 => block.rivals.iter().any(|&rival| self.facing[rival][1].is_none_or(|own| own == side)),
            _ => self.facing[site][0].is_none_or(|own| own == side),
        };
        let all =
            blocks.iter().flat_map(|block| block.sides_of(&self.sites[site]).filter(|&side| is_open(block, side)));
        Vec::from_iter(all.collect::<BTreeSet<Side>>())
    }

    /// Whether the site's sheet is a sum of other sheets, of `r`, of 1, and of any multiple of the base's sheet.
    ///
    /// Its inequality then follows from theirs. Where it is tied, so are two of them, or `r` is zero: that is no face.
    /// The sheets are those of the one side on which the whole boundary lies.
    fn is_redundant(&self, site: usize) -> Result<bool, Reason> {
        let blocks: Vec<&Block> = self.survey.blocks.iter().collect();
        let sheet = |index: usize| match self.sides(index, &blocks, false)[..] {
            [side] if index != site || self.sites[index].proviso(side).is_none() => Some(self.sites[index].sheet(side)),
            _ => None,
        };
        let Some(target) = sheet(site) else { return Ok(false) };
        let near =
            blocks.iter().filter(|block| block.rivals.contains(&site)).flat_map(|block| block.rivals.iter().copied());
        let near = &near.filter(|&other| other != site).collect::<BTreeSet<usize>>() - &self.redundant;
        let mut generators: Vec<Polynomial> = near.into_iter().filter_map(sheet).collect();
        generators.extend([Polynomial::constant(4, 1), Polynomial::variable(4, DISTANCE)]);
        for side in self.sides(0, &blocks, false) {
            let base = self.sites[0].sheet(side);
            let negated = -&base;
            if !is_in_cone(
                &target,
                &Vec::from_iter([&base, &negated].into_iter().chain(&generators)),
                &self.settings.limits,
            )? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The sets of rivals that share a block, and whether such a block may meet the base.
    fn crowds(&self) -> Result<BTreeMap<Vec<usize>, bool>, Reason> {
        let mut crowds = BTreeMap::new();
        for block in &self.survey.blocks {
            let rivals: Vec<usize> = block.rivals.iter().copied().filter(|own| !self.redundant.contains(own)).collect();
            if rivals.len().pow(3) / 6 > MAX_TIES {
                return Err(Reason::Work);
            }
            *crowds.entry(rivals).or_insert(false) |= block.distance.lo <= 0.0;
        }
        Ok(crowds)
    }

    /// Among the sites that can be tied with each other. One whose sides share a sheet touches none of them.
    fn find_shields(&self) -> Result<Vec<Shield>, Reason> {
        let mut pairs = BTreeSet::new();
        for rivals in self.crowds()?.keys() {
            let shields = [&0].into_iter().chain(rivals).filter(|&&site| !self.sites[site].has_one_sheet());
            pairs.extend(shields.flat_map(|&site| rivals.iter().map(move |&hidden| (site, hidden))));
        }
        let shield = |(site, hidden): (usize, usize)| {
            let [own, other] = [&self.sites[site], &self.sites[hidden]];
            Some(Shield { site, hidden, facing: [own.side_of(other)?, other.side_of(own)?] })
        };
        Ok(pairs.into_iter().filter(|(site, hidden)| site != hidden).filter_map(shield).collect())
    }

    /// The ties of edges and vertices that the survey leaves possible.
    pub(super) fn ties(&self) -> Result<Vec<Tie>, Reason> {
        let mut ties = BTreeSet::new();
        for (rivals, may_be_on_base) in self.crowds()? {
            if ties.len() > MAX_TIES {
                return Err(Reason::Work);
            }
            for sites in subsets(&rivals, 3) {
                let both = [false, may_be_on_base].map(|is_on_base| Tie { sites: sites.clone(), is_on_base });
                // A face goes on smoothly through the places where its site only touches the base.
                let is_contact = |tie: &Tie| matches!(tie.sites[..], [only] if self.facing[only][1].is_some());
                ties.extend(both.into_iter().filter(|tie| (2..=3).contains(&tie.order()) && !is_contact(tie)));
            }
        }
        Ok(ties.into_iter().collect())
    }

    pub(super) fn blocks(&self, tie: &Tie) -> Vec<&Block> {
        let holds = |block: &&Block| tie.sites.iter().all(|site| block.rivals.contains(site));
        self.survey.blocks.iter().filter(holds).filter(|block| !tie.is_on_base || block.distance.lo <= 0.0).collect()
    }

    /// Whether the site is the base's mirror image in a plane, which then is a part of their bisector.
    pub(super) fn is_mirrored(&self, site: usize, (axis, level): &Slice) -> bool {
        self.sites[site].mirrors(&self.sites[0], *axis, level)
    }

    /// A box around all points of a tie; `None` if there are none.
    pub(super) fn bounds(&self, tie: &Tie) -> Option<[Range; 4]> {
        let boxes =
            self.blocks(tie).into_iter().map(|block| [block.sides[0], block.sides[1], block.sides[2], block.distance]);
        boxes.reduce(|a, b| [0, 1, 2, 3].map(|k| a[k].hull(b[k])))
    }
}

//! The points of the cell where given sites are all as near as the base, as systems for the solver.

use std::collections::{BTreeMap, BTreeSet};

use verispline_kernel::solver::{Branch, Inequality, OnePiece, Piece, Solution};
use verispline_kernel::{Algebraic, Enclosure, Polynomial, Rational, Reason};

use super::redundancy::is_in_cone;
use super::site::{DISTANCE, Kind, Side, Site};
use super::survey::{Block, Survey, distances};
use crate::polynomials::embedded;
use crate::range::Range;
use crate::vector::rational_root;
use crate::{Settings, solve};

/// The most ways to choose a side of every site for one locus, and the most loci.
const MAX_CHOICES: usize = 256;
const MAX_LOCI: usize = 20_000;

/// Which sites are tied with the base.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Tie {
    /// Rising.
    pub(super) sites: Vec<usize>,
    /// Whether the distance is zero, so that they all pass through the point.
    pub(super) is_on_base: bool,
}

impl Tie {
    /// 1 for a face, 2 for an edge, 3 for a vertex.
    pub(super) fn order(&self) -> usize {
        self.sites.len() + usize::from(self.is_on_base)
    }
}

/// A tie with a side for each site, and its solutions.
pub(super) struct Locus {
    pub(super) tie: Tie,
    pub(super) sides: Vec<Side>,
    pub(super) piece: Piece,
    pub(super) solution: Solution,
}

impl Locus {
    /// Whether irrational lengths of normals are further variables, after `r`.
    pub(super) fn is_lifted(&self) -> bool {
        self.piece.equations[0].variables() > 4
    }
}

pub(super) fn meet(a: &[Enclosure], b: &[Enclosure]) -> bool {
    a.iter().zip(b).all(|(a, b)| a.meets(b))
}

/// Whether some part of a branch is regular and lies in no wall.
pub(super) fn shows_face(branch: &Branch) -> bool {
    branch.segments.iter().any(|segment| !segment.singular && segment.walls.iter().all(Option::is_none))
}

/// The plane in which one coordinate has a value.
pub(super) type Slice = (usize, Rational);

pub(super) struct Loci<'a> {
    pub(super) sites: &'a [Site],
    pub(super) region: &'a [Enclosure],
    pub(super) settings: &'a Settings,
    pub(super) survey: Survey,
    /// The sites whose inequality follows from the others', so that they have no face.
    redundant: BTreeSet<usize>,
    /// Sites that cut the base along one curve, each with the other. Their own loci leave that curve out.
    pub(super) partners: BTreeMap<usize, usize>,
    /// Points at which the edges are cut, if they only touch the face of a further site there.
    pub(super) pins: Vec<Vec<Algebraic>>,
    /// For each site, its side that holds the base, and the base's side that holds it, if they do not cross.
    facing: Vec<[Option<Side>; 2]>,
}

fn subsets(items: &[usize], most: usize) -> Vec<Vec<usize>> {
    items.iter().fold(vec![Vec::new()], |mut all, &item| {
        let longer: Vec<Vec<usize>> =
            all.iter().filter(|set| set.len() < most).map(|set| [&set[..], &[item]].concat()).collect();
        all.extend(longer);
        all
    })
}

/// An interval with short ends that reaches a little beyond a range, and further above, since input is often symmetric.
fn around(range: Range) -> Result<Enclosure, Reason> {
    let exact = range.enclosure().ok_or(Reason::Precision)?;
    let margin = Enclosure::new(exact.width() / 61, exact.width() / 47);
    let [below, above] =
        [&Enclosure::point(exact.lo()) - &margin, &(&Enclosure::point(exact.hi()) + &margin) + &margin];
    Ok(Enclosure::new(below.simplest(), above.simplest()))
}

impl<'a> Loci<'a> {
    pub(super) fn new(sites: &'a [Site], region: &'a [Enclosure], settings: &'a Settings) -> Result<Self, Reason> {
        let survey = Survey::new(sites, region, &settings.limits)?;
        let facing = sites.iter().map(|site| [site.side_of(&sites[0]), sites[0].side_of(site)]).collect();
        let (redundant, partners) = (BTreeSet::new(), BTreeMap::new());
        let mut loci = Loci { sites, region, settings, survey, redundant, partners, pins: Vec::new(), facing };
        for site in &loci.rivals() - &loci.survey.witnessed {
            if loci.is_redundant(site)? {
                loci.redundant.insert(site);
            }
        }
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

    /// The ties of edges and vertices that the survey leaves possible.
    pub(super) fn ties(&self) -> Result<Vec<Tie>, Reason> {
        let mut kinds = BTreeMap::new();
        for block in &self.survey.blocks {
            *kinds.entry(&block.rivals).or_insert(false) |= block.distance.lo <= 0.0;
        }
        let mut ties = BTreeSet::new();
        for (rivals, may_be_on_base) in kinds {
            let rivals: Vec<usize> = rivals.iter().copied().filter(|site| !self.redundant.contains(site)).collect();
            if rivals.len().pow(3) / 6 > MAX_LOCI || ties.len() > MAX_LOCI {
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

    /// Whether the site is the base's mirror image in a wall, and its only rival on some part of that wall.
    pub(super) fn has_face_in(&self, site: usize, (axis, level): &Slice) -> bool {
        let reaches = |block: &Block, k: usize| {
            let side = block.sides[k].enclosure().and_then(|side| side.intersection(&self.region[k]));
            side.is_some_and(|side| if k == *axis { side.contains(level) } else { !side.is_point() })
        };
        self.sites[site].mirrors(&self.sites[0], *axis, level)
            && self.survey.blocks.iter().any(|block| block.rivals == [site] && (0..3).all(|k| reaches(block, k)))
    }

    /// A box around all points of a tie; `None` if there are none.
    pub(super) fn bounds(&self, tie: &Tie) -> Option<[Range; 4]> {
        let boxes =
            self.blocks(tie).into_iter().map(|block| [block.sides[0], block.sides[1], block.sides[2], block.distance]);
        boxes.reduce(|a, b| [0, 1, 2, 3].map(|k| a[k].hull(b[k])))
    }

    /// The points of a tie, or those in a slice. Solutions touch the border of the domain only on the box's walls,
    /// and a slice in a wall does not count as touching it.
    pub(super) fn solve(&self, tie: &Tie, slice: Option<&Slice>) -> Result<Vec<Locus>, Reason> {
        self.solve_with(tie, slice, self.settings)
    }

    pub(super) fn solve_with(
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
            let mut piece = self.piece(tie, &bystanders, &sides, &squares, domain[DISTANCE].lo());
            let count = domain.len();
            let plane =
                |(axis, value): &Slice| &Polynomial::variable(count, *axis) - &Polynomial::constant(count, value);
            piece.equations.extend(slice.map(plane));
            let system = OnePiece::new(&domain, piece.clone()).ok_or(Reason::Precision)?;
            let solution = solve::pinned_solution(&system, if tie.order() == 2 { &self.pins } else { &[] }, settings);
            loci.push(Locus { tie: tie.clone(), sides, piece, solution });
        }
        Ok(loci)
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
        let partner = self.partners.get(&tie.sites[0]).filter(|_| tie.order() == 2);
        let bystander =
            |site: &usize| Inequality { polynomial: reduced(site), strict: tie.is_on_base && partner == Some(site) };
        let mut inequalities: Vec<Inequality> = bystanders.iter().map(bystander).collect();
        if tie.is_on_base {
            equations.push(r);
        } else {
            let provisos = tied().chain(bystanders).filter_map(|&site| self.sites[site].proviso(sides[site]));
            inequalities.extend(provisos.map(|own| Inequality { polynomial: embedded(&own, 0, count), strict: false }));
            let strict = partner.is_some_and(|partner| tie.sites.contains(partner));
            inequalities.extend((*least_distance < 0).then_some(Inequality { polynomial: r, strict }));
        }
        Piece { equations, inequalities }
    }
}

/// The length of a plane's normal as a multiple of a variable after `r`, which are the roots of `squares`.
fn length(site: &Site, squares: &[Rational]) -> Option<Polynomial> {
    squares.iter().enumerate().filter(|_| site.kind == Kind::Plane).find_map(|(index, square)| {
        Some(Polynomial::variable(4 + squares.len(), 4 + index).scaled(&rational_root(&(&site.size / square).into())?))
    })
}

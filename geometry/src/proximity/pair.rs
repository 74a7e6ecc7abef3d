//! The least distance and the Hausdorff distance between two shapes.

use verispline_kernel::{Enclosure, Rational, Side as End};

use super::farthest::Farthest;
use super::field::Field;
use super::grid::{Grid, rational};
use super::nearest::{Side, nearest};
use super::prover::Foot;
use super::remote::remote;
use super::site::Site;
use super::source::{Parts, Source};
use super::stage::Stage;
use super::target::Target;
use super::tree::Tree;
use super::unbounded::{Reduction, reduce};
use super::{descent, whole};
use crate::{Answer, ProblemError, Settings, Shape, Status};

const NAMES: [&str; 2] = ["a", "b"];

fn parts<'a>(a: &'a Shape, b: &'a Shape) -> Result<[Parts<'a>; 2], ProblemError> {
    Ok([Parts::of(0, a, &|| NAMES[0].to_owned())?, Parts::of(1, b, &|| NAMES[1].to_owned())?])
}

fn stage<'a, 's>(
    parts: &'s [Parts<'s>; 2],
    more: impl Iterator<Item = &'s Source<'s>>,
    settings: &'a Settings,
) -> Result<Stage<'a>, ProblemError> {
    let sources: Vec<&Source> = parts.iter().flat_map(|parts| &parts.sources).chain(more).collect();
    let fields: Vec<&Field> = parts.iter().flat_map(|parts| &parts.fields).collect();
    Stage::new(&sources, &sources.iter().map(|source| source.outline()).collect::<Vec<_>>(), &fields, settings)
}

pub(crate) fn distance(a: &Shape, b: &Shape, settings: &Settings) -> Result<Answer, ProblemError> {
    let (parts, grid) = (parts(a, b)?, Grid::below(&settings.tolerance));
    let mut sections = Vec::new();
    for (a, b) in parts[0].fields.iter().flat_map(|a| parts[1].fields.iter().map(move |b| (a, b))) {
        match reduce(a, b, grid) {
            Reduction::Section(source, field) => sections.push((source, field)),
            Reduction::Meet => {
                let status = if settings.backend.is_rigorous() { Status::Certified } else { Status::Unverified };
                let mut answer = Answer { status, event: Some("contact"), ..Answer::default() };
                answer.summary.value = Some(Enclosure::point(0));
                return Ok(answer);
            }
        }
    }
    let stage = stage(&parts, sections.iter().map(|(source, _)| source as &Source), settings)?;
    let tiles = parts.each_ref().map(|parts| stage.tiles(&parts.sources));
    let trees = tiles.clone().map(|mut tiles| Tree::new(&mut tiles));
    let mut pairs = Vec::new();
    if let [Some(a), Some(b)] = &trees {
        let (mut source, mut simple) = (a, whole::simplified(&tiles[1]));
        if simple.0.is_empty()
            && let Some(other) = Some(whole::simplified(&tiles[0])).filter(|other| !other.0.is_empty())
        {
            (source, simple) = (b, other);
        }
        let rest = if simple.0.is_empty() { Some(b.clone()) } else { Tree::new(&mut simple.1) };
        let sides = rest.map(Side::Group).into_iter().chain(simple.0.into_iter().map(Side::Field));
        pairs.extend(sides.map(|side| (source.clone(), side)));
    }
    for (tree, other) in trees.iter().zip(parts.iter().rev()) {
        pairs.extend(other.fields.iter().filter_map(|field| Some((tree.clone()?, Side::Field(stage.field(field))))));
    }
    for (source, field) in &sections {
        pairs.extend(Tree::new(&mut stage.tiles([source])).map(|tree| (tree, Side::Field(stage.field(field)))));
    }
    let mut found = nearest(&pairs, &stage.tolerance, &stage.effort);
    // A spline that was taken as a primitive still owes its parameters.
    let label = found.sites[1].label;
    if found.sites[1].on.is_none() && parts[label.shape].fields.iter().all(|field| field.label != label) {
        let target = Target::new(tiles[label.shape].clone(), Vec::new());
        let foot = target.distance(&found.sites[0], &(stage.tolerance.clone() >> 4u32), &stage.effort);
        let value = found.value.hull(&Enclosure::point(foot.value.hi()));
        if value.width() <= stage.tolerance.clone() * 17u32 / 16u32 {
            (found.value, found.sites) = (value, foot.sites);
        }
    }
    found.sites.sort_by_key(|site| site.label.shape);
    Ok(answer(&stage, &found.value, End::Upper, &found.sites))
}

pub(crate) fn hausdorff(a: &Shape, b: &Shape, one_sided: bool, settings: &Settings) -> Result<Answer, ProblemError> {
    let (parts, sides) = (parts(a, b)?, if one_sided { 0..1 } else { 0..2 });
    let grid = Grid::below(&settings.tolerance);
    let primitives = |side: usize| {
        let parts = parts[side].fields.iter().map(|field| remote(field, &parts[1 - side], grid));
        parts.collect::<Result<_, _>>().map_err(|cause| ProblemError::new(NAMES[side], cause))
    };
    let primitives: Vec<Vec<Source>> = sides.clone().map(primitives).collect::<Result<_, _>>()?;
    let stage = stage(&parts, primitives.iter().flatten(), settings)?;
    let tiles = parts.each_ref().map(|parts| stage.tiles(&parts.sources));
    let fields = |side: usize| parts[side].fields.iter().map(|field| stage.field(field)).collect();
    let targets = [1, 0].map(|side| Target::simplified(&tiles[side], fields(side)));
    let mut search = Farthest::new(Rational::new(), stage.tolerance.clone(), &stage.effort);
    for side in sides {
        for tile in tiles[side].iter().chain(&stage.tiles(&primitives[side])) {
            if search.sites.is_none() {
                search.measure(&Site::corner(tile, stage.effort.grid), &targets[side]);
            }
            search.add(tile, &targets[side]);
        }
    }
    let value = search.run();
    let mut sites: Vec<Site> = search.sites.into_iter().flatten().collect();
    let other = 1 - sites[0].label.shape;
    let target = Target::new(tiles[other].clone(), fields(other));
    // A spline that was taken as a primitive still owes its parameters.
    if sites[1].on.is_none() && parts[other].fields.iter().all(|field| field.label != sites[1].label) {
        let found = target.distance(&sites[0], &stage.tolerance, &stage.effort);
        sites = if found.stopped.is_none() { found.sites.into() } else { sites };
    }
    if !value.lo().is_zero() {
        add_other_feet(&mut sites, &target, &stage);
    }
    Ok(answer(&stage, &value, End::Lower, &sites))
}

/// Adds the other points that seem as near to the first site as its foot is.
fn add_other_feet(sites: &mut Vec<Site>, target: &Target, stage: &Stage) {
    let (from, grid) = (sites[0].estimate(), stage.effort.grid);
    let spare = 16.0 * stage.tolerance.to_f64().min(1e-6) + 1e-14;
    for (foot, distance) in target.feet(&from, spare) {
        let site = match foot {
            Foot::Tile(tile, at) => Site::new(&tile, &at.into_iter().map(rational).collect::<Vec<_>>(), grid),
            Foot::Field(field) => Site { label: field.label, on: None, bounds: field.foot(&sites[0].point(), grid) },
        };
        let apart = 4.0 * (spare * distance).sqrt();
        // Doubles may have missed the first foot altogether.
        let is_near = distance <= descent::distance(&from, &sites[1].estimate()) + 2.0 * spare;
        if is_near && sites[1..].iter().all(|other| descent::distance(&other.estimate(), &site.estimate()) > apart) {
            sites.push(site);
        }
    }
}

/// The sites are one on a shape, and then those on the other that it is measured to.
fn answer(stage: &Stage, value: &Enclosure, attained: End, sites: &[Site]) -> Answer {
    let value = stage.blurred(value);
    let mut answer = stage.answer(&value, attained);
    let place = |(index, site)| stage.place(site, &sites[usize::from(index == 0)].estimate());
    answer.places = sites.iter().enumerate().map(place).collect();
    let has = |kind: &&str| answer.places.iter().any(|place| place.kind == *kind);
    let event = match () {
        () if value.lo().is_zero() => "contact",
        () if sites.len() > 2 => "bisector",
        () => ["border", "crease", "normal"].into_iter().find(has).unwrap_or("point"),
    };
    answer.event = (answer.status != Status::Partial).then_some(event);
    answer
}

//! The closure of the unordered pairs of distinct points of a shape that have one image.
//!
//! Tiles that do not touch form one glued system, as in an intersection. The pairs within a tile and between
//! neighbours are mostly cleared by cones of derivatives; the rest become charts, each a small system from which the
//! diagonal is divided out. The solutions are then stitched where the systems meet.

mod block;
mod capsule;
mod chart;
mod cone;
mod contact;
mod cover;
mod distant;
mod follow;
mod harvest;
mod locus;
mod product;
mod quotient;
mod stitch;

use rayon::prelude::*;
use verispline_backends::Ball;
use verispline_kernel::Rational;
use verispline_kernel::spline::Nurbs;

use crate::complex::{Complex, conformed};
use crate::intersect::{Difference, in_space, truncate};
use crate::reknot::{coarsened, with_spans_cut};
use crate::{Answer, ProblemError, Settings, Shape};
use block::Block;
use capsule::Capsule;
use contact::{Contact, Neighbours};
use cover::Cover;
use distant::Distant;
use harvest::Harvest;
use locus::Locus;

/// How often the tiles may be cut, and the boxes narrowed, before what is left is called undecided.
const RETRIES: usize = 2;

pub(crate) fn self_intersect(shape: &Shape, settings: &Settings) -> Result<Answer, ProblemError> {
    let shape = conformed(shape, &settings.limits);
    let parts = shape.parts();
    let refuse = |index: usize, cause: String| ProblemError::of_part("shape", index, parts.len(), &cause);
    let mut splines: Vec<Nurbs<Rational>> = Vec::new();
    for (index, part) in parts.iter().enumerate() {
        let Shape::Spline(spline) = part else {
            return Err(refuse(index, format!("self-intersect takes splines, not a {}", part.kind())));
        };
        let (parameters, dimension) = (spline.parameters(), spline.dimension());
        if parameters > 2 || dimension > 3 {
            let size = format!("it has {parameters} parameters and {dimension} coordinates");
            return Err(refuse(index, size + "; self-intersect takes curves and surfaces in a plane or in space"));
        }
        if splines.first().is_some_and(|first| first.parameters() != parameters) {
            return Err(refuse(index, "a model must be all curves or all surfaces".to_owned()));
        }
        splines.push(spline.clone());
    }
    let parameters = splines.first().ok_or_else(|| ProblemError::new("shape", "a model has no parts"))?.parameters();
    // The parts of a model are glued span by span, so each must keep the knots that its neighbour has.
    if let [only] = &mut splines[..] {
        *only = coarsened(only);
        if let Some(answer) = product::overlap(only, settings) {
            return Ok(answer);
        }
    }
    let mut inner = Settings { tolerance: settings.tolerance.clone() >> 10u32, samples: 0, ..settings.clone() };
    let (mut cuts, mut narrowings) = (0, 0);
    loop {
        let numbered: Vec<(usize, &Nurbs<Rational>)> = splines.iter().enumerate().collect();
        let complex = Complex::new(parameters, &numbered).map_err(|(index, cause)| refuse(index, cause))?;
        let neighbours = Neighbours::new(&complex);
        // A tile that touches itself has no chart. One cut leaves none that does.
        if neighbours.contacts.keys().all(|[a, b]| a != b) {
            let mut capsules = Vec::new();
            let harvests = harvests(&complex, &splines, &neighbours, &mut capsules, &inner)?;
            let locus = Locus::new(&complex, harvests, &capsules, settings);
            let may_go_on = settings.limits.check().is_ok();
            if locus.needs_precision && narrowings < RETRIES && may_go_on {
                narrowings += 1;
                inner.tolerance >>=
                    (16u32 << (2 * narrowings)) + if narrowings == 1 { complex.whole_bits() } else { 0 };
                continue;
            }
            if !(locus.needs_other_tiles || locus.needs_precision) || cuts >= RETRIES || !may_go_on {
                let mut answer = locus.answer(settings);
                truncate(&mut answer, complex.dimension().max(2));
                return Ok(answer);
            }
        } else if cuts > RETRIES {
            let cause = "a border folds back on itself and needs a knot at the fold, or it is too large to be cut";
            return Err(refuse(0, cause.to_owned()));
        }
        cuts += 1;
        splines = splines.iter().map(with_spans_cut).collect();
    }
}

/// Also finds the capsules, whose pairs no harvest has.
fn harvests(
    complex: &Complex,
    splines: &[Nurbs<Rational>],
    neighbours: &Neighbours,
    capsules: &mut Vec<Capsule>,
    settings: &Settings,
) -> Result<Vec<Harvest>, ProblemError> {
    let patches: Vec<_> = splines.iter().flat_map(|spline| spline.convert::<Ball>(&()).pieces()).collect();
    let blocks = patches.into_par_iter().enumerate().map(|(tile, patch)| Block::new(complex, tile, patch));
    let blocks: Vec<Block> =
        blocks.collect::<Option<_>>().ok_or_else(|| ProblemError::new("shape", "its degree is too high"))?;
    let alone = complex.live_tiles().map(|tile| ([tile; 2], &[][..]));
    let pairs: Vec<_> =
        alone.chain(neighbours.contacts.iter().map(|(tiles, contacts)| (*tiles, &contacts[..]))).collect();
    let cover = |(tiles, contacts): &([usize; 2], &[Contact]), capsules| {
        Cover::new(complex, tiles.map(|tile| &blocks[tile]), contacts, capsules, &settings.limits)
    };
    let mut covers: Vec<Cover> = pairs.par_iter().map(|pair| cover(pair, &[])).collect();
    for (tile, sides) in covers.iter().flat_map(|cover| &cover.dead_ends).filter(|_| complex.parameters == 2) {
        if settings.limits.check().is_ok() && capsules.iter().all(|each| each.meeting(*tile, sides).is_none()) {
            let capsule = Capsule::near(complex, *tile, sides).filter(|new| !capsules.iter().any(|old| old.meets(new)));
            capsules.extend(capsule);
        }
    }
    let is_cut_out = |tile: &usize| capsules.iter().flat_map(|each| &each.boxes).any(|each| each.0 == *tile);
    for (old, pair) in covers.iter_mut().zip(&pairs).filter(|(_, pair)| pair.0.iter().all(is_cut_out)) {
        *old = cover(pair, capsules);
    }
    let charts: Vec<_> = covers.iter().flat_map(|cover| &cover.charts).collect();
    let mut harvests: Vec<Harvest> = charts.into_par_iter().map(|chart| Harvest::of_chart(chart, settings)).collect();
    let undecided = covers.iter().flat_map(|cover| &cover.undecided);
    let undecided = undecided.map(|(tile, sides, reason)| (in_space(complex, *tile, sides), *reason)).collect();
    harvests.push(Harvest {
        undecided,
        cells: covers.iter().map(|cover| cover.steps as u64).sum(),
        ..Harvest::default()
    });
    let distant = Distant { complex, neighbours, difference: Difference::new(complex, complex) };
    harvests.push(Harvest::of_distant(&distant, settings));
    Ok(harvests)
}

//! The questions that are put to the oracle.

use std::sync::Arc;

use super::curves::{Known, Stop};
use super::findings::{Cover, Findings, FoundEdge, FoundVertex};
use super::job::{Job, Mode};
use super::joiner::Joiner;
use super::lowering::pin;
use super::search::Outline;
use super::star::Star;
use super::{ExactSet, ExactVertex, Inequality, Maps, Oracle, Piece};
use crate::{Algebraic, Enclosure, Meter, Polynomial, Rational, Reason};

/// More cells than this are decided faster as one.
const MAX_CELLS: usize = 48;

pub(crate) enum Decided {
    /// What lies in the cells that were asked about.
    Cells(Findings),
    /// What lies on the whole face.
    Whole(Findings),
}

impl Decided {
    /// The findings of the face, given those outside the cells that were asked about.
    pub(crate) fn completing(self, mut settled: Findings) -> Findings {
        match self {
            Decided::Whole(findings) => Findings { cells: settled.cells, ..findings },
            Decided::Cells(findings) => {
                settled.absorb(findings);
                settled
            }
        }
    }
}

/// The piece and the box in the variables along which the box has width. No polynomial may use the others.
pub(crate) fn compress(piece: &Piece, region: &[Enclosure]) -> (Piece, Vec<Enclosure>) {
    let free: Vec<usize> = (0..region.len()).filter(|&axis| !region[axis].is_point()).collect();
    let shorten = |polynomial: &Polynomial| shortened(polynomial, &free);
    let equations = piece.equations.iter().map(shorten).collect();
    let inequality = |each: &Inequality| Inequality { polynomial: shorten(&each.polynomial), strict: each.strict };
    let inequalities = piece.inequalities.iter().map(inequality).collect();
    (Piece { equations, inequalities }, free.iter().map(|&axis| region[axis].clone()).collect())
}

fn shortened(polynomial: &Polynomial, free: &[usize]) -> Polynomial {
    let mut short = Polynomial::zero(free.len());
    for (exponents, value) in polynomial.terms() {
        short.add_term(&free.iter().map(|&axis| exponents[axis]).collect::<Vec<u32>>(), value.clone());
    }
    short
}

/// The system's maps on the face, if it has any and they may help: in two variables the oracle needs no help.
fn maps(job: &Job) -> Option<Maps> {
    let (free, ranges): (Vec<usize>, _) = (job.face().free_axes().collect(), job.source.ranges());
    let Maps { sides, first } = (free.len() > 2).then(|| job.run.system.maps(job.face().patch()))??;
    // The box is the unit box, so its walls make no number longer.
    let on_face = |each: Polynomial| shortened(&Meter::unlimited(|meter| pin(&each, &ranges, meter)), &free);
    let sides = sides.map(|side| side.map(on_face));
    Some(Maps { sides, first: free.iter().filter(|&&axis| axis < first).count() })
}

/// Decides the whole face as two maps; `None` if it is not of that form, or the form is of no help.
pub(crate) fn decide_maps(job: &Job, oracle: &dyn Oracle, meter: &Meter) -> Result<Option<Decided>, Reason> {
    let Some(set) = maps(job).map_or(Ok(None), |maps| oracle.decide_maps(&maps, &[], meter))? else { return Ok(None) };
    let mut joiner = Joiner::new(job, oracle, meter);
    joiner.join_whole(set)?;
    Ok(Some(Decided::Whole(joiner.findings)))
}

/// What lies in a cell, if that is a [`Star`].
pub(crate) fn decide_star(job: &Job, oracle: &dyn Oracle, cell: &Outline) -> Option<Findings> {
    let equations = Piece { equations: job.exact().equations.clone(), inequalities: Vec::new() };
    let (piece, region) = compress(&equations, &job.region(&cell.spans));
    let meter = &job.meter();
    let Star { centre, arms } = Star::find(&piece.equations, &region, meter)?;
    // On a wall between two cells, both would report the centre.
    let ranges = job.face().free_axes().map(|axis| &job.source.domain[axis]);
    let is_end = |at: &Rational, side: &Enclosure| at == side.lo() || at == side.hi();
    let mut sides = centre.iter().zip(&region).zip(ranges);
    let has_regular_arms = job.mode == Mode::Curves && !job.has_redundant_equations(piece.equations.len());
    if sides.any(|((at, side), range)| is_end(at, side) && !is_end(at, range)) || (arms > 0 && !has_regular_arms) {
        return None;
    }
    let start: Vec<f64> = centre.iter().map(Rational::to_f64).collect();
    let vertex =
        ExactVertex { point: centre.into_iter().map(Algebraic::from).collect(), included: true, singular: true };
    let mut joiner = Joiner::new(job, oracle, meter);
    let centre = joiner.vertex(&ExactSet { vertices: vec![vertex], ..ExactSet::default() }, 0, Some(cell)).ok()?;
    let mut findings = joiner.findings;
    for stop in &cell.stops {
        let Stop::Known(Known { sighting, signs, .. }) = stop else { return None };
        if Arc::ptr_eq(&sighting.point, &centre) {
            continue;
        }
        findings.vertices.extend(signs.as_ref().map(|_| FoundVertex::regular(sighting.clone())));
        findings.is_infinite = true;
        findings.edges.push(FoundEdge {
            ends: [centre.clone(), sighting.point.clone()],
            cover: Cover::Cell(cell.spans.clone()),
            monotone: None,
            crossed: [None; 2],
            path: vec![start.clone(), job.source.estimate(&sighting.spans, &vec![0.5; start.len()])],
            singular: false,
            walls: Vec::new(),
            on_pole: false,
        });
    }
    // Each arm has a stop of its own, so with no stop to spare there is nothing else.
    (findings.edges.len() == arms).then_some(findings)
}

/// Decides the given cells, or the whole face when there are none, too many, or they cannot be joined.
pub(crate) fn decide(
    job: &Job,
    oracle: &dyn Oracle,
    cells: Option<&[Outline]>,
    meter: &Meter,
) -> Result<Decided, Reason> {
    let on_wall = || Piece { equations: job.exact().equations.clone(), inequalities: Vec::new() };
    let (piece, whole) =
        compress(&if job.is_patch() { job.exact().piece.clone() } else { on_wall() }, &job.source.ranges());
    if whole.is_empty() {
        return Err(Reason::Precision);
    }
    let mut joiner = Joiner::new(job, oracle, meter);
    if let Some(cells) = cells.filter(|cells| cells.len() <= MAX_CELLS) {
        let free_sides = |cell: &Outline| job.region(&cell.spans).into_iter().filter(|side| !side.is_point()).collect();
        let sets = oracle.decide(&piece, &cells.iter().map(free_sides).collect::<Vec<_>>(), &[], meter)?;
        // Only the search for curves knows where a curve leaves a cell.
        if job.mode == Mode::Curves || sets.iter().all(|set| set.edges.is_empty() && set.sheets.is_empty()) {
            cells.iter().zip(sets).try_for_each(|(cell, set)| joiner.join(set, Some(cell)))?;
            return Ok(Decided::Cells(joiner.findings));
        }
    }
    for set in oracle.decide(&piece, &[whole], &[], meter)? {
        joiner.join_whole(set)?;
    }
    Ok(Decided::Whole(joiner.findings))
}

/// The curves in the shared walls that a patch owns, cut at `pins`: the vertices that any patch found in those walls.
pub(crate) fn shared_curves(job: &Job, oracle: &dyn Oracle, pins: &[Vec<Algebraic>]) -> Result<Findings, Reason> {
    let meter = &job.meter();
    let mut joiner = Joiner::new(job, oracle, meter);
    let sets = match maps(job).map_or(Ok(None), |maps| oracle.decide_maps(&maps, pins, meter))? {
        Some(set) => vec![set],
        None => oracle.decide(&job.exact().piece, &[job.source.ranges()], pins, meter)?,
    };
    sets.iter().try_for_each(|set| joiner.join_shared(set))?;
    Ok(joiner.findings)
}

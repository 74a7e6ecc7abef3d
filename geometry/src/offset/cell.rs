//! Whether the tool gouges while it touches a place.
//!
//! The clearance `G(u, s)` is negative when the point at `s` is inside the tool that touches at `u`. A cell keeps this
//! invariant: for each `u` in it, every global minimum of `G(u, ·)` other than `u` itself with `G ≤ 0` lies in one of its
//! rivals or at the end of one of its chords. So a cell with neither is kept, and no other point has the same offset.

mod sift;

use super::atlas::Address;
use super::chord::Chord;
use super::jet::Jet;
use super::jump::Hollow;
use super::place::Place;
use super::search::Search;
use super::sheet::{Joint, Sheet};
use super::tool::Stance;
use super::trend::Trend;
use super::zone;
use crate::net::{Bounds, EVERYWHERE};
use crate::triple::{difference, dot};

/// Nothing narrower is split.
pub(super) const FINEST: f64 = 1e-14;

/// Trimming curves are drawn through cells no wider than this, of a tile's width of 2.
pub(super) const COARSEST: f64 = 0.07;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    /// The tool meets the shape only at the contact.
    Kept,
    /// The tool gouges, wherever in the place it touches.
    Trimmed,
    Open,
}

/// A place that may hold the deepest point.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rival {
    pub(super) place: Place,
    /// Then no chord stands in for it.
    was_chord: bool,
    address: Address,
}

#[derive(Clone, Debug)]
pub(super) struct Cell {
    pub(super) place: Place,
    pub(super) verdict: Verdict,
    pub(super) rivals: Vec<Rival>,
    pub(super) chords: Vec<Chord>,
    /// Whether chords stand in for the rivals near the place.
    has_chords: bool,
    zone: Vec<Place>,
    /// For each axis: true if the clearance of all rivals and chords strictly rises along it, false if it falls.
    pub(super) slopes: [Option<bool>; 2],
    /// Of a leaf without slopes: for each wall, the parameters that cut it into stretches that are crossed once at most.
    pub(super) cuts: Option<Box<[Vec<f64>; 4]>>,
    /// For each axis, how much the clearances of its chords vary along it; and then how unsure they are.
    variation: [f64; 3],
    /// Around its offset points.
    pub(super) image: Bounds,
    /// Around a point that is inside the tool when that touches the centre of the place.
    pub(super) witness: Option<Vec<Place>>,
    /// How many clearances were enclosed for it.
    pub(super) cost: u64,
}

impl Cell {
    /// A whole tile, not yet assessed.
    pub(super) fn root(place: Place, rivals: impl Iterator<Item = Place>) -> Cell {
        Cell {
            place,
            verdict: Verdict::Open,
            rivals: rivals.map(|place| Rival { place, was_chord: false, address: Address::WHOLE }).collect(),
            chords: Vec::new(),
            has_chords: false,
            zone: Vec::new(),
            slopes: [None; 2],
            cuts: None,
            variation: [0.0; 3],
            image: EVERYWHERE,
            witness: None,
            cost: 0,
        }
    }

    /// The longest side of its image.
    pub(super) fn extent(&self) -> f64 {
        self.image.iter().fold(0.0, |most, [lo, hi]| most.max(hi - lo))
    }

    /// The axes worth splitting. Along a straight valley, only the one across it is.
    pub(super) fn telling_axes(&self) -> [bool; 2] {
        let [along_u, along_v, error] = self.variation;
        let is_idle = |own: f64, other: f64| self.rivals.is_empty() && 16.0 * (own + error) < other;
        [!is_idle(along_u, along_v), !is_idle(along_v, along_u)]
    }

    /// The axes to split for a trimming curve. One that runs along a knot line needs narrow cells, but not short ones.
    pub(super) fn contour_axes(&self) -> [bool; 2] {
        let (widths, is_fine) = (self.place.widths(), self.rivals.is_empty() && self.place.width() <= COARSEST);
        let is_idle = |axis: usize| {
            let is_at_wall = self.place.touches(1 - axis, false) || self.place.touches(1 - axis, true);
            let across = self.variation[1 - axis] + if is_at_wall { self.variation[2] } else { 0.0 };
            is_fine && 2.0 * self.variation[axis] < across && widths[axis] < 6.0 * widths[1 - axis]
        };
        if is_idle(0) && is_idle(1) { [true; 2] } else { [!is_idle(0), !is_idle(1)] }
    }

    /// Assesses a part of an open cell, which may have no width.
    pub(super) fn part<const V: usize>(&self, search: &Search<V>, place: Place) -> Cell {
        let stance = search.tool.stance::<2>(search.sheet, place);
        let mut cell = Cell { place, slopes: [None; 2], cuts: None, witness: None, cost: 8, ..self.clone() };
        (cell.image, cell.variation) = (stance.image(), [0.0; 3]);
        if !cell.extent().is_finite() || !search.budget.is_live() {
            cell.cost += cell.rivals.len() as u64;
            return cell;
        }
        if let Some(quadric) = search.sheet.quadric().filter(|_| search.tool.profile.is_none()) {
            let (verdict, gouges) = quadric.verdict(&search.tool, &stance);
            // The direction in which the ball gouges may leave the surface at a border.
            let has_area = place.widths().iter().all(|&width| width > 0.0);
            cell.witness = (gouges && has_area).then(Vec::new);
            if verdict == Verdict::Kept || (verdict == Verdict::Trimmed && has_area) {
                return cell.decided(verdict);
            }
        }
        let wants_slopes = search.wants_slopes && (V == 2 || place.width() <= COARSEST);
        let hollow = (V == 4 && search.wants_slopes).then(|| Hollow::new(&place, &stance)).flatten();
        let is_open = |walls: [bool; 2], axis| search.sheet.beyond(place.tile, axis, walls[axis]).0 == Joint::Open;
        let is_smooth = |walls: [bool; 2], axis: usize| {
            search.sheet.overhang(place.tile).ratios[axis][usize::from(walls[axis])].is_some()
        };
        let corner = match hollow {
            // Only the corner may be kept, so the clearance may be said to rise towards it.
            Some(Hollow::AllBut(walls)) if is_smooth(walls, 0) || is_smooth(walls, 1) => {
                Some(walls).filter(|_| wants_slopes)
            }
            Some(Hollow::AllBut(walls)) if !is_open(walls, 0) || !is_open(walls, 1) => None,
            // A corner of the surface that is kept alone belongs to its border, and to no trimming curve.
            Some(_) => return cell.decided(Verdict::Trimmed),
            None => None,
        };
        let mut slopes = if wants_slopes && corner.is_none() { Trend::along([true, V == 4]) } else { Trend::NONE };
        let is_trimmed = cell.find_zone(search, &stance)
            || cell.sift_chords(search, &stance, &mut slopes)
            || cell.sift_rivals(search, &stance, &mut slopes);
        if is_trimmed || (cell.rivals.is_empty() && cell.chords.is_empty()) {
            return cell.decided(if is_trimmed { Verdict::Trimmed } else { Verdict::Kept });
        }
        cell.slopes = corner.map_or(slopes.signs(), |walls| walls.map(Some));
        cell
    }

    fn decided(self, verdict: Verdict) -> Cell {
        Cell { verdict, rivals: Vec::new(), chords: Vec::new(), zone: Vec::new(), ..self }
    }

    /// True if all of the cell is trimmed.
    fn find_zone<const V: usize>(&mut self, search: &Search<V>, stance: &Stance<V, 2>) -> bool {
        let (sheet, place) = (search.sheet, &self.place);
        if sheet.parameters == 1 {
            self.zone = zone::along_curve(sheet, &search.spans, place, &stance.normal.map(|each| each.value.bounds()));
            let own = &search.spans[zone::covering(&search.spans, place)];
            return !own.is_empty() && own.iter().all(|span| span.is_gentle == Some(false));
        }
        if let Some(cap) = search
            .caps
            .iter()
            .find(|cap| cap.inner.iter().any(|part| part.holds(place)))
            .filter(|_| self.zone.is_empty())
        {
            self.zone.clone_from(&cap.zone);
        }
        if self.zone.is_empty() && !self.rivals.is_empty() && place.widths().iter().all(|&width| width > 0.0) {
            self.zone = zone::on_surface(sheet, &search.tool, place, &stance.offset());
            self.cost += 6;
            // Round a pole, chords have no length.
            let is_at_pole = search.caps.iter().flat_map(|cap| &cap.inner).any(|part| part.meets(place));
            if self.zone.is_empty()
                && !self.has_chords
                && search.tool.profile.is_none()
                && place.width() < 0.15
                && !is_at_pole
            {
                self.chords = Chord::all(sheet.overhang(place.tile).reach);
                self.has_chords = true;
            }
        }
        false
    }

    /// The places of its rivals, and of the ends of its chords.
    pub(super) fn others(&self, sheet: &Sheet) -> Vec<Place> {
        let (place, overhang) = (&self.place, sheet.overhang(self.place.tile));
        let ends = self.chords.iter().flat_map(|chord| overhang.places(sheet, place.tile, chord.ends(place)));
        self.rivals.iter().map(|rival| rival.place).chain(ends).collect()
    }

    /// For a place that holds a point of contact with the tool: true if the tool is on the side of the offset there,
    /// false if on the other. Also a box around the ways from that place to the offset points.
    pub(super) fn facing<const V: usize>(
        search: &Search<V>,
        stance: &Stance<V, 0>,
        other: Place,
    ) -> (Option<bool>, Bounds) {
        let mut jet = Jet::new(search.sheet, other, V / 2);
        let way = difference(&stance.offset(), &jet.get(0));
        (dot(&way, &search.tool.facing(&jet.normal::<0>())).sign(), way.map(|each| each.bounds()))
    }
}

//! The search for one position in which a tool gouges.

use super::cell::{Cell, Verdict};
use super::place::Place;
use super::search::{Search, take_crowds};

pub(super) enum Finding {
    Safe,
    /// The contact, and a place around a point inside.
    Gouge(Place, Option<Place>),
    Open(Vec<Cell>),
}

/// Looks first along the cells that hold `hint`. Unless `is_patient`, what looks like a tie on a curve is left open.
pub(super) fn probe<const V: usize>(search: &Search<V>, hint: Option<&Place>, is_patient: bool) -> Finding {
    if let Some(span) =
        search.spans.iter().find(|span| span.is_gentle == Some(false) && search.sheet.tiles[span.place.tile].is_touched)
    {
        return Finding::Gouge(span.place.centre(), None);
    }
    let gouge = |cell: &Cell| {
        let places = cell.witness.as_ref()?;
        Some(Finding::Gouge(cell.place.centre(), places.first().copied().filter(|_| places.len() == 1)))
    };
    let roots = search.roots();
    let mut near = roots
        .iter()
        .find(|root| hint.is_some_and(|hint| root.place.holds(hint)))
        .map(|root| search.part(root, root.place));
    while let Some(cell) = near.filter(|_| search.budget.check().is_ok()) {
        if let Some(found) = gouge(&cell) {
            return found;
        }
        let half = |place: Place, axis: usize| {
            place.halves(axis).into_iter().find(|half| hint.is_some_and(|hint| half.holds(hint)))
        };
        let part = (0..search.sheet.parameters).try_fold(cell.place, half);
        near = part
            .filter(|_| cell.verdict == Verdict::Open && search.can_split(&cell))
            .map(|part| search.part(&cell, part));
    }
    let is_final = |cell: &Cell| cell.witness.is_some();
    let (mut cells, mut stuck) = search.map(roots, |root| vec![search.part(&root, root.place)], is_final);
    while !cells.is_empty() {
        if let Some(found) = cells.iter().find_map(gouge) {
            return found;
        }
        cells.retain(|cell| cell.verdict != Verdict::Kept);
        stuck.extend(cells.extract_if(.., |cell| !search.can_split(cell)));
        if !is_patient {
            stuck.extend(take_crowds(&mut cells));
        }
        let left;
        (cells, left) = search.map(cells, |cell| search.split(&cell, cell.telling_axes()), is_final);
        stuck.extend(left);
    }
    if stuck.is_empty() { Finding::Safe } else { Finding::Open(stuck) }
}

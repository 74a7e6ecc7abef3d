//! A branch in the parameters, as branches in the plane. Where it is cut is estimated; what its boxes cover is proved.

use std::collections::{BTreeMap, BTreeSet};

use verispline_kernel::{Enclosure, solver};

use super::image::{Image, Sample};
use crate::Branch;

#[derive(Default)]
struct Stretch {
    path: Vec<Vec<f64>>,
    /// Each by its patch, and its place in that patch's image.
    cells: BTreeSet<(usize, usize)>,
}

/// A new branch begins wherever the centres come back into the region.
pub(super) fn branches(branch: &solver::Branch, images: &BTreeMap<usize, Image>, region: &[Enclosure]) -> Vec<Branch> {
    let is_inside = |own: &Sample| (0..2).all(|k| *region[k].lo() <= own.at[k] && own.at[k] <= *region[k].hi());
    let (mut stretches, mut before, mut starts_inside) = (vec![Stretch::default()], None, None);
    let mut is_cut = false;
    for segment in &branch.segments {
        let (image, first) = (&images[&segment.patch], stretches.len() - 1);
        for sample in segment.path.iter().filter_map(|feet| image.sample(feet)) {
            starts_inside.get_or_insert(is_inside(&sample));
            is_cut |= !is_inside(&sample) || before.is_some_and(|before| sample.is_beyond_infinity(before));
            before = Some(sample);
            if is_inside(&sample) {
                if std::mem::take(&mut is_cut) && !stretches[0].path.is_empty() {
                    stretches.push(Stretch::default());
                }
                stretches.last_mut().expect("there is a first").path.push(sample.at.into());
            }
        }
        let cells = Vec::from_iter(image.meeting(&segment.enclosure()).map(|cell| (segment.patch, cell)));
        stretches[first..].iter_mut().for_each(|stretch| stretch.cells.extend(&cells));
    }
    let goes_round = branch.closed && starts_inside == Some(true) && !is_cut;
    let closed = goes_round && stretches.len() == 1;
    if goes_round && let [first, .., last] = &mut stretches[..] {
        last.path.extend(first.path.drain(..).skip(1));
        last.cells.append(&mut first.cells);
    }
    let finished = |Stretch { path, cells }| {
        let enclosure = Vec::from_iter(cells.iter().map(|(patch, cell)| images[patch].cells[*cell].centers.clone()));
        Branch { closed, enclosure, path, ..Branch::default() }
    };
    stretches.into_iter().filter(|stretch| !stretch.cells.is_empty()).map(finished).collect()
}

//! The two-dimensional parts between the arcs of a plane sweep.

use std::collections::BTreeMap;

use super::context::{Context, Outcome};
use super::point::Point;
use super::real::{Real, gap, inside, persist};
use super::scene::{Scene, Signs};
use super::sweep::Sweep;

/// A connected union of faces that belong to the set, and of the vertical gaps between them.
pub struct Sheet {
    /// A point inside it.
    pub sample: Point,
    pub signs: Signs,
    /// The nodes and the arcs on its boundary.
    pub nodes: Vec<usize>,
    pub arcs: Vec<usize>,
    /// Each as an event and the number of roots below it.
    gaps: Vec<(usize, usize)>,
}

impl Sheet {
    /// All sheets, for a sweep whose curve holds the boundaries of all conditions, the walls among them.
    pub fn all(scene: &Scene, sweep: &Sweep, cx: &Context) -> Outcome<Vec<Sheet>> {
        let mut sheets: Vec<Option<Sheet>> = Vec::new();
        // A gap has one face on either side, so it is met at most twice.
        let mut owners = BTreeMap::<(usize, usize), usize>::new();
        for sector in &sweep.sectors {
            for upper in sector.arcs.clone().skip(1) {
                let [below, above] = [&sweep.arcs[upper - 1], &sweep.arcs[upper]];
                let y = inside(&gap(&below.sample.coordinates[1], &above.sample.coordinates[1], cx)?);
                let sample = Point::new(vec![sector.sample.clone().into(), y.into()]);
                let signs = scene.signs_at(&sample, cx)?;
                if !scene.admits(&signs) {
                    continue;
                }
                let mut sheet = Sheet { sample, signs, nodes: vec![], arcs: vec![upper - 1, upper], gaps: vec![] };
                for side in 0..2 {
                    let (low, high) = (&sweep.nodes[below.ends[side]], &sweep.nodes[above.ends[side]]);
                    let roots = low.roots[0]..=high.roots[0];
                    sheet.nodes.extend(roots.clone().filter_map(|root| sweep.node_at(low.event, vec![root])));
                    sheet.gaps.extend(roots.skip(1).map(|root| (low.event, root)));
                }
                for gap in sheet.gaps.clone() {
                    if let Some(joined) = owners.get(&gap).and_then(|&owner| sheets[owner].take()) {
                        sheet.nodes.extend(joined.nodes);
                        sheet.arcs.extend(joined.arcs);
                        sheet.gaps.extend(joined.gaps);
                    }
                }
                cx.charge(100 * sheet.gaps.len())?;
                owners.extend(sheet.gaps.iter().map(|&gap| (gap, sheets.len())));
                sheets.push(Some(sheet));
            }
        }
        Ok(sheets.into_iter().flatten().collect())
    }

    /// Whether it holds a point that lies over `event` and off the curve.
    pub fn holds(&self, sweep: &Sweep, event: usize, point: &Point, cx: &Context) -> Outcome<bool> {
        let mut below = 0;
        for height in &sweep.events[event].fibres[0] {
            below += persist(0, cx, |bits| {
                let (root, y) = (height.enclosure(bits, cx)?, point.coordinates[1].enclosure(bits, cx)?);
                Ok((!root.meets(&y)).then(|| usize::from(root.lo() < y.lo())))
            })?;
        }
        Ok(self.gaps.contains(&(event, below)))
    }
}

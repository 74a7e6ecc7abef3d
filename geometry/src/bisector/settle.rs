//! The proofs that the bisector in a cell is connected, and what of it is then within the box.
//!
//! If its zeros on the walls are connected too, so is the part within the box. Where that holds no area, each exit
//! inside the box has an arc of its own to the junction or the mark.

use verispline_kernel::Sign;

use super::arc::meet;
use super::border::Share;
use super::cell::{Cell, Site};
use super::hinge::Hinge;
use super::scene::is_exact;
use super::search::Search;
use super::sketch::Rough;
use super::view::View;
use super::{crossing, mirror};

impl Search<'_> {
    /// Records the bisector in the cell, if it is of a simple kind.
    ///
    /// Where the sign of `F` is monotone in some direction, each part of the bisector reaches the sides, and two parts
    /// have a chord of one sign between them. So it is connected if the sides have at most one stretch of each sign.
    pub(super) fn settle(&mut self, cell: &Cell) -> bool {
        let (scene, rect, counts) = (self.scene, cell.rect, [0, 1].map(|side| cell.ends(side).count()));
        let Some(share) = self.border.share(rect) else { return false };
        let landings = Vec::from_iter(self.landings.iter().copied().filter(|&end| meet(self.sketch.places[end], rect)));
        let view = scene.hinges.view(&cell.feet, rect);
        let mut shared = view.iter().flat_map(|view| &view.shared).map(|&index| &*scene.hinges.all[index]);
        let inside = shared.find(|hinge| cell.surrounds(hinge.at));
        let is_connected = counts.iter().all(|&count| count <= 2)
            && (cell.feet.is_monotone() || view.as_ref().is_some_and(|view| self.is_monotone(view, inside)));
        if (is_connected && landings.len() < 2) || (cell.exits.is_empty() && cell.feet.excludes(rect)) {
            return self.join(cell, share, landings.first().copied());
        } else if !landings.is_empty() {
            return false;
        }
        if let Some(hinge) = inside
            && hinge
                .star
                .as_ref()
                .is_some_and(|star| star.explains(&scene.hinges, &cell.feet, hinge.joints, rect, counts))
        {
            // A node for a hinge beside the zeros on a wall would stay unlinked if a smaller cell is monotone.
            let is_center = match share {
                Share::Nothing => hinge.is_in_box,
                Share::Mark(mark) => self.sketch.is_at(mark.node, &hinge.point),
                Share::Span(_) => false,
            };
            if !is_center {
                return false;
            }
            self.sketch.has_area |= hinge.has_wedge;
            let center = self.sketch.node_at(&hinge.point);
            return self.join(cell, share, Some(center));
        }
        cell.exits.len() == 4 && counts == [4; 2] && self.settle_cross(cell, share)
    }

    /// Beside a wedge the zeros may be thick, which is only allowed once they are known to be so somewhere in the box.
    /// They are if its hinge is `inside` and in the box, since the line that parts the feet leaves no other way through.
    fn is_monotone(&mut self, view: &View, inside: Option<&Hinge>) -> bool {
        if let Some(sign) = view.sign() {
            self.sketch.has_area |= sign == Sign::Zero;
            return true;
        }
        let is_monotone = view.is_monotone();
        self.sketch.has_area |= is_monotone && inside.is_some_and(|hinge| hinge.has_wedge && hinge.is_in_box);
        is_monotone && (self.sketch.has_area || !view.may_be_thick())
    }

    /// Four branches from a junction. That is on a wall if two of them lie there, or if one zero there parts two of them
    /// from the others.
    fn settle_cross(&mut self, cell: &Cell, share: Share) -> bool {
        let (scene, exits) = (self.scene, Vec::from_iter(cell.exits.iter().map(|exit| exit.place)));
        let crossing = crossing::find(&cell.feet, &scene.whole, scene.curves, &exits);
        let on_mirror = || is_exact(scene.settings).then(|| mirror::junction(scene, &cell.feet, &exits))?;
        let Some(place) = crossing.or_else(on_mirror) else { return false };
        let (inside, on_wall) =
            (cell.nodes().count(), cell.exits.iter().filter(|exit| exit.site == Site::Wall).count());
        let center = match (share, inside, on_wall) {
            (Share::Nothing, 0, _) => return true,
            (Share::Nothing, 4, _) => self.sketch.node(place),
            (Share::Mark(mark), 2, 0) if mark.is_single => mark.node,
            (Share::Span(index), _, 2) => {
                let (center, span) = (self.sketch.node(place), &mut self.border.spans[index]);
                span.junctions.push((cell.rect[span.axis].middle(), center));
                center
            }
            _ => return false,
        };
        self.sketch.rough.insert(center, crossing.map_or(Rough::Fixed, |_| Rough::Crossing(cell.rect)));
        cell.nodes().for_each(|node| self.sketch.link([node, center], cell.rect));
        true
    }

    /// Records a bisector that is connected in the cell, through a junction if there is one. False if that is beside
    /// the zeros on the wall, so that the cell must be cut between them.
    fn join(&mut self, cell: &Cell, share: Share, junction: Option<usize>) -> bool {
        let (center, span) = match share {
            Share::Nothing => (junction, None),
            Share::Mark(mark) if junction.is_none_or(|node| node == mark.node) => (Some(mark.node), None),
            Share::Span(index) if junction.is_none() && (self.sketch.has_area || cell.nodes().next().is_none()) => {
                (None, Some(self.border.spans[index].ends[0].node))
            }
            _ => return false,
        };
        let mut rims = Vec::from([0, 1].map(|side| Vec::from_iter(cell.ends(side).filter_map(|exit| exit.node()))));
        rims.dedup();
        for rim in rims {
            match (center, &rim[..]) {
                (Some(center), _) => rim.iter().for_each(|&exit| self.sketch.link([exit, center], cell.rect)),
                (None, &[from, to]) => self.sketch.link([from, to], cell.rect),
                (None, _) => {}
            }
        }
        self.sketch.tie(&Vec::from_iter(cell.nodes().chain(center).chain(span)));
        true
    }
}

//! The zeros of `F` on one wall of the box. Unlike a cut, it cannot be moved away from a hinge, a tangency or a stretch
//! of the bisector.

use std::collections::{BTreeSet, VecDeque};

use verispline_kernel::{Enclosure, Rational, Reason, Sign};

use super::arc::{Rect, meet};
use super::border::{Border, Mark, Span};
use super::curve::{Vector, point_on};
use super::exact;
use super::feet::Pair;
use super::hinge::Hinges;
use super::line::{Change, Line, STEP_WORK, Stop, cuts, is_spent};
use super::mirror::Mirror;
use super::scene::{Scene, is_exact};
use super::sketch::{Rough, Sketch};
use super::stretch::{Candidate, Stretch};

/// The most stretches of one wall that are examined.
const STEPS: usize = 40_000;
/// An open stretch goes to exact algebra at this width against its place, and so many times at most.
const SHORT: f64 = 1e-5;
const CONSULTATIONS: usize = 24;
/// One that ends at a pin goes sooner, since no halving will get rid of that zero.
const SHORT_AT_PIN: f64 = 0.1;

/// A stop, which is a *pin* if it is a hinge or a corner of the box at which `F` is zero.
#[derive(Clone, Copy)]
struct Post<'a> {
    stop: Stop,
    pin: Option<&'a Vector>,
}

struct Wall<'a> {
    scene: &'a Scene<'a>,
    axis: usize,
    side: usize,
    /// With the joints and pieces that are each other's mirror images in it.
    hinges: Hinges<'a>,
    feet: Pair,
}

/// What is found along a wall.
#[derive(Default)]
struct Findings {
    marks: Vec<Mark>,
    /// The nodes of the marks after which the zeros go on.
    starts: BTreeSet<usize>,
    consultations: usize,
}

/// Adds the zeros on all four walls to the border.
pub(super) fn survey(scene: &Scene, sketch: &mut Sketch, border: &mut Border) -> Result<(), Reason> {
    let walls = [0, 1].map(|axis| [0, 1].map(|side| Wall::new(scene, axis, side)));
    let points = [0, 1].map(|i| [0, 1].map(|j| [scene.level(0, i).clone(), scene.level(1, j).clone()]));
    let mut signs = [[Sign::Zero; 2]; 2];
    for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        match corner_sign(scene, [&walls[0][j], &walls[1][i]], &points[i][j]) {
            Ok(sign) => signs[i][j] = sign,
            Err(reason) => border.doubts.push((scene.frame.place(&points[i][j]), reason)),
        }
    }
    for wall in walls.iter().flatten() {
        let corners = [0, 1].map(|end| {
            let [i, j] = if wall.axis == 0 { [end, wall.side] } else { [wall.side, end] };
            let stop = Stop { at: scene.walls[wall.axis][end], sign: signs[i][j] };
            Post { stop, pin: (stop.sign == Sign::Zero).then_some(&points[i][j]) }
        });
        wall.walk(corners, sketch, border)?;
    }
    Ok(())
}

fn corner_sign(scene: &Scene, walls: [&Wall; 2], point: &Vector) -> Result<Sign, Reason> {
    if scene.hinges.at(point).is_some() {
        return Ok(Sign::Zero);
    }
    let place = scene.frame.place(point);
    if let Some(stop) = walls.iter().find_map(|wall| wall.line().stop(&wall.feet, place[wall.axis])) {
        return Ok(stop.sign);
    } else if !is_exact(scene.settings) {
        return if scene.settings.backend.is_rigorous() { Err(Reason::Degenerate) } else { Ok(Sign::Positive) };
    }
    let feet = scene.whole.of_point(place);
    let sign = exact::sign(scene.curves, &feet, point, &scene.meter)?;
    if sign == Sign::Zero && scene.hinges.may_have_whisker(&feet) { Err(Reason::Degenerate) } else { Ok(sign) }
}

impl<'a> Wall<'a> {
    fn new(scene: &'a Scene<'a>, axis: usize, side: usize) -> Self {
        let level = scene.level(1 - axis, side);
        let hinges = if is_exact(scene.settings) {
            scene.hinges.mirrored(&Mirror::along(axis, level), &scene.frame)
        } else {
            scene.hinges.clone()
        };
        Wall { scene, axis, side, hinges, feet: scene.whole.on_line(scene.curves, &scene.frame, axis, level) }
    }

    fn level(&self) -> &'a Rational {
        self.scene.level(1 - self.axis, self.side)
    }

    fn line(&self) -> Line<'_> {
        let level = self.scene.walls[1 - self.axis][self.side];
        Line { axis: self.axis, level, hinges: &self.hinges, meter: &self.scene.meter }
    }

    /// The corners, and in order the hinges between them.
    fn posts<'p>(&'p self, [first, last]: [Post<'p>; 2]) -> Vec<Post<'p>> {
        let (axis, range) = (self.axis, &self.scene.region[self.axis]);
        let is_between =
            |at: &&Vector| at[1 - axis] == *self.level() && *range.lo() < at[axis] && at[axis] < *range.hi();
        let pins = BTreeSet::from_iter(self.scene.hinges.all.iter().map(|hinge| &hinge.point).filter(is_between));
        let post = |pin: &'p Vector| Post {
            stop: Stop { at: self.scene.frame.inward(axis, &pin[axis]), sign: Sign::Zero },
            pin: Some(pin),
        };
        [first].into_iter().chain(pins.into_iter().map(post)).chain([last]).collect()
    }

    fn walk(&self, corners: [Post; 2], sketch: &mut Sketch, border: &mut Border) -> Result<(), Reason> {
        let (line, posts, mut found) = (self.line(), self.posts(corners), Findings::default());
        for pin in posts.iter().filter_map(|post| post.pin) {
            let node = sketch.node_at(pin);
            found.marks.push(Mark { node, place: sketch.places[node], is_single: true });
        }
        let mut open = VecDeque::from_iter(posts.windows(2).map(|pair| (self.feet.clone(), [pair[0], pair[1]])));
        let mut steps = 0;
        while let Some((feet, [from, to])) = open.pop_front() {
            self.scene.meter.charge(STEP_WORK)?;
            steps += 1;
            let stretch = from.stop.at.hull(to.stop.at);
            let rect = line.over(stretch);
            let feet = feet.narrowed(rect);
            if self.decide(&feet, [from, to], sketch, &mut found)? {
                continue;
            }
            match cuts(stretch).filter(|_| !is_spent(stretch) && steps < STEPS).find_map(|at| line.stop(&feet, at)) {
                Some(stop) => {
                    let middle = Post { stop, pin: None };
                    open.extend([(feet.clone(), [from, middle]), (feet, [middle, to])]);
                }
                None if self.scene.settings.backend.is_rigorous() => border.doubts.push((rect, Reason::Degenerate)),
                None if from.stop.sign == to.stop.sign => {}
                None => {
                    self.add(&feet, &Change { place: rect, signs: [from.stop.sign, to.stop.sign] }, sketch, &mut found)
                }
            }
        }
        found.marks.sort_by(|a, b| a.place[self.axis].middle().total_cmp(&b.place[self.axis].middle()));
        for pair in found.marks.windows(2).filter(|pair| found.starts.contains(&pair[0].node)) {
            let rect = line.over(pair[0].place[self.axis].hull(pair[1].place[self.axis]));
            if border.doubts.iter().any(|(place, _)| meet(*place, rect)) {
                border.doubts.push((rect, Reason::Degenerate));
            } else {
                border.spans.push(Span { ends: [pair[0], pair[1]], axis: self.axis, junctions: Vec::new() });
            }
        }
        border.marks.extend(found.marks);
        Ok(())
    }

    /// Records the zeros between two posts, if they can be told.
    fn decide(&self, feet: &Pair, posts: [Post; 2], sketch: &mut Sketch, found: &mut Findings) -> Result<bool, Reason> {
        let (line, stops) = (self.line(), posts.map(|post| post.stop));
        let (stretch, has_pin) = (stops[0].at.hull(stops[1].at), posts.iter().any(|post| post.pin.is_some()));
        let zeros = stops.iter().filter(|stop| stop.sign == Sign::Zero).count();
        if !has_pin {
            if let Some(changes) = line.plain_changes(feet, stops)? {
                changes.iter().for_each(|change| self.add(feet, change, sketch, found));
                return Ok(true);
            }
        } else if zeros == 2 && line.never_turns_back(feet, stretch) {
            found.starts.extend(posts[0].pin.map(|pin| sketch.node_at(pin)));
            return Ok(true);
        } else if zeros == 1 && feet.gradient()[self.axis].is_positive().is_some() {
            return Ok(true);
        }
        let is_short = stretch.width() < if has_pin { SHORT_AT_PIN } else { SHORT } * stretch.abs().hi.max(1.0);
        let is_fit = is_short && posts.iter().any(|post| post.pin.is_none()) && is_exact(self.scene.settings);
        if !is_fit || found.consultations >= CONSULTATIONS {
            return Ok(false);
        }
        let is_decided = self.consult(feet, posts, sketch, found).is_some();
        // Each side of a pin is decided only once.
        found.consultations += usize::from(!(is_decided && has_pin));
        Ok(is_decided)
    }

    fn add(&self, feet: &Pair, &Change { place, signs }: &Change, sketch: &mut Sketch, found: &mut Findings) {
        let node = sketch.node(place);
        sketch.confine(node, self.bounds(self.scene.outward(place).swap_remove(self.axis)));
        sketch.rough.insert(node, Rough::Change(self.axis, signs));
        let is_single = self.hinges.view(&feet.narrowed(place), place).is_none_or(|view| !view.has_common_foot());
        found.marks.push(Mark { node, place, is_single });
        found.starts.extend((signs[1] == Sign::Zero).then_some(node));
    }

    fn bounds(&self, range: Enclosure) -> Vec<Enclosure> {
        point_on(self.axis, range, Enclosure::point(self.level())).into()
    }

    /// Exact algebra on a stretch with at most one pin.
    fn consult(&self, feet: &Pair, posts: [Post; 2], sketch: &mut Sketch, found: &mut Findings) -> Option<()> {
        let (scene, axis, signs) = (self.scene, self.axis, posts.map(|post| post.stop.sign));
        let rect: Rect = self.line().over(posts[0].stop.at.hull(posts[1].stop.at));
        let rough = scene.outward(rect).swap_remove(axis);
        let [from, to] = [0, 1].map(|end| posts[end].pin.map_or([rough.lo(), rough.hi()][end], |pin| &pin[axis]));
        let pin = posts[0].pin.or(posts[1].pin);
        let stretch = Stretch {
            scene,
            twins: &self.hinges.twins[0],
            axis,
            level: self.level(),
            range: Enclosure::new(from, to),
            pin,
        };
        let (changes, are_zero) = (signs[0] != signs[1], signs == [Sign::Zero; 2]);
        let node = match stretch.candidate(feet).ok()? {
            Candidate::None if pin.is_some() => {
                found.starts.extend(posts[0].pin.filter(|_| are_zero).map(|pin| sketch.node_at(pin)));
                return Some(());
            }
            _ if pin.is_some() => return None,
            Candidate::None => return (!changes).then_some(()),
            // A gap between two stretches of zeros would have two ends.
            _ if are_zero => return Some(()),
            Candidate::Rational(point) if changes => sketch.node_at(&point),
            // The exact sign is zero all along a whisker.
            Candidate::Rational(_) if scene.hinges.may_have_whisker(feet) => return None,
            Candidate::Rational(point) => {
                let feet = scene.whole.of_point(scene.frame.place(&point));
                if exact::sign(scene.curves, &feet, &point, &scene.meter).ok()? != Sign::Zero {
                    return Some(());
                }
                sketch.node_at(&point)
            }
            Candidate::Irrational { is_zero: false, .. } if !changes => return None,
            Candidate::Irrational { range, .. } => {
                let node = sketch.node_in(self.bounds(range));
                sketch.rough.insert(node, if changes { Rough::Change(axis, signs) } else { Rough::Fixed });
                node
            }
        };
        found.marks.push(Mark { node, place: sketch.places[node], is_single: true });
        found.starts.extend((signs[1] == Sign::Zero).then_some(node));
        Some(())
    }
}

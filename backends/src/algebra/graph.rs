//! From a sweep to the graph of the solution set.

use std::collections::BTreeMap;

use verispline_kernel::solver::{ExactEdge, ExactSet, ExactVertex};
use verispline_kernel::{Reason, Side, Sign};

use super::context::{Context, Outcome};
use super::curve::Curve;
use super::drawing::{Drawing, Step};
use super::multivariate::Multivariate;
use super::point::{Point, every};
use super::scene::{Scene, Signs};
use super::sheets::Sheet;
use super::sweep::{Node, Place, Sweep};

/// A solution in the region that must become a vertex if it is in the closure of the set.
pub struct Mark {
    pub point: Point,
    /// The pin that it comes from, if any.
    pub pin: Option<Point>,
}

/// What a sweep's curve is to the system.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Its solutions.
    Solutions,
    /// The boundaries of its conditions, when every point of the plane solves the equations.
    Boundaries,
}

/// A place where an edge may end.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stop {
    Node(usize),
    /// The sample of an arc.
    Sample(usize),
}

struct Label {
    signs: Signs,
    included: bool,
    /// Only found for what is included.
    singular: bool,
}

struct Graph<'a> {
    scene: &'a Scene<'a>,
    sweep: &'a Sweep<'a>,
    role: Role,
    arcs: Vec<Label>,
    vertices: BTreeMap<Stop, usize>,
    set: ExactSet,
}

/// The solution set in a scene. Along `curve`, being singular changes only at its own singular points or at zeros of
/// `watched`.
pub fn describe(
    scene: &Scene,
    curve: &dyn Curve,
    role: Role,
    watched: &[Multivariate],
    marks: &[Mark],
    cx: &Context,
) -> Outcome<ExactSet> {
    let watched = [&scene.boundaries(cx)?, watched].concat();
    let points: Vec<&Point> = marks.iter().map(|mark| &mark.point).collect();
    let sweep = Sweep::new(curve, &scene.region, &watched, &points, cx)?;
    let sheets = if role == Role::Boundaries { Sheet::all(scene, &sweep, cx)? } else { Vec::new() };
    // A sheet within a wall has no description as edges.
    if sheets.iter().any(|sheet| (0..scene.cell.len()).any(|axis| sheet.signs.wall(axis).is_some())) {
        return Err(Reason::Dimension);
    }
    let (arcs, vertices, set) = Default::default();
    let mut graph = Graph { scene, sweep: &sweep, role, arcs, vertices, set };
    graph.label_arcs(cx)?;
    let mut node_marks = vec![None; sweep.nodes.len()];
    for (mark, place) in marks.iter().zip(&sweep.places) {
        if let Place::Node(node) = place {
            node_marks[*node] = Some(mark);
        }
    }
    for (node, mark) in node_marks.into_iter().enumerate() {
        let borders_sheet = mark.is_some() && sheets.iter().any(|sheet| sheet.nodes.contains(&node));
        graph.add_node(node, mark, borders_sheet, cx)?;
    }
    if !sheets.is_empty() {
        graph.anchor_open_edges(cx)?;
    }
    graph.add_edges(cx)?;
    let apart = graph.add_apart(marks, cx)?;
    for sheet in &sheets {
        graph.add_sheet(sheet, &apart, cx)?;
    }
    Ok(graph.set)
}

impl Graph<'_> {
    fn push(&mut self, vertex: ExactVertex) -> usize {
        self.set.vertices.push(vertex);
        self.set.vertices.len() - 1
    }

    fn label_arcs(&mut self, cx: &Context) -> Outcome<()> {
        let jacobian = &self.scene.view.jacobian;
        for arc in &self.sweep.arcs {
            let signs = self.scene.signs_at(&arc.sample, cx)?;
            let included = self.scene.admits(&signs);
            let singular = included && (!jacobian.is_wide() || jacobian.is_singular(&arc.sample, cx)?);
            self.arcs.push(Label { signs, included, singular });
        }
        Ok(())
    }

    fn node_signs(&self, node: &Node, cx: &Context) -> Outcome<Signs> {
        self.scene.signs(|index, polynomial| {
            let nearby = |sign| node.arcs.iter().any(|&arc| self.arcs[arc].signs.0.get(index) == Some(&sign));
            // By continuity, where that is enough.
            if nearby(Sign::Zero)
                || nearby(Sign::Negative) && nearby(Sign::Positive)
                || self.sweep.curve.vanish(&node.site, std::slice::from_ref(polynomial), cx)?
            {
                return Ok(Sign::Zero);
            }
            match [Sign::Negative, Sign::Positive].into_iter().find(|&sign| nearby(sign)) {
                Some(sign) => Ok(sign),
                None => node.site.nonzero_sign(polynomial, cx),
            }
        })
    }

    /// Makes a node a vertex, unless it is outside the set's closure or an edge can pass through it.
    fn add_node(&mut self, index: usize, mark: Option<&Mark>, borders_sheet: bool, cx: &Context) -> Outcome<()> {
        let (node, jacobian) = (&self.sweep.nodes[index], &self.scene.view.jacobian);
        let signs = self.node_signs(node, cx)?;
        let arcs: Vec<&Label> = node.arcs.iter().map(|&arc| &self.arcs[arc]).collect();
        if !(self.scene.admits(&signs) || borders_sheet || arcs.iter().any(|arc| arc.included)) {
            return Ok(());
        }
        let singular = if !jacobian.is_wide() {
            (!arcs.is_empty()).then_some(true)
        } else if arcs.iter().any(|arc| arc.singular) || self.role == Role::Solutions && arcs.len() > 2 {
            Some(true)
        } else {
            Some(self.sweep.curve.vanish(&node.site, &jacobian.minors(cx)?, cx)?)
        };
        let continues = |arc: &&Label| arc.included && arc.signs == signs && Some(arc.singular) == singular;
        if mark.is_none() && arcs.len() == 2 && arcs.iter().all(continues) {
            return Ok(());
        }
        let conditions = self.scene.conditions.iter().zip(&signs.0).filter(|pair| *pair.1 == Sign::Zero);
        let mut zeros: Vec<Multivariate> = conditions.map(|pair| pair.0.polynomial.clone()).collect();
        if singular == Some(true) && jacobian.is_wide() {
            zeros.extend(jacobian.minors(cx)?);
        }
        let point =
            mark.map_or_else(|| self.sweep.curve.point(&node.site, &zeros, cx), |mark| Ok(mark.point.clone()))?;
        let singular = singular.map_or_else(|| jacobian.is_singular(&point, cx), Ok)?;
        let vertex = self.scene.vertex(&point, mark.and_then(|mark| mark.pin.as_ref()), &signs, singular, cx)?;
        let vertex = self.push(vertex);
        self.vertices.insert(Stop::Node(index), vertex);
        Ok(())
    }

    fn add_sample(&mut self, arc: usize, cx: &Context) -> Outcome<()> {
        let Label { signs, singular, .. } = &self.arcs[arc];
        let vertex = self.scene.vertex(&self.sweep.arcs[arc].sample, None, signs, *singular, cx)?;
        let vertex = self.push(vertex);
        self.vertices.insert(Stop::Sample(arc), vertex);
        Ok(())
    }

    /// Gives every edge an included end, by which sheets and other cells can hold it.
    fn anchor_open_edges(&mut self, cx: &Context) -> Outcome<()> {
        for (index, arc) in self.sweep.arcs.iter().enumerate() {
            let is_open = |end| self.vertices.get(&Stop::Node(end)).is_some_and(|&at| !self.set.vertices[at].included);
            if self.arcs[index].included && arc.ends.into_iter().any(is_open) {
                self.add_sample(index, cx)?;
            }
        }
        Ok(())
    }

    fn add_edges(&mut self, cx: &Context) -> Outcome<()> {
        let drawing = Drawing::new(self.scene, self.sweep);
        let mut walked: Vec<[bool; 2]> = self.arcs.iter().map(|arc| [!arc.included; 2]).collect();
        // What the first round leaves are loops without a vertex.
        for is_loop in [false, true] {
            for (arc, side, outward) in (0..4 * walked.len()).map(|k| (k / 4, k / 2 % 2, k % 2 == 0)) {
                if walked[arc][side] {
                    continue;
                } else if is_loop {
                    self.add_sample(arc, cx)?;
                }
                let first = Step { arc, side, outward };
                let Some(&start) = self.vertices.get(&self.target(Step { outward: !outward, ..first })) else {
                    continue;
                };
                let (steps, end) = self.walk(first);
                steps.iter().for_each(|step| walked[step.arc][step.side] = true);
                let Label { signs, singular, .. } = &self.arcs[arc];
                let (path, enclosure) = drawing.edge(&steps, signs, cx)?;
                let wall = |axis| signs.wall(axis).map(|upper| if upper { Side::Upper } else { Side::Lower });
                let walls = (0..self.scene.cell.len()).map(wall).collect();
                self.scene.samples.borrow_mut().edges.push((self.sweep.arcs[arc].sample.clone(), signs.clone()));
                self.set.edges.push(ExactEdge { ends: [start, end], walls, singular: *singular, enclosure, path });
            }
        }
        Ok(())
    }

    fn target(&self, step: Step) -> Stop {
        if step.outward { Stop::Node(self.sweep.arcs[step.arc].ends[step.side]) } else { Stop::Sample(step.arc) }
    }

    /// The steps up to the next vertex, and that vertex. Every node on the way has exactly two arcs.
    fn walk(&self, mut step: Step) -> (Vec<Step>, usize) {
        let mut steps = Vec::new();
        loop {
            steps.push(step);
            let stop = self.target(step);
            step = match (self.vertices.get(&stop), stop) {
                (Some(&vertex), _) => return (steps, vertex),
                (None, Stop::Sample(arc)) => Step { arc, side: 1 - step.side, outward: true },
                (None, Stop::Node(node)) => {
                    let arcs = &self.sweep.nodes[node].arcs;
                    let arc = arcs[usize::from(arcs[0] == step.arc)];
                    Step { arc, side: usize::from(self.sweep.arcs[arc].ends[1] == node), outward: false }
                }
            };
        }
    }

    /// Adds the marks off the curve, and returns each with its event and its vertex.
    fn add_apart<'m>(&mut self, marks: &'m [Mark], cx: &Context) -> Outcome<Vec<(&'m Point, usize, usize)>> {
        let mut added: Vec<(&Point, usize, usize)> = Vec::new();
        for (Mark { point, pin }, place) in marks.iter().zip(&self.sweep.places) {
            let Place::Apart(event) = *place else { continue };
            let signs = self.scene.signs_at(point, cx)?;
            if self.scene.admits(&signs) && every(&added, |other| Ok(other.1 != event || !other.0.equals(point, cx)?))?
            {
                let singular = self.scene.view.jacobian.is_singular(point, cx)?;
                let vertex = self.scene.vertex(point, pin.as_ref(), &signs, singular, cx)?;
                added.push((point, event, self.push(vertex)));
            }
        }
        Ok(added)
    }

    fn add_sheet(&mut self, sheet: &Sheet, apart: &[(&Point, usize, usize)], cx: &Context) -> Outcome<()> {
        let nodes = sheet.nodes.iter().map(|&node| Stop::Node(node));
        let stops = nodes.chain(sheet.arcs.iter().map(|&arc| Stop::Sample(arc)));
        let mut members: Vec<usize> = stops.filter_map(|stop| self.vertices.get(&stop).copied()).collect();
        members.retain(|&vertex| self.set.vertices[vertex].included);
        for &(point, event, vertex) in apart {
            if sheet.holds(self.sweep, event, point, cx)? {
                members.push(vertex);
            }
        }
        if members.is_empty() {
            let singular = self.scene.view.jacobian.is_singular(&sheet.sample, cx)?;
            let vertex = self.scene.vertex(&sheet.sample, None, &sheet.signs, singular, cx)?;
            members.push(self.push(vertex));
        }
        members.sort_unstable();
        members.dedup();
        self.set.sheets.push(members);
        Ok(())
    }
}

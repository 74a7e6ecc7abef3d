//! A curve cut into nodes and arcs by sweeping along its first variable, x.

use std::collections::BTreeMap;
use std::ops::Range;

use rug::Rational;
use verispline_kernel::{Enclosure, Reason};

use super::ball::{Ball, resolution};
use super::bivariate::Bivariate;
use super::context::{Context, Outcome};
use super::curve::Curve;
use super::fibre::Height;
use super::multivariate::Multivariate;
use super::number::Number;
use super::point::{Point, every};
use super::real::{Real, gap, inside, locate, persist};
use super::site::Site;

/// A value of x at which something may happen, with each projection's roots over it.
pub struct Event {
    pub x: Number,
    pub fibres: Vec<Vec<Height>>,
}

/// The open stretch between two events.
pub struct Sector {
    /// Most of it.
    pub span: Enclosure,
    pub sample: Rational,
    /// In the plane, these rise.
    pub arcs: Range<usize>,
}

/// A point of the curve over an event. A few lie just outside the region.
pub struct Node {
    pub event: usize,
    /// Its index in each of the event's fibres.
    pub roots: Vec<usize>,
    pub site: Site,
    pub arcs: Vec<usize>,
}

/// A branch over a whole sector, within the region.
pub struct Arc {
    pub sector: usize,
    /// Its index among each projection's roots in the region.
    pub roots: Vec<usize>,
    /// Its point over the sector's sample.
    pub sample: Point,
    /// The nodes on its left and right.
    pub ends: [usize; 2],
}

/// Where a given point turned out to be.
pub enum Place {
    Node(usize),
    /// Over this event, but off the projections.
    Apart(usize),
}

pub struct Sweep<'a> {
    pub curve: &'a dyn Curve,
    pub region: &'a [Enclosure],
    pub events: Vec<Event>,
    pub sectors: Vec<Sector>,
    pub nodes: Vec<Node>,
    pub arcs: Vec<Arc>,
    /// One for each mark.
    pub places: Vec<Place>,
    index: BTreeMap<(usize, Vec<usize>), usize>,
}

/// Where `x` is or belongs in a rising list.
fn search(sorted: &[Number], x: &Number, cx: &Context) -> Outcome<Result<usize, usize>> {
    let mut range = 0..sorted.len();
    while !range.is_empty() {
        let middle = range.start.midpoint(range.end);
        match sorted[middle].compare(x, cx)? {
            std::cmp::Ordering::Equal => return Ok(Ok(middle)),
            std::cmp::Ordering::Less => range.start = middle + 1,
            std::cmp::Ordering::Greater => range.end = middle,
        }
    }
    Ok(Err(range.start))
}

impl<'a> Sweep<'a> {
    /// Each of `watched` has one sign on each arc. `marks` are solutions in the region, and no arc holds one.
    pub fn new(
        curve: &'a dyn Curve,
        region: &'a [Enclosure],
        watched: &[Multivariate],
        marks: &[&Point],
        cx: &Context,
    ) -> Outcome<Self> {
        let mut polynomials = curve.events(watched, cx)?;
        for (projection, side) in curve.projections().iter().zip(&region[1..]) {
            polynomials.push(projection.eliminant(&projection.derivative(), cx)?);
            polynomials.extend([projection.at_y(side.lo(), cx)?, projection.at_y(side.hi(), cx)?]);
        }
        let mut unsorted: Vec<Number> = marks.iter().map(|mark| mark.coordinates[0].clone()).collect();
        for (index, polynomial) in polynomials.iter().enumerate() {
            if !polynomials[..index].contains(polynomial) {
                unsorted.extend(Number::roots(polynomial, &region[0], cx)?);
            }
        }
        let mut stops: Vec<Number> = vec![region[0].lo().clone().into(), region[0].hi().clone().into()];
        for x in unsorted {
            if let Err(position) = search(&stops, &x, cx)? {
                stops.insert(position, x);
            }
        }

        let (events, sectors, nodes, arcs, places, index) = Default::default();
        let mut sweep = Sweep { curve, region, events, sectors, nodes, arcs, places, index };
        let mut kept = 0;
        for x in &stops {
            let fibre = |(projection, side)| Height::all(projection, x, side, cx)?.ok_or(Reason::Degenerate);
            let fibres: Vec<Vec<Height>> =
                curve.projections().iter().zip(&region[1..]).map(fibre).collect::<Outcome<_>>()?;
            kept += fibres.iter().filter_map(|fibre| fibre.first()).map(Height::footprint).sum::<u64>();
            cx.keep(kept)?;
            sweep.events.push(Event { x: x.clone(), fibres });
        }
        for sector in 0..stops.len() - 1 {
            sweep.add_sector(sector, cx)?;
        }
        for mark in marks {
            let event = search(&stops, &mark.coordinates[0], cx)?.map_err(|_| Reason::Degenerate)?;
            let place = sweep.place(event, mark, cx)?;
            sweep.places.push(place);
        }
        for event in 0..stops.len() {
            sweep.add_isolated(event, &mut Vec::new(), cx)?;
        }
        Ok(sweep)
    }

    /// The rising roots in the region of one projection, at an `x` between events.
    pub fn roots(&self, projection: usize, x: &Rational, cx: &Context) -> Outcome<Vec<Number>> {
        Number::simple_roots(self.curve.projections()[projection].at_x(x, cx)?, &self.region[projection + 1], cx)
    }

    /// The node over an event with these indices in its fibres, if there is one.
    pub fn node_at(&self, event: usize, roots: Vec<usize>) -> Option<usize> {
        self.index.get(&(event, roots)).copied()
    }

    fn site(&self, event: usize, roots: &[usize]) -> Site {
        let Event { x, fibres } = &self.events[event];
        Site { x: x.clone(), heights: fibres.iter().zip(roots).map(|(fibre, &root)| fibre[root].clone()).collect() }
    }

    fn node(&mut self, event: usize, roots: Vec<usize>) -> usize {
        self.node_at(event, roots.clone()).unwrap_or_else(|| {
            self.index.insert((event, roots.clone()), self.nodes.len());
            self.nodes.push(Node { event, site: self.site(event, &roots), roots, arcs: Vec::new() });
            self.nodes.len() - 1
        })
    }

    fn add_sector(&mut self, sector: usize, cx: &Context) -> Outcome<()> {
        let span = gap(&self.events[sector].x, &self.events[sector + 1].x, cx)?;
        let (sample, first) = (inside(&span), self.arcs.len());
        let roots =
            (0..self.region.len() - 1).map(|index| self.roots(index, &sample, cx)).collect::<Outcome<Vec<_>>>()?;
        let branches =
            if roots.iter().any(Vec::is_empty) { vec![] } else { self.curve.branches(&sample, &roots, cx)? };
        if !branches.is_empty() {
            let limits = |event| -> Outcome<Vec<Vec<usize>>> {
                (0..roots.len()).map(|index| self.limits(event, index, &sample, &roots[index], cx)).collect()
            };
            let limits = [limits(sector)?, limits(sector + 1)?];
            for (roots, sample) in branches {
                let ends = [0, 1].map(|side| {
                    let limit = roots.iter().zip(&limits[side]).map(|(&root, limits)| limits[root]).collect();
                    let node = self.node(sector + side, limit);
                    self.nodes[node].arcs.push(self.arcs.len());
                    node
                });
                self.arcs.push(Arc { sector, roots, sample, ends });
            }
        }
        self.sectors.push(Sector { span, sample, arcs: first..self.arcs.len() });
        Ok(())
    }

    /// For each of a projection's `roots` at the `sample` of a neighbouring sector, the root over `event` it tends to.
    ///
    /// Horizontal lines part the roots over the event. Near it no branch crosses them, so each stays with its limit.
    fn limits(
        &self,
        event: usize,
        index: usize,
        sample: &Rational,
        roots: &[Number],
        cx: &Context,
    ) -> Outcome<Vec<usize>> {
        let (x, fibre) = (&self.events[event].x, &self.events[event].fibres[index]);
        if fibre.len() <= 1 {
            return if fibre.is_empty() { Err(Reason::Degenerate) } else { Ok(vec![0; roots.len()]) };
        }
        let projection: &Bivariate = &self.curve.projections()[index];
        let levels =
            fibre.windows(2).map(|pair| Ok(inside(&gap(&pair[0], &pair[1], cx)?))).collect::<Outcome<Vec<_>>>()?;
        let lines = levels.iter().map(|level| projection.at_y(level, cx)).collect::<Outcome<Vec<_>>>()?;
        let base = resolution(&self.region[..1]);
        let clear = persist(8, cx, |extra| {
            let mut around = Ball::around(&x.enclosure(base + extra, cx)?, base + extra);
            around.radius += 1;
            let around = around.enclosure();
            let ball = Ball::around(&around, base + extra + 64);
            Ok(every(&lines, |line| Ok(line.ball(&ball, cx)?.sign().is_some()))?.then_some(around))
        })?;
        let near = sample.clamp(clear.lo(), clear.hi());
        let nearby = if near == sample { roots.to_vec() } else { self.roots(index, near, cx)? };
        if nearby.len() != roots.len() {
            return Err(Reason::Degenerate);
        }
        let (mut limits, mut below) = (Vec::new(), 0);
        for root in nearby {
            while below < levels.len() && root.compare_to(&levels[below], cx)?.is_gt() {
                below += 1;
            }
            limits.push(below);
        }
        Ok(limits)
    }

    fn place(&mut self, event: usize, mark: &Point, cx: &Context) -> Outcome<Place> {
        if !self.curve.covers(mark, cx)? {
            return Ok(Place::Apart(event));
        }
        let root = |(fibre, y): (&Vec<Height>, &Number)| locate(fibre, |bits| y.enclosure(bits, cx), cx);
        let roots = self.events[event].fibres.iter().zip(&mark.coordinates[1..]).map(root).collect::<Outcome<_>>()?;
        Ok(Place::Node(self.node(event, roots)))
    }

    /// Tries every choice of roots over `event` that starts with `chosen`.
    fn add_isolated(&mut self, event: usize, chosen: &mut Vec<usize>, cx: &Context) -> Outcome<()> {
        cx.charge(200)?;
        if let Some(fibre) = self.events[event].fibres.get(chosen.len()) {
            for root in 0..fibre.len() {
                chosen.push(root);
                self.add_isolated(event, chosen, cx)?;
                chosen.pop();
            }
        } else if self.node_at(event, chosen.clone()).is_none() && self.curve.holds(&self.site(event, chosen), cx)? {
            self.node(event, chosen.clone());
        }
        Ok(())
    }
}

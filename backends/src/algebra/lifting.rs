//! Where a map, the guest, meets a [`Host`]: decided in the guest's parameters, and lifted to those of both.

use rug::Rational;
use verispline_kernel::solver::{ExactEdge, ExactSet, ExactVertex};
use verispline_kernel::{Algebraic, Enclosure, Reason, Side, Sign};

use super::ball::Ball;
use super::bernstein::{Wall, is_positive};
use super::context::{Context, Outcome};
use super::host::Host;
use super::import;
use super::map::Map;
use super::multivariate::Multivariate;
use super::number::Number;
use super::point::Point;
use super::real::persist;
use super::scene::{Condition, Signs};
use super::system::{Sketch, System};

/// The set so far.
pub struct Lifting<'a> {
    host: &'a Host,
    pub guest: &'a Map,
    /// The host's conditions at the guest's points.
    pub conditions: Vec<Multivariate>,
    pins: &'a [Point],
    pub set: ExactSet,
    /// The guest's parameters at each vertex but the further ones of poles, and that vertex.
    known: Vec<(Point, usize)>,
}

/// Where a point of the host's surface is, by the signs of the conditions.
struct Seat {
    /// For each of the host's parameters, the wall.
    walls: [Option<bool>; 2],
    pole: Option<Wall>,
}

fn end(upper: bool) -> Rational {
    u8::from(upper).into()
}

fn side(upper: bool) -> Side {
    if upper { Side::Upper } else { Side::Lower }
}

impl<'a> Lifting<'a> {
    pub fn new(host: &'a Host, guest: &'a Map, pins: &'a [Point], cx: &Context) -> Outcome<Self> {
        let mut conditions = Vec::new();
        for condition in host.conditions(cx)? {
            let pulled = guest.pull(&condition, cx)?;
            let is_idle = is_positive(&pulled, guest.parameters, &[], 24, cx)?;
            conditions.push(if is_idle { Multivariate::constant(1) } else { pulled });
        }
        Ok(Lifting { host, guest, conditions, pins, set: ExactSet::default(), known: Vec::new() })
    }

    /// The zeros of an equation in the guest's parameters that meet the conditions, cut at the pins, and at the
    /// vertices so far if `is_cut`.
    pub fn sketch(&self, equation: &Multivariate, is_cut: bool, cx: &Context) -> Outcome<Sketch> {
        let conditions = self.conditions.iter().map(|each| Condition { polynomial: each.clone(), strict: false });
        let system = System::new(self.guest.parameters, vec![equation.clone()], conditions.collect(), 0);
        let known = self.known.iter().filter(|_| is_cut).map(|known| known.0.clone());
        let pins: Vec<Point> = self.pins.iter().map(|pin| self.on_guest(pin)).chain(known).collect();
        system.sketch(&vec![Enclosure::new(0, 1); self.guest.parameters], &pins, cx)
    }

    fn on_guest(&self, pin: &Point) -> Point {
        Point::new(pin.coordinates[self.guest.first..][..self.guest.parameters].to_vec())
    }

    /// Values for all variables, from those for the guest's and the host's.
    fn both<T: Clone>(&self, guest: &[T], host: &[T]) -> Vec<T> {
        if self.guest.first == 0 { [guest, host] } else { [host, guest] }.concat()
    }

    /// `None` where the signs are those of no point of the host.
    fn seat(&self, signs: &Signs) -> Option<Seat> {
        let is_zero = |index: usize| signs.0[2 * self.guest.parameters + index] == Sign::Zero;
        if let Some(index) = (0..self.host.poles.len()).find(|index| is_zero(4 + index)) {
            let (axis, upper) = self.host.poles[index].0;
            return Some(Seat { walls: [0, 1].map(|k| Some(k == axis && upper)), pole: Some((axis, upper)) });
        }
        let walls = [0, 1].map(|axis| [false, true].into_iter().find(|&upper| is_zero(2 * axis + usize::from(upper))));
        (0..2).all(|axis| !(is_zero(2 * axis) && is_zero(2 * axis + 1))).then_some(Seat { walls, pole: None })
    }

    fn brackets(&self, seat: &Seat, place: &[Ball], steps: u32, cx: &Context) -> Outcome<Vec<Enclosure>> {
        let bracket = |axis: usize| match seat.walls[axis] {
            Some(upper) => Ok(Enclosure::point(end(upper))),
            None => self.host.bracket(axis, place, steps, cx),
        };
        (0..2).map(bracket).collect()
    }

    /// The seat of a point that solves the host's equation and meets its conditions, if it is on the host.
    fn seated(&self, guest: &Map, point: &Point, signs: &Signs, cx: &Context) -> Outcome<Option<Seat>> {
        let Some(seat) = self.seat(signs) else { return Ok(None) };
        let holds = seat.pole.is_some()
            || persist(24, cx, |bits| {
                if bits > 1 << 14 {
                    return Err(Reason::Degenerate);
                }
                let Some(place) = guest.balls(&point.balls(2 * bits, cx)?, cx)? else { return Ok(None) };
                self.host.holds(&place, &self.brackets(&seat, &place, bits, cx)?, cx)
            })?;
        Ok(holds.then_some(seat))
    }

    /// Whether the host holds the guest's point at these parameters, at which all conditions are positive.
    pub fn holds(&self, parameters: &Point, cx: &Context) -> Outcome<bool> {
        let signs = Signs(vec![Sign::Positive; 2 * self.guest.parameters + self.conditions.len()]);
        Ok(self.seated(self.guest, parameters, &signs, cx)?.is_some())
    }

    /// Adds the parts of a sketch that are on the host, but of its edges only those that are `wanted`.
    pub fn add(&mut self, sketch: &Sketch, wanted: impl Fn(&ExactEdge) -> bool, cx: &Context) -> Outcome<()> {
        if sketch.set.vertices.is_empty() {
            return Ok(());
        }
        let guest = &self.guest.composed(&sketch.lift, cx)?;
        let mut vertices = Vec::new();
        for (vertex, (point, signs)) in sketch.set.vertices.iter().zip(&sketch.samples.vertices) {
            vertices.push(match self.seated(guest, point, signs, cx)? {
                Some(seat) => Some((self.add_vertex(vertex, guest, point, &seat, cx)?, seat)),
                None => None,
            });
        }
        for (edge, (point, signs)) in sketch.set.edges.iter().zip(&sketch.samples.edges).filter(|pair| wanted(pair.0)) {
            if let Some(seat) = self.seated(guest, point, signs, cx)? {
                let [Some(from), Some(to)] = edge.ends.map(|end| vertices[end].as_ref()) else {
                    return Err(Reason::Degenerate);
                };
                self.add_edge(edge, &seat, [from, to], cx)?;
            }
        }
        Ok(())
    }

    fn add_vertex(
        &mut self,
        own: &ExactVertex,
        guest: &Map,
        point: &Point,
        seat: &Seat,
        cx: &Context,
    ) -> Outcome<usize> {
        let parameters = import(&own.point, cx)?;
        for (other, vertex) in &self.known {
            if other.equals(&parameters, cx)? {
                return Ok(*vertex);
            }
        }
        let coordinate = |axis: usize| match seat.walls[axis] {
            Some(upper) => Ok(end(upper).into()),
            None => self.parameter(axis, guest, point, cx)?.export(64, cx),
        };
        let (first, mut on_host) = (self.set.vertices.len(), [coordinate(0)?, coordinate(1)?]);
        self.set.vertices.push(ExactVertex { point: self.both(&own.point, &on_host), ..*own });
        if let Some((across, _)) = seat.pole {
            // The pole's other corner comes next, and then the pins between the two.
            let mut stops = vec![Number::from(end(true))];
            for pin in self.pins {
                let [level, stop] = [across, 1 - across].map(|axis| &pin.coordinates[self.host.map.first + axis]);
                let is_between = stop.compare_to(&end(false), cx)?.is_gt() && stop.compare_to(&end(true), cx)?.is_lt();
                let is_here = level.as_rational().as_ref() == on_host[across].as_rational();
                if is_between && is_here && self.on_guest(pin).equals(&parameters, cx)? {
                    stops.push(stop.clone());
                }
            }
            for stop in stops {
                on_host[1 - across] = stop.export(64, cx)?;
                self.set.vertices.push(ExactVertex { point: self.both(&own.point, &on_host), ..*own });
                self.join_in_pole([first, self.set.vertices.len() - 1]);
            }
        }
        self.known.push((parameters, first));
        Ok(first)
    }

    fn join_in_pole(&mut self, ends: [usize; 2]) {
        let [from, to] = ends.map(|end| &self.set.vertices[end].point);
        let enclosure: Vec<Enclosure> = from.iter().zip(to).map(|(a, b)| a.interval().hull(b.interval())).collect();
        let wall = |range: &Enclosure| [false, true].into_iter().find(|&upper| *range == Enclosure::point(end(upper)));
        let walls = enclosure.iter().map(|range| wall(range).map(side)).collect();
        let path = vec![estimate(from), estimate(to)];
        self.set.edges.push(ExactEdge { ends, walls, singular: false, enclosure, path });
    }

    /// One of the host's parameters at a point of the guest that is on the host, and not at a pole.
    fn parameter(&self, axis: usize, guest: &Map, point: &Point, cx: &Context) -> Outcome<Number> {
        let values = [&guest.coordinates[..], &[Multivariate::variable(point.coordinates.len())]].concat();
        let defining = point.eliminate(&self.host.levels[axis].compose(&values, cx)?, cx)?;
        let enclosure = |steps: u32| {
            persist(steps + 32, cx, |bits| {
                let Some(place) = guest.balls(&point.balls(bits, cx)?, cx)? else { return Ok(None) };
                let bracket = self.host.bracket(axis, &place, steps, cx)?;
                Ok((bracket.width() << steps <= 1).then_some(bracket))
            })
        };
        Number::identify(&defining, enclosure, cx)
    }

    fn add_edge(&mut self, own: &ExactEdge, seat: &Seat, ends: [&(usize, Seat); 2], cx: &Context) -> Outcome<()> {
        const BITS: u32 = 128;
        let over = |region: &[Enclosure], steps: u32| match self
            .guest
            .balls(&region.iter().map(|side| Ball::around(side, BITS)).collect::<Vec<_>>(), cx)?
        {
            Some(place) => self.brackets(seat, &place, steps, cx),
            None => Ok(seat
                .walls
                .map(|wall| wall.map_or(Enclosure::new(0, 1), |upper| Enclosure::point(end(upper))))
                .into()),
        };
        let mut path = Vec::new();
        for point in &own.path {
            let region: Vec<Enclosure> =
                point.iter().map(|&x| Enclosure::point(Rational::from_f64(x).unwrap_or_default())).collect();
            let on_host: Vec<f64> = over(&region, 52)?.iter().map(|side| side.midpoint().to_f64()).collect();
            path.push(self.both(point, &on_host));
        }
        let last = path.len() - 1;
        for ((_, seat), (tip, next)) in ends.into_iter().zip([(0, 1), (last, last - 1)]) {
            if let Some((across, upper)) = seat.pole {
                let [across, along] = [across, 1 - across].map(|axis| self.host.map.first + axis);
                (path[tip][across], path[tip][along]) = (f64::from(u8::from(upper)), path[next][along]);
            }
        }
        let mut edge = ExactEdge {
            ends: ends.map(|end| end.0),
            walls: self.both(&own.walls, &seat.walls.map(|wall| wall.map(side))),
            singular: own.singular,
            enclosure: self.both(&own.enclosure, &over(&own.enclosure, 16)?),
            path,
        };
        // A pole of the guest on one of the host runs along both of its corners.
        if let Some((across, _)) = seat.pole {
            self.set.edges.push(edge.clone());
            let along = self.host.map.first + 1 - across;
            (edge.walls[along], edge.enclosure[along]) = (Some(Side::Upper), Enclosure::point(1));
            edge.path.iter_mut().for_each(|point| point[along] = 1.0);
            edge.ends = edge.ends.map(|end| end + 1);
        }
        self.set.edges.push(edge);
        Ok(())
    }
}

fn estimate(point: &[Algebraic]) -> Vec<f64> {
    point.iter().map(|coordinate| coordinate.interval().midpoint().to_f64()).collect()
}

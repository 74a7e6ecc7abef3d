//! Paths along edges, and boxes around them.

use std::rc::Rc;

use rug::Rational;
use verispline_kernel::{Enclosure, Reason};

use super::ball::{Ball, accuracy, resolution};
use super::context::{Context, Memo, Outcome};
use super::number::Number;
use super::point::Point;
use super::real::inside;
use super::scene::{Scene, Signs};
use super::sweep::Sweep;

/// The part of an arc between its sample and one end, walked towards that end or away from it.
#[derive(Clone, Copy)]
pub struct Step {
    pub arc: usize,
    pub side: usize,
    pub outward: bool,
}

pub struct Drawing<'a> {
    scene: &'a Scene<'a>,
    sweep: &'a Sweep<'a>,
    /// The roots of a projection at an x, which all arcs of a sector share.
    roots: Memo<(usize, Rational), Rc<[Number]>>,
}

impl<'a> Drawing<'a> {
    /// The least number of segments on an edge.
    const SEGMENTS: usize = 16;
    /// The least number of segments across the whole region.
    const ACROSS: f64 = 48.0;

    pub fn new(scene: &'a Scene<'a>, sweep: &'a Sweep<'a>) -> Self {
        Drawing { scene, sweep, roots: Memo::default() }
    }

    /// The path of an edge on which the conditions have `signs`, and a proved box around it.
    pub fn edge(&self, steps: &[Step], signs: &Signs, cx: &Context) -> Outcome<(Vec<Vec<f64>>, Vec<Enclosure>)> {
        let bits = resolution(&self.scene.region) + 56;
        let mut points: Vec<Vec<Ball>> = Vec::new();
        for step in steps {
            let mut part = self.half(step, Self::SEGMENTS.div_ceil(steps.len()), bits, cx)?;
            if !step.outward {
                part.reverse();
            }
            points.pop();
            points.extend(part);
        }
        let lift = &self.scene.view.frame.lift;
        let estimate = |point: &Vec<Ball>| {
            lift.iter().map(|axis| Ok(axis.ball(point, cx)?.enclosure().midpoint().to_f64())).collect()
        };
        let path = points.iter().map(estimate).collect::<Outcome<_>>()?;
        let bounds = self.bounds(&points, cx)?;
        let side = |(axis, side): (usize, &Enclosure)| match signs.wall(axis) {
            Some(upper) => Ok(Enclosure::point(if upper { side.hi() } else { side.lo() })),
            None => lift[axis].range(&bounds, cx)?.enclosure().intersection(side).ok_or(Reason::Degenerate),
        };
        Ok((path, self.scene.cell.iter().enumerate().map(side).collect::<Outcome<_>>()?))
    }

    /// Points from an arc's sample to one end, closer together near the end, where the arc may turn.
    fn half(&self, step: &Step, least: usize, bits: u32, cx: &Context) -> Outcome<Vec<Vec<Ball>>> {
        let arc = &self.sweep.arcs[step.arc];
        let sector = &self.sweep.sectors[arc.sector];
        let end = if step.side == 0 { sector.span.lo() } else { sector.span.hi() };
        let way = Rational::from(&sector.sample - end);
        let share = (way.clone().abs() / self.scene.region[0].width()).to_f64();
        let count = least.max((share * Self::ACROSS).ceil() as usize).next_power_of_two();
        let mut points = vec![arc.sample.balls(bits, cx)?];
        for index in (1..count).rev() {
            let x = &way * Rational::from((index * index, count * count)) + end;
            let mut coordinates = vec![Number::from(x.clone())];
            for (projection, &root) in arc.roots.iter().enumerate() {
                let roots =
                    self.roots.get((projection, x.clone()), || Ok(self.sweep.roots(projection, &x, cx)?.into()))?;
                coordinates.push(roots.get(root).ok_or(Reason::Degenerate)?.clone());
            }
            points.push(Point::new(coordinates).balls(bits, cx)?);
        }
        points.push(self.sweep.nodes[arc.ends[step.side]].site.balls(bits, cx)?);
        Ok(points)
    }

    /// A box around the edge through `points`, which include all its nodes and so its extremes in x. In another
    /// variable it cannot pass a level that the projection does not meet.
    fn bounds(&self, points: &[Vec<Ball>], cx: &Context) -> Outcome<Vec<Enclosure>> {
        let hull = |axis: usize| {
            let all = points.iter().map(|point| point[axis].enclosure()).reduce(|a, b| a.hull(&b));
            let all = all.ok_or(Reason::Degenerate)?;
            Ok(Ball::around(&all, (accuracy(&all.width()) + 12).max(0) as u32).enclosure())
        };
        let mut bounds = vec![hull(0)?];
        for (projection, axis) in self.sweep.curve.projections().iter().zip(1..) {
            let (seen, side) = (hull(axis)?, &self.scene.region[axis]);
            let margin = seen.width().max(Rational::from(1) >> (points[0][0].bits - 24)) / 8u32;
            let limit = |from: &Rational, to: Rational, wall: &Rational| {
                let level = inside(&Enclosure::new(from, to));
                let line = projection.at_y(&level, cx)?;
                let is_clear =
                    side.contains(&level) && !line.is_zero() && Number::roots(&line, &bounds[0], cx)?.is_empty();
                Ok(if is_clear { level } else { wall.clone() })
            };
            let lo = limit(seen.lo(), (seen.lo() - &margin).into(), side.lo())?;
            let hi = limit(seen.hi(), margin + seen.hi(), side.hi())?;
            bounds.push(Enclosure::new(lo, hi));
        }
        Ok(bounds)
    }
}

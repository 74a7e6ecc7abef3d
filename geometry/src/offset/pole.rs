//! The local argument round a pole at which the surface has a tangent plane.
//!
//! A cap whose normals are all acute to the pole's covers the plane round it. If it winds once, it is the graph of a
//! function over a disc, and the clearance is convex there if its Hessian is positive. A cap that does not close is
//! continued a little past its borders, until it covers a convex sector.

use std::array::from_fn;
use std::f64::consts::PI;

use verispline_kernel::{Polynomial, Rational};

use super::dense::{Dense, Rect, on_wall, shed_once};
use super::model::{Model, inflate};
use super::place::Place;
use super::sheet::{Joint, Sheet, exact};
use super::tile::Tile;
use super::zone::is_acute;
use crate::polynomials::{cross, dot};
use crate::triple;

/// How far an open cap is continued, of a tile's width of 2.
const MARGIN: f64 = 0.25;

/// How many parts of each tile are enclosed, round the pole and away from it.
const PARTS: [usize; 2] = [16, 4];

/// One tile at a pole. `t` is the parameter's distance from the pole, `B` is the derivative round it over `t`, `C` the one
/// away from it, both times `w²`, and `N` is their product.
struct Wedge {
    tile: usize,
    /// `(point − pole)·w/t`, along two directions of the tangent plane and along the pole's normal.
    ray: [Dense; 3],
    /// `B`, `C` and `N`.
    vectors: [[Dense; 3]; 3],
    /// `B` times the derivative of `N` round the pole, over `t`.
    bend: Dense,
}

pub(super) struct Pole {
    /// The parameter that leads away from it.
    axis: usize,
    upper: bool,
    is_closed: bool,
    normal: [Model<2>; 3],
    wedges: Vec<Wedge>,
}

/// Places round a pole. A ball that touches one of `inner` meets `zone` nowhere else.
pub(super) struct Cap {
    pub(super) inner: Vec<Place>,
    pub(super) zone: Vec<Place>,
}

/// A constant vector with a length near 1.
fn normalised(vector: [Polynomial; 3]) -> Option<[Polynomial; 3]> {
    let length = dot(&vector, &vector).evaluate(&[0.into(), 0.into()]).to_f64().sqrt();
    (length > 1e-100).then(|| vector.map(|each| each.scaled(&exact(length.recip()))))
}

impl Pole {
    pub(super) fn new(sheet: &Sheet, axis: usize, upper: bool) -> Option<Pole> {
        let (end, strip) = if upper { (1, sheet.joints[axis].len() - 1) } else { (-1, 0) };
        let (last, inner) = sheet.joints[1 - axis].split_last()?;
        (*last != Joint::Crease && inner.iter().all(|joint| *joint == Joint::Smooth)).then_some(())?;
        let first = Some(sheet.along(axis, strip, 0)).filter(|tile| tile.normal.is_some())?;
        let at_pole = |each: &Polynomial| on_wall(each, axis, end).pinned(1 - axis, &Rational::new());
        let pole = first.exact.each_ref().map(at_pole);
        let vectors = |tile: &Tile| {
            let (round, away) = (shed_once(&tile.slope(1 - axis), axis, end)?, tile.slope(axis));
            let normal = if axis == 1 { cross(&round, &away) } else { cross(&away, &round) };
            Some([round, away, normal])
        };
        let up = normalised(vectors(first)?[2].each_ref().map(at_pole))?;
        let right = normalised(vectors(first)?[1].each_ref().map(at_pole))?;
        let frame = [right.clone(), cross(&up, &right), up.clone()];
        let wedge = |across: usize| {
            let index = sheet.tile_at(from_fn(|k| if k == axis { strip } else { across }));
            let (tile, all) = (&sheet.tiles[index], vectors(&sheet.tiles[index])?);
            cross(&all[2], &up).iter().all(|each| on_wall(each, axis, end).is_zero()).then_some(())?;
            let weight = pole[3].evaluate(&[0.into(), 0.into()]).recip();
            let ray =
                shed_once(&from_fn(|k| &tile.exact[k] - &(&pole[k] * &tile.exact[3]).scaled(&weight)), axis, end)?;
            let [bend] =
                shed_once(&[dot(&all[2].each_ref().map(|each| each.derivative(1 - axis)), &all[0])], axis, end)?;
            Some(Wedge {
                tile: index,
                ray: frame.each_ref().map(|direction| Dense::new(&dot(&ray, direction))),
                vectors: all.each_ref().map(|vector| vector.each_ref().map(Dense::new)),
                bend: Dense::new(&bend),
            })
        };
        let wedges = (0..=inner.len()).map(wedge).collect::<Option<_>>()?;
        let normal = up.map(|each| Model::rounded(&each.evaluate(&[0.into(), 0.into()])));
        Some(Pole { axis, upper, is_closed: *last == Joint::Smooth, normal, wedges })
    }

    fn rect(&self, round: [f64; 2], [near, far]: [f64; 2]) -> Rect {
        let away = if self.upper { [1.0 - far, 1.0 - near] } else { [near - 1.0, far - 1.0] };
        from_fn(|k| if k == self.axis { away } else { round })
    }

    /// Boxes that cover the cap to a depth, in order round the pole within each ring; an open cap's margins come last.
    fn parts(&self, depth: f64) -> (Vec<(&Wedge, Rect)>, usize) {
        let ring = |ring: usize| [ring, ring + 1].map(|k| depth * k as f64 / PARTS[1] as f64);
        let step = |step: usize| [step, step + 1].map(|k| 2.0 * k as f64 / PARTS[0] as f64 - 1.0);
        let mut parts = Vec::new();
        for (ring, wedge) in (0..PARTS[1]).flat_map(|k| self.wedges.iter().map(move |wedge| (ring(k), wedge))) {
            parts.extend((0..PARTS[0]).map(|k| (wedge, self.rect(step(k), ring))));
        }
        let count = parts.len();
        for ring in (0..PARTS[1]).map(ring).filter(|_| !self.is_closed) {
            parts.push((&self.wedges[0], self.rect([-1.0 - MARGIN, -1.0], ring)));
            parts.push((&self.wedges[self.wedges.len() - 1], self.rect([1.0, 1.0 + MARGIN], ring)));
        }
        (parts, count)
    }

    /// Whether the rays of the cap wind once, or lines through the pole part them from the rims of both margins.
    fn is_one_sheet(&self, parts: &[(&Wedge, Rect)], depth: f64) -> bool {
        let flat = |wedge: &Wedge, rect: &Rect| [0, 1].map(|k| wedge.ray[k].model::<2>([0, 0], rect, 0));
        if self.is_closed {
            let ring = parts[..parts.len() / PARTS[1]].iter().map(|(wedge, rect)| flat(wedge, rect));
            let boxes: Vec<_> = ring.map(|[x, y]| [x.bounds(), y.bounds(), [0.0; 2]]).collect();
            let angle = |k: usize| {
                let [[a, b, _], [c, d, _]] = [k, (k + 1) % boxes.len()].map(|k| boxes[k].map(|[lo, hi]| lo + hi));
                (a * d - b * c).atan2(a * c + b * d)
            };
            // Each step is less than two right angles, so the sum is a whole number of turns but for rounding.
            let turns = (0..boxes.len()).map(angle).sum::<f64>().abs() / (2.0 * PI);
            return boxes.iter().all(|each| is_acute(each, each)) && turns.round() == 1.0;
        }
        [(&self.wedges[0], -1.0), (&self.wedges[self.wedges.len() - 1], 1.0)].into_iter().all(|(last, end)| {
            let [x, y] = flat(last, &self.rect([end * (1.0 + 0.5 * MARGIN); 2], [0.0; 2])).map(|each| each.middle());
            let side = |wedge: &Wedge, rect: &Rect| {
                let [a, b] = flat(wedge, rect);
                (a.scaled(y) - b.scaled(x)).sign()
            };
            let rim = side(last, &self.rect([end * (1.0 + MARGIN); 2], [0.0, depth]));
            rim.is_some_and(|rim| parts.iter().all(|(wedge, rect)| side(wedge, rect) == Some(!rim)))
        })
    }

    /// The depth of a zone within the cap of this depth, if the clearance is convex over all of that.
    fn convex_depth(&self, sheet: &Sheet, radius: Model<2>, depth: f64) -> Option<f64> {
        let (parts, count) = self.parts(depth);
        let (mut reach, mut rise, mut lean) = ([f64::INFINITY, 0.0f64], 0.0f64, [f64::INFINITY, 0.0f64]);
        let mut forms = Vec::new();
        for (wedge, rect) in &parts {
            let model = |each: &Dense| each.model::<2>([0, 0], rect, 0);
            let weight = Some(model(&sheet.tiles[wedge.tile].rounded[3])).filter(Model::is_positive)?;
            let [x, y, z] = wedge.ray.each_ref().map(|each| model(each) * weight.reciprocal());
            let [round, away, normal] = wedge.vectors.each_ref().map(|vector| vector.each_ref().map(model));
            let turn =
                wedge.vectors[2].each_ref().map(|each| each.model(from_fn(|k| usize::from(k == self.axis)), rect, 0));
            let height = Some(triple::dot(&normal, &self.normal)).filter(Model::is_positive)?;
            let widen = |[lo, hi]: [f64; 2], by: Model<2>| [lo.min(by.bounds()[0]), hi.max(by.bounds()[1])];
            lean = widen(lean, height * triple::dot(&normal, &normal).inverse_root());
            (reach, rise) = (widen(reach, x * x + y * y), rise.max(z.size()));
            let first = [[&round, &round], [&round, &away], [&away, &away]].map(|[a, b]| triple::dot(a, b) * height);
            let second = [model(&wedge.bend), triple::dot(&turn, &round), triple::dot(&turn, &away)];
            forms.push((first, second.map(|each| each * weight * weight)));
        }
        // The height of the ball's centre above a point of the cap. The Hessian is linear in it.
        let heights = (radius * Model::within(lean)).widened(inflate(2.0 * depth * rise)).bounds();
        let is_convex = |(first, second): &([Model<2>; 3], [Model<2>; 3])| {
            heights.iter().all(|&height| {
                let [a, b, c] = from_fn(|k| first[k] + second[k].scaled(height));
                a.is_positive() && (a * c - b * b).is_positive()
            })
        };
        let holds = reach[0] > 0.0 && forms.iter().all(is_convex) && self.is_one_sheet(&parts[..count], depth);
        holds.then(|| 0.99 * depth * (reach[0] / reach[1]).sqrt()).filter(|&zone| zone > 1e-6)
    }

    pub(super) fn cap(&self, sheet: &Sheet, radius: &Rational) -> Option<Cap> {
        let depth = (0..12).find_map(|k| self.convex_depth(sheet, Model::rounded(radius), 0.5f64.powi(k)))?;
        let places = |depth: f64| {
            self.wedges
                .iter()
                .map(|wedge| Place { tile: wedge.tile, rect: self.rect([-1.0, 1.0], [0.0, depth]) })
                .collect()
        };
        Some(Cap { inner: places(0.6 * depth), zone: places(depth) })
    }
}

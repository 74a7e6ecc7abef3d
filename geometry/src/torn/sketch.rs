//! Estimated points of a torn surface, for drawing.

use verispline_kernel::spline::Nurbs;
use verispline_kernel::{Polynomial, Rational};

use super::Torn;
use super::map::Level;
use super::real::Real;

impl Torn {
    /// Estimated points on a grid over each of the tiles into which knot lines and tears cut the domain, for drawing.
    #[doc(hidden)]
    pub fn sketch(&self) -> Vec<Vec<Vec<[f64; 3]>>> {
        let steps = (4000 / self.slots.len()).isqrt().clamp(1, 12);
        let shares = || (0..=steps).map(|step| step as f64 / steps as f64);
        let mut grids = Vec::new();
        for (slab, cuts) in self.map.slabs.iter().zip(self.map.cuts.windows(2)) {
            let across: Vec<f64> = shares().map(|share| mixed(estimate(&cuts[0]), estimate(&cuts[1]), share)).collect();
            let heights: Vec<Vec<f64>> = slab.levels.iter().map(|level| self.heights(level, &across)).collect();
            for (tile, pair) in (slab.first..).zip(heights.windows(2)) {
                let Ok(sheet) = self.sheet(tile) else { continue };
                let column = |k: usize| -> Option<Vec<[f64; 3]>> {
                    shares().map(|share| point(&sheet, [across[k], mixed(pair[0][k], pair[1][k], share)])).collect()
                };
                grids.extend((0..=steps).map(column).collect::<Option<Vec<_>>>());
            }
        }
        grids
    }

    fn heights(&self, level: &Level, across: &[f64]) -> Vec<f64> {
        if let Some(knot) = &level.knot {
            return vec![knot.to_f64(); across.len()];
        }
        let (network, strand) = (&self.map.network, &self.map.network.strands[level.strands[0]]);
        let ends = strand.marks.map(|mark| estimate(&network.marks[strand.path][mark].t));
        let terms = |each: &Polynomial| each.terms().map(|(power, value)| (power[0] as i32, value.to_f64())).collect();
        let terms: [Vec<(i32, f64)>; 3] = network.paths[strand.path].polynomials.each_ref().map(terms);
        let value = |k: usize, t: f64| terms[k].iter().map(|(power, value)| value * t.powi(*power)).sum::<f64>();
        let at = |axis: usize, t: f64| value(axis, t) / value(2, t);
        let rising = if at(0, ends[0]) < at(0, ends[1]) { ends } else { [ends[1], ends[0]] };
        let height = |&u: &f64| {
            let halved =
                |[a, b]: [f64; 2], _| if at(0, a.midpoint(b)) < u { [a.midpoint(b), b] } else { [a, a.midpoint(b)] };
            at(1, (0..40).fold(rising, halved)[0])
        };
        across.iter().map(height).collect()
    }
}

fn estimate(value: &Real) -> f64 {
    value.bounds().midpoint().to_f64()
}

fn mixed(from: f64, to: f64, share: f64) -> f64 {
    from + (to - from) * share
}

fn point(sheet: &Nurbs<Rational>, at: [f64; 2]) -> Option<[f64; 3]> {
    let mut place = Vec::new();
    for (side, at) in sheet.domain().iter().zip(at) {
        // A short fraction of the cell keeps the evaluation quick.
        let share = ((at - side.lo().to_f64()) / side.width().to_f64()).clamp(0.0, 1.0);
        place.push(side.width() * Rational::from(((share * 65536.0).round() as u32, 65536)) + side.lo());
    }
    let point = sheet.evaluate(&place).ok()?;
    Some([0, 1, 2].map(|k| point.get(k).map_or(0.0, Rational::to_f64)))
}

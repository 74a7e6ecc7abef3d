//! Cubic pieces through an intersection curve. All of this is estimated in doubles; nothing proved depends on it.
//!
//! Between two points the curve is taken as a graph over one variable. Where the shapes cross, a piece is the Hermite
//! cubic of its ends; where they are tangent there is no direction, and it interpolates four points.

mod newton;

use verispline_kernel::Limits;

/// Halving stops here, whatever the error: rounding errors have taken over.
const MAX_DEPTH: u32 = 24;
const MAX_CONTROLS: usize = 100_000;

/// It also stops after so many halvings in a row that fail to lower the error of a nearly straight piece.
const MAX_STALLS: u32 = 3;

/// No fit is sought closer than this share of the numbers that it is computed from.
const RESOLUTION: f64 = 32.0 * f64::EPSILON;

/// Where the shapes are tangent, rounding errors move their common points by about this share of those numbers.
const WORST_BLUR: f64 = 2e-8;

/// The equations at one value of up to four variables.
#[derive(Clone, Copy)]
pub(crate) struct Sample {
    pub(crate) point: [f64; 3],
    /// Each is about a distance in space.
    pub(crate) residuals: [f64; 3],
    /// For each variable, the derivative of the residuals.
    pub(crate) slopes: [[f64; 3]; 4],
    /// For each variable, the derivative of `point`.
    pub(crate) motions: [[f64; 3]; 4],
    /// For each variable, how fast it moves the point on its own shape.
    pub(crate) speeds: [f64; 4],
}

impl Sample {
    pub(crate) fn at(point: [f64; 3], residuals: [f64; 3]) -> Sample {
        Sample { point, residuals, slopes: [[0.0; 3]; 4], motions: [[0.0; 3]; 4], speeds: [0.0; 4] }
    }
}

pub(crate) trait Probe: Fn(&[f64; 4]) -> Sample {}
impl<F: Fn(&[f64; 4]) -> Sample> Probe for F {}

/// The four variables, then `x`, `y` and `z`, and a zero that fills the vector.
pub(crate) type State = [f64; 8];

#[inline(always)]
fn blend<const N: usize>(weights: [f64; N], states: [&State; N]) -> State {
    let mut sum = [0.0; 8];
    for term in 0..N {
        for (sum, value) in sum.iter_mut().zip(states[term]) {
            *sum += weights[term] * value;
        }
    }
    sum
}

/// A point of the curve.
#[derive(Clone, Copy)]
pub(crate) struct Node {
    pub(crate) state: State,
    /// The derivative of the state along the curve, up to a factor; `None` where the shapes are nearly tangent.
    direction: Option<State>,
    speeds: [f64; 4],
    /// How many times further rounding errors move the curve here than they move the shapes; 0 if that is not known.
    condition: f64,
}

impl Node {
    /// The derivative by one of the variables.
    #[inline(always)]
    fn slope(&self, axis: usize) -> Option<State> {
        self.direction
            .filter(|direction| direction[axis] != 0.0)
            .map(|direction| blend([direction[axis].recip()], [&direction]))
    }

    /// How far in space a small change of the state moves the curve or its traces on the shapes.
    #[inline(always)]
    fn distance(&self, change: &State) -> f64 {
        let moved = |axis: usize| (change[axis] * self.speeds[axis]).abs();
        let in_space = (change[4] * change[4] + change[5] * change[5] + change[6] * change[6]).sqrt();
        in_space.max(moved(0) + moved(1)).max(moved(2) + moved(3))
    }
}

pub(crate) struct Tracer<'a, P> {
    pub(crate) probe: P,
    pub(crate) variables: usize,
    pub(crate) equations: usize,
    /// Known bounds on the variables.
    pub(crate) bounds: [[f64; 2]; 4],
    pub(crate) is_tangential: bool,
    pub(crate) tolerance: f64,
    /// The largest length that the probe computes with.
    pub(crate) size: f64,
    /// Past these, pieces are left as coarse as they are, and their error says so.
    pub(crate) limits: &'a Limits,
}

/// Bézier pieces: a first point, then three for each piece.
#[derive(Clone, Default)]
pub(crate) struct Pieces {
    pub(crate) controls: Vec<State>,
    /// The largest estimated distance from the curve.
    pub(crate) error: f64,
}

/// How the halvings that led to a piece have gone.
#[derive(Clone, Copy)]
struct Progress {
    depth: u32,
    least_error: f64,
    stalls: u32,
}

impl Progress {
    const START: Progress = Progress { depth: 0, least_error: f64::INFINITY, stalls: 0 };

    fn after(self, error: f64, chord: f64) -> Progress {
        let depth = self.depth + 1;
        if error > 0.75 * self.least_error && error < 0.01 * chord {
            return Progress { depth, stalls: self.stalls + 1, ..self };
        }
        Progress { depth, least_error: error, stalls: 0 }
    }

    fn is_spent(self) -> bool {
        self.depth >= MAX_DEPTH || self.stalls >= MAX_STALLS
    }
}

/// The control points after `a` of the cubic from `a` to `d` with these derivatives over a parameter range `run`.
#[inline(always)]
fn hermite(a: &State, leaving: &State, d: &State, arriving: &State, run: f64) -> [State; 3] {
    [blend([1.0, run / 3.0], [a, leaving]), blend([1.0, -run / 3.0], [d, arriving]), *d]
}

impl<P: Probe> Tracer<'_, P> {
    /// The tolerance, or what doubles can attain near a point if that is coarser.
    fn tolerance_at(&self, point: &[f64]) -> f64 {
        self.tolerance.max(RESOLUTION * self.size.max(point[0].abs()).max(point[1].abs()).max(point[2].abs()))
    }

    /// How far rounding errors may move a point of the curve.
    fn blur(&self, condition: f64) -> f64 {
        self.size * (RESOLUTION / 8.0 * condition).min(WORST_BLUR)
    }

    /// Whether an error is more than the tolerance or rounding can explain.
    pub(crate) fn is_poor(&self, error: f64) -> bool {
        error > (4.0 * self.tolerance).max(self.blur(f64::INFINITY))
    }

    /// Appends pieces for the arc between two nodes, which is a graph over `axis`.
    pub(crate) fn join(&self, from: &Node, to: &Node, axis: usize, pieces: &mut Pieces) {
        if pieces.controls.is_empty() {
            pieces.controls.push(from.state);
        }
        self.refine(from, to, axis, Progress::START, pieces);
    }

    fn refine(&self, from: &Node, to: &Node, axis: usize, progress: Progress, pieces: &mut Pieces) {
        let (a, d) = (&from.state, &to.state);
        let (run, chord) = (d[axis] - a[axis], from.distance(&blend([1.0, -1.0], [d, a])));
        let line = |t: f64| blend([1.0 - t, t], [a, d]);
        let tolerance = self.tolerance_at(&a[4..]).max(self.tolerance_at(&d[4..]));
        if tolerance > self.tolerance {
            pieces.error = pieces.error.max(tolerance.min(f64::MAX));
        }
        let controls = pieces.controls.len();
        let is_spent = || progress.is_spent() || controls > MAX_CONTROLS || self.limits.check().is_err();
        if chord <= 0.5 * tolerance || !chord.is_finite() {
            return pieces.controls.extend([line(1.0 / 3.0), line(2.0 / 3.0), *d]);
        }

        let slopes = from.slope(axis).zip(to.slope(axis));
        let [b, c, _] = match &slopes {
            Some((leaving, arriving)) => hermite(a, leaving, d, arriving, run),
            None => {
                let [p, q] = [1.0 / 3.0, 2.0 / 3.0].map(|t| self.near(&line(t), axis).state);
                let (near, far) = ([-5.0 / 6.0, 3.0, -1.5, 1.0 / 3.0], [1.0 / 3.0, -1.5, 3.0, -5.0 / 6.0]);
                [blend(near, [a, &p, &q, d]), blend(far, [a, &p, &q, d]), *d]
            }
        };
        let guess = blend([0.125, 0.375, 0.375, 0.125], [a, &b, &c, d]);
        let middle = self.near(&guess, axis);
        let tolerance = tolerance.max(self.blur(middle.condition));
        let mut error = middle.distance(&blend([1.0, -1.0], [&middle.state, &guess]));
        if let (Some((leaving, arriving)), Some(slope)) = (&slopes, middle.slope(axis)) {
            // An error that changes sign at the middle shows in the slope there.
            error += 0.15 * middle.distance(&blend([run, 0.75, 0.75, -0.75, -0.75], [&slope, a, &b, &c, d]));
            // The middle is kept as a node, which leaves a sixteenth of the error; twice that is assumed.
            if error <= 8.0 * tolerance || is_spent() {
                pieces.error = pieces.error.max(error / 8.0);
                pieces.controls.extend(hermite(a, leaving, &middle.state, &slope, 0.5 * run));
                return pieces.controls.extend(hermite(&middle.state, &slope, d, arriving, 0.5 * run));
            }
        } else {
            let quarter = blend([27.0 / 64.0, 27.0 / 64.0, 9.0 / 64.0, 1.0 / 64.0], [a, &b, &c, d]);
            error = 2.0 * error.max(middle.distance(&blend([1.0, -1.0], [&self.near(&quarter, axis).state, &quarter])));
            if error <= tolerance || is_spent() {
                pieces.error = pieces.error.max(error);
                return pieces.controls.extend([b, c, *d]);
            }
        }
        let progress = progress.after(error, chord);
        self.refine(from, &middle, axis, progress, pieces);
        self.refine(&middle, to, axis, progress, pieces);
    }

    /// Appends pieces along estimated points that are close enough to be joined by graphs.
    ///
    /// With `keep_ends`, the first and last points are taken as they are, as one must at a singular point.
    pub(crate) fn follow(&self, path: &[Vec<f64>], keep_ends: bool, pieces: &mut Pieces) {
        let padded = |point: &Vec<f64>| std::array::from_fn(|k| point.get(k).copied().unwrap_or(0.0));
        let longest = |a: &[f64], b: &[f64]| {
            (0..self.variables).max_by(|&i, &j| (a[i] - b[i]).abs().total_cmp(&(a[j] - b[j]).abs())).unwrap_or(0)
        };
        let node = |index: usize| {
            let axis = longest(&path[index.saturating_sub(1)], &path[(index + 1).min(path.len() - 1)]);
            let is_kept = keep_ends && (index == 0 || index + 1 == path.len());
            if is_kept { self.given(padded(&path[index]), axis) } else { self.project(padded(&path[index]), axis) }
        };
        let mut nodes: Vec<Node> = (0..path.len()).map(node).collect();
        if let [first, .., last] = &mut nodes[..]
            && path.first() == path.last()
        {
            *last = *first;
        }
        for [from, to] in nodes.array_windows() {
            self.join_along_any(from, to, longest(&from.state, &to.state), pieces);
        }
    }

    /// Joins two nodes over the `likely` axis, or over a better one if the arc turns back along that.
    fn join_along_any(&self, from: &Node, to: &Node, likely: usize, pieces: &mut Pieces) {
        let (start, earlier) = (pieces.controls.len().max(1), std::mem::take(&mut pieces.error));
        self.join(from, to, likely, pieces);
        let attainable = self.tolerance_at(&from.state[4..]).max(self.tolerance_at(&to.state[4..]));
        for axis in (0..self.variables).filter(|&axis| axis != likely && from.state[axis] != to.state[axis]) {
            if pieces.error <= 4.0 * attainable || !self.is_poor(pieces.error) || start > MAX_CONTROLS {
                break;
            }
            let mut other = Pieces::default();
            self.join(from, to, axis, &mut other);
            if other.error < pieces.error {
                pieces.controls.splice(start.., other.controls.into_iter().skip(1));
                pieces.error = other.error;
            }
        }
        pieces.error = pieces.error.max(earlier);
    }
}

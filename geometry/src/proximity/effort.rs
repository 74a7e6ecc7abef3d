//! The precision, order and work that a search spends on a cell.

use std::cell::{Cell as Counter, RefCell};
use std::collections::BTreeMap;

use verispline_backends::{Backend, Visitor};
use verispline_kernel::{Meter, Rational, Reason, Scalar};

use super::arithmetic::Arithmetic;
use super::bounds::{self, Bounds};
use super::grid::{Grid, exponent};
use super::monomials::Monomials;
use super::prover::{Bound, Prover};
use crate::Settings;

/// The work for one query when the caller sets none: a minute or so, and less for a guess.
const WORK: u64 = 60_000_000_000;
const GUESS_WORK: u64 = 3_000_000_000;
/// No single bound may take more, so that a deadline is noticed.
const STEP_WORK: u64 = 500_000_000;
pub(super) const FIRST_ORDER: usize = 3;

/// One arithmetic.
struct Rung {
    prover: Box<dyn Prover>,
    bits: u32,
    /// The work of a multiplication and an addition.
    cost: u64,
}

pub(super) struct Effort<'a> {
    pub(super) grid: Grid,
    pub(super) cells: Counter<u64>,
    /// For each reason, a box around the cells that were given up for it.
    pub(super) given_up: RefCell<BTreeMap<Reason, Bounds>>,
    rungs: Vec<Rung>,
    meter: Meter<'a>,
}

/// What is known of a cell whose bound is to be improved.
pub(super) struct Task {
    pub(super) rung: usize,
    pub(super) variables: usize,
    /// The multiplications to expand its tiles, and the number of products of series.
    pub(super) work: [usize; 2],
    pub(super) size: f64,
    pub(super) tolerance: f64,
    /// By how much rounding errors are magnified.
    pub(super) condition: f64,
}

/// What to do with a cell that its bound does not close.
pub(super) enum Next {
    Split,
    Climb,
    GiveUp,
}

struct Build {
    grid: Grid,
    rung: usize,
    bits: u32,
    is_exact: bool,
}

impl Visitor for Build {
    type Output = Box<dyn Prover>;

    fn visit<S: Scalar>(self, context: &S::Context) -> Box<dyn Prover> {
        let Build { grid, rung, bits, is_exact } = self;
        Box::new(Arithmetic::<S> { context: context.clone(), grid, rung, bits, is_exact })
    }
}

impl<'a> Effort<'a> {
    /// The tolerance is in the frame's units. A larger input is allowed more work.
    pub(super) fn new(settings: &'a Settings, tolerance: &Rational, pieces: usize) -> Self {
        let grid = Grid::below(tolerance);
        let backends = match settings.backend {
            Backend::Auto => vec![Backend::Ball, Backend::Mpfr(grid.bits / 2 + 48), Backend::Mpfr(grid.bits + 48)],
            backend => vec![backend],
        };
        let rung = |(rung, backend): (usize, Backend)| {
            let (bits, cost) = match backend {
                Backend::Mpfr(bits) => (bits.min(grid.bits), 300 + u64::from(bits / 64).pow(2) / 2),
                Backend::Exact => (grid.bits, 3000),
                Backend::Interval => (f64::MANTISSA_DIGITS, 60),
                _ => (f64::MANTISSA_DIGITS, 4),
            };
            Rung {
                prover: backend.dispatch(Build { grid, rung, bits, is_exact: backend == Backend::Exact }),
                bits,
                cost,
            }
        };
        let work = settings.limits.work.unwrap_or(if settings.backend.is_rigorous() { WORK } else { GUESS_WORK });
        Effort {
            grid,
            cells: Counter::new(0),
            given_up: RefCell::default(),
            rungs: backends.into_iter().enumerate().map(rung).collect(),
            meter: Meter::new(&settings.limits, work.saturating_mul(1 + pieces as u64 / 64)),
        }
    }

    /// The cheapest arithmetic.
    pub(super) fn first(&self) -> &dyn Prover {
        &*self.rungs[0].prover
    }

    pub(super) fn charge(&self, work: u64) -> Result<(), Reason> {
        self.meter.charge(work)
    }

    /// Counts a cell, whose hull and guesses take some multiplications.
    pub(super) fn examine(&self, multiplications: usize) -> Result<(), Reason> {
        self.cells.set(self.cells.get() + 1);
        self.charge(20_000 + multiplications as u64 * (self.rungs[0].cost + 20))
    }

    pub(super) fn give_up(&self, reason: Reason, sides: &[[f64; 2]]) {
        let mut all = self.given_up.borrow_mut();
        all.entry(reason).and_modify(|all| *all = bounds::joined(all, sides)).or_insert_with(|| sides.to_vec());
    }

    fn roundoff(&self, task: &Task) -> f64 {
        (-f64::from(self.rungs[task.rung].bits)).exp2()
    }

    /// An error in a distance that is not worth removing, or that this arithmetic cannot remove.
    pub(super) fn negligible(&self, task: &Task) -> f64 {
        (task.tolerance / 16.0).max(32.0 * self.roundoff(task) * task.condition)
    }

    /// The best bound from rising orders. `excess` is how far a bound is from closing the cell.
    ///
    /// The order rises while truncation explains the excess, and shrinks fast enough to be removed.
    pub(super) fn sharpen(
        &self,
        task: &Task,
        excess: &dyn Fn(&Bound) -> Rational,
        attempt: &dyn Fn(&dyn Prover, usize) -> Option<Bound>,
    ) -> Result<Option<Bound>, Reason> {
        let (rung, table) = (&self.rungs[task.rung], Monomials::of(task.variables));
        let work = |order| (task.work[0] + task.work[1] * (table.product_size(order) + 30)) as u64 * rung.cost;
        let target = self.negligible(task);
        let digits = -exponent(&super::grid::rational(target));
        let highest = table.order.min((digits / if task.variables > 1 { 3 } else { 2 }).max(8) as usize);
        let (mut order, mut best) = (FIRST_ORDER, None::<(usize, Bound)>);
        loop {
            self.charge(work(order))?;
            let Some(bound) = attempt(&*rung.prover, order) else { break };
            let (over, error) = (excess(&bound), bound.truncation);
            let next = match &best {
                Some((_, before)) if excess(before) < over && bound.cut.is_none() => break,
                Some((lower, before)) if error < before.truncation => {
                    let rate = (error / before.truncation).ln() / (order - lower) as f64;
                    order.saturating_add(((target / error).ln() / rate).ceil().max(1.0) as usize)
                }
                Some(_) => usize::MAX,
                None => highest.min(2 * FIRST_ORDER),
            };
            let is_worthwhile =
                over > 0 && over < 4.0 * error && error > target && error < task.size && bound.cut.is_none();
            best = Some((order, bound));
            if !is_worthwhile || next <= order || next > highest || work(next) > STEP_WORK {
                break;
            }
            order = next;
        }
        Ok(best.map(|(_, bound)| bound))
    }

    pub(super) fn next(&self, task: &Task, excess: &Rational) -> Next {
        let roundoff = self.roundoff(task);
        if task.rung + 1 < self.rungs.len() {
            let is_lost = *excess < 1024.0 * roundoff * task.condition || task.size < roundoff.powf(0.7);
            return if is_lost { Next::Climb } else { Next::Split };
        }
        let is_lost = *excess < 32.0 * roundoff || task.size < roundoff;
        if is_lost { Next::GiveUp } else { Next::Split }
    }
}

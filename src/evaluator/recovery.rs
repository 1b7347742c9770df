//! Primal recovery for a Lagrangian dual (Feltenmark and Kiwiel 2000).
//!
//! Each cut comes with the subproblem's solution. Under the weights of an aggregate (v, error),
//! those solutions violate the relaxed constraints by v, and their cost is within error + |x| |v| of
//! the dual value. A method's own bundle is small, is restarted, and may make v short only in its
//! metric. So a second bundle hears of every evaluation, and makes error + |x| |v| least.

use super::{Evaluator, Record};
use crate::numerics::bundle::{Bundle, Offset, StepBounds};
use crate::numerics::columns::Columns;
use crate::numerics::memory::bytes_of;
use crate::numerics::vector::{dot, norm};
use crate::problem::{Statement, Units};
use crate::status::Interrupt;

/// An exact answer can need a cut for each multiplier. The bundle has twice that, within this range,
/// but only as many more than the least as fit in this many numbers (256 MB).
const CAPACITY: (usize, usize) = (24, 400);
const MOST_FLOATS: usize = 1 << 25;
/// The weights are renewed once new cuts fill one in this many slots, or are one in this many of all.
const RENEWAL: usize = 8;
/// The subproblem cannot resolve a v below this fraction of a subgradient.
const RESOLUTION: f64 = 1e-7;
/// After the run, further cuts are sought until error + |x| |v| is this fraction of |x| |g|.
const ACCURACY: f64 = 1e-6;
/// They lie along -v, at this multiple of |x| |v| / |g|.
const PROBE_LENGTH: f64 = 0.1;
/// That search ends when this many cuts have not halved the sum.
const MOST_IDLE: usize = 150;

pub(super) struct Recovery {
    bundle: Bundle,
    solutions: Columns,
    capacity: usize,
    units: Units,
    has_bounds: bool,
    /// The best point, f and the subgradient's norm there, and the length of the first step.
    centre: Vec<f64>,
    f: f64,
    slope: f64,
    first_length: f64,
    /// The cuts heard of, and how many of them came after the last solve.
    cuts: usize,
    unweighed: usize,
    /// The aggregate of the last solve.
    v: Vec<f64>,
    error: f64,
    g: Vec<f64>,
    step: Vec<f64>,
}

impl Recovery {
    fn capacity(statement: &Statement) -> usize {
        let affordable = MOST_FLOATS / (statement.n + statement.primal);
        (2 * statement.n).min(affordable).clamp(CAPACITY.0, CAPACITY.1)
    }

    pub fn bytes(statement: &Statement) -> f64 {
        if statement.primal == 0 {
            return 0.0;
        }
        let (n, capacity) = (statement.n as f64, Self::capacity(statement) as f64);
        // The mailbox and the record hold a solution each.
        let solutions = (capacity + 3.0) * statement.primal as f64;
        bytes_of(Bundle::floats(n, capacity) + (StepBounds::VECTORS + 6.0) * n + solutions)
    }

    pub fn new(statement: &Statement) -> Self {
        let (n, capacity) = (statement.n, Self::capacity(statement));
        let [centre, v, g, step] = std::array::from_fn(|_| vec![0.0; n]);
        Self {
            bundle: Bundle::new(n, capacity),
            solutions: Columns::zeros(statement.primal, capacity),
            capacity,
            units: Units(statement.scale.clone()),
            has_bounds: false,
            centre,
            f: 0.0,
            slope: 0.0,
            first_length: 0.0,
            cuts: 0,
            unweighed: 0,
            v,
            error: 0.0,
            g,
            step,
        }
    }

    pub fn forget(&mut self) {
        (self.cuts, self.unweighed, self.first_length) = (0, 0, 0.0);
    }

    /// Takes note of an evaluation, whose `values` are the subgradient and then the solution.
    pub fn add(
        &mut self,
        statement: &Statement,
        record: &Record,
        x: &[f64],
        f: f64,
        values: &[f64],
    ) {
        let (g, solution) = values.split_at(x.len());
        self.g.copy_from_slice(g);
        self.units.convert_subgradient(&mut self.g);
        self.units.step_between(&self.centre, x, &mut self.step);
        let (slope, length, change) = (norm(&self.g), norm(&self.step), f - self.f);
        if !slope.is_finite() {
            return;
        }
        if self.cuts == 0 {
            self.has_bounds = statement.bounds.constrains();
            self.v.copy_from_slice(&self.g);
        } else if self.cuts == 1 {
            self.first_length = length;
        }
        if self.cuts == 0 || change < 0.0 {
            self.centre.copy_from_slice(x);
            (self.f, self.slope) = (f, slope);
            let bounds = self.has_bounds.then_some(&*statement.bounds);
            self.bundle.set_bounds(self.units.step_limits(bounds, x));
        }
        let placement = if self.cuts == 0 {
            self.bundle.restart(&self.g)
        } else if change < 0.0 {
            self.bundle.advance(&self.step, length, change, &self.g)
        } else {
            let error = dot(&self.g, &self.step) - change;
            self.bundle.add(&self.g, Offset { error, distance: length })
        };
        debug_assert!(placement.merge.is_none(), "`solve` has made room");
        self.solutions.column_mut(placement.slot).copy_from_slice(solution);
        (self.cuts, self.unweighed) = (self.cuts + 1, self.unweighed + 1);
        if self.unweighed >= self.cuts.min(self.capacity) / RENEWAL {
            self.solve(record);
        }
    }

    /// The price of a unit of |v|: the size of the multipliers, or of a first step if that is more.
    fn radius(&self) -> f64 {
        self.units.size(&self.centre).max(self.first_length)
    }

    fn gap(&self) -> f64 {
        self.error + self.radius() * norm(&self.v)
    }

    /// Renews the weights, and publishes their solution. With the last |v| in the scale, the
    /// subproblem's quadratic lies above `gap`, and touches it there.
    fn solve(&mut self, record: &Record) {
        let scale = self.radius() / norm(&self.v).max(RESOLUTION * self.slope);
        self.error = self.bundle.solve(if scale.is_normal() { scale } else { 1.0 }, f64::INFINITY);
        self.bundle.aggregate(&mut self.v);
        self.solutions.combine(self.bundle.weights(), &mut record.findings().primal);
        while let Some(merge) = self.bundle.make_room(self.capacity / RENEWAL) {
            self.solutions.blend(merge.kept, merge.freed, merge.share);
        }
        self.unweighed = 0;
    }
}

impl Evaluator {
    /// Brings the published primal solution up to date with every evaluation.
    pub fn publish_primal(&mut self) {
        if let Some(recovery) = self.recovery.as_mut().filter(|it| it.unweighed > 0) {
            recovery.solve(&self.ledger.record);
        }
    }

    /// After a run has ended by itself, evaluates where the primal solution lacks a cut, until it is
    /// as accurate as this relative tolerance asks, or gains no more.
    pub async fn refine_primal(&mut self, tolerance: f64) -> Result<(), Interrupt> {
        let n = if self.recovery.is_some() { self.statement.n } else { 0 };
        let (mut x, mut g) = (vec![0.0; n], vec![0.0; n]);
        let (mut least, mut idle) = (f64::INFINITY, 0);
        loop {
            self.publish_primal();
            let Some(it) = self.recovery.as_ref().filter(|it| it.cuts > 0) else { return Ok(()) };
            (least, idle) = if it.gap() < 0.5 * least { (it.gap(), 0) } else { (least, idle + 1) };
            if !(it.gap() > (tolerance * it.f.abs()).max(ACCURACY * it.radius() * it.slope))
                || idle == MOST_IDLE
            {
                return Ok(());
            }
            it.units.displace(&it.centre, -PROBE_LENGTH * it.radius() / it.slope, &it.v, &mut x);
            if x == it.centre || self.subgradient(&x, &mut g).await?.is_none() {
                return Ok(());
            }
        }
    }
}

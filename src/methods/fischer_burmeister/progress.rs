//! Whether a run still gains, and whether rounding is why it does not.

use super::iterate::Iterate;
use crate::evaluator::Evaluator;
use crate::numerics::vector::norm_inf;

/// This many iterations without a gain count as stuck. It outlasts the nonmonotone search's memory.
pub(super) const PATIENCE: usize = 8;
/// The relative error to expect in a sum of many terms, after an ill-conditioned solve: 450 ulps.
const ROUNDING: f64 = 1e-13;
/// Rounding is blamed only for a residual this small, absolutely or against the first one.
const SMALL_RESIDUAL: f64 = 1e-6;

/// Counts the iterations since a quantity last fell by a set factor.
pub(super) struct Record {
    least: f64,
    factor: f64,
    idle: usize,
}

impl Record {
    /// A fall of 1% counts.
    pub fn slight(first: f64) -> Self {
        Self { least: first, factor: 0.99, idle: 0 }
    }

    /// Only a halving counts.
    pub fn halving(first: f64) -> Self {
        Self { least: first, factor: 0.5, idle: 0 }
    }

    /// Returns the count.
    pub fn observe(&mut self, value: f64) -> usize {
        self.idle += 1;
        if value < self.factor * self.least {
            (self.least, self.idle) = (value, 0);
        }
        self.idle
    }
}

/// True if the residual is small, and each component of it is explained by rounding in F or x.
/// It overwrites the iterate's system.
pub(super) fn is_at_rounding_level(
    iterate: &mut Iterate,
    evaluator: &Evaluator,
    first_residual: f64,
) -> bool {
    let Iterate { at, frame, jacobian, system, tolerance, .. } = iterate;
    if evaluator.best_objective() > SMALL_RESIDUAL && at.residual > SMALL_RESIDUAL * first_residual
    {
        return false;
    }
    let largest =
        at.x.iter().zip(&frame.units).map(|(x, unit)| (x / unit).abs()).fold(0.0, f64::max);
    at.term_sizes(jacobian, &mut system.values);
    system.values.iter().enumerate().all(|(i, terms)| {
        let f = if at.values[i].abs() <= ROUNDING * terms { 0.0 } else { at.values[i] };
        let error = frame.bounds.natural_residual(i, at.x[i], f).abs();
        error <= *tolerance + ROUNDING * largest * frame.units[i]
    })
}

/// Why an attempt was given up.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stop {
    Idle,
    Rounding,
    RunningAway,
}

/// An attempt that is stuck has run away if x is this many times its size at the last gain. At 100,
/// some attempts that would succeed are cut short.
const RUNAWAY_GROWTH: f64 = 1e4;

/// The gains of one attempt.
pub(super) struct Progress {
    residual: Record,
    /// The largest |F|. However large F is, the natural residual counts no more than the distance
    /// to a bound, so it misses a long descent down an exponential.
    values: Record,
    /// The largest |x| at the last gain.
    size: f64,
    most_idle: usize,
    /// The natural residual at the caller's start.
    first_residual: f64,
    pub stop: Stop,
}

impl Progress {
    /// An attempt from the iterate, which may go `most_idle` iterations without a gain.
    pub fn new(
        iterate: &Iterate,
        record: fn(f64) -> Record,
        most_idle: usize,
        first_residual: f64,
    ) -> Self {
        let at = &iterate.at;
        let (residual, values) = (record(at.residual), Record::halving(norm_inf(&at.values)));
        Self {
            residual,
            values,
            size: norm_inf(&at.x),
            most_idle,
            first_residual,
            stop: Stop::Idle,
        }
    }

    /// Takes note of an iteration. It may overwrite the iterate's system.
    pub fn should_stop(
        &mut self,
        iterate: &mut Iterate,
        evaluator: &Evaluator,
        is_stuck: bool,
    ) -> bool {
        let at = &iterate.at;
        let idle =
            self.residual.observe(at.residual).min(self.values.observe(norm_inf(&at.values)));
        let size = norm_inf(&at.x);
        if idle == 0 {
            self.size = self.size.max(size);
        }
        if (is_stuck || idle >= PATIENCE)
            && is_at_rounding_level(iterate, evaluator, self.first_residual)
        {
            self.stop = Stop::Rounding;
        } else if idle >= PATIENCE && size > RUNAWAY_GROWTH * self.size.max(1.0) {
            self.stop = Stop::RunningAway;
        }
        self.stop != Stop::Idle || idle >= self.most_idle
    }
}

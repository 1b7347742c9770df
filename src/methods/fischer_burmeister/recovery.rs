//! What follows each step: giving up, or the option `escape`.
//!
//! At a false minimum of the merit, a proximal term makes the problem more nearly monotone. A
//! sequence of such problems, each centred on the last answer, walks out of the valley (Billups and
//! Ferris, 1997). If that fails too, the run tries again from its best point with more smoothing.

use super::Run;
use crate::status::Interrupt;
use crate::verdict::Proposal;

/// An iteration is idle unless it lowers the best natural residual by this factor.
const REAL_GAIN: f64 = 0.99;
/// This many iterations without a new mark count as stuck.
const PATIENCE: usize = 8;
/// After each such number of idle iterations the run begins again, with ten times more smoothing.
const RETRY_INTERVAL: usize = 30;
const RETRY_SMOOTHING: f64 = 10.0;
const MOST_IDLE_ITERATIONS: usize = 120;
/// The shift starts at the size of the scaled Jacobian, and rises by this factor while stuck.
const FIRST_SHIFT: f64 = 1.0;
const SHIFT_GROWTH: f64 = 4.0;
/// A perturbed problem counts as solved at this fraction of its first merit. The shift then halves.
const PERTURBED_ACCURACY: f64 = 0.3;
/// An escape has succeeded once the true merit is below this fraction of the false minimum's.
const ESCAPED: f64 = 0.5;
/// The relative error to expect in a sum of many terms, after an ill-conditioned solve.
const ROUNDING: f64 = 1e-13;
/// Rounding is blamed only for a residual this small, absolutely or against the first one.
const SMALL_RESIDUAL: f64 = 1e-6;

#[derive(Default)]
pub(super) struct Progress {
    /// The natural residual at the start, and at the last real gain.
    first_residual: f64,
    record: f64,
    idle: usize,
    /// The merit that ends the current escape.
    goal: f64,
}

impl Progress {
    pub fn new(residual: f64) -> Self {
        Self { first_residual: residual, record: residual, ..Self::default() }
    }
}

impl Run<'_> {
    /// After a step of length `t`: ends a hopeless run, or changes the problem being solved.
    pub(super) async fn recover(&mut self, t: f64) -> Result<Option<Proposal>, Interrupt> {
        let (best, progress) = (self.evaluator.best_objective(), &mut self.progress);
        progress.idle += 1;
        if best <= REAL_GAIN * progress.record {
            (progress.record, progress.idle) = (best, 0);
        }
        let (idle, may_escape) = (progress.idle, self.settings.escape);
        let is_stuck = t == 0.0 || may_escape && self.since_mark >= PATIENCE;
        let is_rounding = (is_stuck || idle >= PATIENCE) && self.is_at_rounding_level();
        if is_rounding || if may_escape { idle >= MOST_IDLE_ITERATIONS } else { is_stuck } {
            return Ok(Some(Proposal::Unsolved { is_rounding }));
        }
        if may_escape && idle > 0 && idle % RETRY_INTERVAL == 0 && self.begin_at_best().await? {
            self.mu *= RETRY_SMOOTHING.powi((idle / RETRY_INTERVAL) as i32);
        } else if is_stuck {
            self.escape();
        } else if self.is_escaping() && self.mark <= PERTURBED_ACCURACY * self.first_mark {
            self.centre_problem(0.5 * self.work.frame.shift);
            if self.mark <= self.progress.goal {
                self.work.frame.shift = 0.0;
            }
        }
        Ok(None)
    }

    pub(super) fn is_escaping(&self) -> bool {
        self.work.frame.shift != 0.0
    }

    async fn begin_at_best(&mut self) -> Result<bool, Interrupt> {
        self.evaluator.with_best(|x, _| self.work.trial.x.copy_from_slice(x));
        self.begin_at_trial().await
    }

    fn escape(&mut self) {
        self.escapes += 1;
        let at = &mut self.work.at;
        at.z.copy_from_slice(&at.x);
        at.extended.copy_from_slice(&at.values);
        if self.is_escaping() {
            return self.centre_problem(SHIFT_GROWTH * self.work.frame.shift);
        }
        let merit = self.exact_merit();
        self.progress.goal = ESCAPED * self.mark.min(merit);
        self.rescale(merit);
        self.centre_problem(FIRST_SHIFT);
    }

    /// True if the residual is small, and each component of it is explained by rounding in F or x.
    fn is_at_rounding_level(&mut self) -> bool {
        let super::Workspace { at, frame, jacobian, equilibration, .. } = &mut *self.work;
        let error = |i: usize, f: f64| self.bounds.natural_residual(i, at.x[i], f).abs();
        let small = SMALL_RESIDUAL * self.progress.first_residual;
        let is_small = self.evaluator.best_objective() <= SMALL_RESIDUAL
            || (0..at.x.len()).all(|i| error(i, at.values[i]) <= small);
        let largest =
            at.x.iter().zip(&frame.units).map(|(x, unit)| (x / unit).abs()).fold(0.0, f64::max);
        is_small
            && equilibration.term_sizes(jacobian, at).iter().enumerate().all(|(i, terms)| {
                let f = if at.values[i].abs() <= ROUNDING * terms { 0.0 } else { at.values[i] };
                error(i, f) <= self.settings.tolerance + ROUNDING * largest * frame.units[i]
            })
    }
}

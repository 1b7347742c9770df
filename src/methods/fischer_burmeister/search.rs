//! Moving along a step: trial points, and the backtracking search that both kinds of step use.

use std::mem::swap;

use super::Run;
use super::stride::LENGTHENING;
use crate::numerics::vector::all_finite;
use crate::status::Interrupt;

/// When F is undefined on a bound, a trial point keeps back by this fraction of its way there: the
/// merit, within these limits, so that it can close in on a solution that lies on the bound.
const KEEP_BACK: (f64, f64) = (1e-6, 0.1);
/// After a wild trial, the search shortens the step this many times at once.
const LEAP: i32 = 3;

/// The multiples of a step that a search tries.
pub(super) struct Lengths {
    pub first: f64,
    pub shortest: f64,
    /// If set, a trial is wild when its merit is above this, or it has none.
    pub wild_merit: Option<f64>,
}

impl Run<'_> {
    /// Shortens the step until `is_good(t, merit)` holds, and moves there. Returns the step length
    /// t, or 0 if none will do.
    pub(super) async fn search(
        &mut self,
        lengths: Lengths,
        mut is_good: impl FnMut(f64, f64) -> bool + Send,
    ) -> Result<f64, Interrupt> {
        let (mut t, mut keep_back) = (lengths.first, 0.0);
        while t > lengths.shortest {
            let meets_bound = self.aim(t, keep_back);
            let mut is_defined = self.evaluate_trial().await?;
            let merit = if is_defined && !self.is_solved() { self.trial_merit() } else { None };
            if is_defined && (self.is_solved() || merit.is_some_and(|merit| is_good(t, merit))) {
                if self.accept_trial().await? {
                    return Ok(t);
                }
                is_defined = false;
            }
            let is_wild = |wild: f64| merit.is_none_or(|merit| merit > wild);
            if !is_defined && meets_bound && keep_back == 0.0 {
                keep_back = self.mark.clamp(KEEP_BACK.0, KEEP_BACK.1);
            } else if t > 1.0 {
                t /= LENGTHENING;
            } else if lengths.wild_merit.is_some_and(is_wild) {
                t *= self.settings.backtrack_factor.powi(LEAP);
            } else {
                t *= self.settings.backtrack_factor;
            }
        }
        Ok(0.0)
    }

    /// Places the trial point at t times the step. True if `inside` has put it on a bound.
    pub(super) fn aim(&mut self, t: f64, keep_back: f64) -> bool {
        let super::Workspace { at, trial, frame, step, .. } = &mut *self.work;
        let mut meets_bound = false;
        for j in 0..step.len() {
            let z = at.z[j] + t * frame.units[j] * step[j];
            let mut x = z;
            let (lower, upper) = (self.bounds.lower(j), self.bounds.upper(j));
            if self.settings.inside && (z <= lower || z >= upper) {
                meets_bound |= lower < upper;
                let bound = if z <= lower { lower } else { upper };
                x = bound + keep_back * (at.x[j] - bound);
            }
            (trial.z[j], trial.x[j]) = (if keep_back > 0.0 { x } else { z }, x);
        }
        meets_bound
    }

    /// False if F is undefined at the trial point.
    pub(super) async fn evaluate_trial(&mut self) -> Result<bool, Interrupt> {
        let trial = &mut self.work.trial;
        Ok(all_finite(&trial.z)
            && self.evaluator.values(&trial.x, 0.0, &mut trial.values).await?.is_some())
    }

    /// Moves to the trial point, unless its Jacobian is undefined. A solution needs none.
    pub(super) async fn accept_trial(&mut self) -> Result<bool, Interrupt> {
        let is_solved = self.is_solved();
        let super::Workspace { at, trial, jacobian, next_jacobian, .. } = &mut *self.work;
        if !is_solved {
            if !self.evaluator.jacobian(&trial.x, 0.0, &trial.values, next_jacobian).await? {
                return Ok(false);
            }
            swap(jacobian, next_jacobian);
            trial.extend(jacobian);
        }
        swap(at, trial);
        Ok(true)
    }

    /// The smoothed merit at the trial point, with F extended by the current Jacobian.
    /// `None` if the point has run away.
    fn trial_merit(&mut self) -> Option<f64> {
        let work = &mut *self.work;
        work.trial.extend(&work.jacobian);
        (!work.frame.has_run_away(&self.bounds, &work.trial))
            .then(|| work.frame.merit(&self.bounds, &work.trial, self.mu))
    }
}

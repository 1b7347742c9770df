//! When the tuned loop changes its search step.
//!
//! Models come first, since they waste no evaluation. Those of a residual hand over to the prox-linear
//! method, and those of a scalar function to BFGS. If noise defeats BFGS, a simplex takes a turn.

use super::probes::{SIGNIFICANT, probe_noise};
use super::search::{Outcome, Search};
use super::steps::Steps;
use crate::methods::Exit;
use crate::options::common;
use crate::status::Interrupt;
use crate::verdict::Proposal;

/// A scalar function of up to this many variables is modelled at first. With more, the points that
/// a quadratic needs cost more than BFGS takes to learn it.
pub(super) const LARGEST_MODELLED: usize = 12;
/// Its models end below the first step size, to which a kink soon drives them, or the second if the
/// function looks smooth. They also end after this many times n + 1 rounds.
const LAST_MODELLED: (f64, f64) = (3e-2, 1e-5);
const MODELLED_ROUNDS: usize = 20;
/// BFGS begins with at least this step size.
const RESTART_STEP: f64 = 1e-2;
/// The models of a residual are creeping after n and this many steps that a small box has cut short.
const CREEPING_STEPS: usize = 10;
/// The finisher's first radius, after models that have converged and after ones that crept.
const FINISHING_RADIUS: (f64, f64) = (1e-3, 0.1);
/// Its tolerance, on a fall, is this share of the search's on a step, and at most the second.
const FINISHING_TOLERANCE: (f64, f64) = (1e-2, 1e-4);
/// Its differences allow for at most this relative noise, since f may be small by cancellation.
const MOST_NOISE: f64 = 1e-4;
/// The simplices that are tried in turn, in multiples of the first step.
const SIMPLEX_SIZES: [f64; 3] = [1.0, 0.1, 5.0];

impl Search<'_> {
    /// True if even a scalar function is modelled.
    pub fn begins_with_models(&self) -> bool {
        self.settings.search_step
            && !(self.form.smoothing || self.has_derivative())
            && self.n() <= LARGEST_MODELLED
    }
}

impl Steps {
    pub async fn turn_to_newton(&mut self, search: &mut Search<'_>, step: f64) -> Result<(), Exit> {
        (self.uses_newton, search.step) = (true, step.max(RESTART_STEP));
        search.form.is_modelled &= !search.form.scalar;
        Ok(self.newton.begin(search).await?)
    }

    /// Before a search step, replaces one that has had its turn.
    pub async fn review(&mut self, search: &mut Search<'_>) -> Result<(), Exit> {
        if search.form.scalar && !self.uses_newton {
            let rounds = search.evaluator.evaluations() / (search.evaluator.spare_workers() + 1);
            let last = if self.models.has_seen_a_bowl { LAST_MODELLED.1 } else { LAST_MODELLED.0 };
            if search.step < last || rounds > MODELLED_ROUNDS * (search.n() + 1) {
                self.turn_to_newton(search, search.step).await?;
            }
        } else if self.uses_newton && search.mu == 0.0 && self.newton.is_lost_in_noise(search) {
            if !self.follow_simplices(search).await? {
                return Err(search.finished("the noise hides any further fall"));
            }
            self.turn_to_newton(search, 0.0).await?;
        }
        Ok(())
    }

    /// After a search step, runs the finisher if the models have converged or are creeping. It ends
    /// the run, or else stalls. BFGS then takes over, and this returns true.
    pub async fn finish(&mut self, search: &mut Search<'_>, last: Outcome) -> Result<bool, Exit> {
        let settings = search.settings;
        let has_converged = last.has_converged && settings.final_test;
        if has_converged && search.form.scalar && !search.edge.is_known {
            return Err(search.finished("the search has converged"));
        }
        let is_creeping = self.models.creeping_steps > CREEPING_STEPS + search.n();
        let is_due = (has_converged || is_creeping) && !(self.uses_newton || search.edge.is_known);
        let Some(finisher) = self.finisher.as_mut().filter(|_| is_due) else { return Ok(false) };
        search.move_to_best();
        let is_root = search.form.outer.is_nonnegative()
            && search.at.f <= settings.tolerance * search.start_objective.min(1.0);
        if has_converged && is_root {
            return Err(search.finished("the models have converged"));
        } else if !has_converged {
            let noise = probe_noise(search, &mut self.line).await? / search.at.f.abs();
            search.evaluator.suggest_noise(noise.min(MOST_NOISE));
        }
        let tolerance = (FINISHING_TOLERANCE.0 * settings.tolerance).min(FINISHING_TOLERANCE.1);
        finisher.set(&common::TOLERANCE, tolerance).map_err(Interrupt::Failure)?;
        let radius = if has_converged { FINISHING_RADIUS.0 } else { FINISHING_RADIUS.1 };
        match finisher.run(search.state, search.evaluator, radius).await? {
            Proposal::Stalled { .. } => {
                search.move_to_runs_best();
                self.turn_to_newton(search, 0.0).await.map(|()| true)
            }
            Proposal::Stationary(_) if !settings.final_test => {
                Err(search.finished("the prox-linear method has converged"))
            }
            proposal => {
                self.is_finished = true;
                Err(proposal.into())
            }
        }
    }

    /// Runs simplices from the best point. True once one has gained more than the noise.
    async fn follow_simplices(&mut self, search: &mut Search<'_>) -> Result<bool, Exit> {
        for size in SIMPLEX_SIZES {
            search.move_to_best();
            let before = search.at.f;
            self.simplex.begin(search, size * search.settings.first_step).await?;
            while self.simplex.step(search, self.newton.resolution(search)).await? {
                search.end_iteration().await?;
                self.check_extremes(search)?;
            }
            if before - search.at.f > SIGNIFICANT * self.newton.resolution(search) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

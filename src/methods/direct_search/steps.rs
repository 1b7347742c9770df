//! What the printed and the tuned loop share: the start, the search step, mu and the extremes.

use super::finisher::Finisher;
use super::model_search::ModelSearch;
use super::newton_search::NewtonSearch;
use super::poll::Poll;
use super::search::{Outcome, Search};
use super::simplex_search::SimplexSearch;
use crate::methods::Exit;
use crate::numerics::vector::norm_inf;
use crate::problem::Objective;
use crate::status::Interrupt;
use crate::verdict::Proposal;

/// The objective is unbounded once it is this many times its first size below zero.
const UNBOUNDED_OBJECTIVE: f64 = 1e20;
/// Or this many, if x has grown by that factor too. Along a kink, x then has few digits to spare.
const RUNAWAY: f64 = 1e12;
/// The iterates have diverged at this many times their first size.
const DIVERGED: f64 = 1e50;
/// The poll halves the step after a failure: beta_1 = beta_2 in Algorithm 2.1.
pub(super) const CONTRACTION: f64 = 0.5;
/// Keeps mu = 1e-2 * 0.1 from missing mu = 1e-3 by a rounding error.
const MU_SLACK: f64 = 1.0 - 1e-9;

/// The steps of the method, with their buffers.
#[derive(Default)]
pub(super) struct Steps {
    pub poll: Poll,
    pub models: ModelSearch,
    pub newton: NewtonSearch,
    pub simplex: SimplexSearch,
    /// Whether the search step is BFGS on f, as opposed to models of the pieces.
    pub uses_newton: bool,
    /// Room for the line of a noise probe.
    pub line: Vec<f64>,
    start: Vec<f64>,
    /// For a residual that comes without a Jacobian.
    pub finisher: Option<Finisher>,
    /// Whether the finisher has made the last proposal.
    pub is_finished: bool,
    /// The scales that x0 suggests, whether or not the search uses them.
    start_scale: Vec<f64>,
    mu_unit: f64,
}

impl Steps {
    /// Evaluates the start, which stands in `search.trial`.
    pub async fn begin(&mut self, search: &mut Search<'_>) -> Result<(), Exit> {
        if !search.evaluate().await? {
            let what = if search.form.scalar { "the objective" } else { "the residual" };
            return Err(search.evaluator.undefined_at_start(what).into());
        }
        search.move_to_trial();
        if search.n() == 0 {
            return Err(Search::solved("the bounds fix every variable, so the fall that is left"));
        }
        self.poll.reset(search.n());
        self.models.reset(search);
        self.start.clone_from(&search.at.x);
        self.start_scale.clone_from(&search.scale);
        (self.uses_newton, self.is_finished) = (!search.form.is_modelled, false);
        search.start_objective = search.at.f;
        self.check_extremes(search)
    }

    /// Sets the first mu, in this unit, and readies the search step for that function.
    pub async fn begin_smoothing(
        &mut self,
        search: &mut Search<'_>,
        mu_unit: f64,
    ) -> Result<(), Interrupt> {
        let (settings, form) = (search.settings, search.form);
        self.mu_unit = mu_unit;
        let has_smoothing = form.smoothing || !(form.scalar || form.outer == Objective::Squares);
        let has_models = !form.scalar && settings.adaptive && settings.search_step;
        if settings.first_mu > 0.0 && has_smoothing && !has_models {
            search.set_mu((settings.first_mu * mu_unit).min(f64::MAX)).await?;
        }
        if self.uses_newton && settings.search_step {
            self.newton.begin(search).await?;
        }
        Ok(())
    }

    pub async fn search_step(&mut self, search: &mut Search<'_>) -> Result<Outcome, Interrupt> {
        if !search.settings.search_step {
            Ok(Outcome::failure(CONTRACTION))
        } else if self.uses_newton {
            self.newton.run(search).await
        } else {
            self.models.run(search).await
        }
    }

    /// Step 2 of Algorithm 4.1, or 0 after the last mu.
    pub fn next_mu(&self, search: &Search<'_>) -> f64 {
        let mu = search.mu * search.settings.mu_factor;
        if mu >= MU_SLACK * search.settings.last_mu * self.mu_unit && mu < search.mu {
            mu
        } else {
            0.0
        }
    }

    /// Ends the run at an objective that cannot fall further, or that falls without end.
    pub fn check_extremes(&self, search: &mut Search<'_>) -> Result<(), Exit> {
        if search.form.outer.is_nonnegative() && search.best.f == 0.0 {
            return Err(Search::solved("the objective, which cannot be negative,"));
        }
        let (f, size) = (search.at.f, norm_inf(&search.at.x));
        let is_leaving = (0..search.n()).any(|j| {
            let moved = search.at.x[j] - self.start[j];
            let ahead = if moved > 0.0 { search.upper[j] } else { search.lower[j] };
            ahead.is_infinite() && moved.abs() > self.start_scale[j]
        });
        let is_far =
            size > RUNAWAY * norm_inf(&self.start_scale).max(norm_inf(&self.start)).max(1.0);
        let depth = if is_far { RUNAWAY } else { UNBOUNDED_OBJECTIVE };
        let has_plunged = f < -depth * search.start_objective.abs().max(1.0);
        let has_diverged = size > DIVERGED * norm_inf(&self.start).max(1.0);
        if is_leaving && (has_plunged || has_diverged) {
            let distance = size - norm_inf(&self.start);
            return Err(
                Proposal::Diverging { from: search.start_objective, to: f, distance }.into()
            );
        }
        Ok(())
    }
}

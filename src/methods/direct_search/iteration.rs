//! The loop of Algorithm 2.1, inside the loop over mu of Algorithm 4.1.

use super::model_search::ModelSearch;
use super::newton_search::NewtonSearch;
use super::poll::Poll;
use super::probes::{probe_plateau, probe_scales};
use super::search::{Outcome, Search};
use super::verdict::{FinalTest, Tools, Verdict};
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
const CONTRACTION: f64 = 0.5;
/// After mu falls, or the final test finds a way down, the step is at least this many tolerances.
const RESUMED_STEP: f64 = 10.0;
/// Successful searches go on below the tolerance, since they converge fast, but only this far.
const OVERRUN: f64 = 1e-4;
/// A search that stalls, or changes its search step, begins again with this step size. Noise can
/// shrink the step long before it hides the way down.
const RESTART_STEP: f64 = 1e-2;
/// A search is crawling after `PATIENCE` + 2 n iterations with a shorter step than this. Halving
/// from here to the end takes under 30.
const CRAWLING_STEP: f64 = 1e-4;
const PATIENCE: usize = 60;
/// BFGS converges only linearly at a kink, so it gets this many times as long.
const NEWTON_PATIENCE: usize = 4;
/// How often the search may resume from the final test and come back to it with little gained.
const MAX_IDLE_RESUMPTIONS: u32 = 3;
/// Little is this fraction of the decrease so far, or of |f| if that is less.
const IDLE_GAIN: f64 = 1e-6;
/// The step of the poll that feeds the final test when the search's own last poll cannot.
const SURVEY_STEP: f64 = 1e-8;
/// Keeps mu = 1e-2 * 0.1 from missing mu = 1e-3 by a rounding error.
const MU_SLACK: f64 = 1.0 - 1e-9;

/// The steps of the method, with their buffers.
#[derive(Default)]
pub(super) struct Steps {
    poll: Poll,
    models: ModelSearch,
    newton: NewtonSearch,
    final_test: FinalTest,
    start: Vec<f64>,
    start_objective: f64,
    /// The scales that x0 suggests, which the final test uses even when the search does not.
    start_scale: Vec<f64>,
    mu_unit: f64,
    /// Whether the search step is BFGS on f, as opposed to models of the pieces.
    uses_newton: bool,
    /// Iterations with a step below `CRAWLING_STEP`, since the search step last changed.
    short_steps: usize,
    objective_before_crawl: f64,
    idle_resumptions: u32,
    objective_at_last_test: f64,
}

impl Steps {
    /// Runs from `search.trial`. The result is always an error: the way that the run ended.
    pub async fn run(&mut self, search: &mut Search<'_>) -> Result<std::convert::Infallible, Exit> {
        self.begin(search).await?;
        loop {
            self.check_extremes(search)?;
            if search.settings.adaptive {
                self.adaptive_iteration(search).await?;
            } else {
                self.printed_iteration(search).await?;
            }
            search.end_iteration().await?;
        }
    }

    async fn begin(&mut self, search: &mut Search<'_>) -> Result<(), Exit> {
        let settings = search.settings;
        if !search.evaluate().await? {
            return Err(search
                .evaluator
                .undefined_at_start(if search.form.scalar {
                    "the objective"
                } else {
                    "the residual"
                })
                .into());
        }
        search.move_to_trial();
        if search.n() == 0 {
            return Err(Search::solved("the bounds fix every variable, so the fall that is left"));
        }
        self.poll.reset(search.n(), search.m());
        self.models.reset(search);
        self.start.clone_from(&search.at.x);
        self.start_scale.clone_from(&search.scale);
        self.start_objective = search.at.f;
        (self.uses_newton, self.short_steps) = (search.form.scalar, 0);
        (self.idle_resumptions, self.objective_at_last_test) = (0, f64::INFINITY);
        self.check_extremes(search)?;
        if settings.adaptive {
            search.step = settings.first_step;
            probe_scales(search).await?;
        } else {
            if !search.form.scales_given {
                search.scale.fill(1.0);
            }
            search.step = printed_first_step(search);
        }
        let size = self.start_objective.abs();
        self.mu_unit = if settings.adaptive && size > 0.0 { size } else { 1.0 };
        let form = search.form;
        let has_smoothing = form.smoothing || !(form.scalar || form.outer == Objective::Squares);
        let has_models = !form.scalar && settings.adaptive && settings.search_step;
        if settings.first_mu > 0.0 && has_smoothing && !has_models {
            search.set_mu((settings.first_mu * self.mu_unit).min(f64::MAX)).await?;
        }
        if form.scalar && settings.search_step {
            self.newton.begin(search).await?;
        }
        Ok(())
    }

    async fn search_step(&mut self, search: &mut Search<'_>) -> Result<Outcome, Interrupt> {
        if !search.settings.search_step {
            Ok(Outcome::failure(CONTRACTION))
        } else if self.uses_newton {
            self.newton.run(search).await
        } else {
            self.models.run(search).await
        }
    }

    /// One iteration of Algorithm 2.1, and step 2 of Algorithm 4.1 once the step is below r(mu).
    async fn printed_iteration(&mut self, search: &mut Search<'_>) -> Result<(), Exit> {
        let settings = search.settings;
        if self.search_step(search).await?.success || self.poll.run(search).await? {
            search.step = (search.step * settings.expansion).min(f64::MAX);
            return Ok(());
        }
        search.step *= CONTRACTION;
        if search.step >= settings.tolerance.max(search.mu.powf(settings.step_exponent)) {
            return Ok(());
        }
        let mu = self.next_mu(search);
        if mu > 0.0 {
            search.step = printed_first_step(search);
            return Ok(search.set_mu(mu).await?);
        }
        if search.mu > 0.0 {
            search.set_mu(0.0).await?;
        }
        search.move_to_best();
        self.check_extremes(search)?;
        require_final_test(search)?;
        search.scale.copy_from_slice(&self.start_scale);
        search.grow_scales();
        self.poll.survey(search, SURVEY_STEP).await?;
        let verdict = self.judge(search, SURVEY_STEP).await?;
        Err(verdict.proposal().into())
    }

    /// The same loop, with the step size led by the search step and mu by the progress.
    async fn adaptive_iteration(&mut self, search: &mut Search<'_>) -> Result<(), Exit> {
        let settings = search.settings;
        let is_crawling = settings.search_step && self.watch_for_crawling(search).await?;
        let outcome = self.search_step(search).await?;
        if outcome.success {
            search.step = (search.step * outcome.step_factor).min(f64::MAX);
        }
        if is_crawling {
            search.step = 0.0;
        }
        let is_last = search.step < settings.tolerance;
        let polls_fully = self.uses_newton || !settings.search_step;
        if search.mu > 0.0 && (outcome.mu_is_spent || is_last) {
            search.step = search.step.max(RESUMED_STEP * settings.tolerance);
            self.short_steps = 0;
            search.set_mu(self.next_mu(search)).await?;
        } else if outcome.success && search.step >= OVERRUN * settings.tolerance {
            // A successful search skips the poll.
        } else if is_last {
            self.last_poll(search, is_crawling).await?;
        } else if polls_fully && self.poll.run(search).await? {
            search.step = (search.step * settings.expansion).min(f64::MAX);
        } else {
            if !polls_fully {
                self.models.short_poll(search).await?;
            }
            search.step = (search.step * outcome.step_factor).max(CONTRACTION * settings.tolerance);
        }
        Ok(())
    }

    /// Models crawl where the pieces have kinks of their own, which BFGS can follow, so the two
    /// search steps then take turns. True if a whole turn of BFGS has gained next to nothing.
    async fn watch_for_crawling(&mut self, search: &mut Search<'_>) -> Result<bool, Interrupt> {
        if self.short_steps == 0 {
            self.objective_before_crawl = search.at.f;
        }
        self.short_steps += usize::from(search.step < CRAWLING_STEP);
        let turns = if self.uses_newton { NEWTON_PATIENCE } else { 1 };
        if self.short_steps <= turns * (PATIENCE + 2 * search.n()) {
            return Ok(false);
        }
        self.short_steps = 0;
        if self.uses_newton && self.is_idle_since(self.objective_before_crawl, search) {
            return Ok(true);
        }
        if !search.form.scalar {
            self.uses_newton = !self.uses_newton;
            search.step = RESTART_STEP;
            if self.uses_newton {
                self.newton.begin(search).await?;
            }
        }
        Ok(false)
    }

    fn is_idle_since(&self, earlier: f64, search: &Search<'_>) -> bool {
        let f = search.at.f;
        earlier - f <= IDLE_GAIN * f.abs().min((self.start_objective - f).abs())
    }

    /// The full poll at the last step size, and the final test if it fails.
    async fn last_poll(&mut self, search: &mut Search<'_>, is_crawling: bool) -> Result<(), Exit> {
        let settings = search.settings;
        search.move_to_best();
        search.grow_scales();
        self.check_extremes(search)?;
        let step = search.step.max(CONTRACTION * settings.tolerance);
        search.step = step;
        if self.poll.run(search).await? {
            if is_crawling {
                let message =
                    "the search is crawling along a ridge, and has all but stopped gaining";
                return Err(Proposal::stalled(message).into());
            }
            search.step *= settings.expansion;
            return Ok(());
        }
        require_final_test(search)?;
        let is_idle = self.is_idle_since(self.objective_at_last_test, search);
        self.idle_resumptions = if is_idle { self.idle_resumptions + 1 } else { 0 };
        self.objective_at_last_test = search.at.f;
        match self.judge(search, step).await? {
            Verdict::Stationary(_) if self.leave_plateau(search).await? => {
                search.step = settings.first_step
            }
            Verdict::Descent if self.idle_resumptions < MAX_IDLE_RESUMPTIONS => {}
            Verdict::Stuck(_) | Verdict::Unreadable if !is_idle => {
                search.step = RESTART_STEP;
                search.forget_history();
            }
            verdict => return Err(verdict.proposal().into()),
        }
        search.step = search.step.max(RESUMED_STEP * settings.tolerance);
        self.short_steps = 0;
        if self.uses_newton {
            self.newton.restart(search);
        }
        Ok(())
    }

    async fn leave_plateau(&self, search: &mut Search<'_>) -> Result<bool, Interrupt> {
        for j in (0..search.n()).filter(|&j| self.final_test.is_flat(j)) {
            if probe_plateau(search, j, self.start[j]).await? {
                search.scale[j] =
                    self.start_scale[j].max(search.at.x[j].abs()).min(search.scale[j]);
                return Ok(true);
            }
        }
        Ok(false)
    }

    async fn judge(&mut self, search: &mut Search<'_>, step: f64) -> Result<Verdict, Interrupt> {
        let tools = Tools {
            poll: &mut self.poll,
            model: &mut self.models.model,
            barrier: &mut self.models.barrier,
        };
        self.final_test.judge(search, tools, step).await
    }

    /// Step 2 of Algorithm 4.1, or 0 after the last mu.
    fn next_mu(&self, search: &Search<'_>) -> f64 {
        let mu = search.mu * search.settings.mu_factor;
        if mu >= MU_SLACK * search.settings.last_mu * self.mu_unit && mu < search.mu {
            mu
        } else {
            0.0
        }
    }

    /// Ends the run at an objective that cannot fall further, or that falls without end.
    fn check_extremes(&self, search: &mut Search<'_>) -> Result<(), Exit> {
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
        let has_plunged = f < -depth * self.start_objective.abs().max(1.0);
        let has_diverged = size > DIVERGED * norm_inf(&self.start).max(1.0);
        if is_leaving && (has_plunged || has_diverged) {
            let distance = size - norm_inf(&self.start);
            return Err(Proposal::Diverging { from: self.start_objective, to: f, distance }.into());
        }
        Ok(())
    }
}

fn require_final_test(search: &Search<'_>) -> Result<(), Exit> {
    let message = "the poll failed at the last step size, and the option `final_test` is off";
    if search.settings.final_test { Ok(()) } else { Err(Proposal::stalled(message).into()) }
}

/// alpha_0 = max(1, |x|), in the scales, times the option `first_step`.
fn printed_first_step(search: &Search<'_>) -> f64 {
    let sizes = search.at.x.iter().zip(&search.scale).map(|(x, scale)| x.abs() / scale);
    (search.settings.first_step * sizes.fold(1.0, f64::max)).min(f64::MAX)
}

//! The search for losses and constraints. Every row is modelled, the constraints' too, and each step
//! minimises an exact penalty function of the models.
//!
//! The prox-linear method finishes, and also takes over where the constraints seem to have no
//! solution. If it stalls, as it does where the rows have kinks, BFGS lowers the penalty function.

use std::convert::Infallible;

use super::finisher::Finisher;
use super::model_search::ModelSearch;
use super::newton_search::NewtonSearch;
use super::penalty_step::PenaltyStep;
use super::probes::{announce_sample, probe_scales};
use super::search::{Form, Outcome, Search};
use super::settings::Settings;
use super::state::State;
use crate::evaluator::Evaluator;
use crate::methods::composite::Merit;
use crate::methods::{Exit, Method, Run, until_exit};
use crate::numerics::matrix::Matrix;
use crate::numerics::vector::norm_inf;
use crate::options::{Options, common};
use crate::problem::Statement;
use crate::status::{Error, Interrupt};
use crate::verdict::{Linearisation, Proposal};

/// The models hand over at this step size, or the option's if that is larger.
const LAST_STEP: f64 = 1e-6;
/// They also do so after this many iterations, and two for each variable, with a step below the
/// second, or once the step exceeds the third.
const PATIENCE: usize = 60;
const CRAWLING_STEP: f64 = 1e-4;
const RUNAWAY_STEP: f64 = 1e6;
/// So they do once a variable is this many times its first scale.
const RUNAWAY: f64 = 1e12;
/// BFGS begins with this step size, and gets this many times the models' patience.
const BFGS_STEP: f64 = 1e-2;
const BFGS_PATIENCE: usize = 4;
/// If it ends outside the constraints, the penalty grows by this factor, at most this many times.
const STRICTER: (f64, usize) = (10.0, 6);
/// The first radius of the method that finishes.
const FINISHING_RADIUS: f64 = 1e-3;

pub(super) struct Workspace {
    state: State,
    models: ModelSearch,
    step: PenaltyStep,
    bfgs: NewtonSearch,
    matrix: Option<Matrix>,
    finisher: Finisher,
}

impl Workspace {
    pub fn new(statement: &Statement) -> Result<Self, Error> {
        let step = PenaltyStep::new(statement.m, statement.n)
            .map_err(|request| Error::memory("the models' step", request, "use fewer variables"))?;
        Ok(Self {
            state: State { merit: Some(Merit::new(statement)), ..State::default() },
            models: ModelSearch::default(),
            step,
            bfgs: NewtonSearch::default(),
            matrix: statement.has_jacobian().then(|| statement.new_jacobian()),
            finisher: Finisher::new(statement)?,
        })
    }

    async fn solve(
        &mut self,
        evaluator: &mut Evaluator,
        options: &Options,
        x0: &[f64],
    ) -> Result<Infallible, Exit> {
        let statement = evaluator.statement().clone();
        let (settings, form) = (&Settings::new(options), Form::new(&statement));
        self.state.reset(x0, &statement);
        self.step.multipliers.fill(0.0);
        let (state, matrix) = (&mut self.state, self.matrix.as_mut());
        let mut search = Search { state, evaluator, settings, form, matrix };
        follow_models(&mut search, &mut self.models, &mut self.step).await?;
        let tolerance = &common::FEASIBILITY_TOLERANCE;
        let feasible = options.number(tolerance);
        self.finisher.set(tolerance, feasible).map_err(Interrupt::Failure)?;
        let proposal = self.finisher.run(&self.state, evaluator, FINISHING_RADIUS).await?;
        if statement.has_jacobian()
            || self.state.n() == 0
            || !matches!(proposal, Proposal::Stalled { .. })
        {
            return Err(proposal.into());
        }
        let mut search = Search { state: &mut self.state, evaluator, settings, form, matrix: None };
        follow_kinks(&mut search, &mut self.bfgs, feasible).await?;
        Err(self.finisher.run(&self.state, evaluator, FINISHING_RADIUS).await?.into())
    }
}

impl Method for Workspace {
    fn run<'a>(
        &'a mut self,
        evaluator: &'a mut Evaluator,
        options: &'a Options,
        x0: &'a [f64],
    ) -> Run<'a> {
        until_exit(self.solve(evaluator, options, x0))
    }

    fn linearisation(&self) -> Option<Linearisation<'_>> {
        self.finisher.linearisation()
    }
}

async fn follow_models(
    search: &mut Search<'_>,
    models: &mut ModelSearch,
    step: &mut PenaltyStep,
) -> Result<(), Interrupt> {
    announce_sample(search);
    if !search.evaluate().await? {
        return Err(search.evaluator.undefined_at_start("the residual"));
    }
    search.move_to_trial();
    if search.n() == 0 {
        return Ok(());
    }
    models.reset(search);
    search.step = search.settings.first_step;
    probe_scales(search).await?;
    let farthest = RUNAWAY * norm_inf(&search.scale);
    let (last_step, mut short_steps) = (LAST_STEP.max(search.settings.tolerance), 0);
    while (last_step..RUNAWAY_STEP).contains(&search.step)
        && short_steps <= PATIENCE + 2 * search.n()
        && norm_inf(&search.at.x) <= farthest
    {
        let Outcome { success, step_factor, .. } = models.run_penalised(search, step).await?;
        if !success {
            models.short_poll(search).await?;
        }
        search.step *= step_factor;
        short_steps += usize::from(search.step < CRAWLING_STEP);
        search.end_iteration().await?;
    }
    Ok(())
}

/// BFGS on the penalty function, from the run's best point, until it ends within `feasible`.
async fn follow_kinks(
    search: &mut Search<'_>,
    bfgs: &mut NewtonSearch,
    feasible: f64,
) -> Result<(), Interrupt> {
    let mut penalty = search.merit.as_ref().map_or(0.0, Merit::balanced_penalty);
    search.move_to_runs_best();
    for _ in 0..=STRICTER.1 {
        let State { at, merit, step, .. } = &mut *search.state;
        let merit = merit.as_mut().expect("a penalised search has a merit function");
        merit.penalty = penalty;
        (at.f, *step) = (merit.value(&at.values), BFGS_STEP);
        bfgs.begin(search).await?;
        let mut short_steps = 0;
        while (search.settings.tolerance..RUNAWAY_STEP).contains(&search.step)
            && short_steps <= BFGS_PATIENCE * (PATIENCE + 2 * search.n())
        {
            search.step *= bfgs.run(search).await?.step_factor;
            short_steps += usize::from(search.step < CRAWLING_STEP);
            search.end_iteration().await?;
        }
        if search.evaluator.statement().violation(&search.at.values) <= feasible.sqrt() {
            break;
        }
        penalty *= STRICTER.0;
    }
    Ok(())
}

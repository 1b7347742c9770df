//! The search for losses and constraints. Every row is modelled, the constraints' too, and each step
//! minimises an exact penalty function of the models.
//!
//! Interpolation finds the answer in few evaluations, but its slopes are too rough to certify it or
//! to meet a constraint to eight digits. So the prox-linear method finishes, on differences. It also
//! takes over where the rows have kinks, or the constraints seem to have no solution.

use std::convert::Infallible;

use super::model_search::ModelSearch;
use super::penalty_step::PenaltyStep;
use super::probes::probe_scales;
use super::search::{Form, Outcome, Search};
use super::settings::Settings;
use super::state::State;
use crate::evaluator::Evaluator;
use crate::methods::composite::Merit;
use crate::methods::{Algorithm, Exit, Method, Run, until_exit};
use crate::numerics::matrix::Matrix;
use crate::numerics::vector::norm_inf;
use crate::options::{Options, common};
use crate::problem::Statement;
use crate::status::{Error, Interrupt};

/// The models hand over at this step size, or the option's if that is larger.
const LAST_STEP: f64 = 1e-6;
/// They also do so after this many iterations, and two for each variable, with a step below the
/// second, or once the step exceeds the third.
const PATIENCE: usize = 60;
const CRAWLING_STEP: f64 = 1e-4;
const RUNAWAY_STEP: f64 = 1e6;
/// So they do once a variable is this many times its first scale.
const RUNAWAY: f64 = 1e12;
/// The first radius of the method that finishes.
const FINISHING_RADIUS: f64 = 1e-3;

pub(super) struct Workspace {
    state: State,
    models: ModelSearch,
    step: PenaltyStep,
    matrix: Option<Matrix>,
    finisher: Box<dyn Method>,
    finishing: Options,
    start: Vec<f64>,
}

impl Workspace {
    pub fn new(statement: &Statement) -> Result<Self, Error> {
        let descriptor = Algorithm::ProxLinear.descriptor();
        let mut finishing = Options::new(descriptor.options);
        finishing.set_number("initial_radius", FINISHING_RADIUS)?;
        let step = PenaltyStep::new(statement.m, statement.n)
            .map_err(|request| Error::memory("the models' step", request, "use fewer variables"))?;
        Ok(Self {
            state: State { merit: Some(Merit::new(statement)), ..State::default() },
            models: ModelSearch::default(),
            step,
            matrix: statement.has_jacobian().then(|| statement.new_jacobian()),
            finisher: (descriptor.build)(statement, &finishing)?,
            finishing,
            start: vec![0.0; statement.n],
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
        self.start.copy_from_slice(&self.state.whole);
        State::expand(&mut self.start, &self.state.free, &self.state.at.x);
        if !statement.has_jacobian() {
            evaluator.suggest_sizes(
                self.state.free.iter().copied().zip(self.state.scale.iter().copied()),
            );
        }
        let tolerance = &common::FEASIBILITY_TOLERANCE;
        self.finishing
            .set_number(tolerance.name, options.number(tolerance))
            .map_err(Interrupt::Failure)?;
        Err(self.finisher.run(evaluator, &self.finishing, &self.start).await?.into())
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
}

async fn follow_models(
    search: &mut Search<'_>,
    models: &mut ModelSearch,
    step: &mut PenaltyStep,
) -> Result<(), Interrupt> {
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

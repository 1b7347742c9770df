//! The smoothing direct search of Garmanjani and Vicente (2012).
//!
//! `printed` is the paper's loop, `adaptive` the tuned one, and `poll` the poll step of both. The
//! search step, which the theory leaves free, is `model_search` for a residual and `newton_search`
//! for a scalar function; `turns` says when one gives way to another. `edge` keeps both out of a
//! region where the function is undefined. `penalised` is the loop for losses and constraints.

mod adaptive;
mod barrier;
mod cuts;
mod differences;
mod edge;
mod finisher;
mod groups;
mod history;
mod line_search;
mod model;
mod model_search;
mod newton_search;
mod penalised;
mod penalty_step;
mod poll;
mod printed;
mod probes;
mod search;
mod settings;
mod simplex_search;
mod state;
mod steps;
mod turns;

use super::{Descriptor, Method, Run, until_exit};
use crate::evaluator::Evaluator;
use crate::numerics::matrix::Matrix;
use crate::numerics::memory::bytes_of;
use crate::options::Options;
use crate::problem::{Kind, Objective, Request, Statement};
use crate::status::Error;
use crate::verdict::Linearisation;
use cuts::Cuts;
use finisher::Finisher;
use history::{MODELS_KEPT, model_points};
use search::{Form, Search};
use settings::Settings;
use state::State;
use steps::Steps;

pub(super) static DESCRIPTOR: Descriptor = Descriptor {
    name: "NSO_DIRECT_SEARCH",
    options: settings::OPTIONS,
    figures: &["mu", "radius", "penalty"],
    accepts,
    takes_losses: true,
    takes_constraints: true,
    check_options,
    stays_inside: |_| true,
    workspace_bytes,
    uses_kernels: true,
    memory_remedy: "its models are dense, so give derivatives and choose NSO_SCALED_CG, or NSO_SMOOTHING_FILTER with a sparsity",
    build: |statement, _| {
        if is_penalised(statement) {
            return Ok(Box::new(penalised::Workspace::new(statement)?));
        }
        let has_derivative = statement.has_jacobian() || statement.has(Request::Subgradient);
        let matrix = has_derivative.then(|| statement.new_jacobian());
        let mut steps = Steps::default();
        steps.finisher = has_finisher(statement).then(|| Finisher::new(statement)).transpose()?;
        Ok(Box::new(Workspace { state: State::default(), steps, matrix }))
    },
};

/// True for the problems that `penalised` takes.
fn is_penalised(statement: &Statement) -> bool {
    statement.has_constraints() || matches!(statement.objective(), Objective::Losses(_))
}

fn has_finisher(statement: &Statement) -> bool {
    statement.has(Request::Residual) && !statement.has_jacobian()
}

fn accepts(statement: &Statement) -> Result<(), String> {
    let has_values = statement.has(Request::Objective) || statement.has(Request::Smoothing);
    match statement.kind {
        Kind::Complementarity => Err("it only minimises".into()),
        _ if statement.primal > 0 => Err("it recovers no primal solution".into()),
        Kind::Minimize if !(has_values || statement.has_constraints()) => {
            Err("it needs an objective or a smoothing".into())
        }
        _ => Ok(()),
    }
}

fn check_options(statement: &Statement, options: &Options) -> Result<(), Error> {
    if is_penalised(statement) && !options.is_on(&settings::SEARCH_STEP) {
        return Err(Error::option(
            "option `search_step` is 0, as in the preset `paper`, but only the search step can take \
             losses and constraints; set it to 1, or use the default preset",
        ));
    }
    if options.number(&settings::FIRST_MU) == 0.0 {
        return Ok(());
    }
    options.check_order(&settings::LAST_MU, &settings::FIRST_MU)
}

/// The buffers grow on first use, and a growing vector may hold up to twice its length.
fn workspace_bytes(statement: &Statement, options: &Options) -> f64 {
    let (n, m) = (statement.n as f64, statement.m as f64);
    let is_modelled = !Form::new(statement).scalar || statement.n <= turns::LARGEST_MODELLED;
    let p = if is_modelled { model_points(statement.n) as f64 } else { 0.0 };
    let history = MODELS_KEPT as f64 * p * (n + m + 2.0);
    let fit = (p + n) * (p + n + m) + 2.0 * p * n;
    let steps = 8.0 * m * n + 16.0 * n * n + 48.0 * (m + n) + Cuts::floats(n);
    // The models' subproblem is no larger than that of the method that finishes, if that is dense.
    let finishers = if is_penalised(statement) { 2 } else { has_finisher(statement).into() };
    bytes_of(2.0 * (history + fit) + steps)
        + f64::from(finishers) * Finisher::bytes(statement, options)
}

struct Workspace {
    state: State,
    steps: Steps,
    matrix: Option<Matrix>,
}

impl Method for Workspace {
    fn run<'a>(
        &'a mut self,
        evaluator: &'a mut Evaluator,
        options: &'a Options,
        x0: &'a [f64],
    ) -> Run<'a> {
        until_exit(async move {
            let statement = evaluator.statement().clone();
            let (settings, form) = (&Settings::new(options), Form::new(&statement));
            self.state.reset(x0, evaluator.statement());
            let mut search = Search {
                state: &mut self.state,
                evaluator,
                settings,
                form,
                matrix: self.matrix.as_mut(),
            };
            let Err(exit) = match settings.adaptive {
                true => adaptive::run(&mut self.steps, &mut search).await,
                false => printed::run(&mut self.steps, &mut search).await,
            };
            search.close(exit).await
        })
    }

    fn linearisation(&self) -> Option<Linearisation<'_>> {
        let finisher = self.steps.finisher.as_ref().filter(|_| self.steps.is_finished)?;
        Some(Linearisation { has_polled: true, ..finisher.linearisation()? })
    }
}

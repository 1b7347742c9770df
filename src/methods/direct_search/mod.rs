//! The smoothing direct search of Garmanjani and Vicente (2012).
//!
//! `printed` is the paper's loop, `adaptive` the tuned one, and `poll` the poll step of both. The
//! search step, which the theory leaves free, is `model_search` for a residual and `newton_search`
//! for a scalar function.

mod adaptive;
mod barrier;
mod differences;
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
mod state;
mod steps;

use super::{Algorithm, Descriptor, Method, Run, until_exit};
use crate::evaluator::Evaluator;
use crate::numerics::matrix::Matrix;
use crate::numerics::memory::bytes_of;
use crate::options::Options;
use crate::problem::{Kind, Objective, Request, Statement};
use crate::status::Error;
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
        Ok(Box::new(Workspace { state: State::default(), steps: Steps::default(), matrix }))
    },
};

/// True for the problems that `penalised` takes.
fn is_penalised(statement: &Statement) -> bool {
    statement.has_constraints() || matches!(statement.objective(), Objective::Losses(_))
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
    let p = if Form::new(statement).scalar { 0.0 } else { model_points(statement.n) as f64 };
    let history = MODELS_KEPT as f64 * p * (n + m + 2.0);
    let fit = (p + n) * (p + n + m) + 2.0 * p * n;
    let steps = 8.0 * m * n + 12.0 * n * n + 24.0 * (m + n);
    // The models' subproblem is no larger than that of the method that finishes, if that is dense.
    let finisher = (Algorithm::ProxLinear.descriptor().workspace_bytes)(statement, options);
    bytes_of(2.0 * (history + fit) + steps)
        + if is_penalised(statement) { 2.0 * finisher } else { 0.0 }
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
}

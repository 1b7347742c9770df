//! The prox-linear method, to which a search on models hands over.
//!
//! Interpolation finds the answer in few evaluations, but its slopes are too rough to certify it, to
//! meet a constraint to eight digits, or to follow a stiff valley. Differences do all three.

use super::state::State;
use crate::evaluator::Evaluator;
use crate::methods::Method;
use crate::methods::prox_linear::{DESCRIPTOR, Workspace};
use crate::options::{Options, Spec};
use crate::problem::Statement;
use crate::status::{Error, Interrupt};
use crate::verdict::{Linearisation, Proposal};

pub(super) struct Finisher {
    method: Workspace,
    options: Options,
    start: Vec<f64>,
}

impl Finisher {
    pub fn new(statement: &Statement) -> Result<Self, Error> {
        let (method, options) = (Workspace::new(statement)?, Options::new(DESCRIPTOR.options));
        Ok(Self { method, options, start: vec![0.0; statement.n] })
    }

    pub fn bytes(statement: &Statement, options: &Options) -> f64 {
        (DESCRIPTOR.workspace_bytes)(statement, options)
    }

    pub fn set(&mut self, option: &Spec, value: f64) -> Result<(), Error> {
        self.options.set_number(option.name, value)
    }

    /// Runs from the search's iterate, with a first step of at most `radius` sizes.
    pub async fn run(
        &mut self,
        state: &State,
        evaluator: &mut Evaluator,
        radius: f64,
    ) -> Result<Proposal, Interrupt> {
        let State { whole, free, at, scale, .. } = state;
        self.options.set_number("initial_radius", radius)?;
        self.start.copy_from_slice(whole);
        State::expand(&mut self.start, free, &at.x);
        if !evaluator.statement().has_jacobian() {
            evaluator.suggest_sizes(free.iter().copied().zip(scale.iter().copied()));
        }
        self.method.finish(evaluator, &self.options, &self.start).await
    }

    pub fn linearisation(&self) -> Option<Linearisation<'_>> {
        self.method.linearisation()
    }
}

//! The limits on a run, and the endings that they raise.

use super::Evaluator;
use crate::options::{Options, common};
use crate::status::{Ending, Number, Status};

#[derive(Default)]
pub(super) struct Limits {
    iterations: usize,
    evaluations: usize,
    seconds: f64,
    target: f64,
}

impl Limits {
    pub fn new(options: &Options) -> Self {
        Self {
            iterations: options.count(&common::MAX_ITERATIONS),
            evaluations: options.count(&common::MAX_EVALUATIONS),
            seconds: options.number(&common::MAX_SECONDS),
            target: options.number(&common::TARGET),
        }
    }

    pub fn iterations(&self) -> usize {
        self.iterations
    }

    pub fn check_target(&self, objective: f64) -> Result<(), Ending> {
        if !(objective <= self.target) {
            return Ok(());
        }
        let (objective, target) = (Number(objective), Number(self.target));
        let text = format!("the objective, {objective}, is at most the target, {target}");
        Err(Ending::new(Status::Converged, text))
    }
}

impl Evaluator {
    /// Ends the run on a cancel, the clock or the iteration limit. Every request passes through
    /// here; a method also calls it in any long loop that evaluates nothing.
    ///
    /// The iteration limit falls on the first work *after* the last iteration, so the method can
    /// still find that it has converged. Neither limit forbids the first evaluation.
    pub fn checkpoint(&self) -> Result<(), Ending> {
        self.check_cancel()?;
        if self.evaluations == 0 {
            return Ok(());
        }
        let Limits { iterations, seconds, .. } = self.limits;
        if self.iterations >= iterations && self.evaluations() > 0 {
            return Err(reached(Status::IterationLimit, "max_iterations", iterations as f64));
        }
        if seconds.is_finite() && self.record.findings().seconds() >= seconds {
            return Err(reached(Status::TimeLimit, "max_seconds", seconds));
        }
        Ok(())
    }

    /// How many more evaluations the budget allows.
    pub fn evaluations_left(&self) -> usize {
        self.limits.evaluations - self.evaluations
    }

    /// The ending for a budget that cannot pay for the next step.
    pub fn budget_spent(&self) -> Ending {
        reached(Status::EvaluationLimit, "max_evaluations", self.limits.evaluations as f64)
    }

    pub(super) fn check_cancel(&self) -> Result<(), Ending> {
        if self.record.is_cancelled() { Err(cancelled()) } else { Ok(()) }
    }
}

pub(super) fn cancelled() -> Ending {
    Ending::new(Status::Stopped, "stopped by a cancel")
}

fn reached(status: Status, option: &str, limit: f64) -> Ending {
    let limit = Number(limit);
    Ending::new(status, format!("reached {option} = {limit}; raise it to go further"))
}

//! One solve: the derivative check, and then the method and the verdict in turn.

use std::sync::Arc;

use crate::evaluator::Evaluator;
use crate::methods::Method;
use crate::options::{Options, common};
use crate::status::{Ending, Interrupt};
use crate::verdict::{Examiner, Verdict};

/// A point with its exact rows.
pub(super) type Evaluated = (Vec<f64>, Vec<f64>);

/// All that outlives a solve. The solve's future owns it, and hands it back at the end.
pub(super) struct Workspace {
    pub method: Box<dyn Method>,
    pub evaluator: Evaluator,
    pub examiner: Examiner,
    pub options: Arc<Options>,
    /// Where the method begins next.
    pub start: Vec<f64>,
    /// The best point that the journal held, within the bounds.
    pub journalled: Option<Evaluated>,
}

impl Workspace {
    pub async fn solve(mut self: Box<Self>) -> Box<Self> {
        let ending = self.check_and_run().await.unwrap_or_else(Ending::from);
        if let Some((x, values)) = self.journalled.take() {
            self.evaluator.offer(&x, &values);
        }
        self.evaluator.finish(ending);
        self
    }

    async fn check_and_run(&mut self) -> Result<Ending, Interrupt> {
        if self.options.is_on(&common::CHECK_DERIVATIVES) {
            let seed = self.options.number(&common::SEED) as u64;
            self.evaluator.check_derivatives(&self.start, seed).await?;
        }
        let ending = self.run().await?;
        // A solve that has taken another path than the journal's goes on from the better point.
        match self.journalled.take() {
            Some((x, values)) if self.evaluator.offer(&x, &values) => {
                self.start = x;
                self.run().await
            }
            _ => Ok(ending),
        }
    }

    /// One run from `start`. The method proposes an ending, and goes on if the verdict refutes it.
    async fn run(&mut self) -> Result<Ending, Interrupt> {
        let Self { method, evaluator, examiner, options, start, .. } = self;
        evaluator.begin_run();
        examiner.begin_run();
        loop {
            let proposal = method.run(evaluator, options, start).await?;
            match examiner
                .examine(evaluator, options, start, proposal, method.linearisation())
                .await?
            {
                Verdict::End(ending) => return Ok(ending),
                Verdict::Resume => evaluator.with_best(|x, _| start.copy_from_slice(x)),
            }
            evaluator.refine_differences();
            evaluator.begin_method();
        }
    }
}

//! The one place that turns a method's [`Proposal`], or an interrupt, into a status.

mod constrained;
mod endings;
mod proposal;

use endings::ending;
pub(crate) use proposal::{Proposal, Test};

use crate::evaluator::Evaluator;
use crate::options::{Options, common};
use crate::status::{Ending, Interrupt, Status};

/// What becomes of a proposal.
pub(crate) enum Verdict {
    End(Ending),
    /// A materially lower point was found. It is now the run's best, and the method goes on from it.
    Resume,
}

/// Examines proposals. It knows no method.
#[derive(Default)]
pub(crate) struct Examiner {}

impl Examiner {
    pub async fn examine(
        &mut self,
        evaluator: &mut Evaluator,
        options: &Options,
        proposal: Proposal,
    ) -> Result<Verdict, Interrupt> {
        if let Some(ending) = constrained::infeasible(evaluator, proposal) {
            return Ok(Verdict::End(ending));
        }
        Ok(Verdict::End(match proposal {
            Proposal::Infeasible(_) => return Ok(Verdict::Resume),
            Proposal::Proved(test) | Proposal::Stationary(test) => {
                evaluator.set_stationarity(test.value);
                ending(Status::Converged, test.to_string())
            }
            Proposal::Stalled { reason, test: None } => ending(Status::Stalled, reason),
            Proposal::Stalled { reason, test: Some(test) } => {
                ending(Status::Stalled, format!("{reason}, and {test}; try check_derivatives"))
            }
            Proposal::Diverging { from, to, distance } => endings::diverging(from, to, distance),
            Proposal::Unsolved { is_rounding } => {
                endings::unsolved(evaluator, options.number(&common::TOLERANCE), is_rounding)
            }
        }))
    }
}

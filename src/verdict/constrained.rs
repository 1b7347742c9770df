//! The endings of a problem with constraints.

use super::Proposal;
use super::endings::ending;
use crate::evaluator::Evaluator;
use crate::message::{COUNTED, Index, Number};
use crate::status::{Ending, Status};

/// The ending of a run whose best point violates a constraint, which no proposal can make a success.
/// `None` if that point is feasible, or if the run is diverging.
pub(super) fn infeasible(evaluator: &Evaluator, proposal: Proposal) -> Option<Ending> {
    if evaluator.best().is_feasible || !evaluator.statement().has_constraints() {
        return None;
    }
    let (status, finding, advice) = match proposal {
        Proposal::Diverging { .. } => return None,
        Proposal::Infeasible(test) => {
            evaluator.set_stationarity(test.value);
            let finding = "no feasible point found: the violation has a local minimum here";
            (Status::Infeasible, finding, "check the limits, or try another start")
        }
        _ => {
            let finding = "the search for a feasible point has stalled";
            let advice =
                "rescale that constraint, raise feasibility_tolerance, or try another start";
            (Status::Stalled, finding, advice)
        }
    };
    Some(ending(status, format!("{finding}; {}; {advice}", worst_constraint(evaluator))))
}

fn worst_constraint(evaluator: &Evaluator) -> String {
    let statement = evaluator.statement();
    let constraints = &statement.constraints;
    let (i, value) = evaluator.with_best(|_, values| {
        let rows = values[statement.objective_rows..].iter().copied().enumerate();
        let violation = |&(i, value): &(usize, f64)| constraints.excess(i, value).abs();
        rows.rev().max_by(|a, b| violation(a).total_cmp(&violation(b))).unwrap_or_default()
    });
    let violation = Number(constraints.excess(i, value).abs());
    let (lower, upper) = (Number(constraints.limits.lower(i)), Number(constraints.limits.upper(i)));
    format!(
        "the worst is constraint {}{COUNTED}, whose value {:.6} is {violation:.3} outside \
         [{lower:.6}, {upper:.6}]",
        Index(i),
        Number(value)
    )
}

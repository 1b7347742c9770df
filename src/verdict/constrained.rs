//! The examination and the endings of a problem with constraints.
//!
//! A feasible point that minimises an exact penalty function minimises the objective under the
//! constraints. So the examiner gets that function (`penalty`), and tests it like any other. One
//! smooth row as the objective has a cheaper test first (`conditions`).

use super::conditions::Conditions;
use super::endings::ending;
use super::examiner::{Case, MOST_RESUMPTIONS, is_small, minimum, stalled};
use super::penalty::Penalty;
use super::site::Site;
use super::{Examiner, Linearisation, Proposal, Verdict};
use crate::evaluator::Evaluator;
use crate::message::{COUNTED, Index, Number};
use crate::options::Options;
use crate::problem::Objective;
use crate::status::{Ending, Interrupt, Status};

/// A claim of infeasibility is refuted by a violation of this share of its own.
const LESS_VIOLATED: f64 = 0.999;
/// A row's departure from its model does not matter below this share of its terms.
const NEGLIGIBLE: f64 = 1e-6;

impl Examiner {
    /// The run's best point is infeasible, which no proposal can make a success. The examiner lowers
    /// the sum of the violations in its own way, and the run goes on if that lowers the largest.
    pub(super) async fn examine_violation(
        &mut self,
        evaluator: &mut Evaluator,
        options: &Options,
        start: &[f64],
        proposal: Proposal,
        model: &Linearisation<'_>,
    ) -> Result<Verdict, Interrupt> {
        if !is_small(evaluator.statement()) {
            return Ok(Verdict::End(infeasible(evaluator, proposal)));
        }
        if self.resumptions == 0 {
            start.clone_into(&mut self.origin);
        }
        self.resumptions += 1;
        let (before, violations) = (evaluator.best(), Penalty::alone(evaluator, model, start));
        let mut own = Self::default();
        own.begin_run();
        let (claim, penalty) = (Err(String::new()), Some(&violations));
        let case = || Case { options, start, claim: claim.clone(), model: None, penalty };
        let ending = loop {
            if let Verdict::End(ending) = own.examine_point(evaluator, case()).await? {
                break ending;
            }
        };
        let after = evaluator.best();
        let is_refuted = after.violation < LESS_VIOLATED * before.violation;
        if after.is_feasible || is_refuted && self.resumptions <= MOST_RESUMPTIONS {
            return Ok(Verdict::Resume);
        }
        let is_upheld = !is_refuted && ending.outcome == Ok(Status::Converged);
        Ok(Verdict::End(infeasible(
            evaluator,
            if is_upheld { proposal } else { Proposal::stalled("") },
        )))
    }

    /// The run's best point is feasible.
    pub(super) async fn examine_constrained(
        &mut self,
        evaluator: &mut Evaluator,
        case: Case<'_>,
    ) -> Result<Verdict, Interrupt> {
        let statement = evaluator.statement().clone();
        let model = case.model.as_ref().expect("the methods that take constraints linearise them");
        let (x, values) = evaluator.with_best(|x, values| (x.to_vec(), values.to_vec()));
        let mut fresh = None;
        if is_small(&statement) && !reaches(model, &x, &values, statement.objective_rows) {
            let mut jacobian = statement.new_jacobian();
            fresh = evaluator.jacobian(&x, 0.0, &values, &mut jacobian).await?.then_some(jacobian);
        }
        let at_best = |jacobian| Linearisation {
            x: &x,
            values: &values,
            jacobian,
            minimum: None,
            has_polled: false,
        };
        let fresh = fresh.as_ref().map(at_best);
        let model = fresh.as_ref().unwrap_or(model);
        let penalty =
            Penalty::exact(evaluator, model, case.start, case.claim.is_ok(), self.weak_penalties);
        let mut case = Case { penalty: Some(&penalty), ..case };
        let mut site = Site::at_best(evaluator, &statement, case.penalty);
        let standard = case.standard(&mut site).await?;
        let is_scalar = statement.objective() == Objective::Max && statement.objective_rows == 1;
        if let (Ok(_), Some(model), true) = (&case.claim, case.model.take(), is_scalar)
            && let Some(test) =
                (Conditions { site: &mut site, penalty: &penalty, model: &model, standard })
                    .test()
                    .await?
        {
            return Ok(minimum(&site, test, ""));
        }
        let (may_resume, resumed_at) = (self.resumptions < MOST_RESUMPTIONS, self.resumed_at);
        let verdict = self.examine_point(evaluator, case).await?;
        let site = Site::at_best(evaluator, &statement, Some(&penalty));
        // What the examiner has said holds at the penalty's lowest point, which may be infeasible.
        let is_apart = site.evaluator.best_objective() - site.f > standard.allowed_promise();
        let has_gained = resumed_at - site.evaluator.best_objective() > standard.polish;
        self.weak_penalties += i32::from(is_apart && (self.weak_penalties == 0 || !has_gained));
        Ok(match verdict {
            _ if is_apart && may_resume => Verdict::ResumeAt(site.x.as_slice().to_vec()),
            _ if is_apart => {
                let reason = "lower points lie just outside the constraints, and no step leads from \
                              them to a feasible one; see that the active constraints have gradients \
                              that are independent, or raise feasibility_tolerance";
                stalled(&site, reason)
            }
            verdict => verdict,
        })
    }
}

/// True if the model still describes the constraints at x. The best point can lie far from the
/// method's own, where the tolerance leaves room.
fn reaches(model: &Linearisation, x: &[f64], values: &[f64], first: usize) -> bool {
    let step: Vec<_> = x.iter().zip(model.x).map(|(x, from)| x - from).collect();
    let (mut change, mut terms) = (vec![0.0; values.len()], vec![0.0; values.len()]);
    model.jacobian.multiply(&step, &mut change);
    model.jacobian.add_magnitudes(x, &mut terms);
    (first..values.len()).all(|i| {
        let misfit = values[i] - model.values[i] - change[i];
        misfit.abs() <= change[i].abs() + NEGLIGIBLE * (terms[i] + values[i].abs())
    })
}

fn infeasible(evaluator: &Evaluator, proposal: Proposal) -> Ending {
    let (status, finding, advice) = match proposal {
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
    ending(status, format!("{finding}; {}; {advice}", worst_constraint(evaluator)))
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

//! The loop with any of the five changes. With all of them it is a Levenberg-Marquardt method.

use std::mem::take;

use super::Run;
use super::stopping::Next;
use super::undamped::Crawl;
use crate::status::Interrupt;
use crate::verdict::Proposal;

pub(super) async fn solve(mut run: Run<'_>, x0: &[f64]) -> Result<Proposal, Interrupt> {
    let is_steered = run.settings.steered_damping;
    let (mut crawl, mut is_at_start) = (Crawl::NEW, true);
    run.begin(x0).await?;
    loop {
        if let Some(root) = run.small_residual(&run.work.at) {
            return Ok(root);
        }
        let measures = run.measure();
        let is_first = take(&mut is_at_start) && is_steered && !measures.is_stationary;
        if is_first && run.try_gauss_newton(&measures).await?
            || crawl.escape(&mut run, &measures).await?
        {
            run.end_iteration().await?;
            continue;
        }
        let before = run.work.at.merit();
        let step = if is_steered { run.steered_step()? } else { run.trust_region_step()? };
        match run.decide(&measures, &step).await? {
            Next::Propose(proposal) => return Ok(proposal),
            Next::Restart => {}
            Next::Step => {
                run.place_trial(step.damping)?;
                let mut trial = run.evaluate_trial(measures.rounding).await?;
                run.improve_trial(&mut trial, measures.rounding).await?;
                let has_moved = run.is_acceptable(&trial).await? && run.advance(&measures).await?;
                if !has_moved {
                    run.stay(&trial, &measures).await?;
                }
                let ratio = trial.ratio.filter(|_| has_moved && run.succeeds(&trial));
                if is_steered {
                    run.steer_damping(&step, ratio, trial.nonlinearity);
                    crawl.observe(&step, before, run.work.at.merit());
                } else {
                    (run.radius, run.damping) =
                        (run.next_radius(run.radius, &step, ratio), step.damping);
                }
            }
        }
        run.end_iteration().await?;
    }
}

//! The paper's algorithm, step by step.

use super::Run;
use super::stopping::Next;
use crate::status::Interrupt;
use crate::verdict::Proposal;

pub(super) async fn solve(mut run: Run<'_>, x0: &[f64]) -> Result<Proposal, Interrupt> {
    run.begin(x0).await?; // Step 0
    loop {
        if let Some(root) = run.small_residual(&run.work.at) {
            return Ok(root);
        }
        let measures = run.measure();

        // Step 1: d minimises the model (2.4) within the radius Delta.
        let d = run.trust_region_step()?;
        match run.decide(&measures, &d).await? {
            Next::Propose(proposal) => return Ok(proposal),
            Next::Restart => {}
            Next::Step => {
                // Step 2: rho is the actual decrease over the predicted one.
                run.place_trial(d.damping)?;
                let trial = run.evaluate_trial(measures.rounding).await?;
                let rho = trial.ratio.filter(|_| run.succeeds(&trial));

                // Step 3: the next Delta.
                let delta = run.radius;
                run.radius = run.next_radius(delta, &d, rho);
                run.damping = d.damping;

                // Step 4: x + d is accepted for its rho, or by the filter. Step 5 then lowers mu,
                // at whichever point is kept.
                if !(run.is_acceptable(&trial).await? && run.advance(&measures).await?) {
                    run.radius = run.next_radius(delta, &d, None);
                    run.stay(&trial, &measures).await?;
                }
            }
        }
        run.end_iteration().await?;
    }
}

//! Algorithm 3.1 as printed, but for its stop: the paper accepts any stationary point of the merit.

use super::iterate::{Iterate, Smoothing};
use super::newton_system::NewtonSystem;
use super::progress::{PATIENCE, Record, is_at_rounding_level};
use super::settings::Settings;
use super::trust_region::TrustRegion;
use crate::evaluator::Evaluator;
use crate::status::Interrupt;
use crate::verdict::Proposal;

/// Runs from the iterate. Returns nothing if the problem is solved.
pub(super) async fn solve(
    iterate: &mut Iterate,
    trust_region: &mut TrustRegion,
    newton: &mut NewtonSystem,
    evaluator: &mut Evaluator,
    settings: &Settings,
) -> Result<Option<Proposal>, Interrupt> {
    // Step 0: beta = |Phi(x)|, mu = alpha beta / (2 kappa), and Delta.
    let mut smoothing = Smoothing::new(iterate.merit(0.0), iterate, settings);
    trust_region.set_radius(settings.initial_radius, evaluator);
    evaluator.set_figures(&[("mu", smoothing.mu)]);
    let first_residual = evaluator.best_objective();
    let mut record = Record::slight(first_residual);
    loop {
        // Steps 1 and 2: unless the gradient of theta_mu vanishes, find d by Algorithm 3.2.
        iterate.linearise(smoothing.mu);
        let before = iterate.system.merit();
        let mut t = 0.0;
        if trust_region.find_step(iterate, newton, evaluator, settings)? {
            // Steps 3 to 5: take d if the ratio (1.5) allows, or else search by (3.1). Update Delta.
            t = trust_region
                .take_step(iterate, &newton.matrix, smoothing, evaluator, settings)
                .await?;
        }
        if iterate.is_solved(evaluator) {
            iterate.end_iteration(evaluator).await?;
            return Ok(None);
        }

        // Step 6: beta and mu.
        smoothing.update(before, iterate, trust_region, &mut newton.matrix, settings);
        evaluator.set_figures(&[("mu", smoothing.mu)]);

        let is_slow = record.observe(evaluator.best_objective()) >= PATIENCE;
        let is_rounding =
            (t == 0.0 || is_slow) && is_at_rounding_level(iterate, evaluator, first_residual);
        iterate.end_iteration(evaluator).await?;
        if t == 0.0 || is_rounding {
            return Ok(Some(Proposal::Unsolved { is_rounding }));
        }
    }
}

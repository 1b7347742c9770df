//! Proximal steps on a bundle, each taken as soon as a cut lowers f enough.
//!
//! This is a proximal bundle method. The model's prox at the centre is `x - lambda v`.

use super::{FRESH_BUNDLE, Oracle, Patience};
use crate::methods::Exit;
use crate::numerics::bundle::Bundle;
use crate::numerics::vector::{norm, scale};

/// The centre moves if f falls by this fraction of what the model predicts.
const SUFFICIENT_FALL: f64 = 1e-4;
/// The model was good if f falls by this fraction of its prediction.
const GOOD_FALL: f64 = 0.5;
/// Factors on lambda: after a good step, a poor one, a wild one, and when the model promises nothing.
const GROW: f64 = 1.5;
const SHRINK: f64 = 0.9;
const STEP_BACK: f64 = 0.25;
const WIDEN: f64 = 10.0;
/// A model that promises less than this fraction of the threshold has nothing left. Below 1, a
/// finite lambda turns that into a certificate, before the QP has run out of digits.
const NOTHING_LEFT: f64 = 0.5;
/// The QP cannot resolve a prediction below this fraction of `lambda |g|²`, so lambda must shrink.
const QP_RESOLUTION: f64 = 1e-12;
/// A model that promises at most this many thresholds is only seeking a certificate. Without real
/// progress, that gets this many evaluations, plus a quarter of those that the run has made.
const ENDGAME_PROMISE: f64 = 10.0;
const ENDGAME_EVALUATIONS: usize = 300;

/// The limit on lambda, and when to hand the run back to the caller.
#[derive(Clone, Copy)]
pub(crate) struct Terms {
    pub lambda_max: f64,
    pub until_lambda_max: bool,
    pub until_value: f64,
    pub until_evaluations: usize,
    /// The figure under which to publish lambda, if any.
    pub figure: Option<&'static str>,
}

impl Terms {
    pub const TO_THE_END: Self = Self {
        lambda_max: f64::INFINITY,
        until_lambda_max: false,
        until_value: f64::NEG_INFINITY,
        until_evaluations: usize::MAX,
        figure: None,
    };
}

/// Steps until the run ends or the terms are met, and returns the last lambda. `step` is workspace.
pub(crate) async fn proximal_steps(
    oracle: &mut Oracle<'_>,
    bundle: &mut Bundle,
    step: &mut [f64],
    mut lambda: f64,
    terms: Terms,
) -> Result<f64, Exit> {
    let (mut endgame, lambda_max) = (0, terms.lambda_max.min(f64::MAX));
    let mut has_narrowed = false;
    while oracle.f >= terms.until_value
        && oracle.evaluator.evaluations() < terms.until_evaluations
        && !(terms.until_lambda_max && lambda >= lambda_max)
    {
        lambda = lambda.min(lambda_max);
        if let Some(figure) = terms.figure {
            oracle.evaluator.set_figures(&[(figure, lambda)]);
        }
        let error = bundle.solve(None, lambda, oracle.noise());
        bundle.aggregate(step);
        let (v_norm, threshold) = (norm(step), oracle.progress.threshold());
        let predicted = error + lambda * v_norm * v_norm;
        let certified = oracle.certifies(error, v_norm);
        if certified || (predicted <= NOTHING_LEFT * threshold && lambda < lambda_max) {
            if !oracle.progress.trusts_bundle(oracle.f) {
                bundle.restart(oracle.g());
            } else if certified {
                return Err(oracle.claim(FRESH_BUNDLE));
            }
            oracle.evaluator.checkpoint()?;
            lambda = (WIDEN * lambda).max(f64::MIN_POSITIVE);
            continue;
        }
        let coarsest = QP_RESOLUTION * lambda * oracle.progress.certificate.slope().powi(2);
        if predicted < coarsest && predicted > ENDGAME_PROMISE * threshold && !has_narrowed {
            (lambda, has_narrowed) = (lambda * predicted / coarsest, true);
            continue;
        }
        has_narrowed = false;
        scale(-lambda, step);
        lambda *= take_step(oracle, bundle, step, lambda * v_norm, predicted).await?;
        if oracle.end_iteration(Patience::Usual).await? {
            endgame = 0;
        } else if predicted <= ENDGAME_PROMISE * threshold {
            endgame += 1;
        }
        if endgame > ENDGAME_EVALUATIONS + oracle.evaluator.evaluations() / 4 {
            return Err(oracle.progress.idle());
        }
    }
    Ok(lambda)
}

/// Tries the model's prox, and returns the factor for lambda.
async fn take_step(
    oracle: &mut Oracle<'_>,
    bundle: &mut Bundle,
    step: &[f64],
    length: f64,
    predicted: f64,
) -> Result<f64, Exit> {
    let Some(trial) = oracle.try_step(1.0, step, length).await? else { return Ok(STEP_BACK) };
    let accepted = trial.change < -SUFFICIENT_FALL * predicted;
    oracle.record(bundle, step, trial, accepted)?;
    let cut_allows_step =
        !accepted && trial.slope - bundle.locality(trial.offset()) < -GOOD_FALL * predicted;
    Ok(if trial.change < -GOOD_FALL * predicted {
        GROW
    } else if trial.change > 0.0 || cut_allows_step {
        SHRINK
    } else {
        1.0
    })
}

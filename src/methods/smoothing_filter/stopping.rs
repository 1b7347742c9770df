//! When a run ends, and what it may claim.
//!
//! Success needs a small residual, or else all of: a smoothing that agrees with the residual, a
//! small scaled gradient, and an undamped step that gains nothing.

use super::Run;
use super::point::{LEAST_MU, Point};
use super::trial::Step;
use super::update::LEAST_DAMPING;
use crate::numerics::vector::{dot, norm, norm_inf, sum_pairs, zip_into};
use crate::problem::Kind;
use crate::status::Interrupt;
use crate::verdict::{Proposal, Test};

/// The rounding error to expect in a residual, relative to the size of its terms.
const ROUNDING: f64 = 4.0 * f64::EPSILON;
/// A gradient from differences with step h is uncertain by about this times f / h.
const DIFFERENCE_ERROR: f64 = 100.0 * f64::EPSILON;
/// An exact gradient is as good as zero if a variable's whole size changes f by this fraction.
/// Only this can pass where the Jacobian itself vanishes at the minimum.
const FLAT: f64 = 1e-6;
/// The smoothing is sharp within this fraction of the accuracy asked of the gradient.
const SHARP: f64 = 0.1;
/// A damped step that promises less than this fraction of the tolerance calls for the final test.
const SPENT: f64 = 0.01;
/// Iterations without a measurable gain before a run is stuck. A radius shrinks more slowly than
/// the steered damping grows, and so is given longer.
const PATIENCE_WITH_DAMPING: usize = 30;
const PATIENCE_WITH_RADIUS: usize = 200;
/// How far, relative to its size, a variable with a zero column is moved to see if f is at a peak.
const PEAK_PROBE: f64 = 1e-2;
/// A complementarity problem's F is steep if a column of its Jacobian is longer than this.
const STEEP: f64 = 100.0;

/// Counts the iterations since f last fell by a measurable amount, or the slope last halved. On a
/// sharp kink the slope goes on falling long after f has stopped.
pub(super) struct Watch {
    f: f64,
    slope: f64,
    idle: usize,
}

impl Watch {
    pub const NEW: Self = Self { f: f64::INFINITY, slope: f64::INFINITY, idle: 0 };

    pub fn restart(&mut self) {
        *self = Self::NEW;
    }

    fn observe(&mut self, f: f64, slack: f64, slope: f64) -> usize {
        self.idle += 1;
        if f < self.f - slack || slope < 0.5 * self.slope {
            *self = Self { f: f.min(self.f), slope, idle: 0 };
        }
        self.idle
    }
}

/// How the current point stands against the stopping tests.
pub(super) struct Standing {
    /// The rounding error to expect in f.
    pub noise: f64,
    /// A change in f below this does not count.
    slack: f64,
    /// The largest component of r along a free column of the Jacobian.
    pub slope: f64,
    /// |J'r| over the free variables, as in Step 5.
    pub gradient_norm: f64,
    pub is_sharp: bool,
    is_stationary: bool,
    pub is_idle: bool,
}

pub(super) enum Verdict {
    /// Try the step.
    Proceed,
    /// The point or its Jacobian has changed, so the step is void.
    Restarted,
    End(Proposal),
}

impl Run<'_> {
    pub(super) fn is_small(&self, point: &Point) -> bool {
        let (_, value, threshold) = self.residual_test(point);
        value <= threshold
    }

    /// The ending for a point whose residual is small enough.
    pub(super) fn small_residual(&self, point: &Point) -> Option<Proposal> {
        let (name, value, threshold) = self.residual_test(point);
        (value <= threshold).then_some(Proposal::Proved(Test { measure: name, value, threshold }))
    }

    /// What is tested, its value and its threshold.
    fn residual_test(&self, point: &Point) -> (&'static str, f64, f64) {
        let tolerance = self.settings.tolerance;
        if self.is_complementarity() {
            ("the natural residual", self.evaluator.best_objective(), tolerance)
        } else if self.settings.printed_stop {
            ("0.5 |F|^2", point.exact_merit(), tolerance * self.residual_unit(point).powi(2))
        } else {
            ("|F|", norm(&point.exact), tolerance * self.residual_unit(point))
        }
    }

    /// Measures the current point, on which the model is centred.
    pub(super) fn assess(&mut self) -> Standing {
        let (at, model, tolerance) = (&self.work.at, &self.work.model, self.settings.tolerance);
        let (f, residual_noise) = (at.merit(), self.residual_noise(at));
        let noise = norm(&at.r) * residual_noise;
        let slack = tolerance * f + noise;
        let (mut slope, mut certain_slope, mut square) = (0.0_f64, 0.0_f64, 0.0);
        for j in model.free() {
            let (g, length) =
                (model.gradient[j].abs(), model.scaling.recent_lengths[j].max(f64::MIN_POSITIVE));
            let doubt = self
                .evaluator
                .difference_step(j)
                .map_or(FLAT / self.size(j), |h| DIFFERENCE_ERROR / h);
            slope = slope.max(g / length);
            certain_slope = certain_slope.max((g - doubt * f) / length);
            square += g * g;
        }
        let is_sharp = at.gap() <= SHARP * tolerance.sqrt() * norm(&at.exact) + residual_noise;
        let is_steered = self.settings.steered_damping;
        let patience = if is_steered { PATIENCE_WITH_DAMPING } else { PATIENCE_WITH_RADIUS };
        self.evaluator.set_stationarity(certain_slope / norm(&at.r).max(f64::MIN_POSITIVE));
        Standing {
            noise,
            slack,
            slope,
            gradient_norm: square.sqrt(),
            is_sharp,
            is_stationary: is_sharp && 0.5 * certain_slope.powi(2) <= slack,
            is_idle: self.watch.observe(f, slack, slope) >= patience,
        }
    }

    /// Decides, once the step is known, whether the run is over.
    pub(super) async fn judge(
        &mut self,
        standing: &Standing,
        step: &Step,
    ) -> Result<Verdict, Interrupt> {
        let (at, settings) = (&self.work.at, &self.settings);
        let can_sharpen = settings.fast_mu && !standing.is_sharp && at.mu > LEAST_MU;
        let is_stuck = standing.is_idle && !can_sharpen;
        let is_spent = if settings.printed_stop {
            standing.gradient_norm <= settings.tolerance * self.residual_unit(at).powi(2)
        } else {
            0.5 * step.gain <= SPENT * settings.tolerance * at.merit() + standing.noise
        };
        if standing.is_stationary && (is_spent || is_stuck) {
            return self.confirm_minimum(standing).await;
        }
        if !is_stuck {
            return Ok(Verdict::Proceed);
        }
        if self.reweigh().await?
            || self.evaluator.refine_differences() && self.restart_from_best().await?
        {
            return Ok(Verdict::Restarted);
        }
        Ok(Verdict::End(self.stalled(standing)))
    }

    /// Looks for a lower point: by an undamped step, along variables that the Jacobian is blind to,
    /// and among the points already seen, since it is the best of those that the caller gets.
    async fn confirm_minimum(&mut self, standing: &Standing) -> Result<Verdict, Interrupt> {
        let work = &mut *self.work;
        work.model.minimise(self.evaluator, LEAST_DAMPING, false, &mut work.step)?;
        let promises = -0.5 * dot(&work.model.gradient, &work.step) > standing.slack;
        let mut is_lower = promises && self.step_gains(standing).await?;
        if is_lower {
            self.damping = LEAST_DAMPING;
        }
        for sign in [1.0, -1.0] {
            is_lower =
                is_lower || self.aim_along_zero_columns(sign) && self.step_gains(standing).await?;
        }
        if is_lower {
            let moved = self.work.trial.evaluate_exact(self.evaluator).await?
                && self.advance(standing).await?;
            self.work.model.curvature.forget();
            return Ok(if moved {
                Verdict::Restarted
            } else {
                Verdict::End(self.stalled(standing))
            });
        }
        if self.reweigh().await? {
            return Ok(Verdict::Restarted);
        }
        if self.is_complementarity() {
            return Ok(Verdict::End(self.not_a_solution()));
        }
        let (f, accuracy) = (self.work.at.exact_merit(), self.settings.tolerance.sqrt());
        if self.evaluator.best_objective() < f - accuracy * f - standing.noise {
            let moved = self.restart_from_best().await?;
            return Ok(if moved {
                Verdict::Restarted
            } else {
                Verdict::End(self.stalled(standing))
            });
        }
        Ok(Verdict::End(Proposal::Stationary(self.gradient_test(standing))))
    }

    /// Beside a steep F, the rows that compare x with its bounds count for nothing, and the search
    /// sticks. Once in a run, this divides such an F by its slope and begins again. True if it did.
    async fn reweigh(&mut self) -> Result<bool, Interrupt> {
        let (at, slope) = (&self.work.at, norm_inf(&self.work.model.scaling.recent_lengths));
        let is_due = self.is_complementarity() && self.settings.scaling && at.weight == 1.0;
        if !(is_due && slope > STEEP && !self.is_rounding()) {
            return Ok(false);
        }
        self.work.set_weight(1.0 / slope);
        self.work.model.scaling.begin(&self.work.at.x);
        self.work.at.mu = self.settings.initial_mu;
        self.restart_from_best().await
    }

    /// Evaluates the trial point at the end of the step. True if it is measurably lower.
    async fn step_gains(&mut self, standing: &Standing) -> Result<bool, Interrupt> {
        let work = &mut *self.work;
        zip_into(&mut work.trial.x, &work.at.x, &work.step, |x, d| x + d);
        self.evaluator.statement().bounds.clip_all(&mut work.trial.x);
        if work.trial.x == work.at.x || !work.trial.evaluate(self.evaluator, work.at.mu).await? {
            return Ok(false);
        }
        let (at, trial) = (&self.work.at, &self.work.trial);
        Ok(trial.merit() < at.merit() - standing.slack - norm(&at.r) * self.residual_noise(trial))
    }

    /// Sets a step in the variables whose columns are zero. False if there are none.
    fn aim_along_zero_columns(&mut self, sign: f64) -> bool {
        for j in 0..self.work.step.len() {
            let is_blind = self.work.model.scaling.column_lengths[j] == 0.0;
            // Unequal lengths, so that no symmetry cancels the effect.
            let length = PEAK_PROBE * self.size(j) * (1.0 + 0.3 * (j as f64).sin());
            self.work.step[j] = if is_blind { sign * length } else { 0.0 };
        }
        self.work.step.iter().any(|&d| d != 0.0)
    }

    fn gradient_test(&self, standing: &Standing) -> Test {
        let threshold = (standing.slack / self.work.at.merit()).sqrt();
        Test { measure: "the scaled gradient", value: self.evaluator.stationarity(), threshold }
    }

    fn stalled(&self, standing: &Standing) -> Proposal {
        Proposal::Stalled { reason: "no more progress", test: Some(self.gradient_test(standing)) }
    }

    fn not_a_solution(&self) -> Proposal {
        Proposal::Unsolved { is_rounding: self.is_rounding() }
    }

    /// True if rounding explains what is left of the residual.
    fn is_rounding(&self) -> bool {
        norm(&self.work.at.exact) <= self.residual_noise(&self.work.at) / SPENT
    }

    fn is_complementarity(&self) -> bool {
        self.evaluator.statement().kind == Kind::Complementarity
    }

    /// The size of variable j, for tests that need one.
    fn size(&self, j: usize) -> f64 {
        let typical = self.evaluator.statement().scale.as_ref().map_or(1.0, |scale| scale[j]);
        typical.max(self.work.at.x[j].abs())
    }

    /// The size of the terms that make up r: each column times its variable.
    fn term_size(&self, point: &Point) -> f64 {
        sum_pairs(&self.work.model.scaling.column_lengths, &point.x, |length, x| {
            (length * x).powi(2)
        })
        .sqrt()
    }

    fn residual_noise(&self, point: &Point) -> f64 {
        ROUNDING * (norm(&self.work.at.r) + self.term_size(point))
    }

    /// The tolerance is absolute, unless the whole problem is in units far below one.
    fn residual_unit(&self, point: &Point) -> f64 {
        self.first_residual.max(self.term_size(point)).min(1.0)
    }
}

//! The final test for a function that may have kinks anywhere: gradients sampled nearby.

use super::{CURVATURE_ALLOWANCE, FinalTest, NOISE_MARGIN, Resolution, Tools, Verdict};
use crate::methods::direct_search::search::Search;
use crate::numerics::vector::{dot, norm_inf};
use crate::problem::Objective;
use crate::status::Interrupt;

/// Gradients are sampled this many difference steps away, so that few straddle a kink.
const RADIUS_IN_STEPS: f64 = 100.0;
/// The radius stays in this range. A success means a stationary point about this near.
const RADIUS_RANGE: (f64, f64) = (1e-5, 3e-4);
/// The least and most weight of the scatter that is added to the direction of a sample, for the
/// same reason. It halves when a gradient fails to rule out its direction, and doubles at a kink.
const SCATTER: (f64, f64) = (0.01, 0.3);
/// The most samples, in units of the n + 1 that a convex hull needs.
const MAX_HULLS: usize = 6;
/// The sampling gives up after this many unusable gradients in a row.
const MAX_REJECTIONS: usize = 6;
/// A sampled gradient must predict one more point to this relative accuracy.
const PREDICTION_ERROR: f64 = 1e-3;
/// A slope of this many thresholds is a way down beyond doubt.
const CLEAR_SLOPE: f64 = 10.0;

impl FinalTest {
    /// Each sample lies along the best direction of the gradients so far, so it
    /// either is lower or gives a gradient that rules the direction out.
    pub(super) async fn test_samples(
        &mut self,
        search: &mut Search<'_>,
        tools: &mut Tools<'_>,
        resolution: Resolution,
    ) -> Result<Verdict, Interrupt> {
        let n = search.n();
        let radius = (RADIUS_IN_STEPS * resolution.step)
            .max(4.0 * search.settings.tolerance)
            .clamp(RADIUS_RANGE.0, RADIUS_RANGE.1);
        // Within the radius, gradients on one smooth piece already differ by about this much.
        let resolution = Resolution { threshold: resolution.threshold.max(radius), ..resolution };
        let clear_drop = CLEAR_SLOPE * resolution.threshold * resolution.variation * radius;
        let (mut verdict, mut rejections, mut scatter) = (Verdict::Unreadable, 0, SCATTER.1);
        self.gradients.clear();
        tools.barrier.step.clear();
        tools.barrier.step.resize(n, 0.0);
        for sample in 0..MAX_HULLS * (n + 1) {
            self.set_direction(&tools.barrier.step, sample, scatter);
            self.fit_direction(search, radius, resolution.step);
            search.try_step(1.0, &self.direction).await?;
            if search.trial.f < search.at.f - clear_drop.max(NOISE_MARGIN * resolution.noise) {
                search.move_to_trial();
                search.step = radius;
                return Ok(Verdict::Descent);
            }
            if !(search.trial.is_defined() && self.sample_gradient(search, resolution).await?) {
                rejections += 1;
                scatter = (2.0 * scatter).min(SCATTER.1);
                if rejections == MAX_REJECTIONS {
                    break;
                }
                continue;
            }
            rejections = 0;
            let count = self.gradients.len() / n;
            if dot(&self.gradients[(count - 1) * n..], &tools.barrier.step) < 0.0 {
                scatter = (scatter / 2.0).max(SCATTER.0);
            }
            tools.model.reset(n, std::iter::repeat_n(0.0, count));
            for (k, &slope) in self.gradients.iter().enumerate() {
                tools.model.slopes[k / n + k % n * count] = slope;
            }
            let measure = self.promise(search, tools, Objective::Max, resolution)?;
            if measure.holds() {
                return Ok(Verdict::Stationary(measure));
            }
            verdict = Verdict::Stuck(measure);
        }
        Ok(verdict)
    }

    /// Sets `direction` to `downhill`, made of length 1, plus a deterministic scatter.
    fn set_direction(&mut self, downhill: &[f64], sample: usize, weight: f64) {
        let length = norm_inf(downhill);
        self.direction.clear();
        self.direction.extend(downhill.iter().enumerate().map(|(j, d)| {
            let scatter = ((sample * downhill.len() + j + 1) as f64).powi(2).sin();
            if length > 0.0 { d / length + weight * scatter } else { scatter }
        }));
    }

    /// Makes `direction` a step of this radius that ends far enough inside the bounds for
    /// differences both ways.
    fn fit_direction(&mut self, search: &Search<'_>, radius: f64, step: f64) {
        for (j, change) in self.direction.iter_mut().enumerate() {
            let (x, margin) = (search.at.x[j], 2.0 * step * self.unit[j]);
            let (lower, upper) = (search.lower[j], search.upper[j]);
            *change *= radius * self.unit[j];
            if !(lower + margin..=upper - margin).contains(&(x + *change)) {
                *change = change.abs().max(margin).copysign((upper - x) - (x - lower));
            }
        }
    }

    /// Adds the forward-difference gradient at the trial to `gradients`. Differences that straddle
    /// a kink are no gradient at all, so it must also predict a step back along every axis at once.
    async fn sample_gradient(
        &mut self,
        search: &mut Search<'_>,
        resolution: Resolution,
    ) -> Result<bool, Interrupt> {
        let (n, f, start) = (search.n(), search.trial.f, self.gradients.len());
        self.centre.clone_from(&search.trial.x);
        for j in 0..n {
            search.trial.x.copy_from_slice(&self.centre);
            search.trial.x[j] += resolution.step * self.unit[j];
            search.evaluate().await?;
            let run = (search.trial.x[j] - self.centre[j]) / self.unit[j];
            self.gradients.push(if run == 0.0 { 0.0 } else { (search.trial.f - f) / run });
        }
        for j in 0..n {
            search.trial.x[j] = self.centre[j] - resolution.step * self.unit[j];
        }
        search.evaluate().await?;
        for j in 0..n {
            self.direction[j] = (search.trial.x[j] - self.centre[j]) / self.unit[j];
        }
        let gradient = &self.gradients[start..];
        let error = (search.trial.f - f - dot(gradient, &self.direction)).abs();
        let rise = resolution.step * Objective::SumAbs.exact(gradient);
        let curvature = CURVATURE_ALLOWANCE * resolution.variation * resolution.step.powi(2);
        let is_usable = rise.is_finite()
            && error <= PREDICTION_ERROR * rise + n as f64 * (curvature + 4.0 * resolution.noise);
        if !is_usable {
            self.gradients.truncate(start);
        }
        Ok(is_usable)
    }
}

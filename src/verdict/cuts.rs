//! Gradients sampled near the site, along the directions of a frame.

use super::model::Direction;
use super::site::{SIGNIFICANT, Sample, Site, Vector};
use crate::numerics::matrix::Matrix;
use crate::status::Interrupt;

/// A difference step, in the frame's unit, stays in this range.
const STEPS: (f64, f64) = (1e-6, 0.03);
/// A sample for differences is moved this many steps off the line that found it, which may run
/// along a kink, and at least the second distance.
const SCATTER_IN_STEPS: f64 = 10.0;
const LEAST_SCATTER: f64 = 0.02;
/// Differences that straddle a kink are no gradient, so they must predict one more point to this
/// relative accuracy, beyond what curvature and noise explain.
const PREDICTION_ERROR: f64 = 1e-3;
/// The largest second derivative expected along a unit direction, in levels.
const CURVATURE: f64 = 10.0;
/// Slopes below this many times their error are measured again.
const GENTLE: f64 = 30.0;
const MOST_ATTEMPTS: usize = 6;
/// A product that cancels to this share of its terms is zero, as far as a caller's gradient can tell.
const CANCELLED: f64 = 1e-13;

/// The plane f(site) - error + slopes . u, which touches f at a sample. All is in levels.
pub(super) struct Cut {
    pub error: f64,
    pub slopes: Vector,
    /// Where the sample lies in the frame.
    pub coordinates: Vector,
    sample: Sample,
    gradient: Option<Vector>,
    /// The step of its differences.
    step: f64,
}

impl Cut {
    /// True if the caller's gradient has no slope along a step, beyond the rounding of that product.
    pub fn is_blind_to(&self, step: &Vector) -> bool {
        self.gradient
            .as_ref()
            .is_some_and(|g| g.dot(step).abs() <= CANCELLED * g.abs().dot(&step.abs()))
    }
}

/// Takes cuts from the caller's derivative if there is one, and otherwise by differences.
pub(super) struct Sampler {
    pub level: f64,
    jacobian: Option<Matrix>,
}

impl Sampler {
    pub fn new(site: &Site, level: f64, uses_jacobian: bool) -> Self {
        Self { level, jacobian: uses_jacobian.then(|| site.statement.new_jacobian()) }
    }

    /// The step of a difference where f has this noise. It is also the slopes' relative error.
    pub fn step(&self, noise: f64) -> f64 {
        (noise / self.level).sqrt().clamp(STEPS.0, STEPS.1)
    }

    /// The cut at a sample, or close by it. `None` if no gradient can be had there.
    pub async fn cut(
        &mut self,
        site: &mut Site<'_>,
        frame: &[Direction],
        sample: Sample,
        coordinates: Vector,
    ) -> Result<Option<Cut>, Interrupt> {
        if let Some(gradient) = self.gradient(site, &sample).await? {
            let slopes =
                Vector::from_fn(frame.len(), |k, _| gradient.dot(&frame[k].step) / self.level);
            site.steepness = site.steepness.sup(&gradient.abs());
            let error = (site.f - sample.f + gradient.dot(&sample.step)).abs() / self.level;
            let is_finite = slopes.norm().is_finite() && error.is_finite();
            return Ok(is_finite.then_some(Cut {
                error,
                slopes,
                coordinates,
                sample,
                gradient: Some(gradient),
                step: 0.0,
            }));
        }
        let step = self.step(site.noise_at(&sample.step));
        for _ in 0..MOST_ATTEMPTS {
            let mut shift =
                (SCATTER_IN_STEPS * step).max(LEAST_SCATTER) * site.scatter(frame.len());
            for (k, direction) in frame.iter().enumerate() {
                shift[k] = if direction.is_pinned { shift[k].abs() } else { shift[k] };
            }
            let mut moved = &sample.step + super::model::combine(site.n(), frame, shift.as_slice());
            // Stay clear of the bounds, so that each difference has room on some side.
            let fraction = site.room(&moved).min(1.0 / (1.0 - step)) * (1.0 - step);
            moved *= fraction;
            let Some(sample) = site.sample(moved).await? else { continue };
            let coordinates = fraction * (&coordinates + shift);
            let mut cut = Cut {
                error: 0.0,
                slopes: Vector::zeros(frame.len()),
                coordinates,
                sample,
                gradient: None,
                step,
            };
            let mut is_usable = self.take_differences(site, frame, &mut cut).await?;
            if is_usable && cut.slopes.norm() < GENTLE * step && GENTLE * step < 1.0 {
                // Between two walls the slopes are far below a level, and need a longer step to show.
                cut.step = STEPS.1;
                is_usable = self.take_differences(site, frame, &mut cut).await?;
            }
            if is_usable {
                // Beside a plateau the mean slope along an axis is far below the slope at its end.
                for (direction, slope) in frame.iter().zip(&cut.slopes) {
                    let (j, length) = (direction.variable, direction.step.lp_norm(1));
                    if direction.step[j].abs() == length {
                        site.steepness[j] =
                            site.steepness[j].max(slope.abs() * self.level / length);
                    }
                }
                cut.error =
                    ((site.f - cut.sample.f) / self.level + cut.slopes.dot(&cut.coordinates)).abs();
                return Ok(Some(cut));
            }
        }
        Ok(None)
    }

    /// The caller's gradient of f at a sample.
    async fn gradient(
        &mut self,
        site: &mut Site<'_>,
        sample: &Sample,
    ) -> Result<Option<Vector>, Interrupt> {
        let Some(jacobian) = &mut self.jacobian else { return Ok(sample.subgradient.clone()) };
        let mut gradient = Vector::zeros(site.n());
        if !site.jacobian(&sample.step, jacobian).await? {
            return Ok(None);
        }
        jacobian
            .multiply_transposed(site.weights(&sample.values).as_slice(), gradient.as_mut_slice());
        Ok(Some(gradient))
    }

    /// Fills in a cut's slopes. False if they fail to predict a step back along all the directions.
    async fn take_differences(
        &self,
        site: &mut Site<'_>,
        frame: &[Direction],
        cut: &mut Cut,
    ) -> Result<bool, Interrupt> {
        let noise = site.noise_at(&cut.sample.step);
        let (step, n) = (cut.step, frame.len() as f64);
        let back = -super::model::combine(site.n(), frame, &vec![1.0; frame.len()]);
        for (k, direction) in frame.iter().enumerate() {
            let later = frame[k..].iter().map(|direction| &direction.step).chain([&back]);
            for along in later {
                if !site.announce(&(&cut.sample.step + step * along)) {
                    break;
                }
            }
            let Some(slope) = self.slope(site, cut, &direction.step).await? else {
                return Ok(false);
            };
            cut.slopes[k] = slope;
        }
        let Some(slope) = self.slope(site, cut, &back).await? else { return Ok(false) };
        let allowed = PREDICTION_ERROR * cut.slopes.lp_norm(1)
            + n * CURVATURE * step
            + SIGNIFICANT * n.sqrt() * noise / (step * self.level);
        Ok((slope + cut.slopes.sum()).abs() <= allowed)
    }

    /// A cut's slope along a direction, in levels. Differences are of the rows, so that the kinks of
    /// their objective do not matter.
    pub async fn slope(
        &self,
        site: &mut Site<'_>,
        cut: &Cut,
        direction: &Vector,
    ) -> Result<Option<f64>, Interrupt> {
        if let Some(gradient) = &cut.gradient {
            return Ok(Some(gradient.dot(direction) / self.level));
        }
        for step in [cut.step, -cut.step] {
            let end = &cut.sample.step + step * direction;
            if site.room(&end) >= 1.0
                && let Some(end) = site.sample(end).await?
            {
                let change =
                    site.weights(&cut.sample.values).dot(&(end.values - &cut.sample.values));
                return Ok(Some(change / (step * self.level)).filter(|slope| slope.is_finite()));
            }
        }
        Ok(None)
    }
}

//! Quasi-Newton matrices: two inverse ones that follow a bundle, and the plain BFGS Hessian.

mod dense;
mod hessian;
mod limited;
#[cfg(test)]
mod tests;

use dense::DenseMetric;
pub(crate) use hessian::BfgsHessian;
use limited::LimitedMetric;

use super::bundle::{Bundle, Placement};
use super::memory::{bytes_of, ensure_fits};

/// At this size a dense matrix takes 200 MB, and the few n iterations that it needs take minutes.
const LARGEST_DENSE: usize = 5000;
/// A pair (s, y) is skipped unless the cosine between them exceeds this.
const LEAST_COSINE: f64 = 1e-8;

/// Moves `scale` the fraction `power` of the way to `fitted` in the logarithm, by a factor of 2 at
/// most: across a kink a single pair says little about the scale.
fn rescaled(scale: f64, fitted: f64, power: f64) -> f64 {
    scale * (fitted / scale).powf(power).clamp(0.5, 2.0)
}

/// The step just taken along the last direction, and the cut that it found.
#[derive(Clone, Copy)]
pub(crate) struct Secant<'a> {
    /// `step` is this multiple of the direction.
    pub multiple: f64,
    pub step: &'a [f64],
    /// The subgradient before the step.
    pub from: &'a [f64],
    /// The slot of the subgradient after it.
    pub slot: usize,
    /// Whether the centre has moved to the end of the step.
    pub accepted: bool,
}

/// An inverse Hessian `H`, with the Gram matrix of a bundle's cuts under it.
pub(crate) enum Metric {
    Dense(DenseMetric),
    Limited(LimitedMetric),
}

impl Metric {
    /// No `pairs` is the dense metric.
    pub(crate) fn new(n: usize, pairs: usize, capacity: usize) -> Self {
        match pairs {
            0 => Self::Dense(DenseMetric::new(n, capacity)),
            _ => Self::Limited(LimitedMetric::new(n, pairs, capacity)),
        }
    }

    /// True if a dense matrix of this order is worth its time, and fits in memory twice over.
    pub(crate) fn can_be_dense(n: usize) -> bool {
        n <= LARGEST_DENSE && ensure_fits(bytes_of(2.0 * (n * n) as f64)).is_ok()
    }

    /// The number of floats that `new` allocates.
    pub(crate) fn floats(n: f64, pairs: f64, capacity: f64) -> f64 {
        let own = if pairs == 0.0 {
            n * (n + capacity)
        } else {
            2.0 * pairs * (n + pairs + 2.0 * capacity)
        };
        own + 5.0 * n + capacity * capacity
    }

    /// Sets `H = scale I`. Call `follow_restart` next. Only the dense metric takes bounds.
    pub(crate) fn reset(&mut self, scale: f64, has_bounds: bool) {
        match self {
            Self::Dense(metric) => metric.reset(scale, has_bounds),
            Self::Limited(metric) => metric.reset(scale),
        }
    }

    /// The multiplier of the dense matrix, or of the identity under the limited one.
    pub(crate) fn scale_mut(&mut self) -> &mut f64 {
        match self {
            Self::Dense(metric) => &mut metric.scale,
            Self::Limited(metric) => &mut metric.scale,
        }
    }

    /// Takes note of a cut that the bundle has just stored.
    pub(crate) fn follow(&mut self, bundle: &Bundle, placement: Placement) {
        match self {
            Self::Dense(metric) => metric.follow(bundle, placement),
            Self::Limited(metric) => metric.follow(bundle, placement),
        }
    }

    /// `follow`, for a bundle that has started again from the centre's subgradient.
    pub(crate) fn follow_restart(&mut self, bundle: &Bundle, placement: Placement) {
        self.follow(bundle, placement);
        if let Self::Dense(metric) = self {
            metric.recentre(placement.slot);
        }
    }

    /// Finds the aggregate `v` that is best under `H`, sets `direction = -H v`, and returns the
    /// aggregate error. `g` is the centre's subgradient. See `Bundle::solve` for `noise`.
    pub(crate) fn solve(
        &mut self,
        bundle: &mut Bundle,
        (g, noise): (&[f64], f64),
        v: &mut [f64],
        direction: &mut [f64],
    ) -> f64 {
        match self {
            Self::Dense(metric) => metric.solve(bundle, (g, noise), v, direction),
            Self::Limited(metric) => metric.solve(bundle, noise, v, direction),
        }
    }

    /// The BFGS update, after `follow` has seen the secant's cut.
    pub(crate) fn update(&mut self, bundle: &Bundle, secant: Secant) {
        match self {
            Self::Dense(metric) => metric.update(bundle, secant),
            Self::Limited(metric) => metric.update(bundle, secant),
        }
    }
}

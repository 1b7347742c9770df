//! Gradients of a scalar function by forward differences, along the columns of BFGS's factor Z.
//!
//! Near a kink, BFGS learns a Z whose columns are short across the kink and long along it.
//! Differences along those columns therefore stay on one smooth piece much longer than
//! differences along the axes do.

use super::search::Search;
use crate::numerics::dense::blocks::RowSolver;
use crate::numerics::vector::{all_finite, axpy, scale, zip_into};
use crate::status::Interrupt;

/// A difference step is this fraction of the step size, within `STEP_RANGE`.
const STEP_FRACTION: f64 = 1e-3;
const STEP_RANGE: (f64, f64) = (1e-13, 1e-8);
/// Noise may widen a difference step up to this.
const WIDEST_STEP: f64 = 0.1;

/// What is known of the function's shape.
#[derive(Clone, Copy)]
pub(super) struct Metric<'a> {
    /// The units of Z and of the gradient.
    pub unit: &'a [f64],
    /// Z, n by n, once it has been learnt.
    pub factor: Option<&'a [f64]>,
    pub noise: f64,
}

#[derive(Default)]
pub(super) struct Differences {
    /// The size of each variable, in `unit`.
    sizes: Vec<f64>,
    /// The steps, n by n.
    steps: Vec<f64>,
    /// The variables that a step might take through a bound.
    cramped: Vec<usize>,
    change: Vec<f64>,
    origin: Vec<f64>,
    solver: RowSolver,
}

impl Differences {
    /// Writes the gradient at the iterate. It is 0 along a step that is undefined both ways.
    pub async fn gradient(
        &mut self,
        search: &mut Search<'_>,
        metric: Metric<'_>,
        gradient: &mut [f64],
    ) -> Result<(), Interrupt> {
        let widest = self.plan(search, metric);
        let axis_step = if metric.factor.is_some() {
            if self.along_steps(search, metric.unit, gradient).await? {
                return Ok(());
            }
            widest
        } else {
            let relative_noise = metric.noise / search.at.f.abs().max(f64::MIN_POSITIVE);
            widest.max((2.0 * relative_noise.sqrt()).min(WIDEST_STEP))
        };
        for (j, slope) in gradient.iter_mut().enumerate() {
            let change = |j: usize| axis_step * self.sizes[j] * metric.unit[j];
            search.announce_axes(j, |_, k| change(k));
            let defined = search.try_either_way(j, change(j)).await?;
            let run = (search.trial.x[j] - search.at.x[j]) / metric.unit[j];
            *slope = if defined { (search.trial.f - search.at.f) / run } else { 0.0 };
        }
        Ok(())
    }

    /// Announces the step `change`, and those differences at its end that would not fill a batch of
    /// their own. If the step is taken, that saves a round. False if there are none.
    pub fn announce_after(
        &mut self,
        search: &mut Search<'_>,
        metric: Metric<'_>,
        change: &[f64],
    ) -> bool {
        let n = search.n();
        let count = n % (search.evaluator.spare_workers() + 1);
        if count == 0 {
            return false;
        }
        search.announce_step(1.0, change);
        self.origin.clone_from(&search.trial.x);
        std::mem::swap(&mut self.origin, &mut search.at.x);
        self.plan(search, metric);
        self.announce(search, metric.unit, n - count, count);
        std::mem::swap(&mut self.origin, &mut search.at.x);
        true
    }

    fn announce(&mut self, search: &mut Search<'_>, unit: &[f64], first: usize, count: usize) {
        for step in self.steps.chunks_exact(unit.len()).skip(first).take(count) {
            zip_into(&mut self.change, step, unit, |d, unit| d * unit);
            search.announce_step(search.likelier_side(&self.change), &self.change);
        }
    }

    /// Sets the `sizes` at the iterate, and the `steps` if Z is known. Returns the longest step.
    fn plan(&mut self, search: &Search<'_>, metric: Metric<'_>) -> f64 {
        self.sizes.resize(search.n(), 0.0);
        self.change.resize(search.n(), 0.0);
        zip_into(&mut self.sizes, &search.at.x, metric.unit, |x, unit| (x.abs() / unit).max(1.0));
        let least = (STEP_FRACTION * search.step).clamp(STEP_RANGE.0, STEP_RANGE.1);
        let Some(factor) = metric.factor else { return least };
        factor.clone_into(&mut self.steps);
        let widest = self.shorten_steps(least, metric.noise);
        if self.find_cramped(search, metric.unit) {
            self.steps.copy_from_slice(factor);
            self.separate_cramped(search);
            self.shorten_steps(least, metric.noise);
        }
        widest
    }

    /// Shortens the columns of Z to difference steps, and returns the longest. The curvature along
    /// a column is 1, so noise asks for 2 sqrt(noise) of it.
    fn shorten_steps(&mut self, least: f64, noise: f64) -> f64 {
        let mut widest = least;
        for column in self.steps.chunks_exact_mut(self.sizes.len()) {
            let length = column
                .iter()
                .zip(&self.sizes)
                .map(|(d, size)| (d / size).powi(2))
                .sum::<f64>()
                .sqrt();
            let step = least.max((2.0 * noise.sqrt() * length).min(WIDEST_STEP));
            scale(step / length, column);
            widest = widest.max(step);
        }
        widest
    }

    fn find_cramped(&mut self, search: &Search<'_>, unit: &[f64]) -> bool {
        let is_cramped = |&j: &usize| {
            let room = (search.at.x[j] - search.lower[j]).min(search.upper[j] - search.at.x[j]);
            self.steps[j..].iter().step_by(unit.len()).any(|d| d.abs() * unit[j] > room)
        };
        self.cramped.clear();
        self.cramped.extend((0..unit.len()).filter(is_cramped));
        !self.cramped.is_empty()
    }

    /// Combines the columns, by Gauss-Jordan elimination, so that each cramped variable is moved by
    /// one column only, and away from its bound. The rest still run along the kinks.
    fn separate_cramped(&mut self, search: &Search<'_>) {
        let n = search.n();
        for (k, &j) in self.cramped.iter().enumerate() {
            let size = |column: usize| self.steps[column * n + j].abs();
            let largest = (k..n).max_by(|&a, &b| size(a).total_cmp(&size(b))).unwrap_or(k);
            self.change.copy_from_slice(&self.steps[largest * n..][..n]);
            self.steps.copy_within(k * n..(k + 1) * n, largest * n);
            for column in self.steps.chunks_exact_mut(n) {
                axpy(-column[j] / self.change[j], &self.change, column);
                column[j] = 0.0;
            }
            let inwards = (search.upper[j] - search.at.x[j]) - (search.at.x[j] - search.lower[j]);
            scale(self.change[j].signum() * inwards.signum(), &mut self.change);
            self.steps[k * n..][..n].copy_from_slice(&self.change);
        }
    }

    /// Differences along `steps`, as they were rounded. False if the steps are not independent.
    async fn along_steps(
        &mut self,
        search: &mut Search<'_>,
        unit: &[f64],
        gradient: &mut [f64],
    ) -> Result<bool, Interrupt> {
        let n = search.n();
        if !all_finite(&self.steps) {
            return Ok(false);
        }
        for (k, rise) in gradient.iter_mut().enumerate() {
            self.announce(search, unit, k, search.batch_from(k));
            let step = &mut self.steps[k * n..][..n];
            zip_into(&mut self.change, step, unit, |d, unit| d * unit);
            *rise = 0.0;
            if search.try_either_side(&self.change).await? {
                *rise = search.trial.f - search.at.f;
                for j in 0..n {
                    step[j] = (search.trial.x[j] - search.at.x[j]) / unit[j];
                }
            }
        }
        search.before_factorization()?;
        let solved = self.solver.solve(&mut self.steps, n, gradient, search.evaluator.threads());
        Ok(solved && all_finite(gradient))
    }
}

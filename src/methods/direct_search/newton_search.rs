//! The search step for a scalar function: BFGS, with the inverse Hessian kept as Z Z'.

use super::differences::{Differences, Metric};
use super::line_search::{Line, LineSearch};
use super::probes::{probe_noise, set_line};
use super::search::{Outcome, Search};
use crate::numerics::vector::{all_finite, axpy, dot, norm, norm_inf, scale, zip_into};
use crate::status::Interrupt;

/// The length of the first move, off any kink at x0.
const OFF_KINK: f64 = 6e-5;
/// A gradient that misses that move's change in f by this fraction may be noise.
const GRADIENT_ERROR: f64 = 0.1;
/// Slopes below this fraction of the largest may be noise, and are not levelled up.
const KNEE: f64 = 0.01;
/// Steps shorter than this are rounding.
const SHORTEST_STEP: f64 = 1e-15;
/// The step size falls by this factor after a failure, and by no more after a success.
const SHRINK: f64 = 0.25;
/// A smoothed function is minimised well enough once a step promises this fraction of mu.
const STAGE_GAIN: f64 = 0.01;
/// The noise is measured again when a search fails after |f| has fallen by this factor, or by
/// its square root if there was noise.
const REMEASURE: f64 = 0.01;

/// Vectors here are in `unit`, the scales at the last restart.
#[derive(Default)]
pub(super) struct NewtonSearch {
    unit: Vec<f64>,
    /// Z, n by n.
    factor: Vec<f64>,
    /// Whether Z has been updated, or is still a multiple of the identity.
    learnt: bool,
    gradient: Vec<f64>,
    /// The value of `moves` at which `gradient` was taken.
    gradient_at: Option<u64>,
    previous_gradient: Vec<f64>,
    /// The step is Z u.
    u: Vec<f64>,
    direction: Vec<f64>,
    /// A step in the caller's units.
    change: Vec<f64>,
    held: Vec<bool>,
    weights: Vec<f64>,
    /// An orthonormal basis of the held rows of Z.
    basis: Vec<f64>,
    differences: Differences,
    line_search: LineSearch,
    /// The noise in f, and |f| where it was measured.
    noise: f64,
    noise_level: f64,
}

impl NewtonSearch {
    /// Steps off any kink that x0 may lie on. That step also checks the first gradient, which
    /// spares a quiet function the measuring of its noise.
    pub async fn begin(&mut self, search: &mut Search<'_>) -> Result<(), Interrupt> {
        self.restart(search);
        (self.noise, self.noise_level) = (0.0, f64::INFINITY);
        set_line(search, OFF_KINK, &mut self.change);
        let before = search.at.f;
        if !search.try_step(1.0, &self.change).await? {
            return Ok(());
        }
        zip_into(&mut self.direction, &search.trial.x, &search.at.x, |to, from| to - from);
        search.move_to_trial();
        self.update_gradient(search).await?;
        let predicted: f64 =
            (0..search.n()).map(|j| self.gradient[j] * (self.direction[j] / self.unit[j])).sum();
        let actual = search.at.f - before;
        if !((predicted - actual).abs() < GRADIENT_ERROR * actual.abs()) {
            self.measure_noise(search).await?;
        }
        Ok(())
    }

    /// Forgets the curvature.
    pub fn restart(&mut self, search: &Search<'_>) {
        let n = search.n();
        self.unit.clone_from(&search.scale);
        (self.learnt, self.gradient_at) = (false, None);
        for vector in [
            &mut self.gradient,
            &mut self.previous_gradient,
            &mut self.u,
            &mut self.direction,
            &mut self.change,
        ] {
            vector.resize(n, 0.0);
        }
        self.held.resize(n, false);
        self.factor.resize(n * n, 0.0);
    }

    async fn measure_noise(&mut self, search: &mut Search<'_>) -> Result<(), Interrupt> {
        let expected = self.noise(search);
        self.noise = probe_noise(search, &mut self.change).await?;
        self.noise_level = search.at.f.abs();
        if self.noise(search) != expected {
            self.gradient_at = None;
        }
        if self.noise * REMEASURE * REMEASURE > expected {
            // What was learnt from differences so far inside the noise is worthless.
            self.learnt = false;
        }
        Ok(())
    }

    /// The noise in f, rounding included.
    fn noise(&self, search: &Search<'_>) -> f64 {
        self.noise.max(search.settings.noise.max(f64::EPSILON) * search.at.f.abs())
    }

    pub async fn run(&mut self, search: &mut Search<'_>) -> Result<Outcome, Interrupt> {
        self.update_gradient(search).await?;
        if !self.learnt {
            let length = norm(&self.gradient);
            self.set_identity((search.step / if length > 0.0 { length } else { 1.0 }).sqrt());
        }
        self.set_direction(search);
        let slope = dot(&self.gradient, &self.direction);
        let promise = if self.learnt { -slope } else { f64::INFINITY };
        let found = if slope < 0.0 && slope.is_finite() {
            self.line_search(search, slope).await?
        } else {
            None
        };
        let Some(t) = found else {
            let fall = if self.noise > 0.0 { REMEASURE.sqrt() } else { REMEASURE };
            if search.at.f.abs() < fall * self.noise_level {
                self.measure_noise(search).await?;
            }
            return Ok(Outcome {
                mu_is_spent: promise < STAGE_GAIN * search.mu,
                ..Outcome::failure(SHRINK)
            });
        };
        let mu_is_spent = search.settings.adaptive && promise * t.max(1.0) < STAGE_GAIN * search.mu;
        let outcome = Outcome {
            mu_is_spent,
            ..Outcome::success((t * norm(&self.direction) / search.step).max(SHRINK))
        };
        if !mu_is_spent {
            scale(t, &mut self.u);
            self.previous_gradient.copy_from_slice(&self.gradient);
            self.update_gradient(search).await?;
            self.update_factor();
        }
        Ok(outcome)
    }

    fn set_identity(&mut self, multiple: f64) {
        self.factor.fill(0.0);
        self.factor.iter_mut().step_by(self.unit.len() + 1).for_each(|entry| *entry = multiple);
    }

    async fn update_gradient(&mut self, search: &mut Search<'_>) -> Result<(), Interrupt> {
        if self.gradient_at == Some(search.moves) {
            return Ok(());
        }
        self.gradient_at = Some(search.moves);
        if search.differentiate().await? {
            search.chain_rule(&mut self.weights, &mut self.gradient);
            self.gradient.iter_mut().zip(&self.unit).for_each(|(g, unit)| *g *= unit);
            return Ok(());
        }
        let factor = self.learnt.then_some(self.factor.as_slice());
        let metric = Metric { unit: &self.unit, factor, noise: self.noise(search) };
        self.differences.gradient(search, metric, &mut self.gradient).await
    }

    /// The quasi-Newton step, with the variables held that it would push through a bound.
    fn set_direction(&mut self, search: &Search<'_>) {
        let n = search.n();
        for (u, column) in self.u.iter_mut().zip(self.factor.chunks_exact(n)) {
            *u = -dot(&self.gradient, column);
        }
        if !self.learnt {
            level(&mut self.u);
        }
        self.held.fill(false);
        self.basis.clear();
        let mut settled = false;
        while !settled {
            multiply(&self.factor, &self.u, &mut self.direction);
            settled = true;
            for j in 0..n {
                let (d, x) = (self.direction[j], search.at.x[j]);
                if self.held[j] {
                    self.direction[j] = 0.0;
                } else if (d < 0.0 && x <= search.lower[j]) || (d > 0.0 && x >= search.upper[j]) {
                    self.hold(j);
                    settled = false;
                }
            }
        }
    }

    /// Makes u orthogonal to row j of Z, as it already is to the other held rows.
    fn hold(&mut self, j: usize) {
        let n = self.unit.len();
        self.held[j] = true;
        let row = &mut self.change;
        row.clear();
        row.extend(self.factor[j..].iter().step_by(n));
        for other in self.basis.chunks_exact(n) {
            axpy(-dot(other, row), other, row);
        }
        scale(1.0 / norm(row), row);
        if all_finite(row) {
            axpy(-dot(row, &self.u), row, &mut self.u);
            self.basis.extend_from_slice(row);
        }
    }

    /// Moves along the direction if it can, and returns the multiple of it that was taken.
    async fn line_search(
        &mut self,
        search: &mut Search<'_>,
        slope: f64,
    ) -> Result<Option<f64>, Interrupt> {
        zip_into(&mut self.change, &self.direction, &self.unit, |d, unit| d * unit);
        let shortest = (SHORTEST_STEP / norm_inf(&self.direction)).max(self.noise(search) / -slope);
        let line = Line { change: &self.change, slope, shortest, thorough: !self.learnt };
        self.line_search.run(search, line).await
    }

    /// The BFGS update in product form, for the step Z u. Z is first enlarged if the curvature
    /// along the step was lower than it predicted, since BFGS corrects a small Z only slowly.
    fn update_factor(&mut self) {
        let n = self.unit.len();
        axpy(-1.0, &self.gradient, &mut self.previous_gradient);
        let (u, v) = (&self.u, &mut self.change);
        for (entry, column) in v.iter_mut().zip(self.factor.chunks_exact(n)) {
            *entry = -dot(&self.previous_gradient, column);
        }
        let (uu, uv) = (dot(u, u), dot(u, v));
        if uv <= 0.0 {
            return;
        }
        let sizing = if self.learnt { (uu / uv).max(1.0) } else { uv / dot(v, v) }.sqrt();
        multiply(&self.factor, u, &mut self.direction);
        for (k, column) in self.factor.chunks_exact_mut(n).enumerate() {
            scale(sizing, column);
            axpy(u[k] / (uu * uv).sqrt() - sizing * v[k] / uv, &self.direction, column);
        }
        self.learnt = all_finite(&self.factor)
            && self.factor.chunks_exact(n).all(|column| norm_inf(column) > 0.0);
    }
}

/// Gives all but the least entries one size, keeping the length. With no curvature known, the
/// steepest step in a box of the scales is a better guess than the steepest in a ball.
fn level(u: &mut [f64]) {
    let (knee, length) = (KNEE * norm_inf(u), norm(u));
    if knee > 0.0 {
        u.iter_mut().for_each(|u| *u = u.clamp(-knee, knee));
        scale(length / norm(u), u);
    }
}

fn multiply(matrix: &[f64], vector: &[f64], out: &mut [f64]) {
    out.fill(0.0);
    for (column, &entry) in matrix.chunks_exact(out.len()).zip(vector) {
        axpy(entry, column, out);
    }
}

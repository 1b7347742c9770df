//! The search step for a scalar function: BFGS, with the inverse Hessian kept as Z Z'.

use super::cuts::Cuts;
use super::differences::{Differences, Metric};
use super::line_search::{Line, LineSearch};
use super::probes::{SIGNIFICANT, probe_noise, set_line};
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
/// The noise has hidden the slopes after this many steps in a row that gain no more than it.
const MOST_FAILURES: usize = 3;
/// Kinks shrink Z faster than it grows back. So if a step earns this share of what the cuts foresaw,
/// Z grows by the second factor.
const TIMID: (f64, f64) = (0.8, 1.7);
/// The search has converged once its last gain and its promise are within this many least gains.
const CONVERGED: f64 = 1e3;
/// A null step is this fraction of the step size, or of the direction if that is shorter.
const NULL_STEP: f64 = 3e-3;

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
    cuts: Cuts,
    differences: Differences,
    line_search: LineSearch,
    /// The noise in f, and |f| where it was measured.
    noise: f64,
    noise_level: f64,
    /// The steps in a row that have gained no more than the noise.
    failures: usize,
    last_gain: f64,
    /// The fall that the cuts promise, if they have turned the direction.
    foreseen: Option<f64>,
    /// True if the last step was taken whole, so that the next is likely to be.
    was_whole: bool,
    /// The noise for which the next differences have been announced, if they have.
    announced_noise: Option<f64>,
}

impl NewtonSearch {
    /// Steps off any kink that x0 may lie on. That step also checks the first gradient, which
    /// spares a quiet function the measuring of its noise.
    pub async fn begin(&mut self, search: &mut Search<'_>) -> Result<(), Interrupt> {
        self.restart(search);
        (self.noise, self.noise_level) = (0.0, f64::INFINITY);
        set_line(search, OFF_KINK, &mut self.change);
        let before = search.at.f;
        if !search.try_either_side(&self.change).await? {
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
        (self.learnt, self.gradient_at, self.failures) = (false, None, 0);
        self.last_gain = f64::INFINITY;
        self.cuts.forget();
        (self.was_whole, self.announced_noise) = (false, None);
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
            self.cuts.forget();
        }
        Ok(())
    }

    /// The noise in f, rounding included. It is taken to fade with |f| until it is measured again.
    pub fn noise(&self, search: &Search<'_>) -> f64 {
        let fading = (search.at.f.abs() / self.noise_level).min(1.0);
        (self.noise * fading).max(search.settings.noise.max(f64::EPSILON) * search.at.f.abs())
    }

    pub async fn run(&mut self, search: &mut Search<'_>) -> Result<Outcome, Interrupt> {
        self.update_gradient(search).await?;
        if !self.learnt {
            let length = norm(&self.gradient);
            self.set_identity((search.step / if length > 0.0 { length } else { 1.0 }).sqrt());
        }
        let mut slope = self.set_direction(search);
        if search.edge.is_too_rough(-slope, norm(&self.direction)) {
            search.measure_edge().await?;
            slope = self.set_direction(search);
        }
        let is_exact = search.settings.adaptive && search.mu == 0.0;
        if is_exact && self.learnt && !search.edge.is_known {
            slope = self.restrain(search)?;
        }
        let before = search.at.f;
        let promise = if self.learnt { -slope } else { f64::INFINITY };
        let is_spent = promise.max(self.last_gain) <= CONVERGED * search.least_gain();
        if is_exact && is_spent && search.settings.final_test && search.merit.is_none() {
            return Ok(Outcome { has_converged: true, ..Outcome::failure(SHRINK) });
        }
        let found = if slope < 0.0 && slope.is_finite() {
            self.line_search(search, slope).await?
        } else {
            None
        };
        self.last_gain = before - search.at.f;
        let Some(t) = found else {
            let fall = if self.noise > 0.0 { REMEASURE.sqrt() } else { REMEASURE };
            if search.at.f.abs() < fall * self.noise_level {
                self.measure_noise(search).await?;
            }
            self.failures += 1;
            if self.takes_null_steps(search) && slope < 0.0 {
                self.take_null_step(search).await?;
            }
            return Ok(Outcome {
                mu_is_spent: promise < STAGE_GAIN * search.mu,
                ..Outcome::failure(SHRINK)
            });
        };
        let has_gained = self.last_gain > SIGNIFICANT * self.noise(search);
        self.failures = if has_gained { 0 } else { self.failures + 1 };
        let mu_is_spent = search.settings.adaptive && promise * t.max(1.0) < STAGE_GAIN * search.mu;
        let outcome = Outcome {
            mu_is_spent,
            ..Outcome::success((t * norm(&self.direction) / search.step).max(SHRINK))
        };
        if !mu_is_spent {
            self.learn(search, t, false).await?;
            if t == 1.0 && self.foreseen.is_some_and(|fall| self.last_gain > TIMID.0 * fall) {
                scale(TIMID.1, &mut self.factor);
            }
        }
        Ok(outcome)
    }

    /// Takes the gradient after a move of t directions, and updates Z.
    async fn learn(
        &mut self,
        search: &mut Search<'_>,
        t: f64,
        is_null: bool,
    ) -> Result<(), Interrupt> {
        scale(t, &mut self.u);
        self.previous_gradient.copy_from_slice(&self.gradient);
        self.update_gradient(search).await?;
        self.update_factor(is_null);
        Ok(())
    }

    /// Turns the direction along the cuts, unless it would then pass a bound. Returns its slope.
    fn restrain(&mut self, search: &mut Search<'_>) -> Result<f64, Interrupt> {
        let metric = (&self.factor[..], &self.unit[..]);
        self.foreseen = self.cuts.restrain(search, metric, &self.basis, &mut self.u)?;
        if self.foreseen.is_some() {
            // Under noise the cuts are too rough to say where a kink is.
            self.foreseen = self.foreseen.filter(|_| self.noise == 0.0);
            multiply(&self.factor, &self.u, &mut self.direction);
            for j in 0..search.n() {
                if self.held[j] {
                    self.direction[j] = 0.0;
                } else if search.is_blocked(j, self.direction[j]) {
                    return Ok(self.set_direction(search));
                }
            }
        }
        Ok(dot(&self.gradient, &self.direction))
    }

    fn takes_null_steps(&self, search: &Search<'_>) -> bool {
        search.settings.adaptive && self.noise == 0.0 && search.mu == 0.0
    }

    /// The multiple of the direction below which a search gives way to a null step.
    fn null_step(&self, search: &Search<'_>) -> f64 {
        NULL_STEP * (search.step / norm(&self.direction)).min(1.0)
    }

    /// After a failed search the iterate is on a kink, where differences mix the slopes of both sides.
    /// This moves just beyond it, though f rises, and learns the kink from the gradient there.
    async fn take_null_step(&mut self, search: &mut Search<'_>) -> Result<(), Interrupt> {
        let t = self.null_step(search);
        zip_into(&mut self.change, &self.direction, &self.unit, |d, unit| d * unit);
        if search.try_step(t, &self.change).await? {
            search.move_to_trial();
            self.learn(search, t, true).await?;
        }
        Ok(())
    }

    /// The least change in f that is neither noise nor too small to count.
    pub fn resolution(&self, search: &Search<'_>) -> f64 {
        self.noise(search).max(CONVERGED * search.least_gain())
    }

    /// True if the noise counts, and the last steps have gained no more than that.
    pub fn is_lost_in_noise(&self, search: &Search<'_>) -> bool {
        (self.noise > 0.0 || search.settings.noise > 0.0)
            && self.failures >= MOST_FAILURES
            && self.noise(search) == self.resolution(search)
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
        } else {
            let factor = self.learnt.then_some(self.factor.as_slice());
            let noise = self.announced_noise.take().unwrap_or(self.noise(search));
            let metric = Metric { unit: &self.unit, factor, noise };
            self.differences.gradient(search, metric, &mut self.gradient).await?;
        }
        self.cuts.add(search, &self.gradient);
        Ok(())
    }

    /// The quasi-Newton step, held to the bounds and any edge that it would pass. Returns its slope.
    fn set_direction(&mut self, search: &mut Search<'_>) -> f64 {
        let n = search.n();
        for (u, column) in self.u.iter_mut().zip(self.factor.chunks_exact(n)) {
            *u = -dot(&self.gradient, column);
        }
        if !(self.learnt || search.edge.is_known) {
            level(&mut self.u);
        }
        self.held.fill(false);
        self.foreseen = None;
        self.basis.clear();
        search.edge.pull = 0.0;
        let (mut settled, mut may_meet_edge) = (false, search.edge.is_known);
        while !settled {
            multiply(&self.factor, &self.u, &mut self.direction);
            settled = true;
            for j in 0..n {
                if self.held[j] {
                    self.direction[j] = 0.0;
                } else if search.is_blocked(j, self.direction[j]) {
                    self.change.clear();
                    self.change.extend(self.factor[j..].iter().step_by(n));
                    self.hold(0.0);
                    (self.held[j], settled) = (true, false);
                }
            }
            if settled && may_meet_edge {
                let normal = &search.edge.normal;
                for (entry, column) in self.change.iter_mut().zip(self.factor.chunks_exact(n)) {
                    *entry = (0..n).map(|j| column[j] * normal[j] * self.unit[j]).sum();
                }
                let distance = (-search.edge.height(&search.at.x)).max(0.0);
                if dot(&self.change, &self.u) > distance {
                    search.edge.pull = self.hold(distance);
                    (may_meet_edge, settled) = (false, false);
                }
            }
        }
        dot(&self.gradient, &self.direction)
    }

    /// Makes `change . u` equal to `value`, and leaves the rows held so far. Returns the multiplier.
    fn hold(&mut self, value: f64) -> f64 {
        let row = &mut self.change;
        let excess = dot(row, &self.u) - value;
        for other in self.basis.chunks_exact(row.len()) {
            axpy(-dot(other, row), other, row);
        }
        let length = norm(row);
        scale(1.0 / length, row);
        if !all_finite(row) {
            return 0.0;
        }
        axpy(-excess / length, row, &mut self.u);
        self.basis.extend_from_slice(row);
        excess / (length * length)
    }

    /// Moves along the direction if it can, and returns the multiple of it that was taken.
    async fn line_search(
        &mut self,
        search: &mut Search<'_>,
        slope: f64,
    ) -> Result<Option<f64>, Interrupt> {
        zip_into(&mut self.change, &self.direction, &self.unit, |d, unit| d * unit);
        let shortest = (SHORTEST_STEP / norm_inf(&self.direction)).max(self.noise(search) / -slope);
        let shortest = match self.takes_null_steps(search) {
            true => shortest.max(self.null_step(search)),
            false => shortest,
        };
        let (thorough, noise) = (!self.learnt, self.noise(search));
        let metric = Metric { unit: &self.unit, factor: Some(&self.factor), noise };
        let is_favoured = self.was_whole
            && self.learnt
            && !(search.has_derivative() || search.edge.is_known)
            && self.differences.announce_after(search, metric, &self.change);
        let line = Line {
            change: &self.change,
            slope,
            shortest,
            thorough,
            is_favoured,
            foreseen: self.foreseen,
        };

        let found = self.line_search.run(search, line).await?;
        self.was_whole = found.is_some_and(|t| (t - 1.0).abs() < f64::EPSILON.sqrt());
        self.announced_noise = Some(noise).filter(|_| is_favoured && found == Some(1.0));
        Ok(found)
    }

    /// The BFGS update in product form, for the step Z u. Z is first enlarged if the curvature
    /// along the step was lower than it predicted, since BFGS corrects a small Z only slowly.
    fn update_factor(&mut self, is_null: bool) {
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
        let sizing = if is_null {
            1.0
        } else if self.learnt {
            (uu / uv).max(1.0)
        } else {
            uv / dot(v, v)
        }
        .sqrt();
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

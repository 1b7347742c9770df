//! Algorithm 1: conjugate directions on the envelope, at a fixed lambda.

use std::convert::Infallible;

use std::collections::VecDeque;
use std::mem::swap;

use super::envelope::Envelope;
use super::options::Settings;
use crate::methods::Exit;
use crate::methods::cutting_planes::StallLimit;
use crate::numerics::vector::{axpy, dot, norm, zip_into};

/// The direction restarts unless the cosine between d and w exceeds this.
const LEAST_COSINE: f64 = 1e-8;
/// The secant step is skipped if it would change the step by less than this fraction.
const SECANT_MARGIN: f64 = 0.3;
/// It lengthens the step by this factor at most.
const LONGEST_SECANT: f64 = 10.0;
/// Iterations in a row that the bundle may serve without an evaluation, which the count of
/// evaluations would never end.
const MOST_FREE_ITERATIONS: usize = 1000;

pub(super) struct Conjugate {
    x: Vec<f64>,
    g: Vec<f64>,
    d: Vec<f64>,
    next_x: Vec<f64>,
    next_g: Vec<f64>,
    history: VecDeque<f64>,
}

/// An accepted step `alpha d`, with the new F and the change in it.
#[derive(Clone, Copy)]
struct Step {
    alpha: f64,
    value: f64,
    change: f64,
}

impl Conjugate {
    pub const VECTORS: f64 = 5.0;

    pub fn new(n: usize) -> Self {
        let [x, g, d, next_x, next_g] = std::array::from_fn(|_| vec![0.0; n]);
        Self { x, g, d, next_x, next_g, history: VecDeque::new() }
    }

    /// Lends the first iterate and its gradient, for the caller to finish before `run`.
    pub fn start_at(&mut self, x0: &[f64]) -> (&mut [f64], &mut [f64]) {
        self.x.copy_from_slice(x0);
        (&mut self.x, &mut self.g)
    }

    /// `value` is F at the first iterate.
    pub async fn run(
        &mut self,
        envelope: &mut Envelope<'_, '_>,
        settings: &Settings,
        mut value: f64,
    ) -> Result<Infallible, Exit> {
        let stall_limit = if settings.three_term { StallLimit::Usual } else { StallLimit::Long };
        let (lambda, mut alpha) = (envelope.lambda(), envelope.lambda());
        let mut free_iterations = 0;
        self.history.clear();
        self.restart();
        loop {
            envelope.check_converged(&self.g).await?;
            self.history.truncate(settings.history - 1);
            self.history.push_front(value);
            let evaluations = envelope.evaluator_and_progress().0.evaluations();
            // The paper's first step, 1, suits only its own lambda.
            let first = if settings.three_term { alpha.max(0.5 * lambda) } else { lambda };
            let step = self.line_search(envelope, settings, first).await?;
            (alpha, value) = (step.alpha, step.value);
            swap(&mut self.x, &mut self.next_x);
            swap(&mut self.g, &mut self.next_g);
            self.next_direction(step, settings.three_term);

            let (evaluator, progress) = envelope.evaluator_and_progress();
            evaluator.end_iteration(&self.x).await?;
            progress.check_stall(evaluator, stall_limit)?;
            free_iterations =
                if evaluator.evaluations() == evaluations { free_iterations + 1 } else { 0 };
            if free_iterations > MOST_FREE_ITERATIONS {
                return Err(progress.stalled("the envelope's model no longer changes"));
            }
            envelope.probe_for_unboundedness([&mut self.next_x, &mut self.next_g]).await?;
        }
    }

    fn restart(&mut self) {
        zip_into(&mut self.d, &self.g, &self.g, |g, _| -g);
    }

    /// Steps 3 to 5: the nonmonotone search (38), with equal weights. Sets `next_x` and `next_g`.
    async fn line_search(
        &mut self,
        envelope: &mut Envelope<'_, '_>,
        settings: &Settings,
        mut alpha: f64,
    ) -> Result<Step, Exit> {
        let (value, units) = (self.history[0], envelope.units());
        let mean_excess =
            self.history.iter().map(|past| past - value).sum::<f64>() / self.history.len() as f64;
        let (slope, length) = (dot(&self.g, &self.d), norm(&self.d));
        let noise = envelope.progress().certificate.noise(value);
        let mut may_interpolate = settings.three_term;
        loop {
            units.displace(&self.x, alpha, &self.d, &mut self.next_x);
            envelope.progress().check_step(&self.x, &self.next_x, alpha * length)?;
            if let Some(next) = envelope.evaluate(&self.next_x, &mut self.next_g).await? {
                let next_slope = dot(&self.next_g, &self.d);
                let to_zero_slope = -slope / (next_slope - slope).max(-slope / LONGEST_SECANT);
                if std::mem::take(&mut may_interpolate)
                    && (to_zero_slope - 1.0).abs() > SECANT_MARGIN
                {
                    alpha *= to_zero_slope;
                    continue;
                }
                // Where rounding hides the change in F, the two slopes still measure it.
                let is_hidden = (next - value).abs() <= noise;
                let change =
                    if is_hidden { 0.5 * alpha * (slope + next_slope) } else { next - value };
                let allowance = if mean_excess > noise { mean_excess } else { 0.0 };
                if change <= allowance + settings.sigma * alpha * slope {
                    return Ok(Step { alpha, value: next, change });
                }
            }
            alpha *= settings.beta;
        }
    }

    /// Step 2. `g` is the new gradient, and `next_g` holds the old one and is spoiled.
    fn next_direction(&mut self, step: Step, three_term: bool) {
        let Self { g, d, next_g: w, .. } = self;
        let (d_g, d_old, d_squared) = (dot(d, g), dot(d, w), dot(d, d));
        w.iter_mut().zip(g.iter()).for_each(|(w, g)| *w = g - *w);
        // (30) and (31), with s = alpha d.
        let correction = (3.0 * (d_g + d_old) - 6.0 * step.change / step.alpha) / d_squared;
        axpy(correction.max(0.0), d, w);
        let (d_w, g_w, size) = (dot(d, w), dot(g, w), d_squared.sqrt() * norm(w));
        if !(d_w > LEAST_COSINE * size) {
            return self.restart();
        }
        let (theta, beta, gamma) = if three_term {
            (1.0, g_w / d_w, d_g / d_w)
        } else {
            // (35), (36) and (37)
            (2.0 - d_g / dot(g, g) * (g_w / size), g_w / (size + (d_g - d_old).abs()), d_g / size)
        };
        for j in 0..d.len() {
            d[j] = -theta * g[j] + beta * d[j] - gamma * w[j]; // (34)
        }
        if !(dot(g, d) < 0.0) {
            self.restart();
        }
    }
}

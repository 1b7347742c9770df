//! The paper's step: Algorithm 3.2, and Steps 3 to 5 of Algorithm 3.1.

use super::iterate::{Backtracking, Iterate, Smoothing};
use super::newton_system::NewtonSystem;
use super::out_of_memory;
use super::settings::Settings;
use crate::evaluator::Evaluator;
use crate::numerics::damped::{DampedLeastSquares, Model};
use crate::numerics::matrix::Matrix;
use crate::numerics::vector::{dot, norm};
use crate::status::Interrupt;

/// A gradient below this fraction of the merit marks a stationary point (Step 1).
const STATIONARY: f64 = 1e-10;
/// Algorithm 3.2 needs a few factorisations; this only bounds a pathological case.
const MOST_FACTORISATIONS: usize = 30;
/// When B is not positive definite, lambda starts at this fraction of its largest diagonal entry,
/// and rises by the factor until it is.
const FIRST_LAMBDA: f64 = 1e-14;
const LAMBDA_GROWTH: f64 = 10.0;
/// The search of (3.1) gives up below this step length.
const SHORTEST_STEP: f64 = 1e-12;

pub(super) struct TrustRegion {
    /// Delta.
    radius: f64,
    /// Steps tried in this run.
    pub steps: usize,
    /// Made at the first need: with Newton's step, most runs never have one.
    solver: Option<DampedLeastSquares>,
    gradient: Vec<f64>,
    spare: Vec<f64>,
    /// The variables are already scaled.
    ones: Vec<f64>,
}

impl TrustRegion {
    pub fn new(n: usize) -> Self {
        let (gradient, spare, ones) = (vec![0.0; n], vec![0.0; n], vec![1.0; n]);
        Self { radius: 0.0, steps: 0, solver: None, gradient, spare, ones }
    }

    pub fn set_radius(&mut self, radius: f64, evaluator: &Evaluator) {
        self.radius = radius;
        evaluator.set_figures(&[("radius", radius)]);
    }

    /// The length of the gradient of theta_mu, from the system as last linearised. It keeps the
    /// gradient, and leaves the system's Jacobian in `matrix`.
    pub fn merit_gradient(&mut self, iterate: &Iterate, matrix: &mut Matrix) -> f64 {
        let Iterate { frame, jacobian, system, .. } = iterate;
        frame.assemble(jacobian, system, frame.shift, matrix);
        matrix.multiply_transposed(&system.values, &mut self.gradient);
        norm(&self.gradient)
    }

    /// Steps 1 and 2: writes the iterate's step. False at a stationary point of the merit.
    pub fn find_step(
        &mut self,
        iterate: &mut Iterate,
        newton: &mut NewtonSystem,
        evaluator: &Evaluator,
        settings: &Settings,
    ) -> Result<bool, Interrupt> {
        self.steps += 1;
        evaluator.set_figures(&[("trust_steps", self.steps as f64)]);
        let gradient = self.merit_gradient(iterate, &mut newton.matrix);
        Ok(gradient > STATIONARY * iterate.system.merit()
            && self.solve_subproblem(iterate, newton, evaluator, settings)?)
    }

    /// Steps 3 to 5, after `find_step` has left the system's Jacobian in `matrix`. Returns the
    /// length of the step taken, or 0.
    pub async fn take_step(
        &mut self,
        iterate: &mut Iterate,
        matrix: &Matrix,
        smoothing: Smoothing,
        evaluator: &mut Evaluator,
        settings: &Settings,
    ) -> Result<f64, Interrupt> {
        let merit = iterate.system.merit();
        matrix.multiply(&iterate.step, &mut self.spare);
        let slope = dot(&self.gradient, &iterate.step);
        let predicted = -slope - 0.5 * dot(&self.spare, &self.spare);

        let mut ratio = 0.0;
        let is_good = |t: f64, new: f64| {
            let fall = 0.5 * (merit * merit - new * new);
            if t < 1.0 {
                return fall >= -settings.armijo_fraction * t * slope; // (3.1)
            }
            ratio = fall / predicted; // (1.5)
            ratio >= settings.accept_ratio
        };
        let factor = settings.backtrack_factor;
        let lengths = Backtracking { first: 1.0, factor, shortest: SHORTEST_STEP, far_above: None };
        let t = iterate.search(evaluator, smoothing, lengths, is_good).await?;

        // (3.2)
        let radius = match t {
            ..1.0 => settings.shrink_factor * self.radius,
            _ if ratio >= settings.expand_ratio => {
                settings.min_radius.max(settings.expand_factor * self.radius)
            }
            _ => settings.min_radius.max(self.radius),
        };
        self.set_radius(radius, evaluator);
        Ok(t)
    }

    /// Algorithm 3.2, from Nocedal and Yuan (1998): raises lambda until the step fits the radius.
    fn solve_subproblem(
        &mut self,
        iterate: &mut Iterate,
        newton: &mut NewtonSystem,
        evaluator: &Evaluator,
        settings: &Settings,
    ) -> Result<bool, Interrupt> {
        let Iterate { system, step, .. } = iterate;
        let Self { solver, gradient, spare, ones, .. } = self;
        let solver = match solver {
            Some(solver) => solver,
            none => {
                if newton.matrix.pattern().is_some() {
                    newton.count_analysis(evaluator);
                }
                none.insert(DampedLeastSquares::new(&newton.matrix).map_err(out_of_memory)?)
            }
        };
        let model = Model { jacobian: &newton.matrix, curvature: None, units: ones };
        let mut lambda = 0.0;
        for _ in 0..MOST_FACTORISATIONS {
            evaluator.checkpoint()?;
            let is_factored = solver.factor_normal(model, lambda, evaluator.threads());
            evaluator.count_factorizations(solver.take_count());
            // |q|² of the paper's Step 3, which is d' (B + lambda I)^-1 d.
            let mut q_squared = 0.0;
            if is_factored {
                solver.solve(model, &system.values, step);
                spare.copy_from_slice(step);
                solver.solve_normal(model, spare);
                q_squared = dot(step, spare);
            }
            let length = norm(step);
            if !(q_squared > 0.0 && q_squared.is_finite() && dot(gradient, step) < 0.0) {
                newton.matrix.column_lengths(spare);
                let largest = spare.iter().copied().fold(0.0, f64::max).powi(2);
                lambda = (LAMBDA_GROWTH * lambda).max(FIRST_LAMBDA * largest);
            } else if length <= self.radius {
                return Ok(true);
            } else {
                let excess = (settings.radius_overshoot * length - self.radius) / self.radius;
                lambda += length * length / q_squared * excess;
            }
        }
        Ok(false)
    }
}

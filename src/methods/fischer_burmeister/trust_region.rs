//! The paper's step: Algorithm 3.2, then Steps 3 to 5 of Algorithm 3.1.

use super::search::Lengths;
use super::{Run, out_of_memory};
use crate::numerics::damped::{DampedLeastSquares, Model};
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

pub(super) struct Subproblem {
    /// Made at the first need: with Newton's step, most runs never have one.
    solver: Option<DampedLeastSquares>,
    gradient: Vec<f64>,
    spare: Vec<f64>,
    /// The variables are already scaled.
    ones: Vec<f64>,
}

impl Subproblem {
    pub fn new(n: usize) -> Self {
        Self { solver: None, gradient: vec![0.0; n], spare: vec![0.0; n], ones: vec![1.0; n] }
    }
}

impl Run<'_> {
    /// Returns the length of the step taken, or 0 at a stationary point of the merit.
    pub(super) async fn trust_region_step(&mut self) -> Result<f64, Interrupt> {
        self.trust_steps += 1;
        let merit = self.work.system.merit();
        if !(self.merit_gradient() > STATIONARY * merit && self.solve_subproblem()?) {
            return Ok(0.0);
        }
        let super::Workspace {
            newton, step, subproblem: Subproblem { gradient, spare, .. }, ..
        } = &mut *self.work;
        newton.matrix.multiply(step, spare);
        let slope = dot(gradient, step);
        let predicted = -slope - 0.5 * dot(spare, spare);

        let (accept_ratio, armijo) = (self.settings.accept_ratio, self.settings.armijo_fraction);
        let mut ratio = 0.0;
        let is_good = |t: f64, new: f64| {
            let fall = 0.5 * (merit * merit - new * new);
            if t < 1.0 {
                return fall >= -armijo * t * slope; // (3.1)
            }
            ratio = fall / predicted; // (1.5)
            ratio >= accept_ratio
        };
        let lengths = Lengths { first: 1.0, shortest: SHORTEST_STEP, wild_merit: None };
        let t = self.search(lengths, is_good).await?;

        // (3.2)
        let settings = &self.settings;
        self.radius = match t {
            ..1.0 => settings.shrink_factor * self.radius,
            _ if ratio >= settings.expand_ratio => {
                settings.min_radius.max(settings.expand_factor * self.radius)
            }
            _ => settings.min_radius.max(self.radius),
        };
        Ok(t)
    }

    /// The length of the gradient of theta_mu, from the system as last linearised. It leaves the
    /// gradient, and the system's Jacobian, in the workspace.
    pub(super) fn merit_gradient(&mut self) -> f64 {
        let super::Workspace { frame, jacobian, system, newton, subproblem, .. } = &mut *self.work;
        frame.assemble(&self.bounds, jacobian, system, frame.shift, &mut newton.matrix);
        newton.matrix.multiply_transposed(&system.values, &mut subproblem.gradient);
        norm(&subproblem.gradient)
    }

    /// Algorithm 3.2, from Nocedal and Yuan (1998): raises lambda until the step fits the radius.
    fn solve_subproblem(&mut self) -> Result<bool, Interrupt> {
        let super::Workspace { system, newton, step, subproblem, .. } = &mut *self.work;
        let Subproblem { solver, gradient, spare, ones } = subproblem;
        let solver = match solver {
            Some(solver) => solver,
            none => {
                self.analyses += usize::from(newton.matrix.pattern().is_some());
                none.insert(DampedLeastSquares::new(&newton.matrix).map_err(out_of_memory)?)
            }
        };
        let model = Model { jacobian: &newton.matrix, curvature: None, units: ones };
        let mut lambda = 0.0;
        for _ in 0..MOST_FACTORISATIONS {
            self.evaluator.checkpoint()?;
            let is_factored = solver.factor_normal(model, lambda, self.evaluator.threads());
            self.evaluator.count_factorizations(solver.take_count());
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
                let excess = (self.settings.radius_overshoot * length - self.radius) / self.radius;
                lambda += length * length / q_squared * excess;
            }
        }
        Ok(false)
    }
}

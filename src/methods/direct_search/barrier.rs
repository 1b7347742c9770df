//! Minimises h(q(u)) over a box, for quadratic models q, by a primal-dual barrier method.
//!
//! Every h but least squares is a sum, over groups, of the largest signed piece in the group:
//! m groups of two for a sum of absolute values, and one group for a maximum. A logarithmic
//! barrier of weight nu smooths each maximum and the box. This nu is the method's smoothing
//! parameter, and it falls to zero without costing an evaluation.
//!
//! Constraint i * signs + s is piece i with sign s. The n upper and n lower bounds follow, and then
//! any plane. All but the step is eliminated from the Newton system, which leaves n by n.

use super::groups::Groups;
use super::model::Model;
use crate::numerics::dense::Cholesky;
use crate::numerics::dense::blocks::{Block, add_product};
use crate::numerics::threads::Threads;
use crate::numerics::vector::{all_finite, axpy, dot, norm};
use crate::problem::Objective;

const MAX_ITERATIONS: usize = 40;
/// Each Newton step aims at this fraction of the last barrier weight.
const CENTRING: f64 = 0.1;
/// A step goes at most this fraction of the way to a zero slack or multiplier.
const TO_BOUNDARY: f64 = 0.99;
/// The duality gap at which to stop, relative to the decrease found. Models are cruder than this.
const RELATIVE_GAP: f64 = 1e-3;
/// Gaps below this fraction of the objective, or of the models' variation, are rounding.
const ROUNDING_GAP: f64 = 1e-15;
/// The iterates may start outside the box; one this close to it counts as inside.
const FEASIBILITY: f64 = 1e-9;
/// A step has reached the plane if it is within this fraction of its length from it.
const ACTIVE: f64 = 0.03;
/// An indefinite Newton matrix is shifted by nu times a power of this.
const SHIFT_GROWTH: f64 = 4.0;
const MAX_SHIFTS: usize = 40;

#[derive(Default)]
pub(super) struct Barrier {
    /// The box, to be set before each minimisation. It contains 0 and lies in [-1, 1]^n.
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    /// The step must also have `normal . u <= distance`, unless the normal is empty. Its length is 1.
    pub normal: Vec<f64>,
    pub distance: f64,
    /// The best step found.
    pub step: Vec<f64>,
    /// The gradient of the Lagrangian's linear part: which way is uphill.
    pub uphill: Vec<f64>,
    u: Vec<f64>,
    du: Vec<f64>,
    values: Vec<f64>,
    jacobian: Vec<f64>,
    /// The derivative of the smoothed h by each piece.
    weights: Vec<f64>,
    constraints: Vec<f64>,
    slacks: Vec<f64>,
    multipliers: Vec<f64>,
    /// Multipliers over slacks.
    stiffness: Vec<f64>,
    /// The multipliers after a full Newton step.
    targets: Vec<f64>,
    by_piece: Vec<f64>,
    /// A matrix whose Gram matrix is the kinks' part of the Newton matrix.
    rows: Vec<f64>,
    hessian: Vec<f64>,
    shifted: Vec<f64>,
    cholesky: Cholesky,
    work: Vec<f64>,
}

impl Barrier {
    /// Minimises `outer` of the models over the box, and leaves the best step in `self.step`.
    /// Returns the decrease there. `interrupt` is called before each factorisation.
    pub fn minimise<E>(
        &mut self,
        outer: Objective,
        model: &Model,
        mut interrupt: impl FnMut() -> Result<(), E>,
    ) -> Result<f64, E> {
        let (m, n, points) = model.shape();
        let groups = Groups::new(outer, m, n);
        self.resize(groups);
        let variation = self.variation(groups, model);
        let mut gain = 0.0;
        if !(variation > 0.0 && variation.is_finite()) {
            return Ok(gain);
        }
        let start = outer.exact(&model.values);
        let rounding =
            ROUNDING_GAP * if points == 0 && start == 0.0 { variation } else { start.abs() };
        for iteration in 0..=MAX_ITERATIONS {
            self.evaluate(groups, model);
            if iteration == 0 {
                self.initialise(groups, variation);
            }
            if !all_finite(&self.values) || !all_finite(&self.multipliers) {
                break;
            }
            groups.gather(&self.multipliers, &self.values, &mut self.weights);
            self.record(groups, model, start, &mut gain);
            let gap = dot(&self.slacks, &self.multipliers);
            if gap <= RELATIVE_GAP * gain + rounding || iteration == MAX_ITERATIONS {
                break;
            }
            interrupt()?;
            let nu = CENTRING * gap / self.slacks.len() as f64;
            self.set_right_side(groups, nu);
            self.set_hessian(groups, model);
            self.solve_shifted(nu, &model.threads);
            self.advance(groups, nu);
        }
        Ok(gain)
    }

    /// The plane's multiplier, or 0 if the step stays clear of it.
    pub fn pull(&self) -> f64 {
        let is_active = !self.normal.is_empty()
            && self.distance - dot(&self.normal, &self.step) <= ACTIVE * norm(&self.step);
        self.multipliers.last().copied().filter(|_| is_active).unwrap_or(0.0)
    }

    fn resize(&mut self, Groups { m, n, pieces, .. }: Groups) {
        let zeros = |buffers: &mut [&mut Vec<f64>], length: usize| {
            for buffer in buffers {
                buffer.clear();
                buffer.resize(length, 0.0);
            }
        };
        zeros(&mut [&mut self.step, &mut self.uphill, &mut self.u, &mut self.du], n);
        zeros(&mut [&mut self.values, &mut self.weights, &mut self.by_piece], m);
        zeros(
            &mut [
                &mut self.constraints,
                &mut self.slacks,
                &mut self.multipliers,
                &mut self.stiffness,
                &mut self.targets,
            ],
            pieces + 2 * n + usize::from(!self.normal.is_empty()),
        );
        zeros(&mut [&mut self.jacobian], m * n);
        zeros(&mut [&mut self.hessian, &mut self.shifted], n * n);
    }

    /// Roughly the most that one piece's term can change in the box: the first barrier weight.
    fn variation(&mut self, groups: Groups, model: &Model) -> f64 {
        model.axis_curvatures(&mut self.jacobian, &mut self.work);
        let columns =
            model.slopes.chunks_exact(groups.m).chain(self.jacobian.chunks_exact(groups.m));
        for column in columns {
            for (size, entry) in self.by_piece.iter_mut().zip(column) {
                *size += entry.abs();
            }
        }
        if !all_finite(&self.by_piece) {
            return f64::INFINITY;
        }
        let terms =
            self.by_piece.iter().zip(&model.values).map(|(&size, value)| match groups.outer {
                Objective::Squares => size * (value.abs() + size),
                _ => size,
            });
        terms.fold(0.0, f64::max)
    }

    /// The models at u, and the constraints: each piece less its group's largest, then the box.
    fn evaluate(&mut self, groups: Groups, model: &Model) {
        model.evaluate(&self.u, &mut self.values, &mut self.jacobian, &mut self.work);
        let (pieces, bounds) = self.constraints.split_at_mut(groups.pieces);
        groups.spread(&self.values, pieces);
        for group in pieces.chunks_exact_mut(groups.group) {
            let top = Objective::Max.exact(group);
            group.iter_mut().for_each(|piece| *piece -= top);
        }
        for (j, u) in self.u.iter().enumerate() {
            bounds[j] = u - self.upper[j];
            bounds[groups.n + j] = self.lower[j] - u;
        }
        if let Some(plane) = bounds.get_mut(2 * groups.n) {
            *plane = dot(&self.normal, &self.u) - self.distance;
        }
    }

    /// The box's slacks start at 1 whatever the bounds, so that u = 0 may lie on one.
    fn initialise(&mut self, groups: Groups, nu: f64) {
        for (k, c) in self.constraints.iter().enumerate() {
            self.slacks[k] = if k < groups.pieces { nu - c } else { 1.0 };
            self.multipliers[k] = nu / self.slacks[k];
        }
        for group in self.multipliers[..groups.pieces].chunks_exact_mut(groups.group) {
            let total: f64 = group.iter().sum();
            group.iter_mut().for_each(|z| *z /= total);
        }
    }

    /// Keeps the best step so far.
    fn record(&mut self, groups: Groups, model: &Model, start: f64, gain: &mut f64) {
        let decrease = start - groups.outer.exact(&self.values);
        let inside = self.constraints[groups.pieces..].iter().all(|&c| c < FEASIBILITY);
        if inside && decrease > *gain {
            *gain = decrease;
            self.step.copy_from_slice(&self.u);
        }
        for (slope, column) in self.uphill.iter_mut().zip(model.slopes.chunks_exact(groups.m)) {
            *slope = dot(&self.weights, column);
        }
    }

    /// Sets `targets` to the new multipliers for du = 0, and `du` to minus the gradient for them.
    fn set_right_side(&mut self, groups: Groups, nu: f64) {
        for k in 0..self.slacks.len() {
            let (s, z) = (self.slacks[k], self.multipliers[k]);
            self.stiffness[k] = z / s;
            self.targets[k] = z + (nu + z * self.constraints[k]) / s;
        }
        let (pieces, bounds) = self.targets.split_at_mut(groups.pieces);
        for (group, stiffness) in
            pieces.chunks_exact_mut(groups.group).zip(self.stiffness.chunks_exact(groups.group))
        {
            // The multipliers of a maximum sum to 1.
            let excess = (group.iter().sum::<f64>() - 1.0) / stiffness.iter().sum::<f64>();
            axpy(-excess, stiffness, group);
        }
        groups.gather(pieces, &self.values, &mut self.by_piece);
        for (j, column) in self.jacobian.chunks_exact(groups.m).enumerate() {
            self.du[j] = bounds[groups.n + j] - bounds[j] - dot(&self.by_piece, column);
        }
        if let Some(plane) = bounds.get(2 * groups.n) {
            axpy(-plane, &self.normal, &mut self.du);
        }
    }

    fn set_hessian(&mut self, groups: Groups, model: &Model) {
        let Groups { m, n, pieces, .. } = groups;
        self.rows.clear();
        match groups.outer {
            Objective::Squares | Objective::Losses(_) => {
                self.rows.extend_from_slice(&self.jacobian)
            }
            Objective::SumAbs => {
                // The two rows of a group are parallel, so one row serves for both.
                for (root, d) in self.by_piece.iter_mut().zip(self.stiffness.chunks_exact(2)) {
                    *root = 2.0 * (d[0] * (d[1] / (d[0] + d[1]))).sqrt();
                }
                for column in self.jacobian.chunks_exact(m) {
                    self.rows.extend(column.iter().zip(&self.by_piece).map(|(v, root)| v * root));
                }
            }
            Objective::MaxAbs | Objective::Max => {
                self.rows.resize(pieces * n, 0.0);
                self.work.clear();
                self.work.extend(self.stiffness[..pieces].iter().map(|d| d.sqrt()));
                for (signed, column) in
                    self.rows.chunks_exact_mut(pieces).zip(self.jacobian.chunks_exact(m))
                {
                    groups.spread(column, signed);
                    groups.centre(signed, &self.stiffness);
                    signed.iter_mut().zip(&self.work).for_each(|(v, root)| *v *= root);
                }
            }
        }
        let rows = Block::new(&self.rows, self.rows.len() / n);
        self.hessian.fill(0.0);
        add_product(&mut self.hessian, 1.0, rows.transposed(), rows, &model.threads);
        model.add_hessian(&self.weights, &mut self.hessian, &mut self.work);
        for j in 0..n {
            self.hessian[j * (n + 1)] +=
                self.stiffness[pieces + j] + self.stiffness[pieces + n + j];
        }
        for (column, entry) in self.hessian.chunks_exact_mut(n).zip(&self.normal) {
            axpy(self.stiffness[pieces + 2 * n] * entry, &self.normal, column);
        }
    }

    /// Solves for du. An indefinite matrix gets twice a shift that makes it positive definite.
    fn solve_shifted(&mut self, nu: f64, threads: &Threads) {
        let mut shift = 0.0;
        for _ in 0..MAX_SHIFTS {
            if self.factor(shift, threads) && (shift == 0.0 || self.factor(2.0 * shift, threads)) {
                return Cholesky::solve(&self.shifted, &mut self.du);
            }
            shift = nu.max(SHIFT_GROWTH * shift);
        }
        self.du.fill(0.0);
    }

    fn factor(&mut self, shift: f64, threads: &Threads) -> bool {
        let n = self.u.len();
        self.shifted.copy_from_slice(&self.hessian);
        self.shifted.iter_mut().step_by(n + 1).for_each(|d| *d += shift);
        self.cholesky.factor(&mut self.shifted, n, threads)
    }

    /// Recovers the changes of the multipliers and slacks from du, and steps.
    fn advance(&mut self, groups: Groups, nu: f64) {
        self.by_piece.fill(0.0);
        for (column, &du) in self.jacobian.chunks_exact(groups.m).zip(&self.du) {
            axpy(du, column, &mut self.by_piece);
        }
        let changes = &mut self.constraints;
        groups.spread(&self.by_piece, changes);
        groups.centre(changes, &self.stiffness);
        for (j, &du) in self.du.iter().enumerate() {
            changes[groups.pieces + j] = du;
            changes[groups.pieces + groups.n + j] = -du;
        }
        if let Some(plane) = changes.get_mut(groups.pieces + 2 * groups.n) {
            *plane = dot(&self.normal, &self.du);
        }
        let (mut primal_fall, mut dual_fall) = (TO_BOUNDARY, TO_BOUNDARY);
        for (k, change) in changes.iter_mut().enumerate() {
            let (s, z) = (self.slacks[k], self.multipliers[k]);
            let target = self.targets[k] + self.stiffness[k] * *change;
            let (ds, dz) = ((nu - s * target) / z, target - z);
            primal_fall = primal_fall.max(-ds / s);
            dual_fall = dual_fall.max(-dz / z);
            (*change, self.targets[k]) = (ds, dz);
        }
        axpy(TO_BOUNDARY / primal_fall, &self.du, &mut self.u);
        axpy(TO_BOUNDARY / primal_fall, changes, &mut self.slacks);
        axpy(TO_BOUNDARY / dual_fall, &self.targets, &mut self.multipliers);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn no_grid_point_beats_the_step(
            values in prop::array::uniform4(-2.0..2.0f64),
            slopes in prop::array::uniform8(-2.0..2.0f64),
            outer in prop::sample::select(vec![Objective::Squares, Objective::SumAbs, Objective::MaxAbs, Objective::Max]),
            lower in prop::sample::select(vec![-1.0, -0.25, 0.0]),
            distance in prop::sample::select(vec![0.0, 0.3, 2.0]),
        ) {
            let mut model = Model::default();
            model.reset(2, values.into_iter());
            model.slopes.copy_from_slice(&slopes);
            let mut barrier = Barrier { lower: vec![lower, -1.0], upper: vec![1.0; 2], normal: vec![0.6, 0.8], distance, ..Default::default() };
            let gain = barrier.minimise(outer, &model, || Ok::<(), ()>(())).unwrap();
            let at = |a: f64, b: f64| [0, 1, 2, 3].map(|i| values[i] + a * slopes[i] + b * slopes[4 + i]);
            let found = at(barrier.step[0], barrier.step[1]);
            prop_assert!(barrier.step[0] >= lower - FEASIBILITY);
            prop_assert!((outer.exact(&values) - outer.exact(&found) - gain).abs() < 1e-12);
            prop_assert!(dot(&barrier.normal, &barrier.step) <= distance + FEASIBILITY);
            for (a, b) in (0..=20).flat_map(|a| (0..=20).map(move |b| (f64::from(a), f64::from(b)))) {
                let u = [lower + (1.0 - lower) * a / 20.0, b / 10.0 - 1.0];
                let is_lower = outer.exact(&at(u[0], u[1])) < outer.exact(&found) - 0.01 * gain - 1e-9;
                prop_assert!(!is_lower || dot(&barrier.normal, &u) > distance);
            }
        }
    }
}

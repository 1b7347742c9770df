//! The tests that cost a few evaluations at any size: of a method's own linear model, and of the
//! values along a few lines.

use super::diagnosis::Doubt;
use super::rows::COLLINEAR;
use super::site::{SIGNIFICANT, Site, Vector};
use super::{Linearisation, Standard};
use crate::numerics::dense::Cholesky;
use crate::numerics::vector::{dot, norm};
use crate::problem::Request;
use crate::status::Interrupt;

/// The Jacobian is checked by a step that changes F by this share of its length. Noise and
/// curvature that matter to a fit both show there.
const CHECK_CHANGE: f64 = 1e-4;
/// It must predict that change to this relative error, whose square is the error in its promise.
const CHECK_ERROR: f64 = 1e-2;
/// Each trial along the model's step is this fraction of the last.
const SHRINK: f64 = 0.1;
const MOST_TRIALS: usize = 12;
/// The spot check moves each variable by this share of its size, or of 1.
const SPOT_CHECK: f64 = 1e-3;

impl Site<'_> {
    /// True if the method's Jacobian is well conditioned, and predicts F along a random direction
    /// in which its weakest columns count as much as its strongest. Its promise then stands.
    pub(super) async fn confirms(&mut self, model: &Linearisation<'_>) -> Result<bool, Interrupt> {
        let jacobian = model.jacobian;
        let free: Vec<_> = self.free().collect();
        let (order, change) = (free.len(), CHECK_CHANGE * norm(model.values));
        let (mut gram, mut column) = (vec![0.0; order * order], vec![0.0; model.values.len()]);
        let lengths: Vec<_> = free.iter().map(|&j| norm(jacobian.column(j))).collect();
        for (k, &j) in free.iter().enumerate() {
            jacobian.for_each_in_column(j, |i, entry| column[i] = entry);
            for (l, &other) in free.iter().enumerate().skip(k) {
                gram[l + order * k] =
                    jacobian.column_dot(other, &column) / (lengths[k] * lengths[l]);
            }
            jacobian.for_each_in_column(j, |i, _| column[i] = 0.0);
        }
        let is_factored = Cholesky::default().factor(&mut gram, order, self.evaluator.threads());
        if !(is_factored && gram.iter().step_by(order + 1).all(|&pivot| pivot * COLLINEAR > 1.0)) {
            return Ok(false);
        }
        let mut coordinates = self.scatter(order);
        Cholesky::solve_transposed(&gram, coordinates.as_mut_slice());
        let mut step = Vector::zeros(self.n());
        free.iter().enumerate().for_each(|(k, &j)| step[j] = change * coordinates[k] / lengths[k]);
        let is_finite = step.iter().all(|entry| entry.is_finite());
        self.turn_inward(&mut step);
        // The model's own point is within rounding or a difference step of the site.
        let from_model = &step + (&self.x - Vector::from_column_slice(model.x));
        let Some(sample) = (if is_finite { self.sample(step).await? } else { None }) else {
            return Ok(false);
        };
        jacobian.multiply(from_model.as_slice(), &mut column);
        let misfit =
            (0..column.len()).map(|i| (sample.values[i] - model.values[i] - column[i]).powi(2));
        Ok(misfit.sum::<f64>() <= CHECK_ERROR.powi(2) * dot(&column, &column))
    }

    /// Seeks the fall that the model promises, at many lengths.
    pub(super) async fn search_along(
        &mut self,
        model: &Linearisation<'_>,
        standard: Standard,
    ) -> Result<(), Interrupt> {
        let Some((step, promise)) = model.minimum else { return Ok(()) };
        let (step, mut t) = (Vector::from_column_slice(step), 1.0);
        for _ in 0..MOST_TRIALS {
            if !(t * promise > standard.material) || self.gain() > standard.material {
                break;
            }
            self.sample(t * &step).await?;
            t *= SHRINK;
        }
        Ok(())
    }

    /// Looks both ways along a line in the variables that the derivative is blind to, and along one
    /// in all the others. That finds a saddle, and a derivative that was never written.
    pub(super) async fn spot_check(
        &mut self,
        mut is_blind: Vec<bool>,
        standard: Standard,
    ) -> Result<Option<Doubt>, Interrupt> {
        let mut others: Vec<_> = is_blind.iter().map(|is_blind| !is_blind).collect();
        let material = standard.material.max(SIGNIFICANT * self.noise);
        // Variables that prove to sit on a kink would hide the rest, so those get a second look.
        for _ in 0..2 {
            let count = is_blind.iter().filter(|&&is_blind| is_blind).count();
            self.look_both_ways(&mut is_blind, material).await?;
            let left = is_blind.iter().filter(|&&is_blind| is_blind).count();
            if self.gain() > material {
                let is_unwritten = left == count && self.statement.has(Request::Subgradient);
                let variable =
                    is_blind.iter().position(|&is_blind| is_blind).filter(|_| is_unwritten);
                return Ok(variable.map(Doubt::Unwritten));
            } else if left == count {
                break;
            }
        }
        self.look_both_ways(&mut others, material).await?;
        Ok(None)
    }

    /// Moves the `chosen` variables, and drops those for which the subgradient is then not zero.
    async fn look_both_ways(
        &mut self,
        chosen: &mut [bool],
        material: f64,
    ) -> Result<(), Interrupt> {
        let mut step = self.scatter(self.n());
        for (j, entry) in step.iter_mut().enumerate() {
            *entry = if chosen[j] { SPOT_CHECK * entry.abs() * self.size(j) } else { 0.0 };
        }
        for sign in [1.0, -1.0] {
            if step.iter().all(|&entry| entry == 0.0) || self.gain() > material {
                break;
            }
            if let Some(gradient) = self.sample(sign * &step).await?.and_then(|it| it.subgradient) {
                chosen.iter_mut().zip(&gradient).for_each(|(is_chosen, &g)| *is_chosen &= g == 0.0);
            }
        }
        Ok(())
    }
}

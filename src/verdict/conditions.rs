//! The conditions of Karush, Kuhn and Tucker, for one smooth row under constraints. They take the
//! method's multipliers and Jacobian, and check both by values alone.

use nalgebra::DMatrix;

use super::examiner::is_small;
use super::penalty::Penalty;
use super::site::{Site, Vector};
use super::{Linearisation, Standard, Test};
use crate::status::Interrupt;

/// The Jacobian is checked by a step of this share of each variable's size, and must predict the
/// rows' changes to the second.
const CHECK_STEP: f64 = 1e-5;
const CHECK_ERROR: f64 = 1e-2;
/// Where f is near zero, the first-order bound is set against this share of its fall, or of 1.
const LEAST_SCALE: f64 = 1e-4;
/// That bound overstates a fall which curvature stops, and may then be this many times the standard.
const LAXER: f64 = 10.0;
/// A constraint is active if its multiplier's pull is this share of the largest.
const ACTIVE: f64 = 1e-6;

pub(super) struct Conditions<'s, 'a> {
    pub site: &'s mut Site<'a>,
    pub penalty: &'s Penalty,
    pub model: &'s Linearisation<'s>,
    pub standard: Standard,
}

impl Conditions<'_, '_> {
    /// `None` if there is any doubt.
    pub async fn test(&mut self) -> Result<Option<Test>, Interrupt> {
        let (site, sizes) = (&*self.site, &self.penalty.sizes);
        let y = Vector::from_vec([vec![1.0], site.evaluator.multipliers()].concat());
        let mut slopes = vec![0.0; site.n()];
        self.model.jacobian.multiply_transposed(y.as_slice(), &mut slopes);
        // By duality, the linearised problem falls by no more than this within the variables' sizes.
        let downhill = |(j, g): (usize, &f64)| g.abs() * site.clearance(j, -g).min(sizes[j]);
        let value = self.penalty.slackness + slopes.iter().enumerate().map(downhill).sum::<f64>();
        let fall = (site.evaluator.first_objective() - site.f).abs();
        let has_second_test = is_small(site.statement);
        let allowed = self.standard.coarsest * if has_second_test { LAXER } else { 1.0 };
        let threshold = allowed.max(LEAST_SCALE * fall.min(1.0));
        let holds = value <= threshold
            && self.is_predicted(&y, threshold).await?
            && (!has_second_test || self.is_held_by_curvature(&y).await?)
            && self.site.gain() <= self.standard.material;
        let measure = "the fall that the linearised objective and constraints allow";
        Ok(holds.then_some(Test { measure, value, threshold }))
    }

    /// How the caller's rows change along a step.
    async fn change(&mut self, step: Vector) -> Result<Option<Vector>, Interrupt> {
        let sample = self.site.sample(step).await?;
        Ok(sample.map(|it| (it.values - &self.site.values).component_div(&self.penalty.scales)))
    }

    /// True if the Jacobian predicts the rows along a random direction. That fails for a wrong
    /// derivative, for noise, and at a kink. A `slope` over the variables' sizes is negligible.
    async fn is_predicted(&mut self, y: &Vector, slope: f64) -> Result<bool, Interrupt> {
        let mut step =
            CHECK_STEP * self.site.scatter(self.site.n()).component_mul(&self.penalty.sizes);
        self.site.turn_inward(&mut step);
        let mut predicted = Vector::zeros(y.len());
        self.model.jacobian.multiply(step.as_slice(), predicted.as_mut_slice());
        let allowed = CHECK_ERROR * y.abs().dot(&predicted.abs()) + LAXER * CHECK_STEP * slope;
        let seen = self.change(step).await?;
        Ok(seen.is_some_and(|seen| y.abs().dot(&(seen - predicted).abs()) <= allowed))
    }

    /// A small slope proves nothing at a saddle, or in a valley far longer than the variables' sizes.
    async fn is_held_by_curvature(&mut self, y: &Vector) -> Result<bool, Interrupt> {
        let (sizes, jacobian) = (&self.penalty.sizes, self.model.jacobian);
        let mut normals = DMatrix::zeros(y.len(), self.site.n());
        for j in self.site.roomy(sizes) {
            jacobian.for_each_in_column(j, |i, a| normals[(i, j)] = y[i] * a * sizes[j]);
        }
        let least = ACTIVE * normals.row_iter().map(|row| row.norm()).fold(0.0, f64::max);
        normals.row_mut(0).fill(0.0);
        let Some(tangents) = self.site.tangents(normals, least, sizes) else { return Ok(false) };
        let mut terms: Vec<f64> = self.model.values.iter().map(|value| value.abs()).collect();
        jacobian.add_magnitudes(self.site.x.as_slice(), &mut terms);
        let rounding = f64::EPSILON * y.abs().dot(&Vector::from_vec(terms));
        let weights = y.component_div(&self.penalty.scales);
        let promise = self.site.newton_promise(&tangents, &weights, rounding).await?;
        Ok(promise <= self.standard.allowed_promise())
    }
}

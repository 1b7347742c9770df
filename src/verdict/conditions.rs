//! The conditions of Karush, Kuhn and Tucker, for one smooth row under constraints. They take the
//! method's multipliers and Jacobian, and check both by values alone.

use nalgebra::DMatrix;

use super::examiner::is_small;
use super::penalty::Penalty;
use super::site::{SIGNIFICANT, Site, Vector};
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
/// Curvature is measured by steps of this share of the variables' sizes.
const BEND_STEP: f64 = 1e-3;
/// A constraint is active if its multiplier's pull is this share of the largest.
const ACTIVE: f64 = 1e-6;
/// A matrix with a unit diagonal is singular, as far as these tests can tell, below this.
const SINGULAR: f64 = 1e-6;
/// With more free directions than this, only the curvature along each is measured.
const MOST_COUPLED: usize = 20;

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

    /// Short steps that span the directions which the active constraints and bounds leave free.
    /// Constraints that are nearly dependent count as leaving one more.
    fn tangents(&self, y: &Vector) -> Option<Vec<Vector>> {
        let (site, sizes) = (&*self.site, &self.penalty.sizes);
        let has_room = |&j: &usize| {
            site.clearance(j, 1.0).min(site.clearance(j, -1.0)) > 2.0 * BEND_STEP * sizes[j]
        };
        let free: Vec<_> = site.free().filter(has_room).collect();
        if free.is_empty() {
            return Some(Vec::new());
        }
        let mut normals = DMatrix::zeros(y.len(), free.len());
        for (k, &j) in free.iter().enumerate() {
            self.model.jacobian.for_each_in_column(j, |i, a| normals[(i, k)] = y[i] * a * sizes[j]);
        }
        let least = ACTIVE * normals.row_iter().map(|row| row.norm()).fold(0.0, f64::max);
        for (i, mut row) in normals.row_iter_mut().enumerate() {
            let length = row.norm();
            row *= if i > 0 && length > least { 1.0 / length } else { 0.0 };
        }
        let gram = Some(normals.tr_mul(&normals)).filter(|gram| gram.norm().is_finite())?;
        let eigen = gram.try_symmetric_eigen(f64::EPSILON, 30 * free.len())?;
        let tangent = |k: usize| {
            let mut step = Vector::zeros(site.n());
            for (&j, entry) in free.iter().zip(&eigen.eigenvectors.column(k)) {
                step[j] = BEND_STEP * sizes[j] * entry;
            }
            step
        };
        Some((0..free.len()).filter(|&k| eigen.eigenvalues[k] < SINGULAR).map(tangent).collect())
    }

    /// A small slope proves nothing at a saddle, or in a valley far longer than the variables'
    /// sizes. True if the Lagrangian's Hessian on the tangents is clearly positive, and Newton's step
    /// promises nothing.
    async fn is_held_by_curvature(&mut self, y: &Vector) -> Result<bool, Interrupt> {
        let Some(tangents) = self.tangents(y) else { return Ok(false) };
        let count = tangents.len();
        let mut terms: Vec<f64> = self.model.values.iter().map(|value| value.abs()).collect();
        self.model.jacobian.add_magnitudes(self.site.x.as_slice(), &mut terms);
        let rounding = f64::EPSILON * y.abs().dot(&Vector::from_vec(terms));
        let pairs = || (0..count).flat_map(|k| (0..k).map(move |l| (k, l)));
        let mut steps: Vec<_> = tangents.iter().flat_map(|t| [t.clone(), -t]).collect();
        if count <= MOST_COUPLED {
            steps.extend(pairs().map(|(k, l)| &tangents[k] + &tangents[l]));
        }
        let mut rises = Vec::new();
        for k in 0..steps.len() {
            let _ = steps[k..].iter().all(|step| self.site.announce(step));
            let Some(change) = self.change(steps[k].clone()).await? else { return Ok(false) };
            rises.push(y.dot(&change));
        }
        let bends = Vector::from_fn(count, |k, _| rises[2 * k] + rises[2 * k + 1]);
        if !bends.iter().all(|&bend| bend > SIGNIFICANT.powi(3) * rounding) {
            return Ok(false);
        }
        let slope = |k: usize, _| 0.5 * (rises[2 * k] - rises[2 * k + 1]) / bends[k].sqrt();
        let (slopes, mut hessian) =
            (Vector::from_fn(count, slope), DMatrix::identity(count, count));
        for ((k, l), rise) in pairs().zip(&rises[2 * count..]) {
            hessian[(k, l)] = (rise - rises[2 * k] - rises[2 * l]) / (bends[k] * bends[l]).sqrt();
        }
        // Truncation leaves errors of the order of the step in that matrix.
        let is_definite = |root: &DMatrix<f64>| root.diagonal().iter().all(|d| d * d > BEND_STEP);
        let factor = hessian.cholesky().filter(|factor| is_definite(factor.l_dirty()));
        let promise =
            factor.map_or(f64::INFINITY, |factor| 0.5 * slopes.dot(&factor.solve(&slopes)));
        Ok(promise <= self.standard.allowed_promise())
    }
}

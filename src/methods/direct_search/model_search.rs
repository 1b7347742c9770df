//! The search step for smooth pieces: model each piece, keep the kinks exact, and minimise the
//! objective of the models in a box whose radius is the step size.

use super::barrier::Barrier;
use super::history::offset;
use super::model::Model;
use super::penalty_step::PenaltyStep;
use super::search::{Outcome, Search};
use crate::numerics::vector::{axpy, dot, norm, norm_inf};
use crate::status::Interrupt;

/// A step succeeds if it earns this fraction of the promised decrease.
const SUCCESS_RATIO: f64 = 0.1;
/// Above this fraction, the next radius is twice the step.
const EXPANSION_RATIO: f64 = 0.7;
/// The radius falls to the step's length, but after a failure by a factor in this range.
const SHRINK: (f64, f64) = (0.1, 0.5);
/// A promise below this fraction of |f| is rounding.
const LEAST_PROMISE: f64 = 1e-15;
/// The points that stand for an old Jacobian lie this fraction of the step away from its point.
const JACOBIAN_REACH: f64 = 1e-3;
/// With more variables a model holds too few Jacobians to repay the cost of their points.
const LARGEST_REMEMBERED: usize = 40;
/// Points within this many half-diagonals of the box inform a slope.
const NEARBY: f64 = 4.0;
/// The variance of a slope that no point informs, for errors of variance 1.
const PRIOR_VARIANCE: f64 = 1e6;
/// An axis is polled if its slope's variance exceeds this.
const POOR_VARIANCE: f64 = 100.0;

#[derive(Default)]
pub(super) struct ModelSearch {
    pub model: Model,
    pub barrier: Barrier,
    /// The box's half-widths.
    unit: Vec<f64>,
    direction: Vec<f64>,
    /// The covariance of the slopes, n by n, and one of its products.
    covariance: Vec<f64>,
    product: Vec<f64>,
}

impl ModelSearch {
    pub fn reset(&mut self, search: &Search<'_>) {
        self.model.threads = search.evaluator.threads().clone();
        self.barrier.uphill.clear();
    }

    fn set_unit(&mut self, search: &Search<'_>) {
        self.unit.clear();
        self.unit.extend(search.scale.iter().map(|scale| search.step * scale));
    }

    pub async fn run(&mut self, search: &mut Search<'_>) -> Result<Outcome, Interrupt> {
        self.set_unit(search);
        if !self.fit(search).await? {
            return Ok(Outcome::failure(SHRINK.1));
        }
        search.unit_box(&self.unit, &mut self.barrier.lower, &mut self.barrier.upper);
        let outer = search.form.outer;
        let promise =
            self.barrier.minimise(outer, &self.model, || search.before_factorization())?.reached;
        self.direction.clone_from(&self.barrier.step);
        self.try_direction(search, promise, |_, values| outer.exact(values)).await
    }

    /// The same step for the search's merit function, whose penalty it may change.
    pub async fn run_penalised(
        &mut self,
        search: &mut Search<'_>,
        step: &mut PenaltyStep,
    ) -> Result<Outcome, Interrupt> {
        self.set_unit(search);
        if !self.fit(search).await? {
            return Ok(Outcome::failure(SHRINK.1));
        }
        search.unit_box(&self.unit, &mut step.lower, &mut step.upper);
        let state = &mut *search.state;
        let merit = state.merit.as_mut().expect("a penalised search has a merit function");
        step.minimise(merit, &self.model, state.step, search.evaluator)?;
        step.uphill(&self.model, &mut self.barrier.uphill);
        search.evaluator.set_multipliers(&step.multipliers[merit.first_constraint()..]);
        search.evaluator.set_figures(&[("penalty", merit.penalty)]);
        state.at.f = merit.value(&state.at.values);
        let promise = state.at.f - merit.value(&step.values);
        self.direction.clone_from(&step.step);
        self.try_direction(search, promise, |f, _| f).await
    }

    /// Tries `direction`, in radii, for which the models promise this fall of `level(f, values)`.
    async fn try_direction(
        &mut self,
        search: &mut Search<'_>,
        promise: f64,
        level: impl Fn(f64, &[f64]) -> f64,
    ) -> Result<Outcome, Interrupt> {
        let length = norm_inf(&self.direction);
        let failure = Outcome::failure(length.clamp(SHRINK.0, SHRINK.1));
        let before = level(search.at.f, &search.at.values);
        if promise <= LEAST_PROMISE * before.abs() {
            return Ok(failure);
        }
        self.direction.iter_mut().zip(&self.unit).for_each(|(u, unit)| *u *= unit);
        if !(search.try_step(1.0, &self.direction).await? && search.is_decrease(search.trial.f)) {
            return Ok(failure);
        }
        if search.n() <= LARGEST_REMEMBERED && search.differentiate().await? {
            search.remember_jacobian(JACOBIAN_REACH * length, &self.unit);
        }
        search.accept();
        let ratio = (before - level(search.at.f, &search.at.values)) / promise;
        if ratio <= SUCCESS_RATIO && search.settings.adaptive {
            return Ok(failure);
        }
        let growth = if ratio > EXPANSION_RATIO { 2.0 } else { 1.0 };
        Ok(Outcome::success((growth * length).max(SHRINK.1)))
    }

    /// Builds the models from the nearest stored points. False if there are too few.
    async fn fit(&mut self, search: &mut Search<'_>) -> Result<bool, Interrupt> {
        let slopes_known = search.differentiate().await?;
        let state = &mut *search.state;
        let (n, m) = (state.n(), state.m());
        self.model.reset(n, state.at.values.iter().copied());
        if slopes_known {
            let columns = self.model.slopes.chunks_exact_mut(m).zip(state.jacobian.chunks_exact(m));
            for ((scaled, column), &unit) in columns.zip(&self.unit) {
                axpy(unit, column, scaled);
            }
        }
        let points = state.history.nearest(&state.at.x, &self.unit);
        if !slopes_known && points.len() < n {
            return Ok(false);
        }
        for (x, values) in points {
            self.model.add_point(offset(x, &state.at.x, &self.unit), values);
        }
        search.before_factorization()?;
        Ok(self.model.fit(slopes_known))
    }

    /// After a failed search, polls only the axes about which the nearby points say little, each
    /// on the side that the last model called downhill.
    pub async fn short_poll(&mut self, search: &mut Search<'_>) -> Result<(), Interrupt> {
        if search.differentiate().await? {
            return Ok(());
        }
        let n = search.n();
        self.set_unit(search);
        self.set_covariance(search);
        for _ in 0..n {
            let variances = self.covariance.iter().step_by(n + 1).copied().enumerate();
            let worst = variances.reduce(|worst, next| if next.1 > worst.1 { next } else { worst });
            let Some((j, _)) = worst.filter(|&(_, variance)| variance > POOR_VARIANCE) else {
                break;
            };
            self.direction.fill(0.0);
            self.direction[j] = 1.0;
            self.observe_direction();
            let rises = self.barrier.uphill.get(j).is_some_and(|&slope| slope > 0.0);
            search.try_either_way(j, if rises { -self.unit[j] } else { self.unit[j] }).await?;
            search.keep_if_lowest();
        }
        search.accept_lowest();
        Ok(())
    }

    /// The covariance of a least-squares slope through the nearby points.
    fn set_covariance(&mut self, search: &mut Search<'_>) {
        let state = &mut *search.state;
        let n = state.n();
        self.covariance.clear();
        self.covariance.resize(n * n, 0.0);
        self.covariance.iter_mut().step_by(n + 1).for_each(|variance| *variance = PRIOR_VARIANCE);
        self.direction.resize(n, 0.0);
        let unit = std::mem::take(&mut self.unit);
        for (x, _) in state.history.nearest(&state.at.x, &unit) {
            self.direction.clear();
            self.direction.extend(offset(x, &state.at.x, &unit));
            let distance = norm(&self.direction);
            if distance > NEARBY * (n as f64).sqrt() {
                break;
            }
            self.direction.iter_mut().for_each(|y| *y /= distance.max(1.0));
            self.observe_direction();
        }
        self.unit = unit;
    }

    /// Updates the covariance for one more measurement along `direction`.
    fn observe_direction(&mut self) {
        let n = self.direction.len();
        self.product.clear();
        self.product
            .extend(self.covariance.chunks_exact(n).map(|column| dot(column, &self.direction)));
        let weight = -1.0 / (1.0 + dot(&self.product, &self.direction));
        for (column, entry) in self.covariance.chunks_exact_mut(n).zip(&self.product) {
            axpy(weight * entry, &self.product, column);
        }
    }
}

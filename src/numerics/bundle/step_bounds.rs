//! Bounds on the step, inside the bundle's subproblem (Kiwiel 1990; Frangioni 1996).
//!
//! Where the metric treats a variable on its own, the best step for an aggregate v is -scale v_j,
//! clipped. So the dual stays on the simplex, but is only piecewise quadratic: the clipped
//! variables, the *active set*, leave the Gram matrix and tilt the costs. Newton's method solves it,
//! with one simplex programme a round.

use super::{Gram, SimplexQp};
use crate::numerics::columns::Columns;
use crate::numerics::vector::{axpy, dot};

/// One to three rounds are usual. Whatever the weights, the aggregate is a valid cut.
const MOST_ROUNDS: usize = 30;
/// A round is the last if changes of the active set alter the step's square by this fraction.
const SETTLED: f64 = 1e-4;
/// Halvings in the search between one round's weights and the next's.
const BISECTIONS: usize = 30;

/// A metric in which variables can be taken out of the Gram matrix, and put back.
pub(crate) trait ActiveSet {
    /// False if the metric couples variable j to others, so that its step cannot simply be clipped.
    fn is_separable(&self, j: usize) -> bool;

    /// The metric's diagonal entry for each separable variable.
    fn weight(&self) -> f64;

    fn is_active(&self, j: usize) -> bool;

    /// Moves a separable variable into the set, or out. `entries` are the cuts' entries for it.
    fn toggle(&mut self, j: usize, entries: &mut [f64]);

    /// The Gram matrix of the first `count` cuts, without the active variables.
    fn gram(&mut self, cuts: &Columns, count: usize) -> &Gram;
}

/// How the bounds limit an aggregate.
#[derive(Clone, Copy)]
pub(super) enum Clipping<'a> {
    /// The step is `-scale H v`, less any offset of the centre from the proximal term's anchor.
    Step { scale: f64, from_anchor: Option<&'a [f64]> },
    /// Each bound within this distance cancels whatever pushes against it.
    Cone { radius: f64 },
}

/// `lower <= step <= upper`, with the subproblem's workspace. All is empty if there are no bounds.
#[derive(Default)]
pub(crate) struct StepBounds {
    lower: Vec<f64>,
    upper: Vec<f64>,
    /// After a solve, the aggregate less the bounds' multipliers.
    pub(super) v: Vec<f64>,
    next_v: Vec<f64>,
    /// The variables that a round has moved onto a bound, or off.
    crossing: Vec<usize>,
    per_cut: [Vec<f64>; 3],
}

impl StepBounds {
    /// The vectors of length n that bounds add to a bundle.
    pub(crate) const VECTORS: f64 = 6.5;

    pub(crate) fn is_empty(&self) -> bool {
        self.lower.is_empty()
    }

    /// Sets the limits of each variable, or of none.
    pub(super) fn set(&mut self, limits: impl ExactSizeIterator<Item = (f64, f64)>) {
        let n = limits.len();
        for vector in [&mut self.lower, &mut self.upper, &mut self.v, &mut self.next_v] {
            vector.resize(n, 0.0);
        }
        self.crossing.clear();
        self.crossing.reserve(n);
        limits.enumerate().for_each(|(j, limit)| (self.lower[j], self.upper[j]) = limit);
    }

    pub(crate) fn allows(&self, j: usize, step: f64) -> bool {
        !(step < self.lower[j] || step > self.upper[j])
    }

    /// What is left of `v` in variable j after a bound's multiplier, if a bound stops the step.
    #[inline]
    fn clipped(&self, j: usize, v: f64, clipping: Clipping, weight: f64) -> Option<f64> {
        let (lower, upper) = (self.lower[j], self.upper[j]);
        match clipping {
            Clipping::Step { scale, from_anchor } => {
                let (scale, offset) = (scale * weight, from_anchor.map_or(0.0, |offset| offset[j]));
                let step = -scale * v - offset;
                let stop = if step <= lower { lower } else { upper };
                (step <= lower || step >= upper).then(|| -(stop + offset) / scale)
            }
            Clipping::Cone { radius } => {
                (v >= 0.0 && -lower <= radius || v <= 0.0 && upper <= radius).then_some(0.0)
            }
        }
    }

    /// Improves the weights to the minimum, and returns what the bounds add to the aggregate's error.
    pub(super) fn solve(
        &mut self,
        metric: &mut impl ActiveSet,
        clipping: Clipping,
        (cuts, costs): (&Columns, &[f64]),
        qp: &mut SimplexQp,
        weights: &mut [f64],
    ) -> f64 {
        let [mut linear, mut change, mut work] = std::mem::take(&mut self.per_cut);
        for list in [&mut linear, &mut change, &mut work] {
            list.resize(weights.len(), 0.0);
        }
        cuts.combine(weights, &mut self.v);
        let mut is_settled = false;
        for round in 0.. {
            self.choose_active_set(metric, clipping, cuts, &mut work);
            if is_settled || round == MOST_ROUNDS {
                break;
            }
            let weight = metric.weight();
            cuts.products(&self.next_v, &mut linear);
            linear.iter_mut().zip(costs).for_each(|(tilt, cost)| *tilt = cost + weight * *tilt);
            let gram = metric.gram(cuts, weights.len());
            change.copy_from_slice(weights);
            qp.solve(gram, &linear, weights);
            change.iter_mut().zip(&*weights).for_each(|(old, new)| *old = new - *old);
            // Along the change, the quadratic has this curvature, and this slope at the new weights.
            work.fill(0.0);
            gram.accumulate(&change, &mut work);
            let (curvature, slope) =
                (dot(&work, &change), dot(&work, weights) + dot(&linear, &change));
            work.fill(0.0);
            gram.accumulate(weights, &mut work);
            let square = dot(&work, weights);
            cuts.combine(weights, &mut self.next_v);
            is_settled = self.find_crossings(metric, clipping) * weight <= SETTLED * square.abs();
            if !is_settled {
                let back = 1.0 - self.best_fraction(clipping, weight, slope.min(0.0), curvature);
                axpy(-back, &change, weights);
                weights.iter_mut().for_each(|weight| *weight = weight.max(0.0));
                self.next_v
                    .iter_mut()
                    .zip(&self.v)
                    .for_each(|(new, old)| *new += back * (old - *new));
            }
            std::mem::swap(&mut self.v, &mut self.next_v);
        }
        self.per_cut = [linear, change, work];
        self.remove_multipliers(metric)
    }

    /// Makes the active set that of `v`, and leaves its clipped entries in `next_v`, among zeros.
    fn choose_active_set(
        &mut self,
        metric: &mut impl ActiveSet,
        clipping: Clipping,
        cuts: &Columns,
        entries: &mut [f64],
    ) {
        for j in 0..self.v.len() {
            let clipped = self.clipped(j, self.v[j], clipping, metric.weight());
            let clipped = clipped.filter(|_| metric.is_separable(j));
            self.next_v[j] = clipped.unwrap_or(0.0);
            if clipped.is_some() != metric.is_active(j) {
                cuts.row(j, entries);
                metric.toggle(j, entries);
            }
        }
    }

    /// How far variable j's true entry is from the quadratic's, this fraction of the way to `next_v`.
    fn misfit(&self, j: usize, fraction: f64, clipping: Clipping, weight: f64) -> f64 {
        let v = self.v[j] + fraction * (self.next_v[j] - self.v[j]);
        let clipped = |v_there: f64| self.clipped(j, v_there, clipping, weight).unwrap_or(v);
        clipped(v) - clipped(self.v[j])
    }

    /// Lists the variables that have a misfit at `next_v`, and returns the sum of its squares.
    fn find_crossings(&mut self, metric: &impl ActiveSet, clipping: Clipping) -> f64 {
        self.crossing.clear();
        let mut square = 0.0;
        for j in (0..self.v.len()).filter(|&j| metric.is_separable(j)) {
            let misfit = self.misfit(j, 1.0, clipping, metric.weight());
            if misfit != 0.0 {
                self.crossing.push(j);
                square += misfit * misfit;
            }
        }
        square
    }

    /// The fraction of the way to `next_v` at which the dual is least.
    fn best_fraction(
        &self,
        clipping: Clipping,
        weight: f64,
        last_slope: f64,
        curvature: f64,
    ) -> f64 {
        let falls_at = |t: f64| {
            let term =
                |&j: &usize| self.misfit(j, t, clipping, weight) * (self.next_v[j] - self.v[j]);
            last_slope - (1.0 - t) * curvature
                + weight * self.crossing.iter().map(term).sum::<f64>()
                <= 0.0
        };
        if falls_at(1.0) {
            return 1.0;
        }
        let (mut low, mut high) = (0.0, 1.0);
        for _ in 0..BISECTIONS {
            let middle = 0.5 * (low + high);
            *(if falls_at(middle) { &mut low } else { &mut high }) = middle;
        }
        high
    }

    /// Takes each multiplier from `v`, and returns the sum of their products with their distances.
    fn remove_multipliers(&mut self, metric: &impl ActiveSet) -> f64 {
        let mut error = 0.0;
        for j in (0..self.v.len()).filter(|&j| metric.is_active(j)) {
            let multiplier = self.v[j] - self.next_v[j];
            let bound = if multiplier > 0.0 { self.lower[j] } else { self.upper[j] };
            // Rounding can give a vanishing multiplier the sign of a bound that is not there.
            error -= if bound.is_finite() { multiplier * bound } else { 0.0 };
            self.v[j] = self.next_v[j];
        }
        error
    }
}

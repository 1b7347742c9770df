//! L-BFGS on `scale I`, in memory linear in n.
//!
//! The first loop of the two-loop recursion takes a cut `g` to coefficients `p` and a remainder
//! `g - Y p`, and then `g'Hg = scale |g - Y p|² + Σ (s'y) p²`. With the inner products of cuts and
//! pairs kept up to date, the Gram matrix under `H` needs no vector of length n.

use super::{LEAST_COSINE, Secant, rescaled};
use crate::numerics::bundle::{Bundle, Gram, Placement};
use crate::numerics::columns::Columns;
use crate::numerics::vector::{axpy, dot, norm, scale};

pub(crate) struct LimitedMetric {
    pub(super) scale: f64,
    /// The slots of the stored pairs, oldest first.
    order: Vec<usize>,
    steps: Columns,
    changes: Columns,
    /// Column j holds `S'y_j`, of which only the entries for pairs up to j in age are current.
    step_change: Columns,
    change_change: Gram,
    /// For each cut: `S'g`, `Y'g`, `p`, and `Y'Y p + diag(s'y) p / scale - Y'g`.
    step_cut: Columns,
    change_cut: Columns,
    coefficients: Columns,
    responses: Columns,
    gram: Gram,
    change: Vec<f64>,
    per_cut: [Vec<f64>; 2],
    per_pair: [Vec<f64>; 2],
}

impl LimitedMetric {
    pub(super) fn new(n: usize, pairs: usize, capacity: usize) -> Self {
        Self {
            scale: 1.0,
            order: Vec::with_capacity(pairs),
            steps: Columns::zeros(n, pairs),
            changes: Columns::zeros(n, pairs),
            step_change: Columns::zeros(pairs, pairs),
            change_change: Gram::zeros(pairs),
            step_cut: Columns::zeros(pairs, capacity),
            change_cut: Columns::zeros(pairs, capacity),
            coefficients: Columns::zeros(pairs, capacity),
            responses: Columns::zeros(pairs, capacity),
            gram: Gram::zeros(capacity),
            change: vec![0.0; n],
            per_cut: [vec![0.0; capacity], vec![0.0; capacity]],
            per_pair: [vec![0.0; pairs], vec![0.0; pairs]],
        }
    }

    pub(super) fn reset(&mut self, scale: f64) {
        self.order.clear();
        self.scale = scale;
    }

    pub(super) fn follow(&mut self, bundle: &Bundle, placement: Placement) {
        let g = bundle.cuts().column(placement.slot);
        for (pairs, products) in
            [(&self.steps, &mut self.step_cut), (&self.changes, &mut self.change_cut)]
        {
            if let Some(merge) = placement.merge {
                products.blend(merge.kept, merge.freed, merge.share);
            }
            pairs.products(g, &mut products.column_mut(placement.slot)[..self.order.len()]);
        }
    }

    /// Sets `coefficients` and `responses` for one cut.
    fn first_loop(&mut self, cut: usize) {
        let count = self.order.len();
        let p = &mut self.coefficients.column_mut(cut)[..count];
        p.copy_from_slice(&self.step_cut.column(cut)[..count]);
        let response = &mut self.responses.column_mut(cut)[..count];
        for (age, &pair) in self.order.iter().enumerate().rev() {
            let products = self.step_change.column(pair);
            response[pair] = p[pair] / self.scale - self.change_cut.column(cut)[pair];
            p[pair] /= products[pair];
            for &older in &self.order[..age] {
                p[older] -= p[pair] * products[older];
            }
        }
        self.change_change.accumulate(p, response);
    }

    /// Sets `gram` to `G'HG / scale`.
    fn build_gram(&mut self, bundle: &Bundle) {
        let count = self.order.len();
        for i in 0..bundle.len() {
            self.first_loop(i);
            let row = &mut self.per_cut[0][..=i];
            for (j, entry) in row.iter_mut().enumerate() {
                let [p_i, p_j] = [i, j].map(|cut| &self.coefficients.column(cut)[..count]);
                *entry = bundle.gram().row(i)[j] - dot(&self.change_cut.column(i)[..count], p_j)
                    + dot(p_i, &self.responses.column(j)[..count]);
            }
            // The terms cancel where a cut lies in the span of Y: stay above their rounding error.
            row[i] = row[i].abs() + 8.0 * f64::EPSILON * bundle.gram().diagonal(i);
            self.gram.set_cross(i, row);
        }
    }

    pub(super) fn solve(
        &mut self,
        bundle: &mut Bundle,
        noise: f64,
        v: &mut [f64],
        direction: &mut [f64],
    ) -> f64 {
        self.build_gram(bundle);
        let error = bundle.solve_in_metric(&self.gram, self.scale, noise);
        bundle.aggregate(v);
        let count = self.order.len();
        let [minus_p, second] = self.per_pair.each_mut().map(|work| &mut work[..count]);
        self.coefficients.combine(bundle.weights(), minus_p);
        scale(-1.0, minus_p);
        direction.copy_from_slice(v);
        self.changes.accumulate(minus_p, direction);
        scale(-self.scale, direction);
        // The second loop, for -H v.
        self.changes.products(direction, second);
        for (age, &pair) in self.order.iter().enumerate() {
            let products = self.step_change.column(pair);
            let earlier: f64 =
                self.order[..age].iter().map(|&older| second[older] * products[older]).sum();
            second[pair] = minus_p[pair] - (second[pair] + earlier) / products[pair];
        }
        self.steps.accumulate(second, direction);
        error
    }

    pub(super) fn update(&mut self, bundle: &Bundle, secant: Secant) {
        let (s, y) = (secant.step, &mut self.change);
        y.copy_from_slice(bundle.cuts().column(secant.slot));
        axpy(-1.0, secant.from, y);
        let (curvature, s_norm, y_norm) = (dot(s, y), norm(s), norm(y));
        if curvature > LEAST_COSINE * s_norm * y_norm && curvature.is_normal() {
            self.scale = rescaled(self.scale, s_norm / y_norm, 0.3);
            self.push_pair(bundle, s);
        }
    }

    /// Stores `(s, change)` in place of the oldest pair.
    fn push_pair(&mut self, bundle: &Bundle, s: &[f64]) {
        let full = self.order.len() == self.per_pair[0].len();
        let pair = if full { self.order.remove(0) } else { self.order.len() };
        self.order.push(pair);
        let (count, y) = (self.order.len(), &self.change);
        self.steps.column_mut(pair).copy_from_slice(s);
        self.changes.column_mut(pair).copy_from_slice(y);
        self.steps.products(y, &mut self.step_change.column_mut(pair)[..count]);
        let products = &mut self.per_pair[0][..count];
        self.changes.products(y, products);
        self.change_change.set_cross(pair, products);
        let [with_step, with_change] =
            self.per_cut.each_mut().map(|work| &mut work[..bundle.len()]);
        bundle.cuts().products_with_each([s, y], [&mut *with_step, &mut *with_change]);
        for cut in 0..bundle.len() {
            self.step_cut.column_mut(cut)[pair] = with_step[cut];
            self.change_cut.column_mut(cut)[pair] = with_change[cut];
        }
    }
}

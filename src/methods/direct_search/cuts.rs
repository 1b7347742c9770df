//! The latest gradients as cutting planes, which stop a quasi-Newton step at the kinks that it has met.
//!
//! The step Z u minimises max_i (g_i . Z u - e_i) + |u|² / 2, where e_i is how far cut i passes below
//! f at the iterate (Lemaréchal and Sagastizábal, 1997). On a smooth function only the last cut binds.

use super::search::Search;
use crate::numerics::matrix::Matrix;
use crate::numerics::memory::bytes_of;
use crate::numerics::saddle::{Accuracy, Saddle, Subproblem, Term};
use crate::numerics::vector::{axpy, dot, norm};
use crate::status::Interrupt;

/// n + 1 cuts can meet at a minimum. This many more are kept, and never more than the second in all,
/// which bounds the cost of a step.
const KEPT: (usize, usize) = (2, 30);
/// The step is left alone if every cut lets it have this share of the fall that it promises.
const UNHINDERED: f64 = 0.9;
/// It is also left alone if the cuts allow less than this share, as they do when they are stale.
const LEAST_SHARE: f64 = 1e-4;
/// It goes this factor beyond the cuts' kink, so that the next differences do not straddle that.
const OVERSHOOT: f64 = 1.05;
const ACCURACY: Accuracy = Accuracy { relative: 1e-6, absolute: 0.0 };

#[derive(Default)]
pub(super) struct Cuts {
    /// Each record is f, x and the gradient, the oldest first.
    records: Vec<f64>,
    /// The slopes by u of the cuts in use, one after another and then as rows.
    slopes: Vec<f64>,
    jacobian: Matrix,
    terms: Vec<Term>,
    /// The box of u, and its damping.
    sides: [Vec<f64>; 3],
    saddle: Saddle,
}

impl Cuts {
    /// The most numbers that the cuts of n variables and their subproblem hold.
    pub fn floats(n: f64) -> f64 {
        let subproblem = Saddle::bytes(KEPT.1, n as usize, KEPT.1 as f64 * n, false);
        8.0 * KEPT.1 as f64 * (n + 1.0) + subproblem / bytes_of(1.0)
    }

    pub fn forget(&mut self) {
        self.records.clear();
    }

    /// Keeps the gradient at the iterate.
    pub fn add(&mut self, search: &Search<'_>, gradient: &[f64]) {
        let width = 2 * search.n() + 1;
        let most = (search.n() + 1 + KEPT.0).min(KEPT.1);
        if self.records.len() >= most * width {
            self.records.drain(..width);
        }
        self.records.push(search.at.f);
        self.records.extend_from_slice(&search.at.x);
        self.records.extend_from_slice(gradient);
    }

    /// Changes the quasi-Newton `u` if it would pass a cut. It stays orthogonal to the rows
    /// of `held`. If it has changed, returns the fall that the cuts promise.
    pub fn restrain(
        &mut self,
        search: &Search<'_>,
        (factor, unit): (&[f64], &[f64]),
        held: &[f64],
        u: &mut [f64],
    ) -> Result<Option<f64>, Interrupt> {
        let (n, length) = (search.n(), norm(u));
        let mut is_passed = false;
        self.slopes.clear();
        self.terms.clear();
        for record in self.records.chunks_exact(2 * n + 1) {
            let (x, gradient) = record[1..].split_at(n);
            let rise: f64 = (0..n).map(|j| gradient[j] * (search.at.x[j] - x[j]) / unit[j]).sum();
            let error = search.at.f - record[0] - rise;
            if !(error >= 0.0) {
                // f is not convex between the two points, or the differences straddled a kink.
                continue;
            }
            let start = self.slopes.len();
            self.slopes.extend(factor.chunks_exact(n).map(|column| dot(gradient, column)));
            let slopes = &mut self.slopes[start..];
            held.chunks_exact(n).for_each(|row| axpy(-dot(row, slopes), row, slopes));
            is_passed |= dot(slopes, u) - error > -UNHINDERED * length * length;
            self.terms.push(Term::piece(self.terms.len(), -error));
        }
        if !(is_passed && length.is_normal()) {
            return Ok(None);
        }
        self.jacobian.reshape(self.terms.len(), n);
        for (j, column) in self.jacobian.values.chunks_exact_mut(self.terms.len()).enumerate() {
            column.iter_mut().zip(self.slopes[j..].iter().step_by(n)).for_each(|(a, b)| *a = *b);
        }
        for (side, value) in self.sides.iter_mut().zip([-2.0 * length, 2.0 * length, 1.0]) {
            side.clear();
            side.resize(n, value);
        }
        let ([lower, upper, damping], jacobian, terms) = (&self.sides, &self.jacobian, &self.terms);
        let problem =
            Subproblem { jacobian, terms, curvature: None, damping: Some(damping), lower, upper };
        let checkpoint = || search.before_factorization();
        let fall = self.saddle.solve(&problem, ACCURACY, search.evaluator.threads(), checkpoint)?;
        if !(fall.reached > LEAST_SHARE * length * length) {
            return Ok(None);
        }
        u.iter_mut().zip(&self.saddle.step).for_each(|(u, step)| *u = OVERSHOOT * step);
        Ok(Some(fall.reached + self.saddle.bend(&problem)))
    }
}

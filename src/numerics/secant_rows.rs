//! Secant rows for the curvature that Gauss-Newton leaves out.
//!
//! The Hessian of 0.5 |r|² is J'J plus the sum of r_i times the Hessian of r_i. Row i of V holds
//! a symmetric rank-one estimate of term i, so V has the Jacobian's pattern and V'V stands for the
//! sum. At a minimum on a kink with a nonzero residual, that curvature is all there is.

use super::matrix::Matrix;
use super::vector::sum_pairs;

/// A row is used only if its change of gradient has at least this cosine with the step.
const LEAST_COSINE: f64 = 1e-3;

/// Two Jacobians a step apart.
pub(crate) struct Secant<'a> {
    pub before: &'a Matrix,
    pub after: &'a Matrix,
    pub step: &'a [f64],
    /// Each row's weight r_i: its residual, or its multiplier.
    pub weights: &'a [f64],
    /// The scaling D of the variables.
    pub scaling: &'a [f64],
}

/// What a secant says about one row, and what is then done with it.
#[derive(Clone, Copy, Default)]
struct Row {
    /// s'y, for y = r_i times the change in the row.
    curvature: f64,
    new_square: f64,
    old_square: f64,
    new_factor: f64,
    old_factor: f64,
}

pub(crate) struct SecantRows {
    matrix: Matrix,
    in_use: bool,
    rows: Vec<Row>,
}

impl SecantRows {
    /// `storage` has the shape of the Jacobian.
    pub fn new(storage: Matrix) -> Self {
        Self { rows: vec![Row::default(); storage.rows()], matrix: storage, in_use: false }
    }

    /// V, if anything has been learnt.
    pub fn rows(&self) -> Option<&Matrix> {
        self.in_use.then_some(&self.matrix)
    }

    pub fn forget(&mut self) {
        self.in_use = false;
    }

    /// Each row becomes the longer of its new estimate and `keep` times its old one.
    pub fn learn(&mut self, secant: &Secant, keep: f64) {
        self.measure(secant);
        let total: f64 = self.rows.iter().map(|row| row.curvature).sum();
        let positive: f64 = self.rows.iter().map(|row| row.curvature.max(0.0)).sum();
        let step_length = sum_pairs(secant.step, secant.scaling, |s, d| (s * d).powi(2)).sqrt();
        for (row, r) in self.rows.iter_mut().zip(secant.weights) {
            // Concave rows cannot be held, so the convex ones are shrunk to give the true total.
            let is_good =
                total > 0.0 && row.curvature > LEAST_COSINE * row.new_square.sqrt() * step_length;
            let weight = if is_good { (total / positive / row.curvature).sqrt() } else { 0.0 };
            let length = weight * row.new_square.sqrt();
            (row.new_factor, row.old_factor) = match keep * row.old_square.sqrt() {
                old if length.is_finite() && length >= old => (weight * r, 0.0),
                _ => (0.0, keep),
            };
        }
        let is_used =
            |row: &Row| row.new_factor != 0.0 || row.old_factor != 0.0 && row.old_square > 0.0;
        let had_rows = std::mem::replace(&mut self.in_use, self.rows.iter().any(is_used));
        if self.in_use {
            self.write_rows(secant, had_rows);
        }
    }

    fn measure(&mut self, secant: &Secant) {
        self.rows.fill(Row::default());
        for (j, (step, scaling)) in secant.step.iter().zip(secant.scaling).enumerate() {
            let (mut slot, unit) = (secant.after.slots(j).start, 1.0 / scaling);
            secant.after.for_each_in_column(j, |i, after| {
                let y = secant.weights[i] * (after - secant.before.values[slot]);
                let row = &mut self.rows[i];
                row.curvature += y * step;
                row.new_square += (y * unit).powi(2);
                if self.in_use {
                    row.old_square += (self.matrix.values[slot] * unit).powi(2);
                }
                slot += 1;
            });
        }
    }

    fn write_rows(&mut self, secant: &Secant, had_rows: bool) {
        for j in 0..self.matrix.columns() {
            self.matrix.update_column(j, |i, slot, old| {
                let Row { new_factor, old_factor, .. } = self.rows[i];
                let kept = if had_rows { old_factor * old } else { 0.0 };
                kept + new_factor * (secant.after.values[slot] - secant.before.values[slot])
            });
        }
    }
}

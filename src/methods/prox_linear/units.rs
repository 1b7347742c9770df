//! The size of each variable, in which the trust region is measured.

use crate::numerics::matrix::Matrix;
use crate::numerics::vector::norm;

/// A variable's least size is 1, unless that is over this many times both its start and the move
/// that changes the objective's rows by their own size.
const GENEROSITY: f64 = 100.0;
/// A size falls by at most this factor a step, so that a variable can pass through zero.
const FADING: f64 = 0.7;

pub(super) struct Units {
    /// Each variable's recent magnitude, or its least size.
    pub sizes: Vec<f64>,
    least: Vec<f64>,
}

impl Units {
    pub fn new(n: usize) -> Self {
        Self { sizes: vec![0.0; n], least: vec![0.0; n] }
    }

    /// `rows` are the objective's values at x. `scale` is the caller's.
    pub fn begin(&mut self, x: &[f64], rows: &[f64], jacobian: &Matrix, scale: Option<&[f64]>) {
        let length = norm(rows);
        for (j, least) in self.least.iter_mut().enumerate() {
            let count = jacobian.pattern().map_or(rows.len(), |pattern| {
                pattern.rows_of(j).partition_point(|&i| i < rows.len())
            });
            let response = length / norm(&jacobian.column(j)[..count]);
            *least = match scale {
                Some(scale) => scale[j],
                None if response.is_normal() => (GENEROSITY * response.max(x[j].abs())).min(1.0),
                None => 1.0,
            };
        }
        self.sizes.fill(0.0);
        self.follow(x);
    }

    pub fn follow(&mut self, x: &[f64]) {
        for ((size, x), least) in self.sizes.iter_mut().zip(x).zip(&self.least) {
            *size = x.abs().max(*least).max(FADING * *size);
        }
    }

    /// The largest move of a variable between two points, in its size.
    pub fn distance(&self, from: &[f64], to: &[f64]) -> f64 {
        let moves = from.iter().zip(to).zip(&self.sizes).map(|((a, b), size)| (a - b).abs() / size);
        moves.fold(0.0, f64::max)
    }
}

//! Change 2: the scaling D, which makes |D d| the length of a step whatever the variables' units.
//!
//! Variables whose columns of the Jacobian start out alike are taken to share a unit, and get one
//! scale: on a grid or a sphere that is the natural metric, and it converges fastest. Otherwise
//! each is scaled by its own column, as in Moré (1978), which no change of units affects. That
//! alone would let a variable with little effect run far away, so it is also held to moves of about
//! its own size for as long as the residual is large.

use super::point::Point;
use crate::numerics::matrix::Matrix;
use crate::numerics::vector::{norm, norm_inf, sum_pairs};

/// Old lengths and sizes are remembered, fading by this factor with each new Jacobian.
const FADING: f64 = 0.5;
/// Variables are alike if their columns are within the first factor, and their nonzero starting
/// values, which vary more by chance, are within the second.
const ALIKE_COLUMNS: f64 = 1e3;
const ALIKE_SIZES: f64 = 1e5;
/// No scale exceeds its own column by more than this factor. From 10 to 1,000, CUTEst's fits solved
/// vary by 3%. Many alike variables are better evidence of a shared unit, and get up to their number.
const SPREAD: f64 = 20.0;
/// A column shorter than this has a square that underflows, and counts as zero.
const NEGLIGIBLE: f64 = 1e-150;

pub(super) struct Scaling {
    /// The diagonal of D.
    pub weights: Vec<f64>,
    pub column_lengths: Vec<f64>,
    pub recent_lengths: Vec<f64>,
    /// Each variable's recent magnitude. Zero for one that started at zero, which tells no size.
    sizes: Vec<f64>,
    /// Decided by a run's first Jacobian.
    shares_unit: Option<bool>,
}

impl Scaling {
    pub fn new(n: usize) -> Self {
        let [weights, column_lengths, recent_lengths, sizes] = [(); 4].map(|()| vec![0.0; n]);
        Self { weights, column_lengths, recent_lengths, sizes, shares_unit: None }
    }

    pub fn begin(&mut self, x0: &[f64]) {
        self.column_lengths.fill(0.0);
        self.recent_lengths.fill(0.0);
        self.sizes.iter_mut().zip(x0).for_each(|(size, x)| *size = x.abs());
        self.shares_unit = None;
    }

    /// |D d|.
    pub fn length(&self, step: &[f64]) -> f64 {
        sum_pairs(step, &self.weights, |d, weight| (d * weight).powi(2)).sqrt()
    }

    /// Takes in the Jacobian at a new point. `scale` is the caller's, and gives the variables a
    /// common unit. Without `by_columns` it is all the scaling there is.
    pub fn update(
        &mut self,
        jacobian: &Matrix,
        at: &Point,
        scale: Option<&[f64]>,
        by_columns: bool,
    ) {
        jacobian.column_lengths(&mut self.column_lengths);
        let unit = |j: usize| scale.map_or(1.0, |scale| scale[j]);
        for (j, recent) in self.recent_lengths.iter_mut().enumerate() {
            *recent = self.column_lengths[j].max(FADING * *recent);
            self.weights[j] = *recent * unit(j);
            if self.sizes[j] > 0.0 {
                self.sizes[j] = at.x[j].abs().max(FADING * self.sizes[j]);
            }
        }
        let shared_spread = (self.sizes.len() as f64).clamp(SPREAD, ALIKE_COLUMNS);
        let longest = norm_inf(&self.weights);
        let alike = || {
            scale.is_some()
                || are_within(ALIKE_COLUMNS, &self.weights) && are_within(ALIKE_SIZES, &self.sizes)
        };
        let (shares_unit, residual) = (*self.shares_unit.get_or_insert_with(alike), norm(&at.r));
        for (j, weight) in self.weights.iter_mut().enumerate() {
            let length = match *weight {
                _ if !by_columns || longest < NEGLIGIBLE => 1.0,
                length if length < NEGLIGIBLE => longest,
                length if shares_unit || self.sizes[j] == 0.0 => {
                    longest.min(shared_spread * length)
                }
                length => (residual / self.sizes[j]).clamp(length, SPREAD * length),
            };
            *weight = length / unit(j);
        }
    }
}

/// True if the nonzero values are all within this factor of the largest.
fn are_within(factor: f64, values: &[f64]) -> bool {
    let largest = norm_inf(values);
    values.iter().all(|&value| value < NEGLIGIBLE || factor * value >= largest)
}

//! The noise in a function, from its values along a short line.
//!
//! There a smooth function is a parabola, and what is left over is noise (Moré and Wild, 2011).
//! The points are spaced unevenly, since rounded values at even spacing often rise by equal steps.
//! They lie to one side of the line's origin, so that a kink there is not taken for noise.

use nalgebra::{SMatrix, SVector};

/// The points, as multiples of the line's length.
pub(crate) const POINTS: [f64; 6] = [0.3, 0.437, 0.553, 0.721, 0.829, 1.0];
const COUNT: usize = POINTS.len();
/// The coefficients of a parabola.
const COEFFICIENTS: usize = 3;
/// A line that shows a staircase is too short to measure it, and grows by this factor.
pub(crate) const GROWTH: f64 = 10.0;

/// One function's changes from the origin to each point.
pub(crate) type Changes = [f64; COUNT];

/// True if the function takes some value twice in a row: it moves in steps, or not at all.
pub(crate) fn is_stepped(changes: &Changes) -> bool {
    changes.windows(2).any(|pair| pair[0] == pair[1])
}

/// Fits parabolas at the points.
pub(crate) struct Parabolas(SMatrix<f64, COUNT, COEFFICIENTS>);

impl Parabolas {
    pub fn new() -> Self {
        let powers = SMatrix::<f64, COUNT, COEFFICIENTS>::from_fn(|k, p| POINTS[k].powi(p as i32));
        Self(powers.qr().q())
    }

    /// The standard deviation of the values about their own parabola.
    pub fn deviation(&self, changes: &Changes) -> f64 {
        let changes = SVector::from(*changes);
        let rest = changes - self.0 * self.0.tr_mul(&changes);
        rest.iter().fold(0.0, |sum: f64, &error| sum.hypot(error))
            / ((COUNT - COEFFICIENTS) as f64).sqrt()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parabola_has_no_noise_and_a_rounded_line_has_its_staircase() {
        let fit = Parabolas::new();
        assert!(fit.deviation(&POINTS.map(|t| 3.0 - t + 7.0 * t * t)) < 1e-14);
        let squares = (100..1100).map(|slope| {
            fit.deviation(&POINTS.map(|t| (0.37 * f64::from(slope) * t).round())).powi(2)
        });
        assert!((12.0 * squares.sum::<f64>() / 1000.0 - 1.0).abs() < 0.1);
    }
}

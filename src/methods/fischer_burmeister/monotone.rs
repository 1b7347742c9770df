//! Whether the Jacobian's mirrored entries allow a central path.

use crate::numerics::matrix::Matrix;

/// Room for rounding, and for the error of differences, in a minor that should be zero.
const SLACK: f64 = 1.001;

/// True if no principal minor of order one or two is negative. That holds for a monotone problem in
/// any units, and fails for most problems that have no central path.
pub(super) fn may_be_monotone(jacobian: &Matrix, diagonal: &mut [f64]) -> bool {
    diagonal.iter_mut().enumerate().for_each(|(j, entry)| *entry = jacobian.entry(j, j));
    let mut holds = diagonal.iter().all(|&entry| entry >= 0.0);
    jacobian.for_each(|i, j, entry| {
        holds =
            holds && (i >= j || entry * jacobian.entry(j, i) <= SLACK * diagonal[i] * diagonal[j]);
    });
    holds
}

#[cfg(test)]
mod tests {
    use super::super::row_weights::RowWeights;
    use super::*;
    use crate::numerics::random::Random;

    const ORDER: usize = 6;

    /// A convex programme's conditions: a Gram matrix, with two constraints on it.
    fn conditions(random: &mut Random, decades: f64) -> Matrix {
        let mut draw = |size: f64| [(); ORDER].map(|()| random.uniform(-size, size));
        let (u, v, rows, columns) = (draw(1.0), draw(1.0), draw(decades), draw(decades));
        let mut matrix = Matrix::zeros(ORDER, ORDER, None);
        for j in 0..ORDER {
            matrix.update_column(j, |i, _, _| {
                let sign = match (i < 2, j < 2) {
                    (true, true) => 0.0,
                    (true, false) => -1.0,
                    _ => 1.0,
                };
                sign * (u[i] * u[j] + v[i] * v[j]) * 10f64.powf(rows[i] + columns[j])
            });
        }
        matrix
    }

    #[test]
    fn a_convex_programme_is_recognised_and_evened_in_any_units() {
        let (mut random, mut weights) = (Random::new(1), RowWeights::new(ORDER));
        for _ in 0..100 {
            assert_eq!(weights.find(&conditions(&mut random, 0.0)), [1.0; ORDER]);
            let mut matrix = conditions(&mut random, 6.0);
            assert!(may_be_monotone(&matrix, &mut [0.0; ORDER]));
            let found = weights.find(&matrix);
            matrix.for_each(|i, j, entry| {
                let (here, mirrored) = (found[i] * entry, found[j] * matrix.entry(j, i));
                assert!((here.abs() - mirrored.abs()).abs() <= 1e-12 * here.abs());
            });
            // The first constraint now pulls the same way as its multiplier.
            matrix.update_column(0, |_, _, entry| -entry);
            assert!(!may_be_monotone(&matrix, &mut [0.0; ORDER]));
        }
    }
}

//! The covariance by QR with column pivoting (Businger and Golub, 1965), on columns of length 1.

use faer::MatMut;
use faer::linalg::qr::col_pivoting::factor as qr;
use faer::linalg::triangular_solve::solve_upper_triangular_in_place;
use nalgebra::{DMatrix, DVector};

use super::Covariance;
use crate::numerics::matrix::Matrix;
use crate::numerics::memory::Scratch;
use crate::numerics::threads::Threads;

/// A pivot is zero below this many times the error in a column. Those of exactly dependent columns
/// stay under a fifth of it.
const MARGIN: f64 = 30.0;

/// `units` are the reciprocal lengths of the columns, or zero for those left out.
pub(super) fn invert(
    jacobian: &Matrix,
    units: &[f64],
    error: f64,
    threads: &Threads,
) -> Covariance {
    let used: Vec<_> = (0..units.len()).filter(|&j| units[j] != 0.0).collect();
    let (m, order) = (jacobian.rows(), used.len());
    let mut a = DMatrix::zeros(m, order);
    for (k, &j) in used.iter().enumerate() {
        jacobian.for_each_in_column(j, |i, entry| a[(i, k)] = entry * units[j]);
    }
    let (size, mut pivots) = (m.min(order), vec![0; order]);
    let error = MARGIN * error.max(f64::EPSILON * (m as f64).powf(0.25));
    // With R = [R11 R12] for the independent columns, this becomes the inverse of R11, times [I R12].
    let solved = threads.run((m * order * order) as f64, |par| {
        let mut r = MatMut::from_column_major_slice_mut(a.as_mut_slice(), m, order);
        let (mut reflections, mut inverse, mut scratch) =
            (vec![0.0; size], vec![0; order], Scratch::default());
        let request = qr::qr_in_place_scratch::<usize, f64>(m, order, 1, par, Default::default());
        let reflections = MatMut::from_column_major_slice_mut(&mut reflections, 1, size);
        let (stack, defaults) = (scratch.stack(request), Default::default());
        qr::qr_in_place(r.as_mut(), reflections, &mut pivots, &mut inverse, par, stack, defaults);
        let rank = (0..size).take_while(|&k| r[(k, k)].abs() > error).count();
        let mut solved =
            DMatrix::from_fn(
                rank,
                order,
                |i, k| if k < rank { f64::from(i == k) } else { r[(i, k)] },
            );
        let sides = MatMut::from_column_major_slice_mut(solved.as_mut_slice(), rank, order);
        solve_upper_triangular_in_place(r.as_ref().submatrix(0, 0, rank, rank), sides, par);
        solved
    });
    let (rank, variable) = (solved.nrows(), |k: usize| used[pivots[k]]);
    let direction = |k: usize| {
        let mut direction = DVector::zeros(units.len());
        (0..rank).for_each(|i| direction[variable(i)] = solved[(i, k)] * units[variable(i)]);
        direction
    };
    let mut z = DMatrix::zeros(units.len(), rank);
    (0..rank).for_each(|k| z.set_column(k, &direction(k)));
    let null_vectors = (rank..order).map(|k| {
        let mut vector = direction(k);
        vector[variable(k)] = -units[variable(k)];
        (variable(k), vector)
    });
    let lengths: Vec<_> = units.iter().map(|&u| if u == 0.0 { 0.0 } else { 1.0 / u }).collect();
    Covariance::from_directions(z, null_vectors, &lengths, error)
}

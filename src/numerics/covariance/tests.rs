use std::sync::Arc;

use super::*;
use crate::numerics::pattern::Pattern;
use crate::numerics::random::Random;

/// Differences along the edges of a grid, in random units, with these further rows.
fn grid(side: usize, reach: usize, further: &[Vec<(usize, f64)>]) -> Matrix {
    let (n, mut random) = (side * side, Random::new(side as u64));
    let edges = (0..n).flat_map(|j| (1..=reach).flat_map(move |d| [(j, j + d), (j, j + d * side)]));
    let mut rows: Vec<_> =
        edges.filter(|edge| edge.1 < n).map(|(a, b)| vec![(a, 1.0), (b, -1.0)]).collect();
    rows.extend_from_slice(further);
    let units: Vec<_> = (0..n).map(|_| 10f64.powf(random.uniform(-6.0, 6.0))).collect();
    let entries = rows.iter().enumerate().flat_map(|(i, row)| row.iter().map(move |it| (i, it.0)));
    let pattern = Arc::new(Pattern::from_entries(rows.len(), n, entries));
    let mut jacobian = Matrix::zeros(rows.len(), n, Some(Arc::clone(&pattern)));
    for (i, row) in rows.iter().enumerate() {
        let weight = random.uniform(0.5, 2.0);
        for &(j, entry) in row {
            jacobian.values[pattern.slot(i, j).unwrap()] = weight * entry * units[j];
        }
    }
    jacobian
}

fn both_ways(jacobian: &Matrix) -> [Covariance; 2] {
    let mut units = vec![0.0; jacobian.columns()];
    jacobian.column_lengths(&mut units);
    units.iter_mut().for_each(|unit| *unit = 1.0 / *unit);
    let threads = Threads::default();
    [
        dense::invert(jacobian, &units, 0.0, &threads),
        sparse::invert(jacobian, units, 0.0, &threads).unwrap(),
    ]
}

/// The larger grid is factored by supernodes. The sum is a long row, and alone fixes the level.
#[test]
fn both_ways_invert_the_normal_matrix() {
    for (side, reach) in [(5, 1), (12, 1), (22, 3)] {
        let n = side * side;
        for further in [vec![(3, 1.0)], (0..n).map(|j| (j, 1.0)).collect()] {
            let jacobian = grid(side, reach, &[further]);
            let a = DMatrix::from_fn(jacobian.rows(), n, |i, j| jacobian.entry(i, j));
            let expected = a.tr_mul(&a).cholesky().unwrap().inverse();
            for mut covariance in both_ways(&jacobian) {
                let (mut diagonal, mut whole) = (vec![0.0; n], vec![0.0; n * n]);
                covariance.diagonal(1.0, &mut diagonal);
                covariance.whole(1.0, &mut whole);
                assert_eq!(covariance.rank, n);
                for (i, j) in (0..n).flat_map(|i| (0..n).map(move |j| (i, j))) {
                    let size = (expected[(i, i)] * expected[(j, j)]).sqrt();
                    assert!((whole[i + n * j] - expected[(i, j)]).abs() < 1e-9 * size);
                    assert!((diagonal[j] / expected[(j, j)] - 1.0).abs() < 1e-9);
                }
            }
        }
    }
}

#[test]
fn differences_alone_determine_no_variable() {
    for covariance in both_ways(&grid(12, 2, &[])) {
        assert_eq!(covariance.rank, 143);
        assert!(covariance.is_undetermined.iter().all(|&is_undetermined| is_undetermined));
    }
}

//! The covariance from a sparse L D L' of J'J, on columns of length 1.
//!
//! Where a pivot vanishes, its variable is *anchored*: the pivot is replaced, as if one more row had
//! measured that variable alone. The inverse of the result is a generalised inverse of J'J, and its
//! columns at the anchors span the null space.

use nalgebra::{DMatrix, DVector};

use super::Covariance;
use crate::numerics::damped::{Model, normal_matrix};
use crate::numerics::matrix::Matrix;
use crate::numerics::memory::OutOfMemory;
use crate::numerics::random::Random;
use crate::numerics::sparse::SparseLdlt;
use crate::numerics::threads::Threads;
use crate::numerics::vector::norm_inf;

/// What replaces a pivot. No true pivot exceeds 1.
const ANCHOR: f64 = 2.0;
/// A pivot has vanished below this many rounding units for each variable, since a null vector may
/// gather the rounding of them all.
const ROUNDING_UNITS: f64 = 4.0;
/// A variable takes part in a null vector with this share of its largest entry. It is the square root
/// of the rounding unit, as befits the normal equations.
const LEAST_SHARE: f64 = 1.5e-8;
/// A variance above this, in the units of the columns, has no correct digit.
const LARGEST_VARIANCE: f64 = 0.1 / f64::EPSILON;
/// Up to this many anchors are checked against the long rows. Beyond it, all stay undetermined.
const MOST_CHECKED: usize = 32;

pub(super) struct Factor {
    ldlt: SparseLdlt,
    units: Vec<f64>,
    pub diagonal: Vec<f64>,
    /// As long as the factor's order, which counts the long rows too.
    vector: Vec<f64>,
}

impl Factor {
    /// Writes column j of the inverse.
    pub fn column(&mut self, j: usize, out: &mut [f64]) {
        let unit = self.units[j];
        self.solve([(j, unit)].into_iter());
        out.iter_mut().enumerate().for_each(|(i, out)| *out = self.vector[i] * self.units[i]);
    }

    /// The solution, in the units of the columns, for a right side with these entries.
    fn solve(&mut self, entries: impl Iterator<Item = (usize, f64)>) -> &[f64] {
        self.vector.fill(0.0);
        entries.for_each(|(j, entry)| self.vector[j] = entry);
        self.ldlt.solve(&mut self.vector);
        &self.vector[..self.units.len()]
    }

    /// A long row is eliminated last, and may determine what was anchored before it. By the Woodbury
    /// identity, this returns the directions that such anchors took from the inverse, and the
    /// combinations of anchors that are left.
    fn release(&mut self, anchors: &[usize], least: f64) -> (DMatrix<f64>, DVector<f64>) {
        let (n, count) = (self.units.len(), anchors.len());
        let mut columns = DMatrix::zeros(n, count);
        for (k, &j) in anchors.iter().enumerate() {
            columns.column_mut(k).copy_from_slice(self.solve([(j, 1.0)].into_iter()));
        }
        let capacitance = DMatrix::identity(count, count) / ANCHOR - columns.select_rows(anchors);
        let eigen = capacitance.symmetric_eigen();
        let (released, null): (Vec<_>, Vec<_>) =
            (0..count).partition(|&k| eigen.eigenvalues[k] > least);
        let mut z = columns * eigen.eigenvectors.select_columns(&released);
        for (mut column, &k) in z.column_iter_mut().zip(&released) {
            column.component_mul_assign(&DVector::from_column_slice(&self.units));
            column /= eigen.eigenvalues[k].sqrt();
        }
        (z, eigen.eigenvectors.select_columns(&null) * generic(null.len()))
    }
}

/// Weights whose combination of null vectors moves every variable that any of them moves.
fn generic(count: usize) -> DVector<f64> {
    let mut random = Random::new(0);
    DVector::from_fn(count, |_, _| random.uniform(1.0, 2.0))
}

/// `units` are the reciprocal lengths of the columns, or zero for those left out.
pub(super) fn invert(
    jacobian: &Matrix,
    units: Vec<f64>,
    error: f64,
    threads: &Threads,
) -> Result<Covariance, OutOfMemory> {
    let n = units.len();
    let mut ldlt = normal_matrix(Model { jacobian, curvature: None, units: &units })?;
    let least = (ROUNDING_UNITS * f64::EPSILON).max(error * error) * n as f64;
    let anchors = ldlt.factor_semidefinite(n, least, ANCHOR, threads);
    let (scaled, order) = (ldlt.inverse_diagonal()?, ldlt.pattern.columns());
    let diagonal = (0..n).map(|j| scaled[j] * units[j] * units[j]).collect();
    let used = units.iter().filter(|&&unit| unit != 0.0).count();
    let mut factor = Factor { ldlt, units, diagonal, vector: vec![0.0; order] };
    let (z, weights) = if order > n && (1..=MOST_CHECKED).contains(&anchors.len()) {
        factor.release(&anchors, least)
    } else {
        (DMatrix::zeros(n, 0), generic(anchors.len()))
    };
    let null_vector = factor.solve(anchors.iter().copied().zip(weights.iter().copied()));
    let share = LEAST_SHARE.max(error.sqrt()) * norm_inf(null_vector);
    let is_lost = |j: usize| !(0.0..LARGEST_VARIANCE).contains(&scaled[j]);
    let is_undetermined = (0..n).map(|j| null_vector[j].abs() > share || is_lost(j)).collect();
    let rank = used - anchors.len() + z.ncols();
    Ok(Covariance { z, factor: Some(factor), is_undetermined, rank })
}

//! The inverse of J'J, where J may lack full rank.
//!
//! A variable is *determined* if no null vector of J moves it. Every generalised inverse of J'J gives
//! such variables the same covariance (Rao, 1973, section 4a), so any one will do.

mod dense;
mod sparse;

use nalgebra::{DMatrix, DVector};

use super::matrix::Matrix;
use super::memory::{OutOfMemory, bytes_of, ensure_fits};
use super::threads::Threads;
use sparse::Factor;

/// A sparse Jacobian with up to this many entries, zeros included, is factored as a dense one, which
/// does not square its condition number.
const FEW_ENTRIES: f64 = 1e6;
/// A variable with this share of a null vector is undetermined, however uncertain that vector is.
const CERTAIN_SHARE: f64 = 0.01;

/// Z Z', plus the inverse of a sparse factor if there is one.
pub(crate) struct Covariance {
    /// The directions along which J is orthonormal, as columns.
    z: DMatrix<f64>,
    factor: Option<Factor>,
    is_undetermined: Vec<bool>,
    pub rank: usize,
}

impl Covariance {
    /// The variables that are `held` count as constants. `error` is the relative error in J's columns.
    pub fn of(
        jacobian: &Matrix,
        held: &[bool],
        error: f64,
        threads: &Threads,
    ) -> Result<Self, OutOfMemory> {
        let (m, n) = (jacobian.rows() as f64, jacobian.columns() as f64);
        let mut lengths = vec![0.0; held.len()];
        jacobian.column_lengths(&mut lengths);
        let is_used = |j: usize| !held[j] && lengths[j].is_normal();
        let units: Vec<_> =
            (0..held.len()).map(|j| if is_used(j) { 1.0 / lengths[j] } else { 0.0 }).collect();
        let mut covariance = if jacobian.pattern().is_some() && m.max(n) * n > FEW_ENTRIES {
            sparse::invert(jacobian, units, error, threads)?
        } else {
            ensure_fits(bytes_of((m + 3.0 * n) * n))?;
            dense::invert(jacobian, &units, error, threads)
        };
        (0..held.len()).for_each(|j| covariance.is_undetermined[j] |= !held[j] && !is_used(j));
        Ok(covariance)
    }

    /// From the directions along which J is orthonormal, and those along which it vanishes to within
    /// `error`, each with the variable whose axis it replaces. `lengths` are those of J's columns.
    pub fn from_directions(
        z: DMatrix<f64>,
        null_vectors: impl Iterator<Item = (usize, DVector<f64>)>,
        lengths: &[f64],
        error: f64,
    ) -> Self {
        let lengths = DVector::from_column_slice(lengths);
        // An error in J moves a null vector's entry j by that error times j's own looseness.
        let looseness = DVector::from_fn(z.nrows(), |j, _| z.row(j).norm()).component_mul(&lengths);
        let mut is_undetermined = vec![false; z.nrows()];
        for (variable, direction) in null_vectors {
            let effects = direction.component_mul(&lengths).abs();
            let whole = effects.norm();
            is_undetermined[variable] = true;
            for (j, is_undetermined) in is_undetermined.iter_mut().enumerate() {
                *is_undetermined |= effects[j] > (error * looseness[j]).min(CERTAIN_SHARE) * whole;
            }
        }
        Self { rank: z.ncols(), z, factor: None, is_undetermined }
    }

    pub fn order(&self) -> usize {
        self.is_undetermined.len()
    }

    /// Writes the diagonal, times `variance`.
    pub fn diagonal(&self, variance: f64, out: &mut [f64]) {
        for (j, out) in out.iter_mut().enumerate() {
            let sparse = self.factor.as_ref().map_or(0.0, |factor| factor.diagonal[j]);
            *out = self.entry(j, j, self.z.row(j).norm_squared() + sparse, variance);
        }
    }

    /// Writes the whole matrix, times `variance`.
    pub fn whole(&mut self, variance: f64, out: &mut [f64]) {
        let n = self.order();
        for (j, column) in out.chunks_exact_mut(n).enumerate() {
            column.fill(0.0);
            if let Some(factor) = &mut self.factor {
                factor.column(j, column);
            }
            for (k, z) in self.z.as_slice().chunks_exact(n).enumerate() {
                super::vector::axpy(self.z[(j, k)], z, column);
            }
        }
        for (i, j) in (0..n).flat_map(|j| (j..n).map(move |i| (i, j))) {
            let entry = self.entry(i, j, out[i + n * j], variance);
            (out[i + n * j], out[j + n * i]) = (entry, entry);
        }
    }

    /// A constant has no variance, even if that of the data is unknown.
    fn entry(&self, i: usize, j: usize, inverse: f64, variance: f64) -> f64 {
        match self.is_undetermined[i] || self.is_undetermined[j] {
            true if i == j => f64::INFINITY,
            false if inverse != 0.0 => variance * inverse,
            _ => 0.0,
        }
    }
}

#[cfg(test)]
mod tests;

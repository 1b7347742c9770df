//! The symmetric matrix of inner products between the cuts of a bundle.

use super::Merge;
use crate::numerics::columns::Columns;
use crate::numerics::vector::axpy;

/// Both triangles are stored, so that a row is one slice.
pub(crate) struct Gram(Columns);

impl Gram {
    pub(crate) fn zeros(capacity: usize) -> Self {
        Self(Columns::zeros(capacity, capacity))
    }

    /// Row `i`, to the full capacity. Entries beyond the bundle's size are stale.
    pub(crate) fn row(&self, i: usize) -> &[f64] {
        self.0.column(i)
    }

    /// The caller keeps the matrix symmetric.
    pub(crate) fn row_mut(&mut self, i: usize) -> &mut [f64] {
        self.0.column_mut(i)
    }

    pub(crate) fn diagonal(&self, i: usize) -> f64 {
        self.row(i)[i]
    }

    /// `out += Q weights`
    pub(crate) fn accumulate(&self, weights: &[f64], out: &mut [f64]) {
        self.0.accumulate(weights, out);
    }

    /// Sets the start of row `i` and of column `i`.
    pub(crate) fn set_cross(&mut self, i: usize, products: &[f64]) {
        self.row_mut(i)[..products.len()].copy_from_slice(products);
        for (j, &product) in products.iter().enumerate() {
            self.row_mut(j)[i] = product;
        }
    }

    /// Adds one more coordinate, in which the cuts have these entries.
    pub(crate) fn add_square(&mut self, entries: &[f64]) {
        for (i, &entry) in entries.iter().enumerate().filter(|(_, entry)| **entry != 0.0) {
            axpy(entry, entries, &mut self.row_mut(i)[..entries.len()]);
        }
    }

    /// Takes one away, and adds to each row's `wear` what its diagonal loses.
    pub(crate) fn subtract_square(&mut self, entries: &[f64], wear: &mut [f64]) {
        for (i, &entry) in entries.iter().enumerate().filter(|(_, entry)| **entry != 0.0) {
            axpy(-entry, entries, &mut self.row_mut(i)[..entries.len()]);
            wear[i] += entry * entry;
        }
    }

    /// Follows a merge of two cuts, without reading them.
    pub(crate) fn merge(&mut self, merge: Merge) {
        self.0.blend(merge.kept, merge.freed, merge.share);
        for j in 0..self.row(0).len() {
            merge.apply(self.row_mut(j));
        }
    }
}

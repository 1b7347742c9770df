//! The caller's triplets, and where each stands in the compressed Jacobian.

use std::sync::Arc;

use crate::message::Index;
use crate::numerics::memory::{bytes_of, ensure_fits};
use crate::numerics::pattern::Pattern;
use crate::status::Error;

/// Arrays of the size of the triplets, or of the columns, that building a pattern holds at once.
const BUILDING_COPIES: f64 = 4.0;

#[derive(Debug)]
pub(crate) struct Sparsity {
    pub pattern: Arc<Pattern>,
    slot_of_triplet: Vec<usize>,
}

impl Sparsity {
    /// Refuses a pattern that is too large to build, before its triplets are read.
    pub fn ensure_room(count: usize, n: usize) -> Result<(), Error> {
        ensure_fits(BUILDING_COPIES * bytes_of(count as f64 + 2.0 * n as f64)).map_err(|request| {
            let what = format!("a sparsity with nnz = {count} and n = {n}");
            Error::memory(&what, request, "check these two sizes")
        })
    }

    /// `triplet(k)` is the row and column of triplet k, counted from `base`.
    /// `with_diagonal` gives every diagonal entry a slot, listed or not.
    pub fn new(
        (m, n): (usize, usize),
        count: usize,
        triplet: impl Fn(usize) -> (i128, i128) + Copy,
        base: i128,
        with_diagonal: bool,
    ) -> Result<Self, Error> {
        Self::ensure_room(count, n)?;
        for k in 0..count {
            let (row, column) = triplet(k);
            check_index("rows", k, row, m, base)?;
            check_index("columns", k, column, n, base)?;
        }
        let listed = (0..count).map(|k| {
            let (row, column) = triplet(k);
            ((row - base) as usize, (column - base) as usize)
        });
        let diagonal = (0..if with_diagonal { n } else { 0 }).map(|j| (j, j));
        let pattern = Pattern::from_entries(m, n, listed.clone().chain(diagonal));
        let mut slot_of_triplet = Vec::with_capacity(count);
        slot_of_triplet.extend(listed.filter_map(|(i, j)| pattern.slot(i, j)));
        Ok(Self { pattern: Arc::new(pattern), slot_of_triplet })
    }

    pub fn triplets(&self) -> usize {
        self.slot_of_triplet.len()
    }

    /// The row and the column of each triplet, in the caller's order.
    pub fn listed(&self) -> impl Iterator<Item = (usize, usize)> {
        let entries: Vec<_> = self.pattern.entries().collect();
        self.slot_of_triplet.iter().map(move |&slot| entries[slot])
    }

    /// Sums values in the caller's order into the pattern's.
    pub fn compress(&self, triplet_values: &[f64], values: &mut [f64]) {
        values.fill(0.0);
        for (&slot, value) in self.slot_of_triplet.iter().zip(triplet_values) {
            values[slot] += value;
        }
    }

    /// The pattern's values in the caller's order. The first of repeated triplets gets their sum.
    pub fn expand(&self, mut values: Vec<f64>) -> Vec<f64> {
        self.slot_of_triplet.iter().map(|&slot| std::mem::take(&mut values[slot])).collect()
    }
}

fn check_index(name: &str, k: usize, index: i128, size: usize, base: i128) -> Result<(), Error> {
    let last = size as i128 - 1 + base;
    if (base..=last).contains(&index) {
        return Ok(());
    }
    let remedy = match (base, index) {
        (0, _) if index == last + 1 => "if your indices count from 1, pass index_base 1",
        (1, 0) => "if your indices count from 0, pass index_base 0",
        _ => "correct that entry",
    };
    Err(Error::argument(format!(
        "{name}[{}] is {index}, outside {base} to {last} for index_base {base}; {remedy}",
        Index(k)
    )))
}

//! Damped least squares for a sparse Jacobian.
//!
//! Rows that would fill A'A are kept out of the product. With S the short rows and L the long
//! ones, the matrix that is factored is the quasi-definite
//!
//! ```text
//! [ S'S + damping I   L' ]
//! [ L                 -I ]
//! ```
//!
//! Its pattern has room for every row and column, so one analysis serves the whole run.

use std::sync::Arc;

use super::{Factors, Model};
use crate::numerics::memory::{OutOfMemory, bytes_of, ensure_fits};
use crate::numerics::pattern::Pattern;
use crate::numerics::sparse::{SparseLdlt, SparseLu, is_dense_row};
use crate::numerics::threads::Threads;
use crate::numerics::vector::{axpy, zip_into};

/// Long rows are set aside until the product has at most this many times the Jacobian's entries.
const TOLERATED_FILL: f64 = 200.0;
/// Long rows can leave S'S singular, which costs accuracy. Refinement steps win it back.
const REFINEMENTS: usize = 2;

pub(super) struct SparseFactors {
    pattern: Arc<Pattern>,
    by_row: Pattern,
    slots_by_row: Vec<usize>,
    is_long: Vec<bool>,
    long_rows: Vec<usize>,
    normal: SparseLdlt,
    damping: f64,
    /// Analysed at the first need.
    augmented: Option<Augmented>,
    uses_augmented: bool,
    extended: Vec<f64>,
    by_column: [Vec<f64>; 2],
    residual: Vec<f64>,
}

/// Marks the long rows, and returns a bound on the entries of S'S.
fn mark_long_rows(by_row: &Pattern, is_long: &mut [bool]) -> f64 {
    let length = |i: usize| by_row.rows_of(i).len();
    let square = |i: usize| (length(i) as f64).powi(2);
    let full = (by_row.rows() as f64).powi(2);
    let mut longest_first: Vec<usize> = (0..is_long.len()).collect();
    longest_first.sort_by_key(|&i| std::cmp::Reverse(length(i)));
    let mut fill: f64 = (0..is_long.len()).map(square).sum();
    for i in longest_first {
        if fill.min(full) <= TOLERATED_FILL * by_row.len() as f64
            && !is_dense_row(length(i), by_row)
        {
            break;
        }
        is_long[i] = true;
        fill -= square(i);
    }
    fill.min(full)
}

/// The matrix above with no damping, analysed but not factored. The model must be sparse.
pub(crate) fn normal_matrix(model: Model) -> Result<SparseLdlt, OutOfMemory> {
    let mut factors = SparseFactors::new(model.jacobian.pattern().expect("a sparse model"))?;
    factors.assemble(model, 0.0);
    Ok(factors.normal)
}

impl SparseFactors {
    pub fn new(pattern: &Arc<Pattern>) -> Result<Self, OutOfMemory> {
        let (m, n) = (pattern.rows(), pattern.columns());
        let (by_row, mut is_long) = (pattern.transposed(), vec![false; m]);
        // Half of the product is stored, and a growing list may hold twice what it needs.
        ensure_fits(bytes_of(mark_long_rows(&by_row, &mut is_long) + 6.0 * pattern.len() as f64))?;
        let long_rows: Vec<usize> = (0..m).filter(|&i| is_long[i]).collect();
        // Each long row appears twice: in the Jacobian, and in the curvature.
        let order = n + 2 * long_rows.len();
        let mut listed_in = vec![usize::MAX; n];
        let upper = Pattern::from_columns(order, order, |j, rows| {
            rows.push(j);
            if j >= n {
                return rows.extend(by_row.rows_of(long_rows[(j - n) / 2]));
            }
            for &i in pattern.rows_of(j).iter().filter(|&&i| !is_long[i]) {
                let earlier = by_row.rows_of(i).iter().take_while(|&&k| k < j);
                rows.extend(earlier.filter(|&&k| std::mem::replace(&mut listed_in[k], j) != j));
            }
        });
        Ok(Self {
            pattern: Arc::clone(pattern),
            slots_by_row: pattern.slots_by_row(&by_row),
            by_row,
            is_long,
            long_rows,
            normal: SparseLdlt::analyse(upper)?,
            damping: 0.0,
            augmented: None,
            uses_augmented: false,
            extended: vec![0.0; order],
            by_column: [vec![0.0; n], vec![0.0; n]],
            residual: vec![0.0; 2 * m],
        })
    }

    /// Each (column, slot) of row i.
    fn row(&self, i: usize) -> impl Iterator<Item = (usize, usize)> {
        let slots = &self.slots_by_row[self.by_row.slots(i)];
        self.by_row.rows_of(i).iter().copied().zip(slots.iter().copied())
    }

    fn assemble(&mut self, model: Model, damping: f64) {
        (self.damping, self.uses_augmented) = (damping, false);
        let mut values = std::mem::take(&mut self.normal.values);
        let mut sums = std::mem::take(&mut self.extended);
        sums.fill(0.0);
        self.assemble_product(model, &mut sums, &mut values);
        self.assemble_long_rows(model, &mut values);
        (self.normal.values, self.extended) = (values, sums);
    }

    /// Writes S'S + damping I. `sums` is zero on entry and on return.
    fn assemble_product(&self, model: Model, sums: &mut [f64], values: &mut [f64]) {
        for (j, &unit) in model.units.iter().enumerate() {
            for block in model.blocks() {
                block.for_each_in_column(j, |i, entry| {
                    if entry != 0.0 && !self.is_long[i] {
                        for (k, slot) in self.row(i).take_while(|&(k, _)| k <= j) {
                            sums[k] += entry * unit * block.values[slot];
                        }
                    }
                });
            }
            let slots = self.normal.pattern.slots(j);
            for (slot, &k) in slots.clone().zip(self.normal.pattern.rows_of(j)) {
                values[slot] = std::mem::take(&mut sums[k]) * model.units[k];
            }
            values[slots.end - 1] += if unit == 0.0 { 1.0 } else { self.damping };
        }
    }

    /// Writes L' and -I.
    fn assemble_long_rows(&self, model: Model, values: &mut [f64]) {
        let blocks = [Some(model.jacobian), model.curvature];
        let rows = self.long_rows.iter().flat_map(|&i| blocks.map(|block| (i, block)));
        for (j, (i, block)) in (model.units.len()..).zip(rows) {
            let column = &mut values[self.normal.pattern.slots(j)];
            column.fill(-1.0);
            for (value, (k, slot)) in column.iter_mut().zip(self.row(i)) {
                *value = block.map_or(0.0, |block| block.values[slot] * model.units[k]);
            }
        }
    }

    fn apply_inverse(normal: &mut SparseLdlt, extended: &mut [f64], v: &mut [f64]) {
        extended[..v.len()].copy_from_slice(v);
        extended[v.len()..].fill(0.0);
        normal.solve(extended);
        v.copy_from_slice(&extended[..v.len()]);
    }

    fn refine(&mut self, model: Model, b: &[f64], u: &mut [f64]) {
        let ([spare, correction], residual) = (&mut self.by_column, &mut self.residual[..b.len()]);
        zip_into(spare, u, model.units, |u, unit| u * unit);
        model.multiply(spare, residual);
        axpy(1.0, b, residual);
        model.descent(residual, correction, spare);
        axpy(-self.damping, u, correction);
        Self::apply_inverse(&mut self.normal, &mut self.extended, correction);
        axpy(1.0, correction, u);
    }
}

impl Factors for SparseFactors {
    fn factor_normal(&mut self, model: Model, damping: f64, threads: &Threads) -> bool {
        self.assemble(model, damping);
        self.normal.factor(threads)
    }

    /// Pivoting on a long row would fill the factors, so with long rows there is no stable way.
    /// Nor is there if its factors do not fit. More damping then has to do.
    fn factor_stable(
        &mut self,
        model: Model,
        damping: f64,
        b: &[f64],
        u: &mut [f64],
        threads: &Threads,
    ) -> Option<bool> {
        if self.augmented.is_none() && self.long_rows.is_empty() {
            self.augmented = Augmented::analyse(&self.pattern, &self.by_row).ok();
        }
        let mut augmented = self.augmented.take()?;
        augmented.assemble(self, model, damping);
        let factored = augmented.lu.factor(&augmented.pattern, &augmented.values, threads);
        self.uses_augmented = factored.is_ok_and(|factored| factored);
        let solved = self.uses_augmented && augmented.solve(b, u);
        self.augmented = Some(augmented);
        Some(solved)
    }

    fn solve(&mut self, model: Model, b: &[f64], u: &mut [f64]) {
        if let Some(augmented) = self.augmented.as_mut().filter(|_| self.uses_augmented) {
            augmented.solve(b, u);
            return;
        }
        model.descent(b, u, &mut self.by_column[0]);
        self.solve_normal(model, u);
        if !self.long_rows.is_empty() {
            (0..REFINEMENTS).for_each(|_| self.refine(model, b, u));
        }
    }

    fn solve_normal(&mut self, model: Model, v: &mut [f64]) {
        v.iter_mut().zip(model.units).filter(|(_, unit)| **unit == 0.0).for_each(|(v, _)| *v = 0.0);
        Self::apply_inverse(&mut self.normal, &mut self.extended, v);
    }
}

/// [-s I, A'; A, s I] with s = sqrt(damping), whose condition number is not squared (Saunders, 1995).
struct Augmented {
    pattern: Pattern,
    values: Vec<f64>,
    lu: SparseLu,
    vector: Vec<f64>,
}

impl Augmented {
    fn analyse(jacobian: &Pattern, by_row: &Pattern) -> Result<Self, OutOfMemory> {
        let (m, n) = (jacobian.rows(), jacobian.columns());
        let order = n + 2 * m;
        ensure_fits(bytes_of(3.0 * (4 * jacobian.len() + 2 * order) as f64))?;
        let pattern = Pattern::from_columns(order, order, |j, rows| {
            rows.push(j);
            match j.checked_sub(n) {
                None => rows.extend(jacobian.rows_of(j).iter().flat_map(|i| [n + i, n + m + i])),
                Some(i) => rows.extend(by_row.rows_of(i % m)),
            }
        });
        let (values, vector) = (vec![0.0; pattern.len()], vec![0.0; order]);
        Ok(Self { lu: SparseLu::analyse(&pattern)?, pattern, values, vector })
    }

    fn assemble(&mut self, factors: &SparseFactors, model: Model, damping: f64) {
        let (m, root) = (model.jacobian.rows(), damping.sqrt());
        let blocks = [Some(model.jacobian), model.curvature];
        let entry = |block: usize, j: usize, slot: usize| {
            blocks[block].map_or(0.0, |block| block.values[slot] * model.units[j])
        };
        self.values.clear();
        for j in 0..model.units.len() {
            self.values.push(-root);
            for block in 0..2 {
                self.values.extend(factors.pattern.slots(j).map(|slot| entry(block, j, slot)));
            }
        }
        for i in 0..2 * m {
            self.values.extend(factors.row(i % m).map(|(j, slot)| entry(i / m, j, slot)));
            self.values.push(root);
        }
    }

    fn solve(&mut self, b: &[f64], u: &mut [f64]) -> bool {
        self.vector.fill(0.0);
        axpy(-1.0, b, &mut self.vector[u.len()..][..b.len()]);
        let solved = self.lu.solve(&mut self.vector);
        u.copy_from_slice(&self.vector[..u.len()]);
        solved
    }
}

//! Selected inversion: the entries of an inverse within the pattern of its L D L'.
//!
//! This is the recurrence of Takahashi, Fagan and Chin (1973), a supernode at a time from the last.
//! With Y = L21 / L11, the inverse S has S21 = -S22 Y and S11 = (L11 D L11')^-1 - Y' S21.

use std::ops::Range;

use faer::linalg::cholesky::ldlt::factor::LdltRegularization;
use faer::linalg::matmul::matmul;
use faer::linalg::triangular_inverse::invert_unit_lower_triangular;
use faer::sparse::linalg::cholesky::SymbolicCholeskyRaw;
use faer::sparse::linalg::cholesky::supernodal::SupernodalLdltRef;
use faer::{Accum, Mat, MatMut, MatRef, Par};

use super::SparseLdlt;
use crate::numerics::memory::{OutOfMemory, bytes_of, ensure_fits};
use crate::numerics::threads::Threads;

/// Columns of the factor that share a pattern. They are stored over their own rows and those below.
struct Supernode<'a> {
    own: Range<usize>,
    below: &'a [usize],
    first_value: usize,
}

impl Supernode<'_> {
    fn height(&self) -> usize {
        self.own.len() + self.below.len()
    }

    /// Where the factor's column j begins among its values.
    fn column(&self, j: usize) -> usize {
        self.first_value + (j - self.own.start) * self.height()
    }

    /// Where row i stands in each column.
    fn position(&self, i: usize) -> usize {
        match self.own.contains(&i) {
            true => i - self.own.start,
            false => self.own.len() + self.below.partition_point(|&other| other < i),
        }
    }
}

impl SparseLdlt {
    /// Factors a matrix whose first `positive` pivots should be positive, and the others negative.
    /// Any within `least` of zero, or beyond it, is replaced. Returns the variables of those.
    pub fn factor_semidefinite(
        &mut self,
        positive: usize,
        least: f64,
        replacement: f64,
        threads: &Threads,
    ) -> Vec<usize> {
        let signs: Vec<_> =
            (0..self.pattern.columns()).map(|j| if j < positive { 1 } else { -1 }).collect();
        let regularization = LdltRegularization {
            dynamic_regularization_signs: Some(&signs),
            dynamic_regularization_delta: replacement,
            dynamic_regularization_epsilon: least,
        };
        self.factor_regularized(regularization, threads);
        let pivots = self.diagonal_of(&self.supernodes(), &self.factor);
        (0..positive).filter(|&j| pivots[j] == replacement).collect()
    }

    /// After a factorisation, the diagonal of the inverse.
    pub fn inverse_diagonal(&self) -> Result<Vec<f64>, OutOfMemory> {
        let nodes = self.supernodes();
        let tallest = nodes.iter().map(Supernode::height).max().unwrap_or(0) as f64;
        ensure_fits(bytes_of(self.factor.len() as f64 + 3.0 * tallest * tallest))?;
        let owners: Vec<_> =
            nodes.iter().flat_map(|node| node.own.clone().map(move |_| node)).collect();
        let (mut inverse, mut positions) = (vec![0.0; self.factor.len()], Vec::new());
        let [mut s22, mut l11_inverse, mut y] = [(); 3].map(|()| Mat::<f64>::new());
        for node in nodes.iter().rev() {
            let (width, depth) = (node.own.len(), node.below.len());
            s22.resize_with(depth, depth, |_, _| 0.0);
            for (k, &j) in node.below.iter().enumerate() {
                let owner = owners[j];
                if k == 0 || !owner.own.contains(&node.below[k - 1]) {
                    positions.resize(k, 0);
                    positions.extend(node.below[k..].iter().map(|&i| owner.position(i)));
                }
                for i in k..depth {
                    let entry = inverse[owner.column(j) + positions[i]];
                    (s22[(i, k)], s22[(k, i)]) = (entry, entry);
                }
            }
            let slots = node.first_value..node.column(node.own.end);
            let l =
                MatRef::from_column_major_slice(&self.factor[slots.clone()], node.height(), width);
            let s = MatMut::from_column_major_slice_mut(&mut inverse[slots], node.height(), width);
            let ((l11, l21), (mut s11, mut s21)) =
                (l.split_at_row(width), s.split_at_row_mut(width));
            l11_inverse.resize_with(width, width, |_, _| 0.0);
            l11_inverse.as_mut().fill(0.0);
            invert_unit_lower_triangular(l11_inverse.as_mut(), l11, Par::Seq);
            (0..width).for_each(|j| l11_inverse[(j, j)] = 1.0);
            y.resize_with(depth, width, |_, _| 0.0);
            matmul(&mut y, Accum::Replace, l21, &l11_inverse, 1.0, Par::Seq);
            matmul(&mut s21, Accum::Replace, &s22, &y, -1.0, Par::Seq);
            matmul(&mut s11, Accum::Replace, y.transpose(), &s21, -1.0, Par::Seq);
            y.resize_with(width, width, |_, _| 0.0);
            for j in 0..width {
                (0..width).for_each(|i| y[(i, j)] = l11_inverse[(i, j)] / l11[(i, i)]);
            }
            matmul(&mut s11, Accum::Add, l11_inverse.transpose(), &y, 1.0, Par::Seq);
        }
        Ok(self.diagonal_of(&nodes, &inverse))
    }

    /// In a simplicial factor, each column is a supernode.
    fn supernodes(&self) -> Vec<Supernode<'_>> {
        match self.symbolic.raw() {
            SymbolicCholeskyRaw::Simplicial(shape) => {
                let (starts, rows) = (shape.col_ptr(), shape.row_idx());
                let column = |j: usize| Supernode {
                    own: j..j + 1,
                    below: &rows[starts[j] + 1..starts[j + 1]],
                    first_value: starts[j],
                };
                (0..self.pattern.columns()).map(column).collect()
            }
            SymbolicCholeskyRaw::Supernodal(shape) => {
                let factor = SupernodalLdltRef::new(shape, &self.factor);
                let node = |s: usize| Supernode {
                    own: shape.supernode_begin()[s]..shape.supernode_end()[s],
                    below: factor.symbolic().supernode(s).pattern(),
                    first_value: shape.col_ptr_for_val()[s],
                };
                (0..shape.n_supernodes()).map(node).collect()
            }
        }
    }

    /// The diagonal of values that are stored like the factor's, in the matrix's own order.
    fn diagonal_of(&self, nodes: &[Supernode], values: &[f64]) -> Vec<f64> {
        let order = self.symbolic.perm().map(|order| order.arrays().0);
        let mut diagonal = vec![0.0; self.pattern.columns()];
        for (node, j) in nodes.iter().flat_map(|node| node.own.clone().map(move |j| (node, j))) {
            diagonal[order.map_or(j, |order| order[j])] = values[node.column(j) + node.position(j)];
        }
        diagonal
    }
}

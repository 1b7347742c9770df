//! Sparse factorisations whose pattern is analysed once, and whose values change.

mod inversion;

use std::ops::Range;

use faer::dyn_stack::StackReq;
use faer::linalg::cholesky::ldlt::factor::LdltRegularization;
use faer::sparse::SparseColMatRef;
use faer::sparse::linalg::cholesky::supernodal::SupernodalLdltRef;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, LdltRef, SymbolicCholesky, SymbolicCholeskyRaw, SymmetricOrdering,
    factorize_symbolic_cholesky,
};
use faer::sparse::linalg::lu::{
    LuRef, LuSymbolicParams, NumericLu, SymbolicLu, factorize_symbolic_lu,
};
use faer::sparse::linalg::{LuError, SupernodalThreshold};
use faer::{Conj, Par, Side};

use super::dense::column_mut;
use super::memory::{OutOfMemory, Scratch, bytes_of, ensure_fits};
use super::ordering;
use super::pattern::Pattern;
use super::threads::Threads;
use super::vector::{all_finite, axpy, dot};

/// A rough count of operations for each entry of a factor, to decide whether threads can pay.
const WORK_PER_ENTRY: f64 = 30.0;
/// Vectors that the owner of a factor may allocate after it.
const OWNERS_VECTORS: f64 = 12.0;
/// Supernodes repay an LU sooner than faer assumes: they halve the time on a grid of 32 by 32.
const LU_SUPERNODES: SupernodalThreshold = SupernodalThreshold(0.2);
/// For L D L' they pay from a grid of about 80 by 80. At 0.4 they would slow one of 54 by 54.
const LDLT_SUPERNODES: SupernodalThreshold = SupernodalThreshold(0.5);

/// A = L D L' without pivoting, for a symmetric matrix that is definite or quasi-definite.
/// For any other, check the solution.
pub(crate) struct SparseLdlt {
    /// The upper triangle, diagonal included.
    pub pattern: Pattern,
    /// The matrix to factor, in the slots of `pattern`.
    pub values: Vec<f64>,
    symbolic: SymbolicCholesky<usize>,
    factor: Vec<f64>,
    /// The scratch space for one thread's factorisation and for a solve. Finding it takes a pass
    /// over the factor's structure, so it is kept.
    needs: StackReq,
    scratch: Scratch,
}

impl SparseLdlt {
    /// Fails if the factor, with its fill-in, cannot fit.
    pub fn analyse(upper: Pattern) -> Result<Self, OutOfMemory> {
        let permutation = ordering::fill_reducing(&upper)?;
        let (shape, order) = (upper.as_faer(), SymmetricOrdering::Custom(permutation.as_ref()));
        let settings = CholeskySymbolicParams {
            supernodal_flop_ratio_threshold: LDLT_SUPERNODES,
            ..Default::default()
        };
        let symbolic = factorize_symbolic_cholesky(shape, Side::Upper, order, settings)
            .map_err(|_| ordering::request_for(&upper))?;
        let needs = symbolic
            .factorize_numeric_ldlt_scratch::<f64>(Par::Seq, Default::default())
            .or(symbolic.solve_in_place_scratch::<f64>(1, Par::Seq))
            .or(StackReq::new::<f64>(2 * upper.columns()));
        let numbers = (symbolic.len_val() + upper.len()) as f64;
        ensure_fits(
            bytes_of(numbers + OWNERS_VECTORS * upper.columns() as f64) + needs.size_bytes() as f64,
        )?;
        let (values, factor) = (vec![0.0; upper.len()], vec![0.0; symbolic.len_val()]);
        let mut scratch = Scratch::default();
        scratch.stack(needs);
        Ok(Self { pattern: upper, values, symbolic, factor, needs, scratch })
    }

    /// False if a pivot is zero or not finite.
    pub fn factor(&mut self, threads: &Threads) -> bool {
        self.factor_regularized(LdltRegularization::default(), threads)
    }

    fn factor_regularized(&mut self, rule: LdltRegularization<f64>, threads: &Threads) -> bool {
        let Self { pattern, values, symbolic, factor, needs, scratch } = self;
        threads.run(WORK_PER_ENTRY * factor.len() as f64, |par| {
            let matrix = SparseColMatRef::new(pattern.as_faer(), values);
            let stack = scratch.stack(match par {
                Par::Seq => *needs,
                _ => symbolic.factorize_numeric_ldlt_scratch::<f64>(par, Default::default()),
            });
            let (upper, defaults) = (Side::Upper, Default::default());
            symbolic
                .factorize_numeric_ldlt(factor, matrix, upper, rule, par, stack, defaults)
                .is_ok()
        })
    }

    /// Overwrites `b` with the solution of A x = b. False if that is not finite.
    pub fn solve(&mut self, b: &mut [f64]) -> bool {
        let stack = self.scratch.stack(self.needs);
        if let (SymbolicCholeskyRaw::Supernodal(shape), Some(order)) =
            (self.symbolic.raw(), self.symbolic.perm())
        {
            let (order, _) = order.arrays();
            let (mut x, stack) = stack.make_with(b.len(), |i| b[order[i]]);
            let (mut packed, _) = stack.make_with(b.len(), |_| 0.0);
            solve_by_supernodes(SupernodalLdltRef::new(shape, &self.factor), &mut x, &mut packed);
            order.iter().zip(x.iter()).for_each(|(&i, &x)| b[i] = x);
        } else {
            let factor = LdltRef::new(&self.symbolic, &self.factor);
            factor.solve_in_place_with_conj(Conj::No, column_mut(b), Par::Seq, stack);
        }
        all_finite(b)
    }
}

/// Solves L D L' x = b in place, a column at a time. Most supernodes are a few columns wide, and
/// faer's own solve spends most of its time setting up a matrix product for each.
fn solve_by_supernodes(factor: SupernodalLdltRef<usize, f64>, x: &mut [f64], packed: &mut [f64]) {
    let shape = factor.symbolic();
    // A supernode's own rows, the rows below them, and its columns over both. D is on the diagonal.
    let supernodes = (0..shape.n_supernodes()).map(|s| {
        let own = shape.supernode_begin()[s]..shape.supernode_end()[s];
        let below = shape.supernode(s).pattern();
        let values = &factor.values()[shape.col_ptr_for_val()[s]..shape.col_ptr_for_val()[s + 1]];
        (own, below, values)
    });
    for (own, below, values) in supernodes.clone() {
        let packed = gather(x, own.clone(), below, packed);
        for (j, column) in values.chunks_exact(packed.len()).enumerate() {
            axpy(-packed[j], &column[j + 1..], &mut packed[j + 1..]);
            packed[j] /= column[j];
        }
        own.chain(below.iter().copied()).zip(packed).for_each(|(i, value)| x[i] = *value);
    }
    for (own, below, values) in supernodes.rev() {
        let packed = gather(x, own.clone(), below, packed);
        for (j, column) in values.chunks_exact(packed.len()).enumerate().rev() {
            packed[j] -= dot(&column[j + 1..], &packed[j + 1..]);
            x[own.start + j] = packed[j];
        }
    }
}

fn gather<'a>(x: &[f64], own: Range<usize>, below: &[usize], out: &'a mut [f64]) -> &'a mut [f64] {
    let out = &mut out[..own.len() + below.len()];
    let (top, bottom) = out.split_at_mut(own.len());
    top.copy_from_slice(&x[own]);
    bottom.iter_mut().zip(below).for_each(|(out, &i)| *out = x[i]);
    out
}

/// P A Q = L U with partial pivoting. The fill-in depends on the pivots, so the factors grow as
/// they are computed.
pub(crate) struct SparseLu {
    symbolic: SymbolicLu<usize>,
    numeric: NumericLu<usize, f64>,
    scratch: Scratch,
}

impl SparseLu {
    pub fn analyse(pattern: &Pattern) -> Result<Self, OutOfMemory> {
        let request = ordering::request_for(pattern);
        ensure_fits(request.bytes)?;
        // Supernodes are sized by the pattern of A'A, which one dense row fills.
        let threshold = if has_dense_row(pattern) {
            SupernodalThreshold::FORCE_SIMPLICIAL
        } else {
            LU_SUPERNODES
        };
        let settings =
            LuSymbolicParams { supernodal_flop_ratio_threshold: threshold, ..Default::default() };
        let symbolic = factorize_symbolic_lu(pattern.as_faer(), settings).map_err(|_| request)?;
        let needs = symbolic
            .factorize_numeric_lu_scratch::<f64>(Par::Seq, Default::default())
            .or(symbolic.solve_in_place_scratch::<f64>(1, Par::Seq));
        ensure_fits(needs.size_bytes() as f64)?;
        // Now, since the factors may later take all that is left.
        let mut scratch = Scratch::default();
        scratch.stack(needs);
        Ok(Self { symbolic, numeric: NumericLu::new(), scratch })
    }

    /// Factors the matrix with the analysed pattern and these values. False if it is structurally
    /// singular. A numerically singular one may show only in `solve`.
    pub fn factor(
        &mut self,
        pattern: &Pattern,
        values: &[f64],
        threads: &Threads,
    ) -> Result<bool, OutOfMemory> {
        let Self { symbolic, numeric, scratch } = self;
        threads.run(WORK_PER_ENTRY * WORK_PER_ENTRY * values.len() as f64, |par| {
            let matrix = SparseColMatRef::new(pattern.as_faer(), values);
            let stack = scratch
                .stack(symbolic.factorize_numeric_lu_scratch::<f64>(par, Default::default()));
            match symbolic.factorize_numeric_lu(numeric, matrix, par, stack, Default::default()) {
                Ok(_) => Ok(true),
                Err(LuError::SymbolicSingular { .. }) => Ok(false),
                // How much more it needed is unknown, so report what full factors would take.
                Err(_) => Err(OutOfMemory { bytes: bytes_of((pattern.rows() as f64).powi(2)) }),
            }
        })
    }

    /// After a successful `factor`, overwrites `b` with the solution. False if that is not finite.
    pub fn solve(&mut self, b: &mut [f64]) -> bool {
        let stack = self.scratch.stack(self.symbolic.solve_in_place_scratch::<f64>(1, Par::Seq));
        let factors = LuRef::new_unchecked(&self.symbolic, &self.numeric);
        factors.solve_in_place_with_conj(Conj::No, column_mut(b), Par::Seq, stack);
        all_finite(b)
    }
}

/// True if a row is so long that its outer product alone dwarfs the matrix.
pub(crate) fn is_dense_row(length: usize, pattern: &Pattern) -> bool {
    const DWARFS: f64 = 8.0;
    (length as f64).powi(2) > DWARFS * pattern.len() as f64
}

fn has_dense_row(pattern: &Pattern) -> bool {
    let mut lengths = vec![0; pattern.rows()];
    pattern.entries().for_each(|(i, _)| lengths[i] += 1);
    lengths.into_iter().any(|length| is_dense_row(length, pattern))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::random::Random;
    use crate::numerics::vector::distance;

    /// The signs of the diagonal are mixed, and a wide band is stored by supernodes.
    #[test]
    fn both_forms_of_the_symmetric_factor_solve() {
        for (n, band, has_supernodes) in [(50, 1, false), (400, 120, true)] {
            let mut random = Random::new(1);
            let upper = Pattern::from_columns(n, n, |j, rows| {
                rows.extend((j.saturating_sub(band)..=j).filter(|i| (j - i) % 3 != 2));
            });
            let mut matrix = SparseLdlt::analyse(upper).unwrap();
            let x: Vec<f64> = (0..n).map(|_| random.uniform(-1.0, 1.0)).collect();
            let mut b = vec![0.0; n];
            for ((i, j), value) in matrix.pattern.entries().zip(&mut matrix.values) {
                *value = random.uniform(-1.0, 1.0);
                if i == j {
                    *value += (3.0 * band as f64 + 1.0).copysign(*value);
                } else {
                    b[j] += *value * x[i];
                }
                b[i] += *value * x[j];
            }
            let is_supernodal = matches!(matrix.symbolic.raw(), SymbolicCholeskyRaw::Supernodal(_));
            assert_eq!(is_supernodal, has_supernodes);
            assert!(matrix.factor(&Threads::default()) && matrix.solve(&mut b));
            assert!(distance(&x, &b) < 1e-12, "order {n}");
        }
    }
}

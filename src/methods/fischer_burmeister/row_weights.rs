//! Weights for the Jacobian's rows that bring its mirrored entries into agreement.

use crate::numerics::matrix::Matrix;
use crate::numerics::pattern::Pattern;

/// Mirrored entries that differ by more than this factor show rows in different units.
const LOPSIDED: f64 = 10.0;
/// Mirrored entries this close count as equal. It leaves room for the error of differences.
const SYMMETRY: f64 = 1e-7;
/// Weights beyond this, or its inverse, could overflow in a factorisation.
const HEAVIEST: f64 = 1e100;

/// A weight for each row, which gives mirrored entries about the same size, as in the conditions of
/// any convex programme.
pub(super) struct RowWeights {
    pub weights: Vec<f64>,
    queue: Vec<usize>,
}

impl RowWeights {
    pub const VECTORS: f64 = 2.0;

    pub fn new(n: usize) -> Self {
        Self { weights: vec![0.0; n], queue: Vec::with_capacity(n) }
    }

    /// The caller's own units stand, unless they are lopsided and others are not.
    pub fn find(&mut self, jacobian: &Matrix) -> &[f64] {
        self.weights.fill(1.0);
        if !self.are_even(jacobian) {
            self.spread(jacobian);
            self.weights.iter_mut().for_each(|weight| *weight = weight.abs());
            if !self.are_even(jacobian) {
                self.weights.fill(1.0);
            }
        }
        &self.weights
    }

    fn are_even(&self, jacobian: &Matrix) -> bool {
        let mut are_even = self.weights.iter().all(|weight| weight.is_normal());
        jacobian.for_each(|i, j, entry| {
            if are_even
                && i < j
                && let Some(ratio) = mirror_ratio(jacobian, i, j, entry)
            {
                are_even = (1.0 / LOPSIDED..=LOPSIDED)
                    .contains(&(ratio.abs() * self.weights[j] / self.weights[i]));
            }
        });
        are_even
    }

    /// Makes mirrored entries equal along a spanning tree, breadth first.
    fn spread(&mut self, jacobian: &Matrix) {
        let Self { weights, queue } = self;
        weights.fill(f64::NAN);
        queue.clear();
        let mut visited = 0;
        for root in 0..weights.len() {
            if weights[root].is_nan() {
                weights[root] = 1.0;
                queue.push(root);
            }
            while let Some(&j) = queue.get(visited) {
                visited += 1;
                jacobian.for_each_in_column(j, |i, entry| {
                    if weights[i].is_nan()
                        && let Some(ratio) = mirror_ratio(jacobian, i, j, entry)
                    {
                        weights[i] = ratio * weights[j];
                        queue.push(i);
                    }
                });
            }
        }
    }
}

/// J(j, i) / J(i, j), unless either is zero. A ratio that is nearly 1 or -1 is made exactly so, lest
/// the error of differences add up along a path.
fn mirror_ratio(jacobian: &Matrix, i: usize, j: usize, entry: f64) -> Option<f64> {
    let ratio = Some(jacobian.entry(j, i) / entry).filter(|ratio| ratio.is_normal())?;
    Some(if (ratio.abs() - 1.0).abs() <= SYMMETRY { ratio.signum() } else { ratio })
}

/// Looks for weights W that make a sparse W J symmetric. A convex programme's conditions have them:
/// they change the signs of its constraints. So has a symmetric problem with rows in other units.
pub(super) struct Symmetriser {
    /// The slot of each entry's mirror image.
    mirror: Vec<usize>,
    rows: RowWeights,
    /// A search has failed in this run, and is not worth repeating.
    has_failed: bool,
}

impl Symmetriser {
    /// None unless the pattern is symmetric.
    pub fn new(pattern: &Pattern) -> Option<Self> {
        let mirror = pattern.entries().map(|(i, j)| pattern.slot(j, i)).collect::<Option<_>>()?;
        Some(Self { mirror, rows: RowWeights::new(pattern.rows()), has_failed: false })
    }

    pub fn begin(&mut self) {
        self.rows.weights.fill(1.0);
        self.has_failed = false;
    }

    pub fn weights(&self) -> &[f64] {
        &self.rows.weights
    }

    /// True if `weights` now make this Jacobian symmetric.
    pub fn fit(&mut self, pattern: &Pattern, jacobian: &Matrix) -> bool {
        if self.is_symmetric(pattern, &jacobian.values) {
            return true;
        }
        if !self.has_failed {
            self.rows.spread(jacobian);
            let is_moderate = |weight: &f64| (1.0 / HEAVIEST..=HEAVIEST).contains(&weight.abs());
            if self.weights().iter().all(is_moderate)
                && self.is_symmetric(pattern, &jacobian.values)
            {
                return true;
            }
            self.rows.weights.fill(1.0);
            self.has_failed = true;
        }
        false
    }

    fn is_symmetric(&self, pattern: &Pattern, values: &[f64]) -> bool {
        let weights = self.weights();
        (0..pattern.columns()).all(|j| {
            let mut above = pattern.slots(j).zip(pattern.rows_of(j)).take_while(|&(_, &i)| i < j);
            above.all(|(slot, &i)| {
                let entry = weights[i] * values[slot];
                (entry - weights[j] * values[self.mirror[slot]]).abs() <= SYMMETRY * entry.abs()
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::numerics::random::Random;

    #[test]
    fn hidden_symmetry_is_found_and_none_is_invented() {
        const ORDER: usize = 12;
        let band = Arc::new(Pattern::from_columns(ORDER, ORDER, |j, rows| {
            rows.extend(j.saturating_sub(2)..(j + 3).min(ORDER));
        }));
        let (mut random, mut symmetriser) = (Random::new(1), Symmetriser::new(&band).unwrap());
        for _ in 0..100 {
            let units = [(); ORDER].map(|()| random.uniform(-2.0, 2.0).powi(9));
            let mut matrix = Matrix::zeros(ORDER, ORDER, Some(band.clone()));
            for j in 0..ORDER {
                matrix.update_column(j, |i, _, _| units[i] * ((i * j + 1) as f64).sin());
            }
            symmetriser.begin();
            assert!(symmetriser.fit(&band, &matrix));
            let weights = symmetriser.weights();
            for (weight, unit) in weights.iter().zip(units) {
                assert!((weight * unit / units[0] - 1.0).abs() <= ORDER as f64 * SYMMETRY);
            }
            matrix.values[band.slot(5, 4).unwrap()] *= 1.001;
            assert!(!symmetriser.fit(&band, &matrix));
        }
    }
}

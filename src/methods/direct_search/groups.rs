//! The signed pieces of an objective, grouped by the maximum that they enter.

use crate::numerics::vector::dot;
use crate::problem::Objective;

/// Entry i * signs + s of a signed vector is piece i with sign s.
#[derive(Clone, Copy)]
pub(super) struct Groups<'a> {
    pub outer: Objective<'a>,
    pub m: usize,
    pub n: usize,
    /// The number of signed pieces.
    pub pieces: usize,
    /// The number of them in each maximum.
    pub group: usize,
}

impl<'a> Groups<'a> {
    pub fn new(outer: Objective<'a>, m: usize, n: usize) -> Self {
        let pieces = m * outer.signs().len();
        let group = if outer == Objective::SumAbs { 2 } else { pieces.max(1) };
        Self { outer, m, n, pieces, group }
    }

    /// Writes each piece with each of its signs.
    pub fn spread(self, by_piece: &[f64], signed: &mut [f64]) {
        match self.outer {
            Objective::Squares | Objective::Losses(_) => {}
            Objective::Max => signed[..self.m].copy_from_slice(by_piece),
            Objective::SumAbs | Objective::MaxAbs => {
                for (pair, &v) in signed.chunks_exact_mut(2).zip(by_piece) {
                    (pair[0], pair[1]) = (v, -v);
                }
            }
        }
    }

    /// The transpose of `spread`. For squares, whose h needs no multipliers, it gives `values`.
    pub fn gather(self, signed: &[f64], values: &[f64], by_piece: &mut [f64]) {
        match self.outer {
            Objective::Squares | Objective::Losses(_) => by_piece.copy_from_slice(values),
            Objective::Max => by_piece.copy_from_slice(&signed[..self.m]),
            Objective::SumAbs | Objective::MaxAbs => {
                for (v, pair) in by_piece.iter_mut().zip(signed.chunks_exact(2)) {
                    *v = pair[0] - pair[1];
                }
            }
        }
    }

    /// Subtracts from each group of `signed` its mean, weighted by `stiffness`.
    pub fn centre(self, signed: &mut [f64], stiffness: &[f64]) {
        let groups = signed[..self.pieces].chunks_exact_mut(self.group);
        for (group, weights) in groups.zip(stiffness.chunks_exact(self.group)) {
            let mean = dot(group, weights) / weights.iter().sum::<f64>();
            group.iter_mut().for_each(|v| *v -= mean);
        }
    }
}

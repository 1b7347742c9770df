//! The objective h(F(x)) of the rows F_i: its value, its smoothing and its subgradient.

use super::loss::Conjugate;
use super::{Loss, Losses};
use crate::numerics::saddle::Term;
use crate::numerics::smoothing;
use crate::numerics::vector::{dot, norm, norm_inf, scale, sum_pairs};

/// How the rows combine. A scalar function is the maximum of its one row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Objective<'a> {
    Squares,
    SumAbs,
    /// Any other sum.
    Losses(&'a Losses),
    MaxAbs,
    Max,
}

impl<'a> Objective<'a> {
    pub(super) fn sum_of(losses: &'a Losses) -> Self {
        match losses.common() {
            Some(Loss::Square) => Self::Squares,
            Some(Loss::Abs) => Self::SumAbs,
            _ => Self::Losses(losses),
        }
    }

    /// The signs with which each row enters a maximum: |t| = max(t, -t).
    pub fn signs(self) -> &'static [f64] {
        match self {
            Self::Squares | Self::Losses(_) => &[],
            Self::SumAbs | Self::MaxAbs => &[1.0, -1.0],
            Self::Max => &[1.0],
        }
    }

    fn signed(self, values: &[f64]) -> impl Iterator<Item = f64> {
        let signs = self.signs();
        values.iter().flat_map(move |v| signs.iter().map(move |s| s * v))
    }

    #[inline]
    pub fn exact(self, values: &[f64]) -> f64 {
        match self {
            Self::Squares => 0.5 * dot(values, values),
            Self::SumAbs => sum_pairs(values, values, |value, _| value.abs()),
            Self::Losses(losses) => {
                let sum = |values, loss: Loss| sum_pairs(values, values, |t, _| loss.value(t));
                losses.runs().map(|(rows, loss)| sum(&values[rows], loss)).sum()
            }
            Self::MaxAbs => norm_inf(values),
            Self::Max => values.iter().copied().fold(f64::NEG_INFINITY, f64::max),
        }
    }

    /// Equation (10) of Garmanjani and Vicente (2012) for a sum, and log-sum-exp for a maximum.
    pub fn smoothed(self, values: &[f64], mu: f64) -> f64 {
        debug_assert!(mu > 0.0);
        match self {
            Self::Squares => self.exact(values),
            Self::SumAbs => values.iter().map(|&t| smoothing::abs(t, mu / 2.0).0).sum(),
            Self::Losses(losses) => {
                losses.each().zip(values).map(|(loss, &t)| loss.smoothed(t, mu / 2.0).0).sum()
            }
            Self::MaxAbs | Self::Max => {
                let top = self.exact(values);
                top + mu * self.signed(values).map(|t| ((t - top) / mu).exp()).sum::<f64>().ln()
            }
        }
    }

    /// Writes the gradient of `smoothed`. At mu = 0 that is a subgradient, in which tied rows of a
    /// maximum have equal shares.
    pub fn gradient(self, values: &[f64], mu: f64, out: &mut [f64]) {
        debug_assert!(mu >= 0.0 && values.len() == out.len());
        let rows = out.iter_mut().zip(values);
        match self {
            Self::Squares => out.copy_from_slice(values),
            Self::SumAbs => rows.for_each(|(slope, &t)| *slope = smoothing::abs(t, mu / 2.0).1),
            Self::Losses(losses) => rows.zip(losses.each()).for_each(|((slope, &t), loss)| {
                *slope = loss.smoothed(t, mu / 2.0).1;
            }),
            Self::MaxAbs | Self::Max => {
                let top = self.exact(values);
                let weight = |t: f64| if t == top { 1.0 } else { ((t - top) / mu).exp() };
                let opposite = |t: f64| if self == Self::Max { 0.0 } else { weight(-t) };
                rows.for_each(|(slope, &t)| *slope = weight(t) - opposite(t));
                scale(1.0 / self.signed(values).map(weight).sum::<f64>(), out);
            }
        }
    }

    /// Writes a subgradient that is a cut of one smooth piece: of a maximum, its first highest row.
    pub fn subgradient(self, values: &[f64], out: &mut [f64]) {
        if !matches!(self, Self::MaxAbs | Self::Max) {
            return self.gradient(values, 0.0, out);
        }
        let top = self.exact(values);
        let is_top = |&t: &f64| t == top || self == Self::MaxAbs && -t == top;
        let row = values.iter().position(is_top).unwrap_or(0);
        out.fill(0.0);
        out[row] = if self == Self::Max { 1.0 } else { smoothing::abs(values[row], 0.0).1 };
    }

    /// h about these values, as the terms of a convex model.
    pub fn terms(self, values: &[f64]) -> Vec<Term> {
        let rows = values.iter().copied().enumerate();
        let term = |((i, t), loss): ((usize, f64), Loss)| {
            let Conjugate { a, b, q } = loss.conjugate(t);
            Term::loss(i, t, (a, b, q))
        };
        match self {
            Self::Squares => rows.map(|row| term((row, Loss::Square))).collect(),
            Self::SumAbs => rows.map(|row| term((row, Loss::Abs))).collect(),
            Self::Losses(losses) => rows.zip(losses.each()).map(term).collect(),
            Self::MaxAbs => {
                rows.flat_map(|(i, t)| [Term::piece(i, t), Term::negated_piece(i, t)]).collect()
            }
            Self::Max => rows.map(|(i, t)| Term::piece(i, t)).collect(),
        }
    }

    /// The norm in which a change of the rows bounds the change of [`Self::level`]. For other
    /// losses it does so up to their steepest slope.
    pub fn size(self, values: impl Iterator<Item = f64>) -> f64 {
        match self {
            Self::Squares => values.fold(0.0, f64::hypot),
            Self::SumAbs | Self::Losses(_) => values.map(f64::abs).sum(),
            Self::MaxAbs | Self::Max => values.fold(0.0, |top, v| top.max(v.abs())),
        }
    }

    /// h, but in the units of the rows: for squares, |F|.
    pub fn level(self, values: &[f64]) -> f64 {
        match self {
            Self::Squares => norm(values),
            _ => self.exact(values),
        }
    }

    pub fn is_nonnegative(self) -> bool {
        self != Self::Max
    }
}

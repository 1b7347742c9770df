//! Steps longer than Newton's, where Newton's method converges only linearly.
//!
//! It leaves 1 / e of an exponential in each iteration, and between 1 / e and 1 / 4 of a power. Each
//! step then points the right way and falls short, so a multiple of it does the work of several.

use std::ops::Range;

/// The fractions of the merit that such steps leave, with a margin.
const LINEAR_RATES: Range<f64> = 0.2..0.6;
/// Two rates in a row are the same within this relative error.
const STEADY: f64 = 0.15;
/// Each success lengthens the step by this factor, and each failure shortens it again.
pub(super) const LENGTHENING: f64 = 2.0;

#[derive(Clone, Copy)]
pub(super) struct Extrapolation {
    /// The multiple of Newton's step to try first.
    pub length: f64,
    /// The fraction of the merit that the last plain step left.
    rate: f64,
}

impl Extrapolation {
    pub const PLAIN: Self = Self { length: 1.0, rate: 0.0 };

    /// The most of the merit that a step of length t > 1 may leave: what t - 1 plain steps would.
    /// A step that is content with less can overshoot far, onto the flat tail of an exponential.
    pub fn allowance(self, t: f64) -> f64 {
        self.rate.powi(t as i32 - 1)
    }

    /// Takes note of a search that ended at length t, and left this fraction of the merit.
    pub fn observe(&mut self, t: f64, fraction: f64) {
        *self = if t > 1.0 {
            Self { length: if t == self.length { LENGTHENING * t } else { t }, ..*self }
        } else if t == self.length {
            let is_linear =
                LINEAR_RATES.contains(&fraction) && (fraction / self.rate - 1.0).abs() < STEADY;
            Self { length: if is_linear { LENGTHENING } else { 1.0 }, rate: fraction }
        } else {
            Self::PLAIN
        };
    }
}
